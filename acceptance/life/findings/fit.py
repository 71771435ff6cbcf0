"""A fit in words and tables."""

from acceptance.figures import exact, figure, percent
from acceptance.life.families import FAMILIES
from acceptance.life.findings.form import (
    NO_FIGURE,
    Findings,
    Sheet,
    amount,
    amounts,
    bound_headers,
    rate,
    sample,
    sentences,
    share,
    shares,
    with_unit,
)
from acceptance.life.fit import Fit
from acceptance.life.ranking import CLOSE, FitSummary


def fit_findings(summary: FitSummary) -> Findings:
    unit = summary.fit.data.unit
    if summary.one_sided:
        return _no_failure(summary, unit)
    fit = summary.fit
    basis = sentences(
        sample(fit.data),
        f"Maximum likelihood, with log-likelihood {fit.log_likelihood:,.3f}.",
        f"Bounds are two-sided at {percent(summary.confidence, 6)}, by the likelihood ratio.",
    )
    sheets = [_parameters(summary, unit), _lives(summary, unit)]
    if len(summary.ranking.fits) + len(summary.ranking.missing) > 1:
        sheets.append(_ranking(summary))
    headline = f"{fit.distribution.capitalize()} fit: {_listed(fit, unit)}."
    if (b10 := summary.b_lives.get(0.1)) and b10.lower and b10.upper and b10.lower > 0:
        headline += (
            f" 10% fail by {amount(b10.value, unit)} ({amount(b10.lower)} to {amount(b10.upper, unit)})."
        )
    return Findings(headline, basis, sheets, summary.warnings)


def plan_advice(summary: FitSummary) -> str | None:
    """What to say before the command that takes the fitted shape into a plan."""
    weibull = summary.weibull
    if weibull is None or summary.plan_command is None:
        return None
    doubt = ""
    if weibull.fixed_shape is None:
        _, lower, upper = amounts(weibull.bounds(summary.confidence)["shape"])
        doubt = f"; the data allow {lower} to {upper}"
    return (
        f"To plan a test on the Weibull shape, put your own mission and requirement in this command. "
        f"Its risks hold only if the shape is right{doubt}."
    )


def _unit_of(fit: Fit, name: str, unit: str | None) -> str | None:
    return None if name == "shape" or fit.distribution == "lognormal" else unit


def _listed(fit: Fit, unit: str | None) -> str:
    return ", ".join(
        f"{name} {amount(value, _unit_of(fit, name, unit))}" for name, value in fit.parameters.items()
    )


def _parameters(summary: FitSummary, unit: str | None) -> Sheet:
    fit, rows = summary.fit, []
    for name, estimate in summary.parameters.items():
        value, *bounds = amounts(estimate)
        if name == "shape" and fit.fixed_shape is not None:
            rows.append(("shape, fixed", value, *[NO_FIGURE] * 3))
        else:
            rows.append(
                (
                    with_unit(name, _unit_of(fit, name, unit)),
                    value,
                    *bounds,
                    amount(fit.standard_errors[name]),
                )
            )
    headers = ("Parameter", "Estimate", *bound_headers(summary.confidence), "Standard error")
    note = (
        "mu and sigma are those of the natural logarithm of the life."
        if fit.distribution == "lognormal"
        else ""
    )
    return Sheet("Parameters", headers, rows, labels=1, note=note)


def _b_life(fraction: float, unit: str | None) -> str:
    return with_unit(f"B{figure(100 * fraction, 9)} life", unit)


def _reliability_at(time: float, unit: str | None) -> str:
    return sentences("Reliability at", exact(time), unit or "")


def _lives(summary: FitSummary, unit: str | None) -> Sheet:
    rows = [(_b_life(fraction, unit), *amounts(life)) for fraction, life in summary.b_lives.items()]
    rows.append((with_unit("Mean life", unit), *amounts(summary.mean_life)))
    rows += [(_reliability_at(time, unit), *shares(chance)) for time, chance in summary.reliability.items()]
    headers = ("Figure", "Estimate", *bound_headers(summary.confidence))
    mode, variation = summary.spread.values()
    note = sentences(
        "The B10 life is the age by which 10% have failed.",
        f"The mode is {amount(mode, unit)}"
        + (f" and the coefficient of variation {amount(variation)}." if variation else "."),
        *(
            f"The hazard at {amount(time, unit)} is {rate(hazard)}{f' per {unit}' if unit else ''}."
            for time in summary.reliability
            if (hazard := summary.fit.hazard(time)) is not None
        ),
    )
    return Sheet("Life", headers, rows, labels=1, note=note)


def _ranking(summary: FitSummary) -> Sheet:
    ranking = summary.ranking
    rows: list[tuple[str, ...]] = [
        (
            fit.distribution.capitalize(),
            _listed(fit, None),
            f"{fit.log_likelihood:,.3f}",
            f"{fit.aic:,.2f}",
            f"{ranking.gap(fit):,.2f}",
        )
        for fit in ranking.fits
    ]
    rows += [(name.capitalize(), "does not exist", *[NO_FIGURE] * 3) for name in ranking.missing]
    close = [FAMILIES[fit.distribution].title for fit in ranking.fits[1:] if ranking.gap(fit) < CLOSE]
    note = sentences(
        "The least AIC is the best.",
        f"Within {CLOSE} of it, and so about as good: {', '.join(close)}." if close else "",
        *(f"Where a fit does not exist, {reason}." for reason in dict.fromkeys(ranking.missing.values())),
    )
    return Sheet(
        "Ranking", ("Law", "Parameters", "Log-likelihood", "AIC", "Above best"), rows, labels=2, note=note
    )


def _no_failure(summary: FitSummary, unit: str | None) -> Findings:
    fit, confidence = summary.fit, percent(summary.confidence, 6)
    name = "mean" if "mean" in summary.parameters else "scale"
    least = summary.parameters[name].lower
    rows = [(with_unit("Scale", unit), amount(least))] if name == "scale" else []
    rows += [(_b_life(fraction, unit), amount(life.lower)) for fraction, life in summary.b_lives.items()]
    rows.append((with_unit("Mean life", unit), amount(summary.mean_life.lower)))
    rows += [
        (_reliability_at(time, unit), share(chance.lower)) for time, chance in summary.reliability.items()
    ]
    law = f"the {FAMILIES[fit.distribution].title} law"
    assumed = law if fit.fixed_shape is None else f"{law} of shape {exact(fit.fixed_shape)}"
    return Findings(
        "Nothing failed, so no estimate exists. "
        f"With {confidence} confidence the {name} is at least {amount(least, unit)}.",
        f"{sample(fit.data)} Bounds are one-sided, and assume {assumed}.",
        [Sheet("Lower bounds", ("Figure", f"At least, at {confidence}"), rows, labels=1)],
        summary.warnings,
    )

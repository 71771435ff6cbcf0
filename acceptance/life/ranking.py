"""Every law fitted to one set of data, ranked by AIC, and the figures of the one chosen."""

import shlex
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from acceptance import parsing
from acceptance.errors import AcceptanceError
from acceptance.figures import figure, round_down
from acceptance.life.data import LifeData
from acceptance.life.families import FAMILIES
from acceptance.life.fit import Fit, fit_life
from acceptance.life.maximum import NoFitError
from acceptance.life.results import DEFAULT_CONFIDENCE, Estimate

B_LIVES = (0.01, 0.1, 0.5)
# Within this much AIC of the best, a law fits about as well.
CLOSE = 2
MOST_FIGURES = 100


@dataclass(frozen=True)
class Ranking:
    """The `fits` that exist, the least AIC first, and for each other law the reason why it has none."""

    fits: tuple[Fit, ...]
    missing: Mapping[str, str]

    def gap(self, fit: Fit) -> float:
        """How far the AIC of `fit` is above the best."""
        return (fit.aic or 0) - (self.fits[0].aic or 0)


def rank_fits(data: LifeData) -> Ranking:
    """Fit all five laws."""
    fits, errors = [], {}
    for name in FAMILIES:
        try:
            fits.append(fit_life(data, name))
        except NoFitError as error:
            errors[name] = error
    if not (fits and data.failures):
        raise errors["weibull"]
    fits.sort(key=lambda fit: round(fit.aic or 0, 8))
    return Ranking(tuple(fits), {name: error.reason for name, error in errors.items()})


@dataclass(frozen=True)
class FitSummary:
    """What `acceptance fit` tells of one fit. `ranking` holds that fit alone if the law was given."""

    fit: Fit
    ranking: Ranking
    confidence: float
    parameters: Mapping[str, Estimate]
    mean_life: Estimate
    b_lives: Mapping[float, Estimate]
    reliability: Mapping[float, Estimate]

    @property
    def one_sided(self) -> bool:
        return not self.fit.data.failures

    @property
    def warnings(self) -> tuple[str, ...]:
        found = list(self.fit.warnings)
        if reason := self.ranking.missing.get("weibull"):
            found.append(
                f"The Weibull fit does not exist (no finite estimate): {reason}. "
                "Fix its shape from what you know of the part (--shape B)."
            )
        last = self.fit.data.last_time
        ages = [*self.reliability, *(life.value or life.lower or 0 for life in self.b_lives.values())]
        if max(ages, default=0) > last:
            found.append(f"The data end at {figure(last)}. Figures beyond that age rest on the law alone.")
        return tuple(found)

    @property
    def spread(self) -> dict[str, float | None]:
        """The fitted law's mode and coefficient of variation."""
        if self.one_sided:
            return {"mode": None, "coefficient_of_variation": None}
        law = self.fit.law
        return {"mode": law.mode, "coefficient_of_variation": law.coefficient_of_variation}

    @property
    def weibull(self) -> Fit | None:
        """The Weibull fit, whose shape a test plan takes."""
        return next((fit for fit in self.ranking.fits if fit.distribution == "weibull"), None)

    @property
    def plan_command(self) -> str | None:
        """A plan to start from: pass a part like the fitted one, and fail one that fails twice as often."""
        if self.weibull is None or self.one_sided:
            return None
        shape, scale = (self.weibull.parameters[name] or 1 for name in ("shape", "scale"))
        with np.errstate(over="ignore", under="ignore"):
            missions = np.array([*self.reliability, round_down(scale * 0.1 ** (1 / shape), 2)])
            failed = -np.expm1(-((missions / scale) ** shape))
        unit = self.fit.data.unit
        in_unit = "" if unit in (None, "h") else f" --unit {shlex.quote(str(unit))}"
        for mission, share in zip(missions, failed, strict=True):
            if 1e-6 < share < 0.7:
                good, bad = (1 - float(f"{each:.2g}") for each in (share, share * (2 - share)))
                return (
                    f"acceptance plan --shape {shape:.4g} --mission {mission:.12g}{in_unit} "
                    f"--reliability-good {good:.9g} --reliability-bad {bad:.9g} --alpha 10% --beta 10%"
                )
        return None

    def to_dict(self) -> dict[str, Any]:
        ranked = [fit.to_dict() | {"delta_aic": self.ranking.gap(fit)} for fit in self.ranking.fits]
        return {
            **self.fit.to_dict(),
            **self.fit.data.to_dict(),
            "confidence": self.confidence,
            "one_sided": self.one_sided,
            "bounds": {
                name: {"lower": each.lower, "upper": each.upper} for name, each in self.parameters.items()
            },
            "mean_life": self.mean_life.to_dict(),
            **self.spread,
            "b_lives": [{"fraction": fraction, **life.to_dict()} for fraction, life in self.b_lives.items()],
            "reliability": [
                {"time": time, **chance.to_dict(), "hazard": self.fit.hazard(time)}
                for time, chance in self.reliability.items()
            ],
            "ranking": ranked,
            "no_fit": dict(self.ranking.missing),
            "warnings": list(self.warnings),
        }


def summarise_fit(
    data: LifeData,
    distribution: str | None = None,
    *,
    shape: float | None = None,
    confidence: float = DEFAULT_CONFIDENCE,
    b_lives: Iterable[float] = B_LIVES,
    times: Iterable[float] = (),
) -> FitSummary:
    """Fit `distribution`, or the Weibull law if only its `shape` is given, or else the law of least AIC."""
    confidence = parsing.fraction("confidence", confidence)
    fractions = sorted({parsing.fraction("b_lives", fraction) for fraction in b_lives})
    ages = list(dict.fromkeys(parsing.positive("times", time) for time in times))
    if len(fractions) + len(ages) > MOST_FIGURES:
        raise AcceptanceError(f"more than {MOST_FIGURES} B-lives and times were asked for. Ask for fewer.")
    if distribution is None and shape is None:
        ranking = rank_fits(data)
    else:
        ranking = Ranking(
            (fit_life(data, "weibull" if distribution is None else distribution, shape=shape),), {}
        )
    fit = ranking.fits[0]
    return FitSummary(
        fit,
        ranking,
        confidence,
        fit.bounds(confidence),
        fit.mean_life(confidence),
        {fraction: fit.b_life(fraction, confidence) for fraction in fractions},
        {age: fit.reliability(age, confidence) for age in ages},
    )

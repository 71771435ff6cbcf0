"""Stress against strength in words and tables."""

import math

from acceptance.life.findings.form import Findings, Sheet, amount, share
from acceptance.life.laws import Law
from acceptance.life.results import finite
from acceptance.life.stress_strength import StressStrength

_DEEP_TAIL = 1e-6
_LABELS = {
    "mean": "Mean",
    "sd": "Standard deviation",
    "coefficient_of_variation": "Coefficient of variation",
    "median": "Median",
    "mode": "Mode",
}


def stress_strength_findings(result: StressStrength) -> Findings:
    chance = result.failure_probability
    probability = f"{chance:.4g}" if chance else "0, or below 1e-300"
    figures = [
        ("Probability of failure", probability),
        # Percentages run out of digits long before the probability does.
        ("Reliability", f"1 − {chance:.4g}" if 0 < chance < 1e-9 else share(result.reliability)),
        ("Reliability index", amount(result.reliability_index)),
        ("Safety factor (ratio of medians)", amount(result.safety_factor)),
    ]
    stress, strength = law_figures(result.stress), law_figures(result.strength)
    laws = [(label, amount(stress[key]), amount(strength[key])) for key, label in _LABELS.items()]
    method = "closed form" if result.closed_form else "numerical integration"
    doubt = "A chance this small rests on the far tails of both laws, which data rarely confirm."
    return Findings(
        f"Stress exceeds strength with probability {probability}.",
        f"Stress is {result.stress.description} and strength is {result.strength.description}, "
        f"independent of each other. By {method}.",
        [
            Sheet("Interference", ("Figure", "Value"), figures, labels=1),
            Sheet("The two laws", ("Figure", "Stress", "Strength"), laws, labels=1),
        ],
        [doubt] if 0 < chance < _DEEP_TAIL else [],
    )


def law_figures(law: Law) -> dict[str, float | None]:
    """What is told of each law. None stands where there is no number to give."""
    figures = {key: math.sqrt(law.variance) if key == "sd" else getattr(law, key) for key in _LABELS}
    return {key: None if value is None else finite(value) for key, value in figures.items()}

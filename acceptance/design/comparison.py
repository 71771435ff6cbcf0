"""All kinds of plan for one requirement, side by side."""

from dataclasses import dataclass
from typing import Any

from acceptance.plan.plan import Plan


@dataclass(frozen=True)
class Alternative:
    """One kind of plan, with what it saves and costs. Cost and calendar time are None unless asked for."""

    plan: Plan
    expected: float
    saving: float
    expected_cost: float | None
    max_cost: float | None
    expected_calendar_time: float | None
    max_calendar_time: float | None

    def to_dict(self) -> dict[str, Any]:
        """The JSON form: the plan file, and the figures of the comparison beside its own."""
        figures = {key: value for key, value in vars(self).items() if key != "plan"}
        return {**self.plan.to_dict(), **figures}


@dataclass(frozen=True)
class Comparison:
    """`expected` is each plan's length under `objective`, and `saving` is its share off `fixed_length`."""

    alternatives: tuple[Alternative, ...]
    objective: str
    fixed_length: float
    calendar_unit: str | None
    notes: tuple[str, ...]

    def to_dict(self) -> dict[str, Any]:
        """The JSON form."""
        return {
            "objective": self.objective,
            "fixed_length": self.fixed_length,
            "calendar_unit": self.calendar_unit,
            "plans": [alternative.to_dict() for alternative in self.alternatives],
            "notes": list(self.notes),
        }

"""All kinds of plan for one requirement, side by side."""

from dataclasses import dataclass, replace
from typing import Any, Self

from acceptance.design.costs import Costs
from acceptance.design.kinds import DESIGNERS, pose, too_short
from acceptance.plan import wording
from acceptance.plan.plan import Details, Plan
from acceptance.plan.requirement import Requirement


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

    def with_details(self, details: Details) -> Self:
        """The same, with these details on every plan."""
        described = (replace(one, plan=replace(one.plan, details=details)) for one in self.alternatives)
        return replace(self, alternatives=tuple(described))

    def to_dict(self) -> dict[str, Any]:
        """The JSON form."""
        return {
            "objective": self.objective,
            "fixed_length": self.fixed_length,
            "calendar_unit": self.calendar_unit,
            "plans": [alternative.to_dict() for alternative in self.alternatives],
            "notes": list(self.notes),
        }


def compare_plans(
    requirement: Requirement,
    *,
    objective: str = "average",
    max_length: float | None = None,
    title: str = "",
    cost_per_unit: float | None = None,
    cost_per_hour: float | None = None,
    rigs: int | None = None,
    hours_per_unit: float | None = None,
) -> Comparison:
    """Design every kind of plan, and set each against the fixed test.

    `cost_per_hour` is for each hour, or other unit of time, that one unit is on test. `rigs` is how many
    units run at once, and `hours_per_unit` how long one pass/fail test takes.
    """
    costs = Costs(requirement, cost_per_unit, cost_per_hour, rigs, hours_per_unit)
    problem = pose(requirement, objective, max_length)
    found = {kind: designer(problem) for kind, designer in DESIGNERS.items()}
    plans = [replace(plan, title=title) for plan in found.values() if plan]
    if not plans:
        raise too_short(problem, "optimal")

    def alternative(plan: Plan) -> Alternative:
        expected = plan.expected_length.of(objective)
        return Alternative(
            plan,
            expected,
            1 - expected / problem.fixed.size,
            costs.cost(expected),
            costs.cost(plan.max_length),
            costs.calendar_time(expected),
            costs.calendar_time(plan.max_length, whole_rounds=True),
        )

    cap = wording.exposure(requirement, problem.cap)
    missing = [f"No {kind} plan was found within {cap}." for kind, plan in found.items() if not plan]
    notes = (*missing, *costs.notes(plans))
    return Comparison(
        tuple(map(alternative, plans)), objective, problem.fixed.size, costs.calendar_unit, notes
    )

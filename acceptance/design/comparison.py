"""All kinds of plan for one requirement, side by side."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, Self

from acceptance import parsing
from acceptance.design.kinds import DESIGNERS, pose, too_short
from acceptance.errors import AcceptanceError
from acceptance.figures import counted, exact, figure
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


@dataclass(frozen=True)
class _Bench:
    """What testing costs, and how much of it runs at once."""

    cost_per_unit: float | None
    cost_per_hour: float | None
    rigs: int | None
    hours_per_unit: float | None

    def __post_init__(self) -> None:
        for key, value in vars(self).items():
            if value is not None:
                parsed = parsing.whole(key, value, 1) if key == "rigs" else parsing.positive(key, value)
                object.__setattr__(self, key, parsed)

    def check(self, requirement: Requirement) -> None:
        if requirement.timed and self.hours_per_unit:
            raise AcceptanceError(
                "hours_per_unit is for pass/fail tests. Leave it out.", key="hours_per_unit"
            )
        if not requirement.timed and self.cost_per_hour and not self.hours_per_unit:
            remedy = "Give hours_per_unit too, or use cost_per_unit."
            raise AcceptanceError(
                f"cost_per_hour needs the time that each unit takes. {remedy}", key="cost_per_hour"
            )
        if not self.rigs and (
            requirement.shape and self.cost_per_hour or requirement.timed and self.cost_per_unit
        ):
            raise AcceptanceError("This cost depends on how many units run at once. Give rigs.", key="rigs")

    def elapsed(self, requirement: Requirement, length: float) -> float:
        rigs = self.rigs or 1
        if requirement.timed:
            return requirement.unit_time(length, rigs)
        return length / rigs * (self.hours_per_unit or 1)

    def cost(self, requirement: Requirement, length: float) -> float | None:
        if not (self.cost_per_unit or self.cost_per_hour):
            return None
        units, hours = (
            self.rigs or 1 if requirement.timed else length,
            self.elapsed(requirement, length) * (self.rigs or 1),
        )
        return units * (self.cost_per_unit or 0) + hours * (self.cost_per_hour or 0)

    def calendar_time(
        self, requirement: Requirement, length: float, *, whole_rounds: bool = False
    ) -> float | None:
        if not (self.rigs or self.hours_per_unit):
            return None
        if whole_rounds and not requirement.timed:
            length += -length % (self.rigs or 1)
        return self.elapsed(requirement, length)

    def notes(self, requirement: Requirement, plans: list[Plan]) -> Iterator[str]:
        rigs = self.rigs or 1
        if requirement.timed and self.cost_per_unit:
            yield "The cost counts one unit on each rig, and no replacements."
        if requirement.shape and self.rigs:
            yield "Times and costs take the units to age together; each replaced unit adds a little."
        if not requirement.timed and rigs > 1:
            yield "Units that are under way when a plan decides are not counted in its expected figures."
        earliest = self.elapsed(requirement, min(plan.boundary.accept_at[0] or 0 for plan in plans))
        if requirement.min_unit_time and self.rigs and earliest < requirement.min_unit_time:
            yield (
                f"With {counted(rigs, 'rig')} a plan can accept when each unit has run {figure(earliest)} "
                f"{requirement.unit}, under the minimum of {exact(requirement.min_unit_time)}. Use fewer rigs."
            )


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

    `cost_per_hour` is for each hour, or other unit of time, that one unit is on test. `rigs` is how many units
    run at once, and `hours_per_unit` how long one pass/fail test takes.
    """
    bench = _Bench(cost_per_unit, cost_per_hour, rigs, hours_per_unit)
    bench.check(requirement)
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
            bench.cost(requirement, expected),
            bench.cost(requirement, plan.max_length),
            bench.calendar_time(requirement, expected),
            bench.calendar_time(requirement, plan.max_length, whole_rounds=True),
        )

    cap = wording.exposure(requirement, problem.cap)
    missing = [f"No {kind} plan was found within {cap}." for kind, plan in found.items() if not plan]
    unit = (requirement.unit or ("h" if hours_per_unit else "rounds")) if rigs or hours_per_unit else None
    notes = (*missing, *bench.notes(requirement, plans))
    return Comparison(tuple(map(alternative, plans)), objective, problem.fixed.size, unit, notes)

"""What a length of test costs, and how long it takes on the calendar."""

from collections.abc import Iterator

from acceptance import parsing
from acceptance.errors import AcceptanceError
from acceptance.figures import counted, exact, figure
from acceptance.plan.plan import Plan
from acceptance.plan.requirement import Requirement


class Costs:
    """The prices of a test, and how much of it runs at once. None is a figure that was not given."""

    def __init__(
        self,
        requirement: Requirement,
        cost_per_unit: float | None,
        cost_per_hour: float | None,
        rigs: int | None,
        hours_per_unit: float | None,
    ) -> None:
        self._requirement = requirement
        self._per_unit = _optional("cost_per_unit", cost_per_unit)
        self._per_hour = _optional("cost_per_hour", cost_per_hour)
        self._hours = _optional("hours_per_unit", hours_per_unit)
        self._rigs = 1 if rigs is None else parsing.whole("rigs", rigs, 1)
        rounds = "h" if self._hours else "rounds"
        self.calendar_unit = (requirement.unit or rounds) if rigs or self._hours else None
        if requirement.timed and self._hours:
            raise AcceptanceError("hours_per_unit is for pass/fail tests. Omit it.", key="hours_per_unit")
        if not requirement.timed and self._per_hour and not self._hours:
            message = "cost_per_hour needs the time that each unit takes. Give hours_per_unit too."
            raise AcceptanceError(message, key="cost_per_hour")
        if not rigs and requirement.timed and (self._per_unit or (requirement.shape and self._per_hour)):
            raise AcceptanceError("This cost depends on how many units run at once. Give rigs.", key="rigs")

    def cost(self, length: float) -> float | None:
        """The units used, and the time that they spend on test."""
        units = self._rigs if self._requirement.timed else length
        return units * self._per_unit + self._elapsed(length) * self._rigs * self._per_hour or None

    def calendar_time(self, length: float, *, whole_rounds: bool = False) -> float | None:
        """The time from start to finish, with every rig busy."""
        if whole_rounds and not self._requirement.timed:
            length += -length % self._rigs
        return self._elapsed(length) if self.calendar_unit else None

    def notes(self, plans: list[Plan]) -> Iterator[str]:
        """What the figures leave out, and whether so many rigs make the runs too short."""
        requirement, rigs = self._requirement, self._rigs
        if requirement.timed and self._per_unit:
            yield "The cost counts one unit on each rig, and no replacements."
        if requirement.shape and self.calendar_unit:
            yield "Times and costs take the units to age together. Each failure and replacement adds to them."
        if not requirement.timed and rigs > 1:
            yield "Units that are under way when a plan decides are not counted in its expected figures."
        earliest = self._elapsed(min(plan.boundary.accept_at[0] or 0 for plan in plans))
        if self.calendar_unit and earliest < (minimum := requirement.min_unit_time or 0):
            yield (
                f"With {counted(rigs, 'rig')} a plan can accept when each unit has run {figure(earliest)} "
                f"{requirement.unit}, under the minimum of {exact(minimum)}. Use fewer rigs."
            )

    def _elapsed(self, length: float) -> float:
        if self._requirement.timed:
            return self._requirement.unit_time(length, self._rigs)
        return length / self._rigs * (self._hours or 1)


def _optional(key: str, value: float | None) -> float:
    return 0 if value is None else parsing.positive(key, value)

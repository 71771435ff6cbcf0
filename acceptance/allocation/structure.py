"""The reliability of one subsystem, built up a unit at a time.

Each kind of bank also knows its `shortfall`: the chance that it fails for want of units. No number of
further units can add more than that to its reliability.
"""

from collections.abc import Sequence
from decimal import Decimal, localcontext
from math import comb, factorial
from typing import NamedTuple

from acceptance.allocation.arithmetic import EXACT, FINE, ONE, ZERO, below, complement, product, total
from acceptance.allocation.system import Component, Subsystem


class Active(NamedTuple):
    """Units that all run. `working[j]` is the chance that just j survive, for each j that is too few."""

    working: tuple[Decimal, ...]
    shortfall: Decimal = ONE

    @property
    def reliability(self) -> Decimal:
        return complement(self.shortfall)

    def add(self, unit: Component) -> "Active":
        fails = complement(unit.reliability)
        none = EXACT.multiply(self.working[0], fails)
        if len(self.working) == 1:
            return Active((none,), none)
        some = [
            EXACT.fma(same, fails, EXACT.multiply(fewer, unit.reliability))
            for fewer, same in zip(self.working, self.working[1:], strict=False)
        ]
        return Active((none, *some), total((none, *some)))


class Standby(NamedTuple):
    """Cold spares, switched in one by one: R = Σ s^j · P(just j failures), over j up to the number of spares.

    With one kind of unit P is Poisson's e^−x x^j / j!. With several, failures are thinned from a Poisson
    stream as fast as the worst kind (uniformisation), which keeps every term positive. `series` holds the
    terms of the latest P by the number of events thinned out; with one kind there is only the first.
    """

    subsystem: Subsystem
    units: int = 0
    series: tuple[Decimal, ...] = ()
    hazard: Decimal = ZERO  # Of the units running once the latest is switched in.
    unaided: Decimal = ZERO  # The term j = 0, kept apart because it is exact.
    rescued: Decimal = ZERO
    exhausted: Decimal = ONE

    @property
    def reliability(self) -> Decimal:
        return EXACT.add(self.unaided, below(self.rescued))

    @property
    def shortfall(self) -> Decimal:
        switchings = self.units - self.subsystem.needed + 1
        if switchings < 1:
            return ONE
        return FINE.multiply(FINE.power(self.subsystem.switch, switchings), self.exhausted)

    def add(self, unit: Component) -> "Standby":
        subsystem = self.subsystem
        spares = self.units + 1 - subsystem.needed
        if spares < 0:
            return self._replace(units=self.units + 1)
        with localcontext(FINE):
            hazards = [each.hazard for each in subsystem.choices] if subsystem.mixing else [unit.hazard]
            hazard, stream = subsystem.needed * unit.hazard, subsystem.needed * max(hazards)
            if spares:
                arriving = [term * self.hazard for term in self.series]
            else:
                arriving = [(-stream).exp(), *[ZERO] * _terms(max(hazards) - min(hazards))]
            series, term = [], ZERO
            for events, arrival in enumerate(arriving, spares):
                term = (term * (stream - hazard) + arrival) / max(events, 1)
                series.append(term)
            chance = sum(series)
            unaided = self.unaided if spares else product([unit.reliability] * subsystem.needed)
            rescued = self.rescued + subsystem.switch**spares * chance if spares else ZERO
            return Standby(
                subsystem, self.units + 1, tuple(series), hazard, unaided, rescued, self.exhausted - chance
            )


Bank = Active | Standby


def _terms(spread: Decimal) -> int:
    """How many terms of the series for e^spread, after the first, matter to sixty places."""
    count, term = 0, float(spread)
    while term > 1e-62:
        count += 1
        term *= float(spread) / (count + 1)
    return count


def empty_bank(subsystem: Subsystem) -> Bank:
    """The subsystem before its first unit."""
    return Standby(subsystem) if subsystem.standby else Active((ONE, *[ZERO] * (subsystem.needed - 1)))


def reliability(subsystem: Subsystem, mix: Sequence[int]) -> Decimal:
    """The reliability of a subsystem with `mix[j]` units of its choice j."""
    if not subsystem.standby and (count := max(mix)) == sum(mix):
        return _binomial(subsystem.choices[mix.index(count)].reliability, subsystem.needed, count)
    bank = empty_bank(subsystem)
    for choice in subsystem.best_first:
        for _ in range(mix[choice]):
            bank = bank.add(subsystem.choices[choice])
    return bank.reliability


def _binomial(survives: Decimal, needed: int, count: int) -> Decimal:
    """Σ C(n, j) q^j p^(n − j) over j ≤ n − k, by Horner's rule: n steps, where a bank would take n × k."""
    with localcontext(EXACT):
        terms, failures = ZERO, ONE
        for failed in range(count - needed + 1):
            terms = terms * survives + comb(count, failed) * failures
            failures *= 1 - survives
        return terms * survives**needed


def standby_approximation(subsystem: Subsystem, mix: Sequence[int]) -> float | None:
    """The unreliability Π q / n! of Gafarov and others, eq. 48, for one running unit and no switch."""
    if not subsystem.standby or subsystem.needed > 1:
        return None
    units = (choice for choice, count in zip(subsystem.choices, mix, strict=True) for _ in range(count))
    return float(FINE.divide(product(complement(unit.reliability) for unit in units), factorial(sum(mix))))

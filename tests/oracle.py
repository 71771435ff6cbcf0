"""Slow and obvious ways to the same numbers, sharing no code with the product."""

from fractions import Fraction
from itertools import combinations_with_replacement

import numpy as np
from hypothesis import strategies as st


def chance_of_failing(p=None, lot=None, defectives=None):
    """The exact chance that the next unit fails, after so many units and failures."""
    if lot is None:
        chance = Fraction(p)
        return lambda units, failures: chance
    return lambda units, failures: Fraction(defectives - failures, lot - units)


def verdict(accept_at, reject_by, units, failures, just_failed):
    if just_failed and reject_by[failures] is not None and units <= reject_by[failures]:
        return "reject"
    if accept_at[failures] is not None and units >= accept_at[failures]:
        return "accept"
    return None


def every_path(accept_at, reject_by, chance, units=0, failed_at=(), probability=Fraction(1)):
    """(verdict, units, the units that failed, probability) for every pass/fail sequence, one by one."""
    p = chance(units, len(failed_at))
    for failures, weight in (((*failed_at, units + 1), p), (failed_at, 1 - p)):
        if weight:
            ending = verdict(accept_at, reject_by, units + 1, len(failures), failures != failed_at)
            if ending:
                yield ending, units + 1, failures, probability * weight
            else:
                yield from every_path(accept_at, reject_by, chance, units + 1, failures, probability * weight)


def unit_by_unit(accept_at, reject_by, chance):
    """P(accept) and the expected number of units, one unit at a time."""
    alive, accepted, length, units = {0: 1.0}, 0.0, 0.0, 0
    while alive:
        length += sum(alive.values())
        moved = {}
        for failures, mass in alive.items():
            p = float(chance(units, failures))
            for count, weight in ((failures + 1, p), (failures, 1 - p)):
                ending = (
                    verdict(accept_at, reject_by, units + 1, count, count > failures) if weight else "none"
                )
                if ending == "accept":
                    accepted += mass * weight
                elif ending is None:
                    moved[count] = moved.get(count, 0) + mass * weight
        alive, units = moved, units + 1
    return accepted, length


def every_staircase(most, chances, greatest_risk=1):
    """P(accept) and the expected length, as (staircases × chances), of all staircases up to `most` units.

    A staircase is grown a unit at a time: of the counts still alive it may accept the fewest and reject the
    most. It is given up once it has rejected at the first chance, or accepted at the second, more than
    `greatest_risk`.
    """
    size = len(chances)
    start = np.zeros((1, size, most + 2))
    start[:, :, 0] = 1
    bands = {(0, 0): (start, np.zeros((1, size)), np.zeros((1, size)))}
    accepts, lengths = [], []
    for units in range(most):
        p = np.clip([[float(chance(units, k)) for k in range(most + 2)] for chance in chances], 0, 1)
        grown = {}
        for (low, high), (alive, accepted, length) in bands.items():
            moved = alive * (1 - p)
            moved[:, :, 1:] += (alive * p)[:, :, :-1]
            length = length + alive.sum(axis=2)
            for new_low in range(low, high + 3):
                for new_high in {high, high + 1}:
                    if new_low > new_high + 1:
                        continue
                    now_accepted = accepted + moved[:, :, :new_low].sum(axis=2)
                    if new_low > new_high:
                        accepts.append(now_accepted)
                        lengths.append(length)
                    elif units + 1 < most:
                        kept = moved * (np.arange(most + 2) >= new_low) * (np.arange(most + 2) <= new_high)
                        risks = np.maximum(
                            1 - now_accepted[:, 0] - kept[:, 0].sum(axis=1), now_accepted[:, 1]
                        )
                        hopeful = risks <= greatest_risk + 1e-9
                        parts = (kept[hopeful], now_accepted[hopeful], length[hopeful])
                        grown.setdefault((new_low, new_high), []).append(parts)
        bands = {band: tuple(map(np.concatenate, zip(*parts, strict=True))) for band, parts in grown.items()}
    return np.concatenate(accepts), np.concatenate(lengths)


def every_pair_of_columns(most):
    """The same staircases as columns, with many repeats, for checking `every_staircase` on tiny sizes."""
    for rows in range(1, most + 2):
        for accept in combinations_with_replacement(range(1, most + 1), rows):
            for reject in combinations_with_replacement(range(accept[-1] + 1), rows - 1):
                yield (*accept, None), (None, *reject, accept[-1])


@st.composite
def staircases(draw, most=11):
    """Any valid pair of columns, unreachable rows and all."""
    rows = draw(st.integers(1, 6))
    accept = sorted(draw(st.lists(st.integers(1, most), min_size=rows, max_size=rows)))
    reject = sorted(draw(st.lists(st.integers(0, accept[-1]), min_size=rows - 1, max_size=rows - 1)))
    return (*accept, None), (None, *(by or None for by in reject), accept[-1])

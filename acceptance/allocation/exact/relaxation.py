"""Prices for the limits, from the linear relaxation in which a subsystem may blend its mixes.

Any non-negative prices give a valid bound, so nothing here has to be accurate: good prices only make the
search short. They do settle how much work it is, and so what is refused: rounding must break no tie here.
A general LP solver's absolute tolerances would give useless ones at nine nines.
"""

from typing import NamedTuple

import numpy as np

from acceptance import ties
from acceptance.allocation.arithmetic import Floats, Indices

_MOST_PIVOTS = 400


class Relaxation(NamedTuple):
    """The columns' `prices` (1 for the objective), the `bound` that they give, and the `rows` blended."""

    prices: Floats
    bound: float
    rows: Indices


def relax(points: Floats, starts: Indices, box: Floats, objective: int) -> Relaxation:
    """Minimise one column's total, taking a row from each group and keeping the other totals within `box`.

    This is the simplex method on whole designs (Dantzig–Wolfe). The basis has a row for each limit and one
    for the blend, and the design that enters is each subsystem's cheapest row at the current prices.
    """
    limited = np.flatnonzero((np.arange(len(box)) != objective) & (box > 0))
    size = len(limited) + 1
    group = np.repeat(np.arange(len(starts)), np.diff(starts, append=len(points)))
    # Start from the slacks and a make-believe design that uses nothing and is ruinous.
    basis, values = np.eye(size), np.zeros(size)
    values[-1] = 1e6 * np.maximum.reduceat(points[:, objective], starts).sum()
    blend = [starts[:0]] * size
    unpriced, most = np.eye(len(box))[objective], box[limited]
    best_prices, best_bound = unpriced, 0.0
    for _ in range(_MOST_PIVOTS):
        inverse = np.linalg.inv(basis)
        duals, shares = values @ inverse, inverse.sum(axis=1)
        prices = unpriced.copy()
        negligible = 1e-9 * np.abs(duals).max()
        prices[limited] = np.where(-duals[:-1] > negligible, -duals[:-1], 0) / most
        priced = points @ prices
        cheapest = (priced <= np.minimum.reduceat(priced, starts)[group] * (1 + ties.TIE)).nonzero()[0]
        rows = cheapest[cheapest.searchsorted(starts)]
        totals = points.take(rows, axis=0).sum(axis=0)
        bound = float(prices @ totals - prices[limited] @ most)
        if bound > best_bound + negligible:
            best_prices, best_bound = prices, bound
        if duals[:-1].max(initial=0) > negligible:
            entering = np.eye(size)[ties.least_at(-duals[:-1])], 0.0, starts[:0]
        elif values @ shares - best_bound > 1e-8 * abs(duals[-1]):
            entering = np.concatenate([totals[limited] / most, [1]]), totals[objective], rows
        else:
            break
        direction = inverse @ entering[0]
        movable = (direction > 1e-10).nonzero()[0]
        if not len(movable):
            break
        # Shares are parts of 1, and may be 0.
        leaving = movable[ties.least_at(1 + shares[movable] / direction[movable])]
        basis[:, leaving], values[leaving], blend[leaving] = entering
    return Relaxation(best_prices, best_bound, np.concatenate(blend))

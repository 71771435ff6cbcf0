"""Every design worth having inside a box, by dynamic programming over the subsystems.

A part-built design is dropped for one of two reasons only: it fails a bound, or another uses no more of any
resource and is at least as reliable. Resources are whole numbers and are compared exactly. Floats decide only
what they decide by a clear margin (`blurred`); a closer call is kept, or is multiplied out in full.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from acceptance import ties
from acceptance.allocation.arithmetic import Floats, Indices, blurred
from acceptance.allocation.exact.bounds import Bounds, Box
from acceptance.allocation.exact.dominance import unbeaten
from acceptance.allocation.exact.mix_table import Designs, Table
from acceptance.allocation.exact.work_limit import PER_COMPARISON, PER_STAGE, Effort

MAX_CROWD = 100_000
_WORTH_THINNING = 48
_FRUITLESS = 0.9
_CHUNK = 1 << 13


class Crowded(Exception):
    """A stage would hold too many designs. The problem has to be split."""


class Tactics(NamedTuple):
    """`narrow` thins each stage, which is crowded past `room` times the usual limit.

    With `in_parts` a crowd is halved, and each half goes on alone. When few designs prove to be dominated,
    none are looked for during the next `rest` stages.
    """

    narrow: Callable[[Bounds, int, Designs], Designs] = Bounds.tighten
    room: int = 1
    in_parts: bool = False
    rest: int = 0


PLAIN = Tactics()


def coarsest_first(table: Table, rows: Indices, prices: Floats) -> tuple[Indices, list[Indices]]:
    """The rows that are alone in their subsystem; and the others by subsystem, longest steps first."""
    starts = np.flatnonzero(np.diff(table.group[rows], prepend=-1))
    sizes, points = np.diff(starts, append=len(rows)), table.points[rows]
    spread = (np.maximum.reduceat(points, starts) - np.minimum.reduceat(points, starts)) @ prices
    order = ties.ranking(-spread / sizes)
    return rows[starts[sizes == 1]], [
        rows[starts[at] : starts[at] + sizes[at]] for at in order if sizes[at] > 1
    ]


def search(
    table: Table,
    box: Box,
    settled: Indices,
    stages: list[Indices],
    weights: Floats,
    effort: Effort,
    tactics: Tactics = PLAIN,
) -> Designs:
    """Designs in the box, or a rounding error outside it, among them one as good as any in it."""
    # Settled subsystems stay out of the sums, where their loss would only swamp smaller ones.
    designs = Designs(np.empty((1, 0), np.int32), np.zeros((1, len(box.room)), box.room.dtype), np.zeros(1))
    if stages:
        bounds = Bounds(table, box, settled, stages, weights)
        if not (whole := list(_completed(table, box, designs, stages, bounds, effort, tactics))):
            return designs.take(np.empty(0, int))
        designs = Designs(*map(np.concatenate, zip(*whole, strict=True)))
    base = table.uses[settled].sum(axis=0)
    picks, uses, loss = designs.take((designs.uses + base <= box.room)[:, box.held].all(axis=1))
    picks = np.hstack([picks, np.tile(settled.astype(np.int32), (len(loss), 1))])
    return Designs(np.sort(picks), uses + base, loss + table.loss[settled].sum())


def _completed(
    table: Table,
    box: Box,
    start: Designs,
    stages: list[Indices],
    bounds: Bounds,
    effort: Effort,
    tactics: Tactics,
) -> Iterator[Designs]:
    """Take designs through every stage, and at each drop those that are dominated or fail a bound."""
    waiting, rest = [start], 0
    while waiting:
        designs = waiting.pop()
        if not len(designs.loss):
            continue
        if (stage := designs.rows.shape[1]) == len(stages):
            yield designs
            continue
        try:
            parent, row = _extensions(table, designs, stages[stage], bounds, effort, tactics.room * MAX_CROWD)
        except Crowded:
            if not tactics.in_parts or len(designs.loss) == 1:
                raise
            order = np.argsort(designs.uses[:, 0], kind="stable")
            waiting += map(designs.take, np.array_split(order, 2))
            continue
        uses, loss = designs.uses[parent] + table.uses[row], designs.loss[parent] + table.loss[row]
        thin, rest = len(loss) > _WORTH_THINNING and rest <= 0, rest - 1
        kept = unbeaten(uses[:, box.held], loss) if thin else slice(None)
        designs = Designs(np.column_stack([designs.rows[parent[kept]], row[kept]]), uses[kept], loss[kept])
        if thin:
            designs = _merge(table, box, designs, effort)
            rest = tactics.rest if len(designs.loss) > _FRUITLESS * len(loss) else 0
        waiting.append(tactics.narrow(bounds, stage, designs))


def _extensions(
    table: Table, designs: Designs, rows: Indices, bounds: Bounds, effort: Effort, most: int
) -> tuple[Indices, Indices]:
    """Each design and row of the next subsystem that pass the bounds together."""
    weights, allowed = bounds.weights, bounds.allowed[designs.rows.shape[1]]
    priced, points = table.points[rows] @ weights[0], designs.points
    order = ties.ranking(priced)
    # Rows that rank as equal may be out of order, so each stands for the least of those from it on.
    rows, least = rows[order], np.minimum.accumulate(priced[order][::-1])[::-1]
    ways = np.searchsorted(least, allowed[0] - points @ weights[0], side="right")
    if ways.sum() > most:
        raise Crowded
    effort.spend(PER_STAGE + int(ways.sum()))
    parent = np.repeat(np.arange(len(ways)), ways)
    row = rows[np.arange(len(parent)) - (np.cumsum(ways) - ways)[parent]]
    passes = np.empty(len(parent), bool)
    for start in range(0, len(parent), _CHUNK):
        part = slice(start, start + _CHUNK)
        passes[part] = ((points[parent[part]] + table.points[row[part]]) @ weights.T <= allowed).all(axis=1)
    return parent[passes], row[passes].astype(np.int32)


def _merge(table: Table, box: Box, designs: Designs, effort: Effort) -> Designs:
    """Of designs alike in every held resource keep the most reliable, and of equals the one preferred."""
    order = np.lexsort((*designs.uses.T[::-1], *designs.uses.T[box.held]))
    uses, loss = designs.uses[order][:, box.held], designs.loss[order]
    heat = np.cumsum(np.append(False, (uses[1:] != uses[:-1]).any(axis=1)))
    close = loss <= blurred(np.minimum.reduceat(loss, np.flatnonzero(np.diff(heat, prepend=-1))))[heat]
    order, heat = order[close], heat[close]
    contested = np.flatnonzero(np.bincount(heat)[heat] > 1)
    preferred = contested[designs.take(order[contested]).by_preference()]
    order[contested] = order[preferred[np.argsort(heat[preferred], kind="stable")]]
    leads = np.diff(heat, prepend=-1) > 0
    winners, rivals, heat = order[leads], order[~leads], heat[~leads]
    if len(rivals):
        # Most close calls are the same reliabilities in another order, which needs no multiplying.
        unlike = ~table.alike(designs.rows[rivals], designs.rows[winners[heat]])
        effort.spend(PER_COMPARISON * int(unlike.sum()))
        for rival, at in zip(rivals[unlike], heat[unlike], strict=True):
            if table.compare(designs.rows[rival], designs.rows[winners[at]]) > 0:
                winners[at] = rival
    return designs.take(winners)

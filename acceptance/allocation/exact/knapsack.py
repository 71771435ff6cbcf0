"""Taking one mix from each menu: a multiple-choice knapsack with several limits, solved exactly.

The relaxation bounds the objective from below. The search looks in a box whose ceiling is just above that
bound, and the ceiling rises until the box holds a design. The search misses nothing in its box, so the best
that it then finds is the best of all. Where a search proves slow, a forecast sets the ceiling, or refuses.
"""

import math
from contextlib import nullcontext
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property, cmp_to_key
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from acceptance import ties
from acceptance.allocation.arithmetic import ZERO, Floats, Indices, blurred, product
from acceptance.allocation.exact.bounds import Box, contenders, variations
from acceptance.allocation.exact.dynamic_program import Crowded, Tactics, coarsest_first, search
from acceptance.allocation.exact.forecast import WIDTHS, Beam
from acceptance.allocation.exact.mix_table import Designs, Table
from acceptance.allocation.exact.relaxation import Relaxation, relax
from acceptance.allocation.exact.work_limit import PER_BRANCH, TOO_CLOSE, Effort, Slow, TooLarge

_MOST_BRANCHINGS = 100
# A search under one ceiling that passes this much work is stopped, to look ahead.
_SLOW = 250_000
# A proof that is forecast to be in reach may take this many times the usual work, so as not to fail late.
_OVERRUN = 6
_FORECAST = (
    "\nThat is a forecast. To search to the limit all the same, which may take a minute, add --patient."
)

Mask = NDArray[np.bool_]


class _Unknown(Exception):
    """The forecast settles nothing, so the plain search has to go on."""


class Target(NamedTuple):
    """A reliability to reach, or `strictly` to pass."""

    reliability: Decimal = ZERO
    strictly: bool = False

    def met_by(self, reliability: Decimal) -> bool:
        return reliability > self.reliability if self.strictly else reliability >= self.reliability


@dataclass(frozen=True)
class Knapsack:
    """Minimise the box's objective. The box holds the target only to within rounding."""

    table: Table
    box: Box
    target: Target
    depth: int = 0

    @cached_property
    def relaxation(self) -> Relaxation:
        return relax(self.table.points, self.table.starts, self.box.corner, self.box.objective)

    @property
    def _by_loss(self) -> bool:
        return self.box.objective == len(self.box.room)

    def optimum(self, effort: Effort, is_open: Mask | None = None) -> Indices | None:
        """The rows of the best design, or None if there is none.

        A good design with a row that `is_open` may come unproved, since its menu has to be deepened anyway.
        """
        # A limit with no price seldom matters, and designs are far easier to rank without it.
        held = self.box.held & (self.relaxation.prices[:-1] > 0)
        while (rows := self._raise_ceiling(self.box._replace(held=held), effort, is_open)) is not None:
            broken = self._broken(rows)
            if not broken.any():
                return rows
            held = held | broken
        return None

    def _broken(self, rows: Indices) -> Mask:
        broken: Mask = self.box.held & (self.table.uses[rows].sum(axis=0) > self.box.room)
        return broken

    def _raise_ceiling(self, box: Box, effort: Effort, is_open: Mask | None) -> Indices | None:
        bound, loss = self.relaxation.bound, self.table.loss
        top = self._ceiling(box, math.inf)
        finest = loss[loss > 0].min(initial=1) if self._by_loss else 0.25
        gap, tried = max(finest, bound / (10 * len(self.table.starts) ** 2)), None
        weights = variations(self.relaxation.prices, box)
        looking = effort.looks_ahead and not self.depth
        while tried != top:
            ceiling, spent, rows = self._ceiling(box, gap), effort.spent, None
            try:
                with effort.trial(_SLOW) if looking else nullcontext():
                    if ceiling != tried:
                        rows = self._best_inside(_lowered(box, ceiling), weights, effort)
            except Slow:
                try:
                    rows, gap = self._look_ahead(box, 2 * gap, weights, effort, is_open)
                except (_Unknown, TooLarge) as error:
                    if isinstance(error, TooLarge) and not effort.patient:
                        raise
                    looking = False
                    continue
                ceiling, spent = self._ceiling(box, gap), spent - _SLOW
            if rows is not None:
                return rows
            # The work grows steeply with the gap, so the steps shorten as it begins to tell.
            work = effort.spent - spent
            gap, tried = gap * (4 if work < 3000 else 2 if work < 50_000 else 1.4), ceiling
        return None

    def _ceiling(self, box: Box, gap: float) -> float:
        """So far above the relaxation's bound, and within the box."""
        # A design can lie exactly there, and must then be inside on every processor.
        ceiling = (self.relaxation.bound + gap) * (1 + ties.TIE)
        if self._by_loss:
            return min(box.most_loss, ceiling)
        return math.floor(min(int(box.room[box.objective]), ceiling))

    def _look_ahead(
        self, box: Box, gap: float, weights: Floats, effort: Effort, is_open: Mask | None
    ) -> tuple[Indices | None, float]:
        """The best design, if a forecast puts its proof in reach; or None, and a gap that holds none."""
        own, top = Effort(_OVERRUN * effort.allowed), self._ceiling(box, math.inf)
        ceiling, found = self._ceiling(box, gap), False
        for width in WIDTHS:
            beam = Beam(ceiling, width)
            rows = self._searched(_lowered(box, ceiling), weights, own, Tactics(beam.narrow, room=10, rest=3))
            if rows is not None:
                if self._broken(rows).any() or (is_open is not None and is_open[rows].any()):
                    return rows, gap
                _, uses, loss = self.table.designs([rows])
                ceiling = min(ceiling, blurred(loss[0]) if self._by_loss else uses[0, box.objective])
                found = True
            outlook = beam.outlook(ceiling, final=found or ceiling == top)
            if outlook == "unknown":
                raise _Unknown
            if outlook == "hopeless":
                raise TooLarge(TOO_CLOSE + _FORECAST)
            if outlook == "in reach":
                break
            if not found:
                ceiling = self._ceiling(box, gap := 1.2 * gap)
        rows = self._searched(_lowered(box, ceiling), weights, own, Tactics(room=3, in_parts=True, rest=5))
        if rows is None and found:  # Only rounding can have lost it.
            raise _Unknown
        return rows, gap

    def _searched(self, box: Box, weights: Floats, effort: Effort, tactics: Tactics) -> Indices | None:
        """`_best_inside` without branching."""
        if (rows := contenders(self.table, box, weights)) is None:
            return None
        settled, stages = coarsest_first(self.table, rows, weights[0])
        try:
            return self._best_of(search(self.table, box, settled, stages, weights, effort, tactics), box)
        except Crowded:
            raise _Unknown from None

    def _best_inside(self, box: Box, weights: Floats, effort: Effort) -> Indices | None:
        rows = contenders(self.table, box, weights)
        if rows is None:
            return None
        settled, stages = coarsest_first(self.table, rows, weights[0])
        try:
            designs = search(self.table, box, settled, stages, weights, effort)
        except Crowded:
            return self._branch(box, settled, stages, effort)
        return self._best_of(designs, box)

    def _branch(self, box: Box, settled: Indices, stages: list[Indices], effort: Effort) -> Indices | None:
        """Try each mix of the coarsest subsystem in turn. What is left gets prices and a scale of its own."""
        if self.depth == _MOST_BRANCHINGS:
            raise TooLarge(TOO_CLOSE)
        free = np.concatenate([settled[:0], *stages[1:]])
        found: list[Indices] = []
        for row in stages[0][ties.ranking(self.table.points[stages[0]] @ self.relaxation.prices)]:
            effort.spend(PER_BRANCH + len(free))
            rows = np.sort(np.concatenate([settled, [row], free]))
            rest = self._fix(rows, np.isin(rows, free, invert=True), box)
            if rest is not None and (best := rest.optimum(effort)) is not None:
                found.append(rows[best])
                design = self.table.designs(found[-1:])
                if not self._by_loss:
                    box = _lowered(box, design.uses[0, box.objective])
                elif design.loss[0] < box.most_loss:
                    box = _lowered(box, design.loss[0])
        if not found:
            return None
        return self._best_of(self.table.designs(found), box._replace(most_loss=blurred(box.most_loss)))

    def _fix(self, rows: Indices, fixed: Mask, box: Box) -> "Knapsack | None":
        """The problem on these rows, with those that are `fixed` paid for in advance."""
        table = self.table.take(rows)
        room = box.room - table.uses[fixed].sum(axis=0)
        most_loss = blurred(blurred(box.most_loss)) - table.loss[fixed].sum()
        if most_loss < 0 or (room[box.held] < 0).any():
            return None
        table = replace(
            table, uses=np.where(fixed[:, None], 0, table.uses), loss=np.where(fixed, 0, table.loss)
        )
        return Knapsack(table, box._replace(room=room, most_loss=most_loss), self.target, self.depth + 1)

    def _best_of(self, designs: Designs, box: Box) -> Indices | None:
        if self._by_loss:
            # Above the ceiling, a better design may have been cut off.
            return self._most_reliable(designs) if (designs.loss <= box.most_loss).any() else None
        amounts = designs.uses[:, box.objective]
        for amount in np.unique(amounts):
            rows = self._most_reliable(designs.take(amounts == amount))
            if self.target.met_by(product(self.table.reliability[rows])):
                return rows
        return None

    def _most_reliable(self, designs: Designs) -> Indices:
        """Of equals, the one preferred."""
        close = designs.take(designs.loss <= blurred(designs.loss.min()))
        rows: Indices = max(close.rows[close.by_preference()], key=cmp_to_key(self.table.compare))
        return rows


def _lowered(box: Box, ceiling: float) -> Box:
    """The box with a new ceiling on its objective."""
    if box.objective == len(box.room):
        return box._replace(most_loss=ceiling)
    room = box.room.copy()
    room[box.objective] = ceiling
    return box._replace(room=room)

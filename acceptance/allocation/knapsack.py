"""Taking one mix from each menu: a multiple-choice knapsack with several limits, solved exactly.

The relaxation bounds the objective from below. The search looks in a box whose ceiling is just above that
bound, and the ceiling rises until the box holds a design. The search misses nothing in its box, so the best
that it then finds is the best of all.
"""

import math
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property, cmp_to_key
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from acceptance.allocation.arithmetic import ZERO, Floats, Indices, blurred, product
from acceptance.allocation.bounds import Box, contenders, variations
from acceptance.allocation.effort import PER_BRANCH, TOO_CLOSE, Effort, TooLarge
from acceptance.allocation.relaxation import Relaxation, relax
from acceptance.allocation.search import Crowded, coarsest_first, search
from acceptance.allocation.table import Designs, Table

_MOST_BRANCHINGS = 100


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

    def optimum(self, effort: Effort) -> Indices | None:
        """The rows of the best design, or None if there is none."""
        # A limit with no price seldom matters, and designs are far easier to rank without it.
        held = self.box.held & (self.relaxation.prices[:-1] > 0)
        while (rows := self._raise_ceiling(self.box._replace(held=held), effort)) is not None:
            broken = self.box.held & (self.table.uses[rows].sum(axis=0) > self.box.room)
            if not broken.any():
                return rows
            held = held | broken
        return None

    def _raise_ceiling(self, box: Box, effort: Effort) -> Indices | None:
        bound, loss = self.relaxation.bound, self.table.loss
        top = box.most_loss if self._by_loss else int(box.room[box.objective])
        finest = loss[loss > 0].min(initial=1) if self._by_loss else 0.25
        gap, tried = max(finest, bound / (10 * len(self.table.starts) ** 2)), None
        weights = variations(self.relaxation.prices, box)
        while tried != top:
            ceiling = min(top, bound + gap if self._by_loss else math.floor(bound + gap))
            spent = effort.spent
            if (
                ceiling != tried
                and (rows := self._best_inside(_lowered(box, ceiling), weights, effort)) is not None
            ):
                return rows
            # The work grows steeply with the gap, so the steps shorten as it begins to tell.
            work = effort.spent - spent
            gap, tried = gap * (4 if work < 3000 else 2 if work < 50_000 else 1.4), ceiling
        return None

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
        for row in stages[0][np.argsort(self.table.points[stages[0]] @ self.relaxation.prices)]:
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

    def _fix(self, rows: Indices, fixed: NDArray[np.bool_], box: Box) -> "Knapsack | None":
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
        """Of equals, the cheapest."""
        close = designs.take(designs.loss <= blurred(designs.loss.min()))
        rows: Indices = max(close.rows[np.lexsort(close.uses.T[::-1])], key=cmp_to_key(self.table.compare))
        return rows


def _lowered(box: Box, ceiling: float) -> Box:
    """The box with a new ceiling on its objective."""
    if box.objective == len(box.room):
        return box._replace(most_loss=ceiling)
    room = box.room.copy()
    room[box.objective] = ceiling
    return box._replace(room=room)

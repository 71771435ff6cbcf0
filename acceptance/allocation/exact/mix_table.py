"""The mixes of all subsystems in one table, and designs as lists of its rows."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from acceptance.allocation.arithmetic import Amounts, Floats, Indices, product


class Designs(NamedTuple):
    """Designs, whole or part-built: the table rows that each is made of, and its totals."""

    rows: NDArray[Any]
    uses: Amounts
    loss: Floats

    @property
    def points(self) -> Floats:
        return np.column_stack([self.uses.astype(float), self.loss])

    def take(self, which: NDArray[Any]) -> "Designs":
        return Designs(self.rows[which], self.uses[which], self.loss[which])

    def by_preference(self) -> Indices:
        """The order of choice among equally reliable designs, whatever order the search found them in.

        The cheapest is first, then that which uses least of each limit in turn, and then that with the most
        units in the first subsystem where they differ. Adding one part to two designs keeps their order.
        """
        return np.lexsort((*-np.sort(self.rows).T[::-1], *self.uses.T[::-1]))


@dataclass(frozen=True)
class Table:
    """A mix in each row, in the order of the subsystems. `group` is the subsystem of each row."""

    group: Indices
    uses: Amounts
    loss: Floats
    reliability: NDArray[np.object_]

    @cached_property
    def starts(self) -> Indices:
        """The first row of each subsystem."""
        return np.flatnonzero(np.diff(self.group, prepend=-1))

    @cached_property
    def points(self) -> Floats:
        """The resources, and then the loss."""
        return np.column_stack([self.uses.astype(float), self.loss])

    def take(self, rows: Indices) -> "Table":
        return Table(self.group[rows], self.uses[rows], self.loss[rows], self.reliability[rows])

    def covered_by(self, rows: Indices) -> bool:
        """Whether every subsystem has one of these rows."""
        return bool(np.bincount(self.group[rows], minlength=len(self.starts)).all())

    def designs(self, rows: Sequence[Indices]) -> Designs:
        picks = np.array(rows)
        return Designs(picks, self.uses[picks].sum(axis=1), self.loss[picks].sum(axis=1))

    def compare(self, first: Indices, second: Indices) -> int:
        """The sign of the first design's reliability less the second's, exactly."""
        ours, theirs = (Counter(self.reliability[rows[first != second]]) for rows in (first, second))
        return int(product((ours - theirs).elements()).compare(product((theirs - ours).elements())))

    def alike(self, first: Indices, second: Indices) -> NDArray[np.bool_]:
        """For pairs of designs, whether they have the same reliabilities in some order."""
        rows = np.flatnonzero(np.bincount(np.append(first, second)))
        seen: dict[Decimal, int] = {}
        grade = np.zeros(len(self.loss), np.int32)
        grade[rows] = [seen.setdefault(self.reliability[row], row) for row in rows.tolist()]
        same: NDArray[np.bool_] = (np.sort(grade[first]) == np.sort(grade[second])).all(axis=1)
        return same

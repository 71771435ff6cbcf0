"""A quick look ahead: a good design, and the work that it would take to prove the best.

The search is run with only the most promising part-built designs kept at each stage (a beam search). Those
are all the designs up to some bound, so the way that their number grows with the bound tells how many there
would be under a higher one. Nothing here is exact, and nothing here can change an answer: it only says
whether to try, and under what ceiling.
"""

import math
from typing import Literal, NamedTuple

from acceptance import ties
from acceptance.allocation.exact.bounds import Bounds
from acceptance.allocation.exact.mix_table import Designs

# Each beam in turn, and the crowd past which it gives up. A narrow one finds poorer designs, and so sees too
# large a crowd. The hardest systems that the plain search solves have a crowd of two or three million.
_HOPELESS = {1000: 500e6, 5000: 60e6, 15_000: 6e6}
WIDTHS = tuple(_HOPELESS)
# A crowd of up to so many times a beam's width takes no longer to search than a wider beam would.
_SMALL = 200
_TIGHTEN_EVERY = 3
# A spread of bounds under this share of the objective is rounding.
_RESOLUTION = 1e-9
_STEEPEST = 10


class _Cut(NamedTuple):
    """At one stage, the beam's width × (x / `reach`)^`power` designs have a bound within x of the `least`."""

    least: float
    reach: float
    power: float


class Beam:
    """Narrows each stage of a search whose objective has this `ceiling`, and remembers where it cut."""

    def __init__(self, ceiling: float, width: int) -> None:
        self._width = width
        self._ceiling = ceiling
        self._cuts: list[_Cut] = []
        self._readable = True

    def narrow(self, bounds: Bounds, stage: int, designs: Designs) -> Designs:
        width = self._width
        if stage % _TIGHTEN_EVERY == 0:
            designs = bounds.tighten(stage, designs)
        if len(designs.loss) <= width:
            return designs
        objectives = self._ceiling - bounds.headroom(stage, designs)
        order = ties.ranking(objectives, _RESOLUTION * self._ceiling)
        least, quarter, last = objectives[order[[0, width // 4, width]]]
        if quarter - least > _RESOLUTION * self._ceiling:
            power = math.log(4) / max(math.log((last - least) / (quarter - least)), math.log(4) / _STEEPEST)
            self._cuts.append(_Cut(least, last - least, power))
        else:
            self._readable = False
        return designs.take(order[:width])

    def outlook(
        self, ceiling: float, *, final: bool
    ) -> Literal["in reach", "hopeless", "look again", "unknown"]:
        """For a full search under a ceiling. That is `final` if no search under a higher one can follow."""
        crowd = self._crowd(ceiling)
        if not self._readable:
            return "unknown"
        if crowd > _HOPELESS[self._width]:
            return "hopeless"
        if crowd < _SMALL * self._width:
            return "in reach"
        if self._width < WIDTHS[-1]:
            return "look again"
        return "in reach" if final else "hopeless"

    def _crowd(self, ceiling: float) -> float:
        """The part-built designs that a full search under a ceiling would hold, summed over its stages."""
        return self._width * sum(
            (max(ceiling - least, 0) / reach) ** power for least, reach, power in self._cuts
        )

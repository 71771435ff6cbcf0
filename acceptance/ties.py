"""Choices that rounding cannot decide, so that one requirement gives one plan on every processor.

Processors differ in the last digits of a sum, an exponential or a logarithm, and in the order in which a
quick sort leaves equal values. So a search takes figures that are close as equal, and of equals the first.
"""

import math
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Item = TypeVar("Item")

# Figures within this share of each other are equal. Rounding error is about 1e-14 of them.
TIE = 1e-10
# A ranking has far more figures that could fall on the edge of a step, so its steps are wider.
_GRAIN = 1e-8


def less(figure: float, other: float) -> bool:
    """Whether a figure is below another by more than rounding error."""
    return figure < other and not math.isclose(figure, other, rel_tol=TIE)


def first_least(items: Iterable[Item], key: Callable[[Item], float]) -> Item:
    """`min`, but of the items that are least to within rounding error, the first."""
    figures = [(key(item), item) for item in items]
    least = min(figure for figure, _ in figures)
    return next(item for figure, item in figures if not less(least, figure))


def first_greatest(items: Iterable[Item], key: Callable[[Item], float]) -> Item:
    """`max`, in the same way."""
    return first_least(items, lambda item: -key(item))


def least_at(figures: NDArray[Any]) -> int:
    """`argmin`, in the same way."""
    least = figures.min()
    return int((figures <= least + TIE * abs(least)).argmax())


def ranking(figures: NDArray[Any], grain: float | None = None, most: int | None = None) -> NDArray[np.intp]:
    """The places of the `most` lowest figures, lowest first. Those alike to a `grain` keep their order.

    Give the `grain` if the figures are differences of larger terms, and so have their rounding error.
    """
    count = figures.size
    if not count:
        return np.empty(0, np.intp)
    grain = grain or _GRAIN * float(np.abs(figures).max()) or 1
    grains = np.minimum(np.rint((figures - figures.min()) / grain), 2**62 // count)
    # No two keys are equal, so any sort will do, and a stable one is several times slower.
    keys = grains.astype(np.int64) * count + np.arange(count)
    if most is not None and most < count:
        keys = np.partition(keys, most)[:most]
    return np.asarray(np.sort(keys) % count)


def snapped(figures: NDArray[Any]) -> NDArray[Any]:
    """With each figure that is whole to within rounding error made whole, ready to be rounded up or down."""
    whole = np.rint(figures)
    return np.where((whole - 1e-7 < figures) & (figures < whole + 1e-7), whole, figures)

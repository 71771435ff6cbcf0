"""Decimal arithmetic that loses nothing, and the rule for when floats may be believed."""

import math
from collections.abc import Iterable
from decimal import MAX_EMAX, MAX_PREC, MIN_EMIN, ROUND_FLOOR, Context, Decimal
from functools import reduce
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
# Resources in whole multiples of their step: int64, or Python integers where that would overflow.
Amounts = NDArray[Any]
_Real = TypeVar("_Real", float, Floats)

ZERO, ONE = Decimal(0), Decimal(1)
# Sums and products of decimals are decimals, so under this context they are never rounded.
EXACT = Context(prec=MAX_PREC, Emax=MAX_EMAX, Emin=MIN_EMIN)
# For what has no end in decimals: exponentials, logarithms and quotients.
FINE = Context(prec=70, Emax=MAX_EMAX, Emin=MIN_EMIN)
_LAST_PLACE = Decimal("1e-50")


def total(terms: Iterable[Decimal]) -> Decimal:
    """The exact sum."""
    return reduce(EXACT.add, terms, ZERO)


def product(factors: Iterable[Decimal]) -> Decimal:
    """The exact product."""
    return reduce(EXACT.multiply, factors, ONE)


def complement(probability: Decimal) -> Decimal:
    """1 − p, exactly."""
    return EXACT.subtract(ONE, probability)


def below(probability: Decimal) -> Decimal:
    """Fifty places of a probability worked out under FINE, sure not to be above its true value."""
    return max(ZERO, FINE.subtract(probability, _LAST_PLACE).quantize(_LAST_PLACE, ROUND_FLOOR, FINE))


def log_ratio(larger: Decimal, smaller: Decimal) -> float:
    """ln(larger / smaller), to a float's full relative precision however near the two are."""
    excess = FINE.divide(FINE.subtract(larger, smaller), smaller)
    return math.log1p(excess) if excess.adjusted() < 300 else float(FINE.ln(excess))


def blurred(value: _Real) -> _Real:
    """A float above which another is truly the greater.

    Every float that the search compares is a sum of under a thousand non-negative terms, each good to a few
    parts in 1e16, so it is good to 2e-13 of itself. The small constant covers underflow.
    """
    return value * (1 + 1e-11) + 1e-290

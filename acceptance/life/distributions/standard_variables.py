"""The standard variables z of the fitted distributions, accurate far into both tails.

Every density here is log-concave, so a likelihood has one peak in the location, however the data are
censored.
"""

import math
from typing import Protocol, cast

import numpy as np
from scipy import special

from acceptance import inverses
from acceptance.life.results import Array

# exp(-exp(30)) is 0 many times over. Stopping there keeps a search that overshoots in finite numbers.
_CEILING = 30.0
_UNDERFLOW = 1e-290
# Past this gamma shape, x is too near to k for a float to hold their difference well.
_NEARLY_NORMAL = 1e9


class Standard(Protocol):
    def log_density(self, z: Array) -> Array: ...

    def log_density_slopes(self, z: Array) -> tuple[Array, Array]:
        """The first and second derivatives of the log density."""

    def log_cdf(self, z: Array) -> Array: ...

    def log_sf(self, z: Array) -> Array: ...

    def quantile(self, fraction: Array) -> Array: ...

    def log_mean_exp(self, power: float) -> float:
        """ln E[exp(power·z)], which gives the mean life when z is linear in log time."""


class Normal:
    def log_density(self, z: Array) -> Array:
        return -(z * z + math.log(2 * math.pi)) / 2

    def log_density_slopes(self, z: Array) -> tuple[Array, Array]:
        return -z, np.full_like(z, -1)

    def log_cdf(self, z: Array) -> Array:
        return np.asarray(special.log_ndtr(z))

    def log_sf(self, z: Array) -> Array:
        return np.asarray(special.log_ndtr(-z))

    def quantile(self, fraction: Array) -> Array:
        return np.asarray(inverses.normal(fraction))

    def log_mean_exp(self, power: float) -> float:
        return power * power / 2


class SmallestExtreme:
    """The logarithm of a unit exponential variable: R = exp(−exp z)."""

    def log_density(self, z: Array) -> Array:
        z = np.minimum(z, _CEILING)
        return z - np.exp(z)

    def log_density_slopes(self, z: Array) -> tuple[Array, Array]:
        curvature = self.log_sf(z)
        return 1 + curvature, curvature

    def log_cdf(self, z: Array) -> Array:
        return np.where(z < -40, z, np.log(-np.expm1(self.log_sf(np.maximum(z, -40)))))

    def log_sf(self, z: Array) -> Array:
        return -np.exp(np.minimum(z, _CEILING))

    def quantile(self, fraction: Array) -> Array:
        return np.log(-np.log1p(-fraction))

    def log_mean_exp(self, power: float) -> float:
        return cast(float, special.gammaln(1 + power))


class LogGamma:
    """z = c·ln(x / k), where x is a gamma variable of shape k. c = k / √(1 + k) keeps its spread near 1."""

    def __init__(self, shape: float) -> None:
        self.shape = k = shape
        self.stretch = k / math.sqrt(1 + k)
        # k ln k − k − ln Γ(k), by Stirling's series where the terms would cancel.
        self._peak = (
            k * math.log(k) - k - math.lgamma(k)
            if k < 100
            else math.log(k / (2 * math.pi)) / 2 - 1 / (12 * k) + 1 / (360 * k**3)
        )

    def _log_ratio(self, z: Array) -> Array:
        return np.minimum(z / self.stretch, _CEILING - math.log(self.shape) + math.log1p(self.shape) / 2)

    def _normal_score(self, log_ratio: Array) -> Array:
        """Wilson and Hilferty's: the cube root of x is normal, to within about 1 / k."""
        return 3 * math.sqrt(self.shape) * (np.expm1(log_ratio / 3) + 1 / (9 * self.shape))

    def _log_kernel(self, log_ratio: Array) -> Array:
        """ln(x^k·exp(−x) / Γ(k))."""
        fall = np.expm1(log_ratio) - log_ratio
        if (
            self.shape > 1e6
        ):  # The difference cancels near 0, where all the lives then are. Its series does not.
            near = np.clip(log_ratio, -1e-3, 1e-3)
            series = near**2 / 2 * (1 + near / 3 * (1 + near / 4 * (1 + near / 5)))
            fall = np.where(near == log_ratio, series, fall)
        return self._peak - self.shape * fall

    def log_density(self, z: Array) -> Array:
        return self._log_kernel(self._log_ratio(z)) - math.log(self.stretch)

    def log_density_slopes(self, z: Array) -> tuple[Array, Array]:
        excess = np.expm1(self._log_ratio(z))
        return -self.shape / self.stretch * excess, -self.shape / self.stretch**2 * (1 + excess)

    def log_cdf(self, z: Array) -> Array:
        k, log_ratio = self.shape, self._log_ratio(z)
        x = k * np.exp(log_ratio)
        cdf = special.ndtr(self._normal_score(log_ratio)) if k > _NEARLY_NORMAL else special.gammainc(k, x)
        result: Array = np.log(np.maximum(cdf, _UNDERFLOW))
        far = (cdf < _UNDERFLOW) | (x < _UNDERFLOW)  # The first terms of the series serve there.
        if np.count_nonzero(far):
            result[far] = self._log_kernel(log_ratio[far]) - math.log(k) - np.log1p(-x[far] / (k + 1))
        return result

    def log_sf(self, z: Array) -> Array:
        k, log_ratio = self.shape, self._log_ratio(z)
        x = k * np.exp(log_ratio)
        # gammaincc is several times slower than gammainc, and only the upper tail needs it.
        sf = -np.expm1(self.log_cdf(z))
        tail = (sf < 1e-2) & (x >= _UNDERFLOW)
        if k > _NEARLY_NORMAL:
            sf[tail] = special.ndtr(-self._normal_score(log_ratio[tail]))
        else:
            sf[tail] = special.gammaincc(k, x[tail])
        result: Array = np.log(np.maximum(sf, _UNDERFLOW))
        far = sf < _UNDERFLOW  # The first term of the continued fraction serves there.
        if np.count_nonzero(far):
            result[far] = self._log_kernel(log_ratio[far]) - np.log(x[far] + 1 - k)
        return result

    def quantile(self, fraction: Array) -> Array:
        k = self.shape
        if k > _NEARLY_NORMAL:
            scores = np.asarray(inverses.normal(fraction))
            return np.asarray(3 * self.stretch * np.log1p(scores / (3 * math.sqrt(k)) - 1 / (9 * k)))
        x = inverses.gamma(fraction, k)
        near_zero = (np.log(fraction) + math.lgamma(k + 1)) / k
        log_x = np.where(x < _UNDERFLOW, near_zero, np.log(np.maximum(x, _UNDERFLOW)))
        return self.stretch * (log_x - math.log(k))

    def log_mean_exp(self, power: float) -> float:
        order = power * self.stretch
        return math.log(special.poch(self.shape, order)) - order * math.log(self.shape)

"""Tests on a series of residuals, one for each year. NaN is a year without one."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtr

from assess.catch_age.model import Array


@dataclass(frozen=True)
class Correlation:
    """A correlation r, judged by t = r √(degrees / (1 - r²)). NaN if there is too little."""

    r: float
    degrees: int

    @classmethod
    def of(cls, x: Array, y: Array) -> "Correlation":
        """Σxy / √(Σx² Σy²), with neither series centred."""
        size = math.sqrt((x @ x) * (y @ y))
        return cls(float(x @ y) / size if size > 0 and len(x) > 2 else math.nan, len(x) - 2)

    @property
    def t(self) -> float:
        return self.r * math.sqrt(max(self.degrees, 0) / max(1 - self.r**2, 1e-15))

    @property
    def p(self) -> float:
        """The chance of a correlation this strong, of either sign, if there is none."""
        return float(2 * stdtr(self.degrees, -abs(self.t)))


def trend(residuals: Array) -> Correlation:
    """The correlation of the residuals with the year.

    >>> round(trend(np.array([1, 3, np.nan, 7, 9])).r, 6)
    1.0
    """
    years = np.flatnonzero(np.isfinite(residuals))
    if not len(years):
        return Correlation(math.nan, 0)
    return Correlation.of(years - years.mean(), residuals[years] - residuals[years].mean())


def durbin_watson(residuals: Array) -> float:
    """Σ (e[y] - e[y-1])² / Σ e²: near 2 by chance, near 0 when errors persist.

    A gap between observed years counts as a residual of 0, so only true neighbours are paired.

    >>> durbin_watson(np.array([1.0, -1.0, 1.0, -1.0]))
    3.0
    """
    seen = np.flatnonzero(np.isfinite(residuals))
    if len(seen) < 3 or not residuals[seen].any():
        return math.nan
    filled = np.nan_to_num(residuals[seen[0] : seen[-1] + 1])
    return float((np.diff(filled) ** 2).sum() / (filled @ filled))


def runs_test(residuals: Array) -> float:
    """The exact chance of so few runs of one sign, were the signs in a random order.

    >>> round(runs_test(np.array([1, 1, 1, -1, -1, -1])), 6)
    0.1
    """
    above = residuals[np.isfinite(residuals) & (residuals != 0)] > 0
    high, low = int(above.sum()), int((~above).sum())
    if not high or not low:  # a single run: every sign fell the same way
        return min(0.5 ** (len(above) - 1), 1.0)

    def orders(first: int, second: int) -> int:
        return math.comb(high - 1, first - 1) * math.comb(low - 1, second - 1)

    runs = 1 + int((above[1:] != above[:-1]).sum())
    ways = (orders(k // 2, k - k // 2) + orders(k - k // 2, k // 2) for k in range(2, runs + 1))
    return sum(ways) / math.comb(high + low, high)


def lehmann_test(first: Array, second: Array) -> Correlation:
    """Whether two models' mean squared errors differ; r is positive if the first's is larger.

    The sums and the differences of their residuals are uncorrelated just when the two are equal.
    """
    both = np.isfinite(first + second)
    return Correlation.of((first + second)[both], (first - second)[both])

"""Arithmetic on yearly series with gaps. NaN is a gap, and years are the last axis."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]


def ratio(above: ArrayLike, below: ArrayLike, otherwise: float = np.nan) -> Array:
    """above / below where `below` is positive."""
    top, bottom = np.broadcast_arrays(np.asarray(above, float), np.asarray(below, float))
    quotient: Array = np.divide(top, bottom, out=np.full(top.shape, otherwise), where=bottom > 0)
    return quotient


def known(values: Array) -> Array:
    """The values with 0 in the gaps."""
    return np.where(np.isnan(values), 0.0, values)


def mean(values: Array, weights: ArrayLike = 1.0, axis: int = -1) -> Array:
    """The weighted mean of the known values; NaN where there is none."""
    used = np.where(np.isnan(values), 0.0, weights)
    return ratio((used * known(values)).sum(axis), used.sum(axis))


def recent_mean(values: Array, count: int) -> Array:
    """The mean of the last `count` known values.

    >>> float(recent_mean(np.array([9, 1, np.nan, 3]), 2))
    2.0
    """
    from_end = np.cumsum(~np.isnan(values[..., ::-1]), axis=-1)[..., ::-1]
    return mean(values, from_end <= count)


def discounts(years: int, factor: float) -> Array:
    """Weights that are 1 for the last year and shrink by `factor` with each year before it."""
    return np.asarray(factor ** np.arange(years - 1, -1, -1), float)


def lagged(values: Array, lag: int, length: int) -> Array:
    """A series of `length` years in which each holds the value of `lag` years before.

    >>> lagged(np.array([1.0, 2, 3]), 1, 4)
    array([nan,  1.,  2.,  3.])
    """
    moved = np.full((*values.shape[:-1], length), np.nan)
    count = max(0, min(values.shape[-1], length - lag))
    moved[..., lag : lag + count] = values[..., :count]
    return moved

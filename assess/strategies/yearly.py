"""The fishing of each year, interim years included: what was taken, and at what F."""

from collections.abc import Sequence

import numpy as np

from assess.strategies.futures import BLOCK, Chunk, Paths
from assess.strategies.stock import Array

DETAILED_PATHS = 1000  # of each state: enough for a mean F to about 1%
_SHORT = 1 - 1e-6  # of the harvest sought

# Sums by name, each with the number of paths in it. harvest: what was taken. short: whether that
# was less than was sought. interim_risk: whether an interim catch left too small a stock.
# mean_f and f_at_age: where the stock has them.
Yearly = dict[str, tuple[Array, int]]


def yearly_sums(paths: Paths, chunk: Chunk, threshold: float) -> list[Yearly]:
    """By block, so that no cut changes the rounding."""
    sought, taken = paths.sought, paths.harvest[: chunk.detailed]
    values = {
        "harvest": paths.harvest,
        "interim_risk": paths.stock[:, : chunk.interim.years] < threshold,
        "short": None if sought is None else taken < _SHORT * sought,
        "mean_f": paths.mean_f,
        "f_at_age": paths.f_at_age,
    }
    blocks = (
        {name: own[first : first + BLOCK] for name, own in values.items() if own is not None}
        for first in range(0, chunk.size, BLOCK)
    )
    return [{name: (own.sum(axis=0), len(own)) for name, own in each.items()} for each in blocks]


def add_yearly(sums: Yearly, more: Yearly) -> None:
    """Add more paths to the `sums`."""
    for name, (total, paths) in more.items():
        before, counted = sums.get(name, (0.0, 0))
        sums[name] = before + total, counted + paths


def yearly_means(states: Sequence[Yearly], name: str, weights: Sequence[float]) -> Array:
    """The mean over the paths of states mixed by `weights`; one NaN if the stock has none."""
    if name not in states[0]:
        return np.array([np.nan])
    means = [total / paths for total, paths in (state[name] for state in states)]
    return np.tensordot(weights, means, 1)

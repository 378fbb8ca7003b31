"""What every kind of recruitment can do.

Recruits of year t are `draw(…)[:, t]`, times a curve of their parents where there is a link.
Year 0 is the stock's own year, and is used only when the stock's recruits are unseen.
"""

from abc import ABC, abstractmethod
from typing import ClassVar, Self

import numpy as np

from assess.chunks import Runner, serial
from assess.strategies.futures import Chunk, Stream
from assess.strategies.recruitment.parents import Link
from assess.strategies.stock import Array, Rows, Stock


class Recruitment(ABC):
    """One account of future recruits."""

    linked: ClassVar[bool] = False  # whether they depend on spawners
    capped: ClassVar[bool] = False  # at the stock's `largest_year_class`

    @abstractmethod
    def draw(self, stock: Stock, rows: Rows, chunk: Chunk) -> Array:
        """Recruits, or multipliers of the curve: paths × (years + 1)."""

    def links(self, stock: Stock, rows: Rows, chunk: Chunk) -> list[Link]:
        """The curves that the paths follow; none where spawners do not matter."""
        return []

    def fitted_to(self, stock: Stock, runner: Runner = serial) -> Self:
        """The same recruitment with any costly fitting done, once and for all chunks."""
        return self


def deviations(
    chunk: Chunk, autocorrelation: float | Array, first: tuple[Array, Array] | None = None
) -> Array:
    """e(t) = ρ e(t-1) + √(1 - ρ²) z(t), paths × (years + 1), whose variance settles at 1.

    `first` is the mean and the standard deviation of e(0), which are otherwise 0 and 1.
    """
    series = chunk.normal(Stream.RECRUITMENT, chunk.years + 1)
    if first is not None:
        series[:, 0] = first[0] + first[1] * series[:, 0]
    if np.any(autocorrelation):
        series[:, 1:] *= np.sqrt(1 - np.square(autocorrelation))[..., None]
        for year in range(1, chunk.years + 1):
            series[:, year] += autocorrelation * series[:, year - 1]
    return series

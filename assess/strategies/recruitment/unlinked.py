"""Recruitment that takes no account of spawners."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from assess.chunks import Runner, serial
from assess.errors import ModelError
from assess.strategies.futures import Chunk, Stream
from assess.strategies.recruitment.kind import Recruitment, deviations
from assess.strategies.recruitment.past import (
    Level,
    floored_recruits,
    level_by_draw,
    logs,
    past_recruits,
    spread,
    year_columns,
)
from assess.strategies.stock import Array, Rows, Stock


@dataclass(frozen=True)
class Scripted(Recruitment):
    """Given levels in turn, from the first year whose recruits are unknown; the last one stays.

    One level is constant recruitment.
    """

    levels: tuple[Level, ...]

    def draw(self, stock: Stock, rows: Rows, chunk: Chunk) -> Array:
        levels = np.column_stack([level_by_draw(level, stock) for level in self.levels])
        turn = np.arange(chunk.years + 1) - (0 if stock.recruits_unseen else 1)
        return levels[:, turn.clip(0, len(self.levels) - 1)][rows]


@dataclass(frozen=True, kw_only=True)
class Resampled(Recruitment):
    """Each year, one of the past recruitments, all equally likely."""

    years: tuple[int, ...] | None = None  # only these years'
    lowest: int | None = None  # only the poorest so many

    def draw(self, stock: Stock, rows: Rows, chunk: Chunk) -> Array:
        pool = past_recruits(stock)
        if self.years is not None:
            pool = pool[:, year_columns(stock, self.years)]
        if self.lowest is not None and not 0 < self.lowest <= pool.shape[1]:
            raise ModelError(
                f"lowest = {self.lowest}, but there are {pool.shape[1]} past recruitments to "
                "choose from. Ask for no more than that."
            )
        # Sorted, so that a path's luck is good or bad alike in every state and variant.
        pool = np.sort(pool, axis=1)[:, : self.lowest]
        picks = chunk.uniform(Stream.RECRUITMENT, chunk.years + 1) * pool.shape[1]
        return np.asarray(pool[rows[:, None], picks.astype(np.int64)])


@dataclass(frozen=True, kw_only=True)
class Lognormal(Recruitment):
    """R(t) = median × exp(σ e(t)), where e(t) = ρ e(t-1) + √(1 - ρ²) z(t) has variance 1.

    Left out, the median and σ are the geometric mean and the standard deviation of the logs of
    each draw's past recruitments.
    """

    median: Level | None = None
    sigma: float | Array | None = None
    autocorrelation: float = 0.0

    def draw(self, stock: Stock, rows: Rows, chunk: Chunk) -> Array:
        median, sigma = self._parameters(stock)
        series = deviations(chunk, self.autocorrelation)
        return np.asarray(median[rows, None] * np.exp(sigma[rows, None] * series))

    def fitted_to(self, stock: Stock, runner: Runner = serial) -> Self:
        median, sigma = self._parameters(stock)
        return replace(self, median=median, sigma=sigma)

    def _parameters(self, stock: Stock) -> tuple[Array, Array]:
        if self.median is None:
            median = np.exp(logs(floored_recruits(stock)).mean(axis=1))
        else:
            median = level_by_draw(self.median, stock)
        if self.sigma is None:
            sigma = spread(logs(floored_recruits(stock)), parameters=1)
        else:
            sigma = level_by_draw(self.sigma, stock)
        return median, sigma

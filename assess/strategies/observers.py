"""What the manager knows of the stock when each year's harvest is set."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from assess.errors import ModelError
from assess.strategies.futures import Chunk, Stream
from assess.strategies.stock import Array, Measure, Rows, Stock


@dataclass(frozen=True, kw_only=True, eq=False)
class Truth:
    """A chunk's real history, filled in as the years pass. Year 0 is that of the first harvest."""

    chunk: Chunk
    measure: Callable[[Measure, int], Array]  # a measure's true value in a year, by path
    survey_bias: float  # the state's: every survey reads this many times too high
    # The harvest that gives a mean F in a year. With none, F is the harvest over the stock.
    catch_at: Callable[[Array, int], Array] | None = None


@dataclass(frozen=True, kw_only=True, eq=False)
class AgeTruth(Truth):
    """The real history of a stock with ages.

    When an observer looks at year t, `numbers[: t + 1]` and `catch[:t]` are filled, provided
    that it refits. Of the measures, it has only those that it was asked for.
    """

    stock: Stock  # with the state's own biology
    rows: Rows  # each path's row in `stock.by_draw(…)`
    numbers: Array  # years + 1 × paths × ages, before fishing
    catch: Array  # years × paths × ages: all that fishing killed, in numbers
    fleet_catch: Array | None = None  # years × fleets × paths × ages, where sectors fish apart
    sector_effect: Callable[[Array, int], Array] | None = None  # on the catch at an F, as a factor


@dataclass(frozen=True, eq=False)
class Perception:
    """The measures that were asked for, in order, each by path. NaN marks a failed fit."""

    measures: tuple[Array, ...]
    fits: int = 0
    failed_fits: int = 0
    catch_at: Callable[[Array], Array] | None = None  # the harvest that seems to give a mean F


class Observer(Protocol):
    """A way of knowing the stock. It is immutable and can be pickled."""

    @property
    def refits(self) -> bool:
        """Whether it fits a model each year, so that chunks should be small."""

    def watch(self, truth: Truth, measures: tuple[Measure, ...]) -> Callable[[int], Perception]:
        """Start on a chunk. The function returned is called for year 0, 1, … in turn.

        It may remember earlier years. Its random numbers come from `truth.chunk`.
        """


@dataclass(frozen=True, kw_only=True)
class Survey:
    """seen(t) = bias × true(t - lag) × a lognormal error of mean 1.

    A result arrives in the first year and then `every` so many years; between, the last one
    stands. A lag that reaches back before the first year sees the first year's stock.
    """

    cv: float = 0.0
    bias: float = 1.0
    lag: int = 0
    every: int = 1

    def __post_init__(self) -> None:
        if not (self.cv >= 0 and self.bias > 0 and self.lag >= 0 and self.every >= 1):
            raise ModelError("A survey needs cv ≥ 0, bias > 0, lag ≥ 0 and every ≥ 1.")

    @property
    def refits(self) -> bool:
        return False

    def surveyed(self, year: int) -> int:
        """The year whose stock the manager sees in `year`."""
        return max(year - year % self.every - self.lag, 0)

    def errors(self, chunk: Chunk) -> Array:
        """Seen ÷ true, for the result in hand each year: paths × years."""
        years = np.arange(chunk.years)
        return self.bias * chunk.errors(Stream.SURVEY, self.cv)[:, years - years % self.every]

    def watch(self, truth: Truth, measures: tuple[Measure, ...]) -> Callable[[int], Perception]:
        errors = truth.survey_bias * self.errors(truth.chunk)

        def look(year: int) -> Perception:
            seen = (truth.measure(name, self.surveyed(year)) * errors[:, year] for name in measures)
            if (catch_at := truth.catch_at) is None:
                return Perception(tuple(seen))
            return Perception(
                tuple(seen), catch_at=lambda f: catch_at(f, self.surveyed(year)) * errors[:, year]
            )

        return look

"""A chunk of simulated futures: its random numbers, and what became of each path."""

from collections.abc import Callable
from dataclasses import dataclass, field
from enum import IntEnum

import numpy as np

from assess.chunks import generator
from assess.strategies.regulated import Allocation
from assess.strategies.stock import Array, Rows

BLOCK = 5000  # paths that share a generator
_FUTURES = 7001  # keeps these numbers apart from other work under the same seed


class Stream(IntEnum):
    """Each source of chance has numbers of its own, so switching one on disturbs no other."""

    DRAWS = 0
    RECRUITMENT = 1
    SURVEY = 2
    IMPLEMENTATION = 3
    ASSESSMENT = 4
    OTHER = 5  # and upward, for dynamics with more sources of chance
    POSTERIOR = 100
    SURVIVAL = 200
    CATCHABILITY = 201


@dataclass(frozen=True)
class Interim:
    """The catches that are assumed, under every strategy, in the years before its rule starts."""

    catches: tuple[float, ...] = ()
    allocation: Allocation = field(default_factory=Allocation)

    @property
    def years(self) -> int:
        return len(self.catches)


@dataclass(frozen=True, kw_only=True)
class Chunk:
    """Paths `start` to `start + size`, each of `years` harvests.

    A path's random numbers depend on the seed, the trial and its own number alone: not on the
    strategy, the state, the number of paths or how they are cut into chunks.
    """

    seed: int
    start: int
    size: int
    years: int
    trial: int = 0  # another trial meets fresh futures under the same seed
    interim: Interim = field(default_factory=Interim)  # the first of the `years`
    detailed: int = 0  # so many of its first paths keep their F, and what they failed to take

    @property
    def paths(self) -> Rows:
        """The paths' numbers."""
        return np.arange(self.start, self.start + self.size, dtype=np.int64)

    def normal(self, stream: int, columns: int) -> Array:
        """Standard normal numbers: paths × columns."""
        return self._drawn(stream, lambda rng, rows: rng.standard_normal((rows, columns)))

    def uniform(self, stream: int, columns: int) -> Array:
        """Numbers from 0 up to 1: paths × columns."""
        return self._drawn(stream, lambda rng, rows: rng.random((rows, columns)))

    def errors(self, stream: int, cv: float) -> Array:
        """Lognormal multipliers of mean 1, exp(σz - σ²/2) with σ² = ln(1 + cv²): paths × years."""
        if cv == 0:
            return np.ones((self.size, self.years))
        variance = np.log1p(cv**2)
        return np.asarray(
            np.exp(np.sqrt(variance) * self.normal(stream, self.years) - variance / 2)
        )

    def rows(self, draws: int) -> Rows:
        """Each path's row among `draws`: all in a shuffled order, and then all again."""
        order = generator(self.seed, _FUTURES, self.trial, Stream.DRAWS).permutation(draws)
        return order[self.paths % draws].astype(np.int64)

    def generator(self, stream: int) -> np.random.Generator:
        """A generator for any other need. It is the same for every strategy and state."""
        return generator(self.seed, _FUTURES, self.trial, stream, self.start, self.size)

    def _drawn(self, stream: int, draw: Callable[[np.random.Generator, int], Array]) -> Array:
        """A row for each path, from the generator of its block."""
        end, pieces = self.start + self.size, []
        for first in range(self.start - self.start % BLOCK, end, BLOCK):
            rng = generator(self.seed, _FUTURES, self.trial, stream, first // BLOCK)
            pieces.append(draw(rng, min(BLOCK, end - first))[max(self.start - first, 0) :])
        return np.concatenate(pieces)


@dataclass(frozen=True, kw_only=True, eq=False)
class Paths:
    """One strategy's results on a chunk."""

    stock: Array  # paths × years: what is compared with the threshold, following each harvest
    harvest: Array  # paths × years
    start: Array | None = None  # paths: the same measure before the first harvest
    spawners: Array | None = None  # paths × (years + 1), at spawning time, where they were counted
    fits: int = 0  # refits made along the way
    failed_fits: int = 0
    # Paths that share one refit of a bootstrap are not independent. Give them the same number
    # here, and the Monte Carlo error allows for it.
    family: Rows | None = None
    # Where recruits ignore spawners: in each year, how many paths were watched, and how many of
    # them had fewer, and more, spawners than in any past year. 3 × years.
    unseen: Array | None = None
    # Summed over the paths and years: (sectors, then all together) × `regulations.measures.SUMMED`.
    sectors: Array | None = None
    open_unharvested: Array | None = None  # paths: years with trips but no harvest, so not closed
    # Of the chunk's `detailed` paths, where the kind of stock has them:
    mean_f: Array | None = None  # paths × years
    f_at_age: Array | None = None  # paths × years × ages
    sought: Array | None = None  # paths × years: the harvest that was tried for; 0 if none was set

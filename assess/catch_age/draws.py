"""Many plausible histories of a stock, kept as their parameters and worked out in batches."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from assess.catch_age.averaging import pooled_stock
from assess.catch_age.fitting.engine import Engine
from assess.catch_age.fitting.fit import Fit
from assess.catch_age.model import Array, Mask
from assess.catch_age.next_year import NextYear
from assess.catch_age.population import Population
from assess.strategies.stock import Stock

CELLS_IN_HAND = 1_000_000  # draws × years × ages


@dataclass(frozen=True, eq=False)
class Draws:
    """A model at each row of `positions`. Its tables by year and age are never all in memory."""

    engine: Engine
    positions: Array
    variances: Array | None = None  # draw × those that are estimated, if not the fit's own
    scores: Array | None = None  # draw × age: standard normal, for survival into the next year

    @classmethod
    def of(cls, fit: Fit) -> "Draws":
        """The fit, as the only draw."""
        return cls(fit.engine, fit.position[None])

    def __len__(self) -> int:
        return len(self.positions)

    def __getitem__(self, rows: slice | Mask) -> "Draws":
        parts = (None if part is None else part[rows] for part in (self.variances, self.scores))
        return Draws(self.engine, self.positions[rows], *parts)

    def gather(self, quantity: Callable[[Population], Array]) -> Array:
        """A quantity in every draw. Its first axis is the draw."""
        # A view would keep its whole batch alive.
        return np.concatenate([np.copy(quantity(batch)) for batch in self._batches()])

    def stock(self, next_year: NextYear) -> Stock:
        """The stock to project, with a row for each draw."""
        copies = [pooled_stock([next_year.stock(batch)]) for batch in self._batches()]
        stock = pooled_stock(copies)
        # The batches are of one model, whereas pooled stocks keep the broods of each apart.
        spawners = np.vstack([own.spawners for own in stock.broods if own.spawners is not None])
        return replace(stock, broods=(replace(stock.broods[0], spawners=spawners),))

    def _batches(self) -> Iterator[Population]:
        yield self._first_batch
        for first in range(self._size, len(self), self._size):
            yield self._batch(first)

    @cached_property
    def _first_batch(self) -> Population:
        """Of most models, the only one."""
        return self._batch(0)

    def _batch(self, first: int) -> Population:
        own, flat, values = self[first : first + self._size], self.engine.flat, None
        if own.variances is not None and own.variances.size:
            distinct, rows = np.unique(own.variances, axis=0, return_inverse=True)
            named = map(flat.process.named, distinct)
            values = np.array([flat.process.values(flat.values, v) for v in named])[rows.ravel()]
        outcomes = self.engine.evaluate(own.positions, self.engine.problems(values=values))
        fish = Population.of(flat, outcomes)
        if fish.survival_spread is None or own.scores is None:
            return fish
        deviations = np.einsum("dab,db->da", fish.survival_spread, own.scores)
        return replace(fish, next_deviations=deviations)

    @property
    def _size(self) -> int:
        years, ages = self.engine.flat.model.shape
        tables = 4 if self.engine.flat.process else 1  # its states and steps are tables too
        return max(CELLS_IN_HAND // (tables * years * ages), 1)

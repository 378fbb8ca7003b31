"""A fitted production model carried into the future."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from assess.production.fit import Stocks
from assess.production.model import surplus
from assess.production.sampling import CHAINS
from assess.strategies.futures import Chunk, Paths, Stream
from assess.strategies.management import manage
from assess.strategies.observers import Truth
from assess.strategies.stock import Array, Measure, Rows
from assess.strategies.strategy import Orders, Strategy


@dataclass(frozen=True, kw_only=True, eq=False)
class ProductionDynamics:
    """Each path follows one draw. A stock that reaches 0 stays there, and stays in the tally."""

    draws: Stocks
    process_sd: Array  # draws
    max_exploitation: float = 0.95
    productivity: float = 1.0  # multiplies r
    survey_bias: float = 1.0

    def simulate(self, strategies: Sequence[Strategy], chunk: Chunk) -> Iterator[Paths]:
        rows = chunk.rows(len(self.process_sd))
        luck = np.exp(self.process_sd[rows] * chunk.normal(Stream.RECRUITMENT, chunk.years).T)
        return (manage(_Biomass(self, each, chunk, rows, luck), each) for each in strategies)


@dataclass(frozen=True, kw_only=True, eq=False)
class BiomassTruth(Truth):
    """When an observer looks at year t, `harvest[:t]` and `left[:t]` are filled."""

    past: Stocks
    rows: Rows  # each path's, in `past`
    harvest: Array  # years × paths
    left: Array  # years × paths: the next biomass, before chance


class _Biomass:
    """The biomass of a chunk's paths, as one strategy leaves it. Arrays are years × paths."""

    measures: tuple[Measure, ...] = ("total",)

    def __init__(
        self,
        dynamics: ProductionDynamics,
        strategy: Strategy,
        chunk: Chunk,
        rows: Rows,
        luck: Array,
    ) -> None:
        self.dynamics, self.strategy, self.luck = dynamics, strategy, luck
        known = dynamics.draws.quantities
        self.r, self.capacity, self.shape = (known[name][rows] for name in ("r", "K", "shape"))
        biomass = self.biomass = np.empty((chunk.years + 1, chunk.size))
        biomass[0] = dynamics.draws.biomass[rows, -1]
        self.truth = BiomassTruth(
            chunk=chunk,
            measure=lambda _, year: biomass[year],
            survey_bias=dynamics.survey_bias,
            past=dynamics.draws,
            rows=rows,
            harvest=np.empty_like(luck),
            left=np.empty_like(luck),
        )

    def advance(self, year: int, orders: Orders) -> None:
        now, dynamics = self.biomass[year], self.dynamics
        r = self.r * dynamics.productivity * self.strategy.productivity(year + 1)
        grown = np.maximum(now + surplus(now, r, self.capacity, self.shape), 0.0)
        catch = np.minimum(orders.attempted, np.minimum(dynamics.max_exploitation * now, grown))
        self.truth.harvest[year], self.truth.left[year] = catch, grown - catch
        self.biomass[year + 1] = (grown - catch) * self.luck[year]

    def paths(self) -> Paths:
        detailed = slice(self.truth.chunk.detailed)
        catch, before = self.truth.harvest.T[detailed], self.biomass[:-1].T[detailed]
        return Paths(
            mean_f=np.divide(catch, before, out=np.zeros_like(catch), where=before > 0),
            stock=self.biomass[1:].T,
            harvest=self.truth.harvest.T,
            start=self.biomass[0],
            family=self.truth.rows % CHAINS,
        )

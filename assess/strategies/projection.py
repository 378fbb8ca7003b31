"""An age-structured stock carried forward under a strategy, year by year."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import get_args

import numpy as np

from assess.strategies.futures import Chunk, Paths
from assess.strategies.kernels import fish_all_year, fish_in_a_pulse, weigh
from assess.strategies.observers import Perception, Truth
from assess.strategies.recruitment import Recruitment
from assess.strategies.stock import Array, Measure, Stock
from assess.strategies.strategy import Strategy


@dataclass(frozen=True, kw_only=True, eq=False)
class AgeDynamics:
    """Each year: take the measure, apply the rule, fish, let survivors age, add the recruits."""

    stock: Stock
    recruitment: Recruitment
    measure: Measure = "mature"
    max_exploitation: float = 0.95
    productivity: float = 1.0  # multiplies every future recruitment
    survey_bias: float = 1.0
    bootstrapped: bool = False  # the draws would be others under another seed

    def simulate(self, strategies: Sequence[Strategy], chunk: Chunk) -> Iterator[Paths]:
        return map(Projection(self, chunk).run, strategies)


class Projection:
    """The futures of one chunk, drawn once and then met by any number of strategies."""

    def __init__(self, dynamics: AgeDynamics, chunk: Chunk) -> None:
        self.dynamics, self.chunk = dynamics, chunk
        stock = self.stock = dynamics.stock
        self.rows = chunk.rows(stock.draws)
        drawn = dynamics.recruitment.draw(stock, self.rows, chunk)
        self.recruits = np.ascontiguousarray(dynamics.productivity * drawn.T)
        self.curve = dynamics.recruitment.curve(stock, self.rows)
        self.abundance = self._by_path(stock.abundance)
        if stock.recruits_unseen:
            self.abundance[0] = 0
        weight = stock.weight if stock.catch_weight is None else stock.catch_weight
        self._fish = fish_in_a_pulse if stock.fishing == "pulse" else fish_all_year
        self._biology = (
            self._by_path(stock.survival),
            self._by_path(stock.selectivity),
            np.ones(len(stock.ages)) if weight is None else np.array(weight, dtype=float),
            bool(stock.plus_group),
            float(dynamics.max_exploitation),
        )
        self._counts: dict[Measure, Array] = {}
        self._scratch = np.empty((4, max(self.abundance.shape)))

    def run(self, strategy: Strategy) -> Paths:
        """One strategy's stock and harvest in every path and year."""
        years, size, measure = self.chunk.years, self.chunk.size, self.dynamics.measure
        base = (strategy.rate_of or measure) if strategy.rule.sets_rate else measure
        wanted = tuple(dict.fromkeys((measure, base)))
        noted = get_args(Measure) if strategy.refits else wanted
        record = {name: np.empty((years + 1, size)) for name in noted}
        if self.curve is not None:
            record["mature"] = np.empty((years + 1, size))
        truth = self._truth(record, by_age=strategy.refits)
        manager, errors = _Manager(strategy, truth, wanted), strategy.errors(self.chunk)
        numbers, harvest = self.abundance.copy(), np.empty((years, size))
        catch = np.empty((len(numbers) if strategy.refits else 0, size))
        self._begin_year(0, numbers, record, truth)
        for year in range(years):
            allowed = manager.decide(year)
            harvest[year] = allowed if errors is None else allowed * errors[:, year]
            self._fish(numbers, *self._biology, harvest[year], catch, self._scratch)
            if strategy.refits:
                truth.catch[year] = catch.T
            self._begin_year(year + 1, numbers, record, truth)
        shared = self.dynamics.bootstrapped and self.stock.draws > 1
        return Paths(
            stock=record[measure][1:].T,
            harvest=harvest.T,
            start=record[measure][0],
            fits=manager.fits,
            failed_fits=manager.failed_fits,
            family=self.chunk.paths % self.stock.draws if shared else None,
        )

    def _by_path(self, values: Array) -> Array:
        """From draws × ages to ages × paths."""
        rows = self.rows if len(values) > 1 else np.zeros_like(self.rows)
        return np.ascontiguousarray(values[rows].T, dtype=float)

    def _truth(self, record: dict[Measure, Array], *, by_age: bool) -> Truth:
        shape = (self.chunk.size, len(self.stock.ages))
        return Truth(
            chunk=self.chunk,
            stock=self.stock,
            rows=self.rows,
            numbers=np.zeros((self.chunk.years + 1 if by_age else 0, *shape)),
            catch=np.zeros((self.chunk.years if by_age else 0, *shape)),
            measure=lambda name, year: record[name][year],
            survey_bias=self.dynamics.survey_bias,
        )

    def _begin_year(
        self, year: int, numbers: Array, record: dict[Measure, Array], truth: Truth
    ) -> None:
        """Let the recruits join, and take the measures."""
        if year > 0 or self.stock.recruits_unseen:
            recruits = self.recruits[year]
            if self.curve is not None:
                recruits = recruits * self.curve(self._parents(year, numbers, record["mature"]))
            numbers[0] += recruits
        for name, values in record.items():
            self._weigh(numbers, name, values[year])
        if len(truth.numbers):
            truth.numbers[year] = numbers.T

    def _weigh(self, numbers: Array, name: Measure, measure: Array) -> None:
        if name not in self._counts:
            self._counts[name] = self._by_path(self.stock.counts(name))
        weigh(numbers, self._counts[name], measure)

    def _parents(self, year: int, numbers: Array, spawners: Array) -> Array:
        """The spawners of the recruits' year of birth; the earliest known stand in for earlier."""
        born, past = year - self.stock.ages[0], self.stock.past_spawners
        if born < 0 and past is not None:
            return np.asarray(self._by_path(past[:, [max(born, -past.shape[1])]])[0])
        if max(born, 0) == year:
            self._weigh(numbers, "mature", spawners[year])
        return np.asarray(spawners[max(born, 0)])


class _Manager:
    """Sets each year's allowed harvest from what the strategy lets be known."""

    def __init__(self, strategy: Strategy, truth: Truth, measures: tuple[Measure, ...]) -> None:
        self.strategy = strategy
        self.look: Callable[[int], Perception]
        if strategy.observer is None:
            self.look = lambda year: Perception(tuple(truth.measure(m, year) for m in measures))
        else:
            self.look = strategy.observer.watch(truth, measures)
        self.believed = np.full((len(measures), truth.chunk.size), np.nan)
        self.allowed: Array | None = None
        self.fits = self.failed_fits = 0

    def decide(self, year: int) -> Array:
        perception = self.look(year)
        if self.strategy.refits:
            self.allowed = self._after_fits(perception)
        else:
            seen = perception.measures
            self.allowed = self.strategy.allowed(seen[0], seen[-1], self.allowed)
        return self.allowed

    def _after_fits(self, perception: Perception) -> Array:
        self.fits += perception.fits
        self.failed_fits += perception.failed_fits
        seen = np.array(perception.measures)
        fallback = self.believed if self.strategy.fallback == "last" else np.nan
        self.believed = np.where(np.isfinite(seen).all(axis=0), seen, fallback)
        known = np.nan_to_num(self.believed)
        allowed = self.strategy.allowed(known[0], known[-1], self.allowed)
        return np.where(np.isnan(self.believed[0]), 0.0, allowed)

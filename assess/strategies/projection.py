"""An age-structured stock carried forward under a strategy, year by year."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache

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
        self.counts = cache(stock.counts)
        self.abundance = stock.by_draw(stock.abundance).take(self.rows, axis=0)
        if stock.recruits_unseen:
            self.abundance[:, 0] = 0
        weight = stock.weight if stock.catch_weight is None else stock.catch_weight
        self.fish = fish_in_a_pulse if stock.fishing == "pulse" else fish_all_year
        self.biology = (
            self.rows,
            stock.by_draw(stock.survival),
            stock.by_draw(stock.selectivity),
            np.ones(len(stock.ages)) if weight is None else np.array(weight, dtype=float),
            bool(stock.plus_group),
            float(dynamics.max_exploitation),
        )

    def run(self, strategy: Strategy) -> Paths:
        """One strategy's stock and harvest in every path and year."""
        years, size = self.chunk.years, self.chunk.size
        truth = self._truth(remember=strategy.refits)
        measure = self.dynamics.measure
        base = (strategy.rate_of or measure) if strategy.rule.sets_rate else measure
        measures = tuple(dict.fromkeys((measure, base)))
        manager = _Manager(strategy, truth, measures)
        errors = strategy.errors(self.chunk)
        harvest = np.empty((years, size))
        spawners: list[Array] = []
        self._recruit(truth.numbers[0], 0, spawners)
        for year in range(years):
            for name in measures:
                truth.measure(name, year)  # noted now, while the year's numbers are there
            allowed = manager.decide(year)
            harvest[year] = allowed if errors is None else allowed * errors[:, year]
            now, following = _slot(truth.numbers, year), _slot(truth.numbers, year + 1)
            self.fish(now, *self.biology, harvest[year], _slot(truth.catch, year), following)
            self._recruit(following, year + 1, spawners)
        stock = np.array([truth.measure(measure, year) for year in range(years + 1)])
        shared = self.dynamics.bootstrapped and self.stock.draws > 1
        return Paths(
            stock=stock[1:].T,
            harvest=harvest.T,
            start=stock[0],
            fits=manager.fits,
            failed_fits=manager.failed_fits,
            family=self.chunk.paths % self.stock.draws if shared else None,
        )

    def _truth(self, *, remember: bool) -> Truth:
        """Only a refit looks back at the ages; otherwise a year's numbers overwrite the last's."""
        years = self.chunk.years if remember else 0
        numbers = np.empty((years + 1, *self.abundance.shape))
        numbers[0] = self.abundance
        return Truth(
            chunk=self.chunk,
            stock=self.stock,
            rows=self.rows,
            numbers=numbers,
            catch=np.empty((max(years, 1), *self.abundance.shape)),
            measure=cache(lambda name, year: self._weigh(_slot(numbers, year), name)),
            survey_bias=self.dynamics.survey_bias,
        )

    def _weigh(self, numbers: Array, name: Measure) -> Array:
        measure = np.empty(len(numbers))
        weigh(numbers, self.rows, self.counts(name), measure)
        return measure

    def _recruit(self, numbers: Array, year: int, spawners: list[Array]) -> None:
        """Fill the first age, and note the year's spawners if later recruits depend on them."""
        if year > 0 or self.stock.recruits_unseen:
            recruits = self.recruits[year]
            if self.curve is not None:
                recruits = recruits * self.curve(self._parents(numbers, year, spawners))
            numbers[:, 0] += recruits
        if self.curve is not None:
            spawners.append(self._weigh(numbers, "mature"))

    def _parents(self, numbers: Array, year: int, spawners: list[Array]) -> Array:
        """The spawners of the recruits' year of birth; the earliest known stand in for earlier."""
        born, past = year - self.stock.ages[0], self.stock.past_spawners
        if born < 0 and past is not None:
            return self.stock.by_draw(past[:, [max(born, -past.shape[1])]])[self.rows, 0]
        if born == year or not spawners:
            return self._weigh(numbers, "mature")
        return spawners[max(born, 0)]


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


def _slot(history: Array, year: int) -> Array:
    slot: Array = history[year % len(history)]
    return slot

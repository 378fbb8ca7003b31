"""An age-structured stock carried forward under a strategy, year by year."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from assess.errors import ModelError
from assess.regulations.fishing import Fishing
from assess.regulations.kernels import grow_older
from assess.regulations.sector import Fishery
from assess.strategies.catches_at_f import CatchesAtF
from assess.strategies.futures import Chunk, Paths, Stream
from assess.strategies.kernels import fish_all_year, fish_in_a_pulse, weigh
from assess.strategies.management import manage
from assess.strategies.mortality import MeanF, f_at_age, share_left
from assess.strategies.observers import AgeTruth
from assess.strategies.recruitment.kind import Recruitment
from assess.strategies.recruitment.parents import Parents
from assess.strategies.regulated import Regulations
from assess.strategies.rules import Closure
from assess.strategies.sectors import Sectors
from assess.strategies.spawners import Spawners
from assess.strategies.stock import Array, Measure, Stock, by_path, tiled
from assess.strategies.strategy import Orders, Strategy

WATCHED_PATHS = 1000  # enough to tell how often spawners leave the range of the past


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
    fishery: Fishery | None = None  # without one, every harvest has the stock's own selectivity
    with_spawners: bool = False  # its paths give the spawners, whatever the measure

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
        self.links = dynamics.recruitment.links(stock, self.rows, chunk)
        self.abundance = by_path(stock.abundance, self.rows)
        if stock.recruits_unseen:
            self.abundance[0] = 0
        self._kernel = fish_in_a_pulse if stock.fishing == "pulse" else fish_all_year
        self.survival = self._tile(stock.survival)
        self._biology = (
            self._tile(stock.selectivity),
            self._tile(stock.harvest_weight()),
            bool(stock.plus_group),
            float(dynamics.max_exploitation),
        )
        self.fishing = None
        if dynamics.fishery is not None:
            self.fishing = Fishing(
                dynamics.fishery, stock, self.rows, dynamics.max_exploitation, reuse=True
            )
        self.luck = self._survival_luck()
        self.mean_f = MeanF.over(stock.mean_f_ages, stock.ages)
        self._counts: dict[Measure, Array] = {}
        self._scratch = np.empty((4, max(self.abundance.shape)))

    def _survival_luck(self) -> Array | None:
        """What multiplies the survivors of each year: years × ages × paths."""
        spread, chunk, ages = self.stock.survival_spread, self.chunk, len(self.stock.ages)
        if spread is None:
            return None
        normal = chunk.normal(Stream.SURVIVAL, chunk.years * ages).reshape(-1, chunk.years, ages)
        deviations = normal @ spread[self.rows % len(spread)].swapaxes(1, 2)
        return np.ascontiguousarray(np.exp(deviations).transpose(1, 2, 0))

    def run(self, strategy: Strategy) -> Paths:
        """One strategy's stock and harvest in every path and year."""
        return manage(_AgeStock(self, strategy), strategy)

    def first_numbers(self) -> Array:
        """Those of the first year, with any unseen recruits: paths × ages."""
        return _AgeStock(self, Strategy(name="none", rule=Closure())).numbers.T

    def _tile(self, values: Array) -> Array:
        return tiled(values, self.rows, self.stock.draws)

    def fish(self, numbers: Array, survival: Array, harvest: Array, catch: Array) -> None:
        """In place, `numbers` become next year's survivors and `harvest` what was really taken."""
        self._kernel(numbers, survival, *self._biology, harvest, catch, self._scratch)

    def escaped(self) -> Array:
        """The share of each age that the latest fishing alone left: ages × paths."""
        fishing = self._selectivity * self._scratch[2, : self.chunk.size]
        return np.maximum(1 - fishing, 0) if self.stock.fishing == "pulse" else np.exp(-fishing)

    def f_at_age(self, paths: int) -> Array:
        """The latest fishing's, on the first so many paths: ages × paths."""
        fishing = self._selectivity[:, :paths] * self._scratch[2, :paths]
        return f_at_age(1 - fishing) if self.stock.fishing == "pulse" else fishing

    @cached_property
    def _selectivity(self) -> Array:
        return by_path(self.stock.selectivity, self.rows)

    def weigh(self, numbers: Array, name: Measure, measure: Array) -> None:
        """Write each path's measure of these numbers to `measure`."""
        if name not in self._counts:
            self._counts[name] = self._tile(self.stock.counts(name))
        weigh(numbers, self._counts[name], measure)


class _AgeStock:
    """The numbers at age of a chunk's paths, as one strategy leaves them."""

    def __init__(self, futures: Projection, strategy: Strategy) -> None:
        self.futures, self.stock, self.strategy = futures, futures.stock, strategy
        self.survival, self.sectors = futures.survival, None
        if futures.fishing is not None:
            self.sectors = Sectors(futures.fishing, self.stock, futures.rows, strategy)
        elif isinstance(strategy.rule, Regulations):
            raise ModelError("Regulations need sectors to apply to.")
        chunk, measure = futures.chunk, futures.dynamics.measure
        years, size, ages = chunk.years, chunk.size, len(self.stock.ages)
        self.f_at_age = np.zeros((years, ages, chunk.detailed))
        self.mean_f = np.zeros((years, chunk.detailed))
        self.catches = None
        if strategy.rule.in_f:
            self.catches = CatchesAtF(self.stock, futures.rows, self.sectors, strategy.observer)
        base = (strategy.rate_of or measure) if strategy.rule.sets_rate else measure
        self.measures = tuple(dict.fromkeys((measure, base)))
        self.by_age = strategy.refits  # only a refit looks at single ages
        record = self.record = {name: np.empty((years + 1, size)) for name in self.measures}
        self.watched = 0 if futures.links else max(WATCHED_PATHS - chunk.start, 0)
        if self.watched and self.stock.past_spawners is not None:
            record.setdefault(self.stock.past_measure, np.empty((years + 1, size)))
        if futures.dynamics.with_spawners:
            record.setdefault("spawners", np.empty((years + 1, size)))
        self.spawners, self.spawned = None, None
        if "spawners" in record:
            stock = self.stock
            self.spawners = Spawners(stock, futures.rows, stock.spawning, stock.female_share)
            self.spawned = np.empty((years + 1, size))  # a rule saw them before they were fished
        self.parents = [Parents(link, self.stock, futures.rows, years) for link in futures.links]
        self.truth = AgeTruth(
            chunk=chunk,
            measure=lambda name, year: record[name][year],
            survey_bias=futures.dynamics.survey_bias,
            stock=self.stock,
            rows=futures.rows,
            catch_at=self.catches.catch if self.catches else None,
            sector_effect=self.catches.sector_effect if self.catches else None,
            numbers=np.zeros((years + 1 if self.by_age else 0, size, ages)),
            catch=np.zeros((years if self.by_age else 0, size, ages)),
            fleet_catch=(
                np.zeros((years, max(len(self.stock.fleets), 1), size, ages))
                if self.by_age and self.sectors
                else None
            ),
        )
        self.numbers, self.harvest = futures.abundance.copy(), np.empty((years, size))
        self.catch = np.empty((ages if self.by_age else 0, size))
        self._begin_year(0)

    def advance(self, year: int, orders: Orders) -> None:
        fished = [parents for parents in self.parents if parents.after_fishing]
        before, left = self.numbers.copy() if fished or self.spawners else self.numbers, None
        if self.sectors is None:
            self.harvest[year] = orders.attempted
            self.futures.fish(self.numbers, self.survival, self.harvest[year], self.catch)
            if detailed := self.futures.chunk.detailed:
                self.f_at_age[year] = self.futures.f_at_age(detailed)
                self.mean_f[year] = self.futures.mean_f(self.f_at_age[year])
        else:
            left = self._fish_by_sector(self.sectors, year, orders)
        if self.futures.luck is not None:
            self.numbers *= self.futures.luck[year]
        if fished or (self.spawners and self.spawners.after_fishing):
            escaped = self.futures.escaped() if left is None else share_left(left, before)
            for parents in fished:
                parents.count(year, before, escaped)
            if self.spawners:
                self.spawners.escape(escaped)
        if self.spawners and self.spawned is not None:
            self.spawners.count(before, self.spawned[year])
        if self.by_age:
            self.truth.catch[year] = self.catch.T
        self._begin_year(year + 1)

    def _fish_by_sector(self, sectors: Sectors, year: int, orders: Orders) -> Array:
        """Carry the numbers a year on, and give those that fishing alone left."""
        chunk, fleets = self.futures.chunk, self.truth.fleet_catch
        if year < chunk.interim.years:  # fished alike under all strategies, and counted in none
            alike = Strategy(name="interim", rule=Closure(), allocation=chunk.interim.allocation)
            sectors = Sectors(sectors.fishing, self.stock, self.futures.rows, alike)
        deaths = None if fleets is None else fleets[year].swapaxes(1, 2)
        left, self.harvest[year] = sectors.fish(self.numbers, self.survival, orders, deaths)
        if deaths is not None:
            self.catch = deaths.sum(axis=0)
        if chunk.detailed:
            before = self.numbers[:, : chunk.detailed]
            self.f_at_age[year] = f_at_age(share_left(left[:, : chunk.detailed], before))
            self.mean_f[year] = self.futures.mean_f(self.f_at_age[year], before)
        left = left.copy() if left is self.numbers else left
        grow_older(self.numbers, left, self.survival, bool(self.stock.plus_group))
        return left

    @property
    def judged_after_fishing(self) -> bool:
        """Not straight after the interim, nor in catch options, where by custom the F goes on."""
        dynamics, chunk = self.futures.dynamics, self.futures.chunk
        judged = dynamics.measure == "spawners" and not dynamics.with_spawners
        fished = self.spawners is not None and self.spawners.after_fishing
        return judged and fished and chunk.years > chunk.interim.years

    def spawn(self, orders: Orders) -> None:
        assert self.spawners is not None
        numbers, futures = self.numbers.copy(), self.futures
        if futures.fishing is None:
            futures.fish(numbers, self.survival, orders.attempted.copy(), self.catch)
            self.spawners.escape(futures.escaped())
        else:
            uncounted = Sectors(futures.fishing, self.stock, futures.rows, self.strategy)
            left, _ = uncounted.fish(numbers, self.survival, orders)
            self.spawners.escape(share_left(left, self.numbers))

    def paths(self) -> Paths:
        dynamics, draws = self.futures.dynamics, self.stock.draws
        shared = dynamics.bootstrapped and draws > 1
        judged = self.record[dynamics.measure]
        if self.spawners and self.spawned is not None:
            self.spawners.count(self.numbers, self.spawned[-1])
            judged = self.spawned if dynamics.measure == "spawners" else judged
        return Paths(
            stock=judged[1:].T,
            spawners=None if self.spawned is None else self.spawned.T,
            harvest=self.harvest.T,
            start=self.record[dynamics.measure][0],
            family=self.futures.chunk.paths % draws if shared else None,
            unseen=self._unseen(),
            sectors=None if self.sectors is None else self.sectors.totals(),
            open_unharvested=None if self.sectors is None else self.sectors.open_unharvested,
            mean_f=self.mean_f.T,
            f_at_age=self.f_at_age.transpose(2, 0, 1),
        )

    def _unseen(self) -> Array | None:
        if not self.watched or (past := self.stock.past_spawners) is None:
            return None
        past = past[self.futures.rows[: self.watched] % len(past)]
        spawners = self.record[self.stock.past_measure][1:, : self.watched]
        beyond = np.ones_like(spawners), spawners < past.min(axis=1), spawners > past.max(axis=1)
        return np.asarray(np.sum(beyond, axis=2))

    def _begin_year(self, year: int) -> None:
        """Let the recruits join, and take the measures."""
        futures = self.futures
        if (change := self.strategy.change) and year == change.after:
            self.survival = np.minimum(self.survival * change.survival, 1.0)
            if self.spawners:
                columns = np.arange(futures.chunk.size) % self.survival.shape[1]
                self.spawners.survive(self.survival[:, columns])
        if year > 0 or self.stock.recruits_unseen:
            recruits = futures.recruits[year].copy()
            if self.strategy.change:
                recruits *= self.strategy.productivity(year)
            for parents in self.parents:
                recruits[parents.link.paths] *= parents.recruits(year, self.numbers)
            if futures.dynamics.recruitment.capped:
                raised = max(futures.dynamics.productivity, 1.0)
                np.minimum(recruits, raised * self.stock.largest_year_class, out=recruits)
            self.numbers[0] += recruits
        for parents in self.parents:
            parents.count(year, self.numbers)
        for name, values in self.record.items():
            if name == "spawners" and self.spawners:
                self.spawners.count(self.numbers, values[year])
            else:
                futures.weigh(self.numbers, name, values[year])
        if self.by_age:
            self.truth.numbers[year] = self.numbers.T
        if self.catches:
            self.catches.note(year, self.numbers, self.survival)

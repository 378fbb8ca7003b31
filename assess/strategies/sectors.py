"""A strategy's orders as its sectors carry them out, and the account that is kept of them."""

from functools import reduce

import numpy as np

from assess.regulations.fishing import Catch, Effort, Fishing
from assess.regulations.kernels import add_up
from assess.regulations.limits import Limits
from assess.regulations.measures import SUMMED
from assess.regulations.regulation import NO_LIMITS
from assess.strategies.mortality import Fishable, f_at_age, harvest_giving, share_left
from assess.strategies.regulated import Regulations
from assess.strategies.stock import Array, Rows, Stock
from assess.strategies.strategy import Orders, Strategy

_LEAST_STOCK = 1e-12  # of the usual one, so that a power of it stays finite


class Sectors:
    """The sectors of a chunk's paths under one strategy. Arrays are sectors × paths."""

    def __init__(self, fishing: Fishing, stock: Stock, rows: Rows, strategy: Strategy) -> None:
        self.fishing, self.strategy, self.fishery = fishing, strategy, fishing.fishery
        self.sectors, names = self.fishery.sectors, self.fishery.names
        regulated = isinstance(strategy.rule, Regulations)
        sets = [[strategy.allocation.limits.get(name, NO_LIMITS) for name in names]]
        if isinstance(strategy.rule, Regulations):
            sets = strategy.rule.sets(names)
        self.limits = Limits.of(self.fishery, sets, by_trips=regulated)
        self.each_set = [Limits.of(self.fishery, [own], by_trips=regulated) for own in sets]
        self.by_path: Limits | None = None
        known = [np.zeros(1) if s.catchability is None else s.catchability for s in self.sectors]
        self.catchability = np.array([each[rows % len(each)] for each in known])
        self.counts_trips = np.array([s.catchability is not None for s in self.sectors])
        self.usual = {}
        for place, sector in enumerate(self.sectors):
            if sector.effort_response or sector.hyperstability:
                usual = stock.abundance if sector.usual_numbers is None else sector.usual_numbers
                vulnerable = (usual * sector.selectivity).sum(axis=1)
                self.usual[place] = np.maximum(vulnerable[rows % len(vulnerable)], 1e-300)
        self.sums = {name: np.zeros(len(names) + 1) for name in SUMMED}  # the last is of them all
        self.open_unharvested = np.zeros(len(rows))  # years, as under catch and release

    def fish(
        self, numbers: Array, survival: Array, orders: Orders, deaths: Array | None = None
    ) -> tuple[Array, Array]:
        """What fishing alone leaves, and each path's harvest. A fleet's kill adds to `deaths`."""
        limits = self._in_force(orders.step)
        trips, catchability = self._response(numbers, limits)
        harvests = []
        if orders.step is None:
            harvests = self.strategy.allocation.divide(orders.amount, self.sectors)
        elif limits.quota.any() or limits.rate.any():
            harvests = [limits.quota + limits.rate * orders.amount]
        if orders.error is not None:
            harvests = [each * orders.error for each in harvests]
            catchability = catchability * orders.error
        effort = Effort(
            trips=trips if limits.trips.any() else None,
            catchability=catchability,
            harvests=harvests,
        )
        left, catches = self.fishing.year(numbers, survival, limits, effort)
        harvest, totals = np.zeros(numbers.shape[1]), np.zeros((4, len(self.sectors)))
        for catch in catches:
            add_up(catch.sums, catch.rate, catch.always, catch.keeping, harvest, totals)
        self._count(totals, *self._time_spent(limits, effort, trips, catches))
        if not harvest.all():
            self.open_unharvested += (harvest == 0) & limits.trips.any(axis=0)
        if deaths is not None:
            for catch in catches:
                fleets = [sector.fleet for sector in self.sectors]
                np.add.at(deaths, fleets, self.fishing.deaths(limits, catch))
        return left, harvest

    def harvest_giving(self, mean_f: Array, stock: Fishable) -> Array:
        """The harvest that gives this mean F, as these sectors would divide it and take it."""
        numbers, limits = stock.numbers, self._in_force(None)

        def outcome(harvest: Array) -> Array:
            effort = Effort(harvests=self.strategy.allocation.divide(harvest, self.sectors))
            left, _ = self.fishing.year(numbers, stock.survival, limits, effort)
            return stock.mean(f_at_age(share_left(left, numbers)), numbers)

        return harvest_giving(mean_f, outcome, 2 * (stock.weight * numbers).sum(axis=0))

    def totals(self) -> Array:
        """Sums over the paths and years: (sectors, then all together) × `SUMMED`."""
        return np.column_stack(list(self.sums.values()))

    def _in_force(self, step: Rows | None) -> Limits:
        if step is None or (step == step[0]).all():
            return self.each_set[0 if step is None else step[0]]
        self.by_path = self.limits.by_path(step, out=self.by_path)
        return self.by_path

    def _response(self, numbers: Array, limits: Limits) -> tuple[Array, Array]:
        """Trips and catchability, as they answer to x, the vulnerable stock over the usual one.

        The catch rate follows x ** (1 - hyperstability), and trips follow it ** effort_response.
        """
        trips, catchability = limits.trips, self.catchability
        if self.usual:
            trips, catchability = trips + np.zeros_like(catchability), catchability.copy()
        for place, usual in self.usual.items():
            sector, stock = self.sectors[place], self.fishing.vulnerable(numbers, place) / usual
            log_stock = np.log(np.maximum(stock, _LEAST_STOCK))
            if sector.hyperstability:
                catchability[place] *= np.exp(-sector.hyperstability * log_stock)
            if power := sector.effort_response * (1 - sector.hyperstability):
                trips[place] *= np.exp(power * log_stock)
        return np.minimum(trips, limits.most_trips), catchability

    def _time_spent(
        self, limits: Limits, effort: Effort, trips: Array, catches: list[Catch]
    ) -> tuple[Array, Array]:
        """Mean trips, and days by path. A set harvest takes the trips it needs, or is closed."""
        means, days = trips.mean(axis=1), limits.days
        if effort.harvests and effort.catchability is not None:
            is_set = limits.trips == 0
            days = days * (~is_set | (reduce(np.add, effort.harvests) > 0))
            for place in np.flatnonzero(self.counts_trips & is_set.any(axis=1)).tolist():
                hazard = self.fishing.hazard(catches[0].rate[place] * is_set[place], place)
                means[place] += (hazard / np.maximum(effort.catchability[place], 1e-300)).mean()
        return means, days

    def _count(self, totals: Array, trips: Array, days: Array) -> None:
        fish, paths = self.fishery.fish_per_unit, self.catchability.shape[1]
        harvest, kept, caught, large = totals
        released = fish * np.maximum(caught - kept, 0)
        year = {
            "harvest": harvest,
            "kept": fish * kept,
            "released": released,
            "dead_releases": released * [sector.release_mortality for sector in self.sectors],
            "trips": paths * trips,
            "caught_on_trips": fish * caught * self.counts_trips,
            "large_fish": fish * large,
            "days_open": paths * days.mean(axis=1),
        }
        anglers = days[self.counts_trips] if self.counts_trips.any() else days
        for name, values in year.items():
            self.sums[name][:-1] += values
            whole = paths * anglers.max(axis=0).mean() if name == "days_open" else values.sum()
            self.sums[name][-1] += whole

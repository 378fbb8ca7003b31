"""The management loop, for every kind of stock: observe, decide, implement, advance."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Protocol, runtime_checkable

import numpy as np

from assess.strategies.futures import Paths
from assess.strategies.observers import Perception, Truth
from assess.strategies.regulated import Regulations
from assess.strategies.rules import Quota, in_year, rate_at
from assess.strategies.stock import Array, Measure, Rows
from assess.strategies.strategy import Orders, Strategy


class ManagedStock(Protocol):
    """A chunk's paths under one strategy, standing before the harvest of year 0.

    A kind of stock supplies one of these, and a `Dynamics` that hands it to `manage`.
    """

    @property
    def truth(self) -> Truth:
        """What an observer can look at. It is filled in as far as the present year."""

    @property
    def measures(self) -> tuple[Measure, ...]:
        """The measure that the rule reads; then, if it is another, the one that its rate is of."""

    def advance(self, year: int, orders: Orders) -> None:
        """Fish as ordered, as far as the fish can be had, and begin the next year."""

    def paths(self) -> Paths:
        """What became of each path, once the last year is over."""


@runtime_checkable
class SpawnsLate(Protocol):
    """A stock that may be judged after part of a year's fishing."""

    @property
    def judged_after_fishing(self) -> bool:
        """Whether the year after the last harvest needs orders too."""

    def spawn(self, orders: Orders) -> None:
        """Count that year's spawners under these orders, whose harvest counts nowhere."""


def manage(stock: ManagedStock, strategy: Strategy) -> Paths:
    """Take any interim catches, and then follow a strategy through the other years of the chunk."""
    chunk = stock.truth.chunk
    manager, errors = _Manager(strategy, stock.truth, stock.measures), strategy.errors(chunk)
    sought = np.zeros((chunk.detailed, chunk.years))
    for year in range(chunk.years):
        amount, step = manager.decide(year)
        error = None if errors is None or year < chunk.interim.years else errors[:, year]
        orders = Orders(amount=amount, step=step, error=error)
        if chunk.detailed and step is None:
            sought[:, year] = orders.attempted[: chunk.detailed]
        stock.advance(year, orders)
    if isinstance(stock, SpawnsLate) and stock.judged_after_fishing:
        if strategy.observer is None:
            stock.spawn(Orders(*manager.decide(chunk.years), error=orders.error))
        elif isinstance(
            strategy.rule, Quota
        ):  # no new estimate is made; any other rule holds its F
            stock.spawn(orders)
    paths = stock.paths()
    return replace(paths, fits=manager.fits, failed_fits=manager.failed_fits, sought=sought)


class _Manager:
    """Sets each year's harvest, or its regulations, from what the strategy lets be known."""

    def __init__(self, strategy: Strategy, truth: Truth, measures: tuple[Measure, ...]) -> None:
        self.strategy, self.interim = strategy, truth.chunk.interim
        self.observe: Callable[[int], Perception] = partial(_perfectly, truth, measures)
        if strategy.observer is not None:
            self.observe = strategy.observer.watch(truth, measures)
        self.believed: Array | float = np.nan
        self.allowed: Array | None = None
        self.regulated = isinstance(strategy.rule, Regulations)
        self.closure = len(strategy.rule.tiers()) if self.regulated else 0  # the last of its sets
        self.fits = self.failed_fits = 0

    def decide(self, year: int) -> tuple[Array, Rows | None]:
        """The `amount` and the `step` of the year's orders. With nothing to go on, it closes."""
        perception, governed = self.observe(year), year - self.interim.years
        rule = in_year(self.strategy.rule, max(governed, 0))
        catch_at = perception.catch_at if rule.in_f else None
        if catch_at is not None:  # the catch at the rule's F is one more thing that is estimated
            size = perception.measures[0]
            catch = catch_at(rate_at(rule, np.nan_to_num(size)))
            perception = replace(perception, measures=(size, catch))
        seen, blind = perception.measures, None
        if self.strategy.refits:
            believed = self._after_fits(perception)
            seen, blind = tuple(np.nan_to_num(believed)), np.isnan(believed[0])
        if governed < 0:
            self.allowed = np.full(len(seen[0]), float(self.interim.catches[year]))
            return self.allowed, None
        if self.regulated:
            step = rule.tier_of(seen[0])
            return seen[-1], step if blind is None else np.where(blind, self.closure, step)
        by_rule = rule.harvest(seen[0], seen[-1]) if catch_at is None else seen[-1]
        allowed = self.strategy.limited(by_rule, self.allowed)
        self.allowed = allowed if blind is None else np.where(blind, 0.0, allowed)
        return self.allowed, None

    def _after_fits(self, perception: Perception) -> Array:
        self.fits += perception.fits
        self.failed_fits += perception.failed_fits
        seen = np.array(perception.measures)
        fallback = self.believed if self.strategy.fallback == "last" else np.nan
        self.believed = np.where(np.isfinite(seen).all(axis=0), seen, fallback)
        return self.believed


def _perfectly(truth: Truth, measures: tuple[Measure, ...], year: int) -> Perception:
    seen, catch_at = tuple(truth.measure(name, year) for name in measures), truth.catch_at
    return Perception(seen, catch_at=catch_at and (lambda f: catch_at(f, year)))

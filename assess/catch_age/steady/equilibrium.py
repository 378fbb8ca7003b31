"""A stock fished at one rate for ever: what each recruit amounts to, and how many there are.

The rate is the model's own: the share u of a fully selected age that a pulse takes, or its
fishing mortality F. Rates have one value for each draw. Where some fish are released, it is the
rate at which they are caught.
"""

from dataclasses import dataclass, field

import numpy as np

from assess.catch_age.model import Array, Availability
from assess.catch_age.steady.per_recruit import numbers_per_recruit
from assess.errors import ModelError
from assess.stock_recruit import Curve
from assess.strategies.mortality import MeanF, f_at_age
from assess.strategies.stock import Measure, Stock

_HIGHEST_F = 5.0


@dataclass(frozen=True, kw_only=True, eq=False)
class Retention:
    """What one sector catches, and what becomes of it."""

    selectivity: Array  # draws × ages
    weight: Array  # draws × ages, of a fish in its harvest
    kept: Array  # ages: the share of its catch that it keeps
    release_mortality: float


@dataclass(frozen=True, eq=False)
class Equilibrium:
    """A stock's biology, of which the abundance is not used, and perhaps a stock-recruit curve."""

    stock: Stock
    spawning: Availability = field(default_factory=lambda: Availability("mature"))
    female_share: float = 1.0
    curve: Curve | None = None
    retention: Retention | None = None  # by default the stock's own fishery, which keeps all

    def __post_init__(self) -> None:
        if self.stock.plus_group and (self.stock.survival[:, -1] >= 1).any():
            raise ModelError(
                "With a survival of 1 the plus group grows without end, so there is no steady "
                "state. Lower survival, or its upper bound."
            )
        if not (self.selectivity.max(axis=1) > 0).all():
            raise ModelError("The selectivity is 0 at every age, so no rate has any effect.")

    @property
    def selectivity(self) -> Array:
        """That on which the rate acts."""
        return (self.retention or self.stock).selectivity

    @property
    def highest_rate(self) -> Array:
        """The rate that takes all of the most selected age, or is an F of 5 for it."""
        most = 1.0 if self.stock.fishing == "pulse" else _HIGHEST_F
        return np.asarray(most / self.stock.by_draw(self.selectivity).max(axis=1))

    def at(self, rate: Array) -> "SteadyState":
        """Pulse: C = u s N. Continuous: C = N F s (1 - exp(-Z)) / Z, with Z = F s d - ln S.

        Of the catch C the share k is kept, and d = k + (1 - k) release_mortality dies.
        """
        stock, fishing, own = self.stock, rate[:, None] * self.selectivity, self.retention
        kept = 1.0 if own is None else own.kept
        dying = 1.0 if own is None else kept + (1 - kept) * own.release_mortality
        if stock.fishing == "pulse":
            caught = np.minimum(fishing, 1.0)
            escaped = 1 - caught * dying
        else:
            total = np.maximum(fishing * dying - np.log(np.maximum(stock.survival, 1e-300)), 1e-12)
            caught, escaped = -fishing * np.expm1(-total) / total, np.exp(-fishing * dying)
        numbers = numbers_per_recruit(stock.survival * escaped, plus_group=stock.plus_group)
        caught = numbers * caught
        return SteadyState(
            self, numbers, caught * kept, caught * (1 - kept), caught * dying, escaped
        )


@dataclass(frozen=True, eq=False)
class SteadyState:
    """The fish that one recruit a year keeps up, draw × age. The totals are by draw."""

    of: Equilibrium
    numbers: Array  # before the year's fishing
    catch: Array  # that is kept
    released: Array
    killed: Array  # kept, or dead after release
    escaped: Array  # the share that fishing alone would leave

    def measure(self, measure: Measure) -> Array:
        """A measure of the stock, per recruit."""
        if measure == "spawners":
            return self.spawners
        return np.asarray((self.numbers * self.of.stock.counts(measure)).sum(axis=1))

    @property
    def mean_f(self) -> Array:
        """Over the stock's `mean_f_ages`; with none, the largest F at age."""
        stock = self.of.stock
        return MeanF.over(stock.mean_f_ages, stock.ages)(f_at_age(self.escaped.T))

    @property
    def harvest(self) -> Array:
        """The yield per recruit."""
        stock = self.of.stock
        mass = stock.counts("total") if stock.catch_weight is None else stock.catch_weight
        if self.of.retention is not None:
            mass = self.of.retention.weight
        return np.asarray((self.catch * mass).sum(axis=1))

    @property
    def spawners(self) -> Array:
        """The spawning stock per recruit, counted as the model counts it."""
        stock, when = self.of.stock, self.of.spawning
        maturity, mass = stock.spawning_schedules()
        spawning = maturity * self.numbers * self.escaped**when.fished
        spawning = spawning * stock.survival**when.died
        if when.of == "escapement":
            spawning = spawning - self.killed
        total = (spawning * mass).sum(axis=1)
        return np.asarray(np.maximum(total, 0) * self.of.female_share)

    @property
    def recruits(self) -> Array:
        """The recruits that the curve sustains; NaN without one."""
        spawners = self.spawners
        if self.of.curve is None:
            return spawners * np.nan
        return np.asarray(self.of.curve.steady_spawners(spawners) / np.maximum(spawners, 1e-300))

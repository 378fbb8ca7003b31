"""One year's fishing by every sector at once, on many paths.

A sector captures fish at the rate f s(a). With trips, f = catchability × trips; with a set
harvest, f is whatever takes it. Of its captures it keeps the share

    k(a) = noncompliance + (1 - noncompliance - voluntary_release) × legal(a) × bag share,

and `release_mortality` of the rest die. In a pulse, set harvests come first, as f s N. Trips then
capture N (1 - exp(-Σ f s)) of what is left, and divide it by f s. All year, the captures are
Baranov's f s N (1 - exp(-Z)) / Z, where Z is M plus every sector's rate of killing.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from assess.regulations.bag import kept_share
from assess.regulations.kernels import (
    CAUGHT,
    LARGE,
    LEGAL,
    LEGAL_WEIGHT,
    WEIGHT,
    Flags,
    add_rates,
    average_numbers,
    leave,
    sum_catches,
)
from assess.regulations.limits import Limits
from assess.regulations.sector import Fishery
from assess.strategies.kernels import weigh
from assess.strategies.stock import Array, Rows, Stock, tiled

_TINY = 1e-300
_MOST_ROUNDS = 200
_SETTLED = 1e-11


@dataclass(frozen=True, kw_only=True, eq=False)
class Effort:
    """What the sectors set out to do: sectors × paths. None is nothing."""

    trips: Array | None = None
    catchability: Array | None = None
    harvests: Sequence[Array] = ()  # in the order that they are served, if fish run short


@dataclass(frozen=True, kw_only=True, eq=False)
class Catch:
    """What came of some fishing: sectors × paths, in the unit of the stock's numbers."""

    rate: Array  # f
    keeping: Array  # k(a) = noncompliance + this × legal(a)
    exposed: Array  # ages × paths: the captures are f s times this
    sums: Array  # of `sum_catches`
    always: Array  # sectors × 1: the noncompliance

    @property
    def caught(self) -> Array:
        return np.asarray(self.rate * self.sums[CAUGHT])

    @property
    def large(self) -> Array:
        return np.asarray(self.rate * self.sums[LARGE])

    @property
    def kept(self) -> Array:
        return self._kept(self.sums[CAUGHT], self.sums[LEGAL])

    @property
    def harvest(self) -> Array:
        """What was kept, by weight if the stock has weights."""
        return self._kept(self.sums[WEIGHT], self.sums[LEGAL_WEIGHT])

    def _kept(self, caught: Array, legal: Array) -> Array:
        return self.rate * (self.always * caught + self.keeping * legal)


class Fishing:
    """A fishery on the paths that follow these `rows` of a stock's draws.

    With `reuse`, each year's results overwrite the last's, since fresh memory is slow.
    """

    def __init__(
        self,
        fishery: Fishery,
        stock: Stock,
        rows: Rows,
        max_exploitation: float = 0.95,
        *,
        reuse: bool = False,
    ) -> None:
        self.fishery, self.pulse, sectors = fishery, stock.fishing == "pulse", fishery.sectors
        self.selectivity = np.array([tiled(s.selectivity, rows, stock.draws) for s in sectors])
        self._columns = np.arange(len(rows)) % self.selectivity.shape[2]
        self._steepest = self.selectivity.max(axis=1)[:, self._columns]
        self._most = max_exploitation if self.pulse else -math.log(max(1 - max_exploitation, 1e-12))
        weights = (stock.harvest_weight(s.weight) for s in sectors)
        self._weight = np.array([tiled(weight, rows, stock.draws) for weight in weights])
        self._large = np.zeros(len(stock.ages))
        if fishery.lengths is not None and fishery.large_length is not None:
            self._large = fishery.lengths.between(fishery.large_length)
        self._always = np.array([[sector.noncompliance] for sector in sectors], float)
        self._willing = np.array([[sector.within_limits] for sector in sectors], float)
        self._dying = np.array([[sector.release_mortality] for sector in sectors], float)
        self._nothing = np.zeros((len(sectors), len(rows)))
        self._unbagged: Array = self._willing + self._nothing
        self._arrays: dict[str, Array] | None = {} if reuse else None

    def year(
        self, numbers: Array, survival: Array, limits: Limits, effort: Effort
    ) -> tuple[Array, list[Catch]]:
        """What fishing alone leaves of `numbers`, and the catches, which add up.

        `numbers` are ages × paths, and `survival` is `tiled`.
        """
        legal, by_trips = limits.legal, self._nothing
        if effort.trips is not None and effort.catchability is not None:
            by_trips = effort.catchability * effort.trips
        with_trips, with_harvests = np.asarray(by_trips.any(axis=1)), np.zeros(len(by_trips), bool)
        for harvest in effort.harvests:
            with_harvests |= harvest.any(axis=1)
        if not self.pulse:
            natural = -np.log(np.maximum(survival, _TINY)).take(self._columns, axis=1)
            catch = self._all_year(numbers, natural, limits, effort, by_trips)
            return numbers * np.exp(-self._killing(legal, catch.rate, catch.keeping, "left")), [
                catch
            ]
        left, catches = numbers, []
        if effort.harvests:
            sums = self._sums(left, legal, with_harvests, "set harvests")
            rate = self._rates_for(effort.harvests, sums, numbers)
            catches.append(self._catch(rate, self._unbagged, left, sums))
            left = self._after(left, legal, catches[-1], "left for trips")
        if effort.trips is not None:
            exposed = self._array("exposed", numbers.shape)
            add_rates(self.selectivity, legal, by_trips, self._nothing, with_trips, exposed)
            average_numbers(left, exposed)
            sums = self._sums(exposed, legal, with_trips, "trips")
            keeping = self._keeping(sums, limits.bag, effort)
            catches.append(self._catch(by_trips, keeping, exposed, sums))
            left = self._after(left, legal, catches[-1], "left")
        return left, catches

    def deaths(self, limits: Limits, catch: Catch) -> Array:
        """The fish kept, and those that died after release: sectors × ages × paths."""
        kept = self._always[..., None] + catch.keeping[:, None] * limits.legal
        captures = catch.rate[:, None] * self.selectivity[..., self._columns] * catch.exposed
        return np.asarray(captures * (kept + (1 - kept) * self._dying[..., None]))

    def vulnerable(self, numbers: Array, sector: int) -> Array:
        """Σ s(a) N(a), by path."""
        total = np.empty(numbers.shape[1])
        weigh(numbers, self.selectivity[sector], total)
        return total

    def hazard(self, rate: Array, sector: int) -> Array:
        """The catchability × trips that captures the most selected age as this `rate` does."""
        if not self.pulse:
            return rate
        steepest = self._steepest[sector]
        taken = np.minimum(rate * steepest, 1 - 1e-12)
        return np.asarray(-np.log1p(-taken) / np.maximum(steepest, _TINY))

    def _all_year(
        self, numbers: Array, natural: Array, limits: Limits, effort: Effort, by_trips: Array
    ) -> Catch:
        """Rates and bag shares depend on the fish that they leave, so they are found in rounds."""
        rate, keeping, everyone = by_trips, self._unbagged, np.ones(len(by_trips), bool)
        for rounds_left in reversed(range(_MOST_ROUNDS)):
            exposed = self._killing(limits.legal, rate, keeping, "exposed")
            exposed += natural
            average_numbers(numbers, exposed)
            sums = self._sums(exposed, limits.legal, everyone, "all year")
            new_rate = by_trips + self._rates_for(effort.harvests, sums, numbers)
            new_keeping = self._keeping(sums, limits.bag, effort)
            moving = (np.abs(new_rate - rate) > _SETTLED * new_rate).any()
            if not rounds_left or not (moving or (np.abs(new_keeping - keeping) > 1e-9).any()):
                break
            rate, keeping = new_rate, new_keeping
        return self._catch(rate, keeping, exposed, sums)

    def _rates_for(self, harvests: Sequence[Array], sums: Array, numbers: Array) -> Array:
        """The rates that take these harvests, unless an age would lose more than is possible."""
        yields = self._always * sums[WEIGHT] + self._willing * sums[LEGAL_WEIGHT]
        yields, total = np.where(yields > 0, yields, np.inf), self._nothing
        for harvest in harvests:
            rate = harvest / yields
            near = np.flatnonzero(((total + rate) * self._steepest).sum(axis=0) > self._most)
            if len(near):
                s = self.selectivity[..., self._columns[near]] * (numbers[:, near] > 0)
                own = np.minimum(rate[:, near], self._most / np.maximum(s.max(axis=1), _TINY))
                room = np.maximum(self._most - (total[:, None, near] * s).sum(axis=0), 0)
                wanted = (own[:, None] * s).sum(axis=0)
                fits = np.divide(room, wanted, out=np.ones_like(room), where=wanted > room)
                rate[:, near] = own * fits.min(axis=0)
            total = total + rate
        return total

    def _keeping(self, sums: Array, bag: Array, effort: Effort) -> Array:
        keeping = self._unbagged.copy()
        for place, sector in enumerate(self.fishery.sectors):
            if (
                effort.catchability is not None
                and sector.within_limits
                and bag[place].min() < np.inf
            ):
                wanted = sector.within_limits / (1 - sector.noncompliance)
                mean = effort.catchability[place] * sums[LEGAL, place]
                mean *= wanted * self.fishery.fish_per_unit
                keeping[place] *= kept_share(mean, bag[place], sector.dispersion)
        return keeping

    def _catch(self, rate: Array, keeping: Array, exposed: Array, sums: Array) -> Catch:
        return Catch(rate=rate, keeping=keeping, exposed=exposed, sums=sums, always=self._always)

    def _after(self, numbers: Array, legal: Array, catch: Catch, name: str) -> Array:
        left = self._killing(legal, catch.rate, catch.keeping, name)
        leave(numbers, catch.exposed, left)
        return left

    def _killing(self, legal: Array, rate: Array, keeping: Array, name: str) -> Array:
        """Σ f s(a) (k(a) + (1 - k(a)) release_mortality): ages × paths."""
        total, living = self._array(name, (legal.shape[1], rate.shape[1])), 1 - self._dying
        of_all, of_legal = rate * (self._dying + living * self._always), rate * living * keeping
        add_rates(self.selectivity, legal, of_all, of_legal, np.asarray(rate.any(axis=1)), total)
        return total

    def _sums(self, exposed: Array, legal: Array, fishing: Flags, name: str) -> Array:
        sums = self._array(name, (LARGE + 1, *self._nothing.shape))
        sum_catches(exposed, self.selectivity, legal, self._weight, self._large, fishing, sums)
        return sums

    def _array(self, name: str, shape: tuple[int, ...]) -> Array:
        if self._arrays is None:
            return np.empty(shape)
        if name not in self._arrays:
            self._arrays[name] = np.empty(shape)
        return self._arrays[name]

"""The stock that a projection starts from."""

import math
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from assess.catch_age.model import Availability, FittedCurve
from assess.stock_recruit import Curve

Array = NDArray[np.float64]
Rows = NDArray[np.int64]
Measure = Literal["total", "mature", "exploitable", "mature_exploitable", "spawners"]
_TILE = 1000  # paths, at least


def by_path(values: Array, rows: Rows) -> Array:
    """From draws × ages to ages × paths, where each path follows one of the `rows`."""
    return np.ascontiguousarray(values[rows if len(values) > 1 else 0 * rows].T, dtype=float)


def tiled(values: Array, rows: Rows, draws: int) -> Array:
    """The same for the first paths only: whole rounds of the draws, which then repeat."""
    return by_path(values, rows[: draws * math.ceil(_TILE / draws)])


def spawner_counts(when: Availability, maturity: Array, mass: Array, escaped: Array) -> Array:
    """What a fish at the start of the year adds to the spawners, if fishing leaves `escaped`.

    `mass` allows for the share of females, and for natural deaths before spawning.
    """
    if when.of == "escapement":
        return np.asarray(mass * (maturity - (1 - escaped)))
    return np.asarray(mass * maturity * escaped**when.fished)


@dataclass(frozen=True, kw_only=True, eq=False)
class Broods:
    """How one model counts spawners, how many there were, and any curve that it holds them to."""

    spawners: Array | None  # its draws × past years
    lag: int  # years from spawning to the first age
    when: Availability = field(default_factory=lambda: Availability("mature"))
    female_share: float = 1.0
    curve: FittedCurve | None = None

    @classmethod
    def of(cls, stock: "Stock") -> "Broods":
        """Spawners as the stock's `past_spawners` count them."""
        lag = stock.ages[0] if stock.recruitment is None else stock.recruitment.lag
        broods = cls(spawners=stock.past_spawners, lag=lag)
        if stock.past_measure == "mature":
            return broods
        return replace(broods, when=stock.spawning, female_share=stock.female_share)


@dataclass(frozen=True, kw_only=True, eq=False)
class OwnRecruitment:
    """The curve that comes with a given stock, and the scatter about it. Arrays are by draw."""

    curve: Curve  # of the measure "spawners"
    sigma: Array
    lag: int
    autocorrelation: float = 0.0
    gives_mean: bool = False  # or else the median


@dataclass(frozen=True, kw_only=True, eq=False)
class FittedFleet:
    """One fleet of a fitted model, as it stood in the last year."""

    name: str
    selectivity: Array  # draws × ages
    weight: Array | None  # ages, of its catch
    last_harvest: Array  # draws


@dataclass(frozen=True, kw_only=True)
class Stock:
    """Numbers at age before `year`'s harvest, and the biology that carries them forward.

    Arrays marked "draws" have one row for each plausible stock (a bootstrap refit, say), or a
    single row that serves all. A path takes the same row of every array.
    """

    ages: tuple[int, ...]
    year: int
    plus_group: bool
    abundance: Array  # draws × ages
    survival: Array  # draws × ages, from natural causes
    # Draws × ages × ages: each year, L × standard normal is added to the log survivors at each age.
    survival_spread: Array | None = None
    maturity: Array  # draws × ages
    selectivity: Array  # draws × ages
    # Weights are by age, or draws × ages. Given, every measure and harvest is numbers × weight.
    weight: Array | None = None
    catch_weight: Array | None = None  # by default, weight
    spawning_weight: Array | None = None  # by default, weight
    spawning_output: Array | None = None  # of a female, in place of maturity × spawning_weight
    spawning: Availability = field(default_factory=lambda: Availability("mature"))
    female_share: float = 1.0
    recruitment: OwnRecruitment | None = None
    mean_f_ages: tuple[int, int] | None = None  # the first and the last
    last_f: float | None = None  # the mean F of year - 1, as a given stock states it
    escaped: Array | None = None  # draws × ages: the share that the fishing of year - 1 left
    # After a fit the youngest age of `year` is unseen, so the state's recruitment supplies it.
    recruits_unseen: bool = False
    past_recruits: Array | None = None  # draws × fitted years, the last being year - 1
    past_spawners: Array | None = None  # draws × fitted years
    past_measure: Measure = "mature"  # what those count
    largest_year_class: float = np.inf  # that fitted recruitment may give
    broods: tuple[Broods, ...] = ()  # of each fitted model whose draws these are, in turn
    fleets: tuple[FittedFleet, ...] = ()  # of which `selectivity` is the mix
    last_numbers: Array | None = None  # draws × ages, before the harvest of year - 1
    fishing: Literal["pulse", "continuous"] = "pulse"

    @property
    def draws(self) -> int:
        """How many plausible stocks there are."""
        arrays = (
            *(self.abundance, self.survival, self.maturity, self.selectivity),
            *(self.weight, self.catch_weight, self.spawning_weight, self.spawning_output),
            *(self.past_recruits, self.past_spawners),
        )
        curves = 1 if self.recruitment is None else len(self.recruitment.sigma)
        return max(curves, *(len(np.atleast_2d(array)) for array in arrays if array is not None))

    def by_draw(self, values: Array) -> Array:
        """A "draws" array with a row for every draw, even where one row serves all."""
        return np.array(np.broadcast_to(values, (self.draws, values.shape[-1])), float, order="C")

    def harvest_weight(self, own: Array | None = None) -> Array:
        """What one fish of each age adds to a harvest, draws × ages, unless it has its `own`."""
        known = (each for each in (own, self.catch_weight, self.weight) if each is not None)
        return np.array(next(known, np.ones(len(self.ages))), dtype=float, ndmin=2)

    def size(self, measure: Measure) -> float:
        """The median of a measure over the draws."""
        return float(np.median((self.abundance * self.counts(measure)).sum(axis=1)))

    def counts(self, measure: Measure) -> Array:
        """What one fish of each age adds to a measure: draws × ages.

        Spawners are taken to be fished as in the year before.
        """
        if measure == "spawners":
            maturity, mass = self.spawning_schedules()
            mass = mass * self.female_share * self.survival**self.spawning.died
            escaped = np.ones(1) if self.escaped is None else self.escaped
            return spawner_counts(self.spawning, maturity, mass, escaped)
        counts = np.ones(len(self.ages)) if self.weight is None else self.weight
        if measure in ("mature", "mature_exploitable"):
            counts = counts * self.maturity
        if measure in ("exploitable", "mature_exploitable"):
            counts = counts * self.selectivity
        return self.by_draw(counts)

    def spawning_schedules(self) -> tuple[Array, Array]:
        """The share of each age that spawns, and what each such female adds: draws × ages."""
        if self.spawning_output is not None:
            return self.by_draw(np.ones(len(self.ages))), self.by_draw(self.spawning_output)
        mass = self.counts("total") if self.spawning_weight is None else self.spawning_weight
        return self.by_draw(self.maturity), self.by_draw(mass)


@dataclass(frozen=True)
class FleetMix:
    """The years whose fishing the future is taken to be like."""

    years: tuple[int, ...]
    shares: dict[str, float]  # of those years' harvest, by fleet
    past_shares: dict[str, float]  # of all years'

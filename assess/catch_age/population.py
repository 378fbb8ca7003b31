"""The fish that a set of parameters implies, year by year."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from assess.catch_age.fitting.flatten import FlatModel
from assess.catch_age.kernel import layout
from assess.catch_age.kernel.search import Outcomes
from assess.catch_age.model import Array, Availability, Model
from assess.stock_recruit import Curve
from assess.strategies.stock import spawner_counts

MEASURES = ("total", "mature", "exploitable", "mature_exploitable")
LEAST_RATE = 0.001  # a fishery that never took this share of its stock suggests a wrong unit
_ALL = 0.999  # of the selected fish: no finite effort takes the last one


@dataclass(frozen=True, eq=False)
class Population:
    """One or more plausible histories of a stock. Arrays are draw × year × age."""

    model: Model
    names: tuple[str, ...]
    values: Array  # draw × name: every value of the model, fixed or free
    numbers: Array  # before the year's fishing
    left: Array  # after it, but for natural deaths
    survival: Array
    maturity: Array
    catch: Array  # fleet × draw × year × age
    fleet_selectivity: Array  # the same
    survival_spread: Array | None = None  # draw × age × age, as in `Stock`
    next_deviations: Array | None = None  # draw × age: of the survival into the next year
    surveyed: Array | None = None  # draw × age: next season's numbers, if they were fitted too
    next_recruits: Array | None = None  # by draw, if a survey has seen them

    @classmethod
    def of(cls, flat: FlatModel, outcomes: Outcomes) -> "Population":
        """The populations that the kernel left after evaluating a model."""
        years, fleets = len(flat.history.years), flat.layout.fleets
        rows, fish = flat.layout.rows[:, :years], outcomes.fish[:, :, :years]
        ahead = outcomes.fish[:, layout.NUMBERS, -1].copy() if flat.model.looks_ahead else None
        population = cls(
            model=flat.history,
            names=flat.names,
            values=outcomes.values,
            numbers=fish[:, layout.NUMBERS].copy(),
            left=fish[:, layout.LEFT].copy(),
            survival=outcomes.schedules[:, rows[layout.SURVIVAL]],
            maturity=outcomes.schedules[:, rows[layout.MATURITY]],
            surveyed=ahead,
            next_recruits=ahead[:, 0]
            if ahead is not None and flat.model.sees_next_recruits
            else None,
            survival_spread=flat.process.survival_spread(outcomes.values),
            catch=np.stack([fish[:, layout.CATCH + f] for f in range(len(fleets))]),
            fleet_selectivity=np.stack(
                [outcomes.schedules[:, rows[schedule]] for schedule in fleets["selectivity"]]
            ),
        )
        for place, fleet in enumerate(flat.model.fleets):
            if fleet.selectivity is None:
                population.fleet_selectivity[place] = population._implied_selectivity(place)
        return population

    def _implied_selectivity(self, fleet: int) -> Array:
        """The share of each age that a fleet took in its recent years, over the largest share."""
        recent = _recent(self.catch[fleet].sum(axis=-1), self.model.mix_years)[..., None]
        caught, fish = ((each * recent).sum(axis=1) for each in (self.catch[fleet], self.numbers))
        rates = caught / np.maximum(np.maximum(fish, caught), 1e-300)
        most = rates.max(axis=1, keepdims=True)
        return np.where(most > 0, rates / np.maximum(most, 1e-300), 1.0)[:, None]

    def value(self, name: str) -> Array:
        """One named value, by draw."""
        return self.values[:, self.names.index(name)]

    @property
    def recruits(self) -> Array:
        """Numbers at the first age, draw × year."""
        return self.numbers[:, :, 0]

    @property
    def escaped(self) -> Array:
        """The share of each age that fishing alone left."""
        return np.asarray(self.left / np.where(self.numbers > 0, self.numbers, 1))

    @property
    def selectivity(self) -> Array:
        """The fleets' selectivities, averaged by how hard each fished (equally, if none did)."""
        if len(self.catch) == 1:
            return np.asarray(self.fleet_selectivity[0])
        return _mixed(self.fleet_selectivity, self._effort)

    @property
    def recent_years(self) -> NDArray[np.bool_]:
        """The years whose mix of fleets goes on, draw × year."""
        return _recent(self.catch.sum(axis=(0, -1)), self.model.mix_years)

    @property
    def next_selectivity(self) -> Array:
        """The last year's selectivities, by how hard each fleet fished lately, draw × age."""
        if len(self.catch) == 1:
            return np.asarray(self.fleet_selectivity[0, :, -1])
        effort = (self._effort * self.recent_years).sum(axis=-1)
        return _mixed(self.fleet_selectivity[:, :, -1], effort)

    @property
    def _effort(self) -> Array:
        selected = (self.fleet_selectivity * self.numbers).sum(axis=-1)
        return np.asarray(self.catch.sum(axis=-1) / np.where(selected > 0, selected, 1))

    def next_share(self, measure: str) -> Array:
        """As `share`, for the years to come, draw × age. Spawners are fished as in the last."""
        if measure == "spawners":
            return self.share(measure)[:, -1]
        share = np.ones_like(self.numbers[:, -1])
        if measure in ("mature", "mature_exploitable"):
            share = share * self.maturity[:, -1]
        if measure in ("exploitable", "mature_exploitable"):
            share = share * self.next_selectivity
        return share

    def share(self, measure: str) -> Array:
        """The share of each age that a measure counts."""
        if measure == "spawners":
            when = self.model.spawning
            females = self.model.female_share * self.survival**when.died
            return spawner_counts(when, self.maturity, females, self.escaped)
        share = np.ones_like(self.numbers)
        if measure in ("mature", "mature_exploitable"):
            share = share * self.maturity
        if measure in ("exploitable", "mature_exploitable"):
            share = share * self.selectivity
        return share

    def measure(self, measure: str) -> Array:
        """The stock before fishing, or at spawning, draw × year: a biomass if it has weights."""
        if measure == "spawners":
            return self.spawners
        return np.asarray((self.numbers * self.share(measure) * self.model.mass).sum(axis=-1))

    def seen(self, availability: Availability) -> Array:
        """Numbers at age as a source sees them, before its own selectivity and catchability."""
        if availability.of == "catch":
            return np.asarray(self.catch[availability.fleet])
        if availability.of == "effort":
            first_age = np.eye(1, len(self.model.ages))
            return self._fishing_mortality(availability.fleet)[..., None] * first_age
        if availability.of == "escapement":
            return np.asarray(self.maturity * self.numbers - self.catch.sum(axis=0))
        present = self.numbers * self.escaped**availability.fished
        present = present * self.survival**availability.died
        if availability.of == "exploitable":
            return np.asarray(present * self.fleet_selectivity[availability.fleet])
        return np.asarray(present * self.share(availability.of))

    def _fishing_mortality(self, fleet: int) -> Array:
        """A fleet's, where its selectivity is 1, draw × year."""
        caught = self.catch[fleet]
        selected = np.maximum((self.fleet_selectivity[fleet] * self.numbers).sum(axis=-1), 1e-300)
        if self.model.fishing == "pulse":
            return np.asarray(-np.log1p(-np.minimum(caught.sum(axis=-1) / selected, _ALL)))
        fishing = np.log(np.maximum(self.numbers, 1e-300) / np.maximum(self.left, 1e-300))
        own = fishing * caught / np.maximum(self.catch.sum(axis=0), 1e-300)
        return np.asarray((own * self.numbers).sum(axis=-1) / selected)

    @property
    def spawners(self) -> Array:
        """The spawning stock, as the model defines it, draw × year."""
        model = self.model
        return np.asarray((self.seen(model.spawning) * model.mass).sum(-1) * model.female_share)

    @property
    def harvest(self) -> Array:
        """What all fleets took, draw × year, in the unit of the measures."""
        return np.asarray(self.catch_amounts.sum(axis=(0, -1)))

    @property
    def catch_amounts(self) -> Array:
        """The catch in that unit, fleet × draw × year × age."""
        masses = np.stack([self.model.catch_mass(fleet) for fleet in self.model.fleets])
        return np.asarray(self.catch * masses[:, None])

    @property
    def catch_is_slight(self) -> bool:
        """Whether the first draw has a catch, which never reaches `LEAST_RATE` of its fish."""
        caught, fish = self.catch[:, 0].sum(axis=(0, 2)), self.numbers[0].sum(axis=1)
        return bool(caught.any() and (caught < LEAST_RATE * fish).all())

    @property
    def next_numbers(self) -> Array:
        """The survivors of the last year, a year older, draw × age; the first age is 0."""
        if self.surveyed is not None:
            return np.asarray(self.surveyed * (np.arange(len(self.model.ages)) > 0))
        survivors = self.left[:, -1] * self.survival[:, -1]
        numbers = np.zeros_like(survivors)
        numbers[:, 1:] = survivors[:, :-1]
        numbers[:, -1] += self.model.plus_group * survivors[:, -1]
        return numbers if self.next_deviations is None else numbers * np.exp(self.next_deviations)

    def curve_recruits(self, spawners: Array) -> Array:
        """What each draw's stock-recruit curve gives for spawners that are draw × anything."""
        assert self.model.recruitment is not None
        alpha, beta = (self.value(f"recruitment_{name}")[:, None] for name in ("alpha", "beta"))
        if self.model.recruitment.curve == "mean":
            return np.asarray(alpha * np.ones_like(spawners))
        curve = Curve(self.model.recruitment.curve, alpha, beta)
        return np.asarray(alpha * spawners / curve.crowding(spawners))  # rounded as in the kernel


def _recent(catch: Array, count: int) -> NDArray[np.bool_]:
    """The last so many years that had a catch, draw × year."""
    fished = catch > 0
    return np.asarray(fished & (fished[:, ::-1].cumsum(axis=1)[:, ::-1] <= count))


def _mixed(selectivity: Array, effort: Array) -> Array:
    effort = np.where(effort.sum(axis=0) > 0, effort, 1.0)
    return np.asarray(((effort / effort.sum(axis=0))[..., None] * selectivity).sum(axis=0))

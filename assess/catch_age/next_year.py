"""From the last fitted year to the next: what a forecast and a projection start from."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from assess.catch_age.model import Array
from assess.catch_age.population import Population
from assess.strategies.mortality import Fishable
from assess.strategies.stock import Broods, FittedFleet, FleetMix, Stock


@dataclass(frozen=True, eq=False)
class NextYear:
    """What is assumed of next season: its unseen recruits, and the weights at age."""

    recruits: Literal["median", "mean", "curve"] = "median"
    weight: Array | None = None  # by age; by default, the last year's
    mean_f_ages: tuple[int, int] | None = None

    def expected_recruits(self, population: Population) -> Array:
        """Next year's numbers at the first age, by draw."""
        if population.next_recruits is not None:
            return population.next_recruits
        if self.recruits == "curve":
            assert population.model.recruitment is not None
            parents = population.spawners[:, [-population.model.recruitment.lag]]
            return population.curve_recruits(parents)[:, 0]
        average = np.median if self.recruits == "median" else np.mean
        return np.asarray(average(population.recruits, axis=1))

    def possible_recruits(self, population: Population) -> Array:
        """Equally likely values of next year's recruits, draw × past year.

        They are the past recruitments, or the curve's value times each past ratio to the curve.
        """
        if population.next_recruits is not None:
            return population.next_recruits[:, None]
        if self.recruits != "curve":
            return population.recruits
        assert population.model.recruitment is not None
        lag = population.model.recruitment.lag
        expected = population.curve_recruits(population.spawners[:, : -lag or None])
        ratios = population.recruits[:, lag:] / np.where(expected > 0, expected, np.inf)
        return np.asarray(self.expected_recruits(population)[:, None] * ratios)

    def numbers(self, population: Population) -> Array:
        """Next year's numbers before fishing, draw × age."""
        numbers = population.next_numbers
        numbers[:, 0] = self.expected_recruits(population)
        return numbers

    def counts(self, population: Population, measure: str) -> Array:
        """What one fish of each age will add to a measure, draw × age."""
        mass = population.model.mass[-1] if self.weight is None else self.weight
        return np.asarray(population.next_share(measure) * mass)

    def measure(self, population: Population, measure: str) -> Array:
        """Next year's stock before fishing, by draw."""
        return np.asarray((self.numbers(population) * self.counts(population, measure)).sum(axis=1))

    def possible_sizes(self, population: Population, measure: str, ages: slice) -> Array:
        """What these ages may add to a measure: every draw, with every size of the unseen age."""
        counts = self.counts(population, measure)
        sizes = (population.next_numbers * counts)[:, ages].sum(axis=1, keepdims=True)
        if not ages.start:
            sizes = sizes + self.possible_recruits(population) * counts[:, :1]
        return np.asarray(sizes)

    def stock(self, population: Population) -> Stock:
        """The stock to project, with the last year's biology and one row for each draw."""
        model, weight, catch_weight = population.model, None, None
        if model.weight is not None:
            weight = model.weight[-1] if self.weight is None else self.weight
            if any(fleet.weight is not None for fleet in model.fleets):
                masses = np.array([model.catch_mass(fleet)[-1] for fleet in model.fleets])
                catch_weight = (fleet_shares(population) * masses).sum(axis=0)
        return Stock(
            ages=model.ages,
            year=model.years[-1] + 1,
            plus_group=model.plus_group,
            abundance=self.numbers(population),
            survival=population.survival[:, -1],
            survival_spread=population.survival_spread,
            maturity=population.maturity[:, -1],
            selectivity=population.next_selectivity,
            weight=weight,
            catch_weight=catch_weight,
            spawning=model.spawning,
            female_share=model.female_share,
            escaped=population.escaped[:, -1],
            recruits_unseen=population.next_recruits is None,
            past_recruits=population.recruits,
            past_spawners=population.measure("mature"),
            broods=(_broods(population),),
            fleets=_fleets(population, own_weights=catch_weight is not None),
            last_numbers=population.numbers[:, -1],
            fishing=model.fishing,
            mean_f_ages=self.mean_f_ages,
        )

    def fishable(self, population: Population) -> Fishable:
        """Next year's stock, with a column for each draw."""
        return Fishable.of(self.stock(population))


def _fleets(population: Population, *, own_weights: bool) -> tuple[FittedFleet, ...]:
    model = population.model
    return tuple(
        FittedFleet(
            name=fleet.name,
            selectivity=population.fleet_selectivity[place, :, -1],
            weight=model.catch_mass(fleet)[-1] if own_weights else None,
            last_harvest=population.catch[place, :, -1] @ model.catch_mass(fleet)[-1],
        )
        for place, fleet in enumerate(model.fleets)
    )


def _broods(population: Population) -> Broods:
    model = population.model
    curve = model.recruitment if model.recruitment and model.recruitment.curve != "mean" else None
    return Broods(
        spawners=population.spawners,
        lag=model.ages[0] if curve is None else curve.lag,
        when=model.spawning,
        female_share=model.female_share,
        curve=curve,
    )


def fleet_mix(population: Population) -> FleetMix | None:
    """The mix of the first draw; None if the future does not depend on it."""
    model, recent = population.model, population.recent_years[0]
    if not model.mixes_years or not recent.any():
        return None
    harvest = population.catch_amounts[:, 0].sum(axis=-1)

    def shares(taken: Array) -> dict[str, float]:
        parts = (taken.sum(axis=1) / max(taken.sum(), 1e-300)).tolist()
        return dict(zip((fleet.name for fleet in model.fleets), parts, strict=True))

    years = tuple(np.array(model.years)[recent].tolist())
    return FleetMix(years, shares(harvest[:, recent]), shares(harvest))


def fleet_shares(population: Population) -> Array:
    """Each fleet's share of the recent catch at each age, or by selectivity if it had none."""
    catch = (population.catch * population.recent_years[..., None]).sum(axis=2).mean(axis=1)
    shares = np.where(catch.sum(0) > 0, catch, population.fleet_selectivity[:, :, -1].mean(axis=1))
    return np.asarray((shares + 1e-300) / (shares + 1e-300).sum(axis=0))

"""A manager who refits the catch-age model every simulated year, to data that the truth gave."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from assess.catch_age.closed_loop.curvature import shared_inverse
from assess.catch_age.closed_loop.monitoring import Monitoring
from assess.catch_age.closed_loop.truth import TrueYears
from assess.catch_age.edits import through
from assess.catch_age.fitting.engine import Engine
from assess.catch_age.fitting.fit import Fit
from assess.catch_age.fitting.flatten import FlatModel, flatten
from assess.catch_age.kernel import layout
from assess.catch_age.kernel.search import Problems
from assess.catch_age.model import Array, Estimated
from assess.catch_age.next_year import NextYear
from assess.catch_age.population import Population
from assess.catch_age.process.engine import ProcessEngine, engine_around
from assess.catch_age.uncertainty.bootstrap import RUNAWAY, refit
from assess.catch_age.uncertainty.standard_errors import Uncertainty
from assess.errors import ModelError
from assess.strategies.futures import Stream
from assess.strategies.observers import AgeTruth, Perception, Truth
from assess.strategies.stock import Measure

# Finer than a bootstrap's, since borrowed curvature can understate what a search has left to gain.
_TOLERANCE = 1e-8
_IDLE = 1e-9  # a fleet's share of the catch


@dataclass(frozen=True, eq=False)
class Refitting:
    """An observer: each harvest is set on a forecast from all data up to the year before."""

    fit: Fit
    next_year: NextYear
    monitoring: tuple[Monitoring, ...]

    @classmethod
    def of(cls, uncertainty: Uncertainty, next_year: NextYear) -> "Refitting":
        fit = uncertainty.fit
        sources = [noise for noise in uncertainty.noise if noise.term.source]
        return cls(fit, next_year, tuple(Monitoring.of(fit, noise) for noise in sources))

    @property
    def refits(self) -> bool:
        return True

    def watch(self, truth: Truth, measures: tuple[Measure, ...]) -> Callable[[int], Perception]:
        if not isinstance(truth, AgeTruth):
            raise ModelError("A catch-age model can be refitted only to a stock with ages.")
        return _Watch(self, truth, measures).look

    def engine(self, years_on: int) -> Engine:
        """The model as it will stand after so many more years, the same for every path."""
        if years_on not in self._engines:
            flat = self._lengthened(years_on)
            usual = float(np.median(self.fit.population.recruits))
            estimates = self.fit.estimates
            for parameter in flat.parameters if flat.process else ():  # as in the last year
                last = f"{parameter.name.rpartition('_')[0]}_{self.fit.model.years[-1]}"
                estimates.setdefault(parameter.name, estimates.get(last, 0.1))
            typical = [
                usual if p.kind == "abundance" else estimates.get(p.name, 0.1)
                for p in flat.parameters
            ]
            self._engines[years_on] = engine_around(flat, np.array(typical))
        return self._engines[years_on]

    @cached_property
    def _engines(self) -> dict[int, Engine]:
        return {}

    def __reduce__(self) -> tuple[object, ...]:
        return Refitting, (
            self.fit,
            self.next_year,
            self.monitoring,
        )  # not the engines built so far

    def _lengthened(self, years_on: int) -> FlatModel:
        fitted = self.fit.flat.history
        model = through(fitted, fitted.years[-1] + years_on)
        pairs = zip(self.monitoring, model.sources, strict=True)
        sources = tuple(way.continued(source, len(fitted.years)) for way, source in pairs)
        flat = flatten(replace(model, sources=sources))
        # A rule may open and close a fishery at will, so future rates get no prior on change.
        is_new = flat.value_years >= len(fitted.years)
        for term, record in zip(flat.terms, flat.layout.terms, strict=True):
            if record["form"] == layout.PRIOR:
                values = flat.layout.prior_values[record["first_value"] :][: record["cells"], 0]
                flat.weight[term.cells][is_new[values]] = 0.0
        rates, terms = flat.free[flat.of_kind("rate")], {term.name: term for term in flat.terms}
        for steps in flat.process.steps:
            values = steps.pairs[..., 0].ravel()
            flat.weight[terms[steps.name].cells][is_new[values] & np.isin(values, rates)] = 0.0
        return flat


class _Watch:
    """One chunk's growing record of data, and each path's latest estimates."""

    def __init__(self, observer: Refitting, truth: AgeTruth, measures: tuple[Measure, ...]) -> None:
        self.observer, self.truth, self.measures = observer, truth, measures
        fit, chunk = observer.fit, truth.chunk
        self.years = TrueYears(fit.population, truth)
        self.rng = chunk.generator(Stream.OTHER)
        shape = (chunk.years, len(observer.monitoring), len(fit.model.ages))
        self.normal = chunk.normal(Stream.ASSESSMENT, int(np.prod(shape))).reshape(-1, *shape)
        self.scales = [self._scale(way) for way in observer.monitoring]
        walks = chunk.normal(Stream.CATCHABILITY, chunk.years * len(self.scales))
        self.walks = walks.reshape(-1, chunk.years, len(self.scales)).cumsum(axis=1)
        self.flat = fit.flat
        self.values = np.tile(fit.population.values, (chunk.size, 1))
        self.targets: list[list[Array]] = [[] for _ in observer.monitoring]  # source, year
        self.counted: list[list[Array]] = [[] for _ in observer.monitoring]
        self.catches: list[Array] = []  # by year: path × fleet × age

    def look(self, year: int) -> Perception:
        if year == 0:  # no new data yet, so the study's own fit stands
            fitted = self.observer.fit.population
            seen = tuple(np.repeat(each, self.truth.chunk.size) for each in self._measures(fitted))
            return Perception(seen, catch_at=partial(self._catch_at, fitted, year))
        engine, last = self.observer.engine(year), self.years.population(year - 1)
        self._record(year - 1, last)
        self._carry_values(engine.flat, last)
        problems = self._problems(engine)
        if isinstance(engine, ProcessEngine):
            self.values[:] = engine.continued(problems)
        exact = engine.position(self.values[:, engine.flat.free])
        starts = np.where(engine.flat.of_kind("rate"), exact, engine.off_bounds(exact))
        like_inverse = None if engine.flat.process else shared_inverse(engine, starts, problems)
        outcomes = refit(engine, starts, problems, like_inverse, tolerance=_TOLERANCE)
        believed = Population.of(engine.flat, engine.evaluate(outcomes.position, problems))
        largest = RUNAWAY * self.observer.fit.population.measure("total").mean()
        found = (outcomes.converged > 0) & (believed.measure("total").mean(axis=1) < largest)
        self.values[found] = believed.values[found]
        seen = tuple(np.where(found, each, np.nan) for each in self._measures(believed))
        catch_at = partial(self._catch_at, believed, year)
        return Perception(seen, len(found), int((~found).sum()), catch_at)

    def _catch_at(self, believed: Population, year: int, mean_f: Array) -> Array:
        """The fit knows nothing of how sectors are to fish, so their true effect is allowed for."""
        catch = self.observer.next_year.fishable(believed).catch(mean_f)
        effect = self.truth.sector_effect
        return catch if effect is None else catch * effect(mean_f, year)

    def _measures(self, population: Population) -> tuple[Array, ...]:
        return tuple(self.observer.next_year.measure(population, name) for name in self.measures)

    def _scale(self, way: Monitoring) -> Array:
        """By path, what multiplies a source's readings."""
        source, scale = way.source, np.ones(self.truth.chunk.size)
        if source.catchability and isinstance(source.catchability.value, Estimated):
            scale = self.years.catchability()
        if source.is_effort:  # what raises the catch for each unit of effort lowers the effort
            return 1 / (scale * self.truth.survey_bias)
        return scale if source.is_harvest else scale * self.truth.survey_bias

    def _record(self, year: int, population: Population) -> None:
        """Add a year's catch and observations."""
        self.catches.append(population.catch[:, :, 0].swapaxes(0, 1))
        fished = self.truth.catch[year].any(axis=1, keepdims=True)
        for place, way in enumerate(self.observer.monitoring):
            drift = self.observer.fit.flat.process.variances.get(
                f"{way.source.name}_catchability_drift", 0.0
            )
            scale = self.scales[place] * np.exp(drift * self.walks[:, year, place])
            with np.errstate(divide="ignore"):
                seen = way.observe(population, scale, self.normal[:, year, place], self.rng)
            needs_fishing = way.source.samples_catch and not way.source.is_harvest
            counted = np.isfinite(seen) & (fished | (not needs_fishing))
            if way.source.is_effort:  # a fleet that has left the fishery reports none
                taken = self.catches[-1].sum(axis=-1)
                counted &= (taken[:, way.source.availability.fleet] > _IDLE * taken.sum(1))[:, None]
            self.targets[place].append(np.where(counted, seen, 0.0))
            self.counted[place].append(counted)

    def _carry_values(self, flat: FlatModel, last: Population) -> None:
        """Move the latest estimates to a model one year longer, and give that year its values."""
        places = {name: place for place, name in enumerate(self.flat.names)}
        values = self.values[:, [places.get(name, 0) for name in flat.names]]
        is_new = ~np.isin(flat.names, self.flat.names) & ~np.isnan(flat.values)
        values[:, is_new] = flat.values[is_new]
        newest = len(flat.model.years) - 1
        values[:, newest] = np.median(values[:, :newest], axis=1)
        for f, (fleet, record) in enumerate(
            zip(flat.model.fleets, flat.layout.fleets, strict=True)
        ):
            catch = last.catch[f, :, 0]
            if record["removals"] == layout.KNOWN_TOTAL:
                mass = flat.model.catch_mass(fleet)[-1] if fleet.total_is_biomass else 1.0
                values[:, record["first_value"] + newest] = (catch * mass).sum(axis=1)
            elif record["removals"] == layout.RATES:  # a start, from the last fitted stock
                fitted = self.observer.fit.population
                selected = (fitted.numbers * fitted.fleet_selectivity[f]).sum(axis=-1).mean()
                values[:, record["first_value"] + newest] = np.minimum(catch.sum(1) / selected, 0.6)
        self.flat, self.values = flat, values

    def _problems(self, engine: Engine) -> Problems:
        flat, size = engine.flat, self.truth.chunk.size
        target, weight = np.tile(flat.target, (size, 1)), np.tile(flat.weight, (size, 1))
        for term, targets, counted in zip(flat.terms, self.targets, self.counted, strict=False):
            seen = np.hstack(targets)
            future = slice(term.cells.stop - seen.shape[1], term.cells.stop)
            target[:, future] = seen
            weight[:, future] *= np.hstack(counted)
        known_catch = None
        if (flat.layout.fleets["removals"] == layout.KNOWN_AT_AGE).any():
            known_catch = np.tile(flat.known_catch, (size, 1, 1, 1))
            known_catch[:, :, -len(self.catches) :] = np.stack(self.catches, axis=2)
        return engine.problems(
            target=target, weight=weight, values=self.values, known_catch=known_catch
        )

"""Next season's stock from a catch-age fit."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

import numpy as np
import pandas as pd

from assess.catch_age.population import Population
from assess.predictive import Sample
from assess.season import Season
from assess.strategies.rules import rate_at
from assess.strategies.stock import Array
from fishwheel.analyses.assessment.analysis import Assessment
from fishwheel.analyses.assessment.variant import VariantFit
from fishwheel.analyses.forecast.findings import interval_findings, rule_findings
from fishwheel.analyses.forecast.tables import season_tables
from fishwheel.audit import Audit
from fishwheel.inputs.shares import Levels, forecast_measure
from fishwheel.study.loading import Study
from fishwheel.study.schema.forecast import ForecastSection


@dataclass(frozen=True, eq=False)
class FittedForecast:
    """B = sum of N[a] c[a] over ages, where c is what one fish adds to the measure.

    The first age has not been seen. The estimate takes its expected size; the interval pairs
    every refit with every size that it may have.
    """

    assessment: Assessment
    level: float
    failed_checks: Audit = field(default_factory=Audit)
    of: str | None = None  # a measure to forecast in place of the study's
    levels: Levels | None = None  # if the study has shares

    @property
    def study(self) -> Study:
        return (self.levels or self.assessment).study

    @property
    def audit(self) -> Audit:
        audit = Audit(warnings=self.study.notes) + self.assessment.audit + self.failed_checks
        if self.assessment.converged:
            audit = audit.noting(interval_findings(self.season, self.assessment.refits))
        return audit + rule_findings(self.season)

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        own = {"forecast_at_age": self.at_age, "forecast_by_variant": self.by_variant}
        return season_tables([self.season]) | own

    @property
    def section(self) -> ForecastSection:
        return self.study.forecast or ForecastSection()

    @property
    def measure(self) -> str:
        """What is forecast: by default, what the study's risks are judged on."""
        return self.of or forecast_measure(self.study)

    @property
    def has_interval(self) -> bool:
        """Whether every variant has refits, for without them the interval would be too narrow."""
        return all(len(variant.draws) > 1 for variant in self.assessment.variants)

    @cached_property
    def season(self) -> Season:
        """The forecast; from a fit that is not sound, there is none."""
        season = Season(
            stock=self.study.title,
            year=self.assessment.years[-1] + 1,
            unit=self.assessment.unit,
            estimate=math.nan,
            spread=None,
            level=self.level,
            rule=self.section.harvest_rule(),
            shares=self.section.shares,
        )
        if not self.assessment.converged:
            return season
        rate_of = self.section.rate_of
        return replace(
            season,
            estimate=float(self._by_age(self.measure).sum()),
            spread=self._sample(slice(None)) if self.has_interval else None,
            base=None if rate_of in (None, "F") else float(self._by_age(str(rate_of)).sum()),
            catch_at=self._catch_at,
        )

    @cached_property
    def at_age(self) -> pd.DataFrame:
        """By age: all fish, those that the measure counts, what they add to it, and harvest."""
        ages = self.assessment.variants[0].fit.model.ages
        estimate = self._by_age(self.measure)
        limits = np.full((len(ages), 2), np.nan)
        if self.season.spread is not None:
            spreads = (self._sample(slice(place, place + 1)) for place in range(len(ages)))
            limits = np.array([replace(self.season, spread=spread).limits for spread in spreads])
        table = pd.DataFrame(
            {
                "age": ages,
                "numbers": self.assessment.estimate(lambda m, fish: m.read.next_year.numbers(fish)),
                "counted": self.assessment.estimate(self._counted),
                "estimate": estimate,
                "lower": limits[:, 0],
                "upper": limits[:, 1],
                "share": estimate / (estimate.sum() or math.nan),
                "harvest": self._harvest_at_age(),
            }
        )
        return table if self.assessment.converged else table.iloc[:0]

    @cached_property
    def by_variant(self) -> pd.DataFrame:
        """Each variant's own forecast, and the harvest that it alone would allow."""
        rows = []
        for variant in self.assessment.variants:
            alone = replace(self.assessment, variants=(replace(variant, share=1.0),))
            season = FittedForecast(alone, self.level, levels=self.levels).season
            name = variant.study.variant or ""
            harvest = season.harvest if self.assessment.converged else math.nan
            rows.append((name, variant.share, season.estimate, *season.limits, harvest))
        return pd.DataFrame(
            rows, columns=["variant", "weight", "estimate", "lower", "upper", "harvest"]
        )

    @property
    def history(self) -> pd.DataFrame:
        """The measure in the fitted years, with an interval of the forecast's level."""
        past = self.assessment.history(self.measure, self.level)
        return past if self.has_interval else past.assign(lower=math.nan, upper=math.nan)

    def _harvest_at_age(self) -> Array:
        season = self.season
        if season.rule is not None and season.rule.in_f:
            return self._catch_at_age(float(rate_at(season.rule, season.estimate)))
        return season.rate * self._by_age(self.section.rate_of or self.measure)

    def _catch_at(self, mean_f: float) -> float:
        return float(self._catch_at_age(mean_f).sum())

    def _catch_at_age(self, mean_f: float) -> Array:
        return self.assessment.estimate(
            lambda v, fish: v.read.next_year.fishable(fish).catch_at_age(np.array([mean_f])).T
        )

    def _counted(self, variant: VariantFit, fish: Population) -> Array:
        return np.asarray(variant.read.next_year.numbers(fish) * fish.next_share(self.measure))

    def _by_age(self, measure: str) -> Array:
        def amounts(variant: VariantFit, fish: Population) -> Array:
            next_year = variant.read.next_year
            return next_year.numbers(fish) * next_year.counts(fish, measure)

        return self.assessment.estimate(amounts)

    def _sample(self, ages: slice) -> Sample:
        variants = self.assessment.variants
        sizes = [
            v.draws.gather(
                partial(v.read.next_year.possible_sizes, measure=self.measure, ages=ages)
            )
            for v in variants
        ]
        return Sample.mixture(sizes, [variant.share for variant in variants])

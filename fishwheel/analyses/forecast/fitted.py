"""Next season's stock from a catch-age fit."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

import numpy as np
import pandas as pd

from assess.catch_age.population import Population
from assess.predictive import Sample
from assess.season import Season
from assess.strategies.stock import Array
from fishwheel.analyses.assessment.analysis import Assessment
from fishwheel.analyses.assessment.variant import VariantFit
from fishwheel.analyses.forecast.aged import AgedForecast
from fishwheel.analyses.forecast.findings import interval_findings, rule_findings
from fishwheel.analyses.forecast.tables import season_tables
from fishwheel.audit import Audit
from fishwheel.inputs.shares import Levels
from fishwheel.study.loading import Study


@dataclass(frozen=True, eq=False)
class FittedForecast(AgedForecast):
    """The season after the last one fitted.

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
    def measure(self) -> str:
        return self.of or super().measure

    @property
    def has_interval(self) -> bool:
        """Whether every variant has refits, for without them the interval would be too narrow."""
        return all(len(variant.draws) > 1 for variant in self.assessment.variants)

    @cached_property
    def season(self) -> Season:
        """The forecast; from a fit that is not sound, there is none."""
        season = self._unknown(self.assessment.years[-1] + 1, self.assessment.unit)
        sound = self.assessment.converged
        return self._estimated(season, spread=self.has_interval) if sound else season

    @cached_property
    def at_age(self) -> pd.DataFrame:
        table = self._at_age(
            self.assessment.variants[0].fit.model.ages,
            self.assessment.estimate(lambda m, fish: m.read.next_year.numbers(fish)),
            self.assessment.estimate(self._counted),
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

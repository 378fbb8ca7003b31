"""The first season of a stock whose numbers at age are given."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import cast

import numpy as np
import pandas as pd

from assess.predictive import Sample
from assess.season import Season
from assess.strategies.mortality import Fishable
from assess.strategies.stock import Array, Measure, Stock
from fishwheel.analyses.forecast.aged import AgedForecast
from fishwheel.analyses.forecast.findings import rule_findings
from fishwheel.analyses.forecast.tables import season_tables
from fishwheel.audit import Audit
from fishwheel.inputs.shares import Levels
from fishwheel.study.loading import Study
from fishwheel.study.schema.stock import GivenStock
from surveys.findings import Finding

_EXACT = Finding(
    "The stock's numbers are given with no uncertainty, so any interval is too narrow, and any "
    "chance too near 0 or 1.",
    "In [stock], write abundance = { value = [...], cv = 0.3 }, say.",
)


@dataclass(frozen=True, kw_only=True, eq=False)
class GivenForecast(AgedForecast):
    """The stock of its own `year`."""

    levels: Levels
    level: float
    best: Stock  # one draw
    drawn: Array  # what each age adds to the forecast, in equally likely stocks
    exact: bool  # whether the numbers at age are given with no uncertainty
    unit: str
    history: pd.DataFrame | None
    seed: int
    read: Audit

    @property
    def study(self) -> Study:
        return self.levels.study

    @property
    def audit(self) -> Audit:
        audit = Audit(inputs=(self.study.path,), warnings=self.study.notes) + self.read
        assert isinstance(self.study.stock, GivenStock)
        unsaid = self.exact and self.study.stock.abundance.cv is None  # a cv of 0 has its own
        return audit.noting([_EXACT] if unsaid else []) + rule_findings(self.season)

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        return season_tables([self.season]) | {"forecast_at_age": self.at_age}

    @cached_property
    def season(self) -> Season:
        sizes, season = self.drawn.sum(axis=1), self._unknown(self.best.year, self.unit)
        # The scatter of unseen recruits alone would make an exact stock look closely known.
        varies = not self.exact and np.ptp(sizes) > 1e-9 * sizes.max()
        return self._estimated(season, spread=bool(varies))

    @cached_property
    def at_age(self) -> pd.DataFrame:
        numbers, measure = self.best.abundance[0], cast(Measure, self.measure)
        fish = replace(self.best, weight=None, spawning_weight=None, spawning_output=None)
        return self._at_age(fish.ages, numbers, numbers * fish.counts(measure)[0])

    def _by_age(self, measure: str) -> Array:
        return np.asarray(self.best.abundance[0] * self.best.counts(cast(Measure, measure))[0])

    def _sample(self, ages: slice) -> Sample:
        return Sample.mixture([self.drawn[:, ages].sum(axis=1)], [1.0])

    def _catch_at_age(self, mean_f: float) -> Array:
        return Fishable.of(self.best).catch_at_age(np.array([mean_f]))[:, 0]

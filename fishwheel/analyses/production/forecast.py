"""Next season's biomass from a production fit."""

import math
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from assess.predictive import Sample
from assess.season import Season
from fishwheel.analyses.forecast.findings import interval_findings, rule_findings
from fishwheel.analyses.forecast.tables import season_tables
from fishwheel.analyses.production.analysis import ProductionFit
from fishwheel.audit import Audit
from fishwheel.inputs.shares import Levels
from fishwheel.study.schema.forecast import ForecastSection


@dataclass(frozen=True, eq=False)
class ProductionForecast:
    """The biomass before the harvest of the year after the last catch."""

    fitted: ProductionFit
    levels: Levels
    level: float
    failed_checks: Audit

    @cached_property
    def season(self) -> Season:
        """The forecast; from a fit that is not sound, there is none."""
        section = self.levels.study.forecast or ForecastSection()
        fit, sound = self.fitted.fit, self.fitted.converged
        return Season(
            stock=self.fitted.study.title,
            year=int(fit.model.years[-1]),
            unit=self.fitted.read.unit,
            estimate=float(fit.biomass[-1]) if sound else math.nan,
            spread=Sample.mixture([fit.draws.biomass[:, -1]], [1.0]) if sound else None,
            level=self.level,
            rule=section.harvest_rule(),
            shares=section.shares,
        )

    @property
    def audit(self) -> Audit:
        audit = Audit(warnings=self.fitted.study.notes) + self.fitted.audit + self.failed_checks
        if self.fitted.converged:
            audit = audit.noting(interval_findings(self.season, self.fitted.draws))
        return audit + rule_findings(self.season)

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        return season_tables([self.season])

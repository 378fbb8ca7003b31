"""Every check of a production fit."""

from dataclasses import dataclass

import pandas as pd

from assess.production.diagnostics import peels
from fishwheel.analyses.diagnosis.checks.check import Check
from fishwheel.analyses.diagnosis.tables import checks_table
from fishwheel.analyses.production import checks
from fishwheel.analyses.production.analysis import ProductionFit
from fishwheel.analyses.production.tables import prior_table
from fishwheel.audit import Audit
from surveys.findings import Finding


@dataclass(frozen=True, eq=False)
class ProductionDiagnosis:
    """A fit that is not sound has only the checks that say so."""

    assessment: ProductionFit
    checks: tuple[Check, ...]
    peels: dict[int, float]  # by year: its forecast from the years before, over today's estimate

    @property
    def audit(self) -> Audit:
        def said(verdict: str) -> list[Finding]:
            new = (c for c in self.checks if c.verdict == verdict and not c.already_said)
            return [Finding(check.finding, check.remedy) for check in new]

        return self.assessment.audit.noting(said("caution"), alerts=said("fail"))

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        fit, variant = self.assessment.fit, self.assessment.study.variant or ""
        rows = [
            (year - 1, year, ratio * fit.biomass[year - fit.model.first_year], True, ratio - 1)
            for year, ratio in self.peels.items()
        ]
        columns = ["last_year", "year", "stock", "is_forecast", "change"]
        return {
            "diagnostics": checks_table((variant, check) for check in self.checks),
            "priors": prior_table(self.assessment),
            "retrospective": pd.DataFrame(rows, columns=columns).assign(variant=variant),
        }


def diagnose_production(fitted: ProductionFit) -> ProductionDiagnosis:
    """All are quick, so all are always made."""
    if not fitted.converged:
        rest = Check.untested("other checks", "They need a fit that determines the stock.")
        return ProductionDiagnosis(fitted, (*fitted.soundness, rest), {})
    ratios = peels(fitted.fit)
    found = (
        checks.data_or_priors(fitted),
        checks.scale(fitted),
        checks.conflict(fitted),
        checks.contrast(fitted),
        checks.bounds(fitted),
        *reversed(fitted.soundness),
        *checks.assumptions(fitted),
        checks.runs(fitted),
        checks.agreement(fitted),
        checks.retrospective(ratios),
    )
    return ProductionDiagnosis(fitted, found, ratios)

"""A fit or its diagnosis as a result, whatever kind of stock it is of."""

from typing import Any

from fishwheel.analyses.production.analysis import ProductionFit
from fishwheel.analyses.production.diagnosis import ProductionDiagnosis
from fishwheel.inputs.levels import LEVEL
from fishwheel.reports.assessment import report as catch_age
from fishwheel.reports.diagnosis import report as catch_age_checks
from fishwheel.reports.production import report as production
from fishwheel.reports.result import Result


def fit_result(fit: Any, level: float = LEVEL) -> Result:
    """Everything that `fit` reports of what `StudyStock.fit` gave."""
    report = production if isinstance(fit, ProductionFit) else catch_age
    result: Result = report.fit_result(fit, level)
    return result


def diagnosis_result(diagnosis: Any) -> Result:
    """Everything that `diagnose` reports of what `StudyStock.diagnose` gave."""
    report = production if isinstance(diagnosis, ProductionDiagnosis) else catch_age_checks
    result: Result = report.diagnosis_result(diagnosis)
    return result

"""A forecast as a result, whatever kind of stock it is of."""

from dataclasses import replace
from typing import Any

from fishwheel.analyses.forecast.analysis import Outlook
from fishwheel.analyses.forecast.given import GivenForecast
from fishwheel.analyses.forecast.listed import ListedForecast
from fishwheel.analyses.salmon.forecast import SalmonForecast
from fishwheel.reports.forecast.given import given_result
from fishwheel.reports.forecast.listed import listed_result
from fishwheel.reports.result import Result
from fishwheel.reports.salmon.forecast import salmon_forecast_result


def outlook_result(outlook: Outlook) -> Result:
    """Everything that `forecast` reports."""
    result = _forecast_result(outlook.forecast)
    if outlook.options is None:
        return replace(result, warnings=(*result.warnings, *outlook.audit.warnings))
    from fishwheel.reports.forecast.options import with_options  # it loads the compiler

    return with_options(result, outlook.options)


def _forecast_result(forecast: Any) -> Result:
    if isinstance(forecast, ListedForecast):
        return listed_result(forecast)
    if isinstance(forecast, SalmonForecast):
        return salmon_forecast_result(forecast)
    if isinstance(forecast, GivenForecast):
        return given_result(forecast)
    from fishwheel.analyses.production.forecast import ProductionForecast  # these load the compiler
    from fishwheel.reports.forecast.fitted import fitted_result
    from fishwheel.reports.production import report as production

    if isinstance(forecast, ProductionForecast):
        return production.forecast_result(forecast)
    return fitted_result(forecast)

"""A forecast as a result, whatever kind of stock it is of."""

from typing import Any

from fishwheel.analyses.forecast.listed import ListedForecast
from fishwheel.analyses.salmon.forecast import SalmonForecast
from fishwheel.reports.forecast.listed import listed_result
from fishwheel.reports.result import Result
from fishwheel.reports.salmon.forecast import salmon_forecast_result


def forecast_result(forecast: Any) -> Result:
    """Everything that `forecast` reports of what `StudyStock.forecast` gave."""
    if isinstance(forecast, ListedForecast):
        return listed_result(forecast)
    if isinstance(forecast, SalmonForecast):
        return salmon_forecast_result(forecast)
    from fishwheel.analyses.production.forecast import ProductionForecast  # these load the compiler
    from fishwheel.reports.forecast.fitted import fitted_result
    from fishwheel.reports.production import report as production

    if isinstance(forecast, ProductionForecast):
        return production.forecast_result(forecast)
    return fitted_result(forecast)

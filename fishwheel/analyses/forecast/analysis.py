"""A stock's forecast, with its catch options where it has ages."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from assess.errors import ModelError
from fishwheel.analyses.stocks.stock import StudyStock
from fishwheel.audit import Audit
from fishwheel.inputs.shares import forecast_measure, written_shares
from fishwheel.inputs.strategies.checking import practices
from fishwheel.study.loading import Study
from surveys.errors import InputError
from surveys.findings import as_finding, within

if TYPE_CHECKING:
    from fishwheel.analyses.forecast.options import CatchOptions


@dataclass(frozen=True, eq=False)
class Outlook:
    """What `forecast` finds."""

    forecast: object  # as `StudyStock.forecast` gives it
    options: CatchOptions | None = None
    audit: Audit = field(default_factory=Audit)  # why there are no options


def outlook_of(stock: StudyStock, level: float) -> Outlook:
    """The forecast stands even where the stock cannot be projected."""
    study, forecast = stock.study, stock.forecast(level)
    fit, listed = stock.fit(), study.forecast and study.forecast.stock
    if study.stock is None or listed or (fit is not None and not fit.converged):
        return Outlook(forecast)
    from fishwheel.analyses.forecast.options import catch_options  # these load the compiler
    from fishwheel.analyses.stocks.aged import AgedStock

    assert isinstance(stock, AgedStock)
    try:
        return Outlook(forecast, catch_options(stock, level))
    except (InputError, ModelError) as error:
        if study.forecast and study.forecast.lists_options:
            raise
        why = error.problems[0] if isinstance(error, InputError) else as_finding(str(error))
        return Outlook(forecast, audit=Audit(warnings=(within("No catch options", why),)))


def asks_for_options(study: Study) -> bool:
    """Whether a study of a stock with ages speaks in the terms of catch advice."""
    if study.stock is None:
        return False
    risk, forecast = study.risk, study.forecast
    return any(
        [
            risk is None and not study.source,
            risk and risk.interim_catches,
            forecast and (forecast.lists_options or forecast.rate_of == "F"),
            forecast_measure(study) == "spawners",
            *(section.rate_of == "F" for _, section in practices(study)),
            *written_shares(study),
        ]
    )

"""The forecast of a stock whose numbers at age are given."""

from collections.abc import Iterator

from fishwheel.analyses.forecast.given import GivenForecast
from fishwheel.inputs.units import Units
from fishwheel.reports.blocks import Section
from fishwheel.reports.forecast.aged import aged_answer, aged_sections
from fishwheel.reports.levels import level_lines
from fishwheel.reports.result import Result
from fishwheel.wording import amount


def given_result(forecast: GivenForecast) -> Result:
    """Everything that `forecast` reports of a given stock."""
    study, season, stock = forecast.study, forecast.season, forecast.best
    assert study.stock is not None
    headline, *others = aged_answer(forecast)
    if season.spread is None:
        headline += " There is no interval, as the study states no uncertainty."
    units = Units(study.stock.numbers_unit, None if stock.weight is None else season.unit)
    sections = aged_sections(forecast, forecast.history, units, unseen=stock.recruits_unseen)
    return Result(
        title=study.title,
        tables=forecast.tables,
        answer=(headline, *others, *level_lines(forecast.levels, season.unit)),
        sections=(*sections, Section("How the forecast is made", (" ".join(_method(forecast)),))),
        **vars(forecast.audit),
        settings={"Seed": str(forecast.seed)}
        | ({"Variant": study.variant} if study.variant else {}),
    )


def _method(forecast: GivenForecast) -> Iterator[str]:
    stock = forecast.best
    yield f"The numbers at age of {stock.year} and the biology are those that the study gives."
    if stock.recruits_unseen and (stock.recruitment or stock.past_recruits is not None):
        source = "the stock-recruit curve" if stock.recruitment else "the past recruitments"
        yield f"Fish of age {stock.ages[0]} come from {source}."
    if forecast.measure == "spawners" and stock.spawning.fished and stock.last_f:
        yield f"Before spawning, the stock is fished at last year's F of {amount(stock.last_f)}."
    if forecast.season.spread:
        yield "The interval holds only the uncertainty that the study states."

"""What the reports of given and fitted stocks' forecasts share."""

import math
from functools import partial

import pandas as pd

from assess.season import Season
from fishwheel.analyses.forecast.aged import AgedForecast
from fishwheel.inputs.units import Units
from fishwheel.reports.blocks import Column, Plot, Section, View
from fishwheel.reports.forecast import figures
from fishwheel.reports.forecast.wording import advice, likelihood, size_words
from fishwheel.wording import MEASURES, measure_time


def aged_answer(forecast: AgedForecast) -> tuple[str, ...]:
    """The forecast, and what the rule makes of it."""
    season, rate_of = forecast.season, forecast.section.rate_of
    base = f"the {MEASURES[rate_of]}" if rate_of and rate_of != "F" else "the forecast"
    return (
        f"The {MEASURES[forecast.measure]} {measure_time(forecast.measure)} in {season.year} "
        f"is forecast at {size_words(season)}.",
        *advice(season, base),
    )


def aged_sections(
    forecast: AgedForecast, past: pd.DataFrame | None, units: Units, *, unseen: bool = True
) -> tuple[Section, ...]:
    """The forecast beside any `past`, and then by age."""
    season = forecast.season
    fish, size = (column_style(forecast.at_age[name].max()) for name in ("numbers", "estimate"))
    limits = {name: Column(name.title(), size) for name in ("lower", "upper") if season.spread}
    counted = MEASURES[forecast.measure].removesuffix(" stock").capitalize()
    columns = {"age": Column("Age", "d"), "numbers": Column("All fish", fish)}
    caption = f"Fish are counted in {units.numbers}." * (units.numbers != "fish")
    if units.biomass:
        if forecast.measure != "total":
            columns["counted"] = Column(f"{counted} fish", fish)
        caption = f"The forecast is in {season.unit}. {caption}".strip()
    columns |= {"estimate": Column("Forecast", size), **limits, "share": Column("Share", ".1%")}
    if season.rule:
        columns["harvest"] = Column("Harvest", column_style(forecast.at_age["harvest"].max()))
        if not season.rule.in_f:
            caption += " The harvest takes the rule's rate of every age, whatever the gear selects."
    bar = f" Intervals are of {100 * season.level:g}%." if season.spread else ""
    blocks: tuple[Plot | View, ...] = step_views(season)
    if past is not None:
        what = f"The {MEASURES[forecast.measure]} {measure_time(forecast.measure)} in each year"
        draw = partial(figures.history, past, season)
        blocks = Plot("forecast", f"{what}, and the forecast.{bar}", draw), *blocks
    ages = Plot(
        "forecast_ages",
        "The forecast by age." + (" The youngest fish have not been seen yet." if unseen else ""),
        partial(figures.ages, forecast.at_age, season, unseen),
        (7.0, 3.0),
    )
    by_age = Section("By age", (View(forecast.at_age, columns, caption.strip()), ages), brief=True)
    return (Section("The forecast", blocks, brief=True), by_age) if blocks else (by_age,)


def column_style(largest: float) -> str:
    """Four figures for a column's largest value, so that an empty age does not set the digits."""
    return f",.{max(0, 3 - math.floor(math.log10(largest))) if largest > 0 else 0}f"


def step_views(season: Season) -> tuple[View, ...]:
    """The rule's steps with their chances, if it has more than one."""
    steps = season.steps
    if len(steps) < 2:
        return ()
    columns = {"step": Column("The rule's step"), "from": Column(f"From ({season.unit})")}
    if season.spread:
        columns["words"] = Column("Chance that the stock is in it")
        steps = steps.assign(words=steps["chance"].map(likelihood))
    own = int(steps["holds_forecast"].argmax())
    return (View(steps, columns, highlight=(own,)),)

"""The forecast of a fitted stock."""

import math
from functools import partial

import pandas as pd

from assess.season import Season
from fishwheel.analyses.forecast.fitted import FittedForecast
from fishwheel.reports.blocks import Column, Plot, Section, View
from fishwheel.reports.fleets import mix_sentences
from fishwheel.reports.forecast import figures
from fishwheel.reports.forecast.wording import advice, likelihood, size_words
from fishwheel.reports.levels import level_lines
from fishwheel.reports.result import Result
from fishwheel.wording import MEASURES, amount, measure_time, percent

_RECRUITS = {
    "median": "the median of the past recruitments",
    "mean": "the mean of the past recruitments",
    "curve": "what the stock-recruit curve gives for their parents",
    "surveyed": "what this season's survey shows, weighed against the past recruitments",
}


def fitted_result(forecast: FittedForecast) -> Result:
    """Everything that `forecast` reports of a fitted stock."""
    assessment, season = forecast.assessment, forecast.season
    answer: tuple[str, ...] = (
        "The model could not be fitted soundly, so there is no forecast and no harvest advice.",
    )
    if assessment.converged:
        rate_of = forecast.section.rate_of
        base = f"the {MEASURES[rate_of]}" if rate_of and rate_of != "F" else "the forecast"
        answer = (
            f"The {MEASURES[forecast.measure]} {measure_time(forecast.measure)} in {season.year} "
            f"is forecast at {size_words(season)}.",
            *advice(season, base),
            *_disagreement(forecast.by_variant),
            *level_lines(forecast.levels, season.unit),
        )
    chosen = {"Variant": forecast.study.variant} if forecast.study.variant else {}
    return Result(
        title=forecast.study.title,
        tables=forecast.tables,
        answer=answer,
        sections=_fitted_sections(forecast) if assessment.converged else (),
        **vars(forecast.audit),
        settings={"Seed": str(assessment.seed), **chosen, "Refits": f"{assessment.refits:,}"},
    )


def _disagreement(variants: pd.DataFrame) -> tuple[str, ...]:
    if len(variants) < 2:
        return ()
    low, high = (amount(value) for value in variants["estimate"].agg(["min", "max"]))
    return (f"This is the average of {len(variants)} variants, which give from {low} to {high}.",)


def _fitted_sections(forecast: FittedForecast) -> tuple[Section, ...]:
    season, units = forecast.season, forecast.assessment.units
    fish, size = (_style(forecast.at_age[name].max()) for name in ("numbers", "estimate"))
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
        columns["harvest"] = Column("Harvest", _style(forecast.at_age["harvest"].max()))
        caption += " The harvest takes the rule's rate of every age, whatever the gear selects."
    bar = f" Band and whisker are {100 * season.level:g}% intervals." if season.spread else ""
    history = Plot(
        "forecast",
        f"The {MEASURES[forecast.measure]} {measure_time(forecast.measure)} in each year, and the "
        f"forecast.{bar}",
        partial(figures.history, forecast.history, season),
    )
    ages = Plot(
        "forecast_ages",
        "The forecast by age. The youngest fish have not been seen yet.",
        partial(figures.ages, forecast.at_age, season),
        (7.0, 3.0),
    )
    sections = [
        Section("The forecast", (history, *step_views(season)), brief=True),
        Section("By age", (View(forecast.at_age, columns, caption.strip()), ages), brief=True),
    ]
    if len(forecast.by_variant) > 1:
        shown = {"variant": Column("Variant"), "weight": Column("Weight", ".1%")}
        shown |= {"estimate": Column("Forecast", size), **limits}
        shown |= {"harvest": Column("Harvest")} if season.rule else {}
        view = View(forecast.by_variant, shown, f"In {season.unit}.")
        sections.append(Section("By variant", (view,), brief=True))
    return (*sections, Section("How the forecast is made", _method(forecast)))


def _style(largest: float) -> str:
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


def _method(forecast: FittedForecast) -> tuple[str, ...]:
    variants, study = forecast.assessment.variants, forecast.study
    kinds = [
        "surveyed" if v.fit.model.sees_next_recruits else v.read.next_year.recruits
        for v in variants
    ]
    recruits = " or ".join(dict.fromkeys(_RECRUITS[kind] for kind in kinds))
    paragraphs = [
        f"The fish that survived {forecast.season.year - 1} are a year older. Those of age "
        f"{variants[0].fit.model.ages[0]} are taken to be {recruits}, and make "
        f"{percent(forecast.at_age['share'].fillna(0).iloc[0])} of the forecast.",
        *mix_sentences(forecast.assessment.fleet_mix),
        study.variants.get(study.variant or "", ""),
    ]
    if forecast.has_interval:
        paired = "" if set(kinds) == {"surveyed"} else ", each paired with each past recruitment"
        varies = all(v.fit.model.survival_deviations for v in variants)
        steady, refits = (
            "maturity" if varies else "survival or maturity",
            forecast.assessment.refits,
        )
        paragraphs.append(
            f"The interval and the chances come from {refits:,} refits{paired}. "
            "They leave out any error in next season's weights, any change in "
            f"{steady}, and any fault in the model itself."
        )
    return tuple(filter(None, paragraphs))

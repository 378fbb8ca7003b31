"""The forecast of a fitted stock."""

import pandas as pd

from fishwheel.analyses.forecast.fitted import FittedForecast
from fishwheel.reports.blocks import Column, Section, View
from fishwheel.reports.fleets import mix_sentences
from fishwheel.reports.forecast.aged import aged_answer, aged_sections, column_style
from fishwheel.reports.levels import level_lines
from fishwheel.reports.result import Result
from fishwheel.wording import amount, percent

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
        answer = (
            *aged_answer(forecast),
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
    season, size = forecast.season, column_style(forecast.at_age["estimate"].max())
    sections = list(aged_sections(forecast, forecast.history, forecast.assessment.units))
    limits = {name: Column(name.title(), size) for name in ("lower", "upper") if season.spread}
    if len(forecast.by_variant) > 1:
        shown = {"variant": Column("Variant"), "weight": Column("Weight", ".1%")}
        shown |= {"estimate": Column("Forecast", size), **limits}
        shown |= {"harvest": Column("Harvest")} if season.rule else {}
        view = View(forecast.by_variant, shown, f"In {season.unit}.")
        sections.append(Section("By variant", (view,), brief=True))
    return (*sections, Section("How the forecast is made", _method(forecast)))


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

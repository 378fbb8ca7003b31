"""A production model's fit, checks and forecast as results."""

import math
from functools import partial

import numpy as np
import pandas as pd

from fishwheel.analyses.diagnosis.findings import GravestCheck
from fishwheel.analyses.production.analysis import ProductionFit
from fishwheel.analyses.production.checks import data_or_priors, scale
from fishwheel.analyses.production.diagnosis import ProductionDiagnosis
from fishwheel.analyses.production.forecast import ProductionForecast
from fishwheel.analyses.production.tables import columns_by_name, fit_tables
from fishwheel.reports.blocks import Column, Plot, Section, View
from fishwheel.reports.diagnosis.report import checks_answer, checks_section
from fishwheel.reports.forecast.aged import step_views
from fishwheel.reports.forecast.figures import history
from fishwheel.reports.forecast.wording import advice, likelihood, size_words
from fishwheel.reports.levels import level_lines
from fishwheel.reports.production import figures
from fishwheel.reports.result import Result
from fishwheel.wording import amount, interval, percent

_UNSOUND = "The model could not be fitted soundly, so it gives no estimate of the stock."
_CLOUD = 1000  # draws on the Kobe plot


def fit_result(fitted: ProductionFit, level: float) -> Result:
    """Everything that `fit` reports."""
    tables, unit = fit_tables(fitted, level), fitted.read.unit
    parameters = {"name": Column("Parameter")}
    parameters |= {
        name: Column(name.capitalize()) for name in ("estimate", "lower", "upper", "note")
    }
    caption = (
        f"With {100 * level:g}% intervals. K, MSY and Bmsy are in {unit}, and F is the catch over "
        "the biomass."
    )
    series = {
        "year": Column("Year", "d"),
        "biomass": Column("Biomass"),
        "harvest": Column("Catch"),
        "depletion": Column("Share of K", ".0%"),
        "b_over_bmsy": Column("B ÷ Bmsy", ".2f"),
        "f_over_fmsy": Column("F ÷ Fmsy", ".2f"),
    }
    estimates = View(tables["parameters"], parameters, caption)
    plots = _kobe(fitted, tables["series"]), _fit_plot(fitted, tables["residuals"], level)
    return Result(
        title=fitted.study.title,
        tables=tables,
        answer=_answer(fitted, level) if fitted.converged else (_UNSOUND,),
        sections=(
            Section("The estimates", (estimates,), brief=fitted.converged),
            Section("The fitted model", (_method(fitted), *plots[not fitted.converged :])),
            Section(
                "The stock by year", (View(tables["series"], series, f"In {unit}."),), folded=True
            ),
        ),
        settings=_settings(fitted),
        **vars(fitted.audit),
    )


def diagnosis_result(diagnosis: ProductionDiagnosis) -> Result:
    """Everything that `diagnose` reports."""
    fitted, tables = diagnosis.assessment, diagnosis.tables
    headings = ("Parameter", "Median", "10%", "90%", "Prior median", "Prior 10%", "Prior 90%")
    columns = dict(zip(map(str, tables["priors"]), map(Column, headings), strict=False))
    view = View(tables["priors"], columns | {"from_priors": Column("From priors", ".0%")})
    chances, fit = (np.arange(20_000) + 0.5) / 20_000, fitted.fit
    curves = {
        name: (np.exp(fit.model.parameters[at].quantiles(chances)), np.exp(fit.draws.values[:, at]))
        for name, at in columns_by_name(fitted).items()
        if fit.model.free[at] and at < fit.model.sds.start
    }
    caption = "What the data add to each prior. Where the two are alike, the data say nothing."
    size = (7.0, 0.5 + 1.9 * math.ceil(len(curves) / 2))
    plots = [Plot("priors", caption, partial(figures.priors, curves), size)] if curves else []
    lead = [diagnosis.checks[0].finding] if fitted.converged else []
    return Result(
        title=fitted.study.title,
        tables=tables,
        answer=(*checks_answer(diagnosis.checks, thorough=True), *lead),
        sections=(
            checks_section([GravestCheck(check, "") for check in diagnosis.checks]),
            Section("Priors and data", (*plots, view)),
        ),
        settings=_settings(fitted),
        **vars(diagnosis.audit),
    )


def forecast_result(forecast: ProductionForecast) -> Result:
    """Everything that `forecast` reports."""
    fitted, season = forecast.fitted, forecast.season
    answer: tuple[str, ...] = (_UNSOUND,)
    sections: tuple[Section, ...] = ()
    if fitted.converged:
        size = f"The biomass before fishing in {season.year} is forecast at {size_words(season)}."
        answer = (size, *advice(season), *level_lines(forecast.levels, season.unit))
        plot = Plot(
            "forecast",
            "The biomass before each year's fishing, and the forecast. Band and whisker are "
            f"{100 * season.level:g}% intervals.",
            partial(history, fitted.history("biomass", season.level).iloc[:-1], season),
        )
        sections = (
            Section("The forecast", (plot, *step_views(season)), brief=True),
            Section("How the forecast is made", (_method(fitted),)),
        )
    return Result(
        title=fitted.study.title,
        tables=forecast.tables,
        answer=answer,
        sections=sections,
        settings=_settings(fitted),
        **vars(forecast.audit),
    )


def _settings(fitted: ProductionFit) -> dict[str, str]:
    chosen = {"variant": fitted.study.variant} if fitted.study.variant else {}
    return {"seed": str(fitted.seed), **chosen, "draws": f"{fitted.draws:,}"}


def _answer(fitted: ProductionFit, level: float) -> tuple[str, ...]:
    fit, unit, loose = fitted.fit, fitted.read.unit, scale(fitted)
    year, size, lower, upper = fitted.history("biomass", level).iloc[-1]
    depletion = fitted.history("depletion", level)["estimate"].iloc[-1]
    low = np.mean(fit.draws.series["b_over_bmsy"][:, -1] < 1)
    heavy = np.mean(fit.draws.series["f_over_fmsy"][:, -2] > 1)
    return (
        f"The biomass before fishing in {year:.0f} is {amount(size)} {unit} "
        f"({interval(level, lower, upper)}), which is {percent(depletion)} of the unfished stock.",
        f"MSY is {amount(float(np.median(fit.central.quantities['MSY'])))} {unit} a year. The "
        f"chance that the stock is under Bmsy is {likelihood(float(low))}, and that the fishing of "
        f"{year - 1:.0f} was over Fmsy, {likelihood(float(heavy))}.",
        data_or_priors(fitted).finding,
        *([loose.finding] if loose.faulty else []),
    )


def _method(fitted: ProductionFit) -> str:
    model, study = fitted.fit.model, fitted.study
    named = {1.0: "Fox", 2.0: "Schaefer"}.get(model.shape.lower if not model.shape.is_free else 0)
    indices = "one index" if len(model.indices) == 1 else f"{len(model.indices)} indices"
    estimate = "the best fit (maximum likelihood)" if model.is_classic else "posterior medians"
    start = "unfished " if model.depletion.lower == model.depletion.upper == 1 else ""
    process = "with" if model.process_sd else "without"
    return (
        f"A {named or 'Pella-Tomlinson'} production model, {process} "
        f"process error, starts {start}in {model.first_year} and is fitted to {indices}. The "
        f"estimates are {estimate}, and the intervals and chances come from {fitted.draws:,} draws "
        "of the posterior. They take the catches as exact and each index as in proportion to the "
        f"biomass. {study.variants.get(study.variant or '', '')}"
    ).strip()


def _kobe(fitted: ProductionFit, series: pd.DataFrame) -> Plot:
    drawn = fitted.fit.draws.series
    cloud = np.column_stack([drawn[name][-_CLOUD:, -2] for name in ("b_over_bmsy", "f_over_fmsy")])
    caption = "Kobe plot: each year's fishing and stock, over their levels at MSY."
    return Plot("kobe", caption, partial(figures.kobe, series.iloc[:-1], cloud), (7.0, 4.8))


def _fit_plot(fitted: ProductionFit, residuals: pd.DataFrame, level: float) -> Plot:
    fit, names = fitted.fit, fitted.read.names
    q, late = (
        residuals["source"].map(dict(zip(names, values, strict=True)))
        for values in (np.median(fit.central.catchability, axis=0), fit.model.timing)
    )
    indices = residuals.assign(scaled=residuals["observed"] / q, when=residuals["year"] + late)
    caption = f"The biomass with its {100 * level:g}% interval, and each index divided by its q."
    biomass = fitted.history("biomass", level)
    return Plot(
        "fit", caption, partial(figures.fit, biomass, indices, fit.model.catch, fitted.read.unit)
    )

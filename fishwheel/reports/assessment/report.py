"""A fit as a result: what it says in words, and the sections of its report."""

from collections.abc import Mapping

import pandas as pd

from assess.catch_age.averaging import LEVEL
from fishwheel.analyses.assessment.analysis import Assessment
from fishwheel.analyses.assessment.tables import fit_tables
from fishwheel.analyses.assessment.variant import settings
from fishwheel.inputs.shares import judged_measure
from fishwheel.reports.assessment.figures import fit_figures
from fishwheel.reports.blocks import Column, Section, View
from fishwheel.reports.result import Result
from fishwheel.wording import amount, listed, mean_f_words, measure_name, measure_time, percent

_BRIEF_YEARS = 12
_NOTABLE_WIDENING = 1.05  # less would read as 1.0


def fit_result(assessment: Assessment, level: float = LEVEL) -> Result:
    """Everything that `fit` reports."""
    study, tables = assessment.study, fit_tables(assessment, level)
    chosen = {"variant": study.variant} if study.variant else {}
    return Result(
        title=study.title,
        tables=tables,
        answer=_answer(assessment, tables, level),
        sections=_sections(assessment, tables, level),
        settings={"seed": str(assessment.seed), **chosen, "refits": f"{assessment.refits:,}"},
        **vars(assessment.audit),
    )


def _answer(
    assessment: Assessment, tables: Mapping[str, pd.DataFrame], level: float
) -> tuple[str, ...]:
    if not assessment.converged:
        return ("The model could not be fitted soundly, so it gives no estimate of the stock.",)
    measure, unit = judged_measure(assessment.study), assessment.unit
    history = assessment.history(measure, level)
    last, peak = history.iloc[-1], history.iloc[int(history["estimate"].argmax())]
    limits = ""
    if assessment.refits > 1:
        limits = f" ({100 * level:g}% interval {amount(last['lower'])} to {amount(last['upper'])})"
    share = float(last["estimate"]) / float(history["estimate"].max())
    trend = "That is its highest level in the years fitted."
    if share < 1:
        trend = f"That is {percent(share)} of its peak, in {peak['year']:.0f}."
    return (
        f"The {measure_name(measure)} {measure_time(measure)} in {last['year']:.0f} was "
        f"{amount(last['estimate'])} {unit}{limits}.",
        trend,
        _search_sentence(assessment, tables["fit"]),
        *_widening_sentence(tables["sources"]),
    )


def _widening_sentence(sources: pd.DataFrame) -> tuple[str, ...]:
    largest = sources.groupby("source", sort=False)["yearly_widening"].max()
    notable = largest[largest >= _NOTABLE_WIDENING]
    if notable.empty:
        return ()
    factors = listed(f'{factor:.1f} for "{name}"' for name, factor in notable.items())
    return (f"To match the scatter of the data, errors were widened by factors up to {factors}.",)


def _search_sentence(assessment: Assessment, fits: pd.DataFrame) -> str:
    if len(fits) > 1:
        return f"This is the weighted average of {len(fits)} variants, all of which converged."
    fit, variant = fits.iloc[0], assessment.study.variant
    named = f' of variant "{variant}"' if variant else ""
    return (
        f"The fit{named} converged at an objective of {fit['objective']:.7g}, reached from "
        f"{fit['starts_agreeing']} of {fit['starts']} starts."
    )


def _sections(
    assessment: Assessment, tables: Mapping[str, pd.DataFrame], level: float
) -> tuple[Section, ...]:
    variant = {"variant": Column("Variant")} if len(assessment.variants) > 1 else {}
    series = {
        "year": Column("Year", "d"),
        "total": Column("All fish"),
        "mature": Column("Mature"),
        "exploitable": Column("Exploitable"),
        "harvest": Column("Harvest"),
        "harvest_rate": Column("Harvest ÷ exploitable", ".1%"),
        "recruits": Column("Recruits"),
    }
    if not tables["series"]["spawners"].round(6).equals(tables["series"]["mature"].round(6)):
        series["spawners"] = Column("Spawners")
    units = f"Stock and harvest in {assessment.unit}; recruits in {assessment.units.fish}."
    if span := assessment.weightiest.read.next_year.mean_f_ages:
        series["mean_f"] = Column("F", ".3f")
        units += f" F is {mean_f_words(span)}."
    recent = View(tables["series"].tail(_BRIEF_YEARS), series, units)
    sources = variant | {
        "source": Column("Source"),
        "residual": Column("Residual"),
        "observations": Column("Observations"),
        "objective": Column("Adds to the objective", ".6g"),
        "error_from": Column("Error taken from"),
    }
    terms = tables["sources"]
    if settings(assessment.study).reweighting == "min-max":
        terms, sources["range"] = (
            terms.assign(range=1 / terms["reweighting"]),
            Column("Range", ".6g"),
        )
    elif terms["reweighting"].notna().any():
        sources["reweighting"] = Column("Sample sizes multiplied by", ".3f")
    if (terms["yearly_widening"] > 1).any():
        sources["widening"] = Column("Each error widened by", ".2f")
        sources["yearly_widening"] = Column("A year's mean widened by", ".2f")
    parameters = variant | {
        "name": Column("Parameter"),
        "estimate": Column("Estimate"),
        "se": Column("Standard error"),
        "bootstrap_se": Column("SD of refits"),
        "note": Column("Note"),
    }
    details = [View(terms, sources), View(tables["parameters"], parameters)]
    if len(assessment.years) > _BRIEF_YEARS:
        details.append(View(tables["series"], series, units))
    return (
        Section("The stock by year", (recent,), brief=assessment.converged),
        Section("The fitted model", (_method(assessment), *fit_figures(assessment, tables, level))),
        Section("Sources and parameters", tuple(details), folded=True),
    )


def _method(assessment: Assessment) -> str:
    study, years = assessment.study, assessment.years
    described = study.variants.get(study.variant or "", "")
    text = (
        f"A catch-age model follows each year class from {years[0]} to {years[-1]}, and is fitted "
        f"to {len(assessment.variants[0].fit.model.sources)} weighted sources of data. {described}"
    )
    if steps := assessment.weightiest.fit.flat.process.steps:
        text = f"{text.strip()} It allows for process error: {listed([s.name for s in steps])}."
    if assessment.refits < 2:
        return text
    return (
        f"{text.strip()} Its uncertainty comes from {assessment.refits:,} refits, each to data "
        "drawn again with the error of every source; it leaves out any fault in the model itself."
    )

"""Several fits of one study as a result."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import partial
from typing import TYPE_CHECKING

import pandas as pd

from assess.diagnostics.closeness import SIGNIFICANT
from fishwheel.analyses.comparison.analysis import FitComparison
from fishwheel.reports import plotting
from fishwheel.reports.blocks import Column, Plot, Section, View
from fishwheel.reports.diagnosis.report import RESIDUAL_COLUMNS
from fishwheel.reports.result import Result
from fishwheel.wording import amount, measure_name

if TYPE_CHECKING:
    from matplotlib.figure import Figure


_MOST_LABELLED = 8


def comparison_result(comparison: FitComparison) -> Result:
    """Everything that `compare` reports."""
    words = measure_name(comparison.measure)
    return Result(
        title=comparison.study.title,
        tables=comparison.tables,
        answer=tuple(_answer(comparison.tables, words)),
        sections=_sections(comparison.tables, words),
        settings={"Seed": str(comparison.seed)},
        **vars(comparison.audit),
    )


def _answer(tables: Mapping[str, pd.DataFrame], words: str) -> Iterator[str]:
    fits = tables["variants"].dropna(subset="stock")
    if fits.empty:
        yield "None of the fits is sound, so there is nothing to compare."
        return
    for (year, unit), like in fits.groupby(["year", "unit"], sort=False):
        low, high = (like.sort_values("stock").iloc[end] for end in (0, -1))
        span = f'{amount(low["stock"])} {unit} ("{low["variant"]}")'
        if len(like) > 1:
            span = f'between {span} and {amount(high["stock"])} ("{high["variant"]}")'
        yield f"The {words} of {year} is {span}."
    yield "Objectives can be compared only between fits with the same data and weights."


def _sections(tables: Mapping[str, pd.DataFrame], words: str) -> tuple[Section, ...]:
    fits = {
        "variant": Column("Fit"),
        "objective": Column("Objective", ".6g"),
        "stock": Column(f"Last {words}"),
        "unit": Column("Unit"),
    }
    tests = {"variant": Column("Fit"), **RESIDUAL_COLUMNS}
    tests["mean_deviation"] = Column("Fitted over observed", "+.1%")
    lehmann = {name: Column(name.capitalize()) for name in ("source", "first", "second", "closer")}
    lehmann |= {name: Column(name, ".3f") for name in ("r", "t", "p")}
    closer = (
        "Lehmann's test of whether two fits have the same mean squared residual; for ages, of the "
        f"mean age. A fit is closer if p is under {SIGNIFICANT:g}."
    )
    series, figures = tables["series"], []
    if len(series):
        series = series[series["unit"] == series["unit"].iloc[0]]
        caption = f"The {words} by each fit that counts it in {series['unit'].iloc[0]}."
        figures.append(Plot("variants", caption, partial(_draw_stocks, series, words), (7.0, 3.6)))
    return (
        Section("The fits", (View(tables["variants"], fits), *figures), brief=True),
        Section("Residuals by source", (View(tables["residual_tests"], tests),)),
        Section("Which fit is closer", (View(tables["lehmann"], lehmann, closer),), folded=True),
        Section("Each year's weight", (View(tables["weights"]),), folded=True),
    )


def _draw_stocks(series: pd.DataFrame, words: str, figure: Figure) -> None:
    """Each fit's stock by year."""
    axes, labelled = figure.subplots(), series["variant"].nunique() <= _MOST_LABELLED
    for place, (name, rows) in enumerate(series.groupby("variant", sort=False)):
        if labelled:
            label, marker = plotting.wrap(str(name), 24), plotting.MARKERS[place % 7]
            axes.plot(rows["year"], rows["stock"], marker=marker, ms=3.5, label=label)
        else:
            axes.plot(rows["year"], rows["stock"], color=plotting.BLUE, alpha=0.4, lw=1)
    if labelled:
        axes.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    counted = f"{words.capitalize()} ({series['unit'].iloc[0]})"
    plotting.amounts_by_year(axes, plotting.wrap(counted, 36))

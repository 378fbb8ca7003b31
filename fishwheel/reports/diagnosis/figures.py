"""The figures of one variant's diagnosis."""

from __future__ import annotations

import math
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from assess.diagnostics.misfit import Misfit
from assess.diagnostics.profiles import LIMIT, STOCK
from fishwheel.analyses.diagnosis.evidence import Evidence
from fishwheel.reports import plotting
from fishwheel.reports.blocks import Plot
from fishwheel.wording import measure_name

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_PANELS = 12
_LARGEST_BUBBLE = 5.0  # standard errors


def residual_figure(evidence: Evidence, which: str) -> Plot:
    panels = min(len(evidence.baseline.misfits), _MOST_PANELS)
    return Plot(
        "residuals",
        f"Observed less fitted{which}, in standard errors: blue where more was seen than the model "
        "gives, orange where less. Chance leaves most within the dotted lines, and no streaks "
        f"among the ages, whose circles grow in area up to {_LARGEST_BUBBLE:g} standard errors."
        + f" Only the first {panels} sources are shown."
        * (panels < len(evidence.baseline.misfits)),
        partial(_residuals, evidence),
        (7.0, 0.2 + 2.3 * math.ceil(panels / 2)),
    )


def retrospective_figure(evidence: Evidence, which: str) -> Plot:
    return Plot(
        "retrospective",
        f"The stock as it seemed with the data up to each earlier year{which}. A dot is that "
        "year's estimate, a ring its forecast. Dots that all fall on one side of the thick line "
        "suggest a bias.",
        partial(_retrospective, evidence),
        (7.0, 3.2),
    )


def profile_figure(evidence: Evidence, which: str) -> Plot:
    return Plot(
        "profiles",
        f"How much worse each source is fitted{which} when one quantity is held at other values. "
        "The data allow the values at which the thick line is under the dotted one. A source that "
        "dips below zero would prefer another value.",
        partial(_profiles, evidence),
        (7.0, 0.6 + 2.7 * math.ceil(len(evidence.profiles) / 2)),
    )


def influence_figure(evidence: Evidence, which: str) -> Plot:
    return Plot(
        "left-out-years",
        f"The change in {evidence.stock}{which} when one year's surveys and ages are left out. "
        "A year has no bar if the stock cannot be estimated without it.",
        partial(_influence, evidence),
        (7.0, 2.6),
    )


def _residuals(evidence: Evidence, figure: Figure) -> None:
    misfits = evidence.baseline.misfits[:_MOST_PANELS]
    for axes, misfit in zip(plotting.panels(figure, len(misfits)), misfits, strict=True):
        _source_residuals(axes, misfit)
        axes.set_title(plotting.wrap(misfit.name, 36, lines=2))
        plotting.year_axis(axes.xaxis, most=5)


def _source_residuals(axes: Axes, misfit: Misfit) -> None:
    model, scores = misfit.uncertainty.fit.model, misfit.standardised
    rows, columns = np.nonzero(np.isfinite(scores))
    years, values = np.array(model.years)[rows], scores[rows, columns]
    colours = [plotting.BLUE if value > 0 else plotting.ORANGE for value in values]
    first = years.min(initial=model.years[-2])
    axes.set_xlim(first - 0.8, model.years[-1] + 0.8)
    if len(set(columns)) < 2:
        axes.vlines(years, 0, values, colors=colours, lw=1)
        axes.scatter(years, values, 16, colours)
        for level, style in (-2, ":"), (0, "-"), (2, ":"):
            axes.axhline(level, color=plotting.GREY, lw=0.8, ls=style)
        axes.set_ylabel("Standard errors")
        return
    cell = min(360 / (model.years[-1] - first + 1), 130 / len(model.ages), 16)  # points
    areas = cell**2 * np.minimum(np.abs(values) / _LARGEST_BUBBLE, 1)
    axes.scatter(years, np.array(model.ages)[columns], areas, colours, linewidths=0)
    axes.set(ylabel="Age (years)", ylim=(model.ages[0] - 0.7, model.ages[-1] + 0.7))
    plotting.year_axis(axes.yaxis, most=6)


def _stock_label(evidence: Evidence) -> str:
    measure = measure_name(evidence.baseline.measure).capitalize()
    return f"{measure} ({evidence.variant.read.units.measure})"


def _retrospective(evidence: Evidence, figure: Figure) -> None:
    axes, years = figure.subplots(), evidence.variant.fit.model.fished_years
    shown = slice(max(len(years) - 20, 0), None)
    axes.plot(
        years[shown], evidence.baseline.series[shown], color=plotting.INK, lw=2.4, label="All years"
    )
    for place, (last, peel) in enumerate(evidence.peels.items()):
        if math.isnan(peel.change):
            continue
        colour, end = plotting.colour(place), peel.series[-1]
        own = years[: len(peel.series)]
        axes.plot(own[shown], peel.series[shown], color=colour, lw=1.2, label=f"To {last}")
        axes.plot([last, last + 1], [end, peel.forecast], ":", color=colour, lw=1)
        axes.scatter(
            [last, last + 1], [end, peel.forecast], 26, [colour, "white"], ec=colour, zorder=3
        )
    plotting.amounts_by_year(axes, plotting.wrap(_stock_label(evidence), 34))
    axes.legend(loc="center left", bbox_to_anchor=(1, 0.5))


def _profiles(evidence: Evidence, figure: Figure) -> None:
    panels = plotting.panels(figure, len(evidence.profiles))
    for axes, profile in zip(panels, evidence.profiles, strict=True):
        axes.plot(profile.held, profile.total, color=plotting.INK, lw=2.4, label="All sources")
        for place, (source, worsening) in enumerate(profile.worsening.items()):
            marker, label = plotting.MARKERS[place % 7], plotting.wrap(source, 22, lines=2)
            colour = plotting.colour(place % 7)
            axes.plot(profile.held, worsening, marker=marker, ms=3.5, lw=1, c=colour, label=label)
        axes.axhline(LIMIT**2, color=plotting.GREY, ls=":")
        lowest = min(worsening.min() for worsening in profile.worsening.values())
        axes.set(ylabel="Worsening (squared SEs)", ylim=(max(lowest, -10) - 0.5, 10))
        axes.locator_params(axis="x", nbins=4)
        if profile.name == STOCK:
            last = evidence.variant.fit.model.fished_years[-1]
            axes.set_xlabel(
                plotting.wrap(f"{_stock_label(evidence)} in {last}", 48 - 10 * (len(panels) > 1))
            )
            plotting.thousands(axes.xaxis)
        else:
            axes.set_xlabel(profile.name.replace("_", " ").capitalize())
            plotting.percentages(axes.xaxis)
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper center", ncols=4)


def _influence(evidence: Evidence, figure: Figure) -> None:
    axes = figure.subplots()
    changes = [refit.change for refit in evidence.without_year.values()]
    colours = [plotting.BLUE if change > 0 else plotting.ORANGE for change in changes]
    axes.bar(list(evidence.without_year), changes, width=0.6, color=colours)
    axes.axhline(0, color=plotting.GREY, lw=0.8)
    axes.set(xlabel="Year left out", ylabel="Change")
    plotting.year_axis(axes.xaxis)
    plotting.percentages(axes.yaxis)

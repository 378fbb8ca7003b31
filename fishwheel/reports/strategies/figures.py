"""Figures of an evaluation: the stock's future, the trade-off, and what the risk depends on."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from fishwheel.analyses.strategies.analysis import ALL, Evaluation
from fishwheel.reports import plotting
from fishwheel.reports.blocks import Plot
from fishwheel.reports.plotting import BLUE, GREY, INK, MARKERS, VERMILION, colour, wrap
from fishwheel.study.schema.risk import RiskSection
from fishwheel.wording import amount, chance

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MOST_PANELS = 9
MOST_ROWS = 25


def fan_figure(evaluation: Evaluation, names: Sequence[str] | None = None) -> Plot:
    """The stock's past and futures under the named strategies, or else the first few."""
    every = [strategy.name for strategy in evaluation.strategies]
    places = [every.index(name) for name in names or every[:MOST_PANELS]]
    columns = len(places) if len(places) < 3 else 2 if len(places) == 4 else 3
    rows = -(-len(places) // columns)
    model, risk = evaluation.design.model, evaluation.design.risk
    caption = (
        f"The {model.measure} against the threshold of {amount(risk.threshold)} {model.unit} "
        "(dashed). The blue line is the middle future; the dark band holds half of all futures "
        "and the pale band eight in ten."
    )
    if model.history is not None:
        caption += " The past is in grey."
    if names is None and len(every) > MOST_PANELS:
        caption += f" Only the first {MOST_PANELS} strategies are shown."
    fans = [(every[p], evaluation.tallies[p].fans[-1]) for p in places]
    years = np.arange(model.first_year + model.judged_after - 1, evaluation.years[-1] + 1)
    label = f"{model.measure.capitalize()}, {model.unit}"
    draw = partial(_draw_fans, fans, years, model.history, risk.threshold, label, (rows, columns))
    return Plot("stock-futures", caption, draw, (7.0, 3.6 if rows == 1 else 0.4 + 2.1 * rows))


def trade_off_figure(evaluation: Evaluation) -> Plot:
    """Harvest against risk, one point for each strategy."""
    caption = "Harvest against risk: higher is more harvest, further left is safer."
    if evaluation.design.risk.limit is not None:
        caption += " A hollow mark, in the shaded part, is over the risk limit."
    design = evaluation.design
    draw = partial(_draw_trade_off, evaluation.overall, design.risk, design.model.unit)
    return Plot("trade-off", caption, draw)


def state_figure(evaluation: Evaluation) -> Plot:
    """Each strategy's risk in each state of nature."""
    labels = {name: f"{name} ({chance(p)})" for name, p in evaluation.probabilities.items()}
    table = evaluation.risk.assign(
        series=evaluation.risk["state"].map(labels | {ALL: "all states"})
    )
    caption = "The risk if each state of nature were the true one, and over all of them."
    return _dot_figure("risk-by-state", caption, table, "all states", evaluation.design.risk)


def variant_figure(evaluation: Evaluation) -> Plot:
    """Each strategy's risk under each compared variant."""
    table = evaluation.by_variant
    table = table.assign(series=table["variant"] + np.where(table["reliable"], "", " (unreliable)"))
    caption = f'The risk under each variant. The rest of this report uses "{evaluation.variant}".'
    main = table["series"].iloc[0]
    return _dot_figure("risk-by-variant", caption, table, main, evaluation.design.risk)


def risk_and_harvest_axes(axes: Axes, risk: RiskSection, unit: str) -> None:
    """Label a plot of harvest against risk, once its points are drawn, and mark the limit."""
    _risk_axis(axes, risk)
    axes.set_ylabel(wrap(f"Average yearly harvest, {unit}", 45))
    top = axes.get_ylim()[1]
    axes.set_ylim(-0.04 * top, 1.03 * top)
    plotting.thousands(axes.yaxis)


def _risk_axis(axes: Axes, risk: RiskSection) -> None:
    limit, when = risk.limit, " in the worst year" if risk.years > 1 else ""
    right = min(max(axes.dataLim.x1, limit or 0, 0.01) * 1.12, 1.02)
    axes.set_xlim(-0.025 * right, right)
    axes.set_xlabel(f"Chance of being below the threshold{when}")
    plotting.percentages(axes.xaxis)
    if limit is not None:
        axes.axvspan(limit, right, color=VERMILION, alpha=0.07, linewidth=0, zorder=0)
        axes.axvline(limit, color=VERMILION, linestyle="--", label=f"risk limit, {chance(limit)}")


def _draw_fans(
    fans: list[tuple[str, np.ndarray]],
    years: np.ndarray,
    history: pd.DataFrame | None,
    threshold: float,
    label: str,
    shape: tuple[int, int],
    figure: Figure,
) -> None:
    panels = figure.subplots(*shape, sharey=True, squeeze=False).ravel()
    for axes, (strategy, fan) in zip(panels, fans, strict=False):
        known = ~np.isnan(fan[:, 0])
        _draw_history(axes, history, years[known][0], fan[known][0, 2])
        _draw_fan(axes, years[known], fan[known])
        axes.axhline(threshold, color=VERMILION, linestyle="--", linewidth=1.2)
        axes.set_title(wrap(strategy, 75 // shape[1]), fontsize="medium")
        plotting.year_axis(axes.xaxis, most=9 // shape[1] + 1)
    for unused in panels[len(fans) :]:
        unused.remove()
    panels[0].set_ylim(0, panels[0].get_ylim()[1] * 1.03)
    plotting.thousands(panels[0].yaxis)
    figure.supylabel(wrap(label, 48), fontsize="medium")


def _draw_history(axes: Axes, history: pd.DataFrame | None, year: int, median: float) -> None:
    if history is None or (past := history[history["year"] < year]).empty:
        return
    axes.fill_between(past["year"], past["lower"], past["upper"], color=GREY, alpha=0.3, lw=0)
    axes.plot(past["year"], past["estimate"], color=INK, linewidth=1.2)
    if past["year"].iloc[-1] == year - 1:
        axes.plot([year - 1, year], [past["estimate"].iloc[-1], median], ":", color=INK)


def _draw_fan(axes: Axes, years: np.ndarray, fan: np.ndarray) -> None:
    across = years.astype(float)
    if len(years) == 1:  # a band needs some width
        across, fan = years[0] + np.array([-0.4, 0.4]), np.repeat(fan, 2, axis=0)
    axes.fill_between(across, fan[:, 0], fan[:, 4], color=BLUE, alpha=0.18, linewidth=0)
    axes.fill_between(across, fan[:, 1], fan[:, 3], color=BLUE, alpha=0.3, linewidth=0)
    axes.plot(across, fan[:, 2], color=BLUE)


def _draw_trade_off(overall: pd.DataFrame, risk: RiskSection, unit: str, figure: Figure) -> None:
    axes = figure.subplots()
    for place, row in enumerate(overall.to_dict("records")):
        axes.plot(
            row["risk_worst_year"],
            row["mean_harvest"],
            MARKERS[place % len(MARKERS)],
            color=colour(place),
            markerfacecolor=colour(place) if row["admissible"] else "white",
            markersize=9,
            markeredgewidth=1.8,
            label=wrap(row["strategy"], 24, lines=2) if place < MOST_PANELS + 3 else None,
        )
    risk_and_harvest_axes(axes, risk, unit)
    figure.legend(loc="outside right upper", frameon=False)


def _dot_figure(name: str, caption: str, table: pd.DataFrame, main: str, risk: RiskSection) -> Plot:
    strategies = list(dict.fromkeys(table["strategy"]))
    if len(strategies) > MOST_ROWS:
        caption += f" Only the first {MOST_ROWS} strategies are shown."
    strategies = strategies[:MOST_ROWS]
    series = list(dict.fromkeys(table["series"]))
    draw = partial(_draw_dots, table, strategies, series, main, risk)
    height = 0.9 + 0.5 * len(strategies) + 0.28 * (len(series) // 2 + 1)
    return Plot(name, caption, draw, (7.0, max(height, 2.6)))


def _draw_dots(
    table: pd.DataFrame,
    strategies: list[str],
    series: list[str],
    main: str,
    risk: RiskSection,
    figure: Figure,
) -> None:
    axes = figure.subplots()
    others = [label for label in series if label != main]
    for offset, label in zip(np.linspace(-0.25, 0.25, len(series)), series, strict=True):
        rows = table[(table["series"] == label) & table["strategy"].isin(strategies)]
        place = others.index(label) if label != main else -1
        axes.plot(
            rows["risk_worst_year"],
            rows["strategy"].map(strategies.index) + offset,
            "*" if label == main else MARKERS[place % len(MARKERS)],
            color=INK if label == main else colour(place),
            markersize=11 if label == main else 6.5,
            label=wrap(label, 36, lines=2),
        )
    axes.set_yticks(range(len(strategies)), [wrap(s, 26, lines=2) for s in strategies])
    axes.set_ylim(len(strategies) - 0.5, -0.5)
    axes.grid(visible=False, axis="y")
    for between in np.arange(len(strategies) - 1) + 0.5:
        axes.axhline(between, color=GREY, linewidth=0.5, alpha=0.6)
    _risk_axis(axes, risk)
    figure.legend(loc="outside upper center", ncols=2, frameon=False)

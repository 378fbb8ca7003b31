"""The figures of a forecast."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import pandas as pd

from assess.season import Season
from fishwheel.reports import plotting

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_HEADROOM = 1.5  # a step this many times higher than anything drawn would only flatten the figure


def history(past: pd.DataFrame, season: Season, figure: Figure) -> None:
    """The fitted years, the forecast, and the steps of the rule."""
    axes = figure.subplots()
    axes.plot(past["year"], past["estimate"], color=plotting.BLUE, label="Estimated")
    if (past["lower"] < past["upper"]).any():
        band = (past["year"], past["lower"], past["upper"])
        axes.fill_between(*band, color=plotting.BLUE, alpha=0.18, lw=0, label="Interval")
    axes.plot(season.year, season.estimate, "D", color=plotting.VERMILION, label="Forecast")
    axes.vlines(season.year, *season.limits, color=plotting.VERMILION, lw=2)
    tiers = season.rule.tiers()[1:] if season.rule else ()
    tiers = tuple(tier for tier in tiers if tier.level < _HEADROOM * axes.get_ylim()[1])
    for tier in tiers:
        axes.axhline(tier.level, color=plotting.INK, lw=0.8, ls=":")
    plotting.amounts_by_year(axes, f"Stock ({season.unit})")
    if tiers:
        steps = axes.secondary_yaxis("right")
        names = [plotting.wrap(f"from here, {tier.name}", 18) for tier in tiers]
        steps.set_yticks([tier.level for tier in tiers], names, fontsize="small")
        steps.spines["right"].set_visible(False)
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=3, frameon=False)


def ages(at_age: pd.DataFrame, season: Season, unseen: bool, figure: Figure) -> None:
    """A bar for each age, with its interval. The youngest may be `unseen`."""
    axes = figure.subplots()
    first, seen = at_age.iloc[:1], at_age.iloc[int(unseen) :]
    if unseen:
        axes.bar(first["age"], first["estimate"], 0.7, color=plotting.ORANGE, label="Not yet seen")
    axes.bar(seen["age"], seen["estimate"], 0.7, color=plotting.SKY, label="Survivors")
    axes.vlines(at_age["age"], at_age["lower"], at_age["upper"], color=plotting.INK, lw=1)
    axes.set(xlabel="Age next season (years)", ylabel=f"Forecast ({season.unit})")
    axes.set_xlim(at_age["age"].min() - 0.6, at_age["age"].max() + 0.6)
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2, frameon=False)
    plotting.year_axis(axes.xaxis, most=16)
    plotting.thousands(axes.yaxis)


def stocks(seasons: Sequence[Season], figure: Figure) -> None:
    """A bar for each stock, with its interval and the size at which its rule opens."""
    axes = figure.subplots()
    rows = range(len(seasons))
    axes.barh(rows, [s.estimate for s in seasons], 0.6, color=plotting.SKY, label="Forecast")
    axes.hlines(rows, *zip(*(s.limits for s in seasons), strict=True), color=plotting.INK, lw=1)
    opening = {
        row: season.rule.tiers()[1].level
        for row, season in enumerate(seasons)
        if season.rule and len(season.rule.tiers()) > 1 and season.rule.tiers()[0].name == "closed"
    }
    if opening:
        marks = (list(opening.values()), list(opening))
        axes.plot(*marks, "|", ms=16, mew=2, color=plotting.VERMILION, label="The rule opens")
    axes.set_yticks(rows, [plotting.wrap(season.stock, 30, lines=2) for season in seasons])
    axes.set_ylim(len(seasons) - 0.4, -0.6)
    axes.set_xlabel(f"Stock ({seasons[0].unit})")
    axes.grid(visible=False, axis="y")
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2, frameon=False)
    plotting.thousands(axes.xaxis)

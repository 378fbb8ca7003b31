"""The figures of a production model."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from assess.strategies.stock import Array
from fishwheel.reports import plotting

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_QUARTERS = (  # left, foot, colour, words, and the corner that they stand in
    (0, 1, plotting.VERMILION, "Overfished and overfishing", (0.01, 0.99)),
    (1, 1, plotting.ORANGE, "Overfishing", (0.99, 0.99)),
    (0, 0, "#F0E442", "Overfished", (0.01, 0.01)),
    (1, 0, plotting.GREEN, "Neither", (0.99, 0.01)),
)


def kobe(series: pd.DataFrame, cloud: Array, figure: Figure) -> None:
    """Fishing against the stock, each over its level at MSY; `cloud` is the last year's draws."""
    axes = figure.subplots()
    track = series[["b_over_bmsy", "f_over_fmsy"]].to_numpy()
    right, top = 1.1 * np.maximum(np.maximum(track.max(0), np.quantile(cloud, 0.98, axis=0)), 1.8)
    for left, foot, colour, words, (x, y) in _QUARTERS:
        across, up = (1, right) if left else (0, 1), (1, top) if foot else (0, 1)
        axes.fill_between(across, *up, color=colour, alpha=0.16, lw=0)
        sides = {"ha": "right" if left else "left", "va": "top" if foot else "bottom"}
        axes.text(x, y, words, None, transform=axes.transAxes, fontsize="small", **sides)
    first, last = series["year"].iloc[[0, -1]]
    axes.plot(*cloud.T, ".", color=plotting.GREY, ms=3, alpha=0.5, label=f"Draws of {last}")
    axes.plot(*track.T, ".-", color=plotting.INK, lw=1, ms=4, label="Each year")
    axes.plot(*track[0], "s", color=plotting.SKY, mec=plotting.INK, ms=8, label=str(first))
    axes.plot(*track[-1], "D", color=plotting.VERMILION, mec=plotting.INK, ms=8, label=str(last))
    axes.set(xlim=(0, right), ylim=(0, top), xlabel="Biomass ÷ Bmsy", ylabel="F ÷ Fmsy")
    axes.grid(visible=False)
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=4, frameon=False)


def fit(
    biomass: pd.DataFrame, indices: pd.DataFrame, catch: Array, unit: str, figure: Figure
) -> None:
    """The biomass with its interval, each index on the same scale, and the catches."""
    axes = figure.subplots()
    years = biomass["year"]
    axes.bar(years.iloc[:-1], catch, 0.8, color=plotting.GREY, label="Catch")
    band = years, biomass["lower"], biomass["upper"]
    axes.fill_between(*band, color=plotting.BLUE, alpha=0.18, lw=0)
    axes.plot(years, biomass["estimate"], color=plotting.BLUE, label="Biomass")
    for at, (name, own) in enumerate(indices.groupby("source", sort=False)):
        marker, label = plotting.MARKERS[at % len(plotting.MARKERS)], plotting.wrap(str(name), 18)
        colour = plotting.colour(1 + at % (len(plotting.COLOURS) - 1))
        axes.plot(own["when"], own["scaled"], marker, color=colour, ms=4, label=label)
    plotting.amounts_by_year(axes, f"Biomass and catch ({plotting.wrap(unit)})")
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=4, frameon=False)


def priors(curves: dict[str, tuple[Array, Array]], figure: Figure) -> None:
    """For each parameter, evenly spaced quantiles of its prior, and its draws."""
    from matplotlib.ticker import LogLocator, NullFormatter

    for axes, (name, (prior, drawn)) in zip(
        plotting.panels(figure, len(curves)), curves.items(), strict=True
    ):
        edges = np.geomspace(min(prior[0], drawn.min()), max(prior[-1], drawn.max()), 50)
        shares = [np.histogram(each, edges)[0] / len(each) for each in (prior, drawn)]
        axes.stairs(shares[1], edges, fill=True, color=plotting.SKY, label="With the data")
        axes.stairs(shares[0], edges, color=plotting.INK, label="Prior")
        axes.set(xscale="log", xlabel=plotting.wrap(name, 40), yticks=[])
        steps = (1.0, 2.0, 5.0) if edges[-1] < 60 * edges[0] else (1.0,)
        axes.xaxis.set_major_locator(LogLocator(subs=steps))
        axes.xaxis.set_minor_formatter(NullFormatter())
        plotting.thousands(axes.xaxis)
    handles, labels = figure.axes[0].get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside upper left", ncols=2, frameon=False)

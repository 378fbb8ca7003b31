"""What was imported, how closely it follows its source, and what was assumed."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from fishwheel.analyses.importing.analysis import ImportedStudy
from fishwheel.analyses.importing.tables import compared
from fishwheel.reports import plotting
from fishwheel.reports.blocks import Column, Plot, Section, View
from fishwheel.reports.result import Result
from fishwheel.wording import Labelled, amount

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_COLUMNS = {
    "year": Column("Year", ".0f"),
    "spawners": Column("Spawners"),
    "source_spawners": Column("In the source"),
    "source_biomass": Column("Whole stock in the source"),
    "difference": Column("Difference", "+z.2%"),
    "biomass": Column("Whole stock"),
    "recruits": Column("Recruits (thousands)"),
    "mean_f": Column("F", ".3f"),
}


def importing_result(imported: ImportedStudy, path: Path) -> Result:
    """`path` is the study file that was written."""
    series, last = imported.series, imported.series.iloc[-1]
    typed = f'"{path.parent}"' if " " in str(path.parent) else path.parent
    columns = {name: column for name, column in _COLUMNS.items() if series[name].notna().any()}
    caption = "Spawners from the imported numbers and biology."
    history = (
        Plot("spawners", caption, partial(_history, series, imported.spawners_unit)),
        View(series, columns),
    )
    return Result(
        title=imported.title,
        tables={
            "series": series,
            "assumptions": pd.DataFrame({"assumption": imported.assumptions}),
        },
        answer=(
            f"Wrote {path} from {imported.program}, to project from {imported.start.year}.",
            Labelled(
                "Spawners",
                f"{amount(last['spawners'])} {imported.spawners_unit} in {last['year']:.0f}.",
                _agreement(series),
            ),
            Labelled("Next", f"Replace what is marked PLACEHOLDER, then: fishwheel run {typed}"),
        ),
        sections=(
            Section("What was assumed", imported.assumptions, brief=True),
            Section("Beside the source", history),
        ),
        **vars(imported.audit),
    )


def _agreement(series: pd.DataFrame) -> str:
    gaps = series["difference"].abs().dropna()
    if gaps.empty:
        return ""
    gap = "under 0.01%" if gaps.max() < 1e-4 else f"{gaps.max():.2%}"
    if compared(series)[0] == "spawners":
        return f"In {len(gaps)} years, the largest gap from the source's own figure is {gap}."
    return f"The source has no such figure; the largest gap from its total biomass is {gap}."


def _history(series: pd.DataFrame, unit: str, figure: Figure) -> None:
    axes = figure.subplots()
    axes.plot(series["year"], series["spawners"], color=plotting.BLUE, label="Imported")
    if series["source_spawners"].notna().any():
        points = series["year"], series["source_spawners"]
        axes.plot(*points, "o", ms=4, mfc="none", color=plotting.VERMILION, label="In the source")
    plotting.amounts_by_year(axes, f"Spawners ({unit})")
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2, frameon=False)

"""A search as people read it."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from fishwheel.analyses.search.analysis import Search, search_section
from fishwheel.analyses.search.information import NOW
from fishwheel.reports.blocks import Column, Plot, Section, View
from fishwheel.reports.plotting import BLUE, GREY, INK, MARKERS, colour, wrap
from fishwheel.reports.result import Result
from fishwheel.reports.strategies.assumptions import assumptions
from fishwheel.reports.strategies.figures import risk_and_harvest_axes
from fishwheel.reports.strategies.report import UNTRUSTED, risk_meaning, settings, telling_columns
from fishwheel.reports.strategies.sectors import sector_columns
from fishwheel.wording import amount, chance, listed, risk_chance

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_LABELS = 7
_MOST_ROWS = 12


def search_result(search: Search) -> Result:
    """What `fishwheel search` shows."""
    tried = search.candidates
    sections = (_preferred(search), _frontier(search), _information(search), _regret(search))
    return Result(
        title=search.design.study.title,
        tables={
            "preferred": search.preferred,
            "frontier": _on_frontier(search).drop(columns="on_frontier"),
            "candidates": tried,
            "regret": search.regret,
            "information": search.information,
        },
        answer=(*_answer(search), *assumptions(search.design, [search.strategy])),
        sections=tuple(filter(None, sections)),
        **vars(search.audit),
        settings=settings(search.design) | {"paths in the first look": f"{search.paths:,}"},
    )


def _on_frontier(search: Search) -> pd.DataFrame:
    tried = search.candidates
    return tried[tried["on_frontier"]].sort_values("risk_worst_year", ignore_index=True)


def _answer(search: Search) -> tuple[str, ...]:
    best, tried = search.preferred.iloc[0], search.candidates
    limit, unit = search.design.risk.limit, search.design.model.unit
    if pd.isna(best["strategy"]):
        safest = _on_frontier(search).iloc[0]
        failed = " Some seemed to be, but failed on fresh futures." * int(tried["admissible"].any())
        return (
            f"None of the {len(tried):,} rules is admissible under the {chance(limit or 0)} limit.",
            f"None is recommended.{failed} The safest ({safest['strategy']}) has a risk of "
            f"{risk_chance(safest['risk_worst_year'])} in its worst year.",
        )
    if not search.trusted:
        return (UNTRUSTED,)
    bound = "with no limit on risk" if limit is None else f"within the {chance(limit)} risk limit"
    rates = f" Its rates are shares of {best['rate_of']}." if pd.notna(best["rate_of"]) else ""
    rates += _f_meaning(search)
    return (
        f"Of {len(tried):,} rules, the most harvest {bound} comes from: {best['strategy']}.",
        f"On fresh futures it takes {amount(best['mean_harvest'])} {unit} a year, with a risk of "
        f"{risk_chance(best['risk_worst_year'])} in its worst year.{rates}",
        f"As a [[strategy]], one key a line: {best['spelling']}",
        *_stakeholders_choice(search),
    )


def _stakeholders_choice(search: Search) -> Iterator[str]:
    """Anglers seldom want the most harvest, so their own choice is spelled as well."""
    if search.design.study.sector and len(search.preferred) > 1:
        most, chosen = search.preferred.iloc[0], search.preferred.iloc[1]
        if chosen["spelling"] == most["spelling"]:
            yield "The stakeholders as a group would choose the same."
        elif pd.notna(chosen["spelling"]):
            yield f"The stakeholders as a group would choose: {chosen['strategy']}."
            yield f"As a [[strategy]]: {chosen['spelling']}"


def _rates_caption(search: Search) -> str:
    share = search.candidates["rate_of"].iloc[0]
    return f" Rates are shares of {share}." if pd.notna(share) else _f_meaning(search)


def _f_meaning(search: Search) -> str:
    in_f = search_section(search.design.study).rate_of == "F"
    return f" F is {search.design.model.mean_f}." if in_f else ""


def _choices(search: Search) -> pd.DataFrame:
    """One row for each rule that someone prefers."""
    chosen = search.preferred.dropna(subset="strategy")
    who = chosen.groupby("spelling", sort=False)["chooser"].agg(partial(listed, most=12))
    return chosen.drop_duplicates("spelling").assign(chooser=who.to_numpy())


def _preferred(search: Search) -> Section | None:
    if (choices := _choices(search)).empty:
        return None
    measures = telling_columns(search.design)
    columns = {"chooser": Column("Preferred by"), "strategy": Column("Rule")}
    columns |= {key: measures[key] for key in ("risk_worst_year", "mean_harvest", "closed_share")}
    if search.design.study.sector:
        by_sector = sector_columns(search.design)
        columns |= {key: by_sector[key] for key in ("trips", "catch_per_trip") if key in choices}
    caption = (
        f"{risk_meaning(search.design)}{_rates_caption(search)} These figures come from fresh "
        "futures, not from those on which the rules were compared."
    )
    return Section("The preferred rules", (View(choices, columns, caption),), brief=True)


def _frontier(search: Search) -> Section:
    measures = telling_columns(search.design)
    columns = {"strategy": Column("Rule")}
    columns |= {key: measures[key] for key in ("risk_worst_year", "mean_harvest", "closed_share")}
    caption = f"From a first look at {search.paths:,} futures in each state."
    plot = Plot(
        "frontier",
        "Every rule tried. Along the frontier, more harvest can be had only with more risk.",
        partial(_draw_frontier, search),
        (7.0, 5.0),
    )
    edge = _on_frontier(search)
    if len(edge) > _MOST_ROWS:
        caption += f" These are {_MOST_ROWS} of the frontier's {len(edge):,} rules."
        edge = edge.iloc[np.linspace(0, len(edge) - 1, _MOST_ROWS).round().astype(int)]
    view = View(edge, columns, caption + _rates_caption(search))
    return Section("The frontier of harvest against risk", (plot, view))


def _information(search: Search) -> Section | None:
    if (search.information["knowing"] == NOW).all():
        return None
    measures = telling_columns(search.design)
    columns = {
        "knowing": Column("Knowing"),
        "mean_harvest": measures["mean_harvest"],
        "gain": Column("Gain"),
        "gain_error": Column("Monte Carlo error"),
        "risk_worst_year": measures["risk_worst_year"],
        "strategy": Column("Best rule"),
    }
    caption = (
        "The most harvest within the same risk limit, the search being made again with that "
        "knowledge. A small gain or loss may come from the spacing of the rules tried; a dash "
        f"means that no rule is admissible.{_rates_caption(search)}"
    )
    view = View(search.information, columns, caption)
    return Section("What knowing more is worth", (view,), brief=True)


def _regret(search: Search) -> Section | None:
    if search.regret.empty or len(search.design.experiment.states) == 1:
        return None
    columns = {
        "strategy": Column("Strategy"),
        "state": Column("True state"),
        "harvest_regret": Column(f"Harvest given up, {search.design.model.unit} a year"),
        "risk_regret": Column("Extra risk", ".1%"),
        "within_limit": Column("Within limit there"),
    }
    caption = (
        "Harvest is set against the best rule that keeps within the limit in that state; a dash "
        "means that none does. Risk is set against the safest rule for that state."
    )
    return Section("Regret in each state of nature", (View(search.regret, columns, caption),))


def _draw_frontier(search: Search, figure: Figure) -> None:
    axes = figure.subplots()
    tried, edge = search.candidates, _on_frontier(search)
    across, up = "risk_worst_year", "mean_harvest"
    axes.plot(
        tried[across], tried[up], ".", color=GREY, alpha=0.5, markersize=4, label="rules tried"
    )
    axes.plot(edge[across], edge[up], color=BLUE, label="frontier")
    if not search.own.empty:
        label = "the study's strategies"
        axes.plot(search.own[across], search.own[up], "x", color=INK, markersize=8, label=label)
    for place, row in enumerate(_choices(search).head(_MOST_LABELS).to_dict("records")):
        axes.plot(
            row[across],
            row[up],
            MARKERS[place % len(MARKERS)],
            color=colour(place + 1),
            markeredgecolor=INK,
            markersize=9,
            label=wrap(row["chooser"], 40, lines=2),
        )
    risk_and_harvest_axes(axes, search.design.risk, search.design.model.unit)
    figure.legend(loc="outside upper center", ncols=2, frameon=False)

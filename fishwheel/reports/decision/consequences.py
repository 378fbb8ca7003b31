"""The consequence table: every strategy on every issue, in that issue's own units."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from decide.arrays import Floats
from decide.choice.tipping import TippingPoint
from decide.choice.values import ValueModel
from fishwheel.analyses.decision.analysis import Decision
from fishwheel.analyses.decision.tables import shown_order
from fishwheel.inputs.decision.measures import MORE_IS_BETTER
from fishwheel.reports.blocks import Column, View
from fishwheel.reports.decision.wording import change, meaning_of_rates, points
from fishwheel.reports.formats.cells import MISSING
from fishwheel.reports.strategies.assumptions import f_meaning
from fishwheel.reports.strategies.report import measure_columns, risk_meaning
from fishwheel.wording import amount, chance, risk_chance

MOST_STRATEGIES = 8
_WHOLE_PERCENT = re.compile(r"^(\d+)%$")  # gets its decimal back, to line up in a column
_ALWAYS_SHOWN = ("mean_harvest", "risk_worst_year")


class Row(NamedTuple):
    """One line of the table. `cells` and `merit` are by strategy, and more merit is better."""

    label: str
    measure: str
    weight: float | None
    cells: list[str]
    merit: Floats


def measure_words(decision: Decision, measure: str) -> tuple[str, Callable[[float], str]]:
    """What a measure is called, and how its figures are written."""
    if decision.evaluation is None or measure in decision.facts.figures:
        return measure, amount
    column = measure_columns(decision.evaluation.design)[measure]
    return column.heading, {"risk": risk_chance, ".1%": chance}.get(column.style, amount)


def consequence_rows(decision: Decision) -> Iterator[Row]:
    """Each issue that has figures or ratings, then the harvest and the risk if no issue is."""
    model, figures = decision.model, decision.consequences
    if model is not None:
        yield from _issue_rows(decision, model)
    measured = {function.measure for function in model.functions.values()} if model else set()
    for measure in _ALWAYS_SHOWN if decision.evaluation else ():
        if not any(np.array_equal(figures[measure], figures[each]) for each in measured):
            heading, written = measure_words(decision, measure)
            merit = figures[measure] * (1 if MORE_IS_BETTER[measure] else -1)
            yield Row(heading, heading, None, list(map(written, figures[measure])), merit)


def _issue_rows(decision: Decision, model: ValueModel) -> Iterator[Row]:
    values = model.weights @ np.array(model.values(decision.consequences))
    weights = model.weights @ model.priorities
    for issue, weight, value in zip(model.issues, weights, values, strict=True):
        if function := model.functions.get(issue):
            heading, written = measure_words(decision, function.measure)
            own = decision.consequences[function.measure]
            cells = [MISSING if np.isnan(figure) else written(figure) for figure in own]
            # Beyond an anchor all figures are worth the same, yet one is still the best.
            merit = value if function.points else np.nan_to_num(function.scaled(own), nan=-np.inf)
            label = issue if heading == issue else f"{issue} — {heading}"
            yield Row(label, heading, weight, cells, merit)
        elif issue in model.ratings:
            cells = [f"{100 * each:.0f}" for each in value]
            yield Row(f"{issue} — Rated, out of 100", f"{issue}, as rated", weight, cells, value)


def consequence_table(decision: Decision, most: int = MOST_STRATEGIES) -> View:
    """A row for each issue and a column for each strategy, the status quo first."""
    shown = shown_order(decision)[:most]
    rows, shades = list[list[object]](), {}
    for label, _, weight, cells, merit in consequence_rows(decision):
        for column, k in enumerate(shown, 2) if len(set(cells)) > 1 else ():
            if merit[k] in (merit.max(), merit.min()):
                shades[len(rows), column] = "best" if merit[k] == merit.max() else "worst"
        rows.append([label, weight, *(_WHOLE_PERCENT.sub(r"\1.0%", cells[k]) for k in shown)])
    rows.append(["Score out of 100", None, *(points(decision.ranking.scores[k]) for k in shown)])
    columns = {"issue": Column("Issue"), "weight": Column("Weight", ".0%")}
    columns |= {f"strategy_{k}": Column(_heading(decision, k), "written") for k in shown}
    caption = "The weight is the stakeholders' average."
    if decision.evaluation is not None:
        caption += f" {risk_meaning(decision.evaluation.design)}"
        caption += meaning_of_rates(decision.evaluation.overall)
        caption += f_meaning(decision.evaluation.design, decision.evaluation.strategies)
    if len(decision.facts.states) > 1:
        caption += " Figures are over all states of nature, by their probabilities."
    if len(shown) < len(decision.names):
        caption += f" The table consequences has all {len(decision.names)} strategies."
    return View(
        pd.DataFrame(rows, columns=list(columns)), columns, caption, (len(rows) - 1,), shades
    )


def _heading(decision: Decision, strategy: int) -> str:
    marks = {
        "today": strategy == decision.facts.status_quo,
        "recommended": strategy == decision.recommended,
        "too risky": not decision.ranking.admissible[strategy],
    }
    said = ", ".join(mark for mark, holds in marks.items() if holds)
    return f"{decision.names[strategy]} ({said})" if said else decision.names[strategy]


def anchor_words(decision: Decision, measure: str) -> tuple[str, Callable[[float], str]]:
    """As `measure_words`, for a worst or a best: unlike a simulated risk, it may be 0 or 1."""
    heading, written = measure_words(decision, measure)
    return heading, chance if written is risk_chance else written


def tipping_words(decision: Decision, point: TippingPoint) -> str:
    """A tipping point as a clause, with an anchor in the units of its measure."""
    if decision.model is None or point.kind not in ("worst", "best"):
        return change(point)
    return change(point, anchor_words(decision, decision.model.functions[point.name].measure)[1])

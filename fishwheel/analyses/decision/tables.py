"""The decision as tidy tables."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np
import pandas as pd

from decide.arrays import Floats
from decide.choice.ranking import Ranking
from decide.scoring.rules import RULES
from fishwheel.analyses.decision.advice import Advice
from fishwheel.analyses.decision.analysis import Decision

RECOMMENDATION = ["strategy", "rule", "year", "stock", "harvest", "unit"]
SUPPORT = ["stakeholder", "strategy", "score"]
DECISION = ["rule", "strategy", "score", "rank", "admissible"]


def no_decision() -> dict[str, pd.DataFrame]:
    """The closing tables of a study that ranks nothing."""
    tables = {"recommendation": RECOMMENDATION, "support": SUPPORT, "decision": DECISION}
    return {name: _frame([], columns) for name, columns in tables.items()}


def decision_tables(advice: Advice) -> dict[str, pd.DataFrame]:
    """Those that have rows, and always `recommendation`, `support` and `decision`."""
    decision, firmness = advice.decision, advice.firmness
    names = dict[int | None, str](enumerate(decision.names))
    points = [
        *firmness.tipping_points,
        *(p for _, p in firmness.anchor_points),
        *firmness.scale_points,
    ]
    tips = [(p.kind, p.name, p.now, p.at, names.get(p.winner)) for p in points]
    beaten = [(names[loser], names[winner]) for loser, winner in decision.dominators.items()]
    stakeholders = decision.model.stakeholders if decision.model else ()
    optional = {
        "issue_priorities": _priorities(decision),
        "consequences": _consequences(decision),
        "acceptability": _paired("strategy", decision.names, "share", firmness.acceptability),
        "information_value": _paired(
            "stakeholder", stakeholders, "gain", firmness.information_value
        ),
        "positions": positions_table(decision),
        "dominated": _frame(beaten, ["strategy", "dominated_by"]),
        "tipping_points": _frame(tips, ["kind", "name", "now", "tips_at", "winner"]),
        "decision_by_subset": _ranked("subset", decision.by_subset, decision.names),
        "decision_by_variant": _ranked("variant", decision.by_variant, decision.names),
    }
    filled = {name: table for name, table in optional.items() if not table.empty}
    return filled | ranking_tables(advice)


def ranking_tables(advice: Advice) -> dict[str, pd.DataFrame]:
    """`recommendation`, `support` and `decision`."""
    decision = advice.decision
    return {
        "recommendation": _recommendation(advice),
        "support": _support(decision),
        "decision": _ranked("rule", decision.rankings, decision.names),
    }


def _recommendation(advice: Advice) -> pd.DataFrame:
    decision, season = advice.decision, advice.next_harvest
    if decision.recommended is None:
        return _frame([], RECOMMENDATION)
    coming: tuple[object, ...] = (np.nan, np.nan, np.nan, None)
    if season is not None and decision.evaluation is not None:
        coming = season.year, season.stock, season.harvest, decision.evaluation.design.model.unit
    row = decision.names[decision.recommended], next(iter(decision.rankings)), *coming
    return _frame([row], RECOMMENDATION)


def positions_table(decision: Decision) -> pd.DataFrame:
    """What each stakeholder concedes to the recommended strategy."""
    names = dict[int | None, str](enumerate(decision.names))
    rows = (
        (c.stakeholder, c.score, names[c.favourite], c.shortfall, c.issue, names.get(c.ruled_out))
        for c in decision.concessions
    )
    return _frame(rows, ["stakeholder", "score", "favourite", "shortfall", "issue", "ruled_out"])


def _frame(rows: Iterable[Sequence[object]], columns: list[str]) -> pd.DataFrame:
    return pd.DataFrame([list(row) for row in rows], columns=columns)


def _paired(key: str, names: Sequence[str], column: str, values: Floats | None) -> pd.DataFrame:
    return pd.DataFrame() if values is None else pd.DataFrame({key: names, column: values})


def shown_order(decision: Decision) -> list[int]:
    """The status quo, then the other strategies from first to last."""
    return sorted(decision.ranking.order, key=lambda k: k != decision.facts.status_quo)


def _consequences(decision: Decision) -> pd.DataFrame:
    """A rated issue has no figure, and the stakeholders' mean for its value."""
    if (model := decision.model) is None:
        return pd.DataFrame()
    figures, rows = decision.consequences, []
    values, parts = model.weights @ np.array(model.values(figures)), model.parts(figures)
    for k in shown_order(decision):
        for row, issue in enumerate(model.issues):
            function = model.functions.get(issue)
            figure = figures[function.measure][k] if function else np.nan
            value = function.value(np.array(figure)).item() if function else values[row, k]
            rows.append((decision.names[k], issue, figure, value, parts[row, k]))
    return _frame(rows, ["strategy", "issue", "figure", "value", "part"])


def _ranked(key: str, rankings: Mapping[str, Ranking], names: Sequence[str]) -> pd.DataFrame:
    rows = []
    for label, ranking in rankings.items():
        columns = ranking.scores.tolist(), ranking.ranks.tolist(), ranking.admissible.tolist()
        rows += [(label, names[k], *(column[k] for column in columns)) for k in ranking.order]
    return _frame(rows, [key, *DECISION[1:]])


def _support(decision: Decision) -> pd.DataFrame:
    if (model := decision.model) is None:
        return _frame([], SUPPORT)
    support = model.support(decision.consequences).tolist()
    rows = (
        (stakeholder, strategy, score)
        for stakeholder, scores in zip(model.stakeholders, support, strict=True)
        for strategy, score in zip(decision.names, scores, strict=True)
    )
    return _frame(rows, SUPPORT)


def _priorities(decision: Decision) -> pd.DataFrame:
    if (model := decision.model) is None:
        return pd.DataFrame()
    rows = (
        (stakeholder, issue, priority)
        for stakeholder, row in zip(model.stakeholders, model.priorities, strict=True)
        for issue, priority in zip(model.issues, row.tolist(), strict=True)
    )
    return _frame(rows, ["stakeholder", "issue", "priority"])


def ranked_options(scored: Mapping[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
    """With nothing to simulate, the hierarchy's own options stand in the decision table."""
    names = {"option": "strategy", "priority": "score"}
    options = scored["options"].rename(columns=names).assign(admissible=True)
    return {
        "support": scored["by_stakeholder"].rename(columns=names)[SUPPORT],
        "decision": options[options["rule"].isin(RULES)][DECISION].reset_index(drop=True),
    }

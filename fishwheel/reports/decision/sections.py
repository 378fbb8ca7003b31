"""The sections of the report that follow from the decision."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from decide.choice.ranking import Ranking
from decide.choice.values import ValueModel
from decide.scoring.rules import RULES
from fishwheel.analyses.decision.advice import Advice
from fishwheel.analyses.decision.analysis import Decision
from fishwheel.analyses.decision.tables import positions_table
from fishwheel.analyses.strategies.analysis import Evaluation
from fishwheel.reports.blocks import Block, Column, Fragment, Section, View
from fishwheel.reports.decision import figures
from fishwheel.reports.decision.consequences import MOST_STRATEGIES, consequence_table
from fishwheel.reports.decision.explorer import explorer
from fishwheel.reports.decision.firmness import NONE_ADMISSIBLE, tipping_blocks, uncertainty_blocks
from fishwheel.reports.decision.wording import RULE_NAMES, meaning_of_rates
from fishwheel.reports.strategies import report as risk_report
from fishwheel.reports.strategies.assumptions import f_meaning
from fishwheel.reports.strategies.figures import MOST_PANELS, fan_figure
from fishwheel.reports.strategies.fishing import fishing_section
from fishwheel.reports.strategies.sectors import sectors_section
from fishwheel.wording import listed, risk_chance

CONSEQUENCES = "What each strategy gives"
DECISION_TABLE = "The decision table"


def decision_sections(advice: Advice, *, brief: bool = False) -> list[Section]:
    """A few pages around the consequence table, and the appendix; if `brief`, the main tables."""
    decision = advice.decision
    evaluation, model = decision.evaluation, decision.model
    sections = []
    if model is not None:
        blocks = consequence_table(decision), figures.parts_figure(decision, model)
        sections.append(Section(CONSEQUENCES, blocks, brief=True))
    if evaluation is not None:
        # It repeats the consequence table, unless there is none or that leaves strategies out.
        needed = model is None or len(decision.names) > MOST_STRATEGIES
        table = decision_table(decision, evaluation)
        sections += [
            Section(DECISION_TABLE, (table,), brief=needed, appendix=not needed),
            Section("Harvest against risk", (figures.marked_trade_off(decision, evaluation),)),
            Section("The stock's future", tuple(_futures(decision, evaluation))),
        ]
    if brief:
        return [section for section in sections if section.title in (CONSEQUENCES, DECISION_TABLE)]
    if model is not None and decision.recommended is not None:
        gains = _against_the_runner_up(decision, model, decision.recommended)
        positions = figures.positions_figure(decision, model)
        sections.append(Section("Who gains and who loses", (*gains, positions)))
    changes = *tipping_blocks(advice), explorer(decision)
    sections.append(Section("What would change the answer", changes))
    rest = (section for section in _appendix(advice) if section)
    return sections + [replace(section, brief=False, appendix=True) for section in rest]


def _appendix(advice: Advice) -> Iterator[Section | None]:
    decision = advice.decision
    if (evaluation := decision.evaluation) is not None:
        yield risk_report.strategies_section(evaluation)
        yield fishing_section(evaluation)
        yield sectors_section(evaluation)
        yield Section("Every measure of harvest and risk", tuple(_measures(decision, evaluation)))
        yield _variants(decision, evaluation)
        yield from _states(evaluation)
    if decision.model is not None:
        blocks = *_stakeholders(decision, decision.model), *uncertainty_blocks(advice)
        yield Section("What the stakeholders value", blocks)


def decision_table(decision: Decision, evaluation: Evaluation) -> View:
    """A row for each strategy, from first to last."""
    ranking, design = decision.ranking, evaluation.design
    table = evaluation.overall.assign(
        rank=ranking.ranks, score=100 * ranking.scores, verdict=_verdicts(decision)
    )
    shown = risk_report.telling_columns(design)
    columns = {
        "strategy": Column("Strategy"),
        "verdict": Column("Verdict"),
        "score": Column("Score", ".1f"),
        **{name: shown[name] for name in ("risk_worst_year", "mean_harvest", "closed_share")},
    }
    caption = risk_report.risk_meaning(design) + meaning_of_rates(table)
    caption += f_meaning(design, evaluation.strategies)
    if decision.model is None:
        del columns["score"]
    else:
        caption += " A score of 100 would be the best result on every issue for everyone."
    if not decision.has_criterion:
        del columns["verdict"]
    stressed = () if decision.recommended is None else (0,)
    return View(table.iloc[ranking.order], columns, caption, stressed)


def _verdicts(decision: Decision) -> list[str]:
    ranking = decision.ranking
    first = "tied first" if (ranking.ranks == 1).sum() > 1 else "recommended"
    allowed = "allowed" if decision.limit is None else "within limit"
    return [
        "too risky" if not admissible else first if rank == 1 else allowed
        for rank, admissible in zip(ranking.ranks, ranking.admissible, strict=True)
    ]


def _measures(decision: Decision, evaluation: Evaluation) -> Iterator[Block]:
    names = decision.names
    counts = "harvest and risk" if decision.model is None else "risk and on every issue"
    if beaten := [f'"{names[k]}" (by "{names[by]}")' for k, by in decision.dominators.items()]:
        yield (
            f"A strategy is dominated when another is at least as good on {counts}, and better "
            f"somewhere, so that there is no reason to choose it. Dominated here: {listed(beaten)}."
        )
    elif len(names) > 1:
        yield f"No strategy is dominated: none is matched or beaten by another on {counts}."
    columns = {"strategy": Column("Strategy")} | risk_report.telling_columns(evaluation.design)
    table = evaluation.overall.iloc[decision.ranking.order]
    error = 100 * table[["risk_mean_error", "risk_worst_year_error", "risk_any_error"]].max().max()
    caption = (
        ""
        if pd.isna(error)
        else f"The simulation's own error in a risk is at most {error:.2g} percentage points."
    )
    yield View(table, columns, caption, () if decision.recommended is None else (0,))


def _futures(decision: Decision, evaluation: Evaluation) -> Iterator[Block]:
    names = [decision.names[k] for k in decision.ranking.order]
    if len(names) > MOST_PANELS:
        yield f"These are the first {MOST_PANELS} strategies of the decision table."
    yield fan_figure(evaluation, names[:MOST_PANELS])


def _stakeholders(decision: Decision, model: ValueModel) -> Iterator[Block]:
    if decision.recommended is not None:
        yield _positions(decision)
        rules = {_rule_name(rule): each for rule, each in decision.rankings.items()}
        subsets = {f'Only "{name}"': each for name, each in decision.by_subset.items()}
        within = "" if decision.limit is None else " within the limit"
        caption = f"The first choice{within}, by whose score counts."
        yield _winners(decision, "Judged by", rules | subsets, caption)
    yield figures.priorities_figure(model)


def _rule_name(rule: str) -> str:
    return RULE_NAMES[rule].capitalize() + (f" ({rule})" if rule in RULES[1:] else "")


def _against_the_runner_up(decision: Decision, model: ValueModel, chosen: int) -> Iterator[str]:
    for rival in decision.ranking.rivals[:1]:
        support = model.support(decision.consequences)
        gains = dict(zip(model.stakeholders, support[:, chosen] - support[:, rival], strict=True))
        sides = (
            listed(name for name, gain in gains.items() if sign * gain > 1e-9) or "nobody"
            for sign in (1, -1)
        )
        yield (
            f'Choosing "{decision.names[chosen]}" over the runner-up, "{decision.names[rival]}", '
            f"is a gain for {next(sides)}. It is a loss for {next(sides)}."
        )


def _positions(decision: Decision) -> View:
    table = positions_table(decision)
    table[["score", "shortfall"]] *= 100
    columns = {
        "stakeholder": Column("Stakeholder"),
        "score": Column("Score for the recommended", ".1f"),
        "favourite": Column("First choice"),
        "shortfall": Column("Points given up", ".1f"),
        "issue": Column("Mostly on"),
        "ruled_out": Column("First choice with no limit"),
    }
    shown = {key: column for key, column in columns.items() if table[key].notna().any()}
    return View(table.fillna({"ruled_out": table["favourite"]}), shown)


def _winners(decision: Decision, heading: str, by: Mapping[str, Ranking], caption: str) -> View:
    rows = []
    for label, ranking in by.items():
        first = np.flatnonzero((ranking.ranks == 1) & ranking.admissible)
        names = " = ".join(decision.names[k] for k in first) or NONE_ADMISSIBLE
        rows.append((label, names, f"{ranking.admissible.sum()} of {len(decision.names)}"))
    table = pd.DataFrame(rows, columns=["label", "first", "admissible"])
    columns = {"label": Column(heading), "first": Column("First choice")}
    if table["admissible"].nunique() > 1:
        columns["admissible"] = Column("Within limit")
    return View(table, columns, caption)


def _variants(decision: Decision, evaluation: Evaluation) -> Section | None:
    section = risk_report.variants_section(evaluation)
    if section is None:
        return None
    intro = (
        "The same data can be read in more than one defensible way; each is a variant of the "
        f'model. The recommendation rests on "{evaluation.variant}".'
    )
    if decision.recommended is not None and len(decision.by_variant) > 1:
        risks = [ranking.risk[decision.recommended] for ranking in decision.by_variant.values()]
        intro += (
            f' Across the variants, the risk of "{decision.names[decision.recommended]}" runs from '
            f"{risk_chance(min(risks))} to {risk_chance(max(risks))}."
        )
    described = evaluation.design.study.variants
    shown = (each.variant for each in (evaluation, *evaluation.compared))
    terms = {name: described[name] for name in shown if described.get(name)}
    blocks: list[Block] = [intro, Fragment("terms.html", {"terms": terms})]
    blocks += section.blocks
    if decision.has_criterion and decision.by_variant:
        blocks.append(_winners(decision, "Variant", decision.by_variant, ""))
    return replace(section, blocks=tuple(blocks))


def _states(evaluation: Evaluation) -> Iterator[Section]:
    """The figure stays in view, and its long table is folded away."""
    if section := risk_report.states_section(evaluation):
        tables = tuple(block for block in section.blocks if isinstance(block, View))
        yield replace(section, blocks=tuple(b for b in section.blocks if b not in tables))
        yield Section("Each state of nature, in detail", tables, folded=True)

"""What a room is shown. It names no stakeholder, as one may be a single person."""

from collections.abc import Iterator

import pandas as pd

from fishwheel.analyses.meeting import Standing
from fishwheel.reports.blocks import Column, Section, View
from fishwheel.reports.decision.answer import INVENTED
from fishwheel.reports.decision.risks import TAKE_CARE
from fishwheel.reports.decision.sections import CONSEQUENCES, DECISION_TABLE
from fishwheel.reports.facilitation.wording import winners
from fishwheel.reports.result import Result
from fishwheel.wording import Labelled, counted, percent

_MOST_RANKED = 8
_MOST_DISPUTED = 4
_FEWEST_GROUPS = 3  # of two, each could read the other's answer off the range
_VETO = (
    "Where everyone in a group gave an item 0 points or left it blank, that item has no priority "
    "here, whatever the others gave it."
)


def standing_result(standing: Standing) -> Result:
    """The priorities, their movement and the disagreements. The warnings are not for the room."""
    tables = {"issues": standing.main_issues, "consensus": standing.consensus}
    if not standing.has_strategies:
        tables["ranked"] = standing.ranked
    return Result(
        title=standing.title,
        tables=tables,
        answer=tuple(_answer(standing)),
        sections=tuple(_sections(standing, tables)),
        warnings=standing.audit.warnings,
        alerts=(*standing.audit.alerts, *([_VETO] if standing.vetoed else [])),
    )


def decision_for_the_room(run: Result) -> Result:
    """The headline, cautions and alerts of `run`, with its decision table and its consequences."""
    titled = {section.title: section for section in run.sections}
    tables = (titled[title] for title in (DECISION_TABLE, CONSEQUENCES) if title in titled)
    labelled = (line for line in run.answer if isinstance(line, Labelled))
    return Result(
        title=run.title,
        tables={},
        answer=(run.answer[0], *(line for line in labelled if line.label in (TAKE_CARE, INVENTED))),
        sections=tuple(Section(table.title, table.blocks[:1]) for table in tables),
        alerts=run.alerts,
    )


def _answer(standing: Standing) -> Iterator[str]:
    now, scores = standing.now, standing.now.scores
    if not standing.has_strategies:
        verb = "comes first" if (now.places == 1).sum() == 1 else "share first place"
        yield f"{winners(now, now.places)} {verb}."
    people, again = len(scores.replies.respondents), standing.scored.answers.answering
    basis = f"{counted(people, 'respondent')} in {counted(len(scores.stakeholders), 'group')}."
    if again < people:
        basis += f" Of them, {again:,} answered in this round; the rest keep their earlier answers."
    yield Labelled("Based on", basis)


def _sections(standing: Standing, tables: dict[str, pd.DataFrame]) -> Iterator[Section]:
    hierarchy, noun = standing.now.hierarchy, standing.now.noun

    def before(heading: str, style: str) -> dict[str, Column]:
        return {"before": Column(heading, style)} if standing.before else {}

    then = f"Round\N{NO-BREAK SPACE}{standing.earlier}"
    if "ranked" in tables and set(standing.now.items) != set(hierarchy.children(hierarchy.goal)):
        ranked = tables["ranked"]
        columns = {"rank": Column("Rank", "d"), noun: Column(noun.capitalize())}
        columns |= {"priority": Column("Priority", ".1%")} | before(f"{then} rank", "d")
        more = f"The first {_MOST_RANKED} of {len(ranked):,}." if len(ranked) > _MOST_RANKED else ""
        yield Section("The ranking", (View(ranked.head(_MOST_RANKED), columns, more),))
    issues = tables["issues"]
    columns = {"issue": Column("Issue" if hierarchy.issues else "Option")}
    columns |= {"priority": Column("Priority", ".0%")} | before(then, ".0%")
    caption = ""
    if len(standing.now.voiced) >= _FEWEST_GROUPS and issues["lowest"].notna().all():
        ends = zip(issues["lowest"], issues["highest"], strict=True)
        issues = issues.assign(spread=[f"{percent(low)} to {percent(high)}" for low, high in ends])
        columns["spread"] = Column("By group", "written")
        caption = "By group: the least and the most that any one group gives it."
    yield Section("What matters most", (View(issues, columns, caption),))
    if len(disputed := tables["consensus"].head(_MOST_DISPUTED)):
        columns = {"parent": Column("Items under"), "consensus": Column("Agreement")}
        columns |= {"s_star": Column("Consensus", ".0%")} | before(then, ".0%")
        caption = "Consensus is 100% when all groups weigh the items alike."
        yield Section("Where the groups differ most", (View(disputed, columns, caption),))

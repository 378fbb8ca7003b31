"""What a later round's form may say of the earlier ones. It goes to everyone."""

from collections.abc import Sequence

import networkx as nx
import numpy as np
import pandas as pd

from decide.hierarchy import Hierarchy
from decide.labels import quoted
from decide.scoring.scores import Scores
from fishwheel.audit import Audit
from fishwheel.inputs.facilitation.rounds import said_before, scores_by_round
from fishwheel.inputs.facilitation.scoring import (
    ScoredAnswers,
    score_section,
    score_sources,
    stakeholders_section,
)
from fishwheel.inputs.facilitation.weighting import Weighting
from fishwheel.inputs.forms.subject import Subject
from surveys.answers.reading import Answers, read_answers
from surveys.errors import InputError
from surveys.findings import Finding
from surveys.questionnaires.questions import Earlier
from surveys.tables.frames import TableLike

LAST_ROUND = 99

Link = tuple[str, str]


def group_figures(
    subject: Subject, round_: int, sources: Sequence[TableLike]
) -> tuple[dict[Link, Earlier], Audit]:
    """Only the whole group's: beside it, a stakeholder's figure would give the others' away."""
    if type(round_) is not int or not 1 <= round_ <= LAST_ROUND:
        raise InputError.of(f"There is no round {round_}.", "Number the rounds 1, 2, 3.")
    if sources and round_ == 1:
        raise InputError.of("Nothing comes before the first round.", "Add --round 2.")
    if round_ == 1:
        return {}, Audit()
    scored = _scored(subject, sources)
    rounds = {n: scores for n, scores in scores_by_round(scored).items() if n < round_}
    if round_ - 1 not in rounds:
        raise InputError.of(
            f"No answers of round {round_ - 1} can be scored.",
            f"Give those too, or ask for round {max(rounds, default=0) + 1}.",
        )
    scores = rounds[round_ - 1]
    group = said_before(scores)
    safe = _hides_everyone(scores, scored.answers.rounds[round_ - 1])
    figures = {
        link: Earlier(share, rating)
        for link, share, rating in zip(group.index, group["share"], group["rating"], strict=True)
        if safe.get(link)
    }
    withheld = dict.fromkeys(
        link[1] for link in subject.asked.links if link in safe and not safe[link]
    )
    why = Finding(
        f"The form does not show what the group said of {quoted(withheld)}: so few people "
        "answered, or one weighs so much, that it would give a person's answers away."
    )
    return figures, scored.audit.noting([why] if withheld else [])


def _scored(subject: Subject, sources: Sequence[TableLike]) -> ScoredAnswers:
    if study := subject.study:
        if sources:
            fix = "List the earlier ones in its [stakeholders] table."
            raise InputError.of("A study names its own answers.", fix)
        section = stakeholders_section(study)
        mapping = str(study.file(section.mapping)) if section.mapping else None
        files = map(study.file, section.answers)
        read = read_answers(files, subject.scored, mapping=mapping, renamed=section.renamed)
        return score_section(study, ("stakeholders",), section, _as_asked(subject.scored, read))
    if not sources:
        fix = "Name their files or folder with --before."
        raise InputError.of("A later round's form needs the earlier answers.", fix)
    hierarchy = _as_asked(subject.scored, read_answers(sources, subject.scored))
    return score_sources(hierarchy, Audit(), sources, choices={}, weighting=Weighting({}))


def _as_asked(hierarchy: Hierarchy, answers: Answers) -> Hierarchy:
    """Without the items that have since been added, which no earlier comparison links."""
    frame = pd.concat(answers.rounds.values())[["parent", "item", "other"]].drop_duplicates()
    named = {(parent, item) for parent, *items in frame.itertuples(index=False) for item in items}
    asked = set(frame["parent"])
    kept, links = {hierarchy.goal}, []
    for parent, item in hierarchy.outline_order:
        below = {item, *nx.descendants(hierarchy.graph, item)}
        if parent in kept and (parent not in asked or (parent, item) in named or below & asked):
            kept.add(item)
            links.append((parent, item))
    return Hierarchy.from_links(hierarchy.goal, links, options=hierarchy.options)


def _hides_everyone(scores: Scores, answers: pd.DataFrame) -> dict[Link, bool]:
    """For each answered item: whether all but its two weightiest people weigh half the first.

    Then not even the second can work the first's answer out of the mean. It takes three people.
    """
    given = answers[answers["value"].notna()].astype(str)
    people = ["parent", "item", "stakeholder", "respondent"]
    said = pd.concat([given, given.assign(item=given["other"])])[people]
    said = said.drop_duplicates(ignore_index=True)
    voice = said["stakeholder"].map(dict(zip(scores.stakeholders, scores.weights, strict=True)))
    weight = voice.fillna(0).to_numpy() / said.groupby(people[:3])["item"].transform("size")
    safe = {}
    for (parent, item), own in weight.groupby([said["parent"], said["item"]]):
        first, *others = np.sort(own.to_numpy())[::-1]
        safe[str(parent), str(item)] = bool(first > 0 and sum(others[1:]) >= 0.499 * first)
    return safe

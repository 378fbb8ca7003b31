"""What each stakeholder values, in the form that the decision table needs."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import get_args

import numpy as np

from decide.arrays import Floats
from decide.choice.values import ValueFunction, ValueModel
from decide.hierarchy import Hierarchy
from decide.labels import quoted
from decide.scoring.rules import Mean
from decide.scoring.scales import Scale
from decide.scoring.scores import Scores, score_answers
from fishwheel.audit import Audit
from fishwheel.inputs.decision.consequences import Facts
from fishwheel.inputs.decision.measures import value_function
from fishwheel.inputs.decision.outline import joined_outline
from fishwheel.inputs.facilitation.findings import answer_warnings, only_child_warnings
from fishwheel.inputs.facilitation.scoring import score_section, stakeholders_section
from fishwheel.study.loading import Study
from surveys.errors import Problems
from surveys.findings import Finding


@dataclass(frozen=True, eq=False)
class StakeholderValues:
    """The value model of the stakeholders who have a weight, on the outline's leaf issues."""

    model: ValueModel
    subsets: Mapping[str, tuple[str, ...]]
    rescaled: Mapping[str, ValueModel]  # the same under each other scale of ratings
    audit: Audit


def stakeholder_values(study: Study, facts: Facts) -> StakeholderValues:
    """Score the study's answers and match its measures.

    The strategies are the options of every unmeasured leaf, even if the outline lists none.
    """
    section, problems, typed = stakeholders_section(study), Problems(), {}
    for key in section.measures:
        with problems.gathered():
            typed[key] = value_function(study, key, facts.figures)
    with problems.gathered():
        issues, asked, measured = joined_outline(study, facts.strategies)
        scored = score_section(study, ("stakeholders",), section, asked)
    problems.refuse()
    functions = {leaf: typed[key] for leaf, key in measured.items()}
    scores = scored.scores
    model = _model(scores, issues, functions, section.group_rule)
    if not functions and not model.ratings:
        raise study.problem(
            "stakeholders",
            "no issue has a measure or ratings of the strategies, so every score would be 0.",
            "Choose measures on the app's Consequences screen, or under [stakeholders.measures] "
            'add lines such as "Take fish home" = '
            '{ measure = "mean_harvest", worst = 0, best = 4000 }.',
        )
    rescaled = {}
    for scale in get_args(Scale) if scores.tally.rated.any() else ():
        if scale != scores.method.scale:
            again = score_answers(asked, scored.answers.frame, replace(scores.method, scale=scale))
            again = again.weighted(dict(zip(scores.stakeholders, scores.weights, strict=True)))
            rescaled[scale] = _model(again, issues, functions, section.group_rule)
    audit = scored.audit.noting(_warnings(model, scores, issues))
    if unused := [
        name for name in facts.figures if name not in {f.measure for f in functions.values()}
    ]:
        why = f"No issue is measured by {quoted(unused)} of the consequence table."
        audit = audit.noting([Finding(why, "To make it count, choose it as an issue's measure.")])
    return StakeholderValues(model, scored.subsets, rescaled, audit)


def _model(
    scores: Scores, issues: Hierarchy, functions: Mapping[str, ValueFunction], rule: Mean
) -> ValueModel:
    asked, voiced = scores.hierarchy, scores.weights > 0
    return ValueModel(
        stakeholders=tuple(scores.stakeholders[row] for row in np.flatnonzero(voiced)),
        weights=scores.weights[voiced],
        issues=tuple(issues.leaves),
        priorities=scores.global_[voiced][:, [asked.column_of(leaf) for leaf in issues.leaves]],
        functions=functions,
        ratings={
            leaf: _ratings(scores, leaf)[voiced]
            for leaf in issues.leaves
            if leaf not in functions and scores.answered[voiced, asked.groups[leaf]].any()
        },
        rule=rule,
    )


def _warnings(model: ValueModel, scores: Scores, issues: Hierarchy) -> Iterator[str]:
    asked = scores.hierarchy
    leaks = [leaf for leaf in model.issues if leaf not in {*model.functions, *model.ratings}]
    listed = [leaf for leaf in model.functions if asked.children(leaf)]
    yield from answer_warnings(scores, valued=list(model.ratings), unused=(*leaks, *listed))
    yield from only_child_warnings(issues)
    if leaks:
        lost = model.weights @ model.priorities[:, np.isin(model.issues, leaks)].sum(axis=1)
        yield Finding(
            f"Leak: {lost:.0%} of the priority, on average, goes to {quoted(leaks)}, with no "
            "measure and no ratings of the strategies. Every strategy scores 0 there."
        )
    if unused := [leaf for leaf in listed if scores.answered[:, asked.groups[leaf]].any()]:
        yield Finding(f"The ratings under {quoted(unused)} are not used: a measure decides.")


def _ratings(scores: Scores, leaf: str) -> Floats:
    """A mean rating r is worth (r - 1) / 8, so that adding a strategy changes no other's value.

    Compared strategies are worth their priority divided by the best one's.
    """
    group, column = scores.hierarchy.groups[leaf], scores.hierarchy.parents.index(leaf)
    ratings = np.nan_to_num(scores.tally.mean_ratings[:, group], nan=scores.method.unanswered)
    local = scores.local[:, group]
    compared = (scores.tally.weighers[:, column] > 0) | scores.abstains[:, column]
    return np.where(compared[:, None], local / local.max(axis=1, keepdims=True), (ratings - 1) / 8)

"""Answer files read and scored: where `score`, the decision table and panels all begin."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

from decide.errors import JudgementError, UnlinkedError
from decide.hierarchy import Hierarchy
from decide.scoring.method import Method
from decide.scoring.scores import Scores, score_answers
from fishwheel.audit import Audit
from fishwheel.inputs.facilitation.findings import answer_warnings, shape_warnings, veto_warnings
from fishwheel.inputs.facilitation.weighting import Weighting, apply_weighting
from fishwheel.study.schema.stakeholders import JudgementsSection, StakeholdersSection
from surveys.answers.outline import read_hierarchy
from surveys.answers.reading import Answers, read_answers
from surveys.errors import InputError, Problems
from surveys.findings import Finding
from surveys.tables.frames import TableLike

if TYPE_CHECKING:
    from fishwheel.study.loading import Study

ILLUSTRATIVE = "The answers are illustrative: they are invented, and are nobody's real opinions."


@dataclass(frozen=True, eq=False)
class ScoredAnswers:
    """Scores, with all that was noticed and read on the way to them."""

    scores: Scores
    answers: Answers
    subsets: Mapping[str, tuple[str, ...]]
    audit: Audit  # of reading the files; which gaps in the answers matter depends on their use
    illustrative: bool

    @property
    def full_audit(self) -> Audit:
        """The same with the gaps and the tree's faults, for where every answer is used."""
        checks = (answer_warnings, veto_warnings, shape_warnings)
        return self.audit.noting(found for check in checks for found in check(self.scores))


def score_sources(
    hierarchy: Hierarchy,
    audit: Audit,
    sources: Sequence[TableLike],
    *,
    choices: Mapping[str, Any],
    weighting: Weighting,
    mapping: str | Path | None = None,
    renamed: Mapping[str, str] | None = None,
    illustrative: bool = False,
) -> ScoredAnswers:
    """Read and score answers to a hierarchy, whose own `audit` is carried on.

    `choices` are fields of `Method`; None leaves the default.
    """
    chosen = {name: value for name, value in choices.items() if value is not None}
    try:
        method = Method(**chosen)
        answers = read_answers(sources, hierarchy, mapping=mapping, renamed=renamed)
        scores = score_answers(hierarchy, answers.frame, method)
        scores, subsets, roster = apply_weighting(scores, weighting, answers.naming)
    except UnlinkedError as error:
        way_on = "To score without such sets, use --skip-unlinked (skip_unlinked in a study)."
        raise InputError(*error.args[:-1], Finding(error.args[-1], way_on)) from None
    except JudgementError as error:
        raise InputError(*error.args) from None
    audit = Audit(warnings=(ILLUSTRATIVE,) if illustrative else ()) + audit
    audit += Audit(private_inputs=answers.files, warnings=answers.warnings) + roster
    return ScoredAnswers(scores, answers, subsets, audit, illustrative)


def idle_choices(scores: Scores, chosen: Sequence[str]) -> dict[str, str]:
    """Those of the chosen settings that these answers give nothing to act on, and why."""
    idle: dict[str, str] = {}
    if not scores.checked:
        pairwise = ("method", "random_index", "max_cr", "skip_unlinked")
        idle |= dict.fromkeys(pairwise, "the answers hold no comparisons")
    if not scores.tally.rated.any():
        idle |= dict.fromkeys(("scale", "unanswered"), "the answers hold no ratings")
    if not scores.hierarchy.options:
        idle["synthesis"] = "the outline has no options"
    return {name: reason for name, reason in idle.items() if name in chosen}


def score_section(
    study: Study,
    key: tuple[str | int, ...],
    section: JudgementsSection,
    hierarchy: Hierarchy | None = None,
    overrides: Mapping[str, Any] | None = None,
) -> ScoredAnswers:
    """Score a [stakeholders] or [[panel]] table, found in the study file at `key`.

    `hierarchy` stands in for the table's outline, and `overrides` for its choices of method.
    """
    choices = {field.name: getattr(section, field.name) for field in fields(Method)}

    def problem(name: str, message: str, fix: str) -> InputError:
        return study.problem((*key, name), message, fix)

    weighting = Weighting(section.weights, problem=problem)
    if isinstance(section, StakeholdersSection):
        roster = study.file(section.roster) if section.roster else None
        weighting = Weighting(section.weights, section.subsets, roster, problem)
    outline = study.file(section.hierarchy)
    hierarchy = hierarchy or read_hierarchy(outline)
    scored = score_sources(
        hierarchy,
        Audit(inputs=(outline,), warnings=hierarchy.notes),
        [study.file(source) for source in section.answers],
        choices={**choices, **(overrides or {})},
        weighting=weighting,
        mapping=str(study.file(section.mapping)) if section.mapping else None,
        renamed=section.renamed,
        illustrative=section.illustrative,
    )
    problems = Problems()
    for name, reason in idle_choices(scored.scores, sorted(section.model_fields_set)).items():
        problems.add(*problem(name, f"this has no effect, as {reason}.", "Remove it.").problems)
    problems.refuse()
    return scored


def stakeholders_section(study: Study) -> StakeholdersSection:
    """The study's [stakeholders] table, which must be there."""
    if study.stakeholders is None:
        raise InputError.at(
            study.path,
            "the study has no [stakeholders] table.",
            "Add one that names a hierarchy and answers.",
        )
    return study.stakeholders

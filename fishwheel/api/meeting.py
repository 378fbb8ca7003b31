"""A live meeting: each round's form, and what the room is shown."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from fishwheel.analyses.forms import issue_ranges
from fishwheel.analyses.meeting import standing_of
from fishwheel.api.decision import rerank
from fishwheel.execution.memory import Memory
from fishwheel.inputs.facilitation.scoring import stakeholders_section
from fishwheel.inputs.forms.earlier import group_figures
from fishwheel.inputs.forms.subject import load_subject
from fishwheel.inputs.meeting import Form, check_groups, heard_so_far
from fishwheel.reports.meeting import decision_for_the_room, standing_result
from fishwheel.reports.result import Result
from fishwheel.study.loading import load_study
from surveys.questionnaires.questions import Briefing, Method, build_questionnaire
from surveys.questionnaires.wording import shipped


def next_form(
    study: Path, *, method: Method, language: str, stakeholders: Sequence[str], send_to: str
) -> Form:
    """The form of the round that follows all the study's real answers."""
    subject, wording = load_subject(study, None), shipped(language)
    check_groups(subject, stakeholders)
    number = heard_so_far(subject)[0] + 1
    figures, _ = group_figures(subject, number, ())
    briefing = Briefing(
        wording, ranges=issue_ranges(subject, wording), round=number, before=figures
    )
    asked = build_questionnaire(
        subject.asked, method=method, stakeholders=stakeholders, briefing=briefing
    )
    return Form.of(asked, subject.asked, send_to=send_to)


def known_stakeholders(study: Path) -> tuple[str, ...]:
    """Those who have given real answers, or else those whom the study weighs."""
    subject = load_subject(study, None)
    section = stakeholders_section(load_study(study))
    weighed = () if section.illustrative else section.weights
    return heard_so_far(subject)[1] or tuple(weighed)


def is_outdated(form: Form, study: Path) -> bool:
    """Whether the study now has other items than the form asks about."""
    return not form.asks_about(load_subject(study, None).asked)


def room_results(study: Path, memory: Memory) -> Iterator[Result]:
    """The priorities, and then the decision if there are strategies, which takes longer."""
    standing = standing_of(load_study(study))
    yield standing_result(standing)
    if standing.has_strategies:
        yield decision_for_the_room(rerank(study, memory))

"""A meeting's form as it went out, and the replies that may be kept as answers to it."""

import json
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import Annotated, Literal, Self

import networkx as nx
from pydantic import BaseModel, ConfigDict, Field, ValidationError

from decide.hierarchy import Hierarchy
from decide.labels import quoted
from fishwheel.inputs.facilitation.scoring import stakeholders_section
from fishwheel.inputs.facilitation.weighting import on_roster
from fishwheel.inputs.forms.subject import Subject
from fishwheel.study.replies import awaits_answers
from surveys.answers.labels import Labels
from surveys.answers.layouts import saved_form
from surveys.answers.mapping import MappingFile, read_mapping
from surveys.answers.reading import read_answers
from surveys.errors import InputError
from surveys.questionnaires.formats import FORM_MARKER, FORMAT
from surveys.questionnaires.questions import Questionnaire
from surveys.questionnaires.web_form import as_web_form, fingerprint
from surveys.tables.text import heading_key, text_of


class _Strict(BaseModel):
    model_config = ConfigDict(strict=True, frozen=True)


class _Rating(_Strict):
    parent: str
    item: str
    rating: int | None


class _Points(_Strict):
    parent: str
    item: str
    points: int | None


class _Comparison(_Strict):
    parent: str
    a: str
    b: str
    more: Literal["a", "b", "equal"] | None
    times: int | None


class _WriteIn(_Rating):
    item: Annotated[str, Field(max_length=300)]


class Reply(_Strict):
    """The fields that the form saves. Any others are dropped."""

    goal: str
    form: str
    round: Annotated[int, Field(ge=1, le=99)]
    reply: Annotated[str, Field(pattern=r"^[0-9a-f]{12}$")]
    saved: Annotated[str, Field(pattern=r"^[0-9]{4}-[0-9-]{5}T[0-9:]{8}\.[0-9]{3}Z$")]
    stakeholder: str
    name: Annotated[str, Field(max_length=200)] = ""
    ratings: list[_Rating] = []
    comparisons: list[_Comparison] = []
    points: list[_Points] = []
    write_ins: Annotated[list[_WriteIn], Field(max_length=100)] = []
    comment: Annotated[str, Field(max_length=5000)] = ""

    @classmethod
    def of(cls, data: bytes) -> Self:
        try:
            return cls.model_validate_json(data)
        except ValidationError:
            raise _unfit() from None

    @property
    def file_name(self) -> str:
        """As the form names it."""
        return f"answers-{self.reply}{f'-{self.round}' if self.round > 1 else ''}.json"


class Form(_Strict):
    """One round's page and questions, which stay as they are whatever becomes of the outline."""

    page: str
    code: str
    round: int
    goal: str
    links: tuple[tuple[str, str], ...]
    options: tuple[str, ...]
    stakeholders: tuple[str, ...]
    questions: tuple[tuple[str, ...], ...]  # each with its kind, its parent and its items

    @classmethod
    def of(cls, asked: Questionnaire, hierarchy: Hierarchy, *, send_to: str) -> Self:
        questions: list[tuple[str, ...]] = []
        for group in asked.groups:
            questions += [("rating", group.parent, item) for item in group.rated]
            questions += [("points", group.parent, item) for item in group.points]
            questions += [("pair", group.parent, *pair) for pair in group.pairs]
        return cls(
            page=as_web_form(asked, send_to=send_to).decode(),
            code=fingerprint(asked),
            round=asked.briefing.round,
            goal=asked.goal,
            links=tuple(hierarchy.outline_order),
            options=hierarchy.options,
            stakeholders=asked.stakeholders,
            questions=tuple(sorted(questions)),
        )

    def asks_about(self, hierarchy: Hierarchy) -> bool:
        """Whether an outline still has the very items that this asks about."""
        return set(self.links) == set(hierarchy.links)

    def file_of(self, reply: Reply, *, meeting: str) -> bytes:
        """The reply as a saved form, unless it could stop the others from being scored."""
        questions = [
            *(("rating", each.parent, each.item) for each in reply.ratings),
            *(("points", each.parent, each.item) for each in reply.points),
            *(("pair", each.parent, each.a, each.b) for each in reply.comparisons),
        ]
        given = reply.goal, reply.round, tuple(sorted(questions))
        if given != (self.goal, self.round, self.questions) or not self._is_usable(reply):
            raise _unfit()
        fields = {"kind": FORM_MARKER, "format": FORMAT, "meeting": meeting, **reply.model_dump()}
        data, name = json.dumps(fields).encode(), reply.file_name
        if not len(saved_form.parse(text_of(data, name).text, name, self._labels).value):
            raise _unfit()
        return data

    @cached_property
    def _labels(self) -> Labels:
        return Labels(Hierarchy.from_links(self.goal, self.links, options=self.options))

    def _is_usable(self, reply: Reply) -> bool:
        """From a listed group, with pairs that link all the items under a parent or none."""
        hierarchy = self._labels.hierarchy
        graphs: dict[str, nx.Graph[str]] = {}
        for pair in (pair for pair in reply.comparisons if pair.more):
            if pair.parent not in graphs:
                graphs[pair.parent] = nx.empty_graph(hierarchy.children(pair.parent))
            graphs[pair.parent].add_edge(pair.a, pair.b)
        return (
            reply.stakeholder in self.stakeholders
            and all(map(nx.is_connected, graphs.values()))
            and all(each.parent in self._labels.names for each in reply.write_ins)
        )


def heard_so_far(subject: Subject) -> tuple[int, tuple[str, ...]]:
    """The last round that has real answers, or 0, and the stakeholders who gave them."""
    assert subject.study is not None
    assert isinstance(subject.study.path, Path)
    study, section = subject.study, stakeholders_section(subject.study)
    files = [study.file(name) for name in section.answers]
    listed = {"stakeholders": {"answers": section.answers}}
    if section.illustrative or awaits_answers(subject.study.path.parent, listed):
        return 0, ()
    mapping = str(study.file(section.mapping)) if section.mapping else None
    answers = read_answers(files, subject.scored, mapping=mapping, renamed=section.renamed)
    return max(answers.rounds), tuple(dict.fromkeys(answers.respondents["stakeholder"]))


def check_groups(subject: Subject, groups: Sequence[str]) -> None:
    """Refuse a group that the roster lacks, as its first reply would stop all the scoring."""
    assert subject.study is not None
    study, section = subject.study, stakeholders_section(subject.study)
    if section.illustrative or not section.roster:
        return
    mapping = MappingFile(Labels(subject.scored).with_former(section.renamed))
    if section.mapping:
        file = Path(str(study.file(section.mapping)))
        mapping = read_mapping(file, mapping.labels, must_be_confirmed=False)
    listed = on_roster(study.file(section.roster))
    keys = set(map(heading_key, listed))
    if lacking := [g for g in groups if heading_key(mapping.stakeholder_named(g) or g) not in keys]:
        fix = f"Add a row there, or keep to its groups: {quoted(listed, most=8)}."
        raise InputError.at(section.roster, f"there is no row for {quoted(lacking)}.", fix)


def _unfit() -> InputError:
    return InputError("This is not a reply that the meeting's form could have sent.")

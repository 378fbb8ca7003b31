"""What every layout is read into, before the files are joined and checked against each other."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from decide.scoring.replies import POINTS
from surveys.answers.labels import LabelError, Labels, Question
from surveys.answers.privacy import Alias
from surveys.errors import InputError, Problems
from surveys.findings import Finding

Codes = NDArray[np.int32]
Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Sender:
    """Who gave one reply. What follows `respondent` only serves to notice a second reply."""

    place: str  # the file and row at which the reply begins
    stakeholder: str = ""  # empty if unknown: the sender then speaks alone
    respondent: str | None = None  # as the facilitator typed it; None gets a neutral code
    reply: str = ""  # the same for every copy of a reply
    email: str = ""
    name: str = ""
    address: str = ""
    saved: str = ""  # an ISO time, where the layout has a reliable one
    filed: bool = False  # `stakeholder` is a file's or folder's name, which may be a person's
    asked: frozenset[str] = frozenset()  # the parents of a saved form's questions, answered or not
    vouched: bool = False  # the form made sure that `reply` is one person's
    meeting: str = ""  # the code of the meeting that received it, if one did
    round: int = 1  # of asking; a later one replaces all that the person said before
    comment: str = ""  # as typed, which the results may show only once it is censored
    alias: Alias = field(default_factory=Alias)

    @property
    def source(self) -> str:
        """The place, as the results may show it."""
        return self.alias.cover(self.place)


def round_in(text: str, place: str) -> int:
    """The round that a cell or a saved form names."""
    if not (found := re.fullmatch(r"(?i)(?:round ?)?([1-9][0-9]?)(?:\.0+)?", text)):
        what = f'"{text[:50]}" is not a round.' if text else "the round is empty."
        raise InputError.at(place, what, "Number the rounds 1, 2, 3.")
    return int(found[1])


def no_points(parent: str, place: str) -> Finding:
    """The problem with points that cannot be divided by their sum."""
    fix = "Give some to one item, or leave all blank."
    return Finding(f'all the points under "{parent}" are 0.', fix, at=place)


class WriteIn(NamedTuple):
    """An item that a respondent missed in a group."""

    sender: int
    parent: str
    item: str
    rating: float


@dataclass(frozen=True, eq=False)
class Replies:
    """One sheet's judgements, each with a position in `senders` and one in `questions`."""

    senders: Sequence[Sender]
    questions: Sequence[Question]
    sender: Codes
    question: Codes
    value: Floats  # a rating, or the ratio of item to other; NaN if unanswered
    place: Callable[[int], str]  # where a judgement is, worked out only for a message
    write_ins: Sequence[WriteIn] = ()
    notes: Sequence[str] = ()
    mapped: bool = False  # whether a mapping's columns and codings apply to this layout
    layout: str = ""  # in words


class Entries:
    """Judgements taken one at a time, for layouts that are small."""

    def __init__(self, labels: Labels) -> None:
        self.problems = Problems()
        self._labels = labels
        self._rows: list[tuple[int, Question, float, str]] = []

    def question(self, place: str, parent: str, *items: str) -> Question | None:
        """The question, or None if it is left out or its problem has been noted."""
        try:
            return self._labels.question(parent, *items)
        except LabelError as error:
            self.problems.add(error.at(place))
            return None

    def add(self, question: Question, value: float, place: str, sender: int = 0) -> None:
        self._rows.append((sender, question, value, place))

    def add_points(self, place: str, parent: str, item: str, points: float) -> None:
        """One person's points for an item, unless it is left out or unknown."""
        if question := self.question(place, parent, item):
            self.add(question._replace(other=POINTS), points, place)

    def replies(
        self,
        senders: Sequence[Sender],
        write_ins: Sequence[WriteIn] = (),
        notes: Sequence[str] = (),
    ) -> Replies:
        """All that was added, unless any problem was noted."""
        rows = self._rows
        pointed = [row for row in rows if row[1].other == POINTS]
        told = {question.parent for _, question, points, _ in pointed if points}
        for _, (parent, _, _), _, place in pointed:
            if parent not in told:
                told.add(parent)
                self.problems.add(no_points(parent, place))
        self.problems.refuse()
        return Replies(
            senders,
            [row[1] for row in rows],
            np.array([row[0] for row in rows], dtype=np.int32),
            np.arange(len(rows), dtype=np.int32),
            np.array([row[2] for row in rows], dtype=np.float64),
            lambda at: rows[at][3],
            write_ins,
            notes,
        )

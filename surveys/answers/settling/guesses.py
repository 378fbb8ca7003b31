"""Guesses at what loose columns ask. None is used before a person has confirmed it."""

from collections import Counter
from collections.abc import Set
from difflib import get_close_matches
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from surveys.answers.coding import number_in
from surveys.answers.exports.export import Column
from surveys.answers.exports.fields import Field
from surveys.answers.exports.headings import Asked, reversal, words
from surveys.answers.exports.interpretation import Interpretation
from surveys.answers.labels import Question


class Guess(NamedTuple):
    question: Question | None = None
    by_order: bool = False  # nothing but the column's place speaks for it
    is_turned: bool = False  # the heading may reverse the answers


class Guesser:
    """Gives each of the `questions` to one column at most."""

    def __init__(
        self,
        read: Interpretation,
        loose: list[Column],
        questions: list[Question],
        *,
        has_sides: bool,
    ) -> None:
        self._read, self._loose, self._has_sides = read, loose, has_sides
        self._questions = questions
        self._places = {q: at for at, each in enumerate(questions) for q in (each, turned(each))}
        self._taken: set[int | None] = set()
        self._fields = {found.column: found for found in read.fields.questions}
        self._shared = Counter(text for column in loose for text in column.answers)
        self._words = {label: words(label) for label in read.mapping.labels.names[2:]}
        known = sorted({word for own in self._words.values() for word in own})
        used = {word for column in loose for word in words(column.heading.wording)[-30:]}
        self._meant = {word: get_close_matches(word, known, 2, 0.8) for word in used}

    def take(self, question: Question) -> None:
        self._taken.add(self._places.get(question))

    def guess(self, column: Column, after: Question | None) -> Guess:
        """By the heading, even if misspelt, or else the next question of the outline."""
        start, count = self._places[after] + 1 if after else 0, len(self._questions)
        places = (*range(start, count), *range(start))
        left = [self._questions[at] for at in places if at not in self._taken]
        if found := self._fields.get(column):
            return _as_headed(found, left)
        if named := self._nearly_named(column, left):
            return Guess(named)
        return Guess(left[0], by_order=True) if left and self._fits(column) else Guess()

    def strengths(self, side: Column, used: Set[Column]) -> tuple[Column, ...]:
        """Two columns of which each is filled just when one side won, or else the next column."""
        found = self._fields.get(side)
        if (found and found.strength) or not self._has_sides:
            return found.strength if found else ()
        spare = [c for c in self._loose[self._loose.index(side) + 1 :] if c not in used]
        winners = [_winner_of(side, column) for column in spare]
        for at, two in enumerate(pairwise(winners)):
            if len(set(two) - {""}) == 2:
                return spare[at], spare[at + 1]
        return tuple(spare[:1])

    def _nearly_named(self, column: Column, left: list[Question]) -> Question | None:
        """Of two that fit as well, the one named last, as a grid's row follows its title."""
        heading = words(column.heading.wording)[-30:]
        places = {meant: at for at, word in enumerate(heading) for meant in self._meant[word]}
        mentions = {}
        for label, own in self._words.items():
            found = [places[word] for word in own if word in places]
            if found and len(found) > 0.6 * len(own):
                mentions[label] = (len(found) / len(own), max(found), len(found))
        named = [q for q in left if all(label in mentions for label in q[1:] if label)]
        if not named:
            return None
        best = max(named, key=lambda q: min(mentions[label] for label in q[1:] if label))
        is_in_order = not best.other or mentions[best.item][1] <= mentions[best.other][1]
        return best if is_in_order else turned(best)

    def _fits(self, column: Column) -> bool:
        """Whether its answers are few sides, small numbers, or such as other columns have."""
        answers = column.answers
        if self._has_sides:
            return len(answers) <= 4
        small = sum(n is not None and -9 <= n <= 17 for n in map(number_in, answers))
        common = sum(self._shared[text] > 1 for text in answers)
        return 2 * max(small, common) >= len(answers) or len(self._loose) <= len(self._questions)


def likely_shape(read: Interpretation, loose: list[Column]) -> str:
    """That of the questions that are known, or else the one that needs this many columns."""
    if questions := read.fields.questions:
        if len({bool(found.question.other) for found in questions}) > 1:
            return "both"
        if any(found.strength for found in questions) or lone_sides(read):
            return "two"
        return "pairs" if questions[0].question.other else "ratings"
    hierarchy = read.mapping.labels.hierarchy
    sizes = [len(hierarchy.children(parent)) for parent in hierarchy.parents]
    pairs = sum(n * (n - 1) // 2 for n in sizes)
    sides = [column for column in loose if 0 < len(column.answers) <= 3]
    if pairs and len(loose) >= 2 * pairs and len(sides) >= pairs and len(loose) != sum(sizes):
        return "two"
    numbers = {number_in(text) for column in loose for text in column.answers} - {None}
    is_rated = numbers <= {*range(1, 11), -9, -99, 99}
    is_nearer = abs(len(loose) - sum(sizes)) <= abs(len(loose) - pairs)
    return "ratings" if is_rated and is_nearer else "pairs"


def lone_sides(read: Interpretation) -> list[Column]:
    """Pairs whose few answers are unclear, each with the column that may be its strength."""
    columns, unread = [], {each.text for each in read.decoder.unread.values()}
    for found in read.fields.questions:
        answers, after = set(found.column.answers), read.export.after(found.column)[:1]
        is_coded = read.decoder.coding.doubt and answers <= {"-1", "0", "1", "2", "3"}
        is_side = found.question.other and len(answers) <= 4 and (is_coded or answers & unread)
        if is_side and not found.strength and set(after) & set(read.unknown):
            columns += [found.column, *after]
    return columns


def _winner_of(side: Column, strength: Column) -> str:
    """The one answer with which a strength is given; "" if there is no such answer."""
    usual = {text: share for text, share in filled_with(side, strength).items() if share > 0.1}
    return next(iter(usual)) if len(usual) == 1 and max(usual.values()) > 0.9 else ""


def filled_with(side: Column, strength: Column) -> dict[str, float]:
    """For each answer that picks a side, the share of its rows that have a strength."""
    filled = np.array([bool(text) for text in strength.texts])[strength.codes]
    return {t: float(filled[side.codes == at].mean()) for at, t in enumerate(side.texts) if t}


def turned(question: Question) -> Question:
    parent, item, other = question
    return Question(parent, other, item) if other else question


def is_reversed(found: Field) -> bool:
    """Whether the heading's wording may turn the answers round."""
    asked = Asked("p" if found.question.other else "r", found.question)
    return bool(reversal(found.column.heading.wording, asked))


def _as_headed(found: Field, left: list[Question]) -> Guess:
    same = [question for question in left if set(question[1:]) == set(found.question[1:])]
    if not same:
        return Guess()
    question = found.question._replace(parent=found.question.parent or same[0].parent)
    if not is_reversed(found):
        return Guess(question, by_order=not found.question.parent)
    # Turning a pair round does nothing to an answer that names its item.
    answers = [text.casefold() for text in found.column.answers if question.other]
    is_named = any(label.casefold() in text for text in answers for label in question[1:])
    return Guess(None if is_named else turned(question), is_turned=True)

"""What the text of one answer means."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from surveys.answers.labels import Question
from surveys.answers.mapping import FULL_SCALE, MappingFile
from surveys.questionnaires.wording import shipped
from surveys.tables.cells.dates import date_parts
from surveys.tables.cells.numbers import MISSING, CellError, parse_number, parse_ratio
from surveys.tables.text import label_key

_NO_ANSWER = MISSING | {"don't know", "i don't know", "no opinion", "no answer", "not sure", "skip"}
_EQUAL = re.compile(
    r"(1 ?[-=:]? ?)?\(?(=|no preference|((both|they|are|about|the) )*(equal(ly)?|same)"
    r"( important| importance| preferred)?"
    r"|gleich( wichtig)?|[ée]gal(e|es|it[ée])?|igual(es)?|uguale|gelijk)\)?( ?\(1\))?\.?"
)
# What stands before a choice in a list: "K2.", "A1 -", "b)" or "2.".
_CODE = re.compile(r"^(\[?[a-wyz][a-z]?\d+\]? ?[-.):=]? |\(?([a-z]|\d+)[.)] ?(?=[^\W\d]))\s*")
_SIDE_NUMBER = re.compile(r"^[(\[]?[0-3][)\]]?[-=: ]+|\s*[(\[][0-3][)\]]$")
_SIDE_WORDS = {"left": "a", "first": "a", "right": "b", "second": "b"}
_DEGREES = {words: times for times, words in enumerate(shipped("en").texts["strengths"], 2)} | {
    "moderate": 3,
    "strong": 5,
    "very strong": 7,
    "extreme": 9,
}
# Words that leave the meaning as it is. Any other, such as "less", makes an answer unreadable.
_FILLER = re.compile(
    r"\b(is|the|one|by|times|as|much|more|important|importance|matters|preferred|item"
    r"|i|we|prefer|choose|favou?r)\b"
    r"|(?<![^\W\d])x\b|\bx(?=\d)|[×,:;()\[\]=\"]|(?<!\d)[-.]|[-.](?!\d)"
)
_JOINS = " ,:;-"
_NUMBERED = re.compile(r"([1-9]) ?[-=:.()] ?[^\W\d].*|([1-9]) [^\W\d]+|[^\W\d][^\d]*\(([1-9])\)")


@dataclass(frozen=True)
class Choice:
    """An answer to a pair in words: "a", "b" or "equal", and how many times, if it says."""

    side: str
    times: float | None = None
    by_position: bool = False  # it says "left" or "right", and not which item

    @property
    def ratio(self) -> float:
        """Of a to b; NaN where only the side is known."""
        if self.side == "equal":
            return 1.0
        times = self.times or math.nan
        return times if self.side == "a" else 1 / times


def is_blank(text: str, mapping: MappingFile) -> bool:
    """Whether the text stands for no answer."""
    key = label_key(text)
    return math.isnan(mapping.values[key]) if key in mapping.values else key in _NO_ANSWER


def number_in(text: str) -> float | None:
    """The number or fraction, of either sign, that is the whole text."""
    for parse in (parse_number, parse_ratio):
        try:
            return parse(text, "," if "," in text else ".")
        except CellError:
            continue
    return None


def rating_in(text: str, mapping: MappingFile) -> float | None:
    """A rating such as 7 or "7 (strongly for)"; None unless it is from 1 to 9.

    Words that come with the number are not read.
    """
    key = label_key(text)
    value = mapping.values.get(key) or number_in(text)
    if value is None and not date_parts(key) and (found := _NUMBERED.fullmatch(key)):
        value = float(next(filter(None, found.groups())))
    return value if value in range(1, 10) else None


def strength_in(text: str, mapping: MappingFile) -> float | None:
    """How many times the chosen side outweighs the other: 3, "3x" or "moderately"."""
    key = label_key(text)
    if key in mapping.values:
        return mapping.values[key]
    value = number_in(text)
    if value is not None:
        value += mapping.add or 0
    else:
        value = _times(key) or rating_in(text, mapping) or degree_in(key)
    return value if value and 1 <= value <= 9 else None


def numbered_in_turn(texts: Iterable[str], mapping: MappingFile) -> set[str]:
    """Worded strengths whose numbers may only count the choices, as in "3. Strongly"."""
    numbers = {
        text: number
        for text in texts
        if label_key(text) not in mapping.values and number_in(text) is None
        if (number := strength_in(text, mapping)) and re.search(r"\d", text)
    }
    excess = [d - n for text, n in numbers.items() if n > 1 and (d := degree_in(label_key(text)))]
    counting = {1, 2} <= set(numbers.values()) <= {1, 2, 3, 4, 5}
    return set(numbers) if (max(excess) > 0 if excess else counting) else set()


def side_in(text: str, question: Question, mapping: MappingFile) -> Choice | None:
    """The answer to a question that only picks the side, where a number is the choice's code."""
    for form in (text, _SIDE_NUMBER.sub("", text)):
        if (choice := choice_in(form, question, mapping)) and not choice.times:
            return choice
    return None


def choice_in(text: str, question: Question, mapping: MappingFile) -> Choice | None:
    """A side, by an item's label or a word such as "left", and any strength that comes with it."""
    key, named = _spaced(text), _named(question, mapping)
    told = {_spaced(word): side for word, side in mapping.sides.items()}
    sides = _SIDE_WORDS | named | told
    if key in sides:
        return Choice(sides[key], by_position=key not in named | told)
    if number_in(text) is not None:
        return None
    label, _, rest = key.rpartition(", ")
    if label in named and (times := _times(rest)):  # as our own lists put it, whatever the label
        return Choice(named[label], times)
    if choice := _translated(key, named, mapping):
        return choice
    if not key.startswith(tuple(named)):
        key = _CODE.sub("", key)
    if _EQUAL.fullmatch(key):
        return Choice("equal")
    for word, rest in _winners(key, sides, named):
        times = mapping.values.get(rest.strip(_JOINS)) or _times(rest)
        if times or not _FILLER.sub("", rest).strip():
            return Choice(sides[word], times, word not in named | told)
    return None


def strength_words(text: str, question: Question, mapping: MappingFile) -> str | None:
    """What an answer to a pair says besides its winner; None if it names no winner."""
    named, key = _named(question, mapping), _spaced(text)
    if not key.startswith(tuple(named)):
        key = _CODE.sub("", key)
    return next((rest.strip(_JOINS) for _, rest in _winners(key, _SIDE_WORDS | named, named)), None)


def _named(question: Question, mapping: MappingFile) -> dict[str, str]:
    return {
        _spaced(spelling): side
        for side, label in (("a", question.item), ("b", question.other))
        for spelling in mapping.labels.spellings_of(label)
        if label
    }


def _winners(key: str, sides: dict[str, str], named: dict[str, str]) -> Iterator[tuple[str, str]]:
    """Each word in an answer that could name its winner, with the rest of the answer."""
    loser = rf" (than|over|to) ({'|'.join(map(re.escape, named))})\.?$"
    if not any(re.search(loser, label) for label in named):
        key = re.sub(loser, "", key)
    for word in sorted(sides, key=lambda word: (word not in named, -len(word))):
        rest, found = re.subn(rf"(?<!\w){re.escape(word)}(?![^\W\d])", " ", key, count=1)
        if found and sides[word] != "equal":
            yield word, rest


def _translated(key: str, named: dict[str, str], mapping: MappingFile) -> Choice | None:
    """One of our own lists' choices, word for word, in any language that is known."""
    for say in mapping.wordings:
        if key == _spaced(say("equal")):
            return Choice("equal")
        if not (found := re.fullmatch(r"(.+) \(([2-9])\)", key)):
            continue
        ending = f", {_spaced(say.texts['strengths'][int(found[2]) - 2])}"
        sides = {_spaced(say("first")): "a", _spaced(say("second")): "b"} | named
        if found[1].endswith(ending) and (word := found[1].removesuffix(ending)) in sides:
            return Choice(sides[word], float(found[2]), word not in named)
    return None


def coded_ratio(
    number: float, coding: str, add: int = 0, choices: Sequence[float] = FULL_SCALE
) -> float | None:
    """The ratio of a to b for a number in one of `mapping.CODINGS`; None if it does not fit.

    >>> coded_ratio(7, "position"), coded_ratio(12, "position"), coded_ratio(-5, "negative-a")
    (3.0, 0.25, 5.0)
    """
    if coding == "ratio":
        return number if 0 < number < 10_000 else None
    if coding.startswith("position"):
        if number not in range(1, len(choices) + 1):
            return None
        times = float(choices[int(number) - 1])
        return times if (number <= len(choices) / 2) == (coding == "position") else 1 / times
    towards_a = number < 0 if coding == "negative-a" else number > 0
    times = float(abs(number) + add)
    if times not in range(1, 10):
        return None
    return times if towards_a else 1 / times


def _spaced(text: str) -> str:
    """Kobo and ODK join a choice's words with underscores."""
    return label_key(text.replace("_", " "))


def degree_in(text: str) -> float | None:
    """The strength that an answer's words give, whatever number or code comes with them."""
    words = re.sub(r"\d", "", _CODE.sub("", text)).strip(" -=:.()")
    return 1.0 if _EQUAL.fullmatch(words) else _times(words)


def _times(text: str) -> float | None:
    """The strength in what is left of an answer: a digit, Saaty's words for one, or both."""
    rest = _FILLER.sub(" ", text)
    digits = re.findall(r"[\d.]+", rest)
    degree = " ".join(re.sub(r"[\d.]+", " ", rest).split())
    if degree and degree not in _DEGREES:
        return None
    if digits:
        return float(digits[0]) if len(digits) == 1 and re.fullmatch("[1-9]", digits[0]) else None
    return float(_DEGREES[degree]) if degree else None

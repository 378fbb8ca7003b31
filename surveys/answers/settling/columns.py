"""Which question each loose column asks, and where a pair's strength is."""

from collections import Counter
from collections.abc import Iterable, Sequence
from difflib import SequenceMatcher
from functools import cache
from itertools import combinations

import numpy as np

from surveys.answers.coding import is_blank, number_in
from surveys.answers.exports.export import Column
from surveys.answers.exports.fields import Field
from surveys.answers.exports.headings import Asked, reversal, words
from surveys.answers.exports.interpretation import Interpretation
from surveys.answers.labels import Labels, Question
from surveys.answers.settling.picks import NONE, Choice, Picker, samples

SHAPES = (
    Choice("ratings", "A rating of each item"),
    Choice("pairs", "Pairs, each in one column"),
    Choice("two", "Pairs, each with a column for the winner, and one or two for by how much"),
)
_MOST_ANSWERS = 25  # different ones, in a column that holds a scale
_TURNED = "Its heading may turn the answers round. Check the sample below."


def place(column: Column) -> str:
    """What stands for a column in a pick."""
    return str(column.heading.positions[0])


def code(question: Question, labels: Labels) -> str:
    """What stands for a question in a pick."""
    return ".".join(str(labels.codes[label]) for label in question)


def title(column: Column) -> str:
    wording = column.heading.wording
    return column.name if wording == column.heading.name else f"{column.name}: {wording}"


def described(column: Column) -> Choice:
    return Choice(place(column), f"{title(column)[-70:]} ({samples(column.answers)[:50]})")


def pick_columns(
    read: Interpretation, picker: Picker, group: Column | None
) -> tuple[list[Field], list[Column]]:
    """The questions of the columns whose headings do not settle them, and the columns left out."""
    labels, hierarchy = read.mapping.labels, read.mapping.labels.hierarchy
    doubted = {found.column: found for found in read.fields.questions if found.doubt}
    loose = [column for column in _loose(read, picker) if column is not group]
    if not loose:
        return [], []
    sure = [f for f in read.fields.questions if f.column not in loose]
    subject = "What the questions asked for"
    shape = picker.ask("shape", "columns", subject, SHAPES, _shape(read, loose), is_doubt=not sure)
    questions = [
        Question(parent, *items)
        for parent in hierarchy.parents
        for items in combinations(hierarchy.children(parent), 1 if shape == "ratings" else 2)
    ]
    offered = {code(q, labels): q for each in questions for q in (each, _turned(each))}
    choices = [Choice(NONE, "Not an answer")]
    choices += [Choice(key, _worded(q), q.parent) for key, q in offered.items()]
    picked = (offered.get(picker.given.get(f"column {place(c)}", "")) for c in loose)
    taken = {_either(q) for q in (*(f.question for f in sure), *filter(None, picked))}
    shared = Counter(text for column in loose for text in column.answers)
    named = [Choice(NONE, "No other column"), *map(described, loose)]
    fields: list[Field] = []
    strengths: set[Column] = set()
    for column in loose:
        if column in strengths:
            continue
        key, found = f"column {place(column)}", doubted.get(column)
        last = _index(questions, fields[-1].question) + 1 if fields else 0
        left = [q for q in (*questions[last:], *questions[:last]) if _either(q) not in taken]
        is_turned = bool(found and reversal(column.heading.wording, _asked(found.question)))
        fits = len(column.answers) <= 4 if shape == "two" else _is_scale(column, shared)
        guess = _guess(column, found, left, labels, is_turned=is_turned, fits=fits)
        note = _TURNED if is_turned else ""
        chosen = picker.ask(
            key, "columns", title(column), choices, guess, answers=column.answers, note=note
        )
        if question := offered.get(chosen):
            spare = [c for c in loose[loose.index(column) + 1 :] if c not in strengths]
            likely = (found and found.strength) or _strengths(column, spare, read)
            own = _pick_strengths(picker, key, likely, named, loose) if shape == "two" else ()
            fields.append(Field(question, column, own))
            strengths.update(own)
            taken.add(_either(question))
    for column in strengths:  # one that came before its winner's column has been asked about
        if not any(found.column is column for found in fields):
            picker.picks.pop(f"column {place(column)}", None)
    used = strengths | {found.column for found in fields}
    return fields, [column for column in loose if column not in used]


def _loose(read: Interpretation, picker: Picker) -> list[Column]:
    """In the file's order. An empty one among them is a question that everybody skipped."""
    questions, columns = read.fields.questions, read.export.columns
    loose = {*read.suspects, *read.fields.outdated}
    if not questions:
        loose |= {column for column in read.unknown if len(column.answers) <= _MOST_ANSWERS}
    if places := [columns.index(column) for column in loose]:
        among = columns[min(places) : None if not questions else max(places)]
        loose |= {c for c in read.who.having("") if not c.answers and c.name and c in among}
    for found in questions:
        if found.doubt or f"column {place(found.column)}" in picker.given:
            loose |= {found.column, *found.strength}
    earlier = {v for key, v in picker.given.items() if key.endswith((" first", " second"))}
    loose |= {c for c in columns if f"column {place(c)}" in picker.given or place(c) in earlier}
    return [column for column in columns if column in loose]


def _shape(read: Interpretation, loose: list[Column]) -> str:
    if questions := read.fields.questions:
        if any(found.strength for found in questions):
            return "two"
        return "pairs" if any(found.question.other for found in questions) else "ratings"
    hierarchy = read.mapping.labels.hierarchy
    sizes = [len(hierarchy.children(parent)) for parent in hierarchy.parents]
    pairs = sum(n * (n - 1) // 2 for n in sizes)
    sides = [column for column in loose if 0 < len(column.answers) <= 3]
    if pairs and len(loose) >= 2 * pairs and len(sides) >= pairs:
        return "two"
    numbers = {number_in(text) for column in loose for text in column.answers} - {None}
    is_rated = numbers <= {*range(1, 10), -9, -99, 99}
    is_nearer = abs(len(loose) - sum(sizes)) <= abs(len(loose) - pairs)
    return "ratings" if is_rated and is_nearer else "pairs"


def _is_scale(column: Column, shared: Counter[str]) -> bool:
    """Whether its answers are small numbers, or mostly such as another column has too."""
    numbers = [number_in(text) for text in column.answers]
    small = sum(number is not None and -9 <= number <= 17 for number in numbers)
    common = sum(shared[text] > 1 for text in column.answers)
    return 2 * max(small, common) >= len(column.answers) or len(shared) == len(column.answers)


def _guess(
    column: Column,
    found: Field | None,
    left: list[Question],
    labels: Labels,
    *,
    is_turned: bool,
    fits: bool,
) -> str:
    """By the heading, even if misspelt, or else the next question of the outline."""
    if found:
        same = [q for q in left if set(q[1:]) == set(found.question[1:])]
        if not same:
            return NONE
        parent = found.question.parent or same[0].parent
        question = found.question._replace(parent=parent)
        if is_turned and question.other:  # turning a pair does not turn an answer that is a label
            is_named = any(label in t for t in column.answers for label in question[1:])
            return "" if is_named else code(_turned(question), labels)
        return code(question, labels)
    heading = words(column.heading.wording)[-30:]

    @cache
    def mention(label: str) -> tuple[float, int]:
        own = words(label)
        phrases = (" ".join(heading[at : at + len(own)]) for at in range(len(heading)))
        matchers = enumerate(SequenceMatcher(None, text, " ".join(own)) for text in phrases)
        close = [(m.ratio(), at) for at, m in matchers if m.quick_ratio() >= 0.7]
        return max(close, default=(0, 0))

    likeness = {q: min(mention(label)[0] for label in q[1:] if label) for q in left}
    if left and likeness[best := max(left, key=likeness.__getitem__)] >= 0.7:
        is_in_order = not best.other or mention(best.item)[1] <= mention(best.other)[1]
        return code(best if is_in_order else _turned(best), labels)
    return code(left[0], labels) if left and fits else NONE


def filled_with(side: Column, strength: Column) -> dict[str, float]:
    """For each answer that picks a side, the share of its rows that have a strength."""
    filled = np.array([bool(text) for text in strength.texts])[strength.codes]
    return {t: float(filled[side.codes == at].mean()) for at, t in enumerate(side.texts) if t}


def _strengths(side: Column, spare: list[Column], read: Interpretation) -> tuple[Column, ...]:
    """Two columns of which each is filled just when one side won, or else the next column."""
    own: dict[str, Column] = {}
    for column in spare:
        shares = filled_with(side, column)
        usual = [text for text, share in shares.items() if share > 0.1]
        if len(usual) == 1 and shares[usual[0]] > 0.9 and not is_blank(usual[0], read.mapping):
            own.setdefault(usual[0], column)
    return tuple(own.values()) if len(own) == 2 else tuple(spare[:1])


def _pick_strengths(
    picker: Picker, key: str, likely: Sequence[Column], choices: list[Choice], loose: list[Column]
) -> tuple[Column, ...]:
    guesses = [place(likely[at]) if likely else NONE for at in (0, -1)]
    chosen = [
        picker.ask(f"{key} {side}", "columns", subject, choices, guess, part_of=key)
        for side, guess in zip(("first", "second"), guesses, strict=True)
        for subject in [f"By how much, when the {side} item wins"]
    ]
    return tuple(dict.fromkeys(c for at in chosen for c in loose if place(c) == at))


def _turned(question: Question) -> Question:
    parent, item, other = question
    return Question(parent, other, item) if other else question


def _either(question: Question) -> Question:
    return min(question, _turned(question))


def _index(questions: Iterable[Question], question: Question) -> int:
    return list(map(_either, questions)).index(_either(question))


def _asked(question: Question) -> Asked:
    return Asked("p" if question.other else "r", question)


def _worded(question: Question) -> str:
    _, item, other = question
    return f"{item} (first) or {other} (second)" if other else item

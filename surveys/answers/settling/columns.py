"""Which question each loose column asks, and where a pair's strength is."""

from collections.abc import Sequence
from itertools import combinations

from surveys.answers.exports.export import Column
from surveys.answers.exports.fields import Field
from surveys.answers.exports.interpretation import Interpretation
from surveys.answers.labels import Labels, Question
from surveys.answers.settling.guesses import Guesser, likely_shape, lone_sides, turned
from surveys.answers.settling.picks import NONE, Choice, Picker, samples

SHAPES = (
    Choice("ratings", "A rating of each item"),
    Choice("pairs", "Pairs, each in one column"),
    Choice("two", "Pairs, with the winner and by how much in different columns"),
    Choice("both", "Some ratings and some pairs"),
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
    loose = [column for column in _loose(read, picker) if column is not group]
    if not loose:
        return [], []
    labels, sure = read.mapping.labels, [f for f in read.fields.questions if f.column not in loose]
    subject, likely = "What the questions asked for", likely_shape(read, loose)
    shape = picker.ask("shape", "columns", subject, SHAPES, likely, is_doubt=not sure)
    questions = [
        Question(parent, *items)
        for size in {"ratings": [1], "both": [1, 2]}.get(shape, [2])
        for parent in labels.hierarchy.parents
        for items in combinations(labels.hierarchy.children(parent), size)
    ]
    offered = {code(q, labels): q for each in questions for q in (each, turned(each))}
    choices = [Choice(NONE, "Not an answer")]
    choices += [Choice(key, _worded(q), q.parent) for key, q in offered.items()]
    guesser = Guesser(read, loose, questions, has_sides=shape == "two")
    picked = (offered.get(picker.given.get(f"column {place(c)}", "")) for c in loose)
    for question in (*(found.question for found in sure), *filter(None, picked)):
        guesser.take(question)
    fields: list[Field] = []
    strengths: set[Column] = set()
    for column in (column for column in loose if column not in strengths):
        key = f"column {place(column)}"
        guess = guesser.guess(column, after=fields[-1].question if fields else None)
        chosen = picker.ask(
            key,
            "columns",
            title(column),
            choices,
            code(guess.question, labels) if guess.question else "" if guess.is_turned else NONE,
            answers=column.answers,
            note=_TURNED if guess.is_turned else "",
            by_order=guess.by_order,
        )
        if chosen in offered:
            question, own = offered[chosen], tuple[Column, ...]()
            if question.other and shape in ("two", "both"):
                own = _pick_strengths(picker, key, guesser.strengths(column, strengths), loose)
            fields.append(Field(question, column, own))
            strengths.update(own)
            guesser.take(question)
    asking = {found.column for found in fields}
    for column in strengths - asking:  # one that came before its winner's has been asked about
        picker.picks.pop(f"column {place(column)}", None)
    return fields, [column for column in loose if column not in strengths | asking]


def _loose(read: Interpretation, picker: Picker) -> list[Column]:
    """In the file's order. An empty one among them is a question that everybody skipped."""
    questions, columns = read.fields.questions, read.export.columns
    loose = {*read.suspects, *read.fields.outdated, *lone_sides(read)}
    if not questions:
        loose |= {column for column in read.unknown if len(column.answers) <= _MOST_ANSWERS}
    if places := [columns.index(column) for column in loose]:
        among = columns[min(places) : None if not questions else max(places)]
        loose |= {c for c in read.who.having("") if not c.answers and c.name and c in among}
    for found in questions:
        is_half = picker.given.get("shape") == "two" and found.question.other and not found.strength
        if found.doubt or is_half or f"column {place(found.column)}" in picker.given:
            loose |= {found.column, *found.strength}
    earlier = {v for key, v in picker.given.items() if key.endswith((" first", " second"))}
    loose |= {c for c in columns if f"column {place(c)}" in picker.given or place(c) in earlier}
    return [column for column in columns if column in loose]


def _pick_strengths(
    picker: Picker, key: str, likely: Sequence[Column], loose: list[Column]
) -> tuple[Column, ...]:
    choices = [Choice(NONE, "No other column"), *map(described, loose)]
    guesses = [place(likely[at]) if likely else NONE for at in (0, -1)]
    chosen = [
        picker.ask(f"{key} {side}", "columns", subject, choices, guess, part_of=key)
        for side, guess in zip(("first", "second"), guesses, strict=True)
        for subject in [f"By how much, when the {side} item wins"]
    ]
    return tuple(dict.fromkeys(c for at in chosen for c in loose if place(c) == at))


def _worded(question: Question) -> str:
    _, item, other = question
    return f"{item} (first) or {other} (second)" if other else item

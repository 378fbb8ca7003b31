"""The workbook questionnaire, filled in. Each row carries its own kind and parent."""

import math

from surveys.answers.coding import choice_in, is_blank, number_in, rating_in
from surveys.answers.labels import Question
from surveys.answers.mapping import MappingFile
from surveys.answers.replies import Entries, Replies, Sender, WriteIn
from surveys.errors import InputError
from surveys.questionnaires.wording import WORKBOOK_MARKER, check_format
from surveys.tables.grid import Grid
from surveys.tables.headings import top_rows
from surveys.tables.text import label_key, quoted

_HEADINGS = ("kind", "parent", "item", "other", "answer")


def read(grid: Grid, mapping: MappingFile) -> list[Replies]:
    """The reply in the sheet; none if it has another layout."""
    if not (columns := _columns(grid)):
        return []
    entries, write_ins, notes = Entries(mapping.labels), [], []
    about: dict[str, str] = {}
    for row in range(len(grid)):
        kind, parent, item, other, answer = (grid.text(row, columns[name]) for name in _HEADINGS)
        kind, place = label_key(kind), grid.place(row, columns["answer"])
        if label_key(parent) == label_key(about.get("goal", "")):
            parent = mapping.labels.hierarchy.goal  # which may have been reworded since
        with entries.problems.gathered():
            if kind in {"goal", "stakeholder", "name"}:
                about[kind] = item if kind == "goal" else answer
            elif kind == "write-in" and item:
                rating = _rating(answer, place, mapping) if answer else math.nan
                write_ins.append(WriteIn(0, mapping.labels.find(parent) or parent, item, rating))
            elif kind in {"rating", "pair"} and not is_blank(answer, mapping):
                items = (item, other) if kind == "pair" else (item,)
                if not (question := entries.question(grid.place(row), parent, *items)):
                    continue
                if kind == "rating":
                    entries.add(question, _rating(answer, place, mapping), place)
                    continue
                entries.add(
                    question, _ratio(grid, row, columns["answer"], question, mapping), place
                )
                if number_in(answer) is not None:
                    notes.append(
                        f"{grid.path.name}: read typed numbers as how many times the left item "
                        "outweighs the right."
                    )
            elif kind in {"", "write-in"} and answer:
                notes.append(f"{place}: did not read this, as it answers no question.")
    if not about.get("stakeholder"):
        notes.append(
            f"{grid.path.name}: no group is named, so this reply counts as one of its own."
        )
    sender = Sender(grid.name, about.get("stakeholder", ""), name=about.get("name", ""))
    return [entries.replies([sender], write_ins, notes)]


def _columns(grid: Grid) -> dict[str, int]:
    """From the hidden row that holds the marker and the headings."""
    for row, texts in top_rows(grid):
        keys = list(map(label_key, texts))
        for marker in (key for key in keys if key.startswith(f"{WORKBOOK_MARKER} ")):
            if "kind" not in keys:
                continue
            check_format(marker.split()[-1], grid.name)
            if lost := [name for name in _HEADINGS if name not in keys and name != "other"]:
                raise InputError(
                    f'{grid.place(row)}: the questionnaire has lost its column "{lost[0]}". '
                    "Copy the answers into a fresh one."
                )
            return {name: keys.index(name) if name in keys else grid.width for name in _HEADINGS}
    return {}


def _rating(answer: str, place: str, mapping: MappingFile) -> float:
    if (rating := rating_in(answer, mapping)) is None:
        raise InputError(f"{place}: {quoted(answer)} is not a rating. Pick 1 to 9 from the list.")
    return rating


def _ratio(grid: Grid, row: int, column: int, question: Question, mapping: MappingFile) -> float:
    answer = grid.text(row, column)
    if (choice := choice_in(answer, question, mapping)) and not math.isnan(choice.ratio):
        return choice.ratio
    if number_in(answer) is None and not grid.is_date(row, column):
        raise InputError(
            f"{grid.place(row, column)}: {quoted(answer)} is not an answer to {question}. "
            "Pick one from the cell's list."
        )
    return grid.ratio(row, column)

"""An export as a person's picks and our guesses would have it read."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from surveys.answers.checks.repeats import in_words
from surveys.answers.coding import coded_ratio, number_in
from surveys.answers.exports.export import Column
from surveys.answers.exports.fields import Field, find_column
from surveys.answers.exports.interpretation import Interpretation, interpret
from surveys.answers.finding import Source
from surveys.answers.labels import Labels
from surveys.answers.mapping import FULL_SCALE, MappingFile, mapping_of
from surveys.answers.settling.columns import code, described, pick_columns, place, title
from surveys.answers.settling.picks import NONE, Choice, Pick, Picker, in_order
from surveys.answers.settling.scales import EACH, POSITIONS, Scales, as_choice
from surveys.errors import InputError
from surveys.findings import Finding
from surveys.questionnaires.formats import FORMAT
from surveys.tables.grid import Grid, read_grids
from surveys.tables.text import label_key

_EVERYONE = "Everyone"
_MOST_GROUPS = 60
_KEPT = ("language", "labels", "stakeholders")  # of an earlier mapping, as no pick stands for them


@dataclass(frozen=True)
class Said:
    """One answer of one reply: its column, its cells, and what they are taken to mean."""

    column: str
    cells: str
    meaning: str


@dataclass(frozen=True)
class Settlement:
    """`keys` are those of the mapping file, which is sound if there are no `problems`."""

    picks: tuple[Pick, ...]
    keys: dict[str, Any]
    read: Interpretation | None
    problems: tuple[str, ...]

    @property
    def telling_row(self) -> int:
        """The reply with the most different answers, in which a misreading shows best."""
        if not (self.read and self.read.values):
            return 0
        rows = np.column_stack(self.read.values)[:500]
        return int(np.argmax([len(np.unique(row[~np.isnan(row)])) for row in rows]))

    def said(self, row: int) -> Iterator[Said]:
        """One reply in words."""
        if read := self.read:
            answered = zip(read.fields.questions, read.values, strict=True)
            for found, values in sorted(answered, key=lambda each: int(place(each[0].column))):
                cells = (c.texts[c.codes[row]] for c in (found.column, *found.strength))
                meaning = (
                    "" if np.isnan(values[row]) else in_words(*found.question[1:], values[row])
                )
                yield Said(title(found.column), ", ".join(filter(None, cells)), meaning)


def export_in(source: Source, labels: Labels) -> Grid:
    """The sheet of a file that looks most like answers."""

    def likeness(grid: Grid) -> int:
        try:
            read = interpret(grid, MappingFile(labels))
        except InputError:
            return -1
        return len(read.export.rows) * (len(read.fields.questions) + len(read.suspects))

    grids = read_grids(source.path, sheet=source.sheet, known=labels.spellings)
    return max(grids, key=likeness) if len(grids) > 1 else grids[0]


def settle(
    grid: Grid, labels: Labels, path: Path, picked: Mapping[str, str], earlier: dict[str, Any]
) -> Settlement:
    """Read the export by what is `picked`, or else by an `earlier` mapping's keys, or by guess."""
    keys: dict[str, Any] = {"format": FORMAT, "confirmed": True}
    keys |= {key: earlier[key] for key in _KEPT if key in earlier}

    def read(keys: dict[str, Any]) -> Interpretation:
        return interpret(grid, mapping_of(keys, path, labels))

    plain = read(keys)
    if not plain.export.rows:
        raise InputError.at(grid.name, "there are headings but no replies.", "Export it again.")
    before = _picks_of(mapping_of(earlier, path, labels), plain) if earlier else {}
    picker = Picker(before | dict(picked))
    group, people = _pick_people(plain, picker)
    fields, left_out = pick_columns(plain, picker, group)
    keys = _joined(keys, people | _entries(fields))
    keys |= {"ignore": [column.name for column in left_out]} if left_out else {}
    try:
        for step in (Scales.settle_numbers, Scales.settle_the_rest):
            scales = Scales(read(keys), picker, is_listed=bool(fields))
            step(scales)
            keys = _joined(keys, scales.keys)
        keys = _with_unasked(keys, earlier, picker)
        final = read(keys)
        if final.suspects:  # they look like answers only now, and are shown as not read
            keys["ignore"] = [*keys.get("ignore", ()), *(c.name for c in final.suspects)]
            final = read(keys)
    except InputError as error:
        return Settlement(tuple(picker.picks.values()), keys, None, error.problems)
    return Settlement(tuple(picker.picks.values()), keys, final, (*_clashes(keys), *final.doubts()))


def _with_unasked(keys: dict[str, Any], earlier: dict[str, Any], picker: Picker) -> dict[str, Any]:
    """What an earlier mapping says of words that no pick is about still holds."""
    asked = {key.partition(" ")[2] for key in picker.picks if key.startswith(("answer ", "side "))}
    asked |= {"right", "first", "second"} if "left" in asked else set()

    def holds(text: object) -> bool:
        return label_key(str(text)) not in asked and number_in(str(text)) is None

    values = {text: value for text, value in earlier.get("values", {}).items() if holds(text)}
    sides = {
        side: [*keys.get("sides", {}).get(side, ()), *kept]
        for side, texts in earlier.get("sides", {}).items()
        if (kept := list(filter(holds, texts if isinstance(texts, list) else [texts])))
    }
    return _joined(keys, {k: v for k, v in (("values", values), ("sides", sides)) if v})


def _clashes(keys: dict[str, Any]) -> Iterator[str]:
    """A mapping's "no answer" holds in every column, and would take a side's answers with it."""
    sides = {label_key(text) for texts in keys.get("sides", {}).values() for text in texts}
    for text, value in keys.get("values", {}).items():
        if value == "" and label_key(text) in sides:
            fix = "Empty the cells in which it is no answer, and bring the file in again."
            yield Finding(f'"{text}" cannot both pick a winner and be no answer.', fix)


def _joined(keys: dict[str, Any], more: dict[str, Any]) -> dict[str, Any]:
    tables = {key: keys.get(key, {}) | v for key, v in more.items() if isinstance(v, dict)}
    return keys | more | tables


def _pick_people(read: Interpretation, picker: Picker) -> tuple[Column | None, dict[str, Any]]:
    groups = read.who.groups
    columns = {place(c): c for c in (*groups, *read.unknown) if len(c.answers) <= _MOST_GROUPS}
    columns |= {place(column): column for column in groups}
    choices = [
        Choice(NONE, "None: each person has a voice of their own"),
        Choice(_EVERYONE, "None: they all share one voice"),
        *map(described, columns.values()),
    ]
    subject, guess = (
        "The column that names each person's group",
        place(groups[0]) if groups else NONE,
    )
    chosen = picker.ask("group", "people", subject, choices, guess, is_doubt=len(groups) != 1)
    if chosen == _EVERYONE:
        return None, {"stakeholder": picker.given.get("everyone") or _EVERYONE}
    if chosen == NONE:
        return None, {"stakeholder_column": ""}
    column = columns[chosen]
    keys: dict[str, Any] = {"stakeholder_column": column.name}
    if column.answers and all(map(str.isdigit, column.answers)):
        keys["stakeholders"] = {
            text: picker.ask(f"group {text}", "people", f"The group with the code {text}", (), name)
            for text in in_order(column.answers)[:_MOST_GROUPS]
            for name in [read.mapping.stakeholder_named(text) or f"Group {text}"]
        }
    return column, keys


def _entries(fields: list[Field]) -> dict[str, Any]:
    entries: dict[str, Any] = {}
    for found in fields:
        parent, item, other = found.question
        entry: dict[str, Any] = {"a": item, "b": other} if other else {"item": item}
        entry |= {"parent": parent, "column": found.column.name}
        if names := [column.name for column in found.strength]:
            entry["strength"] = names if len(names) > 1 else names[0]
        entries.setdefault("pairs" if other else "ratings", []).append(entry)
    return entries


def _picks_of(mapping: MappingFile, plain: Interpretation) -> dict[str, str]:
    """The picks that would make this mapping."""
    export = plain.export

    def at(name: str) -> str:
        return place(find_column(export, mapping, name))

    picks = {f"column {at(name)}": NONE for name in mapping.ignore}
    shapes = set()
    for entry in mapping.entries:
        column = find_column(export, mapping, entry.column)
        key = f"column {place(column)}"
        picks[key] = code(entry.question, mapping.labels)
        shape = "two" if entry.strength else "pairs" if entry.question.other else "ratings"
        shapes.add(shape)
        strengths = [place(find_column(export, mapping, n, column)) for n in entry.strength]
        picks |= {f"{key} first": [*strengths, NONE][0], f"{key} second": [NONE, *strengths][-1]}
    if shapes:
        picks["shape"] = "both" if len(shapes) > 1 else shapes.pop()
    if mapping.stakeholder:
        picks |= {"group": _EVERYONE, "everyone": mapping.stakeholder}
    elif mapping.stakeholder_column is not None:
        picks["group"] = at(mapping.stakeholder_column) if mapping.stakeholder_column else NONE
    picks |= {f"side {text}": side for text, side in mapping.sides.items()}
    picks |= {"rating": "1 9", "strength": str(mapping.add or 0)}
    choices = tuple(mapping.choices or FULL_SCALE)
    detail = len(choices) if mapping.coding.startswith("position") else mapping.add or 0
    if mapping.coding:
        picks["scale"] = "ratio" if mapping.coding == "ratio" else f"{mapping.coding} {detail}"
    if choices not in POSITIONS.values():
        picks["scale"] = EACH.value
        for n in range(1, len(choices) + 1):
            picks[f"answer {n}"] = as_choice(coded_ratio(n, mapping.coding, choices=choices))
    for text, value in mapping.values.items():
        picks[f"answer {label_key(text)}"] = NONE if math.isnan(value) else as_choice(value)
        picks |= {f"side {text}": NONE} if math.isnan(value) else {}
    if any(0 < (number_in(text) or 0) <= 17 for text in mapping.values):
        picks |= _one_by_one(interpret(export.grid, replace(mapping, values={})), mapping)
        picks |= dict.fromkeys(("scale", "strength", "rating"), EACH.value)
    return picks


def _one_by_one(read: Interpretation, mapping: MappingFile) -> dict[str, str]:
    """Where a mapping lists some numbers, what the others mean by its coding."""
    picks = {}
    for found in read.fields.questions:
        for text in (t for c in found.strength or [found.column] for t in c.answers):
            if label_key(text) not in mapping.values and (number := number_in(text)) is not None:
                value: float | None = number + (mapping.add or 0) if found.strength else number
                if found.question.other and not found.strength:
                    coding, choices = read.decoder.coding, mapping.choices or FULL_SCALE
                    value = coded_ratio(number, coding.name or "position", coding.add, choices)
                picks[f"answer {label_key(text)}"] = as_choice(value)
    return picks

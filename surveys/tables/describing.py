"""How a file's table is read, for a person to check, whatever it is going to be used for."""

import math
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from surveys.errors import InputError
from surveys.tables.at_age import age_table, table_at_age
from surveys.tables.cells.ages import parse_age, parse_ages
from surveys.tables.cells.numbers import CURRENCIES, MISSING, is_number
from surveys.tables.files import read_bytes
from surveys.tables.grid import Grid, read_grid
from surveys.tables.reading import Reading
from surveys.tables.table import Table, table_in
from surveys.tables.text import heading_key, text_of
from surveys.tables.years import read_lowestoft

FIRST_ROWS = 5
_LABELS = ("strategy", "state", "stakeholder", "respondent", "parent", "item", "option")
_SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars", " ": "spaces"}
_MARKS = {".": "a point", ",": "a comma"}


@dataclass(frozen=True)
class Description:
    """In `rows`, a number is a float, NaN if missing, and None if its column cannot be read."""

    facts: dict[str, str]
    headings: list[str]
    rows: list[list[str | float | None]]
    notes: tuple[str, ...]
    problems: tuple[str, ...] = ()
    table: Table | None = None


def describe(path: Path, sheet: str | None = None, *, as_text: bool = False) -> Description:
    """Of a text table, a sheet of a workbook or a Lowestoft file. `as_text` reads no numbers."""
    try:
        lowestoft = read_lowestoft(path, sheet, True, None)
    except InputError as error:
        try:
            lowestoft = read_lowestoft(path, sheet, True, None, ["value"])
        except InputError:
            raise error from None
    if lowestoft:
        top = lowestoft.frame.head(FIRST_ROWS).reset_index()
        facts = {"Layout": "Lowestoft", **_encoding(path), **_spans(lowestoft)}
        return Description(facts, [*map(str, top)], top.to_numpy(float).tolist(), lowestoft.notes)
    return _described(path, likely_table(read_grid(path, sheet=sheet)), as_text)


def likely_table(grid: Grid) -> Table:
    """The table by year and age, or else the one under the headings that studies usually have."""
    for find in age_table, partial(table_in, optional=("year", "age", *_LABELS)):
        with suppress(InputError):
            table = find(grid)
            # Under a row that is as wide, such a word or a run of numbers like 3,4,5 is data.
            widths = (sum(map(bool, grid.row(row))) for row in range(table.header))
            if max(widths, default=0) < len(table.columns):
                return table
    return table_in(grid)


def holds_numbers(heading: str, texts: list[str]) -> bool:
    """Whether a column is meant as numbers, as half of its cells or more are."""
    filled = [text.strip(CURRENCIES + " ") for text in texts if text.lower() not in MISSING]
    return heading_key(heading) not in _LABELS and 2 * sum(map(is_number, filled)) >= len(filled)


def _described(path: Path, table: Table, as_text: bool) -> Description:
    grid, first = table.grid, table.rows[:FIRST_ROWS]
    columns: dict[str, list[str | float | None]] = {}
    marks: set[str | None] = set()
    problems: list[str] = []
    for at, heading in enumerate(table.headings):
        texts = [grid.text(row, at) for row in table.rows[:200]]
        if not heading:
            continue
        columns[heading] = [*texts[:FIRST_ROWS]]
        is_age = heading == "age" and all(map(parse_age, texts))  # such as 8+
        if not as_text and not is_age and holds_numbers(heading, texts):
            marks.add(grid.decimal_mark(at, ""))
            try:
                values = table.numbers(heading, allow_empty=True, money=True)
                columns[heading] = values[:FIRST_ROWS].tolist()
            except InputError as error:
                columns[heading] = [_number(grid, row, at) for row in first]
                problems += error.problems
    facts = {"Sheet": grid.title or ""}
    if separator := grid.sheet.separator:
        facts = _encoding(path) | {
            "Separated by": _SEPARATORS.get(separator, separator),
            "Decimal mark": " or ".join(word for mark, word in _MARKS.items() if mark in marks),
        }
    facts["Headings"] = f"{'line' if separator else 'row'} {grid.line(table.header)}"
    facts["Rows"] = f"{len(table):,}"
    try:
        reading = table_at_age([grid], True, None) if _is_by_age(table) else None
    except InputError:
        reading = None
    facts |= _spans(reading) if reading else _spans_down(table)
    rows = [list(row) for row in zip(*columns.values(), strict=True)]
    facts = {name: fact for name, fact in facts.items() if fact}
    notes = (reading or table).notes
    headings = [grid.text(table.header, table.headings.index(name)) for name in columns]
    return Description(facts, headings, rows, notes, tuple(problems), table)


def _is_by_age(table: Table) -> bool:
    return table.has("year") or table.has("age")


def _number(grid: Grid, row: int, column: int) -> float | None:
    try:
        return grid.number(row, column)
    except InputError:
        return None


def _encoding(path: Path) -> dict[str, str]:
    return {"Encoding": text_of(read_bytes(path), path.name).encoding_name}


def _spans(reading: Reading) -> dict[str, str]:
    frame = reading.frame
    ages = [*map(int, frame.columns)] if frame.columns.name == "age" else []
    return {"Years": _span(list(frame.index))} | (
        {"Ages": _span(ages) + ("+" if reading.plus_group else "")} if ages else {}
    )


def _spans_down(table: Table) -> dict[str, str]:
    spans = {}
    with suppress(InputError):
        years = table.numbers("year", allow_empty=True).tolist()
        spans["Years"] = _span([int(year) for year in years if not math.isnan(year)])
    with suppress(InputError):
        ages, is_plus = parse_ages(list(set(table.text("age"))), lambda _: table.name)
        spans["Ages"] = _span(ages) + ("+" if is_plus else "")
    return spans


def _span(numbers: list[int]) -> str:
    return " to ".join(map(str, sorted({min(numbers), max(numbers)}))) if numbers else ""

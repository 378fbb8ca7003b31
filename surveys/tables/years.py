"""Numbers by year, by age, or by both, from a table or a Lowestoft file."""

import re
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd

from surveys.errors import InputError
from surveys.tables import limits
from surveys.tables.ages import parse_age, parse_ages
from surveys.tables.files import read_bytes, split_sheet
from surveys.tables.formats.lowestoft import Lowestoft, is_lowestoft, parse_lowestoft
from surveys.tables.grid import Grid, read_grids
from surveys.tables.headings import MissingHeadingsError, matching, top_rows
from surveys.tables.numbers import is_number
from surveys.tables.table import Floats, Table, pick_table, read_table, table_in
from surveys.tables.text import OLE, ZIP, text_of


@dataclass(frozen=True, eq=False)
class Reading:
    """A frame sorted by its whole-number index, with NaN for empty cells, and their places."""

    frame: pd.DataFrame
    path: Path
    name: str  # the file and sheet, as a message begins
    locate: Callable[[int, Hashable], str]
    notes: tuple[str, ...] = ()
    plus_group: bool = False  # the oldest age was written like 8+
    timing: tuple[float, float] | None = None  # a Lowestoft survey's start and end, in years

    def place(self, index: int, column: Hashable) -> str:
        """Where a cell is, for a message; just the file for a cell that it does not have."""
        try:
            return self.locate(index, column)
        except (KeyError, ValueError):
            return self.name


def read_by_year(
    path: str | Path,
    columns: Sequence[str],
    *,
    optional: Sequence[str] = (),
    allow_empty: bool = False,
    minimum: float | None = 0,
    sheet: str | None = None,
) -> Reading:
    """Named columns by year. An optional column is in the frame only if the file has it."""
    if series := _lowestoft(path, sheet, allow_empty, minimum, columns):
        return series
    table = read_table(path, required=["year", *columns], optional=optional, sheet=sheet)
    names = [*columns, *filter(table.has, optional)]
    return _by_index(table, "year", _years(table), names, allow_empty, minimum)


def read_by_age(
    path: str | Path,
    columns: Sequence[str],
    *,
    optional: Sequence[str] = (),
    allow_empty: bool = False,
    minimum: float | None = 0,
    sheet: str | None = None,
) -> Reading:
    """Named columns by age."""
    table = read_table(path, required=["age", *columns], optional=optional, sheet=sheet)
    ages, plus = parse_ages(table.text("age"), lambda row: table.place(row, "age"))
    names = [*columns, *filter(table.has, optional)]
    return replace(_by_index(table, "age", ages, names, allow_empty, minimum), plus_group=plus)


def read_at_age(
    path: str | Path,
    *,
    ages: Sequence[int] | None = None,
    allow_empty: bool = False,
    minimum: float | None = 0,
    sheet: str | None = None,
) -> Reading:
    """Years by ages, from `year,3,4`, `age,2001,2002`, `year,age,value` or a Lowestoft file.

    Given `ages`, the file must have exactly those.
    """
    reading = _lowestoft(path, sheet, allow_empty, minimum)
    if reading is None:
        table = pick_table(read_grids(path, sheet=sheet), _age_table)
        if table.has("year") and table.has("age"):
            reading = _long(table, allow_empty, minimum)
        else:
            reading = _wide(table, allow_empty, minimum)
    found = [int(age) for age in reading.frame.columns]
    if ages is not None and found != sorted(ages):
        raise InputError(
            f"{reading.name}: the table has ages {_listed(found)}, but the stock has ages "
            f"{_listed(sorted(ages))}. Make them the same."
        )
    return reading


def _years(table: Table) -> list[int]:
    years = table.numbers("year", minimum=0, maximum=9999, whole=True).astype(int)
    _check_span(table.name, int(years.min()), int(years.max()))
    return list(years.tolist())


def _check_span(name: str, first: int, last: int) -> None:
    if last - first >= limits.MAX_YEARS:
        raise InputError(
            f"{name}: the years run from {first} to {last}, over the limit of "
            f"{limits.MAX_YEARS:,} years. Look for a mistyped year."
        )


def _refuse_repeats(keys: Sequence[Hashable], what: str, place: Callable[[int], str]) -> None:
    """Refuse a year or an age that is given twice."""
    first: dict[Hashable, int] = {}
    repeats = [at for at, key in enumerate(keys) if first.setdefault(key, at) != at]
    limits.refuse(
        [
            f"{place(at)}: {what} {keys[at]} is a duplicate; it is also at "
            f"{place(first[keys[at]])}. Keep one, or combine them."
            for at in repeats[: limits.MAX_PROBLEMS]
        ],
        len(repeats),
    )


def _values(
    table: Table, names: Sequence[str], allow_empty: bool, minimum: float | None
) -> list[Floats]:
    """Each column's numbers, or the problems of them all."""
    columns: list[Floats] = []
    problems: list[str] = []
    for name in names:
        try:
            columns.append(table.numbers(name, allow_empty=allow_empty, minimum=minimum))
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(*problems[: 3 * limits.MAX_PROBLEMS])
    return columns


def _by_index(
    table: Table,
    axis: str,
    keys: list[int],
    names: Sequence[str],
    allow_empty: bool,
    minimum: float | None,
) -> Reading:
    _refuse_repeats(keys, axis, table.place)
    columns = dict(zip(names, _values(table, names, allow_empty, minimum), strict=True))
    frame = pd.DataFrame(columns, index=pd.Index(keys, name=axis)).sort_index()

    def locate(key: int, column: Hashable) -> str:
        return table.place(keys.index(key), str(column))

    return Reading(frame, table.path, table.name, locate, table.notes)


def _age_table(grid: Grid) -> Table:
    """The table whose headings are `year` or `age`, with the other along the row."""
    rows = list(top_rows(grid))
    for row, texts in rows:
        named = [name for name in ("year", "age") if matching(texts, name)]
        numbered = [age for text in texts if (age := parse_age(text))]
        dated = any(grid.is_date(row, at) for at in range(len(texts)))
        if (len(named) == 2 and sum(map(bool, texts)) > 2) or (named and (numbered or dated)):
            return table_in(grid, header=row, optional=named)
    for (row, texts), (_, below) in pairwise(rows):
        corner = next((at for at, text in enumerate(below) if text), 0)
        numbers = [age[0] for text in texts[corner + 1 :] if (age := parse_age(text))]
        if not is_number(texts[corner]) and len(numbers) > 1 and set(np.diff(numbers)) == {1}:
            return _with_corner(grid, row, corner, "age" if numbers[0] > limits.MAX_AGE else "year")
    raise MissingHeadingsError(
        f"{grid.name}: there is no row of headings such as year,3,4,5+. "
        'Head the first column "year", and each of the others with its age.'
    )


def _with_corner(grid: Grid, header: int, corner: int, axis: str) -> Table:
    """The table whose first column has some other heading, or none."""
    cells = grid.sheet.cells.copy()
    cells[header, corner] = axis
    table = table_in(replace(grid, sheet=replace(grid.sheet, cells=cells)), header=header)
    note = f"{grid.place(header, corner)}: read this column as the {axis}s."
    return replace(table, notes=(*table.notes, note))


def _wide(table: Table, allow_empty: bool, minimum: float | None) -> Reading:
    axis = "year" if table.has("year") else "age"
    others = [name for name in table.columns if name != axis]
    names = [name for name in others if parse_age(name) or re.match(r"(?i)(age)?\W*\d", name)]
    notes = [f'{table.name}: skipped the column "{name}".' for name in others if name not in names]

    def heading_place(at: int) -> str:
        return table.grid.place(table.header, table.position(names[at]))

    if axis == "year":
        keys = _years(table)
        across, plus = parse_ages(names, heading_place)
    else:
        keys, plus = parse_ages(table.text("age"), lambda row: table.place(row, "age"))
        across = _heading_years(table, names, heading_place)
        notes.append(f"{table.name}: the ages run down and the years across, and were read so.")
    _refuse_repeats(across, "age" if axis == "year" else "year", heading_place)
    reading = _by_index(table, axis, keys, names, allow_empty, minimum)
    frame = reading.frame.set_axis(across, axis=1).sort_index(axis=1)
    heading: dict[Hashable, str] = dict(zip(across, names, strict=True))

    def locate(year: int, age: Hashable) -> str:
        down, along = (year, age) if axis == "year" else (int(str(age)), year)
        return reading.locate(down, heading[along])

    frame = (frame if axis == "year" else frame.T).rename_axis(index="year", columns="age")
    return Reading(frame, table.path, table.name, locate, (*table.notes, *notes), plus)


def _heading_years(table: Table, names: list[str], place: Callable[[int], str]) -> list[int]:
    found = [re.fullmatch(r"[xX]?([0-9]{1,4})([.,]0)?", name) for name in names]
    limits.refuse(
        [
            f'{place(at)}: "{names[at]}" is not a year. Beside "age", head each column with a year.'
            for at, year in enumerate(found)
            if year is None
        ]
    )
    years = [int(year[1]) for year in found if year]
    _check_span(table.name, min(years), max(years))
    return years


def _long(table: Table, allow_empty: bool, minimum: float | None) -> Reading:
    others = [name for name in table.columns if name not in {"year", "age"}]
    name = others[0] if len(others) == 1 else "value"
    if not table.has(name):
        raise InputError(
            f"{table.name}: beside year and age there are several columns ({', '.join(others)}). "
            'Head the one to be read "value".'
        )
    years = _years(table)
    ages, plus = parse_ages(table.text("age"), lambda row: table.place(row, "age"))
    keys: list[tuple[int, Hashable]] = list(zip(years, ages, strict=True))
    _refuse_repeats(keys, "year and age", table.place)
    values = table.numbers(name, allow_empty=allow_empty, minimum=minimum)
    frame = pd.DataFrame({"year": years, "age": ages, "value": values}).pivot(
        index="year", columns="age", values="value"
    )
    if not allow_empty:
        limits.refuse(
            [
                f"{table.name}: there is no row for age {frame.columns[at]} in {frame.index[row]}. "
                "Add it; a missing row is never 0."
                for row, at in np.argwhere(frame.isna().to_numpy())
            ]
        )

    def locate(year: int, age: Hashable) -> str:
        return table.place(keys.index((year, age)), name)

    return Reading(frame, table.path, table.name, locate, table.notes, plus)


def _lowestoft(
    path: str | Path,
    sheet: str | None,
    allow_empty: bool,
    minimum: float | None,
    columns: Sequence[str] | None = None,
) -> Reading | None:
    """The reading of a Lowestoft file, at age or as one named column; None for other files."""
    file, survey = split_sheet(path, sheet)
    if file.suffix.lower() in {".csv", ".tsv"} or (data := read_bytes(file)).startswith((ZIP, OLE)):
        return None
    decoded = text_of(data, file.name)
    if not is_lowestoft(decoded.text, file.suffix):
        return None
    source = parse_lowestoft(decoded.text, file.name, survey)
    frame = _lowestoft_frame(source, columns)

    def locate(year: int, column: Hashable) -> str:
        line = source.lines[source.years.index(year)]
        return f"{source.name}, line {line} ({year}{'' if columns else f', age {column}'})"

    values = frame.to_numpy()
    missing = np.isnan(values) & (not allow_empty)
    limits.refuse(
        [
            f"{locate(source.years[row], frame.columns[at])}: the value is "
            + ("missing" if missing[row, at] else f"below {minimum:g}")
            + ", which it cannot be here. Give the true value."
            for row, at in np.argwhere(missing | (values < (minimum or 0)))
        ]
    )
    return Reading(frame, file, source.name, locate, decoded.notes, timing=source.timing)


def _lowestoft_frame(source: Lowestoft, columns: Sequence[str] | None) -> pd.DataFrame:
    index = pd.Index(list(source.years), name="year")
    if columns is None:
        return pd.DataFrame(source.values, index, pd.Index(list(source.ages), name="age"))
    if len(columns) != 1 or (source.by_age and len(source.ages) > 1):
        raise InputError(
            f"{source.name}: this Lowestoft file has ages {_listed(list(source.ages))}, but a "
            f"table of year, {', '.join(columns)} is needed here. Name another file."
        )
    return pd.DataFrame({columns[0]: source.values[:, 0]}, index)


def _listed(numbers: list[int]) -> str:
    unbroken = len(numbers) > 2 and numbers == list(range(numbers[0], numbers[-1] + 1))
    return f"{numbers[0]} to {numbers[-1]}" if unbroken else ", ".join(map(str, numbers))

"""The layouts of a table of years by ages: wide, transposed and long."""

import re
from collections.abc import Callable, Hashable
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd

from surveys.errors import InputError
from surveys.findings import Finding
from surveys.tables import limits
from surveys.tables.cells.ages import parse_age, parse_ages
from surveys.tables.cells.numbers import is_number
from surveys.tables.grid import Grid
from surveys.tables.headings import MissingHeadingsError, index_advice, top_rows
from surveys.tables.reading import Reading, by_index, check_span, refuse_repeats, years_of
from surveys.tables.table import Table, pick_table, table_in
from surveys.tables.text import matching


def table_at_age(grids: list[Grid], allow_empty: bool, minimum: float | None) -> Reading:
    """Years by ages, in whichever layout the headings show."""
    table = pick_table(grids, age_table)
    layout = _long if table.has("year") and table.has("age") else _wide
    return layout(table, allow_empty, minimum)


def age_table(grid: Grid) -> Table:
    """The table whose headings are `year` or `age`, with the other along the row."""
    rows = list(top_rows(grid))[: 2 if grid.is_frame else None]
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
        Finding(
            "there is no row of headings such as year,3,4,5+.",
            'Head the first column "year", and each of the others with its age.'
            + index_advice(grid, "year"),
            at=grid.name,
        )
    )


def _with_corner(grid: Grid, header: int, corner: int, axis: str) -> Table:
    """The table whose first column has some other heading, or none."""
    cells = grid.sheet.cells.copy()
    cells[header, corner] = axis
    table = table_in(replace(grid, sheet=replace(grid.sheet, cells=cells)), header=header)
    note = Finding(f"read this column as the {axis}s.", at=grid.place(header, corner))
    return replace(table, notes=(*table.notes, note))


def _wide(table: Table, allow_empty: bool, minimum: float | None) -> Reading:
    axis = "year" if table.has("year") else "age"
    others = [name for name in table.columns if name != axis]
    names = [name for name in others if parse_age(name) or re.match(r"(?i)(age)?\W*\d", name)]
    notes = [
        Finding(f'skipped the column "{name}".', at=table.name)
        for name in others
        if name not in names
    ]

    def heading_place(at: int) -> str:
        return table.grid.place(table.header, table.position(names[at]))

    if axis == "year":
        keys = years_of(table)
        across, plus = parse_ages(names, heading_place)
    else:
        keys, plus = parse_ages(table.text("age"), lambda row: table.place(row, "age"))
        across = _heading_years(table, names, heading_place)
        notes.append(
            Finding("the ages run down and the years across, and were read so.", at=table.name)
        )
    refuse_repeats(across, "age" if axis == "year" else "year", heading_place)
    reading = by_index(table, axis, keys, names, allow_empty, minimum)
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
            Finding(
                f'"{names[at]}" is not a year.',
                'Beside "age", head each column with a year.',
                at=place(at),
            )
            for at, year in enumerate(found)
            if year is None
        ]
    )
    years = [int(year[1]) for year in found if year]
    check_span(table.name, min(years), max(years))
    return years


def _long(table: Table, allow_empty: bool, minimum: float | None) -> Reading:
    others = [name for name in table.columns if name not in {"year", "age"}]
    name = others[0] if len(others) == 1 else "value"
    if not table.has(name):
        raise InputError.at(
            table.name,
            f"beside year and age there are several columns ({', '.join(others)}).",
            'Head the one to be read "value".',
        )
    years = years_of(table)
    ages, plus = parse_ages(table.text("age"), lambda row: table.place(row, "age"))
    keys: list[tuple[int, Hashable]] = list(zip(years, ages, strict=True))
    refuse_repeats(keys, "year and age", table.place)
    values = table.numbers(name, allow_empty=allow_empty, minimum=minimum)
    frame = pd.DataFrame({"year": years, "age": ages, "value": values}).pivot(
        index="year", columns="age", values="value"
    )
    if not allow_empty:
        limits.refuse(
            [
                Finding(
                    f"there is no row for age {frame.columns[at]} in {frame.index[row]}.",
                    "Add it; a missing row is never 0.",
                    at=table.name,
                )
                for row, at in np.argwhere(frame.isna().to_numpy())
            ]
        )

    def locate(year: int, age: Hashable) -> str:
        return table.place(keys.index((year, age)), name)

    return Reading(frame, table.path, table.name, locate, table.notes, plus)

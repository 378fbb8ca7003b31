"""Numbers by year, by age, or by both, from a table or a Lowestoft file."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from surveys.errors import InputError
from surveys.findings import Finding, Place
from surveys.tables import limits
from surveys.tables.at_age import table_at_age
from surveys.tables.cells.ages import parse_ages
from surveys.tables.files import read_bytes, split_sheet
from surveys.tables.formats.lowestoft import Lowestoft, is_lowestoft, parse_lowestoft
from surveys.tables.frames import TableLike
from surveys.tables.grid import read_grids
from surveys.tables.reading import Reading as Reading
from surveys.tables.reading import by_index, years_of
from surveys.tables.table import read_table
from surveys.tables.text import OLE, ZIP, text_of


def read_by_year(
    path: TableLike,
    columns: Sequence[str],
    *,
    optional: Sequence[str] = (),
    allow_empty: bool = False,
    minimum: float | None = 0,
    sheet: str | None = None,
) -> Reading:
    """Named columns by year. An optional column is in the frame only if the file has it."""
    if series := read_lowestoft(path, sheet, allow_empty, minimum, columns):
        return series
    table = read_table(path, required=["year", *columns], optional=optional, sheet=sheet)
    names = [*columns, *filter(table.has, optional)]
    return by_index(table, "year", years_of(table), names, allow_empty, minimum)


def read_by_age(
    path: TableLike,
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
    return replace(by_index(table, "age", ages, names, allow_empty, minimum), plus_group=plus)


def read_at_age(
    path: TableLike,
    *,
    ages: Sequence[int] | None = None,
    allow_empty: bool = False,
    minimum: float | None = 0,
    sheet: str | None = None,
) -> Reading:
    """Years by ages, from `year,3,4`, `age,2001,2002`, `year,age,value` or a Lowestoft file.

    Given `ages`, the file must have exactly those.
    """
    reading = read_lowestoft(path, sheet, allow_empty, minimum)
    if reading is None:
        reading = table_at_age(
            read_grids(path, sheet=sheet, wanted=["year", "age", "value"]), allow_empty, minimum
        )
    found = [int(age) for age in reading.frame.columns]
    if ages is not None and found != sorted(ages):
        raise InputError.at(
            reading.name,
            f"the table has ages {_listed(found)}, but the stock has ages {_listed(sorted(ages))}.",
            "Make them the same.",
        )
    return reading


def read_lowestoft(
    path: TableLike,
    sheet: str | None,
    allow_empty: bool,
    minimum: float | None,
    columns: Sequence[str] | None = None,
) -> Reading | None:
    """The reading of a Lowestoft file, at age or as one named column; None for other files."""
    if not isinstance(path, str | Path):
        return None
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
        where = f" ({year}{'' if columns else f', age {column}'})"
        return Place(source.name, file.name).on_line(line).then(where, key=str(column))

    values = frame.to_numpy()
    missing = np.isnan(values) & (not allow_empty)
    limits.refuse(
        [
            Finding(
                "the value is "
                + ("missing" if missing[row, at] else f"below {minimum:g}")
                + ", which it cannot be here.",
                "Give the true value.",
                at=locate(source.years[row], frame.columns[at]),
            )
            for row, at in np.argwhere(missing | (values < (minimum or 0)))
        ]
    )
    return Reading(
        frame, file, source.name, locate, (*decoded.notes, *source.notes), timing=source.timing
    )


def _lowestoft_frame(source: Lowestoft, columns: Sequence[str] | None) -> pd.DataFrame:
    index = pd.Index(list(source.years), name="year")
    if columns is None and not source.ages:
        raise InputError.at(
            source.name,
            "the ages -1 -1 mark a series by year, but a table by age is needed here.",
            "Name another, or use this one as a total.",
        )
    if columns is None:
        return pd.DataFrame(source.values, index, pd.Index(list(source.ages), name="age"))
    if len(columns) != 1 or (source.by_age and len(source.ages) > 1):
        held = f"ages {_listed(list(source.ages))}" if source.ages else "one series"
        raise InputError.at(
            source.name,
            f"this Lowestoft file has {held}, but a table of year, "
            f"{', '.join(columns)} is needed here.",
            "Name another file.",
        )
    return pd.DataFrame({columns[0]: source.values[:, 0]}, index)


def _listed(numbers: list[int]) -> str:
    unbroken = len(numbers) > 2 and numbers == list(range(numbers[0], numbers[-1] + 1))
    return f"{numbers[0]} to {numbers[-1]}" if unbroken else ", ".join(map(str, numbers))

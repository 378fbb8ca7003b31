"""Tables with a column for each age and no years: draws, and covariances."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from assess.strategies.stock import Array
from fishwheel.inputs.stocks.years import rows_of_year
from fishwheel.study.schema.stock import MAX_DRAWS
from fishwheel.study.schema.values import LARGEST
from surveys.errors import InputError
from surveys.tables.cells.ages import parse_age
from surveys.tables.cells.numbers import CellError, is_number, parse_number
from surveys.tables.grid import Grid
from surveys.tables.table import Table, table_in

_TITLE_ROWS = 30
_ROUNDING = 0.01  # of a correlation, in a table typed with few digits


@dataclass(frozen=True, eq=False)
class Cells:
    """Rows × ages, and where each number stands."""

    values: Array
    place: Callable[[int, int], str]
    notes: tuple[str, ...]

    def refuse(self, faulty: np.ndarray, why: str, fix: str = "Correct it.") -> None:
        """Raise for the first marked cell, if there is one."""
        for row, column in np.argwhere(faulty)[:1].tolist():
            raise InputError.at(self.place(row, column), why, fix)


def draws_by_age(grid: Grid, ages: list[int], year: int | None) -> Cells:
    """One row for each draw. If a column holds years, those of `year`."""
    _limit(grid)
    return _by_age(grid, ages, year, "draw", 0.0)


def draws_in_column(grid: Grid, column: str, others: Sequence[str]) -> Cells:
    """Draws of one number: from the column so headed, or the only one if no `others` name it."""
    _limit(grid)
    if len(filled := [text for text in grid.row(0) if text]) == 1 and is_number(filled[0]):
        return _unheaded(grid, 0, 0.0, grid.notes)
    table = table_in(grid, optional=[column])
    alone = len(table.headings) == 1 and not any(map(table.has, others))
    return _columns(table, table.headings if alone else [column], 0.0, ())


def read_covariance(grid: Grid, ages: list[int]) -> Cells:
    """Ages × ages, refused unless some numbers could have this covariance."""
    cells, fix = _by_age(grid, ages, None, "age", -LARGEST), "Give the whole matrix, in age order."
    matrix = cells.values
    if len(matrix) != len(ages):
        raise InputError.at(grid.name, f"there are {len(matrix)} rows for {len(ages)} ages.", fix)
    cells.refuse(np.diag(np.diag(matrix) < 0), "a variance cannot be negative.")
    most = np.outer(*2 * [np.sqrt(np.diag(matrix))])
    why = "this differs from its mirror across the diagonal, so the table is no covariance."
    cells.refuse(np.abs(matrix - matrix.T) > _ROUNDING * most, why, fix)
    why = "this is more than the two ages' variances allow: their correlation would pass 1."
    cells.refuse(np.abs(matrix) > (1 + _ROUNDING) * most, why)
    if np.linalg.eigvalsh(matrix / np.where(most > 0, most, 1))[0] < -_ROUNDING * len(ages) ** 0.5:
        why = "this is no covariance: its correlations contradict each other."
        raise InputError.at(grid.name, why, "Copy it again, with all its digits.")
    labelled = grid.width == len(ages) + 1  # its rows' ages need no heading
    return replace(cells, notes=grid.notes) if labelled else cells


def _limit(grid: Grid) -> None:
    if len(grid) > MAX_DRAWS + 2 * _TITLE_ROWS:
        why = f"the limit is {MAX_DRAWS:,} draws."
        raise InputError.at(grid.name, why, "Keep a random sample.")


def _by_age(grid: Grid, ages: list[int], year: int | None, each: str, least: float) -> Cells:
    """Headings that name ages are matched; otherwise order decides."""

    def under(header: int, headings: list[str], notes: tuple[str, ...]) -> Cells:
        table = table_in(grid, header=header)
        table, on_years = (table, ()) if year is None else rows_of_year(table, headings, year)
        return _columns(table, headings, least, (*notes, *on_years))

    for row in range(min(len(grid), _TITLE_ROWS)):
        headed = [(_age(text), text) for text in grid.row(row) if _age(text) is not None]
        found = [age for age, _ in headed if age is not None]
        if sorted(found) == ages:
            return under(row, [text for _, text in sorted(headed)], ())
        if len(filled := [text for text in grid.row(row) if text]) < len(ages):
            continue
        if _names_other_ages(found, filled) or len(filled) > len(ages):
            break
        note = f"{grid.name}: no heading names an age, so the columns were read as ages "
        note += f"{ages[0]} to {ages[-1]}, in that order."
        if all(map(is_number, filled)):
            return _unheaded(grid, row, least, (*grid.notes, note))
        return under(row, filled, (note,))
    wanted = ",".join(map(str, ages))
    raise InputError.at(
        grid.name,
        "its headings are not the ages of [stock].",
        f"Give one column for each age, headed {wanted}, and one row for each {each}.",
    )


def _age(heading: str) -> int | None:
    with suppress(CellError):  # a spreadsheet may have formatted the heading 3 as 3.00 or 3E+00
        if (number := parse_number(heading.replace(",", "."), ".")).is_integer():
            return int(number)
    parsed = parse_age(re.sub(r"^(n|numbers?|abundance)[ _.]*", "", heading, flags=re.IGNORECASE))
    return parsed[0] if parsed else None


def _names_other_ages(found: list[int], filled: list[str]) -> bool:
    if not all(map(is_number, filled)):
        return bool(found)
    return len(found) == len(filled) > 1 and all(b - a == 1 for a, b in pairwise(found))


def _columns(table: Table, headings: Sequence[str], least: float, notes: tuple[str, ...]) -> Cells:
    columns = [table.numbers(heading, minimum=least, maximum=LARGEST) for heading in headings]
    return Cells(
        np.column_stack(columns),
        lambda row, column: table.place(row, headings[column]),
        (*table.notes, *notes),
    )


def _unheaded(grid: Grid, first: int, least: float, notes: tuple[str, ...]) -> Cells:
    columns = [column for column, text in enumerate(grid.row(first)) if text]
    rows = [row for row in range(first, len(grid)) if any(grid.row(row))]
    values = np.array([[grid.number(row, column) for column in columns] for row in rows])
    cells = Cells(values, lambda row, column: grid.place(rows[row], columns[column]), notes)
    why = "a number is needed here" + ("." if least else ", 0 or more.")
    cells.refuse(~((values >= least) & (values <= LARGEST)), why)
    return cells

"""Cells that were typed or pasted into a form, read and checked as a file's are."""

from collections.abc import Sequence

import numpy as np

from surveys.findings import Finding, Place
from surveys.in_memory import InMemory
from surveys.tables.cells.numbers import OR_A_WORKBOOK, CellError, parse_number
from surveys.tables.formats.sheet import TEXT, Sheet, spelled
from surveys.tables.grid import Grid
from surveys.tables.table import Table


class _TypedGrid(Grid):
    def decimal_mark(self, column: int, text: str) -> str | None:
        """Only its own column settles 1,234 or 1.234: the next may come from another country."""
        marks = self._marks[column]
        return next(iter(marks)) if len(marks) == 1 else None

    def finding(self, error: CellError, place: str) -> Finding:
        return Finding(error.message, error.fix.replace(OR_A_WORKBOOK, ""), at=place)

    def place(self, row: int, column: int | None = None, heading: str = "") -> Place:
        heading = "" if column is None else self.text(0, column)
        words = (f", row {row}" if row else "") + (f', column "{heading}"' if heading else "")
        return self.name.then(words, line=row + 1, key=heading)


def typed_table(name: str, headings: Sequence[str], rows: Sequence[Sequence[str]]) -> Table:
    """Every row is data. A problem's `file` is `name`, its `key` the heading, and the first
    row's `line` is 2.

    >>> typed_table("Ages", ["kg"], [["0,5"], ["1,234"]]).numbers("kg").tolist()
    [0.5, 1.234]
    """
    width, height = len(headings), len(rows) + 1
    texts = [[text.strip() for text in [*row, *[""] * width][:width]] for row in (headings, *rows)]
    lines = np.arange(1, height + 1, dtype=np.int32)
    sheet = Sheet(name, np.array(texts, dtype=TEXT), lines, np.full(height, width, np.int32), "\t")
    grid = _TypedGrid(InMemory(name, ""), sheet)
    return Table(grid, 0, np.arange(1, height), tuple(grid.row(0)))


def as_typed(number: float, decimal: str = ".") -> str:
    """A number as a cell shows it, which can only be read back as itself.

    >>> as_typed(1500.0), as_typed(0.25, ","), as_typed(1.234)
    ('1500', '0,25', '1.2340')
    """
    text = spelled(number).replace(".", decimal)
    try:
        parse_number(text)
    except CellError:
        return f"{text}0"
    return text

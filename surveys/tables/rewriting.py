"""Changing the cells of a text table, and leaving the rest of the file as it was saved."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from functools import cached_property
from itertools import zip_longest
from pathlib import Path

from surveys.errors import InputError, Problems
from surveys.findings import Finding
from surveys.tables.body import NOTE
from surveys.tables.cells.numbers import (
    CURRENCIES,
    CellError,
    decimal_marks,
    is_number,
    parse_number,
)
from surveys.tables.describing import holds_numbers
from surveys.tables.formats.delimited import read_delimited
from surveys.tables.formats.encoding import decode, encoded_like
from surveys.tables.grid import Grid
from surveys.tables.table import Table
from surveys.tables.text import cell_label, defused, label_key
from surveys.tables.typed import as_typed, typed_table

Cells = Sequence[Sequence[str]]  # the headings, and then the rows
_LINE = re.compile(r"[^\r\n]*(?:\r{0,2}\n|\r)|[^\r\n]+")
_FIGURE = re.compile(rf"([-+−]?[{CURRENCIES}] ?)?(.*?)( ?[%{CURRENCIES}])?")


def text_grid(name: str, data: bytes) -> Grid:
    """The cells of a text table that is in memory."""
    return Grid(Path(name), read_delimited(data, name))


@dataclass(frozen=True, eq=False)
class TableText:
    """A text file, and the table that was read from it."""

    data: bytes
    table: Table

    @cached_property
    def rows(self) -> list[int]:
        """The grid's rows that can be changed: headings, data and totals, but no title or note."""
        grid, rows = self.table.grid, [self.table.header, *self.table.rows.tolist()]
        for row in range(rows[-1] + 1, len(grid)):
            texts = [text for text in grid.row(row) if text]
            is_short = len(texts) == 1 and grid.sheet.lengths[row] < len(self.table.columns)
            if not texts or is_short or NOTE.match(label_key(texts[0])):
                break
            rows.append(row)
        return rows

    @cached_property
    def cells(self) -> list[list[str]]:
        return [self.table.grid.row(row) for row in self.rows]

    @property
    def lines(self) -> list[int]:
        """On which each row of data begins."""
        return [self.table.grid.line(row) for row in self.rows[1:]]

    def rewritten(self, typed: Cells) -> bytes:
        """The file with these cells. A row that is as it was keeps its very bytes."""
        name, grid = self.table.path.name, self.table.grid
        cells = _tidied(typed, self.cells)
        if cells == self.cells:
            return self.data
        cells = _with_marks(name, cells, self)
        data = encoded_like(self.data, "".join(self._lines_with(cells)))
        again = text_grid(name, data)
        found = (_trimmed(row) for row in again.rows())
        in_order = all(_trimmed([*map(cell_label, row)]) in found for row in cells)
        if not in_order or (again.sheet.separator != grid.sheet.separator and again.width > 1):
            why = "with these changes the file would be read back differently."
            raise InputError.at(name, why, "Make them in a spreadsheet, and drop the file in.")
        return data

    def _lines_with(self, cells: list[list[str]]) -> list[str]:
        grid = self.table.grid
        lines = _LINE.findall(decode(self.data, grid.name).text)
        end = next(iter(re.findall(r"\r?\n|\r", "".join(lines[:2]))), "\n")
        if not lines[-1].endswith(("\n", "\r")):
            lines[-1] += end
        # A cell with a line break or odd spaces is shown without them.
        unshown = {cell_label(text): text for text in grid.sheet.cells[self.rows].flat}

        def written(rows: Cells) -> str:
            own = ([unshown.get(text, text) for text in row] for row in rows)
            return "".join(_line(row, grid.sheet.separator) + end for row in own)

        def replace(at: int, rows: Cells, *, keep: bool = False) -> None:
            row = self.rows[at]
            first = grid.line(row) - 1
            last = first + "".join(grid.sheet.cells[row].tolist()).count("\n")
            last = grid.line(row + 1) - 2 if row + 1 < len(grid) else last
            if not keep:
                lines[first : last + 1] = [""] * (last + 1 - first)
            lines[last] += written(rows)

        if cells[0] != self.cells[0]:
            replace(0, cells[:1])
        old, new = ([tuple(row) for row in rows[1:]] for rows in (self.cells, cells))
        for kind, start, stop, begin, finish in SequenceMatcher(None, old, new).get_opcodes():
            if kind != "equal":
                for step in range(stop - start):
                    replace(start + step + 1, new[begin:finish][step : step + 1])
                added = new[begin + stop - start : finish]
                if stop:
                    replace(stop, added, keep=True)
                else:  # under any row of units
                    first = grid.line(self.rows[1]) - 1
                    lines[first] = written(added) + lines[first]
        return lines


def new_table(name: str, typed: Cells) -> bytes:
    """A CSV file of these cells."""
    cells = _with_marks(name, _tidied(typed, []), None)
    return encoded_like(b"", "".join(f"{_line(row, ',')}\n" for row in cells))


def _tidied(typed: Cells, old: Cells) -> list[list[str]]:
    """Without empty rows, or the columns that were emptied or never filled."""
    rows = [[*map(cell_label, row)] for row in typed]
    columns = zip_longest(*rows[:1], *filter(any, rows[1:]), fillvalue="")
    spacers = {at for at, column in enumerate(zip(*old, strict=True)) if not any(column)}
    kept = [column for at, column in enumerate(columns) if any(column) or at in spacers]
    return [list(row) for row in zip(*kept, strict=True)]


def _with_marks(name: str, cells: list[list[str]], old: TableText | None) -> list[list[str]]:
    """The cells with each new number in the file's own style, or every reason why not."""
    if len(cells) < 2:
        raise InputError.at(name, "a table needs headings and a row under them.", "Fill them in.")
    typed, problems = typed_table(name, cells[0], cells[1:]).grid, Problems()
    columns = [list(column) for column in zip(*cells, strict=True)]
    for at, (heading, *texts) in enumerate(columns):
        kept, mark, is_shown = _style_of(heading, old)
        new = {row: text for row, text in enumerate(texts, 1) if text and text not in kept}
        if new and not heading:
            why = "a column has cells but no heading."
            problems.add(Finding(why, "Give it one.", at=typed.place(min(new))))
        proved = decimal_marks(_parts(text)[1] for text in new.values())
        for row, text in new.items() if holds_numbers(heading, texts) else ():
            # Other new cells settle 1,234. Old ones settle it only as a decimal like their own.
            own = proved or ({mark} if is_shown and mark in text else set())
            try:
                columns[at][row] = _respelled(text, min(own) if len(own) == 1 else None, mark)
            except CellError as error:
                problems.add(typed.finding(error, typed.place(row, at)))
    problems.refuse()
    return [list(row) for row in zip(*columns, strict=True)]


def _style_of(heading: str, old: TableText | None) -> tuple[set[str], str, bool]:
    """A column's cells so far, its decimal mark, and whether any of them shows that mark."""
    if old is None:
        return set(), ".", False
    grid, headings = old.table.grid, old.cells[0]
    usual = "," if grid.sheet.separator == ";" else "."
    if heading not in headings:
        marks = {grid.decimal_mark(at, "") or usual for at in range(grid.width)}
        return set(), marks.pop() if len(marks) == 1 else usual, False
    at = headings.index(heading)
    texts, mark = {row[at] for row in old.cells[1:]}, grid.decimal_mark(at, "")
    return texts, mark or usual, mark is not None and any(mark in text for text in texts)


def _parts(text: str) -> tuple[str, ...]:
    """A currency's sign, the number, and a closing sign."""
    found = _FIGURE.fullmatch(text)
    return found.groups("") if found else ("", text, "")


def _respelled(text: str, read_as: str | None, mark: str) -> str:
    before, digits, after = _parts(text)
    if not is_number(digits) or not re.search("[.,]", digits):
        return text
    has_point = bool(before) and "€" not in before  # as `money_parser` has it
    value = parse_number(digits, read_as or ("." if has_point else None))
    is_plain = decimal_marks([digits]) == {mark} and not {".", ","} - {mark} & set(digits)
    return text if is_plain else f"{before}{as_typed(value, mark)}{after}"


def _line(texts: Sequence[str], separator: str) -> str:
    def cell(text: str) -> str:
        text = text if is_number(text) else defused(text)
        is_bare = not {separator, '"', "\n", ";", "\t"} & set(text) and (text or separator != " ")
        return text if is_bare else '"' + text.replace('"', '""') + '"'

    return separator.join(map(cell, texts))


def _trimmed(texts: list[str]) -> str:
    return "\t".join(texts).rstrip("\t")

"""Which rows under the headings are data. Every row with text that is left out is reported."""

import math
import re
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
from numpy.typing import NDArray

from surveys.errors import InputError
from surveys.findings import Finding, reworded
from surveys.tables import limits
from surveys.tables.cells.numbers import CURRENCIES, is_number
from surveys.tables.grid import Grid
from surveys.tables.text import label_key, quoted

Rows = NDArray[np.intp]

_FOOT = 50  # rows at the bottom that may be totals or notes
TOTAL = re.compile(
    r"((grand|overall|column) )?(totals?|sum|mean|average|avg|summe|gesamt|totaal|totale|totalt"
    r"|suma|somme|moyenne|mittelwert|promedio|итого|всего|合计|合計|总计|합계)"
    r"( (\(.*\)|all years|\d{4} ?- ?\d+))? ?[:.]?"
)
NOTE = re.compile(r"(notes?|sources?|comments?|nb|quelle|fuente|nota|remarque)s? ?:|[#*†] ?\w")
_UNIT = re.compile(
    r"[(\[].*[)\]]|units?:?|[-%#$€£]|°[cf]|[kmc]?[gm]|t|mt|lbs?|n|no\.|yr|y|years?|yyyy|fish|eggs|count"
    r"|numbers?|percent|(short |metric )?ton(ne)?s|(thousand|million|trillion)s?( of \w+| \w+)?"
)


def find_body(grid: Grid, header: int, *, keep_totals: bool = False) -> tuple[Rows, list[str]]:
    """The rows of data, and a note for each thing that was set aside."""
    cells = grid.sheet.cells
    filled = cells != ""
    named = np.flatnonzero(filled[header])
    notes = []
    if len(above := np.flatnonzero(filled[:header].any(axis=1))):
        more = f" and {len(above) - 1} more above the headings" if len(above) > 1 else ""
        notes.append(
            Finding(f"skipped the title {_shown(grid, above[0])}{more}.", at=grid.place(above[0]))
        )
    rows = header + 1 + np.flatnonzero(filled[header + 1 :].any(axis=1))
    again = rows[(cells[:, named[0]] == cells[header, named[0]])[rows]]
    again = again[(cells[again] == cells[header]).all(axis=1)]
    if len(again) and len(named) > 1:
        notes.append(
            Finding("skipped the headings where they are repeated.", at=grid.place(again[0]))
        )
        rows = np.setdiff1d(rows, again)
    if len(rows) > 1 and _Body(grid, named, rows[1:]).is_units(rows[0]):
        notes.append(
            Finding(
                f"skipped the units {_shown(grid, rows[0])}; the numbers are taken as they stand.",
                at=grid.place(rows[0]),
            )
        )
        rows = rows[1:]
    rows, foot_notes = _without_foot(grid, named, rows, keep_totals)
    lengths = grid.sheet.lengths
    if len(short := rows[lengths[rows] <= named[-1]]):
        more = f", as do {len(short) - 1:,} more" if len(short) > 1 else ""
        notes.append(
            Finding(
                f"the row has fewer cells than there are headings{more}. The last columns were "
                "read as empty; check that no separator is missing.",
                at=grid.place(short[0]),
            )
        )
    return rows, [*notes, *foot_notes, *_unnamed_columns(grid, header, rows, filled)]


def unquoted(note: str) -> str:
    """A note of `find_body` without the words of a title or a remark, which may name a person."""
    return reworded(note, partial(re.sub, r'(skipped the (?:title|note)) ".*"', r"\1"))


def _without_foot(grid: Grid, named: Rows, rows: Rows, keep_totals: bool) -> tuple[Rows, list[str]]:
    notes: list[str] = []
    while len(rows) > 1 and len(notes) < _FOOT:
        last, body = int(rows[-1]), _Body(grid, named, rows[:-1])
        if body.is_total(last):
            if keep_totals:
                break
            notes.append(
                Finding(f"skipped the summary row {_shown(grid, last)}.", at=grid.place(last))
            )
        elif body.is_note(last):
            notes.append(Finding(f"skipped the note {_shown(grid, last)}.", at=grid.place(last)))
        else:
            if TOTAL.fullmatch(label_key(_lead(grid, last)[1])) and not body.has_lead(last):
                notes.append(
                    Finding(
                        f"{_shown(grid, last)} was read as data, as it is not the sum of the rows "
                        "above.",
                        "Delete the row if it is a total.",
                        at=grid.place(last),
                    )
                )
            break
        rows = rows[:-1]
    return rows, notes[::-1]


@dataclass(frozen=True, eq=False)
class _Body:
    """The other rows of a table, against which its first or last row is judged."""

    grid: Grid
    named: Rows
    rows: Rows

    @cached_property
    def sample(self) -> list[list[str]]:
        return [self.grid.row(row) for row in self.rows[:40]]

    @cached_property
    def numeric(self) -> list[int]:
        """The columns that mostly hold numbers."""
        columns = ([row[at] for row in self.sample if row[at]] for at in self.named)
        return [
            int(at)
            for at, texts in zip(self.named, columns, strict=True)
            if texts and 2 * sum(map(is_number, texts)) >= len(texts)
        ]

    def has_lead(self, row: int) -> bool:
        """Whether the row's first text also occurs above it, as labels of data do."""
        column, _ = _lead(self.grid, row)
        cells = self.grid.sheet.cells
        return bool((cells[:, column] == cells[row, column])[self.rows].any())

    def is_units(self, row: int) -> bool:
        own = enumerate(self.grid.row(row))
        texts = ["" if self.grid.is_merged(row, at) else text for at, text in own]
        over_numbers = [texts[at] for at in self.numeric if texts[at]]
        if not over_numbers or any(map(is_number, texts)) or self.has_lead(row):
            return False
        return all(_UNIT.fullmatch(label_key(text)) for text in texts if text)

    def is_total(self, row: int) -> bool:
        texts = [text.strip(CURRENCIES + " ") for text in self.grid.row(row)]
        sums = [at for at in range(len(texts)) if (row, at) in self.grid.sheet.uncalculated]
        words = [
            at for at, text in enumerate(texts) if text and not is_number(text) and at not in sums
        ]
        gaps = [at for at in self.named if not texts[at] and all(r[at] for r in self.sample)]
        if not words:
            # One number beside one gap may be a row to forecast, which adds up by chance.
            telling = len(self.named) > 2 and len(self.rows) > 1
            summed = bool(sums) and all(texts[at].upper().startswith("=SUM(") for at in sums)
            return telling and self.named[0] in gaps and (summed or self._adds_up(row))
        if not all(TOTAL.fullmatch(label_key(texts[at])) or texts[at] == "-" for at in words):
            return False
        if all(texts[at] == "-" for at in words):
            return False
        if words[0] in self.numeric:
            return True
        cells = self.grid.sheet.cells
        if (cells[:, words[0]] == cells[row, words[0]])[self.rows].any():
            return False
        return bool(gaps or sums) or self._adds_up(row)

    def is_note(self, row: int) -> bool:
        texts = self.grid.row(row)
        column, lead = _lead(self.grid, row)
        if re.fullmatch(r"[-+\d.,\s]+\S{0,2}", lead) or self.has_lead(row):
            return False
        complete = self.numeric and all(is_number(texts[at]) for at in self.numeric)
        if NOTE.match(label_key(lead)) and (column in self.numeric or not complete):
            return True
        if sum(map(bool, texts)) == 1:
            return len(self.named) > 1
        if column not in self.numeric or any(is_number(texts[at]) for at in self.numeric):
            return False
        return len(lead.split()) > 2 or self._set_apart(row)

    def _set_apart(self, row: int) -> bool:
        """Whether an empty row comes before it, with no row of numbers in between."""
        for above in range(row, max(row - _FOOT, 0), -1):
            texts = self.grid.row(above)
            if not any(texts):
                return True
            if any(is_number(texts[at]) for at in self.numeric):
                return False
        return False

    def _adds_up(self, row: int) -> bool:
        """Whether each of the row's numbers is its column's sum, give or take rounding."""
        columns = [at for at in self.numeric if is_number(self.grid.text(row, at))]
        try:
            return bool(columns) and all(
                math.isclose(self._sum(at), self.grid.number(row, at), rel_tol=0.01)
                for at in columns
            )
        except InputError:
            return False

    def _sum(self, column: int) -> float:
        texts = self.grid.sheet.cells[self.rows, column]
        _, first, counts = np.unique(texts, return_index=True, return_counts=True)
        values = [self.grid.number(row, column) for row in self.rows[first].tolist()]
        return float(np.nansum(counts * values))


def _unnamed_columns(
    grid: Grid, header: int, rows: Rows, filled: NDArray[np.bool_]
) -> list[Finding]:
    """Notes on cells under no heading; a row that a stray separator has shifted is refused."""
    lengths = grid.sheet.lengths
    last = int(np.flatnonzero(filled[header])[-1])
    long = rows[(lengths[rows] > lengths[header]) & filled[rows, last + 1 :].any(axis=1)]
    limits.refuse(
        [
            Finding(
                f"the row has {lengths[row]} cells, but there are {last + 1} headings.",
                f'If a label or a number has "{grid.sheet.separator}" in it, as a decimal '
                "mark or between thousands, put the cell in quotation marks.",
                at=grid.place(row),
            )
            for row in long[: limits.MAX_PROBLEMS]
        ],
        len(long),
    )
    return [
        Finding("skipped this column, which has no heading.", at=grid.place(used[0], column))
        for column in np.flatnonzero(~filled[header] & filled.any(axis=0)).tolist()
        if len(used := rows[filled[rows, column]])
    ][: limits.MAX_PROBLEMS]


def _lead(grid: Grid, row: int) -> tuple[int, str]:
    return next(((at, text) for at, text in enumerate(grid.row(row)) if text), (0, ""))


def _shown(grid: Grid, row: int) -> str:
    return quoted(", ".join(text for text in grid.row(row) if text))

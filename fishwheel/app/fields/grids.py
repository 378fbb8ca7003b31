"""Values that are typed or pasted into a grid."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from fishwheel.app.fields.kinds import CannotShowError, Kind, read_number, show_number
from fishwheel.study.text.places import Key, child
from fishwheel.study.text.syntax import Document
from surveys.errors import UnplacedError
from surveys.tables.cells.ages import parse_age
from surveys.tables.cells.numbers import decimal_marks

Cells = list[list[str]]


class Grid(ABC):
    """A kind of value that takes rows of cells. None of them is empty at the end."""

    control = "grid"

    @property
    @abstractmethod
    def headings(self) -> list[str]: ...

    @property
    def keys(self) -> list[Key]:
        """Of each column, if it has one of its own."""
        return []

    @abstractmethod
    def show(self, value: Any) -> Cells: ...

    @abstractmethod
    def read(self, rows: Cells, old: Any) -> Any: ...


@dataclass(frozen=True)
class Rows(Grid):
    """A list of rows, or with one column a plain list; with `or_one`, perhaps a single value."""

    columns: Mapping[str, Kind]
    or_one: bool = False

    @property
    def headings(self) -> list[str]:
        return list(self.columns)

    def show(self, value: Any) -> Cells:
        rows = [value] if self.or_one and not isinstance(value, list) else value
        if not isinstance(rows, list):
            raise CannotShowError
        kinds = self.columns.values()
        rows = [[row] for row in rows] if len(kinds) == 1 else rows
        if not all(isinstance(row, list) and len(row) == len(kinds) for row in rows):
            raise CannotShowError
        return [[kind.show(cell) for kind, cell in zip(kinds, row, strict=True)] for row in rows]

    def read(self, rows: Cells, old: Any) -> Any:
        values: list[Any] = []
        for number, row in enumerate(rows, 1):
            if not any(row) and len(self.columns) > 1:
                continue
            cells = []
            for (heading, kind), text in zip(self.columns.items(), row, strict=True):
                try:
                    cells.append(kind.read(_filled(text)))
                except UnplacedError as error:
                    raise _in_cell(heading, number, error) from None
            values += cells if len(cells) == 1 else [cells]
        return values[0] if self.or_one and len(values) == 1 else values


@dataclass(frozen=True)
class Column:
    """Of a grid by age. It holds `shares`, or it is a list even where all ages are alike."""

    heading: str
    shares: bool = False
    always_listed: bool = False


@dataclass(frozen=True)
class ByAge(Grid):
    """A whole table's `ages`, and the `value` of each of these keys."""

    columns: Mapping[str, Column]

    @property
    def headings(self) -> list[str]:
        return ["Age", *(column.heading for column in self.columns.values())]

    @property
    def keys(self) -> list[Key]:
        return [(key,) for key in ("ages", *self.columns)]

    def show(self, value: Any) -> Cells:
        ages = value.get("ages", [])
        if not isinstance(ages, list):
            raise CannotShowError
        given = [ages, *(child(value.get(key), "value") for key in self.columns)]
        lists = [
            own if isinstance(own, list) else [] if own is None else [own] * (len(ages) or 1)
            for own in given
        ]
        return [
            [show_number(own[at]) if at < len(own) else "" for own in lists]
            for at in range(max(map(len, lists)))
        ]

    def read(self, rows: Cells, old: Any) -> Document:
        table, shown = dict(old), self.show(old)
        numbered = [(number, row) for number, row in enumerate(rows, 1) if any(row)]
        for at, (key, column) in enumerate({"ages": Column("Age"), **self.columns}.items()):
            texts, before = {n: row[at] for n, row in numbered}, [row[at] for row in shown]
            if list(texts.values()) == before:
                continue
            if not any(texts.values()):
                table.pop(key, None)
                continue
            values = _column(column, texts, set(before), are_ages=key == "ages")
            is_listed = column.always_listed or len(set(values)) > 1
            own = table[key] if isinstance(table.get(key), dict) else {}
            table[key] = (
                values if key == "ages" else own | {"value": values if is_listed else values[0]}
            )
        if numbered and (last := parse_age(numbered[-1][1][0])) and last[1]:
            table.pop("plus_group", None)
        return table


def _column(
    column: Column, texts: dict[int, str], known: set[str], *, are_ages: bool
) -> list[float]:
    """Only what was newly typed in a column can settle its decimal mark."""
    marks = decimal_marks(set(texts.values()) - known)
    mark = marks.pop() if len(marks) == 1 else None
    values: list[float] = []
    for number, text in texts.items():
        try:
            if are_ages and (age := parse_age(text)):
                values.append(age[0])
            else:
                decimal = "." if text in known else mark
                values.append(read_number(_filled(text), decimal, share=column.shares))
        except UnplacedError as error:
            raise _in_cell(column.heading, number, error) from None
    return values


def _filled(text: str) -> str:
    if not text:
        raise UnplacedError("this is empty.", "Fill it in.")
    return text


def _in_cell(heading: str, row: int, error: UnplacedError) -> UnplacedError:
    return UnplacedError(f"{heading}, row {row}: {error.message}", error.fix)

"""Tables as CSV files and as one workbook, in which text never runs as a formula."""

import csv
import io
from collections.abc import Mapping
from contextlib import ExitStack
from tempfile import TemporaryDirectory
from typing import Any

from fishwheel.reports.formats.plain import PlainTable, Value
from surveys.confinement import is_confined
from surveys.tables.text import defused

SHEET_ROWS = 1_048_575  # what Excel holds under a header
ROWS_IN_MEMORY = 100_000  # a larger workbook is built in temporary files


def as_csv(table: PlainTable) -> bytes:
    """UTF-8, with the byte-order mark that Excel needs once there is an accent to show."""
    buffer = io.StringIO()
    csv.writer(buffer).writerows(map(_defused, row) for row in (table.columns, *table.rows))
    text = buffer.getvalue()
    return text.encode("ascii" if text.isascii() else "utf-8-sig", errors="backslashreplace")


def _defused(value: Value) -> Value:
    return defused(value) if isinstance(value, str) else value


def as_workbook(tables: Mapping[str, PlainTable], title: str) -> bytes:
    """One sheet for each table; a table too long for a sheet continues on the next."""
    from xlsxwriter import Workbook
    from xlsxwriter.exceptions import FileCreateError

    buffer = io.BytesIO()
    with ExitStack() as stack:
        options: dict[str, object] = {"in_memory": True}
        if sum(len(table.rows) for table in tables.values()) > ROWS_IN_MEMORY and not is_confined():
            scratch = stack.enter_context(TemporaryDirectory(ignore_cleanup_errors=True))
            options = {"constant_memory": True, "tmpdir": scratch}
        book = Workbook(buffer, options)
        book.set_properties({"title": _storable(title)})
        heading = book.add_format({"bold": True, "bottom": 1})
        for name, table in tables.items():
            for part, start in enumerate(range(0, max(len(table.rows), 1), SHEET_ROWS), 1):
                sheet = book.add_worksheet(name[:31] if part == 1 else f"{name[:26]} ({part})")
                _fill(sheet, table.columns, table.rows[start : start + SHEET_ROWS], heading)
        try:
            book.close()
        except FileCreateError as error:
            raise error.args[0] from None  # the system's own error, such as a full disk
    return buffer.getvalue()


def _fill(sheet: Any, columns: list[str], rows: list[tuple[Value, ...]], heading: object) -> None:
    sheet.freeze_panes(1, 0)
    for column, name in enumerate(columns):
        sheet.write_string(0, column, _storable(name), heading)
        texts = [name, *(row[column] for row in rows[:200])]
        longest = max(len(text) for text in texts if isinstance(text, str))
        sheet.set_column(column, column, min(max(longest + 2, 12), 80))
    for number, row in enumerate(rows, 1):
        for column, value in enumerate(row):
            if isinstance(value, str):
                _write_text(sheet, number, column, _storable(value))
            elif value is not None:
                sheet.write(number, column, value)


def _write_text(sheet: Any, row: int, column: int, text: str) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would store this as rich-text markup; in pieces it is escaped.
        sheet.write_rich_string(row, column, text[:1], text[1:2], text[2:])
    else:
        sheet.write_string(row, column, text)


def _storable(text: str) -> str:
    return text.encode("utf-8", errors="backslashreplace").decode()

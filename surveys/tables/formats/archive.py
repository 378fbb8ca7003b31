"""A look inside a workbook before it is opened: its size, its extent, its broken cells.

The workbook library sets aside memory for every cell up to the farthest, and reads a formula's
error as an empty cell, so both are found here first.
"""

import io
import re
import struct
from html import unescape
from xml.parsers import expat
from zipfile import ZipFile

from surveys.tables import limits

Faults = dict[str, dict[tuple[int, int], str]]  # sheet, then row and column from 0

_FILLED = re.compile(rb'<(?:\w+:)?c\s[^<>]*?\br=["\']([A-Z]+)(\d+)["\'][^<>]*(?<!/)>(?!</)')
# A FORMULA record: its length, the row and column, a format, and a result of the error kind.
_XLS_ERROR = re.compile(rb"\x06\x00.\x00(....)..\x02\x00.\x00\x00\x00\xff\xff", re.DOTALL)
_ERROR = re.compile(rb'<c r="([A-Z]+)(\d+)"[^<>]* t="e"[^<>]*>(?:<f[^<]*(?:</f>)?)?<v>([^<]*)')
_UNCOMPUTED = re.compile(rb'<c r="([A-Z]+)(\d+)"(?![^<>]*t="str")[^<>]*><f>([^<]*)</f>(?!<v>[^<])')


def inspect(data: bytes, name: str) -> Faults:
    """Refuse a workbook that is over a limit; return the cells that only seem empty."""
    with ZipFile(io.BytesIO(data)) as archive:
        limits.check_size(name, sum(part.file_size for part in archive.infolist()), unpacked=True)
        parts = archive.namelist()
        if "content.xml" in parts:
            return _OpenDocument(name).scan(archive.read("content.xml"))
        titles = _sheet_titles(archive) if "xl/workbook.xml" in parts else {}
        faults: Faults = {}
        for part in parts:
            stem = part.rpartition("/")[2]
            if part.endswith(".xml") and ("worksheets/" in part or stem in titles):
                title = titles.get(stem, stem)
                faults[title] = _scan_sheet(archive.read(part), f'{name}, sheet "{title}"')
        return faults


def broken_in_xls(data: bytes) -> set[tuple[int, int]]:
    """Where formulas end in errors in an old .xls file, on whichever sheet."""
    return {struct.unpack("<HH", position) for position in _XLS_ERROR.findall(data)}


def _sheet_titles(archive: ZipFile) -> dict[str, str]:
    """Each sheet's title, by the name of the part that holds it."""
    titles: dict[str, str] = {}
    targets: dict[str, str] = {}

    def start(tag: str, attributes: dict[str, str]) -> None:
        named = {key.rpartition(":")[2]: value for key, value in attributes.items()}
        if tag.rpartition(":")[2] == "sheet":
            titles[named["id"]] = named["name"]
        elif "Target" in named:
            targets[named["Id"]] = named["Target"].rpartition("/")[2]

    for part in ("xl/workbook.xml", "xl/_rels/workbook.xml.rels"):
        parser = expat.ParserCreate()
        parser.StartElementHandler = start
        parser.Parse(archive.read(part), True)
    return {targets[key]: title for key, title in titles.items() if key in targets}


def _scan_sheet(xml: bytes, name: str) -> dict[tuple[int, int], str]:
    columns, rows = set(), 0
    for found in _FILLED.finditer(xml):
        columns.add(found[1])
        rows = max(rows, int(found[2]))
    limits.check_shape(name, rows, max(map(_column_number, columns), default=0))
    return {
        (int(row) - 1, _column_number(letters) - 1): prefix + unescape(text.decode())
        for form, prefix, sign in ((_ERROR, "", b't="e"'), (_UNCOMPUTED, "=", b"<f>"))
        if sign in xml
        for letters, row, text in form.findall(xml)
    }


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters[:8])))


class _OpenDocument:
    """Follows the position through an .ods file, whose rows and cells carry repeat counts."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.faults: Faults = {}
        self.title = ""
        self.rows = self.columns = self.width = 0

    def scan(self, xml: bytes) -> Faults:
        parser = expat.ParserCreate()
        parser.StartElementHandler = self.start
        parser.Parse(xml, True)
        return self.faults

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "table:table":
            self.title = attributes.get("table:name", "")
            self.rows = self.width = 0
        elif tag == "table:table-row":
            self.rows += int(attributes.get("table:number-rows-repeated", 1))
            self.columns = 0
        elif tag in {"table:table-cell", "table:covered-table-cell"}:
            self.columns += int(attributes.get("table:number-columns-repeated", 1))
            if "office:value-type" in attributes:
                self.width = max(self.width, self.columns)
                limits.check_shape(f'{self.name}, sheet "{self.title}"', self.rows, self.width)
            if attributes.get("calcext:value-type") == "error":
                self.faults.setdefault(self.title, {})[self.rows - 1, self.columns - 1] = "#ERROR"

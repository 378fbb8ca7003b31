"""Text files and labels, without the accidents of how they were typed and saved."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from pathlib import Path

from decide.labels import clean_label as clean_label
from decide.labels import label_key as label_key
from surveys.errors import InputError
from surveys.tables.files import read_bytes
from surveys.tables.formats.encoding import Decoded, decode

_FENCED = re.compile(r"\A(\s*)```[\w-]*[ \t]*(\n.*\n)```\s*\Z", re.DOTALL)
_UNIT = re.compile(r"(?<=\S) ?[(\[][^()\[\]]*[)\]]$")
_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]|[\t\r\n]")
_OTHER_NAMES = {
    "year": {"years", "yr", "año", "ano", "année", "annee", "jahr", "jaar", "år", "год", "年"},
    "age": {"ages", "edad", "idade", "âge", "alter", "alder", "возраст"},
}
ZIP, OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"  # how workbooks and Word files begin


def read_text(path: str | Path) -> str:
    """A file's text in any encoding, with plain line ends and its line numbers unchanged."""
    return read_noted_text(path).text


def read_noted_text(path: str | Path) -> Decoded:
    """As `read_text`, with `.notes` to pass on where a code page had to be inferred."""
    return text_of(read_bytes(Path(path)), Path(path).name)


def text_of(data: bytes, name: str, known: Collection[str] = ()) -> Decoded:
    """The text of a file that is already in memory."""
    if data.startswith((ZIP, OLE, b"{\\rtf")):
        raise InputError.at(
            name, "this is a workbook or a word processor's file.", "Save it as plain text."
        )
    decoded = decode(data, name, known)
    text = decoded.text
    for old, new in (("\r\r\n", "\n"), ("\r\n", "\n"), ("\r", "\n"), ("\0", ""), ("\ufeff", "")):
        text = text.replace(old, new)
    text = text.removesuffix("\x1a")  # DOS's end-of-file mark
    return replace(decoded, text=_FENCED.sub(r"\1\2", text))


def heading_key(text: str) -> str:
    """As `label_key`, and blind to how words are joined: `Brood year` is `brood_year`."""
    return re.sub(r"(?<=[^\W\d])[ _-]+(?=\w)|(?<=\d)[ _-]+(?=[^\W\d])", "", label_key(text))


def matching(headings: Sequence[str], name: str) -> list[int]:
    """The columns that best answer to a name: as spelled, in any case, or with a unit after it.

    >>> matching(["Year", "Catch (t)"], "catch")
    [1]
    """
    key = heading_key(name)
    keys = [heading_key(heading) for heading in headings]
    if alike := [at for at, other in enumerate(keys) if other == key]:
        return alike
    bare = [heading_key(_UNIT.sub("", heading)) for heading in headings]
    names = {key, *_OTHER_NAMES.get(key, ())}
    return [at for at, other in enumerate(bare) if other in names]


def cell_label(text: str) -> str:
    """A cell's label, less the apostrophe that stops a spreadsheet from running it.

    >>> cell_label("'=SUM(A1)"), cell_label("'Tis")
    ('=SUM(A1)', "'Tis")
    """
    label = clean_label(text)
    return label[1:].lstrip() if re.match(r"' ?[=+\-@]", label) else label


def defused(text: str) -> str:
    """Text for a CSV file, with that apostrophe if it needs one."""
    return f"'{text}" if _FORMULA.match(text) else text


def quoted(text: str) -> str:
    """A cell's text, short enough for a message."""
    label = clean_label(text[:200])
    return f'"{label}"' if len(label) <= 60 else f'"{label[:59]}…"'

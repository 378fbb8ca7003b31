"""Text files and labels, without the accidents of how they were typed and saved."""

import re
import unicodedata
from pathlib import Path

from surveys.errors import InputError
from surveys.tables.files import read_bytes
from surveys.tables.formats.encoding import Decoded, decode

_INVISIBLE = re.compile(
    r"\x1b\[[0-9;]*m|[\x00-\x08\x0e-\x1b\x7f-\x84\x86-\x9f\xad\u200b\u200e\u200f\u2060\ufeff]"
)
_FENCED = re.compile(r"\A(\s*)```[\w-]*[ \t]*(\n.*\n)```\s*\Z", re.DOTALL)
_PLAIN = str.maketrans("‘’‚‛′`´“”„‟«»‐‑‒–—−", "'''''''" + '""""""' + "------")
ZIP, OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"  # how workbooks and Word files begin


def read_text(path: str | Path) -> str:
    """A file's text in any encoding, with plain line ends and its line numbers unchanged."""
    return read_noted_text(path).text


def read_noted_text(path: str | Path) -> Decoded:
    """As `read_text`, with `.notes` to pass on where a code page had to be inferred."""
    return text_of(read_bytes(Path(path)), Path(path).name)


def text_of(data: bytes, name: str) -> Decoded:
    """The text of a file that is already in memory."""
    if data.startswith((ZIP, OLE, b"{\\rtf")):
        raise InputError(
            f"{name}: this is a workbook or a word processor's file. Save it as plain text."
        )
    decoded = decode(data, name)
    text = decoded.text
    for old, new in (("\r\r\n", "\n"), ("\r\n", "\n"), ("\r", "\n"), ("\0", ""), ("\ufeff", "")):
        text = text.replace(old, new)
    text = text.removesuffix("\x1a")  # DOS's end-of-file mark
    return Decoded(_FENCED.sub(r"\1\2", text), decoded.notes)


def clean_label(text: str) -> str:
    """A label as it is shown: single spaces, whole accented letters, nothing invisible.

    >>> clean_label("  Bank\N{NO-BREAK SPACE} erosion ")
    'Bank erosion'
    """
    return unicodedata.normalize("NFC", " ".join(_INVISIBLE.sub("", text).split()))


def label_key(text: str) -> str:
    """What two spellings of a label share, whatever their case, spacing, quotes and dashes.

    >>> label_key("Anglers’  Club") == label_key("anglers' club")
    True
    """
    return unicodedata.normalize("NFKC", clean_label(text).translate(_PLAIN)).casefold()


def heading_key(text: str) -> str:
    """As `label_key`, and blind to how words are joined: `Brood year` is `brood_year`."""
    return re.sub(r"(?<=[^\W\d])[ _-]+(?=\w)|(?<=\d)[ _-]+(?=[^\W\d])", "", label_key(text))


def cell_label(text: str) -> str:
    """A cell's label, less the apostrophe that stops a spreadsheet from running it.

    >>> cell_label("'=SUM(A1)"), cell_label("'Tis")
    ('=SUM(A1)', "'Tis")
    """
    label = clean_label(text)
    return label[1:].lstrip() if re.match(r"' ?[=+\-@]", label) else label


def quoted(text: str) -> str:
    """A cell's text, short enough for a message."""
    label = clean_label(text[:200])
    return f'"{label}"' if len(label) <= 60 else f'"{label[:59]}…"'

"""Telling which program wrote a file or a folder, and handing it to that reader."""

import re
from pathlib import Path

import numpy as np

from surveys.assessments.asap import read_asap
from surveys.assessments.assessment import Assessment, Supplied
from surveys.assessments.flstock import read_flstock
from surveys.assessments.folder import files_in, read_folder, tables_in
from surveys.assessments.synthesis import read_synthesis
from surveys.errors import InputError
from surveys.findings import Place
from surveys.tables.files import read_bytes, split_sheet
from surveys.tables.frames import TableLike
from surveys.tables.text import OLE, ZIP, text_of

_BINARY_R = (b"\x1f\x8b", b"BZh", b"\xfd7zXZ", b"RDX", b"RDA", b"X\n\0\0", b"\x28\xb5\x2f\xfd")
_SOURCES = (
    "Name a Stock Synthesis Report.sso, an ASAP .rdat file, an FLStock as a long table, or a "
    "folder of TAF or SAM tables."
)


def read_assessment(source: TableLike, supplied: Supplied) -> Assessment:
    """The stock in a file, a folder, or an FLStock's frame."""
    with np.errstate(all="ignore"):  # an age without fish gives 0 / 0, which each reader mends
        if not isinstance(source, str | Path) or split_sheet(source)[1]:
            return read_flstock(source, supplied)
        path = Path(source)
        return _from_folder(path, supplied) if path.is_dir() else _from_file(path, supplied)


def _from_folder(folder: Path, supplied: Supplied) -> Assessment:
    files = files_in(folder)
    runs = [
        path
        for path in files
        if (path.name.lower() == "report.sso" or path.suffix.lower() == ".rdat") and path.is_file()
    ]
    runs = [path for path in runs if path.parent == folder] or runs
    if len(runs) > 1:
        first, second = (path.relative_to(folder) for path in runs[:2])
        raise InputError.at(folder, f"both {first} and {second} could be meant.", "Name one.")
    if runs:
        return _from_file(runs[0], supplied)
    tables = [path for path in files if path.suffix.lower() == ".csv" and path.is_file()]
    if len(tables) == 1 and not tables_in(folder, files):
        return _from_file(tables[0], supplied)
    return read_folder(folder, tables_in(folder, files), supplied)


def _from_file(path: Path, supplied: Supplied) -> Assessment:
    data = read_bytes(path)
    if data.startswith(_BINARY_R):
        raise InputError.at(
            path.name,
            "this is a compressed or binary file, such as R saves for WHAM, SAM or FLR.",
            'Unpack it, or in R use write.csv(as.data.frame(stock), "stock.csv") for an FLStock; '
            "for another fit, save its tables at age and import their folder.",
        )
    if data.startswith((ZIP, OLE)):
        return read_flstock(path, supplied)
    text = text_of(data, path.name).text
    del data
    start, top = text[:50_000], Place(path.name).on_line(1)
    if re.search(r"(?i)stock.synthesis|\A\s*#V3\.[0-9]", start[:2000]):
        if re.search(r"(?i)\n(KeyWords|#_KeyWords|DEFINITIONS|Convergence_Level)", start):
            return read_synthesis(text, path)
        raise InputError.at(
            top,
            "this is one of Stock Synthesis's other files, or a report that is cut off.",
            "Name the whole Report.sso of a run that finished.",
        )
    if re.match(r"(?:\s|#[^\n]*+)*+(structure|list)\s*\(", start) or "ADMB2R" in start[:200]:
        return read_asap(text, path)
    if re.search(r"(?i)#\s*ASAP|# Number of Years", start[:2000]):
        raise InputError.at(
            top,
            "this is an input file of ASAP or WHAM: it holds data, but no fitted stock.",
            "Run ASAP, and import the .rdat file that it writes.",
        )
    if re.search(r"(?i)\bslot\b", start[:5000]):
        return read_flstock(path, supplied)
    raise InputError.at(top, "this is not an assessment that can be imported.", _SOURCES)

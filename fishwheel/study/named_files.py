"""The files in a study's folder, and the keys that name them, even in a study with faults."""

import os
from collections.abc import Iterator
from dataclasses import dataclass
from fnmatch import fnmatchcase
from itertools import islice
from pathlib import Path, PurePosixPath

from decide.labels import natural_order
from fishwheel.study.documents import FILE_KEYS
from fishwheel.study.loading import WINDOWS_PATH
from fishwheel.study.text.places import Key, by_name, child, texts_in
from fishwheel.study.text.syntax import Document
from surveys.answers.finding import MAX_FILES
from surveys.confinement import lies_in
from surveys.tables.files import split_sheet

WORKBOOKS = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
TEXT_TABLES = (".csv", ".tsv", ".tab", ".dat")
_ALWAYS = (*FILE_KEYS, "hierarchy", "mapping", "costs", "escapements", "smolts")
_NEVER = ("title", "description", "name", "note", "unit", "column", "measure")
_PARTS = {"source": "data", "production": "stock", "salmon": "salmon stock"}
_USES = {
    "stakeholders hierarchy": "the outline of objectives",
    "stakeholders answers": "the stakeholders' answers",
    "stakeholders mapping": "how to read a survey's export",
    "stakeholders roster": "the list of stakeholders",
    "consequences": "the consequence table",
}


@dataclass(frozen=True)
class Naming:
    """A key that names a file, or for answers a folder or a pattern."""

    key: Key
    file: str
    sheet: str | None
    use: str  # in words

    @property
    def is_answers(self) -> bool:
        return self.key[-2:-1] == ("answers",)

    def covers(self, name: str) -> bool:
        """Whether the study reads the file of this name for it."""
        if name == self.file or not self.is_answers:
            return name == self.file
        is_as_deep = "**" in self.file or name.count("/") == self.file.count("/")
        matches = is_as_deep and fnmatchcase(name, self.file.replace("**/", "*"))
        return matches or str(PurePosixPath(name).parent) == self.file


def namings(document: Document, folder: Path) -> list[Naming]:
    """Every naming of a file, in the order of the study file."""
    found = []
    for key, text in texts_in(document):
        written = text.replace("\0", "").translate(WINDOWS_PATH)
        is_table = Path(written.partition("#")[0]).suffix.lower() in (*WORKBOOKS, *TEXT_TABLES)
        is_named = key[-1] in _ALWAYS or key[-2:-1] == ("answers",)
        is_inside = lies_in(folder / written, folder)
        if not written or key[-1] in _NEVER:
            continue
        path, sheet = split_sheet(folder / written) if is_inside else (folder / written, None)
        if is_named or is_table or (is_inside and path.suffix and os.path.lexists(path)):
            file = path.relative_to(folder) if path.is_relative_to(folder) else path
            found.append(Naming(key, file.as_posix(), sheet, _use(key, document)))
    return found


def files_in(folder: Path) -> list[str]:
    """All but hidden files, and links that lead out of the folder or to hidden files."""

    def walk() -> Iterator[str]:
        for within, folders, files in os.walk(folder):
            folders[:] = [name for name in folders if not name.startswith(".")]
            yield from ((Path(within) / name).relative_to(folder).as_posix() for name in files)

    names = islice(walk(), MAX_FILES)
    seen = (name for name in names if is_open_to_view(name, folder) and (folder / name).is_file())
    return sorted(seen, key=natural_order)


def is_open_to_view(name: str, folder: Path) -> bool:
    """Whether a name leads to a place in the folder that is not hidden, as the app's own is."""
    if not lies_in(folder / name, folder):
        return False
    real = Path(os.path.realpath(folder / name)).relative_to(os.path.realpath(folder))
    parts = (*real.parts, *Path(name).parts)
    return bool(real.parts) and not any(part.startswith((".", "~$")) for part in parts)


def _use(key: Key, document: Document) -> str:
    """Such as `the weights of the data “harvest”`."""
    if key[0] == "variant" and len(key) > 2:
        return f"{_use(key[2:], {})}, in the variant “{by_name(key, document)[1]}”"
    steps = [step for step in by_name(key, document) if isinstance(step, str)]
    part, *rest = [step for step in steps if step not in ("file", "table")] or steps
    if known := _USES.get(" ".join([part, *rest])):
        is_invented = rest == ["answers"] and child(document.get(part), "illustrative") is True
        return f"{known}, which are illustrative" if is_invented else known
    is_named = bool(rest) and (part == "source" or isinstance(document.get(part), list))
    whose = _PARTS.get(part, part) + (f" “{rest.pop(0)}”" if is_named else "")
    what = " ".join(rest).replace("_", " ")
    if len(rest) > 1 and isinstance(key[2], int):
        what = f"{rest[0]} “{rest[1]}”"
    return f"the {what} of the {whose}" if what else f"the {whose}"

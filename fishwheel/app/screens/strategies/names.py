"""The files beside the study file that name its strategies and states."""

from collections.abc import Iterator
from contextlib import suppress

from fishwheel.app.screens.consequences.situation import Situation
from fishwheel.app.screens.files.listing import named_files
from fishwheel.app.visit import Visit
from fishwheel.study.named_files import WORKBOOKS
from surveys.answers.outline import hierarchy_of
from surveys.errors import InputError
from surveys.tables.text import cell_label, label_key, matching, text_of


def watch_consequences(visit: Visit) -> None:
    """Note the table's version on the page, so that a new name may be saved into it."""
    with suppress(InputError, OSError):
        if table := Situation(visit).table:
            visit.read(table.name)


def consequences_renamed(visit: Visit, kind: str, old: str, new: str) -> dict[str, bytes]:
    """The consequence table with the new name in its column `kind`, if it is text that has one."""
    file = Situation(visit).table
    if not file or not file.editable:
        return {}
    headings, *rows = (list(row) for row in file.editable.cells)
    for column in matching(headings, kind):
        for row in rows:
            if label_key(cell_label(row[column])) == label_key(old):
                row[column] = new
    return {file.name: file.editable.rewritten([headings, *rows])}


def still_naming(visit: Visit, name: str) -> Iterator[str]:
    """The outlines that list it, and a workbook of consequences: people change those themselves."""
    for naming in named_files(visit):
        with suppress(InputError, OSError):
            if naming.key[-1] == "hierarchy" and (data := visit.store.read(naming.file)):
                outline = hierarchy_of(text_of(data, naming.file), naming.file)
                if label_key(name) in map(label_key, outline.options or outline.leaves):
                    yield naming.file
            elif naming.key == ("consequences", "file") and naming.file.lower().endswith(WORKBOOKS):
                yield naming.file

"""The grid of strategies by measures."""

from itertools import product
from pathlib import PurePosixPath

from starlette.responses import Response

from fishwheel.app.screens.consequences.situation import Situation
from fishwheel.app.screens.files.changing import free_name
from fishwheel.app.visit import Visit
from fishwheel.study.editing import with_values
from fishwheel.study.locating import STUDY_FILE
from surveys.errors import InputError, Problems
from surveys.findings import Finding
from surveys.tables.rewriting import Cells, TableText, new_table, text_grid
from surveys.tables.table import table_in
from surveys.tables.text import matching
from surveys.tables.typed import typed_table

WHAT = "the consequence table"
NEW_FILE = "consequences.csv"


def beginning(study: Situation) -> list[list[str]]:
    """A new table's headings and rows: the strategies, or else the options of the outline."""
    options = study.outline.options if study.outline and not study.has_stock else ()
    columns = {"Strategy": study.names("strategy") or list(options)}
    if study.visit.text("by") == "state" or (study.names("state") and not study.is_simulated):
        columns["State"] = study.names("state")
    return [list(columns), *map(list, product(*columns.values()))]


def save(visit: Visit) -> Response:
    study, cells = Situation(visit), visit.rows("cells")
    file, begun = study.table, beginning(study)
    old = file.editable if file else None
    if file and file.data is not None and old is None:
        raise InputError.at(file.name, "this is no table for a grid.", "Reload the page.")
    if old is None and (len(cells) < 2 or [[*filter(None, row)] for row in cells] == begun):
        return visit.save(WHAT, {})
    if file and len(cells) < 2:
        return visit.save(WHAT, {file.name: None, STUDY_FILE: _naming(visit, None)})
    name = file.name if file else NEW_FILE
    data = old.rewritten(cells) if old else new_table(name, cells)
    if old is None or data != old.data:
        _check_rows(name, cells, data, old)
    if file and (old or (file.is_inside and file.suffix == ".csv" and not file.sheet)):
        return visit.save(WHAT, {name: data})
    name = free_name(visit, PurePosixPath(NEW_FILE), None)
    files = {name: data, STUDY_FILE: _naming(visit, name)}
    return visit.save(WHAT, files, go=visit.url("consequences"))


def _naming(visit: Visit, name: str | None) -> bytes:
    key = ("consequences", "file") if name else ("consequences",)
    return with_values(visit.read() or b"", {key: name})


def _check_rows(name: str, cells: Cells, data: bytes, old: TableText | None) -> None:
    """Refuse a new row that would be passed over, as its strategy would drop out of the choice."""
    if not matching(cells[0], "strategy"):
        why = "no column is headed Strategy."
        raise InputError.at(name, why, "Give that heading to the column of names.")
    read = table_in(text_grid(name, data), required=["strategy"], optional=["state"])
    known = set(read.text("strategy"))
    if old:
        known.update(*old.cells[len(old.table) + 1 :])  # a total that the file already had
    typed, problems = typed_table(name, cells[0], cells[1:]), Problems()
    for at, strategy in enumerate(typed.text("strategy")):
        if strategy not in known:
            why = "this would be passed over as a note or a total, and not read as a strategy."
            problems.add(Finding(why, "Give it its figures, or empty it.", at=typed.place(at)))
    problems.refuse()

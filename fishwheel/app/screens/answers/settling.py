"""Saying how to read an export by picking, which makes the mapping file beside it."""

import json
from contextlib import suppress
from pathlib import PurePosixPath

from starlette.responses import Response

from fishwheel.app.problems import described
from fishwheel.app.screens.answers.files import chosen
from fishwheel.app.visit import Visit
from fishwheel.inputs.forms.returned import Returned
from fishwheel.study.editing import rewritten
from surveys.answers.mapping import mapping_keys
from surveys.answers.settling.settlement import Settlement, export_in, settle
from surveys.errors import InputError

_HEAD = b"# How to read the export beside this file.\n"


def show(visit: Visit) -> Response:
    settlement, _ = _settled(visit)
    read, row = settlement.read, visit.text("row")
    replies = len(read.export.rows) if read else 0
    at = int(row) % replies if row.isdecimal() and replies else settlement.telling_row
    return visit.page(
        "settle.html",
        name=PurePosixPath(visit.text("file")).name,
        settlement=settlement,
        picked=json.dumps(_picked(visit)),
        problems=described(settlement.problems, visit.store.folder),
        said=list(settlement.said(at)),
        unread=[*settlement.keys.get("ignore", ()), *(c.name for c in read.unknown)]
        if read
        else [],
        row=at,
        replies=replies,
    )


def confirm(visit: Visit) -> Response:
    settlement, name = _settled(visit)
    if any(not pick.chosen for pick in settlement.picks):
        raise InputError.of("Some lists have no choice yet.", "Choose in each that is marked.")
    if settlement.problems:
        raise InputError(*settlement.problems)
    data = _HEAD + rewritten(b"", settlement.keys)
    with suppress(InputError):  # a confirmed one keeps its comments, if it can be read
        if _earlier(visit, name):
            data = rewritten(visit.read(name) or b"", settlement.keys)
    return visit.save("how the file is read", {name: data}, go=visit.url("answers"))


def _settled(visit: Visit) -> tuple[Settlement, str]:
    """The settlement, and the name of its mapping file."""
    returned = Returned(visit.store.folder, visit.document)
    source = chosen(visit, returned)
    name = returned.mapping_of(source)
    for each in (name, returned.file_of(source), returned.setting("hierarchy", str)):
        visit.read(each)  # picks stand for columns and items as they were shown
    grid, path = export_in(source, returned.labels), returned.path(name)
    with suppress(InputError):  # an earlier mapping that no longer fits is begun again
        return settle(grid, returned.labels, path, _picked(visit), _earlier(visit, name)), name
    return settle(grid, returned.labels, path, _picked(visit), {}), name


def _earlier(visit: Visit, name: str) -> dict[str, object]:
    """A draft that nobody has confirmed counts for nothing."""
    path = visit.store.path(name)
    keys = mapping_keys(path) if path.is_file() else {}
    return {} if keys.get("confirmed") is False else keys


def _picked(visit: Visit) -> dict[str, str]:
    with suppress(ValueError, AttributeError, RecursionError):
        return {key: str(value).strip() for key, value in json.loads(visit.text("picks")).items()}
    return {}

"""What can be done to a study's files. Each is one step that can be undone."""

import os
from itertools import count
from pathlib import Path, PurePosixPath

from starlette.responses import Response

from fishwheel.app.problems import at_field
from fishwheel.app.screens.files.listing import named_files
from fishwheel.app.screens.files.viewing import File
from fishwheel.app.visit import Visit, done
from fishwheel.study.editing import in_style_of, with_values
from fishwheel.study.locating import STUDY_FILE
from fishwheel.study.named_files import WORKBOOKS, Naming, files_in, is_open_to_view
from fishwheel.study.text.syntax import parse, straightened
from fishwheel.wording import inert, listed
from surveys.answers.outline import hierarchy_of
from surveys.errors import InputError
from surveys.tables.formats.encoding import encoded_like
from surveys.tables.text import text_of


def drop_in(visit: Visit) -> Response:
    """A file takes the place of one of the same name, even in a folder that the study names."""
    folder = visit.store.folder
    known = [name for name in files_in(folder) if "/" not in name]
    known += [each.file for each in named_files(visit) if is_open_to_view(each.file, folder)]
    files = {_place_of(name, known): data for name, data in _chosen(visit).items()}
    for name, data in files.items():
        _check_readable(File(visit, name), data)
    replaced = [name for name in files if visit.read(name) is not None]
    added = [name for name in files if name not in replaced]
    first, *more = files
    visit.save("the new files" if more else f"the new {PurePosixPath(first).name}", files)
    said = {"Replaced": replaced, "Added": added}
    message = " ".join(f"{did} {listed(names, most=3)}." for did, names in said.items() if names)
    return done(message, go="" if more else visit.url("file", name=first))


def replace(visit: Visit) -> Response:
    """Any file in this one's place. If it needs another name, the study's keys follow it."""
    file = File.asked_for(visit)
    given, data = next(iter(_chosen(visit).items()))
    _check_readable(file, data)
    old, new = PurePosixPath(file.name), PurePosixPath(given)
    keys = [each for each in file.keys if file.sheet is None or each.sheet in (file.sheet, None)]
    is_alike = new.suffix.lower() == file.suffix and keys == file.keys
    what = f"the new {old.name}"
    if file.is_inside and (is_alike or new.name == old.name or file.name == STUDY_FILE):
        return visit.save(what, {file.name: data})
    is_workbook = new.suffix.lower() in WORKBOOKS
    if len({each.sheet for each in keys}) > 1 and not is_workbook:
        why = "the study reads several sheets of this workbook."
        raise at_field("files", why, "Open the sheet that this file is to replace.")
    name = free_name(visit, (old.parent if file.is_inside else PurePosixPath()) / new.name, data)
    files: dict[str, bytes | None] = {} if visit.read(name) == data else {name: data}
    if keys:
        sheets = {each: each.sheet if is_workbook and not file.sheet else None for each in keys}
        files[STUDY_FILE] = _naming(visit, name, sheets)
    elif name != file.name:
        files[file.name] = None
    visit.save(what, files)
    return done(f"{name} has taken its place.", go=visit.url("file", name=name))


def choose_sheets(visit: Visit) -> Response:
    file = File.asked_for(visit)
    sheets = {each: visit.text(f"sheet-{at}") or None for at, each in enumerate(file.keys)}
    changed = {each: sheet for each, sheet in sheets.items() if sheet != each.sheet}
    files = {STUDY_FILE: _naming(visit, file.name, changed)}
    return visit.save("the choice of sheet", files, go=visit.url("file", name=file.name))


def save_cells(visit: Visit) -> Response:
    file = File.asked_for(visit)
    if file.editable is None:
        raise InputError.at(file.name, "this is no table for a grid.", "Reload the page.")
    data = file.editable.rewritten(visit.rows("cells"))
    return visit.save(f"the change to {PurePosixPath(file.name).name}", {file.name: data})


def save_text(visit: Visit) -> Response:
    file, text = File.asked_for(visit), visit.text("text").replace("\r\n", "\n")
    if file.text is None:
        raise InputError.at(file.name, "this is no text for a text box.", "Reload the page.")
    data = file.data if text == inert(file.text) else in_style_of(file.data, text)
    if file.is_table and file.data and data and data != file.data:
        data = encoded_like(file.data, data.decode("utf-8-sig"))
    _check_readable(file, data or b"")
    return visit.save(f"the change to {PurePosixPath(file.name).name}", {file.name: data})


def remove(visit: Visit) -> Response:
    file = File.asked_for(visit)
    if file.name == STUDY_FILE or file.data is None:
        raise InputError.at(file.name, "this cannot be removed here.")
    visit.save(f"the removal of {PurePosixPath(file.name).name}", {file.name: None})
    return done(f"Removed {file.name}.", go=visit.url("files"))


def _chosen(visit: Visit) -> dict[str, bytes]:
    if files := visit.uploads("files"):
        return files
    raise at_field("files", "no file arrived.", "Choose one that is not hidden.")


def _check_readable(file: File, data: bytes) -> None:
    """Settings or an outline that cannot be read would close most of the other screens."""
    if not file.is_inside and not file.keys:
        raise InputError.at(file.name, "this leads out of the study's files.", "Rename it.")
    if file.suffix == ".toml":
        parse(straightened(text_of(data, file.name).text), Path(file.name))
    elif file.is_outline:
        hierarchy_of(text_of(data, file.name), file.name)


def _place_of(name: str, known: list[str]) -> str:
    alike = {each for each in known if PurePosixPath(each).name.casefold() == name.casefold()}
    return alike.pop() if len(alike) == 1 else name


def free_name(visit: Visit, path: PurePosixPath, data: bytes | None) -> str:
    """One that no other content has."""
    names = (str(path.with_stem(f"{path.stem}-{n}") if n > 1 else path) for n in count(1))
    folder = visit.store.folder
    return next(
        name
        for name in names
        if not os.path.lexists(folder / name)
        or (
            is_open_to_view(name, folder) and (folder / name).is_file() and visit.read(name) == data
        )
    )


def _naming(visit: Visit, name: str, sheets: dict[Naming, str | None]) -> bytes:
    """The study file, with these keys naming a file or a sheet of it."""
    values = {each.key: f"{name}#{sheet}" if sheet else name for each, sheet in sheets.items()}
    return with_values(visit.read() or b"", values)

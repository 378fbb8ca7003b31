"""Saving a result as a folder: the report, any memo, a workbook, each table and each figure."""

import hashlib
import json
import os
import re
from collections.abc import Callable
from dataclasses import asdict
from itertools import count
from pathlib import Path

from fishwheel.files import explaining, nearest_existing, write_together
from fishwheel.reports.blocks import Contents, named_figures
from fishwheel.reports.formats.provenance import Provenance, digest, input_files, provenance
from surveys.confinement import check_reach
from surveys.errors import InputError

FORMAT = 1
MARKER = "fishwheel.json"
REPORT = "report.html"
WORKBOOK = "results.xlsx"
MEMO = "memo.docx"
_OWN_NAME = re.compile(r"\w[\w .+-]*\.(csv|svg|html|xlsx|docx)")


def save(result: Contents, folder: Path, *, overwrite: bool = False) -> Path:
    """Write everything or nothing, and return the report's path.

    An earlier result is replaced only when asked. Inputs and other people's files never are.
    """
    check_folder(folder, overwrite=overwrite)
    return save_files(result, result_files(result, provenance(result)), folder, overwrite=overwrite)


def save_files(result: Contents, files: dict[str, bytes], folder: Path, *, overwrite: bool) -> Path:
    """The same, for a result whose files are already made."""
    earlier = check_folder(folder, overwrite=overwrite)
    inputs = set(input_files(result))
    for name in files:
        if (folder / name).resolve() in inputs:
            raise InputError.at(
                folder / name, "the results would replace this input.", "Choose another folder."
            )
        _require_own(folder, name, earlier)
    outdated = [
        name
        for name, written in earlier.items()
        if name not in files
        and (folder / name).resolve() not in inputs
        and digest(folder / name) == written  # a file edited since is someone's work
    ]
    write_together(folder, files | _edited_memo(folder, files, earlier), remove=outdated)
    return folder / REPORT


def check_folder(folder: Path, *, overwrite: bool) -> dict[str, str]:
    """Refuse a folder that cannot take a result; return the earlier result's files and hashes."""
    with explaining(folder):
        home = nearest_existing(folder)
        if not home.is_dir():
            raise InputError.at(
                home, "this is a file, and results need a folder.", "Choose another."
            )
        if not os.access(home, os.W_OK | os.X_OK):
            raise InputError.at(folder, "writing here is not allowed.", "Choose another folder.")
        check_reach(folder / MARKER)
        earlier = _earlier_files(folder)
    for name in earlier:
        check_reach(folder / name)
    if earlier and not overwrite:
        raise InputError.at(
            folder,
            "this folder already holds a result.",
            "Choose another folder, or add --overwrite to replace it.",
        )
    for name in (MARKER, REPORT, WORKBOOK):
        _require_own(folder, name, earlier)
    return earlier


def new_folder(stem: str) -> Path:
    """The first of `stem`, `stem-2`, `stem-3`… that does not exist in the working folder."""
    return Path(_unused(Path(), stem))


def _edited_memo(
    folder: Path, files: dict[str, bytes], earlier: dict[str, str]
) -> dict[str, bytes]:
    """A memo is there to be edited, so an edited one moves to a name that no result owns."""
    memo = folder / MEMO
    if MEMO not in files or not memo.is_file() or digest(memo) == earlier[MEMO]:
        return {}
    with explaining(memo):
        return {_unused(folder, "memo-edited", ".docx"): memo.read_bytes()}


def _unused(folder: Path, stem: str, suffix: str = "") -> str:
    names = (f"{stem}{'' if number == 1 else f'-{number}'}{suffix}" for number in count(1))
    return next(name for name in names if not os.path.lexists(folder / name))


def _require_own(folder: Path, name: str, earlier: dict[str, str]) -> None:
    path = folder / name
    own = (name in earlier or (name == MARKER and bool(earlier))) and not path.is_dir()
    if os.path.lexists(path) and not own:
        raise InputError.at(
            path,
            "this already exists and is not part of an earlier fishwheel result, so it will not "
            "be overwritten.",
            "Move it, or choose another folder.",
        )


def _earlier_files(folder: Path) -> dict[str, str]:
    try:
        marker = json.loads((folder / MARKER).read_bytes())
        newer, files = marker["format"] > FORMAT, dict(marker.get("files", {}))
    except (OSError, ValueError, LookupError, TypeError):
        return {}
    if newer:
        raise InputError.at(
            folder,
            "a newer fishwheel wrote the result in this folder.",
            "Upgrade fishwheel, or choose another folder.",
        )
    return {name: written for name, written in files.items() if _OWN_NAME.fullmatch(str(name))}


def result_files(
    result: Contents,
    origin: Provenance,
    on_step: Callable[[int, int], object] = lambda done, total: None,
) -> dict[str, bytes]:
    """Each file's content, by name. `on_step` hears how far the work has come, and may raise."""
    from fishwheel.reports.formats.page import as_page
    from fishwheel.reports.formats.plain import plain_tables
    from fishwheel.reports.formats.spreadsheets import as_csv, as_workbook
    from fishwheel.reports.formats.svg import as_svg

    tables = plain_tables(result)
    plots = named_figures(result)
    figures, steps = {}, len(plots) + 3
    for done, plot in enumerate(plots.values()):
        on_step(done, steps)
        figures[plot] = as_svg(plot)
    on_step(steps - 3, steps)
    files = {f"{name}.csv": as_csv(table) for name, table in tables.items()}
    files |= {f"{name}.svg": figures[plot].encode() for name, plot in plots.items()}
    with explaining(Path(WORKBOOK)):
        files[WORKBOOK] = as_workbook(tables, result.title)
    on_step(steps - 2, steps)
    files[REPORT] = as_page(result, figures, origin).encode(errors="backslashreplace")
    on_step(steps - 1, steps)
    if result.memo:
        from fishwheel.reports.formats.document import as_document

        files[MEMO] = as_document(result, origin)
    if strange := [name for name in files if not _OWN_NAME.fullmatch(name)]:
        raise ValueError(f"tables and plots need plain names, unlike {strange}")
    return files | {MARKER: _marker(result, origin, files)}


def _marker(result: Contents, origin: Provenance, files: dict[str, bytes]) -> bytes:
    hashes = {name: hashlib.sha256(data).hexdigest() for name, data in files.items()}
    marker = {"format": FORMAT, "title": result.title, **asdict(origin), "files": hashes}
    return json.dumps(marker, indent=1).encode()

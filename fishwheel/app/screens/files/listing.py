"""The list of a study's files: those that it lacks, those that it uses, and the rest."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass

from starlette.responses import Response

from fishwheel.app.visit import Visit
from fishwheel.study.locating import STUDY_FILE
from fishwheel.study.named_files import Naming, files_in, namings
from surveys.errors import InputError

_MOST_IN_SIGHT = 8  # of one folder's files


@dataclass(frozen=True)
class Entry:
    """A line of the list."""

    name: str
    use: str
    size: str = ""


def show(visit: Visit) -> Response:
    folder, named = visit.store.folder, named_files(visit)
    names = sorted(files_in(folder), key=lambda name: name != STUDY_FILE)
    entries = [Entry(name, use_of(name, named), size_of(visit, name)) for name in names]
    for name in {*(name for name in names if "/" not in name), *(each.file for each in named)}:
        with suppress(InputError):
            visit.read(name)  # so that a file dropped in may take its place
    lacking = [each.file for each in named if not any(map(each.covers, names)) and _is_file(each)]
    return visit.page(
        "files.html",
        lacking=[Entry(name, use_of(name, named)) for name in dict.fromkeys(lacking)],
        used=_by_folder(entry for entry in entries if entry.use),
        others=_by_folder(entry for entry in entries if not entry.use),
    )


def named_files(visit: Visit) -> list[Naming]:
    """What the study names; nothing while its own file cannot be read."""
    visit.read()
    try:
        return namings(visit.document, visit.store.folder)
    except InputError:
        return []


def use_of(name: str, named: Iterable[Naming]) -> str:
    """What the study uses a file for; empty if nothing."""
    if name == STUDY_FILE:
        return "All of the study's settings"
    first, *more = dict.fromkeys(each.use for each in named if each.covers(name)) or [""]
    others = f", and {len(more)} more" if len(more) > 1 else "".join(f"; {use}" for use in more)
    return first[:1].upper() + first[1:] + others


def size_of(visit: Visit, name: str) -> str:
    size = visit.store.path(name).stat().st_size
    return f"{size / 1e6:.1f} MB" if size >= 1e6 else f"{max(size / 1e3, 1):.0f} kB"


def _is_file(naming: Naming) -> bool:
    """A folder or a pattern that no replies have reached yet is not a file that is lacking."""
    return not naming.is_answers or ("." in naming.file[1:] and "*" not in naming.file)


def _by_folder(entries: Iterable[Entry]) -> dict[str, list[Entry]]:
    """Each crowded folder's files, and under "" all the others."""
    folders: dict[str, list[Entry]] = {"": []}
    for entry in entries:
        folders.setdefault(entry.name.rpartition("/")[0], []).append(entry)
    for folder in [name for name, own in folders.items() if name and len(own) <= _MOST_IN_SIGHT]:
        folders[""] += folders.pop(folder)
    return {folder: own for folder, own in folders.items() if own}

"""Starting a study of one's own from a template or a bundled study."""

import os
from pathlib import Path

from fishwheel.output.files import write_together
from fishwheel.study.locating import STUDY_FILE, starting_points
from surveys.errors import InputError, suggest


def init(name: str, folder: str | Path) -> Path:
    """Copy a template or a bundled study into a folder, and return the new study file.

    No existing file is replaced, and the copies can be edited even if the originals cannot.
    """
    origins = starting_points()
    if name.casefold() not in origins:
        raise InputError(
            f"{name}: there is no template or bundled study of this name. {suggest(name, origins)}"
        )
    origin, folder = origins[name.casefold()], Path(folder)
    if folder.is_file():
        raise InputError(f"{folder}: this is a file, and a study needs a folder. Choose another.")
    paths = sorted(path for path in origin.rglob("*") if path.is_file())
    files = {path.relative_to(origin).as_posix(): path.read_bytes() for path in paths}
    if taken := [file for file in files if os.path.lexists(folder / file)]:
        raise InputError(
            f"{folder / taken[0]}: this already exists, and will not be overwritten. "
            "Choose a new or empty folder."
        )
    write_together(folder, files)
    return folder / STUDY_FILE

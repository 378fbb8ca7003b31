"""Starting a study of one's own from a template or a bundled study."""

import os
from collections.abc import Mapping
from pathlib import Path

from fishwheel.files import write_together
from fishwheel.study.locating import STUDY_FILE, starting_points
from surveys.errors import InputError, suggest


def copy_starting_point(name: str, folder: Path) -> Path:
    """Write all of its files or none, and return the new study file."""
    origins = starting_points()
    if name.casefold() not in origins:
        raise InputError.at(
            name, "there is no template or bundled study of this name.", suggest(name, origins)
        )
    origin = origins[name.casefold()]
    paths = sorted(path for path in origin.rglob("*") if path.is_file())
    files = {path.relative_to(origin).as_posix(): path.read_bytes() for path in paths}
    return write_study(files, folder)


def write_study(files: Mapping[str, bytes], folder: Path) -> Path:
    """Write a new study's files, replacing none, and return the study file."""
    if folder.is_file():
        raise InputError.at(
            folder, "this is a file, and a study needs a folder.", "Choose another."
        )
    if taken := [file for file in files if os.path.lexists(folder / file)]:
        raise InputError.at(
            folder / taken[0],
            "this already exists, and will not be overwritten.",
            "Choose a new or empty folder.",
        )
    write_together(folder, files)
    return folder / STUDY_FILE

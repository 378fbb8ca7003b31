"""Keeping to one folder, whatever files a study names."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from surveys.errors import InputError

_FOLDER: ContextVar[Path | None] = ContextVar("folder", default=None)
_WATCHER: ContextVar[Callable[[Path], object] | None] = ContextVar("watcher", default=None)


@contextmanager
def confined_to(folder: Path) -> Iterator[None]:
    """Within the block, every reader and writer refuses a file outside this folder."""
    token = _FOLDER.set(folder.resolve())
    try:
        yield
    finally:
        _FOLDER.reset(token)


@contextmanager
def watched_by(watcher: Callable[[Path], object]) -> Iterator[None]:
    """Within the block, tell of each file, folder or pattern just before it is used."""
    token = _WATCHER.set(watcher)
    try:
        yield
    finally:
        _WATCHER.reset(token)


def is_confined() -> bool:
    """If so, even a temporary file would be outside the folder."""
    return _FOLDER.get() is not None


def check_reach(path: Path) -> None:
    """Refuse a path that leads out of that folder, and tell any watcher of it."""
    refuse_outside(path)
    if watcher := _WATCHER.get():
        watcher(path)


def refuse_outside(path: Path) -> None:
    """Whether it leads out by its spelling or through a link."""
    folder = _FOLDER.get()
    if folder is not None and not lies_in(path, folder):
        raise InputError.at(
            path,
            "this is outside the folder that the app was started in.",
            "Copy it into the study's folder, or start the app in a folder that holds both.",
        )


def is_there(path: Path) -> bool:
    """Whether a file exists that would be used if it did. A watcher hears of it either way."""
    check_reach(path)
    return path.is_file()


def lies_in(path: Path, folder: Path) -> bool:
    """Whether a path, once every link is followed, is the folder or something within it."""
    try:
        real = Path(os.path.realpath(folder))
        # On Windows, merely resolving a path on another computer would contact that computer.
        if path.drive and path.drive.casefold() != real.drive.casefold():
            return False
        return Path(os.path.realpath(path)).is_relative_to(real)
    except (OSError, ValueError):
        return False

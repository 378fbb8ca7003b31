"""Writing files so that they appear whole or not at all."""

import errno
import os
import secrets
import shutil
import time
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from surveys.confinement import check_reach
from surveys.errors import InputError

LOCK_WAITS = (0.02, 0.05, 0.1, 0.2, 0.4, 0.8)  # seconds


def write_whole(path: Path, data: bytes, *, overwrite: bool) -> None:
    """Write one file, replacing an earlier one only when asked."""
    with explaining(path):
        if path.is_dir():
            raise InputError.at(path, "this is a folder.", "Give the name of a file.")
        if os.path.lexists(path) and not overwrite:
            raise InputError.at(
                path, "this file already exists.", "Choose another name, or add --overwrite."
            )
    write_together(path.parent, {path.name: data})


def write_together(
    folder: Path, files: Mapping[str, bytes], *, remove: Collection[str] = ()
) -> None:
    """Write all the files and remove those in `remove`, or leave the folder as it was.

    Everything is first written to a hidden folder on the same disk. A new folder then appears in
    one step, and so does a single file. Several files change places with the earlier ones, and
    change back if any step fails.
    """
    for name in (*files, *remove):
        check_reach(folder / name)
    with explaining(folder):
        home = nearest_existing(folder)
        target = folder.resolve()
        staging = home / f".fishwheel-{secrets.token_hex(4)}"
        try:
            staging.mkdir()
            for name, data in files.items():
                _write(staging / "new" / name, data)
            if home == target and len(files) == 1 and not remove:
                (name,) = files
                _replace(staging / "new" / name, folder / name)
            elif home == target:
                _exchange(folder, staging, list(files), remove)
            else:
                target.parent.mkdir(parents=True, exist_ok=True)
                _move(staging / "new", target)
                _flush(target)
                _flush(target.parent)
        finally:
            shutil.rmtree(staging / "new", ignore_errors=True)
            # Earlier files that could not be put back are kept here rather than lost.
            for emptied in (staging / "old", staging):
                with suppress(OSError):
                    emptied.rmdir()


def nearest_existing(folder: Path) -> Path:
    """The folder itself, or the closest one above it that exists."""
    folder = folder.resolve()
    return next(path for path in (folder, *folder.parents) if path.exists())


def _write(path: Path, data: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("wb") as file:
        file.write(data)
        file.flush()
        os.fsync(file.fileno())


def _move(source: Path, destination: Path) -> None:
    """Rename, waiting out the brief lock that a virus scanner or an indexer takes on Windows."""
    for seconds in LOCK_WAITS:
        with suppress(PermissionError):
            source.replace(destination)
            return
        time.sleep(seconds)
    source.replace(destination)


def _replace(source: Path, destination: Path) -> None:
    with explaining(destination):
        destination.parent.mkdir(parents=True, exist_ok=True)
        with suppress(OSError):
            shutil.copymode(destination, source)
        _move(source, destination)
        _flush(destination.parent)


def _flush(folder: Path) -> None:
    """Make a folder's new names outlast a power cut. Windows has no such call."""
    with suppress(OSError):
        handle = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)


def _exchange(folder: Path, staging: Path, names: list[str], remove: Collection[str]) -> None:
    old = staging / "old"
    old.mkdir()
    earlier = [folder / name for name in (*names, *remove) if os.path.lexists(folder / name)]
    moves = [(path, old / f"{number}-{path.name}") for number, path in enumerate(earlier)]
    moves += [(staging / "new" / name, folder / name) for name in names]
    begun: list[tuple[Path, Path]] = []
    try:
        for source, destination in moves:
            with explaining(source if source in earlier else destination):
                destination.parent.mkdir(parents=True, exist_ok=True)
                begun.append((source, destination))
                _move(source, destination)
    except BaseException:
        for source, destination in reversed(begun):
            if not os.path.lexists(source):
                _move(destination, source)
        raise
    shutil.rmtree(old, ignore_errors=True)


@contextmanager
def explaining(path: Path) -> Iterator[None]:
    """Turn the system's refusal to write into words that say what to do."""
    try:
        yield
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            reason = "the disk is full. Free some space, or write to another disk."
        elif error.errno in (errno.EACCES, errno.EPERM, errno.EBUSY) and os.path.isfile(path):  # noqa: PTH113
            reason = "this file is locked. Close it in Excel or whatever has it open, and retry."
        elif error.errno in (errno.EACCES, errno.EPERM, errno.EROFS):
            reason = "writing here is not allowed. Choose another folder."
        else:
            reason = f"cannot write here ({error.strerror or error}). Choose another place."
        raise InputError.at(path, f"{reason} Nothing was changed.") from error

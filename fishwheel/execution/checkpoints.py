"""Finished chunks of long work, kept on disk so that an interrupted run can be taken up again."""

import hashlib
import io
import os
import pickle
import sys
import time
import uuid
from collections.abc import Callable
from contextlib import suppress
from dataclasses import fields, is_dataclass
from functools import cache
from pathlib import Path
from typing import Any, Self

import numpy as np

import assess

PATIENCE = 10.0  # seconds before chunks go to disk; an interruption sends them at once
SHELF_LIFE = 14 * 24 * 3600.0  # seconds until the chunks of an abandoned run are removed
ALLOWANCE = 16e6  # bytes of a run's chunks that are kept, however quickly they were computed
WORTH = 5e6  # past that, the most bytes that a second of computing is worth
MOST_BYTES = 200e6  # of one run, and again of all the abandoned ones
_LEAST_BYTES = 4096  # that a file takes up

Job = Callable[[], Any]


def cache_folder() -> Path:
    """FISHWHEEL_CACHE, or the user's own cache folder."""
    if chosen := os.environ.get("FISHWHEEL_CACHE"):
        return Path(chosen)
    system = os.environ.get("LOCALAPPDATA" if sys.platform == "win32" else "XDG_CACHE_HOME")
    return Path(system or Path.home() / ".cache") / "fishwheel"


@cache
def code_digest() -> str:
    """Changes whenever the code that computes a chunk does."""
    digest = hashlib.sha256()
    for package in (Path(assess.__path__[0]), Path(__file__).parents[1]):
        sources = package.rglob("*.py")
        for source in sorted(sources, key=lambda path: path.parts):
            digest.update(source.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()


class Checkpoints:
    """Results filed under a hash of the job and the code. A full disk stops only the filing."""

    def __init__(self) -> None:
        self._began = time.monotonic()
        self._unsaved: list[tuple[Job, object]] = []
        self._bytes = 0
        self._used: set[Path] = set()
        self._found: set[Path] = set()
        self._folder: Path | None = None

    def __enter__(self) -> Self:
        with suppress(OSError, RuntimeError):  # RuntimeError: the user has no home folder
            self._folder = cache_folder() / "unfinished"
            files = {file: file.stat() for file in self._folder.glob("*.chunk*")}
            held = 0
            for file, about in sorted(files.items(), key=lambda pair: -pair[1].st_mtime):
                held += max(about.st_size, _LEAST_BYTES)
                if time.time() - about.st_mtime > SHELF_LIFE or held > MOST_BYTES:
                    file.unlink(missing_ok=True)
                else:
                    self._found.add(file)
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        if kind is None:
            for file in self._used:
                with suppress(OSError):
                    file.unlink()
        elif not issubclass(kind, ValueError):  # bad input will be corrected, not resumed
            self._save()

    def find(self, job: Job) -> tuple[Any] | None:
        """The job's result, alone in a tuple, if an earlier run left it."""
        if not self._found or (file := self._file(job)) not in self._found or file is None:
            return None
        self._used.add(file)
        try:
            stored = file.read_bytes()
        except OSError:
            return None
        self._bytes += max(len(stored), _LEAST_BYTES)
        checksum, body = stored[:32], stored[32:]
        return (pickle.loads(body),) if hashlib.sha256(body).digest() == checksum else None

    def keep(self, job: Job, outcome: object, seconds: float) -> None:
        """Note a job that took so long, unless doing it again would be cheaper than filing it."""
        size = _size(outcome)
        if self._bytes + size <= (MOST_BYTES if size <= WORTH * seconds else ALLOWANCE):
            self._bytes += size
            self._unsaved.append((job, outcome))
        if time.monotonic() - self._began > PATIENCE:
            self._save()

    def _save(self) -> None:
        while self._unsaved:
            job, outcome = self._unsaved[-1]
            if file := self._file(job):
                self._used.add(file)
                _write(file, pickle.dumps(outcome, protocol=5))
            self._unsaved.pop()

    def _file(self, job: Job) -> Path | None:
        name = job_digest(job)
        return self._folder / f"{name}.chunk" if self._folder and name else None


def job_digest(job: object) -> str | None:
    """A hash of a job, or of a part of one, and of the code; None if it cannot be pickled."""
    content = io.BytesIO()
    pickler = _FieldPickler(content, protocol=5)
    pickler.fast = True  # equal values give equal bytes, whether or not they are one object
    try:
        pickler.dump((code_digest(), np.__version__, job))
    except (pickle.PicklingError, AttributeError, TypeError, ValueError):
        return None
    return hashlib.sha256(content.getbuffer()).hexdigest()


class _FieldPickler(pickle.Pickler):
    """Takes a dataclass by its fields, and not by what workers may be caching on it meanwhile."""

    def reducer_override(self, value: object) -> Any:
        if not is_dataclass(value) or isinstance(value, type):
            return NotImplemented
        return type(value), tuple(getattr(value, field.name) for field in fields(value))


def _size(outcome: object) -> int:
    """The bytes that an outcome takes on disk, found without copying its arrays."""
    arrays: list[pickle.PickleBuffer] = []
    rest = pickle.dumps(outcome, protocol=5, buffer_callback=arrays.append)
    return max(len(rest) + sum(array.raw().nbytes for array in arrays), _LEAST_BYTES)


def _write(file: Path, body: bytes) -> None:
    draft = file.with_name(f"{file.name}-{uuid.uuid4().hex}")
    with suppress(OSError):
        try:
            file.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
            draft.write_bytes(hashlib.sha256(body).digest() + body)
            draft.replace(file)
        finally:
            draft.unlink(missing_ok=True)

"""What a result was made from: its inputs' hashes, the settings and the software."""

import hashlib
import os
import platform
import sys
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

from fishwheel.reports.blocks import Contents
from surveys.in_memory import InMemory, Input

LIBRARIES = ("numpy", "scipy", "pandas", "numba", "networkx")
MOST_NAMELESS = 20


@dataclass(frozen=True)
class Provenance:
    """Enough to tell whether a result can be made again."""

    inputs: dict[str, str]  # SHA-256 by file name, or by the argument or key of a frame
    settings: dict[str, str]
    versions: dict[str, str]


def provenance(result: Contents, as_read: Mapping[Path, str] | None = None) -> Provenance:
    """Inputs are named from the folder that they share, so that a report reveals no more.

    `as_read` holds the hashes of files that may have been changed since.
    """

    def hash_of(path: Path) -> str:
        return (as_read or {}).get(path) or digest(path)

    held = (each for each in (*result.inputs, *result.private_inputs) if isinstance(each, InMemory))
    private = _files(result.private_inputs)
    paths = [path for path in _files(result.inputs) if path not in private]
    try:
        root = os.path.commonpath([path.parent for path in paths])
        names = [path.relative_to(root).as_posix() for path in paths]
    except ValueError:  # no inputs, or inputs on several drives
        names = [path.as_posix() for path in paths]
    used = {name: sys.modules[name].__version__ for name in LIBRARIES if name in sys.modules}
    return Provenance(
        inputs=dict(zip(names, map(hash_of, paths), strict=True))
        | _nameless(sorted(map(hash_of, private)))
        | {each.name: each.digest for each in held},
        settings={name.lower(): str(value) for name, value in result.settings.items()},
        versions={"fishwheel": _own_version(), "Python": platform.python_version(), **used},
    )


def input_files(result: Contents) -> list[Path]:
    """Each file that was read, once."""
    return _files((*result.inputs, *result.private_inputs))


def _files(inputs: Iterable[Input]) -> list[Path]:
    """`book.xlsx#Sheet` counts as its workbook."""
    paths = (each for each in inputs if isinstance(each, Path))
    files = (p if p.exists() else Path(str(p).rpartition("#")[0] or p) for p in paths)
    return list(dict.fromkeys(path.resolve() for path in files))


def _nameless(hashes: list[str]) -> dict[str, str]:
    if len(hashes) <= MOST_NAMELESS:
        return {f"answers, file {number}": each for number, each in enumerate(hashes, 1)}
    together = hashlib.sha256("\n".join(hashes).encode()).hexdigest()
    return {f"answers, the sorted hashes of {len(hashes):,} files": together}


def digest(path: Path) -> str:
    """A file's SHA-256."""
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return "no longer readable"


def _own_version() -> str:
    try:
        return version("fishwheel")
    except PackageNotFoundError:
        return "not installed"

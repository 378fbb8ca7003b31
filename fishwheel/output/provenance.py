"""What a result was made from: its inputs' hashes, the settings and the software."""

import hashlib
import os
import platform
import sys
from dataclasses import dataclass
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

from fishwheel.results import Result

LIBRARIES = ("numpy", "scipy", "pandas", "numba", "networkx")


@dataclass(frozen=True)
class Provenance:
    """Enough to tell whether a result can be made again."""

    inputs: dict[str, str]  # SHA-256 by file name
    settings: dict[str, str]
    versions: dict[str, str]


def provenance(result: Result) -> Provenance:
    """Inputs are named from the folder that they share, so that a report reveals no more."""
    paths = input_files(result)
    try:
        root = os.path.commonpath([path.parent for path in paths])
        names = [path.relative_to(root).as_posix() for path in paths]
    except ValueError:  # no inputs, or inputs on several drives
        names = [path.as_posix() for path in paths]
    used = {name: sys.modules[name].__version__ for name in LIBRARIES if name in sys.modules}
    return Provenance(
        inputs={name: digest(path) for name, path in zip(names, paths, strict=True)},
        settings={name: str(value) for name, value in result.settings.items()},
        versions={"fishwheel": _own_version(), "Python": platform.python_version(), **used},
    )


def input_files(result: Result) -> list[Path]:
    """Each file that was read, once; `book.xlsx#Sheet` counts as its workbook."""
    files = (
        path if path.exists() else Path(str(path).rpartition("#")[0] or path)
        for path in result.inputs
    )
    return list(dict.fromkeys(path.resolve() for path in files))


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

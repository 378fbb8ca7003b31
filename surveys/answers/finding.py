"""The answer files that paths, folders and patterns stand for."""

import glob
import os
import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from decide.labels import natural_order
from surveys.confinement import check_reach, is_confined, refuse_outside
from surveys.errors import InputError, Problems
from surveys.in_memory import InMemory, Input
from surveys.tables.files import split_sheet

MAX_FILES = 20_000
MAPPING_ENDING = ".mapping.toml"
ENDINGS = {".csv", ".tsv", ".tab", ".txt", ".json", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"}


@dataclass(frozen=True)
class Source:
    """A file of answers, one sheet of it, or a frame."""

    path: Input
    sheet: str | None = None


def find_sources(given: Iterable[Input], problems: Problems) -> tuple[list[Source], list[str]]:
    """Each file once, in a fixed order, and notes of what was passed over."""
    sources: dict[tuple[object, str | None], Source] = {}
    skipped: dict[str, list[str]] = {}
    entries = list(given)
    # A folder that replies have yet to reach is no fault, beside answers that are in.
    filled = [entry for entry in entries if not _is_empty_folder(entry)] or entries
    notes = ["A folder named for answers is still empty."] if len(filled) < len(entries) else []
    for entry in filled:
        with problems.gathered():
            for source in _expand(entry, skipped):
                path = source.path
                key = os.path.realpath(path) if isinstance(path, Path) else path, source.sheet
                if sources.setdefault(key, source) is not source:
                    skipped.setdefault("named a second time", []).append(source.path.name)
    if len(sources) > MAX_FILES:
        raise InputError.of(
            f"There are {len(sources):,} answer files, and the limit is {MAX_FILES:,}.",
            "Gather them in one long table.",
        )
    notes += (_skipped(why, names) for why, names in skipped.items())
    return list(sources.values()), notes


def _is_empty_folder(entry: Input) -> bool:
    if isinstance(entry, InMemory):
        return False
    try:
        check_reach(Path(entry))
        return not any(Path(entry).iterdir())
    except (OSError, ValueError, InputError):
        return False


def _skipped(why: str, names: list[str]) -> str:
    """Files are told by their endings, as their names may be people's."""
    endings = {Path(name).suffix.lower() for name in names}
    shown = ", ".join(sorted(end for end in endings if re.fullmatch(r"\.[a-z]{1,4}", end)))
    many = "1 file" if len(names) == 1 else f"{len(names):,} files"
    return f"Skipped, as {why}: {many}{f' ({shown})' if shown else ''}."


def _expand(entry: Input, skipped: dict[str, list[str]]) -> list[Source]:
    if isinstance(entry, InMemory):
        return [Source(entry)]
    path, sheet = split_sheet(entry)
    check_reach(path)
    try:
        if path.is_dir():
            found = list(path.iterdir())
        elif not path.exists() and glob.escape(str(path)) != str(path):
            found = matching(path)
        elif path.name.startswith(("~$", ".~lock")):  # a shell expands *.xlsx to these too
            skipped.setdefault(_why_skipped(path), []).append(path.name)
            return []
        else:
            return [Source(path, sheet)]
    except OSError as error:
        raise InputError.at(path, f"this cannot be opened ({error.strerror}).") from None
    sources = []
    for file in sorted(found, key=lambda file: natural_order(str(file))):
        check_reach(file)
        if why := _why_skipped(file):
            if not file.name.endswith(MAPPING_ENDING):
                skipped.setdefault(why, []).append(file.name)
        else:
            sources.append(Source(file, sheet))
    if not sources:
        raise InputError.at(
            path,
            "no answer files are there.",
            "Put in the replies, as workbooks, CSV files or the .json files that the form saves.",
        )
    return sources


def matching(pattern: Path) -> list[Path]:
    """Folders that exist are taken as they are spelled, even with brackets in their names."""
    root = next(parent for parent in pattern.parents if parent.is_dir())
    rest = pattern.relative_to(root)
    try:
        # A wildcard can reach a link, or a .., that leads to a folder which may not be listed.
        for start in reversed(rest.parents[:-1]) if is_confined() else ():
            for folder in filter(Path.is_dir, root.glob(str(start))):
                refuse_outside(folder)
        return list(root.glob(str(rest)))
    except InputError:
        raise
    except ValueError:
        raise InputError.at(pattern, "write ** alone between slashes, as in a/**/*.csv.") from None


def _why_skipped(file: Path) -> str:
    if file.name.startswith(("~$", ".~lock")):
        return "a lock file, which means that a workbook is open and may have unsaved changes"
    if file.name.startswith("."):
        return "a hidden file"
    if file.is_dir():
        return "a folder inside the folder (name it too, if it holds answers)"
    return "" if file.suffix.lower() in ENDINGS else "not a table or a saved form"

"""Answers from files of any layout, as one checked long table."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from decide.hierarchy import Hierarchy
from surveys.answers.finding import find_sources
from surveys.answers.joining import join
from surveys.answers.labels import Labels
from surveys.answers.layouts import long, matrices
from surveys.answers.problems import Problems
from surveys.errors import InputError
from surveys.tables.grid import read_grids


@dataclass(frozen=True, eq=False)
class Answers:
    frame: pd.DataFrame
    respondents: pd.DataFrame
    write_ins: pd.DataFrame
    warnings: tuple[str, ...]
    files: tuple[Path, ...]


def read_answers(
    sources: str | Path | Iterable[str | Path],
    hierarchy: Hierarchy,
    *,
    mapping: str | Path | None = None,
) -> Answers:
    problems, labels = Problems(), Labels(hierarchy)
    found, notes = find_sources([sources] if isinstance(sources, str | Path) else sources, problems)
    sheets = []
    for source in found:
        with problems.gathered():
            for grid in read_grids(source.path, sheet=source.sheet):
                if not (replies := long.read(grid, labels) or matrices.read(grid, labels)):
                    raise InputError(f"{grid.name}: no answers are here.")
                sheets += replies
    problems.refuse()
    joined = join(sheets, labels)
    notes += [note for sheet in sheets for note in sheet.notes]
    warnings = tuple(dict.fromkeys([*notes, *joined.warnings]))
    files = tuple(source.path for source in found)
    return Answers(joined.frame, joined.respondents, joined.write_ins, warnings, files)

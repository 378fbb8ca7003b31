"""A folder of tables of years by ages, under the names that ICES TAF, SAM and FLR give them."""

import os
import re
from pathlib import Path

import pandas as pd

from surveys.assessments.assessment import Assessment, Printed, Supplied, unsupported
from surveys.assessments.summary import read_summary
from surveys.assessments.yearly import Tables, from_tables
from surveys.errors import InputError, Problems
from surveys.findings import Finding
from surveys.tables.grid import read_grids
from surveys.tables.headings import top_rows
from surveys.tables.reading import Reading
from surveys.tables.table import table_in
from surveys.tables.text import matching
from surveys.tables.years import read_at_age

# A file's name without its ending, in lower case and letters only. Earlier names are preferred.
_NAMES = {
    "numbers": "natage ntable stockn naa numbers numbersatage n",
    "fishing": "fatage faytable ftable harvest faa fishingmortality f",
    "natural": "natmort nm naturalmortality natmor m",
    "maturity": "maturity mo mat propmat matprop",
    "weight": "wstock sw stockwt west stockweight stockweights stockmeanweight",
    "catch_weight": "wcatch cw catchwt weca catchweight catchweights catchmeanweight",
    "fishing_before": "propf pf harvestspwn fprop",
    "natural_before": "propm pm mspwn mprop",
    "catch": "catage cn catchn canum",
    "summary": "summary summarytable samfit",
}
_NEEDED = {
    "numbers": "the fitted numbers at age (natage.csv, or SAM's ntable.csv)",
    "fishing": "the fitted F at age (fatage.csv, or SAM's faytable.csv)",
    "natural": "natural mortality (natmort.csv or nm.dat)",
    "maturity": "maturity (maturity.csv or mo.dat)",
    "weight": "weights in the stock (wstock.csv or sw.dat)",
}
_ENDINGS = (".csv", ".tsv", ".txt", ".tab", ".dat", ".xlsx")
_PLACES = ("", "output", "data", "input", "model", "report")  # report/ holds rounded copies
_DIMENSIONS = {"step": "seasons", "season": "seasons", "quarter": "seasons", "area": "areas"}
MAX_DEPTH, MAX_FILES = 3, 20_000


def files_in(folder: Path) -> list[Path]:
    """Those in the folder and a few levels below it, leaving out hidden ones."""
    found: list[Path] = []
    for home, folders, names in os.walk(folder):
        deep = len(Path(home).relative_to(folder).parts) >= MAX_DEPTH
        folders[:] = [] if deep else sorted(name for name in folders if name[0] != ".")
        found += [Path(home, name) for name in sorted(names) if name[0] != "."]
        if len(found) > MAX_FILES:
            raise InputError.at(
                folder, f"this holds over {MAX_FILES:,} files.", "Name the assessment's own folder."
            )
    return found


def tables_in(folder: Path, files: list[Path]) -> dict[str, Path]:
    """The file for each table that is there."""
    chosen = {}
    for table, names in _NAMES.items():
        ranked = sorted(
            (_rank(path.relative_to(folder), stem), names.split().index(stem), path)
            for path in files
            if path.suffix.lower() in _ENDINGS
            and (stem := re.sub("^tab(?=..)|[^a-z]", "", path.stem.lower())) in names.split()
            and path.is_file()
        )
        if len(ranked) > 1 and ranked[0][:2] == ranked[1][:2]:
            first, second = (each[2].relative_to(folder) for each in ranked[:2])
            raise InputError.at(
                folder,
                f"both {first} and {second} could be meant.",
                "Name a folder that holds one run, or remove one of them.",
            )
        if ranked:
            chosen[table] = ranked[0][2]
    return chosen


def _rank(path: Path, stem: str) -> tuple[bool, int, int]:
    """A name of one letter, such as F40.csv, is a last resort; then the nearest file is taken."""
    home = path.parts[0].lower() if len(path.parts) > 1 else ""
    place = _PLACES.index(home) if home in _PLACES else len(_PLACES)
    return len(stem) == 1, len(path.parts), place


def read_folder(folder: Path, paths: dict[str, Path], supplied: Supplied) -> Assessment:
    """The stock in the tables that `tables_in` found."""
    _refuse_missing(folder, paths, supplied)
    readings = {name: _at_age(path) for name, path in paths.items() if name != "summary"}
    summary = read_summary(paths["summary"]) if "summary" in paths else None
    frames = {name: reading.frame.dropna(how="all") for name, reading in readings.items()}
    for name in [name for name in frames if frames[name].empty][:1]:
        raise InputError.at(readings[name].name, "the table has no values.", "Fill it in.")
    ends = [int(frames.pop("catch").index[-1])] if "catch" in frames else []
    ends += [int(summary.catch.index[-1])] if summary and len(summary.catch) else []
    last_year = _last_year(folder, frames, ends, supplied.year)
    if summary and summary.last_row < last_year:
        raise InputError.at(
            paths["summary"].name,
            f"the table ends in {summary.last_row}, but the catches in {last_year}.",
            "It may be cut off. Complete it.",
        )
    names = {name: path.relative_to(folder).as_posix() for name, path in paths.items()}
    tables = Tables(
        frames=frames,
        places=names,
        last_year=last_year,
        printed=summary.printed if summary else Printed(),
        plus_group=any(readings[name].plus_group for name in ("numbers", "fishing")),
        assumptions=[f"The tables read are {', '.join(names.values())}."],
        warnings=[
            note
            for reading in readings.values()
            for note in reading.notes
            if not note.endswith("read this column as the years.")  # R's row names
        ],
    )
    if summary:
        tables.mean_f = summary.mean_f
        if len(summary.printed.spawners_cv):
            tables.assumptions.append("Any bounds in the summary are taken as 95% intervals.")
    if not ends and supplied.year is None:
        tables.warnings.append(
            Finding(
                f"The source has no catches, so {last_year} is taken as the last year with one.",
                "If its last years are projections, name the first of them with --year.",
            )
        )
    return from_tables(tables, supplied, "ICES TAF or SAM", tuple(paths.values()))


def _last_year(
    folder: Path, frames: dict[str, pd.DataFrame], ends: list[int], year: int | None
) -> int:
    """The last with a catch, given where the tables of catches end. SAM has F for one more."""
    last_f, last_numbers = (int(frames[name].index[-1]) for name in ("fishing", "numbers"))
    for end in ends:
        if end >= last_f - 1 or ends.count(end) > 1:
            return end
    if not ends:
        return max(last_f, last_numbers - 1)
    if year is None:
        raise InputError.at(
            folder,
            f"the catches end in {max(ends)} but F in {last_f}: either the catches are cut off, "
            "or the later years are projections.",
            "Name the first year to project with --year.",
        )
    return min(year - 1, last_f) if year > max(ends) else max(ends)


def _refuse_missing(folder: Path, paths: dict[str, Path], supplied: Supplied) -> None:
    if not paths.keys() & _NEEDED.keys():
        raise InputError.at(
            folder,
            "this folder holds no Report.sso, no .rdat file, and no tables such as natage.csv.",
            "Name the assessment's own file or folder.",
        )
    problems = Problems()
    for name, what in _NEEDED.items():
        if name not in paths and not (name == "natural" and supplied.natural_mortality):
            fix = "Add it as a table of years by ages"
            fix += ", or give --natural-mortality." if name == "natural" else "."
            problems.add(Finding(f"there is no table of {what}.", fix, at=folder))
    problems.refuse()


def _at_age(path: Path) -> Reading:
    try:
        return read_at_age(path, allow_empty=True)
    except InputError:
        if path.suffix.lower() == ".csv":
            _refuse_dimensions(path)
        raise


def _refuse_dimensions(path: Path) -> None:
    """Name the reason why a year is there several times."""
    grid = read_grids(path)[0]
    for row, texts in top_rows(grid):
        for column, kind in _DIMENSIONS.items():
            if matching(texts, column):
                count = len(table_in(grid, header=row).coded(column)[1])
                if count > 1:
                    raise unsupported(grid.place(row), f"{count} {kind}") from None

"""The summary of a SAM or TAF assessment: spawners, recruits and mean F, with their bounds."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from surveys.assessments.assessment import Printed, positive
from surveys.errors import InputError
from surveys.tables.grid import read_grids
from surveys.tables.headings import top_rows
from surveys.tables.reading import refuse_repeats, years_of
from surveys.tables.table import table_in

_SPAWNERS = "ssb|spawners|spawningbiomass|stocksize"
_RECRUITS = r"(?:r|rec|recruits|recruitment)(?:age\d+)?"
_LOW, _HIGH = "lo|low|lower|lwr", "hi|high|upper|upr"
_WIDTH = 2 * 1.96  # of a 95% interval, in standard errors


@dataclass(frozen=True, eq=False)
class Summary:
    """What a summary says; each series has only the years with a figure."""

    printed: Printed
    mean_f: pd.Series
    catch: pd.Series
    last_row: int


def read_summary(path: Path) -> Summary | None:
    """None if the table has no column of spawning biomass."""
    grid = read_grids(path)[0]
    for header, texts in top_rows(grid):
        keys = [_key(text) for text in texts]
        if any(re.fullmatch(_SPAWNERS, key) for key in keys):
            table = table_in(grid, header=header)
            break
    else:
        return None
    keys = _with_named_bounds(keys)
    if "year" not in keys:
        keys[0] = "year"
    unique = [key if key not in keys[:at] else "" for at, key in enumerate(keys)]
    table = replace(table, headings=tuple(unique), _found={})
    years = years_of(table)
    refuse_repeats(years, "year", table.place)

    def column(pattern: str) -> pd.Series:
        name = next((key for key in unique if re.fullmatch(pattern, key)), None)
        values = table.numbers(name, allow_empty=True) if name else np.nan
        return positive(pd.Series(values, years, dtype=float).sort_index())

    def cv(name: str) -> pd.Series:
        low, high = (column(f"({name})({end})|({end})({name})") for end in (_LOW, _HIGH))
        log_se = positive(np.log(high / low) / _WIDTH).combine_first(column(f"log({name})s[ed]"))
        spread = column(f"({name})s[ed]") / column(name)
        found = positive(np.sqrt(np.expm1(log_se**2))).combine_first(positive(spread))
        return found.combine_first(column(f"({name})cv"))

    if (spawners := column(_SPAWNERS)).empty:
        raise InputError.at(table.name, "the column of spawning biomass is empty.", "Fill it in.")
    return Summary(
        Printed(spawners=spawners, spawners_cv=cv(_SPAWNERS), recruits_cv=cv(_RECRUITS)),
        column(r"(fbar|meanf|f)\d*"),
        column("catch|catches|landings|removals|yield"),
        max(years),
    )


def _with_named_bounds(keys: list[str]) -> list[str]:
    """A bare Low or High is of the estimate before it, or of the one between the two."""
    ends = [
        {"l": "low", "h": "high", "u": "high"}[key[0]]
        if re.fullmatch(f"({_LOW}|{_HIGH})\\d*", key)
        else ""
        for key in keys
    ]
    named, estimate, waiting = list(keys), "", set[str]()
    for at, end in enumerate(ends):
        if not end:
            estimate = keys[at]
            led = at > 0 and named[at - 1] == f"{estimate}low"
            waiting = set() if at == 0 else {"high"} if led else {"low", "high"}
        elif end in waiting and not (
            len(waiting) == 2 and ends[at : at + 3] == ["low", "", "high"]
        ):
            named[at] = estimate + end
            waiting.remove(end)
        elif at + 1 < len(keys):
            named[at] = keys[at + 1] + end
    return named


def _key(heading: str) -> str:
    plain = re.sub(r"\((t|tonnes|thousands)\)", "", heading.lower())
    return re.sub(r"[^a-z0-9]", "", plain)

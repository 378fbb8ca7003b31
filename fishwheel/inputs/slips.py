"""Warnings of numbers that are far from their neighbours, in a file or in a study's list."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from assess.slips import LEAST_SLIP, LEAST_STEP, Slip, find_slips, find_steps
from fishwheel.study.loading import Study
from fishwheel.study.text.places import Key
from fishwheel.wording import amount, listed
from surveys.findings import Finding
from surveys.tables.years import Reading

CHECK_IT = "Check it against the records; it is used as it stands."
_MOST_NAMED = 3
_DEEPEST_DIP = 4.0
_UNBOUNDED = ("natural_mortality", "spawning_output")  # which can slip upward unrefused


def suspicion(what: str, slip: Slip, beside: str = "what its neighbours suggest") -> str:
    """A slip as a sentence about `what`."""
    return f"{what} is {slip.size} {beside}, which may be {slip.cause}."


def file_slips(
    reading: Reading,
    values: ArrayLike,
    years: Sequence[int],
    columns: Sequence[Hashable],
    *,
    cohorts: bool = False,
    least: float = LEAST_SLIP,
) -> Iterator[Finding]:
    """Those of a series, or of a table whose columns are ages; `cohorts` if it counts fish."""
    table = np.asarray(values, dtype=float)
    slips = find_slips(table, ages=range(len(columns)) if cohorts else None, least=least)
    # Sizes of fish are so steady that a step as small as a slip is telling.
    steps = find_steps(table, least=least if least < LEAST_SLIP else LEAST_STEP)
    for step in steps[:_MOST_NAMED]:
        year, column = years[step.row], int(np.argmax(table[step.row] > 0))
        what = suspicion(f"from {year} the level", step, "that of the years before")
        yield Finding(what, CHECK_IT, at=reading.place(year, columns[column]))
    # Around a change of units, sound values would be named too.
    slips = tuple(s for s in slips if all(not -2 <= s.row - step.row < 2 for step in steps))
    slips = tuple(sorted(slips, key=lambda slip: -abs(np.log(slip.ratio))))
    for slip in slips[:_MOST_NAMED]:
        year = years[slip.row]
        if table.ndim == 1:
            column, what = 0, f"the {amount(table[slip.row])} of {year}"
        elif slip.column is None:
            column, what = int(np.argmax(table[slip.row] > 0)), f"the whole of {year}"
        else:
            column, value = slip.column, amount(table[slip.row, slip.column])
            what = f"the {value} of {year} at age {columns[column]}"
        yield Finding(suspicion(what, slip), CHECK_IT, at=reading.place(year, columns[column]))
    if rest := sorted({years[slip.row] for slip in slips[_MOST_NAMED:]}):
        why = f"values of {listed(map(str, rest))} are far from their neighbours too."
        yield Finding(why, "Check them.", at=reading.name)


def list_slips(
    study: Study, place: Key, values: ArrayLike, labels: Sequence[str], slips: Iterable[Slip]
) -> Iterator[Finding]:
    """Those found among a key's values; each label is such as "at age 3"."""
    for slip in slips:
        what = f"the {amount(np.asarray(values)[slip.row])} {labels[slip.row]}"
        fix = "Check it, and that no number has a point between its thousands."
        yield study.finding(place, suspicion(what, slip), fix)


def schedule_slips(
    study: Study, ages: Sequence[int], given: Mapping[str, object]
) -> Iterator[Finding]:
    """A value in one of [stock]'s lists by age that is far from both of those beside it."""
    for key in "survival", "maturity", "selectivity", *_UNBOUNDED:
        shares = given.get(key)
        if not isinstance(shares, list) or len(shares) != len(ages):
            continue
        for age, before, share, after in zip(
            ages[1:], shares, shares[1:], shares[2:], strict=False
        ):
            spike = key in _UNBOUNDED and 0 < max(before, after) * _DEEPEST_DIP < share
            if spike or 0 < share * _DEEPEST_DIP < min(before, after):
                slip = Slip(0, None, share / max(before, after))
                why = suspicion(f"the {share:g} at age {age}", slip)
                yield study.finding(("stock", key), why, CHECK_IT)

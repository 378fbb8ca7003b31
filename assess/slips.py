"""Slips of typing or of units: a value, or a whole year, that is far from its neighbours.

All is done on logarithms, since a slip multiplies. A value is compared with the median of
the four nearest in its series. It is a slip if the gap is more than the other values' gaps
would give once in 500 series (Student's t, with a Bonferroni correction), and if it
stands alone, so that a trend or a lasting step is not one. Zeros and blanks are passed over.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import exp, log

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import stdtrit

POUNDS_PER_KILOGRAM = 2.20462
NEIGHBOURS = 4
LEAST_SLIP = 5.0
LEAST_STEP = 200.0  # a fishery that is all but closed may well fall a hundredfold
RARE_AGE = 0.02  # of a year's fish
FALSE_ALARMS = 0.002
# No series is taken to be steadier than this, on the log scale: a constant one may change.
LEAST_SPREAD = 0.05
# In a table, the other ages say as much about an age's spread as this many years of its own.
POOLED_YEARS = 16
STEEPEST_GROWTH = 30.0

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Slip:
    """A value that is `ratio` times what its neighbours suggest.

    `column` is None in a series, and where a whole row of a table is out.
    """

    row: int
    column: int | None
    ratio: float

    @property
    def size(self) -> str:
        """Such as "about 12 times" or "about 1/950 of"."""
        return size_of(self.ratio)

    @property
    def cause(self) -> str:
        """The slip that would most likely give this ratio."""
        return likely_cause(self.ratio)


def likely_factor(ratio: float) -> float:
    """The power of ten, or the pounds in a kilogram, that best explains a ratio or its inverse.

    Thousands and millions are the commonest slips, so they are given the wider net.

    >>> [likely_factor(ratio) for ratio in (2.1, 26, 1 / 90, 400, 3e6)]
    [2.20462, 10.0, 100.0, 1000.0, 1000000.0]
    """
    digits = abs(log(ratio, 10))
    if digits < 0.55:
        return POUNDS_PER_KILOGRAM
    return 10.0 ** (max(round(digits - 0.1), 1) if digits < 2.3 else 3 * round(digits / 3))


def likely_cause(ratio: float) -> str:
    """The slip that would give a ratio, in words.

    >>> likely_cause(1 / 950)
    'a change of units, by a factor of 1,000'
    """
    factor = likely_factor(ratio)
    if factor == POUNDS_PER_KILOGRAM:
        return "pounds for kilograms" if ratio > 1 else "kilograms for pounds"
    kind = "a slipped digit or decimal point" if factor < 1000 else "a change of units"
    return f"{kind}, by a factor of {factor:,.0f}"


def size_of(ratio: float) -> str:
    """A ratio in words, to two figures.

    >>> size_of(1234), size_of(0.45)
    ('about 1,200 times', 'about 1/2.2 of')
    """
    times = float(f"{max(ratio, 1 / ratio):.2g}")
    text = f"{times:,.0f}" if times >= 10 else f"{times:g}"
    return f"about {text} times" if ratio > 1 else f"about 1/{text} of"


def find_slips(
    values: ArrayLike, *, ages: Sequence[int] | None = None, least: float = LEAST_SLIP
) -> tuple[Slip, ...]:
    """The slips in a series, or in a table with a row for each year, in the order of the rows.

    Nothing less than `least` times too large or small is reported: 5 suits counts, and 1.8
    finds a year in pounds among kilograms. Give each column's age in `ages` where the table
    counts fish in consecutive years, so that a strong or weak year class is not taken for a slip.

    >>> [(slip.row, slip.size) for slip in find_slips([410, 380, 4500, 520, 470, 440, 500])]
    [(2, 'about 10 times')]
    """
    table = np.asarray(values, dtype=float)
    usable = np.isfinite(table) & (table > 0)
    logs = np.log(np.where(usable, table, np.nan))
    if logs.ndim == 1:
        slips = [Slip(row, None, exp(gap)) for row, gap in _far(logs, least).items()]
    else:
        slips = _table_slips(logs, ages, least)
    return tuple(slip for slip in slips if not _is_scarcity(slip, table, counts=ages is not None))


def find_steps(
    values: ArrayLike, *, least: float = LEAST_STEP, within: int = 3
) -> tuple[Slip, ...]:
    """The rows from which a series, or a whole table, seems to be in another unit.

    The `within` values on one side, and at least two, are all `least` times those on the other.

    >>> [(step.row, step.size) for step in find_steps([410, 380, 450, 0.52, 0.41, 0.39])]
    [(3, 'about 1/1,000 of')]
    """
    table = np.asarray(values, dtype=float)
    logs = np.log(np.where(np.isfinite(table) & (table > 0), table, np.nan))
    if logs.ndim > 1:
        logs = _row_medians(logs - _row_medians(logs.T))
    rows, steps = np.flatnonzero(np.isfinite(logs)), []
    for cut in range(2, len(rows) - 1):
        before, after = logs[rows[max(cut - within, 0) : cut]], logs[rows[cut : cut + within]]
        if max(before.min() - after.max(), after.min() - before.max()) > log(least):
            steps.append(Slip(int(rows[cut]), None, exp(np.median(after) - np.median(before))))
    return tuple(steps)


def _is_scarcity(slip: Slip, table: Floats, *, counts: bool) -> bool:
    """Whether a low value is next to a 0, or is of an age that is always rare in the count."""
    if slip.ratio > 1:
        return False
    series = table if slip.column is None else table[:, slip.column]
    beside = series[max(slip.row - 1, 0) : slip.row + 2]
    if (beside.reshape(len(beside), -1) == 0).all(axis=1).any():
        return True
    if slip.column is None or not counts:
        return False
    return bool(series[slip.row] / slip.ratio < RARE_AGE * np.nansum(table[slip.row]))


def _table_slips(logs: Floats, ages: Sequence[int] | None, least: float) -> list[Slip]:
    columns = np.flatnonzero(np.isfinite(logs).sum(axis=0) >= 3)
    if not columns.size:
        return []
    logs = logs[:, columns]
    levels = _row_medians(logs - np.nanmedian(logs, axis=0))
    gaps = np.column_stack([_gaps(column) for column in logs.T])
    years = {
        row: gap for row, gap in _far(levels, least).items() if _whole_row(gaps[row], gap, least)
    }
    slips = [Slip(row, None, exp(gap)) for row, gap in years.items()]
    for row, gap in years.items():
        logs[row] -= gap
    gaps = np.column_stack([_gaps(column) for column in logs.T])
    pooled = _spread(gaps[np.isfinite(gaps)])
    rows = np.arange(len(logs))[:, None]
    # Cells share their year's fortune, and their year class's.
    groups = [np.broadcast_to(rows, logs.shape)]
    if ages is not None:
        groups.append(rows - np.asarray(ages)[columns])
    for index, column in enumerate(columns):
        far = _far(logs[:, index], max(least, LEAST_SLIP), pooled if len(columns) > 2 else None)
        for row, gap in far.items():
            if not any(_shared(gaps, group, row, index) for group in groups):
                slips.append(Slip(row, int(column), exp(gap)))
    if ages is not None:
        # With the year classes taken out, the rest is steadier and a smaller slip shows.
        known = {slip.row for slip in slips}
        within = _table_slips(_less_fellows(logs, groups[-1]), None, least)
        for slip in within:
            if slip.column is None or slip.row in known:
                continue
            gap = gaps[slip.row, slip.column]
            if gap * np.sign(log(slip.ratio)) > log(LEAST_SLIP):
                slips.append(Slip(slip.row, int(columns[slip.column]), slip.ratio))
    return sorted(slips, key=lambda slip: slip.row)


def _less_fellows(logs: Floats, group: NDArray[np.intp]) -> Floats:
    """Each cell less the median of the rest of its group; NaN if fewer than two are left."""
    centred, left = logs - np.nanmedian(logs, axis=0), np.full(logs.shape, np.nan)
    for label in np.unique(group):
        cells = (group == label) & np.isfinite(logs)
        if (count := int(cells.sum())) > 2:
            others = np.tile(centred[cells], (count, 1))[~np.eye(count, dtype=bool)]
            left[cells] = centred[cells] - np.median(others.reshape(count, -1), axis=1)
    return left


def find_growth_slips(sizes: ArrayLike, ages: Sequence[int]) -> tuple[Slip, ...]:
    """The slips among weights or fecundities by age, once their rise with age is taken out.

    >>> [slip.row for slip in find_growth_slips([0.12, 0.2, 2.9, 0.37, 0.44], range(2, 7))]
    [2]
    """
    values, age = np.asarray(sizes, dtype=float), np.asarray(ages)
    if (usable := values > 0).sum() < 3:
        return ()
    # The log of a size is close to a line in -1 / (age + 1). Its slope is the repeated median's.
    youth = -1 / (age + 1.0)
    x, y = youth[usable], np.log(values[usable])
    with np.errstate(invalid="ignore"):
        slopes = np.nanmedian((y[:, None] - y) / (x[:, None] - x), axis=1)
    slope = float(np.clip(np.median(slopes), 0, STEEPEST_GROWTH))
    slips = find_slips(values / np.exp(slope * youth))
    # The very young may weigh almost nothing, and may not have spawned.
    # Nor need they be as light as the line has it, so long as the next age is heavier.
    shrinks = np.append(values[:-1] > values[1:], True)
    return tuple(
        s
        for s in slips
        if age[s.row] > 1 or s.ratio <= 1 / 200 or (s.ratio >= 200 and shrinks[s.row])
    )


def _neighbours(logs: Floats) -> tuple[NDArray[np.intp], Floats]:
    """The rows that have a value, and the nearest values to each."""
    rows = np.flatnonzero(np.isfinite(logs))
    count = min(NEIGHBOURS, len(rows) - 1)
    places = np.arange(len(rows))[:, None]
    window = np.clip(places - count // 2, 0, len(rows) - count - 1) + np.arange(count + 1)
    return rows, logs[rows][window[window != places].reshape(len(rows), count)]


def _gaps(logs: Floats) -> Floats:
    rows, near = _neighbours(logs)
    gaps = np.full(len(logs), np.nan)
    gaps[rows] = logs[rows] - np.median(near, axis=1)
    return gaps


def _spread(gaps: Floats) -> float:
    """The root mean square, with the widest gaps drawn in so that one slip hides no other."""
    sizes = np.abs(gaps)
    cap = 6 * max(float(np.median(sizes)), LEAST_SPREAD)
    return max(float(np.sqrt(np.mean(np.minimum(sizes, cap) ** 2))), LEAST_SPREAD)


def _far(logs: Floats, least: float, pooled: float | None = None) -> dict[int, float]:
    """The gap of each value of one series that is a slip, by its row."""
    count = int(np.isfinite(logs).sum())
    if count < 3:
        return {}
    rows, near = _neighbours(logs)
    gaps = _gaps(logs)
    found = {}
    for row, beside in zip(rows, near, strict=True):
        gap = float(gaps[row])
        if abs(gap) < log(least):
            continue
        # One neighbour may share the slip; two make it a step. A steady climb ends far out too.
        alike = np.sign(gap) * (logs[row] - beside) < 0.6 * abs(gap)
        climbing = abs(np.sign(np.diff(beside)).sum()) == len(beside) - 1
        if alike.sum() > (len(beside) == NEIGHBOURS and not (climbing and row in rows[[0, -1]])):
            continue
        rest = logs.copy()
        rest[row] = np.nan
        others = _gaps(rest)
        spread, freedom = _spread(others[np.isfinite(others)]), count - 2
        if pooled is not None:
            blend = (count * spread**2 + POOLED_YEARS * pooled**2) / (count + POOLED_YEARS)
            spread, freedom = max(spread, blend**0.5), freedom + POOLED_YEARS
        limit = -float(stdtrit(freedom, FALSE_ALARMS / (2 * count)))
        # Nature so seldom jumps 200-fold that a short series is enough to doubt it.
        huge = abs(gap) > log(200) and (count <= NEIGHBOURS or abs(gap) > 4 * spread)
        if huge or abs(gap) > spread * limit:
            found[int(row)] = gap
    return found


def _row_medians(table: Floats) -> Floats:
    return np.array([np.nanmedian(row) if np.isfinite(row).any() else np.nan for row in table])


def _whole_row(gaps: Floats, gap: float, least: float) -> bool:
    """Whether most of a row's cells are out, and not just one of two."""
    out = np.sign(gap) * gaps[np.isfinite(gaps)] > max(abs(gap), log(least)) / 2
    return len(out) > 1 and bool(out.mean() > 0.5)


def _shared(gaps: Floats, group: NDArray[np.intp], row: int, column: int) -> bool:
    """Whether the rest of a cell's group account for half of its gap."""
    fellows = (group == group[row, column]) & np.isfinite(gaps)
    fellows[row, column] = False
    return bool(fellows.any() and np.median(gaps[fellows]) / gaps[row, column] > 0.5)

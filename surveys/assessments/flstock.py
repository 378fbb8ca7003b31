"""An FLStock as the long table that `as.data.frame` makes: slot, age, year, iter and data."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from surveys.assessments.assessment import (
    Array,
    Assessment,
    Printed,
    Supplied,
    caught_share,
    fishing_mortality,
    positive,
    unsupported,
)
from surveys.assessments.yearly import Tables, from_tables
from surveys.errors import InputError
from surveys.findings import Finding
from surveys.tables import limits
from surveys.tables.cells.ages import parse_ages
from surveys.tables.frames import TableLike
from surveys.tables.reading import years_of
from surveys.tables.table import Table, read_table
from surveys.tables.text import quoted

_SLOTS = {
    "numbers": "stock.n",
    "fishing": "harvest",
    "natural": "m",
    "maturity": "mat",
    "weight": "stock.wt",
    "catch_weight": "catch.wt",
    "fishing_before": "harvest.spwn",
    "natural_before": "m.spwn",
}
_DIMENSIONS = {"unit": "units, such as sexes", "season": "seasons", "area": "areas"}
_USUAL_UNITS = {"stock.n": ("1000", "1e3", "10^3", "thousands"), "stock.wt": ("kg",)}
_EXPORT = 'write.csv(as.data.frame(stock), "stock.csv")'


class _Slots:
    """Each slot as an array of iterations by years by ages."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self._codes, self.names = table.coded("slot")
        self._years = np.array(years_of(table))
        self._values = table.numbers("data", allow_empty=True)
        self._iters = table.coded("iter")[0] if table.has("iter") else np.zeros(len(table), int)
        counted = table.take(self._rows("stock.n"))
        codes, labels = counted.coded("age")
        ages, self.plus_group = parse_ages(
            labels, lambda at: counted.place(int(np.argmax(codes == at)), "age")
        )
        self.ages = sorted(set(ages))
        self.years = np.unique(self._years[self._rows("stock.n")])
        columns = {label: self.ages.index(age) for label, age in zip(labels, ages, strict=True)}
        codes, labels = table.coded("age")
        self._columns = np.array([columns.get(label, -1) for label in labels])[codes]

    def _rows(self, slot: str) -> np.ndarray:
        if slot not in self.names:
            instead = ", or add --natural-mortality" if slot == "m" else ""
            raise InputError.at(
                self.table.place(len(self.table) - 1),
                f'the table ends without the slot "{slot}", so it may be cut off.',
                f"Export the whole stock with {_EXPORT}{instead}.",
            )
        return np.flatnonzero(self._codes == self.names.index(slot))

    def array(self, slot: str) -> Array:
        rows = self._rows(slot)
        iters = np.unique(self._iters[rows], return_inverse=True)[1]
        shape = (int(iters.max()) + 1, len(self.years), len(self.ages))
        limits.check_shape(self.table.name, shape[0] * shape[1], shape[2])
        years = np.searchsorted(self.years, self._years[rows]).clip(max=shape[1] - 1)
        cells = (iters * shape[1] + years) * shape[2] + self._columns[rows]
        stray = (self._columns[rows] < 0) | (self.years[years] != self._years[rows])
        if stray.any() or not np.array_equal(np.sort(cells), np.arange(np.prod(shape))):
            raise InputError.at(
                self.table.place(int(rows[stray.argmax() if stray.any() else -1])),
                f'the slot "{slot}" does not have one row for each age, year and iter of stock.n, '
                "so the table may be cut off.",
                f"Export the whole stock with {_EXPORT}.",
            )
        for row in rows[self._values[rows] < 0][:1]:
            raise InputError.at(self.table.place(row, "data"), "this is negative.", "Correct it.")
        return np.asarray(self._values[rows][np.argsort(cells)].reshape(shape))

    def is_empty(self, slot: str) -> bool:
        """FLR fills a slot that was never set with NA."""
        return slot in self.names and bool(np.isnan(self._values[self._rows(slot)]).all())

    def frame(self, values: Array) -> pd.DataFrame:
        return pd.DataFrame(values.mean(axis=0), self.years, self.ages)

    def total(self, slot: str) -> pd.Series:
        rows = self._rows(slot) if slot in self.names else np.zeros(0, int)
        return positive(pd.Series(self._values[rows]).groupby(self._years[rows]).mean())

    def unit(self, slot: str) -> str:
        rows = self._rows(slot)[:1]
        return self.table.take(rows).text("units")[0] if self.table.has("units") else ""


def read_flstock(source: TableLike, supplied: Supplied) -> Assessment:
    """The stock in a file or a frame. With several iterations, each table is their mean."""
    optional = ["iter", "units", *_DIMENSIONS]
    table = read_table(source, required=["slot", "age", "year", "data"], optional=optional)
    for column, kind in _DIMENSIONS.items():
        if table.has(column) and len((coded := table.coded(column))[1]) > 1:
            place = table.place(int(coded[0].argmax()), column)
            raise unsupported(place, f"{len(coded[1])} {kind}")
    slots = _Slots(table)
    spared = {"catch.wt", "m" if supplied.natural_mortality else ""}
    spared |= set() if supplied.spawning_time is None else {"harvest.spwn", "m.spwn"}
    unset = {slot for slot in ("catch.wt", "m", "harvest.spwn", "m.spwn") if slots.is_empty(slot)}
    if "m" in unset - spared:
        raise InputError.at(table.name, 'the slot "m" is empty.', "Add --natural-mortality.")
    arrays = {
        name: slots.array(slot)
        for name, slot in _SLOTS.items()
        if slot not in unset and (slot in slots.names or slot not in spared)
    }
    counts = {len(values) for values in arrays.values()} - {1}
    if len(counts) > 1:
        raise InputError.at(
            table.name,
            "the slots have different numbers of iters, so the table may be cut off.",
            f"Export the whole stock with {_EXPORT}.",
        )
    frames = {name: slots.frame(values) for name, values in arrays.items()}
    fitted = frames["numbers"].notna().any(axis=1) & frames["fishing"].notna().any(axis=1)
    if not fitted.any():
        raise InputError.at(
            table.name,
            "stock.n or harvest is empty: this stock holds data, but no fit.",
            "Add the fitted model to the stock, and export it again.",
        )
    caught = fitted & fitted.index.isin(
        [*slots.total("catch").index, *slots.total("catch.n").index]
    )
    tables = Tables(
        frames=frames,
        places={name: f"{table.name}, slot {slot}" for name, slot in _SLOTS.items()},
        last_year=int(fitted.index[caught if caught.any() else fitted][-1]),
        printed=Printed(spawners=slots.total("ssb"), biomass=slots.total("stock")),
        mean_f=slots.total("fbar"),
        plus_group=slots.plus_group,
        warnings=[*table.notes, *_other_units(slots)],
    )
    files = (table.path,) if isinstance(table.path, Path) else ()
    stock = from_tables(tables, supplied, "FLStock", files)
    is_rate, how = _is_harvest_rate(slots, stock)
    if is_rate:  # read again, as the plus group is judged from F
        natural = stock.natural.reindex(slots.years).to_numpy()
        arrays["fishing"] = fishing_mortality(arrays["fishing"], natural)
        frames["fishing"] = slots.frame(arrays["fishing"])
        stock = from_tables(replace(tables, assumptions=[]), supplied, "FLStock", files)
    kept = np.isin(slots.years, stock.numbers.index)
    arrays["numbers"] = arrays["numbers"] * (
        np.nanmax(stock.numbers) / np.nanmax(frames["numbers"])
    )
    draws = {
        name: arrays[name][:, kept]
        for name in ("numbers", "fishing", "natural")
        if len(arrays.get(name, ())) > 1 and (np.ptp(arrays[name], axis=0) > 0).any()
    }
    kind = "a harvest rate, and was turned into F" if is_rate else "F"
    assumptions = (*stock.assumptions, f"The slot harvest is {kind}, {how}.")
    return replace(stock, draws=draws, assumptions=assumptions)


def _other_units(slots: _Slots) -> list[str]:
    return [
        Finding(
            f"the unit of {slot} is {quoted(unit)}, but thousands and kg are assumed.",
            "Correct numbers_unit or weight_unit in the study.",
            at=slots.table.name,
        )
        for slot, usual in _USUAL_UNITS.items()
        if (unit := slots.unit(slot)).lower() not in (*usual, "", "na")
    ]


def _is_harvest_rate(slots: _Slots, stock: Assessment) -> tuple[bool, str]:
    """Whether it is, and how that is known."""
    if (unit := slots.unit("harvest").lower()) in ("f", "hr"):
        return unit == "hr", "as its unit says"
    if "catch.n" in slots.names:
        taken = slots.frame(slots.array("catch.n")) / slots.frame(slots.array("stock.n"))
        share = taken.reindex(stock.numbers.index).to_numpy()
        harvest = stock.fishing.to_numpy()
        known = (share > 0) & (harvest > 0) & np.isfinite(share + stock.natural.to_numpy())
        if known.any():
            as_rate, as_f = (
                np.median(np.abs(np.log(expected[known] / share[known])))
                for expected in (harvest, caught_share(harvest, stock.natural.to_numpy()))
            )
            # A model need not fit its catches closely, so only a near identity shows a rate.
            is_rate = as_rate < min(as_f / 4, 0.05) and harvest[known].max() <= 1
            return bool(is_rate), "as the catches suggest"
    return False, "by assumption"

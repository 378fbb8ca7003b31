"""A given stock's values as rows of draws, from numbers, tables, CVs, covariances or draws."""

import math
import zlib
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from assess.chunks import generator
from assess.scatter import correlated_scores, log_correlation, scattered
from assess.strategies.stock import Array
from fishwheel.audit import Audit
from fishwheel.inputs.slips import file_slips
from fishwheel.inputs.stocks.draws import draws_by_age, draws_in_column, read_covariance
from fishwheel.study.loading import Study
from fishwheel.study.schema.stock import BY_AGE, WEIGHTS, GivenStock, largest_value
from fishwheel.study.schema.uncertain import ValuesSection
from fishwheel.study.text.places import Key
from surveys.errors import InputError, Problems
from surveys.tables.grid import Grid, read_grid
from surveys.tables.years import Reading, read_at_age, read_by_age

Values = dict[str, Array]

DRAWS = 10_000  # at least, from a CV or a covariance: one for each of the usual paths
LEAST_STEEPNESS = 0.2
_SCATTER = 7003  # the draws are made once; a run's seed picks each path's
_LEAST_CV = 0.005  # a covariance that implies less is probably of logs
_MOST_CV = 10.0  # and more, in another unit
_YEARS_BESIDE = 5  # before those that are used, to judge them by
_OF_THE_CURVE = ("steepness", "r0", "sigma")


def place_of(key: str) -> Key:
    """Where a key of the stock or of its curve stands."""
    return ("stock", "recruitment", key) if key in _OF_THE_CURVE else ("stock", key)


def read_values(study: Study, stock: GivenStock) -> tuple[Values, Values, Audit]:
    """Each key that is given, as rows × ages (or × 1): one row, or as many as the others have.

    Then each as its best estimate: the stated value, or the mean of its draws.
    """
    sections = {key: getattr(stock, key) for key in BY_AGE}
    sections |= {key: getattr(stock.recruitment, key, None) for key in _OF_THE_CURVE}
    given: dict[str, ValuesSection] = {key: own for key, own in sections.items() if own}
    reader, problems, values = _Reader(study, stock), Problems(), {}
    for key, section in given.items():
        with problems.gathered():
            values[key] = reader.stated(key, section)
    problems.refuse()
    best = {key: own.mean(axis=0, keepdims=True) for key, own in values.items()}
    rows = _common_rows(study, {key: len(values[key]) for key in given if given[key].draws})
    spread = [key for key, own in given.items() if own.covariance or np.any(own.cv)]
    rounds = math.ceil(DRAWS / rows) if spread else 1
    for key, section in given.items():
        if key in spread:
            with problems.gathered():
                values[key] = reader.drawn(key, section, values[key][0], rows * rounds)
        elif rows > 1 and section.draws:
            values[key] = np.tile(values[key], (rounds, 1))
    problems.refuse()
    return values, best, reader.audit


def _common_rows(study: Study, counts: Mapping[str, int]) -> int:
    first, rows = next(iter(counts.items()), ("", 1))
    for key, count in counts.items():
        if count != rows:
            why = f"there are {count:,} draws here and {rows:,} of {first}."
            fix = "Give as many of each: their rows belong together."
            raise study.problem(place_of(key), why, fix)
    return rows


@dataclass(eq=False)
class _Reader:
    study: Study
    stock: GivenStock
    audit: Audit = field(default_factory=Audit)

    def stated(self, key: str, section: ValuesSection) -> Array:
        """The draws, or else one row."""
        width = len(self.stock.ages) if key in BY_AGE else 1
        if section.draws:
            values = self._draws(key, section.draws, section.column)
        elif section.file and section.column:
            values = self._column(key, section.file, section.column)
        elif section.file:
            values = self._mean_of_years(key, section.file, section.years)
        else:
            values = np.array(section.value, float, ndmin=2)
        if key == "steepness" and not (values > LEAST_STEEPNESS).all():
            why = f"{values.min():g} is too low: the stock could not replace itself."
            raise self.study.problem(place_of(key), why, "Give a steepness above 0.2.")
        if values.max() > self._most(key):
            why = f"{values.max():g} is above {self._most(key):g}."
            raise self.study.problem(place_of(key), why, "Write it as a fraction.")
        return np.array(np.broadcast_to(values, (len(values), width)))

    def drawn(self, key: str, section: ValuesSection, mean: Array, draws: int) -> Array:
        """Rows about the stated one. Each key has random numbers of its own."""
        if section.covariance:
            cv, correlation = self._covariance(key, section.covariance, mean)
        else:
            cv = np.array(section.cv, float)
            correlation = np.where(np.eye(len(mean)), 1.0, section.correlation)
        scores = correlated_scores(
            correlation, draws, generator(_SCATTER, zlib.crc32(key.encode()))
        )
        least = LEAST_STEEPNESS if key == "steepness" else 0.0
        return scattered(mean, cv, scores, least, 1.0 if self._most(key) == 1 else math.inf)

    def _most(self, key: str) -> float:
        curve = self.stock.recruitment
        if key == "steepness" and curve and curve.curve != "ricker":
            return 1.0
        return largest_value(key, self.stock.fishing)

    def _grid(self, file: str) -> Grid:
        grid = read_grid(self.study.file(file))
        self.audit += Audit(inputs=(grid.path,))
        return grid

    def _draws(self, key: str, file: str, column: str | None) -> Array:
        if column or key not in BY_AGE:
            cells = draws_in_column(self._grid(file), column or key, _OF_THE_CURVE)
        else:
            year = self.stock.year if key == "abundance" else None
            cells = draws_by_age(self._grid(file), self.stock.ages, year)
        most = self._most(key)
        cells.refuse(cells.values > most, f"this is above {most:g}.", "Write it as a fraction.")
        self.audit = self.audit.noting(cells.notes)
        return cells.values

    def _covariance(self, key: str, file: str, mean: Array) -> tuple[Array, Array]:
        cells = read_covariance(self._grid(file), self.stock.ages)
        self.audit = self.audit.noting(cells.notes)
        cv, correlation = log_correlation(mean, cells.values)
        if not _LEAST_CV < cv.max() < _MOST_CV:
            why = f"the largest CV that this implies is {cv.max():.2g}."
            fix = "Give the covariance of the values themselves, in their unit, not of their logs."
            place = (*place_of(key), "covariance")
            self.audit = self.audit.noting([self.study.finding(place, why, fix)])
        return cv, correlation

    def _column(self, key: str, file: str, column: str) -> Array:
        reading = self._kept(read_by_age(self.study.file(file), [column]))
        for age in self.stock.ages:
            if age not in reading.frame.index:
                raise InputError.at(reading.name, f"age {age} is missing.", "Add a row for it.")
            self._check(key, reading, age, column)
        return np.array([reading.frame[column].reindex(self.stock.ages)], float)

    def _mean_of_years(self, key: str, file: str, years: list[int] | None) -> Array:
        ages = self.stock.ages
        reading = self._kept(read_at_age(self.study.file(file), ages=ages, allow_empty=True))
        known = [int(year) for year in reading.frame.dropna(how="all").index]
        last = self.stock.year if key == "abundance" else max(known, default=self.stock.year)
        years = sorted(set(years or [last]))
        for year in years:
            if year not in known:
                why = f"{reading.name} has no values for {year}."
                raise self.study.problem(place_of(key), why, "Add them, or choose other years.")
            for age in ages:
                self._check(key, reading, year, age)
        if key in WEIGHTS:
            recent = [year for year in sorted(known) if year >= years[0] - _YEARS_BESIDE]
            table = reading.frame.loc[recent, ages]
            self.audit = self.audit.noting(file_slips(reading, table, recent, ages, least=1.8))
        return np.array([reading.frame.loc[years, ages].mean()], float)

    def _kept(self, reading: Reading) -> Reading:
        self.audit += Audit.of(reading)
        return reading

    def _check(self, key: str, reading: Reading, row: int, column: int | str) -> None:
        value, most = reading.frame[column][row], self._most(key)
        if np.isnan(value):
            raise InputError.at(reading.place(row, column), "this is missing.", "Fill it in.")
        if value > most:
            why = f"this is above {most:g}."
            raise InputError.at(reading.place(row, column), why, "Write it as a fraction.")

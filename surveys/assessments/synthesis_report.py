"""The tables of a Stock Synthesis Report.sso, found by their headings in versions 3.24 and 3.30."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np
import pandas as pd

from surveys.assessments.assessment import Array, cut_off
from surveys.errors import InputError
from surveys.findings import Place
from surveys.tables import limits
from surveys.tables.reading import check_span
from surveys.tables.text import quoted

# Each table that is read, and a column that marks its row of headings.
_TABLES = {
    "PARAMETERS": "label",
    "DERIVED_QUANTITIES": "label",
    "TIME_SERIES": "era",
    "AGE_SELEX": "morph",
    "NUMBERS_AT_AGE": "era",
    "CATCH_AT_AGE": "era",
    "BIOLOGY": "bin",
    "Natural_Mortality": "sex",
    "Biology_at_age": "wt_beg",
    "MEAN_BODY_WT(Begin)": "morph",
}
_HEADING = re.compile(
    r"\n(DEFINITIONS|PARAMETERS|DERIVED_QUANTITIES|TIME_SERIES|SPAWN_RECRUIT|AGE_SELEX"
    r"|NUMBERS_AT_AGE|CATCH_AT_AGE|BIOLOGY|Natural_Mortality|MEAN_BODY_WT\([Bb]egin\)"
    r"|Dynamic_Bzero|Spawning_Biomass_Report(?=_)|SPR/YPR_Profile|GLOBAL_MSY|Biology_at_age(?=_in))"
    r"(?=\s|_in_endyr|_[12]\s)"
)
_CLOSING = ("dynamic_bzero", "spawning_biomass_report")
_OLD_NAMES = {"gender": "sex", "year": "yr", "wt_len_f": "wt_f", "wt_len": "wt_f"}
_LABELLED = ("DERIVED_QUANTITIES", "AGE_SELEX")  # whose rows begin with a word


@dataclass(frozen=True, eq=False)
class Rows:
    """A table's rows as words, under its headings in lower case."""

    place: Place
    title: str
    headings: list[str]
    rows: list[list[str]]
    lines: list[int]

    def words(self, column: str) -> list[str]:
        if column not in self.headings:
            raise self.problem(0, f'there is no column "{column}"')
        at = self.headings.index(column)
        return [row[at] if at < len(row) else "" for row in self.rows]

    def where(self, column: str, *wanted: str) -> "Rows":
        return self._keep([at for at, word in enumerate(self.words(column)) if word in wanted])

    def _keep(self, kept: list[int]) -> "Rows":
        rows, lines = [self.rows[at] for at in kept], [self.lines[at] for at in kept]
        return Rows(self.place, self.title, self.headings, rows, lines)

    def numbers(self, column: str) -> Array:
        """NaN for whatever is not a number."""
        return np.array([number(word) for word in self.words(column)])

    def amounts(self, column: str) -> Array:
        """Numbers, none of which may be missing or negative."""
        return self._amounts([[word] for word in self.words(column)]).reshape(-1)

    def years(self) -> list[int]:
        years = [int(year) for year in self.amounts("yr")]
        if years:
            check_span(self.place, min(years), max(years))
        return years

    def at_age(self, fitted: list[int]) -> pd.DataFrame:
        """Years by ages, without the benchmarks before the fitted years or a failed forecast."""
        first = self.headings.index("0") if "0" in self.headings else len(self.headings)
        ages = range(len(self.headings) - first)
        if not 1 < len(ages) <= limits.MAX_AGE or self.headings[first:] != list(map(str, ages)):
            raise self.problem(0, f"the ages do not run from 0 to at most {limits.MAX_AGE - 1}")
        for at, row in enumerate(self.rows):
            if len(row) != len(self.headings):
                raise self.problem(at, f"a row has {len(row)} values for {len(self.headings)}")
        kept = self._keep(
            [
                at
                for at, year in enumerate(self.numbers("yr").tolist())
                if fitted[0] <= year <= fitted[-1]
                or (year > fitted[-1] and all(number(w) >= 0 for w in self.rows[at][first:]))
            ]
        )
        values = kept._amounts([row[first:] for row in kept.rows]).reshape(-1, len(ages))
        frame = pd.DataFrame(values, kept.years(), ages)
        if frame.index.has_duplicates:
            raise kept.problem(int(frame.index.duplicated().argmax()), "a year is repeated")
        return frame

    def problem(self, row: int, what: str) -> InputError:
        return InputError.at(
            self.place.on_line(self.lines[row]) if self.lines else self.place,
            f"in {self.title}, {what}.",
            "Use the Report.sso of a run that finished, just as it was written.",
        )

    def _amounts(self, words: list[list[str]]) -> Array:
        values = np.array([[number(word) for word in row] for row in words], ndmin=2)
        for row, at in np.argwhere(~((values > -1e-9) & (values < 1e18)))[:1]:
            raise self.problem(row, f"{quoted(words[row][at])} is not a possible amount")
        return values.clip(0)


def number(word: str) -> float:
    """The value of a word; NaN for _, NA, 1.#INF and the like."""
    try:
        value = float(word)
    except ValueError:
        return np.nan
    return value if abs(value) < 1e300 else np.nan


class Report:
    """The text, of which only the tables that are asked for are split into words."""

    def __init__(self, text: str, name: str) -> None:
        self.text, self.place = text, Place(name)
        self._starts: dict[str, int] = {}
        for match in _HEADING.finditer(text):
            self._starts.setdefault(match[1].lower(), match.start(1))
        self._refuse_if_cut()

    def has(self, title: str) -> bool:
        return title.lower() in self._starts

    def setting(self, title: str, pattern: str) -> float:
        """The number in a pattern's group, near the top of a section; NaN if there is none."""
        start = self._starts.get(title.lower(), len(self.text))
        match = re.search(pattern, self.text[start : start + 3000])
        return number(match[1]) if match else np.nan

    def table(self, title: str, *first_words: str) -> Rows:
        """A table, or only its rows that begin with one of `first_words`."""
        lines = self._lines(title)
        headings: list[str] = []
        for _, line in islice(lines, 20):
            words = [_OLD_NAMES.get(word, word) for word in line.lower().split()]
            if _TABLES[title] in words:
                headings = words
                break
        rows, numbers = [], []
        for at, line in lines if headings else ():
            start = line.lstrip()[:1]
            if not (start.isalpha() if title in _LABELLED else start.isdigit()):
                break
            if not first_words or line.startswith(first_words):
                rows.append(line.split())
                numbers.append(at)
        if not rows:
            raise InputError.at(
                self.place,
                f"the report lacks the table {title}.",
                "Set the detail of the output to 1 in starter.ss, and run the model again.",
            )
        return Rows(self.place, title, headings, rows, numbers)

    def _lines(self, title: str) -> Iterator[tuple[int, str]]:
        start = self._starts.get(title.lower(), len(self.text))
        line = self.text.count("\n", 0, start) + 1
        while (end := self.text.find("\n", start)) >= 0:
            yield line, self.text[start:end]
            start, line = end + 1, line + 1

    def _refuse_if_cut(self) -> None:
        """The index at the top says whether the closing tables follow, and those end in notes."""
        end = self.place.on_line(self.text.count("\n", 0, len(self.text) - 1) + 1)
        last_line = self.text[-100_000:].rstrip().rpartition("\n")[2].lstrip()
        last_table = max(self._starts, key=self._starts.__getitem__, default="")
        if not self.text.endswith("\n") and not last_line.startswith(("#", "Note")):
            raise cut_off(end, "in the middle of a line")
        index = self.text[: self._starts.get("definitions", 0)]
        promised = re.search(r"\nY Dynamic_Bzero", index) or not self._starts
        if promised and not any(map(self.has, _CLOSING)):
            raise cut_off(end, "before its last tables")
        if (last_table in _CLOSING and self.text.find("Note:", self._starts[last_table]) < 0) or (
            last_table == "spr/ypr_profile" and last_line[:1].isdigit()
        ):
            raise cut_off(end, "inside one of its last tables")
        if last_table in map(str.lower, _TABLES) and "\nX Dynamic_Bzero" in index:
            raise InputError.at(
                end,
                "the report ends before its last tables: it is cut off, or is the brief kind.",
                "Set the detail of the output to 1 in starter.ss, and run the model again.",
            )

"""A study given as a dict, made into the plain values that a study file would hold."""

import os
import reprlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from decide.hierarchy import Hierarchy
from fishwheel.study.text.places import Key, spelled
from fishwheel.study.text.syntax import Document
from fishwheel.study.validation import Fault
from surveys.answers.outline import named_hierarchy
from surveys.in_memory import Input
from surveys.tables.cells.ages import parse_age
from surveys.tables.formats import sheet
from surveys.tables.frames import holds_years, named

DEEPEST = 20  # tables within tables
_WORDS = ("title", "description", "name", "note", "unit", "column", "mapping", "hierarchy")
FILE_KEYS = (
    *("file", "catch", "catch_at_age", "survey", "table", "catch_table", "roster", "funding"),
    *("draws", "covariance"),
)
_BY_NAME = ("first_year_abundance", "fixed", "shares", "returns", "where")
_IN_ORDER = ("ages", "years", "omit_years", "past_recruits", "past_spawners", "values")


def plain_document(study: Mapping[str, Any]) -> tuple[Document, dict[str, Input], list[Fault]]:
    """A copy with a made-up file name for each frame and hierarchy, and what each stands for."""
    copier = _Copier()
    document = copier.plain(study, ())
    held = {}
    for holder, key, value in copier.held.values():
        name = spelled(key, document)
        is_outline = isinstance(value, Hierarchy)
        held[holder] = named_hierarchy(value, name) if is_outline else named(value, name)
    known = [list(ages) for ages in copier.ages]
    faults = [
        Fault(
            key,
            f"the Series has ages {', '.join(map(str, ages))}, which are not the stock's.",
            "Index it by the stock's ages, or give a list in their order.",
        )
        for key, ages in copier.by_age.items()
        if known and ages not in known
    ]
    return document, held, faults


@dataclass(frozen=True)
class _Copier:
    held: dict[int, tuple[str, Key, Any]] = field(default_factory=dict)  # by the value's identity
    ages: list[list[Any]] = field(default_factory=list)  # each list of ages in the study
    by_age: dict[Key, list[int]] = field(default_factory=dict)  # the index of each Series by age

    def plain(self, value: Any, key: Key) -> Any:
        """What is not understood is kept, for the schema to refuse at its key."""
        word = next((step for step in reversed(key) if isinstance(step, str)), "")
        if len(key) > DEEPEST:
            return reprlib.repr(value)
        if key[-1:] == ("answers",) and isinstance(value, pd.DataFrame):
            return [self._hold(value, key)]
        if isinstance(value, pd.Series):
            value = self._series(value, key, word)
        if isinstance(value, pd.DataFrame | pd.Series):
            return value if word in _WORDS else self._hold(value, key)
        if isinstance(value, Hierarchy):
            return self._hold(value, key) if word == "hierarchy" else value
        if isinstance(value, Mapping):
            given = {sheet.spelled(k) if not isinstance(k, str) else k: v for k, v in value.items()}
            return {k: self.plain(v, (*key, k)) for k, v in given.items() if v is not None}
        if isinstance(value, np.ndarray | np.generic | pd.Index | pd.api.extensions.ExtensionArray):
            value = value.tolist()
        if isinstance(value, list | tuple | range):
            items = [self.plain(item, (*key, at)) for at, item in enumerate(value)]
            if word == "ages":
                self.ages.append(items)
            return items
        return os.fspath(value) if isinstance(value, os.PathLike) else value

    def _series(self, series: pd.Series, key: Key, word: str) -> Any:
        """A table by year, values by name, or a list from the youngest age to the oldest."""
        index = series.index
        if word in _IN_ORDER:
            return (series.sort_index() if holds_years(index) else series).tolist()
        if word in FILE_KEYS or index.nlevels > 1 or holds_years(index):
            return series
        if index.name is None and index.equals(pd.RangeIndex(len(index))):
            return series.tolist()
        ages = [age[0] for age in map(parse_age, map(sheet.spelled, index)) if age]
        if word in _BY_NAME or word == "weights" or len(ages) < len(index):
            return series.to_dict() if index.is_unique else series
        self.by_age[key] = sorted(ages)
        return series.iloc[np.argsort(ages)].tolist()

    def _hold(self, value: object, key: Key) -> str:
        holder = f"<{type(value).__name__} {len(self.held) + 1}>"
        return self.held.setdefault(id(value), (holder, key, value))[0]

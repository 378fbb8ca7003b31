"""Answers as sums, so that any set of respondents is pooled by adding rows."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from decide.arrays import Flags, Floats
from decide.hierarchy import Hierarchy
from decide.pairwise.weights import completed, implied, weights_by
from decide.scoring.checks import Checked
from decide.scoring.method import Method
from decide.scoring.scales import worth
from decide.scoring.synthesis import group_sums, normalised


@dataclass(frozen=True, eq=False)
class Tally:
    """One row for each respondent, or for each set of respondents added together."""

    worth: Floats  # by link: the sum of m(rating)
    ratings: Floats  # by link: the sum of the bare ratings
    rated: Floats  # by link: how many rated it
    raters: Floats  # by parent: how many rated anything under it
    comparers: Floats  # by parent: how many sets of comparisons count
    logs: Mapping[str, Floats]  # by compared parent: the sum of log weights, or of log cells

    def map(self, combine: Callable[[Floats], Floats]) -> Tally:
        """Apply one row operation to every array."""
        arrays = (self.worth, self.ratings, self.rated, self.raters, self.comparers)
        first, second, third, fourth, fifth = map(combine, arrays)
        logs = {parent: combine(sums) for parent, sums in self.logs.items()}
        return Tally(first, second, third, fourth, fifth, logs)

    @property
    def heard(self) -> Flags:
        """By parent: whether any answer under it counts."""
        return self.raters + self.comparers > 0

    @property
    def mean_ratings(self) -> Floats:
        """By link: the mean bare rating, NaN where there is none."""
        return self.ratings / np.where(self.rated > 0, self.rated, np.nan)


@dataclass(frozen=True, eq=False)
class Opinions:
    """Local priorities by link, and, where judgements are aggregated, the log matrices behind."""

    local: Floats
    cells: Mapping[str, Floats]


def tally_respondents(
    hierarchy: Hierarchy, ratings: Floats, checked: Mapping[str, Checked], method: Method
) -> Tally:
    """A row for each respondent. Skipped pairs are filled from the respondent's own weights."""
    rated = (ratings > 0).astype(float)
    raters = (group_sums(hierarchy, rated) > 0).astype(float)
    comparers, logs = np.zeros_like(raters), {}
    for column, parent in enumerate(hierarchy.parents):
        if sets := checked.get(parent):
            said = sets.weights
            if method.aggregate == "judgements":
                said = completed(sets.matrices, said).reshape(len(said), said.shape[1] ** 2)
            logs[parent] = np.zeros((len(ratings), said.shape[1]))
            logs[parent][sets.who[sets.kept]] = np.log(said[sets.kept])
            comparers[sets.who[sets.kept], column] = 1
    return Tally(worth(ratings, method.scale), ratings, rated, raters, comparers, logs)


def opinions_of(hierarchy: Hierarchy, tally: Tally, method: Method) -> Opinions:
    """Local priorities for each row of a tally.

    Ratings: v = the mean of m(r) over those who rated the item, or m(unanswered) if none did;
    local = v / Σ v over the siblings. Comparisons: the geometric mean of the respondents'
    weights, or the weights of the geometric mean of their matrices. Where some rated and some
    compared, the two results enter a geometric mean in proportion to their numbers.
    """
    values = tally.worth / np.maximum(tally.rated, 1)
    values[tally.rated == 0] = worth(method.unanswered, method.scale)
    local, cells = normalised(hierarchy, values), {}
    for column, (parent, group) in enumerate(hierarchy.groups.items()):
        if parent not in tally.logs:
            continue
        raters, comparers = tally.raters[:, column, None], tally.comparers[:, column, None]
        from_ratings = local[:, group]
        if method.aggregate == "judgements":
            from_ratings = implied(from_ratings).reshape(len(local), -1)
        logs = (tally.logs[parent] + raters * np.log(from_ratings)) / (raters + comparers).clip(1)
        if method.aggregate == "judgements":
            cells[parent] = logs
        local[:, group] = local_from_logs(logs, group.stop - group.start, method)
    return Opinions(local, cells)


def local_from_logs(logs: Floats, size: int, method: Method) -> Floats:
    """Priorities that sum to 1, from rows of log weights or of flattened log matrices."""
    values = np.exp(logs)
    if logs.shape[1] > size:
        return weights_by(method.method, values.reshape(-1, size, size))
    values /= values.sum(axis=1, keepdims=True)
    return values

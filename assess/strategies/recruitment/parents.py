"""A projection's spawners, counted as they were for the curve that they feed."""

from dataclasses import dataclass

import numpy as np

from assess.stock_recruit import Curve
from assess.strategies.spawners import Spawners
from assess.strategies.stock import Array, Broods, Rows, Stock


@dataclass(frozen=True, eq=False)
class Link:
    """The curves of those paths of a chunk whose spawners are counted in one way."""

    curve: Curve
    broods: Broods
    paths: slice | Rows  # their places in the chunk
    rows: Rows  # their draws among the broods'

    def by_path(self, values: Array) -> Array:
        """From draws × anything to anything × paths."""
        return np.ascontiguousarray(values[self.rows % len(values)].T)


class Parents:
    """The spawners of a link's paths, year by year. `numbers` are ages × all the chunk's paths."""

    def __init__(self, link: Link, stock: Stock, rows: Rows, years: int) -> None:
        self.link, broods = link, link.broods
        self._counter = Spawners(stock, rows[link.paths], broods.when, broods.female_share)
        self.after_fishing = self._counter.after_fishing
        self._spawners = np.empty((years + 1, len(link.rows)))

    def recruits(self, year: int, numbers: Array) -> Array:
        """The curve at the spawners of the year of birth; the earliest known stand in for earlier.

        Fish that recruit in the year of their birth do so before its harvest is set, so their
        parents are taken to be fished as in the year before.
        """
        born, past = year - self.link.broods.lag, self.link.broods.spawners
        if born < 0 and past is not None:
            spawners = self.link.by_path(past[:, [max(born, -past.shape[1])]])[0]
        else:
            if max(born, 0) == year:
                self.count(year, numbers)
            spawners = self._spawners[max(born, 0)]
        return self.link.curve.recruits(np.maximum(spawners, 0))

    def count(self, year: int, numbers: Array, escaped: Array | None = None) -> None:
        """Note the spawners among the year's first numbers, of which fishing left `escaped`."""
        if escaped is not None:
            self._counter.escape(escaped[:, self.link.paths])
        self._counter.count(numbers[:, self.link.paths], self._spawners[year])

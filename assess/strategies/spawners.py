"""Counting the spawners of many paths, after part of a year's fishing and natural deaths."""

import numpy as np

from assess.catch_age.model import Availability
from assess.strategies.kernels import weigh
from assess.strategies.stock import Array, Rows, Stock, by_path, spawner_counts


class Spawners:
    """Arrays are ages × paths. Until a year's fishing is known, the latest stands in for it."""

    def __init__(self, stock: Stock, rows: Rows, when: Availability, female_share: float) -> None:
        self.when, self.after_fishing = when, when.of == "escapement" or when.fished > 0
        self._maturity, mass = (by_path(each, rows) for each in stock.spawning_schedules())
        self._females = mass * female_share
        self._escaped = np.ones(1) if stock.escaped is None else by_path(stock.escaped, rows)
        self.survive(by_path(stock.survival, rows))

    def survive(self, survival: Array) -> None:
        """From now on, this share survives a year of natural deaths."""
        self._mass = self._females * survival**self.when.died
        self.escape(self._escaped)

    def escape(self, escaped: Array) -> None:
        """From now on, a year's fishing alone leaves this share."""
        counts = spawner_counts(self.when, self._maturity, self._mass, escaped)
        self._escaped, self._counts = escaped, np.ascontiguousarray(counts)

    def count(self, numbers: Array, spawners: Array) -> None:
        """Write the spawners among a year's first numbers."""
        weigh(np.ascontiguousarray(numbers), self._counts, spawners)
        np.maximum(spawners, 0, out=spawners)

"""What a mean F would really take of a projected stock with ages."""

from dataclasses import replace

import numpy as np

from assess.strategies.mortality import Fishable
from assess.strategies.observers import Observer, Survey
from assess.strategies.sectors import Sectors
from assess.strategies.stock import Array, Rows, Stock, by_path


class CatchesAtF:
    """It remembers the paths' numbers for as many years as the observer looks back."""

    def __init__(
        self, stock: Stock, rows: Rows, sectors: Sectors | None, observer: Observer | None
    ) -> None:
        first, self.sectors = Fishable.of(stock), sectors
        selectivity, weight = (by_path(own.T, rows) for own in (first.selectivity, first.weight))
        self.biology = replace(first, selectivity=selectivity, weight=weight)
        self.memory = observer.lag + observer.every if isinstance(observer, Survey) else 1
        self.years: dict[int, Fishable] = {}

    def note(self, year: int, numbers: Array, survival: Array) -> None:
        """The stock before a year's fishing; `survival` is `tiled`."""
        self.years.pop(year - self.memory, None)
        survival = survival.take(np.arange(numbers.shape[1]), axis=1, mode="wrap")
        self.years[year] = replace(self.biology, numbers=numbers.copy(), survival=survival)

    def catch(self, mean_f: Array, year: int) -> Array:
        """The harvest that gives each path this mean F."""
        stock = self.years[year]
        return self.sectors.harvest_giving(mean_f, stock) if self.sectors else stock.catch(mean_f)

    def sector_effect(self, mean_f: Array, year: int) -> Array:
        """That harvest, over what it would be if all fished with the stock's own selectivity."""
        effect = np.ones_like(mean_f)
        if self.sectors:
            as_one = self.years[year].catch(mean_f)
            np.divide(self.catch(mean_f, year), as_one, out=effect, where=as_one > 0)
        return effect

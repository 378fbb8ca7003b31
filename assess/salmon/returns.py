"""Returns by river, age and year, and what was known of them before a given year."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from assess.salmon.ages import Age, sibling_positions
from assess.salmon.series import Array, known, mean, ratio

MAIN_SHARE = 0.05  # an age with this share of the returns is a main age


@dataclass(frozen=True, kw_only=True, eq=False)
class Returns:
    """Fish that came back, caught or not, in consecutive years. NaN is a gap."""

    rivers: tuple[str, ...]
    ages: tuple[Age, ...]
    first_year: int
    counts: Array  # rivers × ages × years
    escapements: Array  # rivers × years
    smolts: Array  # rivers × years of migration

    @property
    def years(self) -> range:
        return range(self.first_year, self.first_year + self.counts.shape[-1])

    @cached_property
    def means(self) -> Array:
        """The mean return of each river and age."""
        return known(mean(self.counts))

    @cached_property
    def shares(self) -> Array:
        """Each age's share of its river's returns."""
        return ratio(self.means, self.means.sum(1, keepdims=True), 0.0)

    @cached_property
    def runs(self) -> Array:
        """The run of each river and year; a gap if any age is one."""
        return np.asarray(self.counts.sum(1))

    def of_siblings(self, values: Array) -> Array:
        """Values by river, age and year, with each age given those of its younger sibling."""
        moved = np.full(values.shape, np.nan)
        for age, sibling in enumerate(sibling_positions(self.ages)):
            if sibling is not None:
                moved[:, age] = values[:, sibling]
        return moved

    def filled(self) -> "Returns":
        """With 0 in the empty cells of a river's rare ages, in the years when it was counted.

        Tables often leave a rare age empty to mean none. An empty main age stays a gap.
        """
        empty = np.isnan(self.counts)
        none = empty & (self.shares < MAIN_SHARE)[..., None] & ~empty.all(1, keepdims=True)
        return replace(self, counts=np.where(none, 0.0, self.counts))

    def before(self, year: int) -> tuple["Returns", NDArray[np.intp]]:
        """The table as it stood before `year`, and the positions of the rivers it then had.

        Every forecast is made from this alone, so none can see its own year or a later one.
        """
        count = year - self.first_year
        seen = ~np.isnan(self.counts[..., :count])
        rivers, ages = np.flatnonzero(seen.any((1, 2))), np.flatnonzero(seen.any((0, 2)))
        earlier = Returns(
            rivers=tuple(self.rivers[river] for river in rivers),
            ages=tuple(self.ages[age] for age in ages),
            first_year=self.first_year,
            counts=self.counts[..., :count][np.ix_(rivers, ages)],
            escapements=self.escapements[rivers, :count],
            smolts=self.smolts[rivers, :count],
        )
        return earlier.filled(), rivers

"""Brood tables: returns rearranged by the year in which they were spawned."""

from dataclasses import dataclass

import numpy as np

from assess.salmon.returns import MAIN_SHARE, Returns
from assess.salmon.series import Array, known, mean, ratio


@dataclass(frozen=True, kw_only=True, eq=False)
class Broods:
    """One river's spawners, and what they produced, in consecutive brood years."""

    first_year: int
    ages: tuple[int, ...]  # total ages at return
    escapements: Array  # brood years
    returns: Array  # ages × brood years; NaN if not yet back, or not counted

    @property
    def years(self) -> range:
        return range(self.first_year, self.first_year + len(self.escapements))

    @property
    def shares(self) -> Array:
        """Each age's share of the mean return."""
        means = known(mean(self.returns))
        return ratio(means, means.sum(), 0.0)

    @property
    def recruits(self) -> Array:
        """Each brood's whole return, or NaN while more than 5% of it is expected to be missing.

        The rare ages that are missing are made up from their usual share.
        """
        counted = self.shares @ ~np.isnan(self.returns)
        return ratio(known(self.returns).sum(0), np.where(counted > 1 - MAIN_SHARE, counted, 0))

    @property
    def compositions(self) -> Array:
        """The shares by age of every complete brood that had a return: ages × broods."""
        returns = known(self.returns[:, self.recruits > 0])
        return ratio(returns, returns.sum(0))


def brood_table(returns: Returns, river: int) -> Broods:
    """A river's broods, from the first that any return comes from to the table's last year."""
    ages = sorted({age.total for age in returns.ages})
    oldest, years = ages[-1], len(returns.years)
    table = np.full((len(ages), oldest + years), np.nan)
    for row, total in enumerate(ages):
        classes = [age.total == total for age in returns.ages]
        table[row, oldest - total : oldest - total + years] = returns.counts[river, classes].sum(0)
    return Broods(
        first_year=returns.first_year - oldest,
        ages=tuple(ages),
        escapements=np.concatenate([np.full(oldest, np.nan), returns.escapements[river]]),
        returns=table,
    )

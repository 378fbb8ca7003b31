"""Fishing mortality: F(a) = -ln(the share of age a that fishing alone leaves), and its mean.

Arrays are ages × paths, or have one column that serves every path.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from assess.strategies.stock import Array, Stock

_FEWEST_LEFT = 1e-12  # of an age, so that F stays finite
_MOST_ROUNDS = 60
_SETTLED = 1e-10


def share_left(left: Array, before: Array) -> Array:
    """Of each age; all of one that had no fish."""
    return np.divide(left, before, out=np.ones_like(left), where=before > 0).clip(min=0)


def f_at_age(escaped: Array) -> Array:
    """From the share of each age that fishing alone left.

    >>> f_at_age(np.array([1.0, 0.5])).round(3).tolist()
    [0.0, 0.693]
    """
    return np.asarray(0.0 - np.log(np.clip(escaped, _FEWEST_LEFT, 1.0)))


@dataclass(frozen=True)
class MeanF:
    """The plain mean of F over the ages at these `places`; with none, the largest F at age."""

    places: slice | None = None

    @classmethod
    def over(cls, span: tuple[int, int] | None, ages: tuple[int, ...]) -> "MeanF":
        """From the first age of the `span` to its last."""
        return cls(span and slice(ages.index(span[0]), ages.index(span[1]) + 1))

    def __call__(self, f: Array, present: Array | None = None) -> Array:
        """Ages run first. Where F is known only from its effect, an age must be `present`."""
        if self.places is None:
            return np.asarray(f.max(axis=0))
        if present is None:
            return np.asarray(f[self.places].mean(axis=0))
        counted = np.count_nonzero(present[self.places], axis=0)
        return np.asarray(f[self.places].sum(axis=0) / np.maximum(counted, 1))


@dataclass(frozen=True, kw_only=True, eq=False)
class Fishable:
    """A stock before the year's fishing, as it is or as it is believed to be."""

    numbers: Array
    survival: Array
    selectivity: Array
    weight: Array  # of the catch
    fishing: Literal["pulse", "continuous"]
    mean: MeanF

    @classmethod
    def of(cls, stock: Stock) -> "Fishable":
        """In its first year, with a column for each draw."""
        return cls(
            numbers=stock.abundance.T,
            survival=stock.survival.T,
            selectivity=stock.selectivity.T,
            weight=stock.harvest_weight().T,
            fishing=stock.fishing,
            mean=MeanF.over(stock.mean_f_ages, stock.ages),
        )

    def escaped(self, mean_f: Array) -> Array:
        """The share of each age that fishing at this mean F alone leaves."""
        if self.fishing == "pulse":
            return np.maximum(1 - self._exploitation(mean_f) * self.selectivity, 0.0)
        return np.exp(-self._all_year(mean_f))

    def catch(self, mean_f: Array) -> Array:
        """The harvest that gives each path this mean F."""
        return np.asarray(self.catch_at_age(mean_f).sum(axis=0))

    def catch_at_age(self, mean_f: Array) -> Array:
        """In a pulse, w N u s. All year, Baranov's w N (1 - exp(-Z)) F(a) / Z."""
        if self.fishing == "pulse":
            taken = np.minimum(self._exploitation(mean_f) * self.selectivity, 1.0)
        else:
            f = self._all_year(mean_f)
            z = np.maximum(f - np.log(np.maximum(self.survival, 1e-300)), 1e-300)
            taken = -np.expm1(-z) * (f / z)
        return np.asarray(self.weight * self.numbers * taken)

    def _all_year(self, mean_f: Array) -> Array:
        return self.selectivity * (mean_f / np.maximum(self.mean(self.selectivity), 1e-300))

    def _exploitation(self, mean_f: Array) -> Array:
        """The u at which -ln(1 - u s(a)) has this mean.

        The mean is concave in x, the largest of them, so Newton's method climbs to it from below.
        """
        counted = self.selectivity[self.mean.places or slice(None)]
        steepest = np.maximum(counted.max(axis=0), 1e-300)
        x, relative = mean_f, counted / steepest
        for _ in range(0 if self.mean.places is None else _MOST_ROUNDS):
            fewest = np.maximum(np.exp(-x), _FEWEST_LEFT)
            left = 1 - relative + relative * fewest
            gap = (mean_f + np.log(left).mean(axis=0)) * (fewest > _FEWEST_LEFT)
            if not (gap > _SETTLED * mean_f + 1e-15).any():
                break
            x = x + gap / np.maximum((relative * fewest / left).mean(axis=0), 1e-300)
        return np.asarray(-np.expm1(-x) / steepest)


def harvest_giving(mean_f: Array, outcome: Callable[[Array], Array], most: Array) -> Array:
    """The harvest, up to the `most`, whose `outcome` is this mean F; by the secant method.

    Each guess is kept between a harvest known to give less and one known to give more.
    """
    wanted = -np.expm1(-mean_f)  # on this scale the outcome is nearly in proportion to the harvest
    low, high, bounded = np.zeros_like(most), most, np.zeros(len(most), bool)
    last, last_gap, harvest = low, -wanted, wanted * most / 4
    for _ in range(_MOST_ROUNDS):
        gap = -np.expm1(-outcome(harvest)) - wanted
        low, high = np.where(gap < 0, harvest, low), np.where(gap < 0, high, harvest)
        bounded |= gap >= 0
        settled = (np.abs(gap) <= 10 * _SETTLED * wanted) | (high - low <= 1e-6 * _SETTLED * most)
        if settled.all():
            break
        with np.errstate(divide="ignore", invalid="ignore"):
            guess = harvest - gap * (harvest - last) / (gap - last_gap)
        otherwise = np.where(bounded, (low + high) / 2, most)
        guess = np.where((guess > low) & (guess < high), guess, otherwise)
        last, last_gap = np.where(settled, last, harvest), np.where(settled, last_gap, gap)
        harvest = np.where(settled, harvest, guess)
    return harvest

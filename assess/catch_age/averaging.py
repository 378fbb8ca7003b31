"""Averaging the fits of several models, whose shares sum to 1.

The estimate is their weighted mean. Each model is refitted in proportion to its share, so the
pooled refits are a sample of the mixture, and hold the doubt about which model is right.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from assess.catch_age.model import Array
from assess.strategies.stock import FittedFleet, Stock

LEVEL = 0.8  # the share of the refits that an interval holds, unless another is asked for
_BY_DRAW = (
    "abundance",
    "survival",
    "maturity",
    "selectivity",
    "past_recruits",
    "past_spawners",
    "last_numbers",
    "escaped",
)


def split_refits(refits: int, shares: Sequence[float]) -> list[int]:
    """Whole numbers that add up to `refits`, each within 1 of its share of them.

    >>> split_refits(100, [1 / 3, 1 / 3, 1 / 3])
    [33, 34, 33]
    """
    edges = np.round(np.cumsum([0, *shares]) * refits)
    return [int(count) for count in np.diff(edges)]


def weighted_mean(estimates: Sequence[Array], shares: Sequence[float]) -> Array:
    """Σ share × estimate, over the models."""
    return np.asarray(sum(share * own for share, own in zip(shares, estimates, strict=True)))


def interval(draws: Array, level: float = LEVEL) -> Array:
    """The lower and upper limits that leave out equal tails. The first axis is the draw.

    >>> interval(np.arange(101.0)).round(6).tolist()
    [10.0, 90.0]
    """
    return np.asarray(np.quantile(draws, [(1 - level) / 2, (1 + level) / 2], axis=0))


def can_pool(stocks: Sequence[Stock]) -> bool:
    """Whether the stocks agree in what all draws share: plus group, fishing, weights, recruits."""
    first = stocks[0]
    return all(
        (first.plus_group, first.fishing) == (other.plus_group, other.fishing)
        and first.recruits_unseen == other.recruits_unseen
        and np.array_equal(first.weight, other.weight)  # type: ignore[arg-type]
        for other in stocks[1:]
    )


def pooled_stock(stocks: Sequence[Stock]) -> Stock:
    """One stock to project, with the draws of each of these in turn."""
    rows: dict[str, Any] = {
        name: np.vstack([getattr(stock, name) for stock in stocks]) for name in _BY_DRAW
    }
    if any(stock.survival_spread is not None for stock in stocks):
        rows["survival_spread"] = np.concatenate([_survival_spread(stock) for stock in stocks])
    broods = tuple(own for stock in stocks if len(stock.abundance) for own in stock.broods)
    rows["largest_year_class"] = max(stock.largest_year_class for stock in stocks)
    return replace(stocks[0], broods=broods, fleets=_pooled_fleets(stocks), **rows)


def _pooled_fleets(stocks: Sequence[Stock]) -> tuple[FittedFleet, ...]:
    """None if the models name different fleets, which can then only fish as one."""
    if len({tuple(fleet.name for fleet in stock.fleets) for stock in stocks}) > 1:
        return ()
    return tuple(
        replace(
            same[0],
            selectivity=np.vstack([fleet.selectivity for fleet in same]),
            last_harvest=np.concatenate([fleet.last_harvest for fleet in same]),
        )
        for same in zip(*(stock.fleets for stock in stocks), strict=True)
    )


def _survival_spread(stock: Stock) -> Array:
    none = np.zeros((*stock.abundance.shape, len(stock.ages)))
    return none if stock.survival_spread is None else stock.survival_spread

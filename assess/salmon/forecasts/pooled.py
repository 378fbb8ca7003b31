"""Sibling models on departures from a drifting level, with slopes shared between rivers.

For each river and age, z is the return over its mean, on a log or a square-root scale. Its
level is the discounted mean of the earlier z, and its departure is u = z - level. Then

    u[t] = b · x[t] + e,

where x holds the departures that `_signals` lists. One b is fitted for each age to all rivers,
and each river's own b is drawn towards it by a ridge penalty.
"""

import numpy as np

from assess.salmon.forecasts.siblings import FEWEST_PAIRS, ZERO_OFFSET, completed
from assess.salmon.returns import Returns
from assess.salmon.series import Array, known, lagged, mean, ratio

LEVEL_DISCOUNT = 0.85
RIVER_PENALTY = 10.0  # draws a river's slopes towards the shared ones
SHARED_PENALTY = np.array([1.0, 5, 5, 5, 5, 5])  # draws those towards 0; the sibling's least


def pooled_log(returns: Returns) -> Array:
    """The pooled model on z = log(R / mean + 0.1)."""
    forecast = _forecast(returns, np.log(_relative(returns) + ZERO_OFFSET))
    return completed(returns, (np.exp(forecast) - ZERO_OFFSET) * returns.means)


def pooled_root(returns: Returns) -> Array:
    """The pooled model on z = 2 sqrt(R / mean), which gives more weight to the large years."""
    forecast = _forecast(returns, 2 * np.sqrt(_relative(returns)))
    return completed(returns, (np.maximum(forecast, 0) / 2) ** 2 * returns.means)


def _relative(returns: Returns) -> Array:
    return ratio(returns.counts, returns.means[..., None])


def _forecast(returns: Returns, values: Array) -> Array:
    """Next year's z, by river and age."""
    levels = _levels(values)
    departures = values - levels[..., :-1]
    signals = _signals(returns, departures)
    seen = ~np.isnan(departures)
    slopes = _slopes(signals[:, :, :-1] * seen[..., None], known(departures), returns.shares)
    forecast = levels[..., -1] + (signals[:, :, -1] * slopes).sum(-1)
    return np.where(seen.sum((0, 2)) >= FEWEST_PAIRS, forecast, np.nan)


def _levels(values: Array) -> Array:
    """For each year and the next, the discounted mean of the values before it."""
    steps = np.arange(values.shape[-1] + 1) - np.arange(values.shape[-1])[:, None]
    weights = np.where(steps > 0, LEVEL_DISCOUNT ** np.abs(steps), 0.0)
    return ratio(known(values) @ weights, ~np.isnan(values) @ weights)


def _signals(returns: Returns, departures: Array) -> Array:
    """What is known before each year, 0 where it is not: rivers × ages × (years + 1) × 6."""
    length = departures.shape[-1] + 1
    shares = returns.shares[..., None]
    last_year = lagged(departures, 1, length)
    siblings = returns.of_siblings(last_year)
    runs = np.log(ratio(returns.runs, returns.means.sum(1, keepdims=True)).clip(min=0.01))
    runs = runs - _levels(runs)[:, :-1]
    signals = (
        siblings,  # the younger siblings, last year
        mean(siblings, shares, axis=0),  # the same, over all rivers
        last_year,  # this age, last year
        lagged(siblings, 1, length),  # and its siblings: together, last year's miss
        np.stack([lagged(runs, age.total, length) for age in returns.ages], 1),  # the parents
        mean(mean(last_year, shares, axis=1), axis=0),  # all ages and rivers, last year
    )
    return np.stack([np.broadcast_to(known(signal), siblings.shape) for signal in signals], -1)


def _slopes(signals: Array, departures: Array, shares: Array) -> Array:
    """Ridge slopes by river and age. A river counts in the shared ones as the age does in it."""
    across = signals.swapaxes(-1, -2)
    squares, products = across @ signals, across @ departures[..., None]
    weights = ratio(shares, shares.mean(0), 0.0)[..., None, None]
    shared = np.linalg.solve(
        (weights * squares).sum(0) + np.diag(SHARED_PENALTY), (weights * products).sum(0)
    )
    penalty = RIVER_PENALTY * np.eye(len(SHARED_PENALTY))
    return np.asarray(np.linalg.solve(squares + penalty, products + RIVER_PENALTY * shared)[..., 0])

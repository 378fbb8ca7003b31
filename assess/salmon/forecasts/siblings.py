"""Naive and sibling forecasts. Each gives next year's return by river and age."""

import numpy as np

from assess.salmon.returns import MAIN_SHARE, Returns
from assess.salmon.series import Array, discounts, known, lagged, mean, ratio, recent_mean

FEWEST_PAIRS = 5
ZERO_OFFSET = 0.1  # the share of a series' mean that is added before taking its log
DYNAMIC_DISCOUNT = 0.9


def lag_1(returns: Returns) -> Array:
    """The latest return of each age."""
    return known(recent_mean(returns.counts, 1))


def mean_5(returns: Returns) -> Array:
    """The mean of the last five returns of each age."""
    return known(recent_mean(returns.counts, 5))


def own_line(returns: Returns) -> Array:
    """For pink salmon, whose odd and even years never mix: the mean of the line's last three."""
    if any(age.total != 2 for age in returns.ages):
        return np.full(returns.means.shape, np.nan)
    return recent_mean(returns.counts[..., len(returns.years) % 2 :: 2], 3)


def sibling(returns: Returns) -> Array:
    """R[age, t] = a + b R[age - 1, t - 1], for the main ages of the table as a whole."""
    totals = returns.means.sum(0)
    main = totals >= MAIN_SHARE * totals.sum()
    return completed(returns, np.where(main, _line(returns, returns.counts), np.nan))


def sibling_log(returns: Returns) -> Array:
    """The sibling line on log(R + c), where c, a tenth of the age's mean, allows for zeros."""
    scale = returns.means[..., None]
    line = _line(returns, np.log(ratio(returns.counts, scale) + ZERO_OFFSET))
    # A line through near-equal siblings can be steep enough to overflow.
    return completed(returns, (np.exp(np.minimum(line, 10)) - ZERO_OFFSET) * returns.means)


def sibling_dynamic(returns: Returns) -> Array:
    """A sibling line whose intercept and slope drift: each year counts 0.9 of the next.

    This is the dynamic linear model with one discount factor and a diffuse start.
    """
    return completed(returns, _line(returns, returns.counts, DYNAMIC_DISCOUNT))


def completed(returns: Returns, by_age: Array) -> Array:
    """The forecasts, none below 0, with the five-year mean for each age that has none.

    A model that could forecast no age of any river gives NaN.
    """
    if np.isnan(by_age).all():
        return by_age
    return np.where(np.isnan(by_age), mean_5(returns), np.maximum(by_age, 0))


def _line(returns: Returns, values: Array, discount: float = 1.0) -> Array:
    """Next year's value of each river and age, from its weighted line on the younger sibling."""
    years = values.shape[-1]
    siblings = lagged(returns.of_siblings(values), 1, years + 1)
    earlier, latest = siblings[..., :-1], siblings[..., -1]
    paired = ~np.isnan(earlier + values)
    weights = paired * discounts(years, discount)
    centre = mean(earlier, weights)
    apart = known(earlier - centre[..., None])
    spread = (weights * apart**2).sum(-1)
    varies = spread > 1e-20 * (weights * known(earlier) ** 2).sum(-1)
    slope = ratio((weights * apart * known(values)).sum(-1), spread * varies, 0.0)
    forecast = mean(values, weights) + slope * (latest - centre)
    return np.where(paired.sum(-1) >= FEWEST_PAIRS, forecast, np.nan)

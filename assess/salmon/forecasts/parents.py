"""Forecasts from spawners and from smolts, for the rivers that count them; NaN for the rest."""

import numpy as np

from assess.errors import ModelError
from assess.salmon.broods import brood_table
from assess.salmon.forecasts.siblings import FEWEST_PAIRS
from assess.salmon.returns import MAIN_SHARE, Returns
from assess.salmon.ricker import fit_ricker
from assess.salmon.series import Array, known, lagged, mean, ratio


def ricker(returns: Returns) -> Array:
    """p[age] S exp(a - b S), with S the escapement `age` years before and p its usual share."""
    totals = sorted({age.total for age in returns.ages})
    by_total = np.full((len(returns.rivers), len(totals)), np.nan)
    for river in np.flatnonzero((returns.escapements > 0).any(1)).tolist():
        broods = brood_table(returns, river)
        try:
            curve = fit_ricker(broods).best
        except ModelError:
            continue
        parents = broods.escapements[[-total for total in totals]]
        by_total[river] = broods.compositions.mean(1) * curve.median_recruits(parents)
    groups = np.array([[age.total == total for age in returns.ages] for total in totals], float)
    return _by_age(returns, by_total, groups)


def smolt(returns: Returns) -> Array:
    """For each ocean age, the smolts of that many years before × their past rate of return.

    The rate is the geometric mean of the returns per smolt, times the share that were not 0.
    """
    oceans = sorted({age.ocean for age in returns.ages if age.ocean})
    if not oceans or np.isnan(returns.smolts).all():
        return np.full(returns.means.shape, np.nan)
    groups = np.array([[age.ocean == ocean for age in returns.ages] for ocean in oceans])
    counts = np.stack([returns.counts[:, group].sum(1) for group in groups], 1)
    length = len(returns.years) + 1
    smolts = np.stack([lagged(returns.smolts, ocean, length) for ocean in oceans], 1)
    rates = ratio(counts, smolts[..., :-1])
    paired = (~np.isnan(rates)).sum(-1)
    usual = known(np.exp(mean(np.log(np.where(rates > 0, rates, np.nan)))))
    usual *= ratio((rates > 0).sum(-1), paired * (paired >= FEWEST_PAIRS))
    return _by_age(returns, usual * smolts[..., -1], groups.astype(float))


def _by_age(returns: Returns, by_group: Array, groups: Array) -> Array:
    """Each group's forecast, split among its ages (groups × ages) by their usual shares.

    Rare groups without a forecast are made up for; a river that lacks a main one gets NaN.
    """
    shares = returns.shares @ groups.T
    covered = (shares * ~np.isnan(by_group)).sum(1, keepdims=True)
    by_age = (ratio(known(by_group), shares, 0.0) @ groups) * returns.shares
    return ratio(by_age, np.where(covered > 1 - MAIN_SHARE, covered, 0))

"""Forecasts from spawners and from smolts, for the rivers that count them; NaN for the rest."""

import numpy as np

from assess.errors import ModelError
from assess.salmon.broods import brood_table
from assess.salmon.forecasts.siblings import FEWEST_PAIRS
from assess.salmon.returns import MAIN_SHARE, Returns
from assess.salmon.ricker import fit_ricker
from assess.salmon.series import Array, known, lagged, mean, ratio


def ricker(returns: Returns) -> Array:
    """The sum over ages of p[age] S exp(a - b S), with S the escapement `age` years before."""
    forecast = np.full(len(returns.rivers), np.nan)
    for river in np.flatnonzero((returns.escapements > 0).any(1)):
        broods = brood_table(returns, int(river))
        try:
            curve = fit_ricker(broods).best
        except ModelError:
            continue
        parents = broods.escapements[[-age for age in broods.ages]]
        shares = broods.compositions.mean(1)
        by_age = shares * parents * np.exp(curve.productivity - curve.crowding * parents)
        forecast[river] = _whole(by_age, shares)
    return forecast


def smolt(returns: Returns) -> Array:
    """The sum over ocean ages of the smolts that many years before × their past return rate.

    The rate is the geometric mean of the returns per smolt, times the share that were not 0.
    """
    oceans = sorted({age.ocean for age in returns.ages if age.ocean})
    if not oceans or np.isnan(returns.smolts).all():
        return np.full(len(returns.rivers), np.nan)
    groups = np.array([[age.ocean == ocean for age in returns.ages] for ocean in oceans])
    counts = np.stack([returns.counts[:, group].sum(1) for group in groups], 1)
    smolts = np.stack(
        [lagged(returns.smolts, ocean, len(returns.years) + 1) for ocean in oceans], 1
    )
    rates = ratio(counts, smolts[..., :-1])
    paired = (~np.isnan(rates)).sum(-1)
    usual = known(np.exp(mean(np.log(np.where(rates > 0, rates, np.nan)))))
    usual *= ratio((rates > 0).sum(-1), paired * (paired >= FEWEST_PAIRS))
    return _whole(usual * smolts[..., -1], returns.shares @ groups.T)


def _whole(parts: Array, shares: Array) -> Array:
    """The sum of the parts, made up for rare ones that are missing; NaN if a main one is."""
    covered = (shares * ~np.isnan(parts)).sum(-1)
    return ratio(known(parts).sum(-1), np.where(covered > 1 - MAIN_SHARE, covered, 0))

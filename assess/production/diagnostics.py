"""What sets a production model's answer, and whether the answer holds as years are added."""

import numpy as np

from assess.production.fit import Fit
from assess.production.likelihood import Records
from assess.production.optimum import optimise
from assess.strategies.stock import Array

_PEELS = 5
_FEWEST_YEARS = 8  # with an index, that a shortened series must keep
_WINDOW = 0.4  # standard deviations of 1 / K, over which its density is averaged


def support_for_largest(fit: Fit) -> float:
    """How well the largest K allowed fits the data, from 0 to 1 for as well as any.

    Where the prior of 1 / K is flat, the density of its draws is the likelihood, with all else
    integrated out. So this ratio of two densities owes nothing to that prior's light tail.
    """
    rates = np.sort(1 / fit.draws.quantities["K"])
    starts = np.append(1 / fit.model.capacity.upper, rates)
    counts = np.searchsorted(rates, starts + _WINDOW * rates.std()) - np.searchsorted(rates, starts)
    return float(counts[0] / max(counts.max(), 1))


def prior_shares(fit: Fit, quantity: Array) -> Array:
    """By parameter, the share of what is known of a drawn quantity that its prior supplies.

    Cov(ln quantity, ln parameter)² / (Var(ln quantity) × the prior's variance). For a normal mean
    this is the prior's precision over the posterior's. Bounds with no prior count as a flat one.
    """
    logs = np.log(quantity) - np.log(quantity).mean()
    shares = np.zeros(len(fit.model.parameters))
    for at in np.flatnonzero(fit.model.free[: fit.model.sds.stop]) if np.ptp(logs) else ():
        covariance = np.mean(logs * fit.draws.values[:, at])
        shares[at] = covariance**2 / (logs.var() * fit.model.parameters[at].variance)
    return np.asarray(shares / max(shares.sum(), 1.0))


def peels(fit: Fit) -> dict[int, float]:
    """By year: the biomass forecast from the years before, over what the same method now gives."""
    model, found = fit.model, {}
    now = fit.biomass * fit.mode.biomass[0, -1] / fit.biomass[-1]  # on the scale of a mode
    for length in range(len(model.catch) - 1, len(model.catch) - 1 - _PEELS, -1):
        logs = model.logs[:, : length + 1].copy()
        logs[np.isnan(model.logs[:, -1]), -1] = np.nan
        if np.isfinite(logs).any(axis=0).sum() < _FEWEST_YEARS:
            break
        then = optimise(model, fit.mode.values, Records(model.catch[None, :length], logs[None]))
        if then.converged[0]:
            found[int(model.years[length])] = float(then.biomass[0, -1] / now[length])
    return found

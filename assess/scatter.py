"""Draws about stated values, which keep their means and their coefficients of variation."""

import math

import numpy as np
from numpy.typing import NDArray
from scipy.special import betaincinv, ndtr, ndtri

Array = NDArray[np.float64]
_LEAST_CONCENTRATION = 2.0  # a + b of a beta distribution; with less it piles up at both bounds


def correlated_scores(correlation: Array, draws: int, rng: np.random.Generator) -> Array:
    """Standard normal numbers, draws × values.

    Each column is stratified: it holds the normal's evenly spaced quantiles, in the order of a
    correlated sample (Iman and Conover 1982). Few draws then give the tails closely.
    """
    variances, axes = np.linalg.eigh(correlation)
    root = (axes * np.sqrt(np.where(variances > 1e-12, variances, 0))) @ axes.T
    sample = rng.standard_normal((draws, len(correlation))) @ root
    return np.asarray(ndtri((sample.argsort(axis=0).argsort(axis=0) + 0.5) / draws))


def log_correlation(mean: Array, covariance: Array) -> tuple[Array, Array]:
    """The CVs, and the correlation of the logs: cov(ln x, ln y) = ln(1 + cov(x, y) / x̄ ȳ)."""
    scale = np.where(mean > 0, mean, np.inf)
    relative = (covariance + covariance.T) / 2 / np.outer(scale, scale)
    logs = np.log1p(np.maximum(relative, -0.999))
    sd = np.sqrt(np.where(np.diag(logs) > 0, np.diag(logs), np.inf))
    correlation = logs / np.outer(sd, sd)
    np.fill_diagonal(correlation, 1.0)
    return np.sqrt(np.diag(relative)), correlation


def scattered(
    mean: Array, cv: Array, scores: Array, least: float = 0.0, most: float = math.inf
) -> Array:
    """Values at these normal scores: lognormal above `least`, or beta between two bounds.

    A value on a bound stays there, and one near a bound varies no more than it has room to.
    """
    above, sd = mean - least, cv * mean
    if math.isinf(most):
        variance = np.log1p((sd / np.where(above > 0, above, np.inf)) ** 2)
        return np.asarray(least + above * np.exp(np.sqrt(variance) * scores - variance / 2))
    varies = (sd > 0) & (mean > least) & (mean < most)
    share, sd = np.where(varies, above / (most - least), 0.5), np.where(varies, sd, 1.0)
    total = np.maximum(share * (1 - share) * ((most - least) / sd) ** 2 - 1, _LEAST_CONCENTRATION)
    drawn = betaincinv(share * total, (1 - share) * total, ndtr(scores))
    return np.where(varies, least + (most - least) * drawn, mean)

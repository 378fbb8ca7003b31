"""The best-fitting values of many stocks at once, by Levenberg and Marquardt's method."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from assess.production.likelihood import Records, filtered, weighed
from assess.production.model import PROCESS_SD, K, Model
from assess.strategies.stock import Array

_NUDGE = 1e-7
_MOST_STEPS = 200
_MOST_RAISES = 60
_LONGEST_STEP = 1.0
_MOST_REWEIGHTINGS = 50


class Optima(NamedTuple):
    values: Array
    converged: NDArray[np.bool_]
    biomass: Array  # rows × (years + 1), each year's from the indices up to it
    variance: Array  # of ln K, by the curvature; 0 if K is fixed


def optimise(model: Model, start: Array, records: Records, *, tolerance: float = 1e-4) -> Optima:
    """The mode of each row's posterior, with the standard deviations held as they start.

    For a classic model it is the peak of the likelihood.
    """
    values, varied = start.copy(), model.free.copy()
    varied[PROCESS_SD : model.sds.stop] = False
    records = Records(*(np.broadcast_to(a, (len(start), *a.shape[1:])) for a in records))
    for _ in range(_MOST_RAISES):  # new catches may be more than the last estimate could yield
        if not (dead := np.isinf(filtered(model, values, records).widening)).any():
            break
        values[dead, K] = np.minimum(values[dead, K] + 0.03, model.bounds[1, K])
    damping, converged = np.full(len(values), 1e-3), np.zeros(len(values), bool)
    rows, variance = np.flatnonzero(~dead), np.zeros(values.shape)
    for _ in range(_MOST_STEPS):
        if not len(rows):
            break
        own = Records(*(each[rows] for each in records))
        with np.errstate(invalid="ignore", over="ignore"):
            trial, gain, promise, spread = _step(model, values[rows], own, varied, damping[rows])
        variance[np.ix_(rows, varied)] = spread
        better = gain > 0
        values[rows[better]] = trial[better]
        damping[rows] *= np.where(better, 0.2, 8.0)
        converged[rows] = (promise < tolerance) | (damping[rows] > 1e9)
        rows = rows[~converged[rows]]
    biomass = np.exp(filtered(model, values, records).states + values[:, [K]])
    return Optima(values, converged, biomass, variance[:, K])


def maximum_likelihood(model: Model, starts: Array) -> tuple[Array, float, bool]:
    """With no process error: the best row found, -ln of its likelihood, and if it settled."""
    values, records, counts = starts, Records.of(model), np.isfinite(model.logs).sum(axis=1)
    for _ in range(_MOST_REWEIGHTINGS):
        values, converged, *_ = optimise(model, values, records, tolerance=1e-10)
        errors, before = filtered(model, values, records).errors, values[:, model.sds].copy()
        change = 0.5 * np.log(np.maximum((errors**2).sum(axis=2) / counts, 1e-300))
        values[:, model.sds] = (before + change).clip(*model.bounds[:, model.sds])
        if np.abs(values[:, model.sds] - before).max() < 1e-7:
            break
    misfit = counts.sum() * np.log(2 * np.pi) / 2 - weighed(model, values, values)[1]
    best = int(misfit.argmin())
    return values[best], float(misfit[best]), bool(converged[misfit < misfit[best] + 1e-6].any())


def _step(
    model: Model, values: Array, records: Records, varied: NDArray[np.bool_], damping: Array
) -> tuple[Array, Array, Array, Array]:
    """A trial, its gain, the gain that an undamped step promises, and each value's variance."""
    nudges = _NUDGE * np.eye(len(varied))[varied]
    tried = np.concatenate([values, *(values + nudge for nudge in nudges)])
    residuals = _residuals(model, tried, records).reshape(len(nudges) + 1, len(values), -1)
    here = residuals[0]
    slopes = np.nan_to_num((residuals[1:] - here) / _NUDGE, posinf=0, neginf=0).swapaxes(0, 1)
    gradient, (lower, upper) = slopes @ here[:, :, None], model.bounds[:, varied, None]
    at = values[:, varied, None]
    movable = ~(((at <= lower) & (gradient > 0)) | ((at >= upper) & (gradient < 0)))
    slopes, gradient = slopes * movable, gradient * movable
    curvature, unit = slopes @ slopes.swapaxes(1, 2), np.eye(len(nudges))
    floor = 1e-6 + 1e-13 * curvature.max(axis=(1, 2), keepdims=True)
    covariance = np.linalg.inv(curvature + floor * unit)
    promise = (gradient * (covariance @ gradient)).sum(axis=(1, 2))
    step = np.linalg.solve(curvature + (floor + damping[:, None, None]) * unit, gradient)
    step /= np.maximum(np.abs(step).max(axis=1, keepdims=True) / _LONGEST_STEP, 1)
    trial = values.copy()
    trial[:, varied] = (at - step).clip(lower, upper)[:, :, 0]
    gain = (here**2).sum(axis=1) - (_residuals(model, trial, records) ** 2).sum(axis=1)
    return trial, gain, promise, covariance.diagonal(axis1=1, axis2=2)


def _residuals(model: Model, values: Array, records: Records) -> Array:
    _, errors, widening = filtered(model, values, records)
    with_priors = () if model.is_classic else model.parameters[:PROCESS_SD]
    priors = [each.residual(values[:, at]) for at, each in enumerate(with_priors)]
    return np.column_stack([errors.reshape(len(values), -1), np.sqrt(widening), *priors])

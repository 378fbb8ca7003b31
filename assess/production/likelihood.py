"""How well rows of values account for the indices."""

from typing import NamedTuple

import numpy as np

from assess.production.kernels import WORK_ROWS, draw_rows, filter_rows
from assess.production.model import Model
from assess.strategies.stock import Array


class Records(NamedTuple):
    """Catches and indices, with a row for each stock that is fitted."""

    catch: Array  # stocks × years
    logs: Array  # stocks × indices × (years + 1), as `Model.logs`

    @classmethod
    def of(cls, model: Model) -> "Records":
        return cls(model.catch[None], model.logs[None])


class Filtered(NamedTuple):
    """By row. Each state is ln(B / K), given the indices up to its year."""

    states: Array
    errors: Array  # rows × indices × (years + 1): standardised misses of one year's forecast
    widening: Array  # Σ ln(their variance / an index's own); infinite if the stock dies out


def filtered(model: Model, values: Array, records: Records) -> Filtered:
    """The rows of `values` take those of the records in turn."""
    rows, shape = len(values), records.logs.shape[1:]
    found = Filtered(np.zeros((rows, shape[1])), np.zeros((rows, *shape)), np.empty(rows))
    catch, logs, values = (np.require(each, float, ["C", "W"]) for each in (*records, values))
    has_process = model.process_sd is not None
    filter_rows(values, has_process, catch, logs, model.timing, _work(*shape), *found)
    return found


def weighed(model: Model, values: Array, normal: Array) -> tuple[Array, Array]:
    """Each row's path of ln(B / K) and log likelihood; `normal` chooses among possible paths."""
    if model.process_sd is None:
        states, errors, widening = filtered(model, values, Records.of(model))
        counts = np.isfinite(model.logs).sum(axis=1)
        misfit = np.einsum("rit,rit->r", errors, errors) + widening
        weights = -0.5 * misfit - values[:, model.sds] @ counts
    else:
        states, weights = np.zeros(normal.shape), np.empty(len(values))
        scratch = _work(*model.logs.shape), np.empty(model.logs.shape)
        draw_rows(values, normal, model.catch, model.logs, model.timing, *scratch, states, weights)
    return states, np.where(np.isfinite(weights), weights, -np.inf)


def _work(indices: int, years: int) -> Array:
    return np.empty((WORK_ROWS, max(indices, years)))

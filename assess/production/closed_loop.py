"""The manager who refits a production model in every simulated year."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from assess.errors import ModelError
from assess.production.dynamics import BiomassTruth
from assess.production.fit import Fit
from assess.production.likelihood import Records
from assess.production.model import Model
from assess.production.optimum import Optima, optimise
from assess.strategies.futures import Stream
from assess.strategies.observers import Perception, Truth
from assess.strategies.stock import Array, Measure

_SMALLEST = 1e-6  # of an index's mean: what it reads of a stock that is gone


@dataclass(frozen=True, eq=False)
class Refitting:
    """Each refit is the posterior's mode, with the standard deviations held.

    A mode is mostly under the median that real advice would use, which would flatter the risks,
    so it is multiplied by the ratio of the two in today's fit. The gap between a mode and a median
    grows with the variance, so the ratio fades as K becomes better known.
    """

    model: Model
    today: Optima
    estimate: float  # today's

    @classmethod
    def of(cls, fit: Fit) -> "Refitting":
        return cls(fit.model, fit.mode, float(fit.biomass[-1]))

    @property
    def refits(self) -> bool:
        return True

    def watch(self, truth: Truth, measures: tuple[Measure, ...]) -> Callable[[int], Perception]:
        if not isinstance(truth, BiomassTruth):
            raise ModelError("A production model can be refitted only to a stock with no ages.")
        monitoring, paths = _Monitoring(self.model, truth), truth.chunk.size
        values = np.repeat(self.today.values, paths, axis=0)

        def look(year: int) -> Perception:
            if year == 0:
                return Perception((np.full(paths, self.estimate),) * len(measures), fits=paths)
            found = optimise(self.model, values, monitoring.until(year))
            values[found.converged] = found.values[found.converged]
            seen = np.where(found.converged, self._median(found), np.nan)
            return Perception((seen,) * len(measures), paths, int((~found.converged).sum()))

        return look

    def _median(self, found: Optima) -> Array:
        ratio, before = self.estimate / self.today.biomass[0, -1], self.today.variance[0]
        power = np.minimum(found.variance / before, 1.0) if before > 0 else 1.0
        return np.asarray(found.biomass[:, -1] * ratio**power)


class _Monitoring:
    """The indices of a chunk's futures. Each has the q and the scatter of its own path's past."""

    def __init__(self, model: Model, truth: BiomassTruth) -> None:
        self.model, self.truth = model, truth
        past, chunk = truth.past, truth.chunk
        seen = model.seen(past.values[truth.rows], past.biomass[truth.rows])
        ratios, counts = model.logs - np.log(seen), np.isfinite(model.logs).sum(axis=1)
        normal = chunk.normal(Stream.ASSESSMENT, len(counts) * (chunk.years + 2))
        normal = normal.reshape(chunk.size, len(counts), -1)
        sd = np.nanstd(ratios, axis=2, ddof=1)
        levels = np.nanmean(ratios, axis=2) + sd * normal[:, :, -1] / np.sqrt(counts)
        errors = levels[:, :, None] + np.log(truth.survey_bias) + sd[:, :, None] * normal[:, :, :-1]
        self.factors = np.where(_schedule(model, chunk.years), np.exp(errors), np.nan)

    def until(self, year: int) -> Records:
        """All that is known before the harvest of a year."""
        model, truth, paths = self.model, self.truth, self.truth.chunk.size
        biomass = np.array([truth.measure("total", each) for each in range(year + 1)]).T
        change = np.column_stack([truth.left[:year].T - biomass[:, :-1], np.zeros(paths)])
        seen = biomass[:, None] + model.timing[:, None] * change[:, None]
        logs = np.log(np.maximum(seen * self.factors[:, :, : year + 1], _SMALLEST))
        early = np.isfinite(model.logs[:, -1])  # such an index comes in before its year's harvest
        logs[:, early, 0], logs[:, ~early, -1] = model.logs[early, -1], np.nan
        return Records(
            np.hstack([np.tile(model.catch, (paths, 1)), truth.harvest[:year].T]),
            np.dstack([np.tile(model.logs[:, :-1], (paths, 1, 1)), logs]),
        )


def _schedule(model: Model, years: int) -> Array:
    """By index and coming year, whether it is taken: as often as before, unless it has lapsed."""
    taken = [np.flatnonzero(np.isfinite(logs)) for logs in model.logs]
    latest, coming = max(own[-1] for own in taken), len(model.catch) + np.arange(years + 1)
    rows = []
    for own in taken:
        gap = int(np.ceil(np.median(np.diff(own))))
        rows.append(((coming - own[-1]) % gap == 0) & (latest - own[-1] <= 2 * gap))
    return np.array(rows)

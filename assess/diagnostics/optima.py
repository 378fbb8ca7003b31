"""Where searches from other starts end: at the fit, at a rival, or at something better."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from assess.catch_age.fitting.starts import random_starts
from assess.catch_age.model import Array
from assess.catch_age.population import Population
from assess.chunks import Runner, generator
from assess.diagnostics.baseline import Baseline

_CHUNK = 10
_JITTER_STREAM = 103


@dataclass(frozen=True, eq=False)
class Optima:
    """The end of each search."""

    objective: Array
    converged: NDArray[np.bool_]
    stock: Array  # in the last year
    worsening: Array  # against the fit, in squared standard errors


def jitter(baseline: Baseline, starts: int, *, seed: int, runner: Runner) -> Optima:
    """The fit's own searches, and `starts` more from random departures from its estimates."""
    fit = baseline.fit
    tasks = [(baseline, min(_CHUNK, starts - k), seed, k) for k in range(0, starts, _CHUNK)]
    ends = [(fit.searches.position, fit.searches.converged)]
    ends += runner(_search, tasks, label="Jittering") if tasks else []
    position, converged = (np.concatenate(part) for part in zip(*ends, strict=True))
    outcomes = fit.engine.evaluate(position)
    with np.errstate(invalid="ignore", over="ignore"):
        stock = Population.of(fit.flat, outcomes).measure(baseline.measure)[:, -1]
    worsening = (outcomes.objective - fit.objective) / baseline.rise(baseline.slopes[:, -1])
    return Optima(outcomes.objective, converged > 0, stock, worsening)


def _search(task: tuple[Baseline, int, int, int]) -> tuple[Array, NDArray[np.int64]]:
    baseline, count, seed, first = task
    engine, rng = baseline.fit.engine, generator(seed, _JITTER_STREAM, first)
    starts = random_starts(engine, engine.estimates(baseline.fit.position), count, rng)
    outcomes = engine.search(engine.off_bounds(engine.position(starts)))
    return outcomes.position, outcomes.converged

"""A fitted production model: its posterior, and the one stock that stands for it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from assess.chunks import Runner, serial
from assess.production.likelihood import Records, weighed
from assess.production.model import DEPLETION, PROCESS_SD, SHAPE, K, Model, R, msy_share
from assess.production.optimum import Optima, maximum_likelihood, optimise
from assess.production.sampling import DRAWS, Posterior, sample
from assess.strategies.stock import Array

_STARTS = 12


@dataclass(frozen=True, eq=False)
class Stocks:
    """Possible stocks, one to a row, and all that follows from their values."""

    model: Model
    values: Array
    biomass: Array  # rows × (years + 1)

    @cached_property
    def quantities(self) -> dict[str, Array]:
        """By row: the parameters of the stock, and its reference points."""
        natural = np.exp(self.values)
        r, capacity, shape = natural[:, R], natural[:, K], natural[:, SHAPE]
        bmsy, fmsy = capacity * msy_share(shape), r / shape
        return {
            "r": r,
            "K": capacity,
            "MSY": bmsy * fmsy,
            "Bmsy": bmsy,
            "Fmsy": fmsy,
            "initial_depletion": natural[:, DEPLETION],
            "shape": shape,
            "process_sd": natural[:, PROCESS_SD] * (self.model.process_sd is not None),
        }

    @cached_property
    def series(self) -> dict[str, Array]:
        """By row and year. F is the catch over the biomass, so the last year has none."""
        rate = np.append(self.model.catch, np.nan) / self.biomass
        capacity, bmsy, fmsy = (self.quantities[name][:, None] for name in ("K", "Bmsy", "Fmsy"))
        return {
            "biomass": self.biomass,
            "depletion": self.biomass / capacity,
            "harvest_rate": rate,
            "b_over_bmsy": self.biomass / bmsy,
            "f_over_fmsy": rate / fmsy,
        }

    @property
    def observation_sd(self) -> Array:
        return np.exp(self.values[:, self.model.sds])

    @cached_property
    def catchability(self) -> Array:
        return self.model.catchability(self.values, self.biomass)

    @property
    def predicted(self) -> Array:
        """The indices without their errors: rows × indices × (years + 1)."""
        return self.catchability[:, :, None] * self.model.seen(self.values, self.biomass)


@dataclass(frozen=True, eq=False)
class Fit:
    """Estimates are medians over `central`: the optimum of a classic model, or else the draws."""

    model: Model
    posterior: Posterior
    draws: Stocks
    central: Stocks
    objective: float = np.nan  # -ln of a classic model's likelihood
    settled: bool = True  # whether the search for that optimum came to rest

    @cached_property
    def biomass(self) -> Array:
        """The estimate in each year."""
        return np.asarray(np.median(self.central.biomass, axis=0))

    @cached_property
    def mode(self) -> Optima:
        """What a quick refit finds in these data, starting from the estimate."""
        start = np.median(self.central.values, axis=0, keepdims=True)
        return optimise(self.model, start, Records.of(self.model))


def fit_production(
    model: Model, *, seed: int = 1, draws: int = DRAWS, runner: Runner = serial
) -> Fit:
    """Sample the posterior; for a classic model, climb from its best draws to the optimum."""
    (fit,) = runner(_fitted, [(model, seed, draws)], label="Fitting")
    return fit


def _fitted(task: tuple[Model, int, int]) -> Fit:
    model, seed, draws = task
    posterior = sample(model, seed=seed, draws=draws)
    drawn = _stocks(model, posterior.values, posterior.states)
    if not model.is_classic:
        return Fit(model, posterior, drawn, drawn)
    starts = posterior.values[np.argsort(posterior.log_likelihood)[-_STARTS:]]
    best, objective, settled = maximum_likelihood(model, starts)
    optimum = _stocks(model, best[None], weighed(model, best[None], best[None])[0])
    return Fit(model, posterior, drawn, optimum, objective, settled)


def _stocks(model: Model, values: Array, states: Array) -> Stocks:
    return Stocks(model, values, np.exp(states + values[:, [K]]))

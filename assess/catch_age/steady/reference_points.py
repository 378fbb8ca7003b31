"""The rates at which a steady stock meets an aim, by draw. NaN where no rate does."""

from collections.abc import Callable

import numpy as np

from assess.catch_age.model import Array
from assess.catch_age.population import Population
from assess.catch_age.steady.equilibrium import Equilibrium, SteadyState

_HALVINGS = 40
_GRID = np.concatenate([[0.0], np.geomspace(1e-4, 1, 60)])  # shares of the highest rate
_NUDGE = 1e-7  # of the highest rate, for slopes
_FEWEST_SPAWNERS = 1e-6  # of the unfished per recruit; a peak beyond is only the end of the stock


def rate_leaving(
    equilibrium: Equilibrium, share: float, amount: Callable[[SteadyState], Array]
) -> Array:
    """The rate that cuts an amount per recruit to a share of its unfished size."""
    unfished = amount(equilibrium.at(0 * equilibrium.highest_rate))
    return _first_zero(equilibrium, lambda rate: amount(equilibrium.at(rate)) - share * unfished)


def rate_taking(equilibrium: Equilibrium, share: float) -> Array:
    """The rate whose harvest is a share of all fish: the average exploitation over the ages."""

    def shortfall(rate: Array) -> Array:
        state = equilibrium.at(rate)
        return np.asarray(share * state.measure("total") - state.harvest)

    return _first_zero(equilibrium, shortfall)


def rate_of_slope(equilibrium: Equilibrium, share: float) -> Array:
    """Where yield per recruit rises at a share of its first slope: F0.1 at 0.1, and Fmax at 0."""

    def slope(rate: Array) -> Array:
        return _slope(equilibrium, lambda state: state.harvest, rate)

    first = slope(0 * equilibrium.highest_rate)
    return _first_zero(equilibrium, lambda rate: slope(rate) - share * first)


def rate_of_msy(equilibrium: Equilibrium) -> Array:
    """The rate that gives the largest sustained yield, unless that is the highest rate of all."""

    def sustained(state: SteadyState) -> Array:
        return np.asarray(state.harvest * state.recruits)

    rates = _GRID[:, None] * equilibrium.highest_rate
    yields = np.nan_to_num([sustained(equilibrium.at(rate)) for rate in rates])
    best, draws = yields.argmax(axis=0), np.arange(rates.shape[1])
    low, high = (rates[np.clip(best + k, 0, len(rates) - 1), draws] for k in (-1, 1))
    rate = _bisect(lambda rate: _slope(equilibrium, sustained, rate), low, high)
    spawning = equilibrium.at(rate).spawners > _FEWEST_SPAWNERS * equilibrium.at(0 * rate).spawners
    return np.where((best > 0) & (rate < (1 - 1e-4) * rates[-1]) & spawning, rate, np.nan)


def last_rate(population: Population) -> Array:
    """The rate, on the fleets' joint selectivity, at which the last year was fished."""
    numbers, left = population.numbers[:, -1], population.left[:, -1]
    removed = population.catch[:, :, -1].sum(axis=0)
    if population.model.fishing == "continuous":
        removed = numbers * np.log(np.maximum(numbers, 1e-300) / np.maximum(left, 1e-300))
    return np.asarray(removed.sum(axis=1) / (numbers * population.next_selectivity).sum(axis=1))


def _slope(equilibrium: Equilibrium, amount: Callable[[SteadyState], Array], rate: Array) -> Array:
    step = _NUDGE * equilibrium.highest_rate
    below = np.clip(rate - step, 0, equilibrium.highest_rate - 2 * step)
    return np.asarray(amount(equilibrium.at(below + 2 * step)) - amount(equilibrium.at(below)))


def _first_zero(equilibrium: Equilibrium, excess: Callable[[Array], Array]) -> Array:
    """The lowest rate at which something that starts positive stops being so."""
    rates = _GRID[:, None] * equilibrium.highest_rate
    first = np.argmax([excess(rate) <= 0 for rate in rates], axis=0)
    draws = np.arange(rates.shape[1])
    return np.where(
        first > 0, _bisect(excess, rates[first - 1, draws], rates[first, draws]), np.nan
    )


def _bisect(excess: Callable[[Array], Array], low: Array, high: Array) -> Array:
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        positive = excess(middle) > 0
        low, high = np.where(positive, middle, low), np.where(positive, high, middle)
    return np.asarray((low + high) / 2)

"""The posterior, by a population of Markov chains.

The chains start from the priors and are brought to the posterior by tempering (Del Moral, Doucet
and Jasra 2006), so that every mode has its share. Each then steps along the difference between
two others (ter Braak 2006), which follows a ridge with no tuning.
"""

from dataclasses import dataclass, replace

import numpy as np

from assess.chunks import generator
from assess.errors import ModelError
from assess.production.likelihood import weighed
from assess.production.model import Model
from assess.strategies.stock import Array, Rows

CHAINS = 404  # four to each of the groups that a risk's Monte Carlo error is judged from
DRAWS = 10 * CHAINS
_FIRST_TRIES = 20 * CHAINS
_STEPS_IN_A_STAGE = 12
_MOST_STAGES = 200
_FIRST_THINNING, _MOST_THINNING = 24, 384
_WANTED = 0.25  # effective draws, as a share of those kept
_PATHS_EVERY = 4  # steps, of which the last moves the path and the others the parameters
_STREAM = 7301


@dataclass(frozen=True, eq=False)
class Posterior:
    """Draw d comes from chain d % CHAINS."""

    values: Array  # draws × parameters
    states: Array  # draws × (years + 1): ln(B / K)
    log_likelihood: Array
    effective: float  # independent draws that they are worth, for the least known quantity
    drift: float  # the largest change of a mean between the halves of the chains, in SDs


class _Chains:
    """Where every chain stands."""

    def __init__(self, model: Model, rng: np.random.Generator) -> None:
        self.model, self.rng = model, rng
        # A flat 1 / K would spend the tries on stocks too small to have yielded the catches, so
        # they are spread over ln K, and then kept in proportion to the prior.
        spread = [replace(each, reciprocal=False) for each in model.parameters]
        columns = [each.quantiles(rng.random(_FIRST_TRIES)) for each in spread]
        self.values = np.column_stack(columns).clip(*model.bounds)
        self.normal = rng.standard_normal((_FIRST_TRIES, len(model.years)))
        self.states, self.weights = weighed(model, self.values, self.normal)
        possible = np.flatnonzero(np.isfinite(self.weights))
        if len(possible) < 2 * len(model.parameters):
            raise ModelError(
                "Hardly any stock that the priors and bounds allow could have yielded these "
                "catches. Check that K is in the unit of the catches, or allow a larger K or r."
            )
        tried = zip(model.parameters, spread, self.values[possible].T, strict=True)
        shares = np.exp(sum(own.log_density(x) - wide.log_density(x) for own, wide, x in tried))
        self.keep(possible[self._chosen(shares / shares.sum())])

    def _chosen(self, shares: Array) -> Rows:
        """A row for each chain, in proportion to the shares."""
        marks = (np.arange(CHAINS) + self.rng.random()) / CHAINS
        rows = np.searchsorted(shares.cumsum(), marks).clip(max=len(shares) - 1)
        return self.rng.permutation(rows)

    def keep(self, rows: Rows) -> None:
        self.values, self.normal = self.values[rows], self.normal[rows]
        self.states, self.weights = self.states[rows], self.weights[rows]

    def temper(self) -> bool:
        """Raise the likelihood's power from 0 to 1, each time by what keeps half the chains."""
        power = 0.0
        for _ in range(_MOST_STAGES):
            rises = (1 - power) * 0.8 ** np.arange(150)
            shares = np.exp(rises[:, None] * (self.weights - self.weights.max()))
            shares /= shares.sum(axis=1, keepdims=True)
            best = int(np.argmax(1 / (shares**2).sum(axis=1) >= CHAINS / 2))
            self.keep(self._chosen(shares[best]))
            power += rises[best]
            self.walk(_STEPS_IN_A_STAGE, power)
            if best == 0:
                return True
        return False

    def walk(self, steps: int, power: float = 1.0) -> None:
        first, second = slice(CHAINS // 2), slice(CHAINS // 2, None)
        for step in range(1, steps + 1):
            if self.model.process_sd is not None and step % _PATHS_EVERY == 0:
                fresh = self.rng.uniform(0.05, 1, (CHAINS, 1))
                normal = fresh * self.rng.standard_normal(self.normal.shape)
                normal += np.sqrt(1 - fresh**2) * self.normal
                self._try(slice(None), self.values, normal, power)
            else:
                for own, others in (first, second), (second, first):
                    values = self.values[own] + self._strides(self.values[others])
                    self._try(own, values, self.normal[own], power)

    def _strides(self, others: Array) -> Array:
        count, free = len(others), self.model.free
        one, another = self.rng.integers(count, size=(2, count))
        lengths = 1.7 / np.sqrt(free.sum()) * np.exp(self.rng.uniform(-2, 0.5, (count, 1)))
        jitter = 1e-6 * free * self.rng.standard_normal(others.shape)
        return np.asarray(lengths * (others[one] - others[another]) + jitter)

    def _try(self, own: slice, values: Array, normal: Array, power: float) -> None:
        states, weights = weighed(self.model, values, normal)
        gain = self.model.log_prior(values) - self.model.log_prior(self.values[own])
        gain += power * (weights - self.weights[own])
        moved = gain > -self.rng.standard_exponential(len(gain))
        self.values[own][moved], self.normal[own][moved] = values[moved], normal[moved]
        self.states[own][moved], self.weights[own][moved] = states[moved], weights[moved]

    def record(self, rounds: int, thinning: int) -> list[tuple[Array, Array, Array]]:
        kept = []
        for _ in range(rounds):
            self.walk(thinning)
            kept.append((self.values.copy(), self.states.copy(), self.weights.copy()))
        return kept


def sample(model: Model, *, seed: int, draws: int = DRAWS) -> Posterior:
    """At least so many draws. The chains run on, up to a limit, until they are worth a quarter."""
    chains, rounds = _Chains(model, generator(seed, _STREAM)), 2 * -(-draws // (2 * CHAINS))
    if not chains.temper():
        raise ModelError("No stock comes near these indices. Check them, and any fixed value.")
    thinning = _FIRST_THINNING
    chains.walk(3 * thinning)
    kept = chains.record(rounds, thinning)
    while True:
        values, states, weights = (np.concatenate(each) for each in zip(*kept, strict=True))
        watched = np.column_stack([values[:, model.free], states[:, -1]])
        effective, drift = _mixing(watched.reshape(rounds, CHAINS, -1))
        if effective >= _WANTED * draws or thinning >= _MOST_THINNING:
            return Posterior(values, states, weights, effective, drift)
        thinning *= 2
        kept = kept[1::2] + chains.record(rounds // 2, thinning)


def _mixing(values: Array) -> tuple[float, float]:
    """Of rounds × chains × quantities. Chains that have mixed have much the same mean."""
    values = values[..., np.ptp(values, axis=(0, 1)) > 0]
    spread, half = values.std(axis=(0, 1)), len(values) // 2
    effective = CHAINS * (spread / values.mean(axis=0).std(axis=0)) ** 2
    drift = np.abs(values[:half].mean(axis=(0, 1)) - values[half:].mean(axis=(0, 1))) / spread
    return float(min(effective.min(), len(values) * CHAINS)), float(drift.max())

"""The model of Pella and Tomlinson (1969), of which Schaefer's is the case n = 2.

    B(t + 1) = [B + r B (1 - (B / K)^(n - 1)) / (n - 1) - C(t)] exp(e),  e ~ N(0, process_sd²)
    ln I(t) = ln(q B(t)) + an error of sd observation_sd

A row of `values` holds the logarithms of r, K, the first year's B / K, n and process_sd; then each
index's observation_sd; then each index's level, which stands for its q.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from assess.production.priors import Parameter
from assess.strategies.stock import Array

R, K, DEPLETION, SHAPE, PROCESS_SD, FIRST_SD = range(6)
NEARLY_FOX = 1e-7  # a shape this close to 1 takes the limit, -r B ln(B / K)
_LEVEL = Parameter(lower=np.exp(-3), upper=np.exp(5))


@dataclass(frozen=True, kw_only=True, eq=False)
class Model:
    """Catches, indices, and what is known beforehand. Biomass runs a year past the catches."""

    first_year: int
    catch: Array  # years
    indices: Array  # indices × (years + 1); NaN where there is none
    timing: Array  # of each index: 0 sees B(t), and 0.5 its mean with what the year leaves
    r: Parameter
    capacity: Parameter  # K
    depletion: Parameter
    shape: Parameter
    process_sd: Parameter | None  # None: the past had no process error
    observation_sd: tuple[Parameter, ...]

    @property
    def years(self) -> NDArray[np.int64]:
        """Those with a biomass."""
        return self.first_year + np.arange(len(self.catch) + 1)

    @cached_property
    def parameters(self) -> tuple[Parameter, ...]:
        """In the order of `values`."""
        own = self.r, self.capacity, self.depletion, self.shape
        levels = [_LEVEL] * len(self.indices)
        return *own, self.process_sd or Parameter.fixed(1.0), *self.observation_sd, *levels

    @property
    def sds(self) -> slice:
        """Where `values` has each index's observation_sd."""
        return slice(FIRST_SD, FIRST_SD + len(self.indices))

    @cached_property
    def free(self) -> NDArray[np.bool_]:
        return np.array([parameter.is_free for parameter in self.parameters])

    @cached_property
    def bounds(self) -> Array:
        """Of `values`: 2 × parameters."""
        return np.log([(each.lower, each.upper) for each in self.parameters]).T

    @property
    def is_classic(self) -> bool:
        """Whether it has neither process error nor priors, and so a plain likelihood."""
        return self.process_sd is None and all(each.prior is None for each in self.parameters)

    @cached_property
    def centres(self) -> Array:
        """Each index's mean logarithm, from which its level is measured."""
        return np.asarray(np.nanmean(np.log(self.indices), axis=1))

    @cached_property
    def logs(self) -> Array:
        """The indices as the kernels take them."""
        return np.asarray(np.log(self.indices) - self.centres[:, None])

    def log_prior(self, values: Array) -> Array:
        """Of each row, but for a constant."""
        inside = ((values >= self.bounds[0]) & (values <= self.bounds[1])).all(axis=1)
        total = np.where(inside, 0.0, -np.inf)
        for column, parameter in zip(values.T, self.parameters, strict=True):
            total += parameter.log_density(column)
        return total

    def seen(self, values: Array, biomass: Array) -> Array:
        """The biomass that each index sees: rows × indices × (years + 1)."""
        r, capacity, shape = (np.exp(values[:, [column]]) for column in (R, K, SHAPE))
        change = surplus(biomass, r, capacity, shape) - np.append(self.catch, 0.0)
        return np.asarray(biomass[:, None] + self.timing[:, None] * change[:, None])

    def catchability(self, values: Array, biomass: Array) -> Array:
        """q: rows × indices. Without process error, a level of 0 is the q that fits best."""
        levels = values[:, self.sds.stop :]
        if self.process_sd is not None:
            return np.asarray(np.exp(levels + self.centres - values[:, [K]]))
        best = np.nanmean(np.log(self.indices / self.seen(values, biomass)), axis=2)
        return np.asarray(np.exp(levels + best))


def surplus(biomass: Array, r: Array, capacity: Array, shape: Array) -> Array:
    """What a stock adds in a year.

    >>> surplus(np.array([0.0, 50, 100]), 0.4, 100, np.array(2.0)).round(6).tolist()
    [0.0, 10.0, 0.0]
    """
    power = _off_fox(shape) - 1
    share = np.log(np.maximum(biomass / capacity, 1e-300))
    return np.asarray(0.0 - r * biomass * np.expm1(power * share) / power)


def msy_share(shape: Array) -> Array:
    """Bmsy / K = n^(1 / (1 - n)). Fmsy, as catch over biomass, is r / n.

    >>> msy_share(np.array([2.0, 1.0])).round(4).tolist()
    [0.5, 0.3679]
    """
    shape = _off_fox(shape)
    return np.asarray(shape ** (1 / (1 - shape)))


def _off_fox(shape: Array) -> Array:
    return np.where(np.abs(shape - 1) < NEARLY_FOX, 1 + NEARLY_FOX, shape)

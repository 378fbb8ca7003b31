"""What is known of a positive parameter before the fit. Densities are those of its logarithm."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from assess.strategies.stock import Array

_GRID = 20_001


@dataclass(frozen=True)
class Lognormal:
    median: float
    log_sd: float

    @property
    def centre(self) -> float:
        return self.median

    def log_density(self, logs: Array) -> Array:
        return np.asarray(-0.5 * ((logs - np.log(self.median)) / self.log_sd) ** 2)


@dataclass(frozen=True)
class Normal:
    mean: float
    sd: float

    @property
    def centre(self) -> float:
        """The value whose logarithm is likeliest."""
        return float(self.mean + np.hypot(self.mean, 2 * self.sd)) / 2

    def log_density(self, logs: Array) -> Array:
        return np.asarray(logs - 0.5 * ((np.exp(logs) - self.mean) / self.sd) ** 2)


@dataclass(frozen=True)
class InverseGamma:
    """Of a standard deviation: 1 / sd² is gamma, with this shape and a rate of `scale`."""

    shape: float
    scale: float

    @property
    def centre(self) -> float:
        return float(np.sqrt(self.scale / self.shape))

    def log_density(self, logs: Array) -> Array:
        return np.asarray(-2 * self.shape * logs - self.scale * np.exp(-2 * logs))


Prior = Lognormal | Normal | InverseGamma


@dataclass(frozen=True, kw_only=True)
class Parameter:
    """With no prior, its logarithm is flat between the bounds; or if `reciprocal`, 1 / it is."""

    lower: float
    upper: float
    prior: Prior | None = None
    reciprocal: bool = False

    @classmethod
    def fixed(cls, value: float) -> Self:
        return cls(lower=value, upper=value)

    @property
    def is_free(self) -> bool:
        return self.lower < self.upper

    def log_density(self, logs: Array) -> Array:
        """Within the bounds, but for a constant."""
        if self.prior is not None:
            return self.prior.log_density(logs)
        return -logs if self.reciprocal else np.zeros_like(logs)

    def quantiles(self, chances: Array) -> Array:
        """Of its logarithm, within the bounds.

        >>> np.exp(Parameter(lower=1, upper=100).quantiles(np.array([0.5]))).round(6).tolist()
        [10.0]
        >>> flat_in_rate = Parameter(lower=1, upper=4, reciprocal=True)
        >>> np.exp(flat_in_rate.quantiles(np.array([0.5]))).round(6).tolist()
        [1.6]
        """
        edges = np.linspace(np.log(self.lower), np.log(self.upper), _GRID)
        density = self.log_density((edges[1:] + edges[:-1]) / 2)
        below = np.append(0.0, np.exp(density - density.max()).cumsum())
        return np.asarray(np.interp(chances, below / below[-1], edges))

    @property
    def variance(self) -> float:
        """Of its logarithm."""
        return float(self.quantiles((np.arange(1000) + 0.5) / 1000).var())

    def residual(self, logs: Array) -> Array:
        """The prior as a term of least squares: half its square is the fall in log density."""
        centre = np.log(np.array(self.lower if self.prior is None else self.prior.centre))
        fall = self.log_density(centre) - self.log_density(logs)
        return np.asarray(np.sign(logs - centre) * np.sqrt(2 * np.abs(fall)))

"""Stock-recruit curves: R = α S / c(β S), where the crowding c rises from 1 with the spawners S.

    Ricker    c(x) = exp(x)        Beverton-Holt    c(x) = 1 + x    hockey stick    c(x) = max(1, x)

Another curve is a row of `_SHAPES`. To fit it inside a catch-age model, write it again, with its
adjoint, in `catch_age/kernel/recruitment.py`.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Form = Literal["ricker", "beverton-holt", "hockey-stick"]
_STEEPEST = 1 - 1e-12  # a Beverton-Holt curve of steepness 1 has no finite α


@dataclass(frozen=True, kw_only=True)
class _Shape:
    crowding: Callable[[Array], Array]  # c(x)
    log_crowding: Callable[[Array], Array]  # ln c(x), finite even where c would overflow
    density: Callable[[Array], Array]  # the x at which c has a given value
    compensation: Callable[[Array], Array]  # c in the unfished stock, from the steepness


_SHAPES: dict[Form, _Shape] = {
    "ricker": _Shape(
        crowding=np.exp,
        log_crowding=lambda density: density,
        density=np.log,
        compensation=lambda steepness: (5 * steepness) ** 1.25,
    ),
    "beverton-holt": _Shape(
        crowding=lambda density: 1 + density,
        log_crowding=np.log1p,
        density=lambda crowding: crowding - 1,
        compensation=lambda steepness: 4 * steepness / (1 - steepness),
    ),
    "hockey-stick": _Shape(
        crowding=lambda density: np.maximum(density, 1),
        log_crowding=lambda density: np.log(np.maximum(density, 1)),
        density=lambda crowding: np.where(crowding > 1, crowding, 0.0),
        compensation=lambda steepness: 5 * steepness,
    ),
}


@dataclass(frozen=True, eq=False)
class Curve:
    """One curve for each element of α and β, which broadcast against the spawners."""

    form: Form
    alpha: Array
    beta: Array

    @classmethod
    def of_steepness(
        cls, form: Form, steepness: Array, unfished_recruits: Array, per_recruit: Array
    ) -> "Curve":
        """Through R0 at S0 = R0 × the unfished spawners `per_recruit`, and h R0 at S0 / 5.

        >>> curve = Curve.of_steepness("ricker", np.array(0.7), np.array(100.0), np.array(3.0))
        >>> curve.recruits(np.array([60.0, 300.0])).round(6)
        array([ 70., 100.])
        """
        if form == "beverton-holt":
            steepness = np.minimum(steepness, _STEEPEST)
        ratio = _SHAPES[form].compensation(steepness)
        beta = _SHAPES[form].density(ratio) / (unfished_recruits * per_recruit)
        return cls(form, ratio / per_recruit, beta)

    def recruits(self, spawners: Array) -> Array:
        """The median recruits.

        >>> Curve("beverton-holt", np.array([3.0]), np.array([0.01])).recruits(np.array([200.0]))
        array([200.])
        """
        return np.asarray(self.alpha * spawners * np.exp(-self.log_crowding(spawners)))

    def crowding(self, spawners: Array) -> Array:
        """By how many times crowding cuts the recruits of each spawner."""
        return _SHAPES[self.form].crowding(self.beta * spawners)

    def log_crowding(self, spawners: Array) -> Array:
        return _SHAPES[self.form].log_crowding(self.beta * spawners)

    def steady_spawners(self, per_recruit: Array) -> Array:
        """The spawners that just replace themselves; 0 if none can, NaN if nothing checks them.

        >>> Curve("beverton-holt", np.array([3.0]), np.array([0.01])).steady_spawners(np.ones(1))
        array([200.])
        """
        density = _SHAPES[self.form].density(np.maximum(self.alpha * per_recruit, 1.0))
        return np.asarray(density / np.where(self.beta > 0, self.beta, np.nan))

    def steepness(self, per_recruit: Array) -> Array:
        """The share of the unfished recruits that a fifth of the unfished spawners give.

        >>> Curve("beverton-holt", np.array([12.0]), np.ones(1)).steepness(np.ones(1)).round(6)
        array([0.75])
        """
        shape, ratio = _SHAPES[self.form], self.alpha * per_recruit
        return np.asarray(0.2 * ratio / shape.crowding(0.2 * shape.density(np.maximum(ratio, 1))))


def slope_at_origin(form: Form, steepness: float, unfished_spawners_per_recruit: float) -> float:
    """The α at which a fifth of the unfished spawners give `steepness` of the recruits."""
    return float(_SHAPES[form].compensation(np.asarray(steepness)) / unfished_spawners_per_recruit)

"""The ways to measure a misfit.

All but one add up weight × (g(observed) - g(predicted))², each with its own transform g.
The multinomial adds up -weight × observed share × ln(predicted share).
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from assess.catch_age.kernel.layout import Array
from assess.compiling import part

PLAIN, LOG, INVERSE, ARCSINE, MULTINOMIAL = 0, 1, 2, 3, 4


@dataclass(frozen=True)
class Residual:
    """A transform g, its derivative, and the range that g of a possible observation lies in."""

    code: int
    transform: Callable[[Array], Array]
    slope: Callable[[Array], Array]
    lowest: float = 0.0
    highest: float = math.inf


RESIDUALS = {
    "plain": Residual(PLAIN, np.asarray, np.ones_like),
    "log": Residual(LOG, np.log, np.reciprocal, lowest=-math.inf),
    "inverse": Residual(INVERSE, np.reciprocal, lambda x: -1 / x**2),
    "arcsine-square-root": Residual(
        ARCSINE,
        lambda p: np.arcsin(np.sqrt(np.clip(p, 0, 1))),
        lambda p: 0.5 / np.sqrt(p * (1 - p)),
        highest=math.pi / 2,
    ),
    "multinomial": Residual(MULTINOMIAL, np.asarray, np.ones_like, highest=1.0),
}

# asin(√p) / √p for p up to ½, as a polynomial in p - ¼ that is exact to 1e-15. The library's
# arcsine works on one number at a time; this lets the processor do several at once.
_ARCSINE = tuple(
    np.polynomial.Chebyshev.interpolate(
        lambda x: np.arcsin(np.sqrt(x + 0.25)) / np.sqrt(x + 0.25), 17, domain=[-0.25, 0.25]
    )
    .convert(kind=np.polynomial.Polynomial)
    .coef[::-1]
    .tolist()
)
_SMALLEST_SHARE = 1e-40


@part
def misfit(code: int, target: Array, weight: Array, predicted: Array, d_predicted: Array) -> float:
    """One term of the objective, and its derivative. `target` is g(observed)."""
    total = 0.0
    if code == ARCSINE:
        for i in range(len(target)):
            share = predicted[i]
            lesser = max(min(share, 1 - share), _SMALLEST_SHARE)
            ratio = 0.0
            for coefficient in _ARCSINE:
                ratio = ratio * (lesser - 0.25) + coefficient
            angle = ratio * math.sqrt(lesser)
            residual = (angle if share < 0.5 else math.pi / 2 - angle) - target[i]
            total += weight[i] * residual * residual
            d_share = weight[i] * residual / math.sqrt(lesser * (1 - lesser))
            d_predicted[i] = d_share if lesser > _SMALLEST_SHARE else 0.0
        return total
    for i in range(len(target)):
        value, d_predicted[i] = predicted[i], 0.0
        if weight[i] == 0:
            continue
        if code == MULTINOMIAL:
            if target[i] > 0:
                total -= weight[i] * target[i] * math.log(value)
                d_predicted[i] = -weight[i] * target[i] / value
            continue
        if code == PLAIN:
            residual, slope = value - target[i], 1.0
        elif code == LOG:
            residual, slope = math.log(value) - target[i], 1 / value
        else:
            residual, slope = (1 / value - target[i] if value > 0 else math.inf), -1 / value**2
        total += weight[i] * residual * residual
        d_predicted[i] = 2 * weight[i] * residual * slope
    return total

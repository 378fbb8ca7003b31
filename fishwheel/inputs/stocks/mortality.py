"""Natural mortality, in either of the ways that [stock] may give it."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from assess.strategies.stock import Array
from fishwheel.study.loading import Study
from fishwheel.study.schema.stock import FittedStock, GivenStock

_MOST_MORTALITY = 5.0  # at the safest age; it leaves under 1% alive


def gives_mortality(study: Study, stock: GivenStock | FittedStock) -> bool:
    """Whether it gives natural_mortality rather than survival. It must give just one."""
    if (stock.survival is None) == (stock.natural_mortality is None):
        raise study.problem("stock.survival", "give either survival or natural_mortality.")
    return stock.survival is None


def survival_from(study: Study, mortality: ArrayLike) -> Array:
    """The share that survives an instantaneous rate for a year."""
    rates = np.asarray(mortality, dtype=float)
    if rates.min() > _MOST_MORTALITY:
        fix = "Give a rate such as 0.2, not a percentage."
        raise study.problem("stock.natural_mortality", "almost no fish would survive.", fix)
    return np.asarray(np.exp(-rates))


def mean_f_ages(study: Study, ages: Sequence[int], selectivity: Array) -> tuple[int, int] | None:
    """The first and last age of mean F, if they are named. `selectivity` is draws × ages."""
    if study.stock is None or study.stock.mean_f_ages is None:
        return None
    first, last = study.stock.mean_f_ages
    if first < ages[0] or last > ages[-1]:
        why = f"the stock's ages run from {ages[0]} to {ages[-1]}."
        raise study.problem("stock.mean_f_ages", why, "Give a first and a last age among them.")
    if not selectivity[:, first - ages[0] : last - ages[0] + 1].any(axis=1).all():
        why = "none of these ages can be caught, so their F is always 0."
        raise study.problem("stock.mean_f_ages", why, "Give the ages that are fished most.")
    return first, last

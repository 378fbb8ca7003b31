"""The ensemble: the members' forecasts, weighted by their past out-of-sample errors."""

import numpy as np

from assess.salmon.series import Array, discounts, known, mean, ratio

ERROR_DISCOUNT = 0.95
SHARPNESS = 8
WIDEST_RATIO = 3.0
SMALL_RUN = 0.05  # the share of a river's mean run below which a run counts as that size


def skill_weights(past: Array, runs: Array) -> Array:
    """Weights, not yet summing to 1, by member and river. `past` is members × rivers × years.

    A member's loss is its discounted absolute percentage error over that of the average member
    in the same years, half from the river itself and half from all rivers. Its weight is
    loss^-n, the likelihood of n Laplace errors, with n the years scored but at most 8.
    """
    errors = ratio(np.abs(past - runs), np.maximum(runs, SMALL_RUN * mean(runs)[:, None]))
    scored = ~np.isnan(errors)
    recency = scored * discounts(runs.shape[-1], ERROR_DISCOUNT)
    own = (recency * known(errors)).sum(-1)
    usual = (recency * known(mean(errors, axis=0))).sum(-1)
    shared = ratio(own.sum(1), usual.sum(1), 1.0)[:, None]
    years = scored.any(1).sum(-1)[:, None]
    trust = ratio(scored.sum(-1), scored.sum(-1) + years, 0.0)
    loss = trust * ratio(own, usual, 1.0) + (1 - trust) * shared
    return np.asarray(np.maximum(loss, 1e-3) ** -np.minimum(years, SHARPNESS))


def combine(members: Array, weights: Array, *, hold: bool = True) -> tuple[Array, Array]:
    """The weighted mean by river and age, and the weights, summing to 1, of a river's members.

    With `hold`, each member's run is first held within a factor of 3 of their median, since a
    sibling line can be carried far beyond its data by one odd count.
    """
    runs = members.sum(-1)
    present = weights * ~np.isnan(runs)
    shares = ratio(present, present.sum(0))
    middle = np.nanmedian(runs, axis=0)
    held = known(np.clip(runs, middle / WIDEST_RATIO, middle * WIDEST_RATIO) if hold else runs)
    usual = known(members).sum(0)  # gives the ages of a member that forecast no fish
    ages = np.where(runs[..., None] > 0, members, usual)
    ages = ratio(ages, ages.sum(-1, keepdims=True), 0.0)
    return ((shares * held)[..., None] * ages).sum(0), shares

"""Numbers of a given stock that do not agree with the rest of it."""

from collections.abc import Iterator, Mapping

import numpy as np

from assess.catch_age.steady.per_recruit import numbers_per_recruit
from assess.slips import Slip, find_growth_slips, find_slips
from assess.strategies.stock import Array, Stock
from fishwheel.inputs.slips import list_slips, schedule_slips, suspicion
from fishwheel.study.loading import Study
from fishwheel.wording import amount
from surveys.findings import Finding

_FAR_FROM_PAST = 20.0  # times its largest, or that fraction of its least
_PLUS_GROUP_SURVIVAL = 0.8  # at most: fishing keeps a long-lived stock's plus group from piling up


def implied_recruits(stock: Stock) -> Array:
    """By age, how many recruits would have left today's numbers, had none been caught."""
    survival = np.median(stock.survival, axis=0).clip(min=0.01)
    survival[-1] = min(survival[-1], _PLUS_GROUP_SURVIVAL)
    per_recruit = numbers_per_recruit(survival, plus_group=stock.plus_group)
    return np.asarray(np.median(stock.abundance, axis=0) / per_recruit)


def stock_slips(study: Study, stock: Stock, values: Mapping[str, Array]) -> Iterator[Finding]:
    """A value far from those beside it, or a past that is far from the present."""
    ages, recruits = [f"at age {age}" for age in stock.ages], implied_recruits(stock)
    numbers = np.median(stock.abundance, axis=0)
    slips = [slip for slip in find_slips(recruits) if slip.row or not stock.recruits_unseen]
    yield from list_slips(study, ("stock", "abundance"), numbers, ages, slips)
    usual = {key: np.median(rows, axis=0) for key, rows in values.items()}
    stated = {key: own.tolist() for key, own in usual.items() if getattr(study.stock, key, None)}
    yield from schedule_slips(study, stock.ages, stated)
    for key in "weight", "catch_weight", "spawning_weight":
        if key in usual:
            slips = list(find_growth_slips(usual[key], stock.ages))
            yield from list_slips(study, ("stock", key), usual[key], ages, slips)
    for key, rows, now in (
        ("past_recruits", stock.past_recruits, recruits.max()),
        ("past_spawners", stock.past_spawners, stock.size(stock.past_measure)),
    ):
        if rows is None:
            continue
        past = rows[0]
        years = [f"of {year}" for year in range(stock.year - len(past), stock.year)]
        yield from list_slips(study, ("stock", key), past, years, find_slips(past))
        past = past[past > 0]
        if not (now > 0 and past.size):
            continue
        if not past.min() / _FAR_FROM_PAST < now < past.max() * _FAR_FROM_PAST:
            slip = Slip(0, None, float(np.median(past) / now))
            why = suspicion("its median", slip, f"the {amount(now)} that abundance implies")
            yield study.finding(("stock", key), why, "Give both in the same unit.")

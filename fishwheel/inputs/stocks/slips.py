"""Numbers of a given stock that do not agree with the rest of it."""

from collections.abc import Iterator, Mapping

import numpy as np

from assess.catch_age.steady.per_recruit import numbers_per_recruit
from assess.slips import Slip, find_growth_slips, find_slips
from assess.strategies.stock import Array, Stock
from fishwheel.inputs.slips import CHECK_IT, list_slips, schedule_slips, suspicion
from fishwheel.study.loading import Study
from fishwheel.study.schema.search import SearchSection
from fishwheel.study.schema.strategy import StrategySection
from fishwheel.wording import amount
from surveys.findings import Finding, Place

_FAR_FROM_PAST = 20.0  # times its largest, or that fraction of its least
_POUNDS = 1.9  # an old fish does not grow so many times as heavy within a year
_PLUS_GROUP_SURVIVAL = 0.8  # at most: fishing keeps a long-lived stock's plus group from piling up


def implied_recruits(stock: Stock) -> Array:
    """By age, how many recruits would have left today's numbers, had none been caught."""
    survival = np.median(stock.survival, axis=0).clip(min=0.01)
    survival[-1] = min(survival[-1], _PLUS_GROUP_SURVIVAL)
    per_recruit = numbers_per_recruit(survival, plus_group=stock.plus_group)
    return np.asarray(np.median(stock.abundance, axis=0) / per_recruit)


def stock_slips(study: Study, stock: Stock, values: Mapping[str, Array]) -> Iterator[Finding]:
    """A value far from those beside it, or a past that is far from the present."""
    if getattr(getattr(study.stock, "abundance", None), "cv", None) == 0:
        why = "the stock's size is taken as exact, so the risks are too low."
        fix = "Give the CV of the last year's spawning biomass, from the assessment."
        yield study.finding(("stock", "abundance", "cv"), why, fix)
    if study.risk and (lines := study.placeholders):
        yield Finding(
            "what is marked PLACEHOLDER was made up on import, so this is a trial and not advice.",
            "Put in your own values, and delete each such comment.",
            at=Place(str(study.path)).on_line(lines[0]),
        )
    yield from _eggs_as_harvest(study, stock)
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
    yield from _other_units(study, usual, recruits[int(stock.recruits_unseen) :])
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


def _eggs_as_harvest(study: Study, stock: Stock) -> Iterator[Finding]:
    """A rule that takes a share of spawners, when those are not counted in the harvest's unit."""
    risk, output = study.risk, stock.spawning_output
    if not risk or output is None or stock.weight is None:
        return
    if 1 / _POUNDS < np.max(output) / np.max(stock.weight) < _POUNDS:
        return
    rules: dict[tuple[str | int, ...], StrategySection | SearchSection] = {
        ("strategy", at): each for at, each in enumerate(study.strategy)
    }
    if study.search:
        rules["search",] = study.search
    for key, each in rules.items():
        has_rate = each.rule in ("constant", "steps", "sliding")
        base = (each.rate_of or risk.rate_of or risk.measure) if has_rate else risk.measure
        if base == "spawners" and (has_rate or each.rule == "escapement" or each.max_rate):
            yield study.finding(
                (*key, "rule"),
                "its harvest is a share of the spawners, but spawning_output is far from the "
                "fish's weight, so eggs may be taken for a catch.",
                'Use a rate with rate_of = "F" or "mature", or a plain quota.',
            )


def _other_units(study: Study, usual: Mapping[str, Array], recruits: Array) -> Iterator[Finding]:
    """Weights that are far from the stock's own, or an r0 far from its youngest year classes."""
    for key in "catch_weight", "spawning_weight":
        if key not in usual or not (both := usual[key] * usual["weight"] > 0).any():
            continue
        ratios = usual[key][both] / usual["weight"][both]
        ratio = float(np.median(ratios[len(ratios) // 2 :]))
        if not 1 / _POUNDS < ratio < _POUNDS:
            why = suspicion("that of the older fish", Slip(0, None, ratio), "their weight")
            yield study.finding(("stock", key), why, CHECK_IT)
    if "r0" in usual and recruits.any():
        r0, now = float(usual["r0"][0]), float(np.median(recruits[recruits > 0][:3]))
        if not 1 / _FAR_FROM_PAST < r0 / now < _FAR_FROM_PAST:
            beside = f"the {amount(now)} recruits that abundance implies"
            why = suspicion(amount(r0), Slip(0, None, r0 / now), beside)
            yield study.finding(("stock", "recruitment", "r0"), why, "Give both in the same unit.")

"""The questions put to a sound production fit. A remedy is plain enough to stand by the advice."""

import math
from collections.abc import Iterator, Mapping
from itertools import combinations

import numpy as np

from assess.diagnostics.series import runs_test, trend
from assess.production.diagnostics import prior_shares, support_for_largest
from assess.production.model import PROCESS_SD, K
from fishwheel.analyses.diagnosis.checks.check import (
    UNLIKELY,
    VERY_UNLIKELY,
    Check,
    by_chance,
    graded,
)
from fishwheel.analyses.diagnosis.checks.stability import USUAL_RHO
from fishwheel.analyses.production.analysis import ProductionFit, limits
from fishwheel.analyses.production.soundness import MUCH_SUPPORT, NO_PROCESS_ERROR
from fishwheel.analyses.production.tables import columns_by_name, residuals
from fishwheel.inputs.levels import LEVEL
from fishwheel.wording import amount, listed, percent

MUCH_PRIOR, MOSTLY_PRIOR = 0.5, 0.8
_FLAT, _RECOVERY = 1.5, 1.2  # ratios between two biomasses
_LOOSE = 2.0  # the upper end of an interval over its lower
_EDGE = 0.1  # of a range of logarithms, and of the draws
_PRIOR_TAIL = 0.025
_FEWEST_SHARED = 5  # years, to compare two indices in
_APART, _FAR_APART = 1.5, 2.5  # the change in the ratio of two indices
_STALE = 3  # years


def data_or_priors(fitted: ProductionFit) -> Check:
    """How much of what is known of the three things that advice turns on comes from priors."""
    fit, columns = fitted.fit, columns_by_name(fitted)
    answers = {
        "the biomass": fit.draws.biomass[:, -1],
        "the depletion": fit.draws.series["depletion"][:, -1],
        "MSY": fit.draws.quantities["MSY"],
    }
    shares = {name: prior_shares(fit, drawn) for name, drawn in answers.items()}
    largest = max(shares.values(), key=np.sum)
    share, chief = float(largest.sum()), max(columns, key=lambda name: largest[columns[name]])
    parts = listed(f"{percent(round(own.sum(), 2))} for {name}" for name, own in shares.items())
    fixed = [name for name in ("r", "K") if not fit.model.free[columns[name]]]
    lead = "The data, more than the priors, set the answer."
    if fixed:
        lead = f"The answer takes {listed(fixed)} as exact, so its ranges and risks are too narrow."
    elif share > MUCH_PRIOR:
        lead = f"The priors, chiefly that of {chief}, set much of the answer."
    return Check(
        "data or priors",
        share,
        graded(caution=share > MUCH_PRIOR or bool(fixed), fail=share > MOSTLY_PRIOR),
        f"{lead} Of what is known, priors and bounds supply {parts}.",
        "Say where each prior comes from, and compare variants with others that are plausible.",
    )


def scale(fitted: ProductionFit) -> Check:
    """The data rule out a small stock more firmly than a large one, so a loose K leans high."""
    if fitted.fit.model.capacity.prior is not None:
        return Check.untested("stock size", "K has a prior.")
    lower, upper = limits(fitted.fit.draws.quantities["K"], LEVEL)
    loose = bool(upper > _LOOSE * lower)
    finding = f"The {100 * LEVEL:g}% interval of K spans a factor of {upper / lower:.1f}."
    if loose:
        finding += (
            " The default prior on K then shapes the biomass, which is likelier to be too high "
            "than too low, and the risks too low."
        )
    remedy = "Give K a prior, or give r one from other knowledge."
    return Check("stock size", upper / lower, graded(caution=loose), finding, remedy)


def conflict(fitted: ProductionFit) -> Check:
    """Whether the data pull a parameter of the stock out into its prior's tail."""
    name, fit, odd, tested = "priors against the data", fitted.fit, [], False
    for key, at in columns_by_name(fitted).items():
        if at < PROCESS_SD and (own := fit.model.parameters[at]).prior is not None:
            lower, upper = own.quantiles(np.array([_PRIOR_TAIL, 1 - _PRIOR_TAIL]))
            middle, tested = np.median(fit.draws.values[:, at]), True
            if not lower <= middle <= upper:
                odd.append(f"{key} at {amount(math.exp(middle))}")
    if not tested:
        return Check.untested(name, "Nothing about the stock has a prior.")
    finding = "Each estimate lies within the middle 95% of its prior."
    if odd:
        finding = f"The data put {listed(odd)}, outside the middle 95% of the prior."
    remedy = "The estimate is a compromise that neither supports. Check the prior and the data."
    return Check(name, len(odd), graded(caution=bool(odd)), finding, remedy)


def bounds(fitted: ProductionFit) -> Check:
    """Whether a parameter runs along a ridge until a bound stops it."""
    fit, pressed = fitted.fit, {}
    # The default prior thins out the draws at K's upper bound, whatever the data say.
    unchecked = fit.model.capacity.reciprocal and support_for_largest(fit) > MUCH_SUPPORT
    for name, at in columns_by_name(fitted).items():
        if at <= PROCESS_SD and fit.model.free[at]:
            ends, drawn = fit.model.bounds[:, at], fit.draws.values[:, at]
            reach = _EDGE * min(np.ptp(ends), np.ptp(drawn))
            for side, end in zip(("lower", "upper"), ends, strict=True):
                optimum = abs(np.median(fit.central.values[:, at]) - end) < 1e-6
                crowded = np.mean(np.abs(drawn - end) < reach) > _EDGE
                if optimum or crowded or (unchecked and (at, side) == (K, "upper")):
                    pressed[at, side] = f"{name} run to its {side} bound of {amount(math.exp(end))}"
    finding = "No estimate is held back by a bound."
    if pressed:
        finding = f"The data let {listed(pressed.values())}."
    remedy = "The bound then shapes the ranges and risks. Give a prior from other knowledge."
    verdict = graded(caution=bool(pressed), fail=(K, "upper") in pressed)
    return Check("bounds", len(pressed), verdict, finding, remedy)


def contrast(fitted: ProductionFit) -> Check:
    """r and K are told apart only by a stock that is seen both to fall and to recover."""
    fit = fitted.fit
    seen = np.flatnonzero(np.isfinite(fit.model.indices).any(axis=0))
    biomass = fit.biomass[seen[0] : seen[-1] + 1]
    span = float(biomass.max() / biomass.min())
    lowest = int(np.argmin(biomass / np.maximum.accumulate(biomass)))
    rise = float(max(biomass[lowest:].max() / biomass[lowest], biomass[-1] / biomass[0]))
    finding = f"In the years with an index the stock varied {span:.1f}-fold"
    if span < _FLAT:
        finding += ", too little to show how it answers to fishing."
    elif rise < _RECOVERY:
        finding += ", but only fell. Such a one-way trip hardly tells r from K."
    else:
        finding += f", and was seen to grow by {percent(rise - 1)}."
    remedy = "How fast it would rebuild is poorly known. A prior on r helps most."
    return Check(
        "contrast", span, graded(caution=span < _FLAT or rise < _RECOVERY), finding, remedy
    )


def assumptions(fitted: ProductionFit) -> Iterator[Check]:
    """Whether it allows for chance, can have been unfished at first, and was seen lately."""
    model, section = fitted.fit.model, fitted.study.production
    if model.process_sd is None:
        yield NO_PROCESS_ERROR
    if section is not None and section.initial_depletion is None:
        share = float(model.catch[0] / model.catch.max())
        finding = (
            f"The stock is taken as unfished in {model.first_year}, when the catch was "
            f"{percent(share)} of its largest."
        )
        remedy = (
            "If it was fished before, the risks may be too low. Give initial_depletion a prior."
        )
        yield Check("unfished start", share, graded(caution=share > 0.5), finding, remedy)
    last = int(model.years[np.isfinite(model.indices).any(axis=0)][-1])
    gap = max(int(model.years[-2]) - last, 0)
    finding = f"The last index is of {last}, and the last catch of {model.years[-2]}."
    remedy = "The stock since then is only a projection. Add a recent index."
    yield Check("recent index", gap, graded(caution=gap > _STALE), finding, remedy)


def runs(fitted: ProductionFit) -> Check:
    """Whether an index lies on one side of the fit for years on end."""
    groups = residuals(fitted).groupby("source", sort=False)["residual"]
    chances = {str(name): runs_test(own.to_numpy()) for name, own in groups}
    worst = min(chances, key=lambda name: chances[name])
    luck = min(chances[worst] * len(chances), 1.0)
    finding = "No index lies on one side of the fit for longer than chance allows."
    if luck < UNLIKELY:
        finding = f'"{worst}" lies on one side of the fit for years on end. {by_chance(luck)}'
    remedy = "The ranges may be too narrow. " + (
        "Look for a change in catchability, or in the reporting of catches."
        if fitted.fit.model.process_sd
        else "Set process_error = true."
    )
    verdict = graded(caution=luck < UNLIKELY, fail=luck < VERY_UNLIKELY)
    return Check("residual runs test", luck, verdict, finding, remedy)


def agreement(fitted: ProductionFit) -> Check:
    """Whether the ratio of two indices drifts, which no stock could explain."""
    name, pairs = "indices agree", []
    for (one, first), (other, second) in combinations(
        zip(fitted.read.names, fitted.fit.model.logs, strict=True), 2
    ):
        ratio = first - second
        if len(years := np.flatnonzero(np.isfinite(ratio))) >= _FEWEST_SHARED:
            change = math.exp(abs(np.polyfit(years, ratio[years], 1)[0]) * np.ptp(years))
            pairs.append((np.nan_to_num(trend(ratio).p, nan=1.0), change, one, other))
    if not pairs:
        return Check.untested(name, f"No two indices share {_FEWEST_SHARED} years.")
    luck, change, one, other = min(pairs, key=lambda pair: (pair[1] < _APART, pair[0]))
    luck = min(luck * len(pairs), 1.0)
    verdict = graded(
        caution=change > _APART and luck < UNLIKELY,
        fail=change > _FAR_APART and luck < VERY_UNLIKELY,
    )
    finding = f'"{one}" and "{other}" drift {change:.1f}-fold apart. {by_chance(luck)}'
    remedy = "Both cannot follow the stock. Fit a variant to each, and make each a [[state]]."
    return Check(name, change, verdict, finding, remedy)


def retrospective(ratios: Mapping[int, float]) -> Check:
    """Mohn's rho of the forecasts, which counts only if all of them erred the same way."""
    name = "retrospective (Mohn's rho)"
    if len(ratios) < 2:
        return Check.untested(name, "Too few of the shorter series of years can be fitted.")
    changes = np.array(list(ratios.values())) - 1
    rho = float(changes.mean())
    large = not USUAL_RHO[0] <= rho <= USUAL_RHO[1] and bool((changes * rho > 0).all())
    finding = (
        f"Fits that ended in {len(ratios)} earlier years forecast the stock {percent(abs(rho))} "
        f"{'higher' if rho > 0 else 'lower'} than it now seems to have been, on average."
    )
    remedy = f"Allow for the latest estimate being too {'high' if rho > 0 else 'low'} as well."
    return Check(name, rho, graded(caution=large), finding, remedy)

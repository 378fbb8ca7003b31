"""Numbers of [risk], the states and the strategies that are allowed, but unlikely to be meant."""

from collections.abc import Iterator

import numpy as np

from assess.slips import Slip, size_of
from assess.strategies.futures import Chunk
from assess.strategies.recruitment.curve import StockRecruit
from assess.strategies.recruitment.kind import Recruitment
from assess.strategies.rules import out_of_scale
from assess.strategies.stock import Array, Stock
from fishwheel.inputs.slips import suspicion
from fishwheel.inputs.stocks.slips import implied_recruits
from fishwheel.inputs.strategies.checking import Place, practices
from fishwheel.study.loading import Study
from fishwheel.study.schema.risk import RiskSection
from fishwheel.study.schema.shares import relatives
from fishwheel.study.schema.state import StateSection
from fishwheel.wording import amount
from surveys.findings import Finding

_USUAL_MULTIPLIERS = 0.5, 2.0
_WIDEST_FRACTION = 2.0  # a larger cv or limit on change is likelier to be a percentage
_FAR_THRESHOLD = 15.0  # times the stock, or that fraction of it
_NEAR_THRESHOLD = 5.0  # a stock that has been within so many times its threshold vouches for it
_MOST_RECRUITS = 8.0  # times the largest year class known
_FEWEST_RECRUITS = 0.01  # of the usual one
_HIGHEST_F = 2.0  # a higher one is likelier to be a percentage
_LEAST_CATCH = 0.001  # of the stock
_TRIAL_PATHS = 101
_CHECK_UNIT = "Check the unit, and that no number has a point between its thousands."


def key_slips(study: Study, risk: RiskSection) -> Iterator[Finding]:
    """What shows without knowing the stock."""
    if risk.threshold == 0:
        why = "no stock can fall below 0, so every risk is 0."
        yield study.finding("risk.threshold", why, "Give the level that it should stay above.")
    for place, section in practices(study):
        for key in "implementation", "knowledge":
            if errors := getattr(section, key):
                yield from _multiplier(study, (*place, key, "bias"), errors.bias)
                yield from _fraction(study, (*place, key, "cv"), errors.cv)
        yield from _fraction(study, (*place, "max_increase"), section.max_increase or 0.0)
    for number, own in enumerate(study.strategy):
        rates = [own.rate or 0.0, *(pair[1] for pair in own.steps or own.points or ())]
        if own.rate_of == "F" and (f := max(rates)) > _HIGHEST_F:
            why = f"F = {f:g} takes {-np.expm1(-f):.0%} of the fish in a year."
            yield study.finding(("strategy", number), why, f"For about {f:g}%, write {f / 100:g}.")
    for number, state in enumerate(study.state):
        for key in "survey_bias", "survival_factor":
            yield from _multiplier(study, ("state", number, key), getattr(state, key) or 1.0)
        if state.productivity > _MOST_RECRUITS:
            yield from _fraction(study, ("state", number, "productivity"), state.productivity)
        years = sorted(state.recruitment.years or ()) if state.recruitment else []
        if len(years) == 2 and years[1] - years[0] > 1:
            yield study.finding(
                ("state", number, "recruitment", "years"),
                f"only the two years {years[0]} and {years[1]} are resampled, and none between.",
                f"For all of them, write years = {{ from = {years[0]}, to = {years[1]} }}.",
            )


def _multiplier(study: Study, place: Place, value: float) -> Iterator[Finding]:
    least, most = _USUAL_MULTIPLIERS
    if not least <= value <= most:
        change = value if value < 1 else value / 100 if value < 50 else 1 - value / 100
        fix = f"For {change:.0%} more write {1 + change:g}, and for as much less {1 - change:g}."
        why = f"this multiplies, so {value:g} means {value:.0%} of the true amount."
        yield study.finding(place, why, fix)


def _fraction(study: Study, place: Place, value: float) -> Iterator[Finding]:
    if value > _WIDEST_FRACTION:
        why = f"this is a fraction, so {value:g} means {value:.0%}."
        yield study.finding(place, why, f"Write {value:g}% as {value / 100:g}.")


def scale_slips(
    study: Study, risk: RiskSection, size: float, what: str, unit: str, lowest: float
) -> Iterator[Finding]:
    """A threshold or a rule that is far from the stock: `size` now, and `lowest` in the past."""
    if not size > 0:
        return
    stock, ratio = f"the {what}, which is about {amount(size)} {unit}", risk.threshold / size
    vouched = lowest < _NEAR_THRESHOLD * risk.threshold
    if 0 < ratio < 1 / _FAR_THRESHOLD ** (2 if vouched else 1) or ratio > _FAR_THRESHOLD:
        effect = "the risks may be far too low" if ratio < 1 else "the risks may be far too high"
        why = f"{amount(risk.threshold)} is {size_of(ratio)} {stock}, so {effect}."
        yield study.finding("risk.threshold", why, _CHECK_UNIT)
    catches: dict[Place, object] = {("risk", "interim_catch"): risk.interim_catches}
    catches |= {("strategy", place, "quota"): own.quota for place, own in enumerate(study.strategy)}
    for place, each in catches.items():
        if isinstance(each, tuple) and (tiny := [c for c in each if 0 < c < _LEAST_CATCH * size]):
            why = f"{amount(tiny[0])} is {size_of(tiny[0] / size)} {stock}."
            yield study.finding(place, why, _CHECK_UNIT)
    for number, section in enumerate(study.strategy):
        if any(relatives(section)):  # a share is in no wrong unit
            continue
        levels = [tier.level for tier in section.build().tiers()]
        # A first step at 1 is a way to say "whenever there are any".
        if out_of_scale(levels, size) or any(
            out_of_scale([level], size) for level in levels if level > 1
        ):
            why = f"its stock sizes are far off {stock}."
            yield study.finding(("strategy", number), why, _CHECK_UNIT)


def recruit_slips(
    study: Study, place: int, state: StateSection, recruitment: Recruitment, stock: Stock
) -> Iterator[Finding]:
    """Future recruits that are far from those of the past, or those that the stock implies."""
    section = state.recruitment
    levels = [section.value, section.median, section.alpha] if section else []
    levels += section.values or [] if section else []
    if not any(isinstance(level, float) for level in levels):
        return
    known = implied_recruits(stock)
    if stock.past_recruits is not None:
        known = np.median(stock.past_recruits, axis=0)
    future = _usual_recruits(recruitment, stock, len(levels))
    known, future = known[known > 0], future[future > 0]
    if not known.size or not future.size:
        return
    usual = float(np.median(known))
    if future.max() > _MOST_RECRUITS * known.max():
        level = float(future.max())
    elif future.min() < _FEWEST_RECRUITS * usual:
        level = float(future.min())
    else:
        return
    source = "the numbers at age imply" if stock.past_recruits is None else "was usual in the past"
    yield study.finding(
        ("state", place, "recruitment"),
        suspicion(
            f"a recruitment of {amount(level)}",
            Slip(0, None, level / usual),
            f"the {amount(usual)} that {source}",
        ),
        "Count recruits in the unit of the stock's numbers.",
    )


def _usual_recruits(recruitment: Recruitment, stock: Stock, years: int) -> Array:
    """The median of each coming year, if the spawners stay as they are."""
    chunk = Chunk(seed=0, start=0, size=_TRIAL_PATHS, years=max(years, 1))
    rows = chunk.rows(stock.draws)
    recruits = recruitment.draw(stock, rows, chunk)
    if isinstance(recruitment, StockRecruit):
        spawners = (stock.abundance * stock.counts(stock.past_measure)).sum(axis=1)[rows]
        recruits = recruits * recruitment.curve(stock, rows).recruits(spawners)[:, None]
    return np.asarray(np.median(recruits, axis=0))

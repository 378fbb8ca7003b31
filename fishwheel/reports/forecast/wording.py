"""What a season's forecast allows, and how sure that is, in plain sentences."""

import math

from assess.season import Season
from assess.strategies.rules import rate_at
from fishwheel.wording import Labelled, amount, chance, interval, listed, percent, short_of_certain

NO_RULE = "The study has no harvest rule in [forecast], so no harvest is worked out."
_NEAR = 0.05  # of the forecast: a step this close is worth a sentence
_JUMP = 1.01  # a harvest that changes by more across a step's edge does not merely slide


def likelihood(share: float) -> str:
    """A chance in words. No number of refits shows a step to be impossible, or certain.

    >>> likelihood(0), likelihood(0.37), likelihood(1)
    ('<1%', '37%', '>99%')
    """
    return percent(short_of_certain(share))


def size_words(season: Season) -> str:
    """The estimate with its unit and interval."""
    limits = "" if season.spread is None else f" ({interval(season.level, *season.limits)})"
    return f"{amount(season.estimate)} {season.unit}{limits}"


def advice(season: Season, base: str = "the forecast") -> tuple[str, ...]:
    """The harvest, its split, and the chance that the stock belongs in another step."""
    if season.rule is None:
        return (NO_RULE,)
    if not season.harvest:
        return ("The rule closes the fishery.", *_chances(season), *_near_step(season))
    allowed = f"{amount(season.harvest)} {season.unit}, {chance(season.rate)} of {base}"
    if season.rule.in_f:
        f = float(rate_at(season.rule, season.estimate))
        allowed = f"{amount(season.harvest)} {season.unit}, at F = {f:.3g}"
    parts = [
        f"{amount(share * season.harvest)} for {fishery}"
        for fishery, share in (season.shares or {}).items()
    ]
    split = f": {listed(parts)}" if parts else ""
    return (f"The rule allows {allowed}{split}.", *_chances(season), *_near_step(season))


def _chances(season: Season) -> tuple[str, ...]:
    steps = season.steps
    if season.spread is None or len(steps) < 2:
        return ()
    own = int(steps["holds_forecast"].argmax())
    levels, chances = steps["from"].tolist(), steps["chance"].to_numpy()
    if own == 0:
        return (
            f"The chance that the stock is in fact {amount(levels[1])} or more, enough to open, "
            f"is {likelihood(1 - chances[0])}.",
        )
    closed = f"under {amount(levels[1])}, too small to open, is {likelihood(chances[0])}"
    if own == 1:
        return (f"The chance that the stock is in fact {closed}.",)
    return (
        f"The chance that the stock is in fact under {amount(levels[own])}, in a lower step, is "
        f"{likelihood(chances[:own].sum())}; that it is {closed}.",
    )


def _near_step(season: Season) -> tuple[str, ...]:
    assert season.rule is not None
    for tier in season.rule.tiers()[1:]:
        scale = tier.level / (season.estimate or math.inf)
        if abs(scale - 1) > _NEAR:
            continue
        under, over = map(season.harvest_if, (tier.level * (1 - 1e-9), tier.level))
        if over > under * _JUMP and over > 1e-6 * tier.level:
            side = f"{percent(abs(1 / scale - 1), 1)} {'above' if scale <= 1 else 'below'}"
            return (
                Labelled(
                    "Close call",
                    f"The forecast is only {side} the step at {amount(tier.level)}, "
                    f"where the harvest jumps from {amount(under)} to {amount(over)}.",
                ),
            )
    return ()

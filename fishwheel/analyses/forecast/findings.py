"""What speaks against a forecast, or against the rule that acts on it."""

from collections.abc import Iterator

from assess.season import Season
from assess.strategies.rules import out_of_scale
from fishwheel.audit import Audit
from fishwheel.wording import amount
from surveys.findings import Finding

_MORE_REFITS = "Raise --bootstrap."
_FEW_REFITS = 100
_VAGUE = 5.0  # an interval's upper end over its lower


def interval_findings(season: Season, refits: int) -> Iterator[Finding]:
    """Where the interval from a fit's refits is missing, rough or very wide."""
    if not refits:
        yield Finding("Without refits there is no interval.", _MORE_REFITS)
    elif season.spread is None:
        yield Finding("There are too few refits for an interval.", _MORE_REFITS)
    elif refits < _FEW_REFITS:
        yield Finding("The interval rests on few refits, and is rough.", _MORE_REFITS)
    lower, upper = season.limits
    if upper > _VAGUE * lower:
        yield Finding(
            f"The forecast is poorly determined: its interval runs from {amount(lower)} to "
            f"{amount(upper)}.",
            "See what fishwheel diagnose says before acting on it.",
        )


def rule_findings(season: Season) -> Audit:
    """A rule that seems to be in another unit than the forecast, or would take all of it."""
    warnings, alerts = [], []
    tiers = () if season.rule is None else season.rule.tiers()
    if out_of_scale((tier.level for tier in tiers), season.estimate):
        why = (
            f"The stock sizes in the rule are far off the forecast for {season.stock}, "
            f"{amount(season.estimate)} {season.unit}."
        )
        warnings.append(Finding(why, "Check that they are in that unit."))
    in_f = season.rule is not None and season.rule.in_f  # no F takes every fish
    if not in_f and season.harvest and season.harvest >= (season.base or season.estimate):
        why = (
            f'The rule for "{season.stock}" allows {amount(season.harvest)} {season.unit}, which '
            "is all that is forecast, or more."
        )
        alerts.append(Finding(why, "Check its units, or give it a threshold or a max_rate."))
    return Audit(warnings=tuple(warnings), alerts=tuple(alerts))

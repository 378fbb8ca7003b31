"""The level of an interval: checking it, and saying it."""

import math

from fishwheel.output.wording import amount
from surveys.errors import InputError


def check_level(level: float) -> None:
    """Refuse what is not the level of an interval."""
    if not 0 < level < 1:
        raise InputError(f"The level is a fraction between 0 and 1, not {level:g}. For 80%, 0.8.")


def interval(level: float, lower: float, upper: float) -> str:
    """An interval in words.

    >>> interval(0.8, 12, 15)
    '80% interval 12 to 15'
    """
    if math.isnan(lower):
        return "no interval can be determined"
    return f"{100 * level:g}% interval {amount(lower)} to {amount(upper)}"

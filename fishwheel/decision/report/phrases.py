"""Scores, chances and tipping points in everyday words."""

from fishwheel.decision.weighing.tipping import Tip
from fishwheel.strategies.report.wording import chance

RULE_NAMES = {
    "geometric-mean": "the group as a whole (geometric mean)",
    "maximax": "the keenest stakeholder (maximax)",
    "maximin": "the least content stakeholder (maximin)",
    "most-harvest": "most harvest",
}


def points(score: float) -> str:
    """A score from 0 to 1 as points out of 100."""
    return f"{100 * score:.1f}"


def odds(risk: float) -> str:
    """A chance again, as a count that is easier to picture; empty where that would not help.

    >>> odds(0.24), odds(0.4), odds(0.99)
    (', about 1 in 4', ', about 4 in 10', '')
    """
    if not 0.02 <= risk < 0.95:
        return ""
    return f", about 1 in {1 / risk:.0f}" if risk < 0.36 else f", about {10 * risk:.0f} in 10"


def subject(tip: Tip) -> str:
    """What moves."""
    return {
        "issue": f'the weight of "{tip.name}"',
        "state": f'the chance of "{tip.name}"',
        "limit": "the risk limit",
    }[tip.kind]


def change(tip: Tip) -> str:
    """The move that tips the decision, as a clause."""
    verb = "rises" if tip.at > tip.now else "falls"
    if chance(tip.now) == chance(tip.at):
        return f"{subject(tip)} {verb} at all from {chance(tip.now)}"
    return f"{subject(tip)} {verb} from {chance(tip.now)} to {chance(tip.at)}"

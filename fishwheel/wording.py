"""Numbers, lists and users' labels as they are written for people."""

import math
import re
from collections.abc import Iterable, Sequence
from typing import Self

# Control codes, overrides of writing direction, and halves of surrogate pairs.
_CONTROLS = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202d\u202e\ud800-\udfff\ufffe\uffff]")


class Labelled(str):
    """A sentence of an answer with a short label, which a page sets apart from its text.

    >>> sentence = Labelled("Why", "It is the safest.")
    >>> sentence, sentence.label
    ('Why: It is the safest.', 'Why')
    """

    label: str
    text: str
    gist: str  # the text is this and then the detail, which a page shows smaller
    detail: str

    def __new__(cls, label: str, gist: str, detail: str = "") -> Self:
        text = " ".join(filter(None, (gist, detail)))
        sentence = super().__new__(cls, f"{label}: {text}")
        sentence.label, sentence.text, sentence.gist, sentence.detail = label, text, gist, detail
        return sentence

    def __reduce__(self) -> tuple[type[Self], tuple[str, str, str]]:
        return type(self), (self.label, self.gist, self.detail)


def inert(text: str) -> str:
    r"""Text with its control characters spelled out, so that it cannot steer a terminal.

    >>> print(inert("\x1b[2Jcrowding"))
    \x1b[2Jcrowding
    """
    return _CONTROLS.sub(lambda match: ascii(match[0])[1:-1], text)


def percent(share: float, decimals: int = 0) -> str:
    """A share as a percentage that never rounds a chance into an impossibility or a certainty.

    >>> percent(0.24), percent(0.001), percent(0.999), percent(0)
    ('24%', '<1%', '>99%', '0%')
    """
    step = 10.0 ** -(decimals + 2)
    if 1e-12 < share <= step / 2:
        return f"<{step:.{decimals}%}"
    if 1 - step / 2 <= share < 1 - 1e-12:
        return f">{1 - step:.{decimals}%}"
    return f"{share:z.{decimals}%}"


def amount(value: float) -> str:
    """A quantity to three significant figures, or to the unit when it has more.

    >>> amount(15528.4), amount(12.345), amount(0.5), amount(2.5e-7)
    ('15,528', '12.3', '0.5', '2.5e-07')
    """
    if not math.isfinite(value) or abs(value) >= 1e15:
        return f"{value:.3g}"
    return f"{value:,.0f}" if abs(value) >= 99.95 else f"{value:z.3g}"


def listed(items: Iterable[str], *, most: int = 6) -> str:
    """Items as they are listed in a sentence.

    >>> listed(["guides", "anglers", "lodges"])
    'guides, anglers and lodges'
    """
    words = list(items)
    if len(words) > most:
        words[most - 1 :] = [f"{len(words) - most + 1} others"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


CURVES = {"ricker": "Ricker", "beverton-holt": "Beverton-Holt", "hockey-stick": "hockey-stick"}
MEASURES = {
    "total": "whole stock",
    "mature": "mature stock",
    "exploitable": "exploitable stock",
    "mature_exploitable": "mature exploitable stock",
    "spawners": "spawning stock",
}


def measure_name(measure: str) -> str:
    """As a fit's tables name it.

    >>> measure_name("total"), measure_name("spawners")
    ('total stock', 'spawning stock')
    """
    return "total stock" if measure == "total" else MEASURES[measure]


def measure_time(measure: str) -> str:
    """When in the year a measure is taken."""
    return "at spawning time" if measure == "spawners" else "before fishing"


def chance(value: float) -> str:
    """A percentage with one decimal where it needs one.

    >>> chance(0.2403), chance(0.125), chance(0.0002)
    ('24%', '12.5%', '<0.1%')
    """
    return percent(value, 1).replace(".0%", "%")


def risk_chance(risk: float) -> str:
    """A simulated risk. No simulation shows that a thing cannot happen, or must.

    >>> risk_chance(0), risk_chance(0.24), risk_chance(1)
    ('<0.1%', '24%', '>99.9%')
    """
    return chance(short_of_certain(risk))


def short_of_certain(share: float) -> float:
    """A chance, moved off 0 and 1 by too little to show."""
    return min(max(share, 1e-6), 1 - 1e-6)


def quoted(names: Iterable[str]) -> str:
    """Names in quotes, as they are listed in a sentence."""
    return listed(f'"{name}"' for name in names)


def interval(level: float, lower: float, upper: float) -> str:
    """An interval in words.

    >>> interval(0.8, 12, 15)
    '80% interval 12 to 15'
    """
    if math.isnan(lower):
        return "no interval can be determined"
    return f"{100 * level:g}% interval {amount(lower)} to {amount(upper)}"


def counted(number: int, noun: str) -> str:
    """A number with its noun.

    >>> counted(1, "issue"), counted(1200, "issue")
    ('1 issue', '1,200 issues')
    """
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def ratio_text(ratio: float) -> str:
    """A comparison as people write it.

    >>> ratio_text(3), ratio_text(0.2), ratio_text(0.4587)
    ('3', '1/5', '1/2.2')
    """
    larger = f"{max(ratio, 1 / ratio):,.1f}".removesuffix(".0")
    return larger if ratio >= 1 or larger == "1" else f"1/{larger}"


def mean_f_words(ages: Sequence[int] | None) -> str:
    """What "F" stands for, given the first and last age of its mean.

    >>> mean_f_words((2, 6))
    'the mean fishing mortality of ages 2 to 6'
    """
    if ages is None:
        return "the fishing mortality of the most heavily fished age"
    if ages[0] == ages[1]:
        return f"the fishing mortality of age {ages[0]}"
    return f"the mean fishing mortality of ages {ages[0]} to {ages[1]}"

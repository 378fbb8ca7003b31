"""The kinds of value that a field holds: how each is shown as text, and read back."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from fishwheel.study.schema.shares import RATES, SIZES, read_relative
from surveys.errors import UnplacedError
from surveys.tables.cells.numbers import is_number, parse_number
from surveys.tables.text import quoted

_MOST_IN_A_SPAN = 1000
_SPAN = re.compile(r"(.+?)\s*(?:to|[-–;])\s*(.+)")


class CannotShowError(Exception):
    """The study gives this value in a form that the field has no room for."""


@dataclass(frozen=True)
class Kind:
    """`read` is never given empty text, and refuses with an UnplacedError."""

    show: Callable[[Any], str]
    read: Callable[[str], Any]
    control: str = "text"


def show_number(value: Any) -> str:
    """With a fourth decimal where three could be taken for thousands.

    >>> [show_number(value) for value in (4000.0, 0.125, 1.125)]
    ['4000', '0.125', '1.1250']
    """
    if type(value) not in (int, float):
        raise CannotShowError
    text = repr(value).removesuffix(".0")
    return f"{text}0" if re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", text) else text


def read_number(text: str, decimal: str | None = None, *, share: bool = False) -> float:
    """A whole number comes as an int. Only a `share` may be a percentage."""
    if "%" in text and not share:
        raise UnplacedError(f"{quoted(text)} is a percentage.", "Write a plain number.")
    if not is_number(text):
        raise UnplacedError(f"{quoted(text)} is not a number.", "Write the number alone.")
    try:
        value = parse_number(text, decimal)
    except UnplacedError:
        if not (either := re.fullmatch(r"(.*\d)[.,](\d{3})(\s*%|)", text)):
            raise
        whole, rest, sign = either.groups()
        fix = f"Write {whole}{rest}{sign} or {whole}.{rest}0{sign}."
        raise UnplacedError(f"{text} can be read in two ways.", fix) from None
    return int(value) if value.is_integer() and abs(value) < 1e15 else value


def _show_share(value: Any) -> str:
    show_number(value)
    return f"{show_number(float(f'{100 * value:.12g}'))}%" if math.isfinite(value) else str(value)


def _read_fraction(text: str) -> float:
    return read_number(text, share=True)


def _read_share(text: str) -> float:
    value = _read_fraction(text)
    if value >= 1 and "%" not in text:
        fix = f"Write {value:g}% or {100 * value:g}%, with the sign."
        raise UnplacedError(f"{text} could be a percentage or a multiple.", fix)
    return value


def _show_text(value: Any) -> str:
    if not isinstance(value, str):
        raise CannotShowError
    return value


def _show_tick(value: Any) -> str:
    if not isinstance(value, bool):
        raise CannotShowError
    return "yes" if value else ""


TEXT = Kind(_show_text, str)
PARAGRAPH = replace(TEXT, control="paragraph")
CHOICE = replace(TEXT, control="choice")
FILE = replace(TEXT, control="file")
TICK = Kind(_show_tick, bool, "tick")
NUMBER = Kind(show_number, read_number)
SHARE = Kind(_show_share, _read_share)  # shown as 25%
FRACTION = Kind(show_number, _read_fraction)  # shown as 0.25, and often 1 or more


def or_words(number: Kind, read_words: Callable[[str], object] = str.lower) -> Kind:
    """A number, or words such as "mean"."""
    return Kind(
        lambda value: value if isinstance(value, str) else number.show(value),
        lambda text: number.read(text) if is_number(text) else read_words(text),
    )


def _relative(references: tuple[str, ...], example: str) -> Callable[[str], str]:
    def read(text: str) -> str:
        try:
            level = repr(read_relative(text, references))
        except UnplacedError as error:
            raise UnplacedError(error.message, f"Write {example}, say.") from None
        return text if text == f"100% of {level}" else level

    return read


def _read_size(text: str) -> object:
    if is_number(text) and "%" not in text:
        return read_number(text)
    return _relative(SIZES, "a number, 40% of unfished or 80% of Bmsy")(text)


SIZE = replace(or_words(NUMBER), read=_read_size)
RATE = or_words(SHARE, _relative(RATES, "15%, or in terms of F, 75% of Fmsy"))
RATE_IN_F = or_words(FRACTION, _relative(RATES, "0.3 or 75% of Fmsy"))


def several(item: Kind, *, or_one: bool = False) -> Kind:
    """Values parted by semicolons. With `or_one`, a single one stands for all, and is no list."""

    def show(value: Any) -> str:
        if not or_one and not isinstance(value, list):
            raise CannotShowError
        return "; ".join(map(item.show, value if isinstance(value, list) else [value]))

    def read(text: str) -> object:
        texts = re.split(r"\s*;\s*|,\s+", text.rstrip("; "))
        if re.search(r"\d\s+\d", text) or not all(texts):
            raise UnplacedError("these values are unclear.", "Put one ; between each and the next.")
        values = list(map(item.read, texts))
        return values[0] if or_one and len(values) == 1 else values

    return Kind(show, read, "several")


def _show_span(value: Any) -> str:
    if isinstance(value, dict) and value.keys() == {"from", "to"}:
        value = [value["from"], value["to"]]
    if not isinstance(value, list) or len(value) != 2:
        raise CannotShowError
    return " to ".join(map(show_number, value))


def _read_span(text: str) -> list[float]:
    if not (ends := _SPAN.fullmatch(text)):
        raise UnplacedError("this needs both of its ends.", "Write 3 to 8, say.")
    return list(map(read_number, ends.groups()))


def _show_run(value: Any) -> str:
    if isinstance(value, dict):
        return _show_span(value)
    text = several(NUMBER).show(value)
    is_run = len(value) > 1 and value == [value[0] + step for step in range(len(value))]
    return _show_span([value[0], value[-1]]) if is_run else text


def _read_run(text: str) -> Any:
    if ";" in text or not _SPAN.fullmatch(text):
        return several(NUMBER).read(text)
    first, last = _read_span(text)
    if not (
        isinstance(first, int) and isinstance(last, int) and 0 <= last - first < _MOST_IN_A_SPAN
    ):
        raise UnplacedError("this must run from one whole number up to another.", "Correct it.")
    return list(range(first, last + 1))


BY_AGE = several(NUMBER, or_one=True)
FRACTIONS = several(FRACTION, or_one=True)
SPAN = Kind(_show_span, _read_span)  # both ends
RUN = Kind(_show_run, _read_run)  # every whole number from one to another, or those listed

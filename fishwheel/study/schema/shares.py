"""Levels written as shares of a reference point: "40% of unfished", "80% of Bmsy", "Fmsy"."""

import math
import re
from collections.abc import Callable, Iterator
from functools import partial
from typing import Annotated, Any, Self, TypeVar

from pydantic import ValidatorFunctionWrapHandler, WrapValidator

from fishwheel.study.schema.section import StudySection
from fishwheel.study.schema.values import Amount
from surveys.errors import UnplacedError

Value = TypeVar("Value")
Place = tuple[str | int, ...]

UNFISHED, BMSY, FMSY = "unfished", "Bmsy", "Fmsy"
SIZES, RATES = (UNFISHED, BMSY), (FMSY,)
_NAMES = {
    UNFISHED: r"(unfished|virgin)(stock|biomass|size|level)?|(ssb|sb|b|s)(0|zero)",
    BMSY: r"(ssb|sb|b|s)msy",
    FMSY: r"fmsy",
}
_WRITTEN = re.compile(r"(?:(\d{1,9}(?:\.\d*)?|\.\d+)(%|percent)?(?:of|[x×*])?)?(?:the)?(\D.*)")
_MEANT = re.compile(r"% ?[a-z]|msy|unfished|virgin|[bs][_ ]?(0|zero)", re.IGNORECASE)
_MOST = {UNFISHED: 2.0, BMSY: 10.0, FMSY: 10.0}


class Relative(float):
    """A share of a reference point. It is NaN until `filled` puts the number in its place."""

    share: float
    of: str

    def __new__(cls, share: float, of: str) -> Self:
        level = super().__new__(cls, math.nan)
        level.share, level.of = share, of
        return level

    def __reduce__(self) -> tuple[type[Self], tuple[float, str]]:
        return type(self), (self.share, self.of)

    def __repr__(self) -> str:
        whole = self.share == 1 and self.of != UNFISHED
        return self.of if whole else f"{100 * self.share:.10g}% of {self.of}"


def read_relative(text: str, references: tuple[str, ...] = (*SIZES, *RATES)) -> Relative:
    """
    >>> [read_relative(text) for text in ("40 % Unfished", "0.8 B_MSY", "20% B0", "FMSY")]
    [40% of unfished, 80% of Bmsy, 20% of unfished, Fmsy]
    """
    examples = {SIZES: '"40% of unfished" or "80% of Bmsy"', RATES: '"Fmsy" or "75% of Fmsy"'}
    fix = f"Write a number without quotes, or {examples.get(references, examples[SIZES])}."
    match = _WRITTEN.fullmatch(re.sub(r"[\s_]", "", text[:200]).casefold())
    of = match and next((name for name in references if re.fullmatch(_NAMES[name], match[3])), None)
    if not match or not of:
        what = "rate" if references == RATES else "stock size"
        raise UnplacedError(f'"{text[:60]}" is no {what}.', fix)
    level = Relative(float(match[1] or 1) / (100 if match[2] else 1), of)
    if level.share > _MOST[of] or (match[2] and 0 < level.share < 0.01):
        meant = level.share / 100 if level.share > 1 else 100 * level.share
        raise UnplacedError(f"this reads as {level!r}.", f'Write "{Relative(meant, of)!r}", say.')
    return level


def _or_relative(
    references: tuple[str, ...], value: object, as_number: ValidatorFunctionWrapHandler
) -> Any:
    if isinstance(value, Relative):
        value = repr(value)
    # Other text is told that a number is expected. A stock size in % only lacks its reference.
    if isinstance(value, str) and (_MEANT.search(value) or (references == SIZES and "%" in value)):
        return read_relative(value, references)
    return as_number(value)


OR_SHARE = WrapValidator(partial(_or_relative, SIZES))
StockSize = Annotated[Amount, OR_SHARE]
OR_SHARE_OF_FMSY = WrapValidator(partial(_or_relative, RATES))
Rate = Annotated[float, OR_SHARE_OF_FMSY]
SizeOrRate = Annotated[float, WrapValidator(partial(_or_relative, (*SIZES, *RATES)))]


def size_then_rate(pair: list[Any]) -> list[Any]:
    """Refuse a step whose shares are of the wrong thing."""
    for value, references in zip(pair, (SIZES, RATES), strict=False):
        for _, level in relatives(value):
            read_relative(repr(level), references)
    return pair


def relatives(value: object, place: Place = ()) -> Iterator[tuple[Place, Relative]]:
    """Every share in a table, with its key."""
    if isinstance(value, Relative):
        yield place, value
    elif isinstance(value, StudySection | dict):
        for key, part in dict(value).items():
            yield from relatives(part, (*place, str(key).rstrip("_")))
    elif isinstance(value, list):
        for position, part in enumerate(value):
            yield from relatives(part, (*place, position))


def filled(value: Value, number: Callable[[Relative], float]) -> Value:
    """The same table with a number for each share."""
    table: Any = value
    if isinstance(value, Relative):
        table = number(value)
    elif isinstance(value, StudySection):
        changed = {key: filled(part, number) for key, part in value if any(relatives(part))}
        table = value.model_copy(update=changed) if changed else value
    elif isinstance(value, dict):
        table = type(value)({key: filled(part, number) for key, part in value.items()})
    elif isinstance(value, list):
        table = [filled(part, number) for part in value]
    return table  # type: ignore[no-any-return]


def with_stand_ins(value: Value) -> Value:
    """A table whose form can be checked before its stock is known, but not its steps' order."""
    return filled(value, lambda level: level.share / _MOST[FMSY])

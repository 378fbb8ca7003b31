"""The kinds of value that several tables share."""

import math
from typing import Annotated, Any, Literal

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    PlainValidator,
    ValidatorFunctionWrapHandler,
)

from fishwheel.study.schema.section import StudySection, check_keys
from surveys.errors import UnplacedError

Positive = Annotated[float, Field(gt=0)]
NotNegative = Annotated[float, Field(ge=0)]
Share = Annotated[float, Field(ge=0, le=1)]
Name = Annotated[str, Field(min_length=1, max_length=200)]
Year = Annotated[int, Field(ge=0, le=9999)]
NumbersUnit = Literal["fish", "thousands", "millions", "billions"]
BiomassUnit = Literal["kg", "lb", "tonnes", "short tons"]

MAX_YEARS = 200
MAX_PATHS = 10_000_000
LARGEST = 1e18  # of any number of fish or weight
MeasureName = Literal["total", "mature", "exploitable", "mature_exploitable", "spawners"]
Amount = Annotated[float, Field(ge=0, le=LARGEST)]
Multiplier = Annotated[float, Field(gt=0, le=100)]
Spread = Annotated[float, Field(ge=0, le=5)]
PathCount = Annotated[int, Field(ge=1, le=MAX_PATHS)]


def checked_number(value: object, most: float = LARGEST) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise UnplacedError(f"{value} is not a number.", "Write a number, without quotes.")
    if not 0 <= value <= most:
        wanted = "a fraction from 0 to 1" if most == 1 else f"a number from 0 to {most:g}"
        raise UnplacedError(f"{value} is out of range.", f"Write {wanted}.")
    return float(value)


def _fractions(value: object) -> float | list[float]:
    return (
        [checked_number(each, 1) for each in value]
        if isinstance(value, list)
        else checked_number(value, 1)
    )


ByAge = Annotated[Any, PlainValidator(_fractions)]  # one fraction for all ages, or a list


def some_are_caught(selectivity: float | list[float]) -> float | list[float]:
    if not any(selectivity if isinstance(selectivity, list) else [selectivity]):
        raise UnplacedError("no age can be caught.", "Give 1 for the fully fished ages.")
    return selectivity


def summing_to_one(shares: dict[str, float]) -> dict[str, float]:
    total = sum(shares.values())
    if not math.isclose(total, 1, abs_tol=1e-3):
        raise UnplacedError(f"the shares sum to {total:g}.", "Make them sum to 1.")
    return {name: share / total for name, share in shares.items()}


def one_or_each_year(value: object, as_number: ValidatorFunctionWrapHandler) -> Any:
    """A number, or a list with one for each year, which becomes a tuple."""
    if not isinstance(value, list | tuple):
        return as_number(value)
    if not 1 <= len(value) <= MAX_YEARS:
        raise ValueError(f"list an amount for each year, from 1 to {MAX_YEARS} of them.")
    return tuple(map(checked_number, value))


def _ages_in_order(span: list[int]) -> list[int]:
    if len(span) != 2 or span[0] > span[1]:
        raise ValueError("give the first age and the last, as in [2, 6].")
    return span


AgeSpan = Annotated[list[int], AfterValidator(_ages_in_order)]


def _each_year(value: object) -> object:
    if not isinstance(value, dict):
        return value
    check_keys("a range of years", value, ("from", "to"), ("from", "to"))
    first, last = value["from"], value["to"]
    if not (type(first) is type(last) is int and 0 <= first <= last <= 9999):
        raise UnplacedError(
            "a range runs from one year to a later one.", "Write { from = 1993, to = 2024 }, say."
        )
    return list(range(first, last + 1))


def _end_years(value: object) -> object:
    years = _each_year(value)
    return [years[0], years[-1]] if isinstance(value, dict) and isinstance(years, list) else value


# Either may be spelled { from = 1993, to = 2024 }.
OR_YEAR_RANGE = BeforeValidator(_each_year)
YearSpan = Annotated[list[Year], Field(min_length=2, max_length=2), BeforeValidator(_end_years)]


class PanelReference(StudySection):
    """The [[panel]] whose judgement rates the years."""

    panel: Name

"""[search]: the ranges of a rule that are tried."""

import math
from functools import partial
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, PlainValidator, model_validator

from fishwheel.study.schema.rule import RULE_KEYS, RuleName, check_rule_keys
from fishwheel.study.schema.section import StudySection, check_keys
from fishwheel.study.schema.shares import (
    RATES,
    SIZES,
    Relative,
    read_relative,
    size_then_rate,
    with_stand_ins,
)
from fishwheel.study.schema.strategy import MAX_STEPS, Practice
from fishwheel.study.schema.values import Name, PathCount, checked_number
from surveys.errors import UnplacedError

MAX_CANDIDATES = 20_000


class Range(dict[str, float]):
    """`from`, `to` and perhaps `by`."""


def _number(references: tuple[str, ...], value: object) -> float:
    if references and isinstance(value, str | Relative):
        return read_relative(str(value), references)
    return checked_number(value)


def _number_or_range(references: tuple[str, ...], value: object) -> float | Range:
    if not isinstance(value, dict):
        example = "{ from = 0.05, to = 0.3 }"
        if isinstance(value, list):
            raise ValueError(f"write a range as {example}.")
        return _number(references, value)
    check_keys("a range", value, ("from", "to"), ("from", "to", "by"))
    written = Range({key: _number(references, each) for key, each in value.items()})
    if len({getattr(each, "of", None) for each in written.values()}) > 1:
        why = "a range holds either numbers or shares of one thing."
        raise UnplacedError(why, 'Write { from = "20% of unfished", to = "50% of unfished" }, say.')
    span = with_stand_ins(written)
    width = span["to"] - span["from"]
    if width <= 0:
        raise UnplacedError(
            "a range runs from a lower number to a higher.", "Swap them, or give one."
        )
    step = span.get("by", width)
    if not 0 < step <= width * (1 + 1e-9) or not math.isfinite(width / step):
        raise ValueError("by must be above 0 and no wider than the range.")
    return written


Searched = Annotated[Any, PlainValidator(partial(_number_or_range, ()))]
SearchedSize = Annotated[Any, PlainValidator(partial(_number_or_range, SIZES))]
SearchedRate = Annotated[Any, PlainValidator(partial(_number_or_range, RATES))]
_Either = Annotated[Any, PlainValidator(partial(_number_or_range, (*SIZES, *RATES)))]
SearchedPair = Annotated[list[_Either], AfterValidator(size_then_rate)]


class SearchedRegulation(StudySection):
    """One sector's entry in `regulations`. Each combination is checked as a strategy's would be."""

    bag: Searched = None
    min_length: Searched = None
    max_length: Searched = None
    harvest_slot: list[Searched] | None = None
    protected_slot: list[Searched] | None = None
    catch_and_release: bool | None = None
    season: Searched = None
    days: Searched = None
    max_trips: Searched = None
    permits: Searched = None
    trips_factor: Searched = None
    quota: Searched = None
    rate: Searched = None


class SearchedStep(StudySection):
    """[[search.step]]"""

    from_: SearchedSize = Field(alias="from")
    regulations: dict[Name, SearchedRegulation]


def _written(value: Any) -> Any:
    if isinstance(value, StudySection):
        value = {key.rstrip("_"): each for key, each in value if each is not None}
    if isinstance(value, list):
        return list(map(_written, value))
    return {k: _written(each) for k, each in value.items()} if type(value) is dict else value


class SearchSection(Practice):
    """[search]: a rule spelled as in a strategy, with a range in place of any of its numbers."""

    rule: Literal[RuleName, "regulations"]
    rate: SearchedRate = None
    threshold: SearchedSize = None
    steps: list[SearchedPair] | None = None
    points: list[SearchedPair] | None = None
    quota: Searched = None
    escapement: SearchedSize = None
    max_rate: Searched = None
    regulations: dict[Name, SearchedRegulation] | None = None
    step: Annotated[list[SearchedStep], Field(max_length=MAX_STEPS)] | None = None
    paths: PathCount | None = None  # in each state, for the first look at every candidate

    @model_validator(mode="after")
    def _keys_suit_the_rule(self) -> Self:
        given = self.model_fields_set & set(RULE_KEYS)
        if self.rule == "regulations":
            check_keys('rule = "regulations"', given, (), ("regulations", "step", "threshold"))
        else:
            check_rule_keys(self.rule, given)
        return self

    @property
    def template(self) -> dict[str, Any]:
        """The rule's keys as they were written, each number a float or a `Range`."""
        values = {key: getattr(self, key) for key in (*RULE_KEYS, "regulations", "step")}
        return {key: _written(value) for key, value in values.items() if value is not None}

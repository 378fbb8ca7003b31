"""The study-file tables of strategies against risk."""

import math
import re
from typing import Annotated, Any, Literal, Self

from pydantic import Field, PlainValidator, field_validator, model_validator

from fishwheel.strategies.rule_section import (
    RULE_KEYS,
    RuleName,
    RuleSection,
    check_keys,
    check_rule_keys,
)
from fishwheel.study.section import StudySection

MAX_AGES = 200
MAX_YEARS = 200
MAX_PATHS = 10_000_000
MAX_DRAWS = 200_000
MAX_STRATEGIES = 200
MAX_STATES = 50
MAX_CANDIDATES = 20_000
LARGEST = 1e18  # of any number of fish or weight

MeasureName = Literal["total", "mature", "exploitable", "mature_exploitable"]
Fraction = Annotated[float, Field(ge=0, le=1)]
Amount = Annotated[float, Field(ge=0, le=LARGEST)]
Multiplier = Annotated[float, Field(gt=0, le=100)]
Spread = Annotated[float, Field(ge=0, le=5)]
Name = Annotated[str, Field(min_length=1, max_length=200)]
PathCount = Annotated[int, Field(ge=1, le=MAX_PATHS)]

PAST_LEVEL = re.compile(r"min|mean|median|max|percentile (\d+(?:\.\d+)?)|year (\d{1,4})")


def _number(value: object, most: float = LARGEST) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise ValueError(f"{value!r} is not a number. Write a number, without quotes.")
    if not 0 <= value <= most:
        wanted = "a fraction from 0 to 1" if most == 1 else f"a number from 0 to {most:g}"
        raise ValueError(f"{value} is out of range. Write {wanted}.")
    return float(value)


def _fractions(value: object) -> float | list[float]:
    return [_number(each, 1) for each in value] if isinstance(value, list) else _number(value, 1)


def _amounts_or_file(value: object) -> str | list[float]:
    if isinstance(value, list):
        return [_number(each) for each in value]
    if isinstance(value, str):
        return value
    raise ValueError(
        'give one number for each age, as in [900, 600], or a file, as in "draws.csv".'
    )


def _level(value: object) -> float | str:
    if not isinstance(value, str):
        return _number(value)
    match = PAST_LEVEL.fullmatch(value)
    if not match or float(match[1] or 0) > 100:
        raise ValueError(
            f'"{value}" is no level of recruitment. Write a number, or one of the past levels: '
            '"min", "mean", "median", "max", "percentile 2.5" or "year 1992".'
        )
    return value


def _names_or_all(value: object) -> bool | list[str]:
    if isinstance(value, bool):
        return value
    if isinstance(value, list) and all(isinstance(each, str) for each in value):
        return list(dict.fromkeys(value))
    raise ValueError('write true for every variant, or list their names, as in ["base"].')


ByAge = Annotated[Any, PlainValidator(_fractions)]  # one fraction for all ages, or a list
Level = Annotated[Any, PlainValidator(_level)]


class GivenStock(StudySection):
    """[stock], when its numbers come from elsewhere and nothing is fitted."""

    ages: Annotated[list[Annotated[int, Field(ge=0)]], Field(min_length=1, max_length=MAX_AGES)]
    plus_group: bool = True
    survival: ByAge
    maturity: ByAge
    selectivity: ByAge
    year: Annotated[int, Field(ge=0, le=9999)]
    abundance: Annotated[Any, PlainValidator(_amounts_or_file)]
    weight: list[Amount] | None = None
    unit: Name | None = None  # of measures and harvests; a label only
    fishing: Literal["pulse", "continuous"] = "pulse"
    past_recruits: Annotated[list[Amount], Field(min_length=1, max_length=1000)] | None = None
    past_spawners: Annotated[list[Amount], Field(min_length=1, max_length=1000)] | None = None

    @field_validator("ages")
    @classmethod
    def _consecutive(cls, ages: list[int]) -> list[int]:
        if ages != list(range(ages[0], ages[0] + len(ages))):
            raise ValueError("list every age from the youngest to the oldest, as in [3, 4, 5].")
        return ages

    @field_validator("survival", "maturity", "selectivity", "abundance", "weight")
    @classmethod
    def _one_for_each_age(cls, values: Any, info: Any) -> Any:
        ages = info.data.get("ages")
        if ages and isinstance(values, list) and len(values) != len(ages):
            raise ValueError(f"{len(values)} values for {len(ages)} ages. Give one for each age.")
        return values

    @field_validator("selectivity")
    @classmethod
    def _some_are_caught(cls, values: Any) -> Any:
        if not any(values if isinstance(values, list) else [values]):
            raise ValueError("no age can be caught. Give 1 for the fully fished ages.")
        return values


_CURVE_KEYS = ("alpha", "beta", "sigma", "autocorrelation")
_RECRUITMENT_KEYS = {  # needed, allowed
    "constant": (("value",), ("value",)),
    "scripted": (("values",), ("values",)),
    "resampled": ((), ("years", "lowest")),
    "lognormal": ((), ("median", "sigma", "autocorrelation")),
    "ricker": ((), _CURVE_KEYS),
    "beverton-holt": ((), _CURVE_KEYS),
}


class RecruitmentSection(StudySection):
    """A state's `recruitment`."""

    kind: Literal["constant", "scripted", "resampled", "lognormal", "ricker", "beverton-holt"]
    value: Level = None
    values: Annotated[list[Level], Field(min_length=1, max_length=MAX_YEARS + 1)] | None = None
    years: Annotated[list[int], Field(min_length=1)] | None = None
    lowest: Annotated[int, Field(ge=1)] | None = None
    median: Level = None
    sigma: Spread | None = None
    autocorrelation: Annotated[float, Field(gt=-1, lt=1)] = 0.0
    alpha: Amount | None = None
    beta: Amount | None = None

    @model_validator(mode="after")
    def _keys_suit_the_kind(self) -> Self:
        given = self.model_fields_set - {"kind"}
        check_keys(f'kind = "{self.kind}"', given, *_RECRUITMENT_KEYS[self.kind])
        return self


_KNOWLEDGE_KEYS = {
    "perfect": (),
    "survey": ("cv", "bias", "lag", "every"),
    "assessment": ("fallback",),
}


class KnowledgeSection(StudySection):
    """What a rule is told of the stock. `knowledge = "perfect"` is short for its `kind`."""

    kind: Literal["perfect", "survey", "assessment"]
    cv: Spread = 0.0
    bias: Multiplier = 1.0
    lag: Annotated[int, Field(ge=0, le=MAX_YEARS)] = 0
    every: Annotated[int, Field(ge=1, le=MAX_YEARS)] = 1
    fallback: Literal["last", "close"] = "last"

    @model_validator(mode="before")
    @classmethod
    def _kind_alone(cls, value: object) -> object:
        return {"kind": value} if isinstance(value, str) else value

    @model_validator(mode="after")
    def _keys_suit_the_kind(self) -> Self:
        needed = ("cv",) if self.kind == "survey" else ()
        given = self.model_fields_set - {"kind"}
        check_keys(f'kind = "{self.kind}"', given, needed, _KNOWLEDGE_KEYS[self.kind])
        return self


class ImplementationSection(StudySection):
    """How the harvest taken strays from the harvest allowed."""

    cv: Spread = 0.0
    bias: Multiplier = 1.0


class Practice(StudySection):
    """How a rule is applied. In [risk] these keys serve every strategy that lacks its own."""

    rate_of: MeasureName | None = None
    knowledge: KnowledgeSection | None = None
    implementation: ImplementationSection | None = None
    max_increase: Annotated[float, Field(ge=0, le=100)] | None = None
    max_decrease: Fraction | None = None


class PanelChoice(StudySection):
    """The [[panel]] whose answers set some weights."""

    panel: Name


class RiskSection(Practice):
    """[risk]"""

    years: Annotated[int, Field(ge=1, le=MAX_YEARS)]
    measure: MeasureName = "mature"
    threshold: Amount
    limit: Fraction | None = None
    paths: PathCount = 10_000  # in each state
    max_exploitation: Annotated[float, Field(gt=0, le=1)] = 0.95
    last_harvest: Amount | None = None
    probabilities: PanelChoice | None = None
    compare_variants: Annotated[Any, PlainValidator(_names_or_all)] = False


class StateSection(StudySection):
    """[[state]]"""

    name: Name
    probability: Fraction | None = None
    recruitment: RecruitmentSection | None = None
    productivity: Annotated[float, Field(ge=0, le=100)] = 1.0
    survival: ByAge = None
    survival_factor: Multiplier | None = None
    survey_bias: Multiplier = 1.0
    variant: Name | None = None

    @field_validator("name")
    @classmethod
    def _not_the_mixture(cls, name: str) -> str:
        if name.strip().casefold() == "all":
            raise ValueError('"all" names the mixture of every state. Choose another name.')
        return name

    @model_validator(mode="after")
    def _one_survival(self) -> Self:
        if self.survival is not None and self.survival_factor is not None:
            raise ValueError("give survival or survival_factor, not both.")
        return self


class StrategySection(RuleSection, Practice):
    """[[strategy]]"""

    name: Name


def _number_or_range(value: object) -> float | dict[str, float]:
    if not isinstance(value, dict):
        example = "{ from = 0.05, to = 0.3 }"
        if isinstance(value, list):
            raise ValueError(f"write a range as {example}.")
        return _number(value)
    check_keys("a range", value, ("from", "to"), ("from", "to", "by"))
    span = {key: _number(each) for key, each in value.items()}
    width = span["to"] - span["from"]
    if width <= 0:
        raise ValueError("a range runs from a lower number to a higher. Swap them, or give one.")
    step = span.get("by", width)
    if not 0 < step <= width * (1 + 1e-9) or not math.isfinite(width / step):
        raise ValueError("by must be above 0 and no wider than the range.")
    return span


Searched = Annotated[Any, PlainValidator(_number_or_range)]


class SearchSection(Practice):
    """[search]: a rule spelled as in a strategy, with a range in place of any of its numbers."""

    rule: RuleName
    rate: Searched = None
    threshold: Searched = None
    steps: list[list[Searched]] | None = None
    points: list[list[Searched]] | None = None
    quota: Searched = None
    escapement: Searched = None
    max_rate: Searched = None
    paths: PathCount | None = None  # in each state, for the first look at every candidate

    @model_validator(mode="after")
    def _keys_suit_the_rule(self) -> Self:
        check_rule_keys(self.rule, self.model_fields_set & set(RULE_KEYS))
        return self

"""The study-file table of next season's forecast."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from fishwheel.study.schema.rule import RULE_KEYS, RuleName, RuleSection, sets_rate
from fishwheel.study.schema.shares import OR_SHARE_OF_FMSY
from fishwheel.study.schema.values import (
    Amount,
    BiomassUnit,
    MeasureName,
    Name,
    NumbersUnit,
    Positive,
    Share,
    Year,
    summing_to_one,
)

if TYPE_CHECKING:
    from assess.strategies.rules import Rule

MOST_STOCKS = 200
MOST_FISHERIES = 50
MOST_OPTIONS = 50
OptionF = Annotated[float, Field(ge=0, le=5), OR_SHARE_OF_FMSY]


class HarvestSection(RuleSection):
    """A harvest rule, if there is one, and each fishery's share of what it allows."""

    rule: RuleName | None = None  # type: ignore[assignment]
    shares: Annotated[dict[Name, Share], Field(max_length=MOST_FISHERIES)] | None = None

    @field_validator("shares")
    @classmethod
    def _whole(cls, shares: dict[str, float]) -> dict[str, float]:
        return summing_to_one(shares)

    @model_validator(mode="after")
    def _is_a_rule(self) -> Self:
        if self.rule is None:
            self._refuse([*RULE_KEYS, "shares", "rate_of"], "without a rule. Add one, or remove it")
        else:
            self._check_rule()
        return self

    def harvest_rule(self) -> Rule | None:
        """The rule that this table spells, if it spells one."""
        return None if self.rule is None else self.build()

    def _refuse(self, keys: list[str], why: str) -> None:
        if idle := [key for key in keys if key in self.model_fields_set]:
            raise ValueError(f"{idle[0]} has no effect {why}.")


class ForecastStock(HarvestSection):
    """[[forecast.stock]]: a stock with no fit, known by a survey or a forecast from elsewhere."""

    name: Name
    estimate: Annotated[float, Field(ge=0, le=1e18)] | None = None
    survey: Name | None = None
    column: Name | None = None
    unit: Literal[NumbersUnit, BiomassUnit, "eggs", "trillions"] | None = None
    eggs_per_biomass: Positive | None = None
    cv: Annotated[float, Field(gt=0, le=5)] | None = None

    @model_validator(mode="after")
    def _one_origin(self) -> Self:
        if (self.estimate is None) == (self.survey is None):
            raise ValueError("give either estimate, a forecast made elsewhere, or a survey file.")
        if self.survey is None:
            self._refuse(["column"], "without survey. Remove it")
        return self


class ForecastSection(HarvestSection):
    """[forecast]: of the study's own stock, or else of the stocks that it lists."""

    measure: MeasureName | None = None
    rate_of: Literal[MeasureName, "F"] | None = None
    f_options: Annotated[list[OptionF], Field(max_length=MOST_OPTIONS)] = Field(
        default_factory=list
    )
    catch_options: Annotated[list[Amount], Field(max_length=MOST_OPTIONS)] = Field(
        default_factory=list
    )
    year: Year | None = None
    unit: Literal[NumbersUnit, BiomassUnit] | None = None
    stock: Annotated[list[ForecastStock], Field(max_length=MOST_STOCKS)] = Field(
        default_factory=list
    )

    @property
    def lists_options(self) -> bool:
        return bool(self.f_options or self.catch_options)

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if self.stock:
            self._refuse(
                ["measure", "rate_of", "f_options", "catch_options"],
                "beside [[forecast.stock]]. Remove it",
            )
            self._refuse(["rule"], "beside [[forecast.stock]]. Give each stock its own")
            if self.year is None or self.unit is None:
                raise ValueError(
                    'say the season and the unit: year = 2027 and unit = "tonnes", say.'
                )
            return self
        self._refuse(["year", "unit"], "without [[forecast.stock]]; [stock] has its own. Remove it")
        if self.rule is not None and not sets_rate(self.rule):
            self._refuse(["rate_of"], f'with rule = "{self.rule}", which sets no rate. Remove it')
        return self

"""The [salmon] and [[regression]] tables of a study file."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, PlainValidator, field_validator, model_validator

from fishwheel.strategies.rule_section import check_keys
from fishwheel.study.section import StudySection

MOST_PREDICTORS = 30
MOST_PARTS = 200

Name = Annotated[str, Field(min_length=1, max_length=200)]
Names = Annotated[list[Name], Field(min_length=1, max_length=MOST_PARTS)]
Year = Annotated[int, Field(ge=0, le=9999)]
Lead = Annotated[int, Field(ge=0, le=20)]
Scale = Annotated[float, Field(ge=1e-12, le=1e12)]
Share = Annotated[float, Field(gt=0, le=1)]


def _cell(value: object) -> str | float:
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        raise ValueError('Write a number or a text, as in { river = "Wood" }.')
    return value


def _check_total_ages(by_age: dict[str, Any]) -> None:
    if not by_age or not set(by_age) <= {str(age) for age in range(1, 11)}:
        raise ValueError("Name each entry by a total age from 1 to 10, as in { 4 = …, 5 = … }.")


class Correction(StudySection):
    """One cell that is read as another value, or as empty."""

    year: Year
    column: Name
    value: float | None = None


class Rows(StudySection):
    """A table with one row for each year, once `where` has picked them."""

    table: str
    where: dict[str, Annotated[Any, PlainValidator(_cell)]] = Field(default_factory=dict)
    corrections: list[Correction] = Field(default_factory=list)


_ROW_KEYS = ("table", "where", "corrections", "y", "scale")
_FIT_KEYS = (*_ROW_KEYS, "x", "lead", "exclude")
_METHOD_KEYS = {  # needed, allowed
    "linear": (("table", "y", "x"), (*_FIT_KEYS, "intercept")),
    "log-linear": (("table", "y", "x"), (*_FIT_KEYS, "intercept", "bias_correction")),
    "log-log": (("table", "y", "x"), (*_FIT_KEYS, "intercept", "bias_correction")),
    "geometric-ratio": (("table", "y", "x"), (*_FIT_KEYS, "bias_correction")),
    "age-composition": (("table", "y", "shares"), (*_ROW_KEYS, "shares")),
    "given": (("value",), ("value", "limits")),
}


class RegressionSection(Rows):
    """[[regression]]: one forecast for the study's year."""

    name: Name
    note: str = ""  # shown beside it
    method: Literal[
        "linear", "log-linear", "log-log", "geometric-ratio", "age-composition", "given"
    ] = "linear"
    table: str = ""
    y: str = ""
    x: Annotated[list[Name], Field(min_length=1, max_length=MOST_PREDICTORS)] = Field(
        default_factory=list
    )
    lead: Lead = 0  # years from a row's year to the run in its y
    scale: Scale = 1.0  # turns y into the study's unit
    exclude: list[Year] = Field(default_factory=list)
    intercept: bool = True
    bias_correction: bool = False
    shares: dict[str, Share] = Field(default_factory=dict)  # of a brood, by total age
    value: Annotated[float, Field(ge=0, le=1e15)] = 0.0
    limits: Annotated[list[float], Field(min_length=2, max_length=2)] | None = None  # 80%

    @field_validator("x", mode="before")
    @classmethod
    def _one_or_several(cls, value: object) -> object:
        return [value] if isinstance(value, str) else value

    @model_validator(mode="after")
    def _keys_suit_the_method(self) -> Self:
        given = self.model_fields_set - {"name", "note", "method"}
        check_keys(f'method = "{self.method}"', given, *_METHOD_KEYS[self.method])
        if self.method == "geometric-ratio" and len(self.x) > 1:
            raise ValueError("A geometric-mean ratio has one x. Use log-log for several.")
        if self.method == "age-composition":
            _check_total_ages(self.shares)
            if sum(self.shares.values()) > 1 + 1e-6:
                raise ValueError("The shares of one brood add up to more than 1.")
        if self.limits and not 0 <= self.limits[0] < self.value < self.limits[1]:
            raise ValueError("Write limits = [lower, upper], with the value between them.")
        return self


class SumSection(StudySection):
    """[[salmon.sum]]: regressions and earlier sums, added up."""

    name: Name
    note: str = ""  # shown beside it
    parts: Names


class IndexPart(Rows):
    """One river's smolt or spawner index, and the returns that followed it."""

    name: Name
    x: Name
    y: Name
    lead: Lead


class IndexSection(StudySection):
    """[[salmon.index]]: several rivers' indices, each weighted by its return per point."""

    name: Name
    parts: Annotated[list[IndexPart], Field(min_length=1, max_length=MOST_PARTS)]


class ApportionSection(Rows):
    """[[salmon.apportion]]: rivers' runs with a catch at sea shared out among them."""

    name: Name
    rivers: Names  # columns
    catch_table: str
    catch: Names  # terms of the catch table, added up


class BroodsSection(Rows):
    """[salmon.broods]: a brood table, for the Ricker curve."""

    escapement: Name = "escapement"
    returns: dict[str, Name]  # a column for each total age
    scale: Scale = 1.0  # turns every column into the study's unit

    @field_validator("returns")
    @classmethod
    def _by_total_age(cls, returns: dict[str, str]) -> dict[str, str]:
        _check_total_ages(returns)
        return returns


class SalmonSection(StudySection):
    """[salmon]"""

    year: Year | None = None  # of the run that is forecast
    unit: Name = "fish"
    forecast: Name | None = None  # the regression or sum that is the study's forecast
    plan: Name | None = None  # the strategy that turns the forecast into a harvest
    illustrative: bool = False  # the goal and the strategies are invented
    returns: str | None = None
    river: Name | None = None
    escapements: str | None = None
    smolts: str | None = None
    broods: BroodsSection | None = None
    sum: Annotated[list[SumSection], Field(max_length=1000)] = Field(default_factory=list)
    index: list[IndexSection] = Field(default_factory=list)
    apportion: list[ApportionSection] = Field(default_factory=list)

    @model_validator(mode="after")
    def _returns_or_regressions(self) -> Self:
        given = self.model_fields_set
        if self.returns is None:
            for key in sorted(given & {"river", "escapements", "smolts"}):
                raise ValueError(f'{key} has no effect without returns = "file". Remove it.')
        else:
            for key in sorted(given & {"forecast", "sum", "index", "apportion"}):
                raise ValueError(
                    f"{key} has no effect with returns, which the ensemble forecasts. Remove one."
                )
        if self.broods is not None and self.escapements is not None:
            raise ValueError("Give escapements or [salmon.broods], not both.")
        return self

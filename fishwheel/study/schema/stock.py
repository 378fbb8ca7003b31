"""[stock]: its biology, and either its numbers or how they are fitted."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from fishwheel.study.schema.schedules import (
    DeviationsSection,
    EstimateSection,
    Given,
    Spread,
    Timing,
)
from fishwheel.study.schema.section import StudySection, check_keys
from fishwheel.study.schema.uncertain import ValuesSection, spelled_out
from fishwheel.study.schema.values import (
    LARGEST,
    AgeSpan,
    Amount,
    BiomassUnit,
    Name,
    NotNegative,
    NumbersUnit,
    Positive,
    YearSpan,
    some_are_caught,
)
from surveys.errors import UnplacedError


class SpawningSection(StudySection):
    """Which fish count as spawners."""

    of: Literal["mature", "escapement"] = "mature"
    timing: Timing | None = None
    female_share: Annotated[float, Field(gt=0, le=1)] = 1.0


class CurveSection(StudySection):
    """A stock-recruit curve, fitted with the rest."""

    curve: Literal["ricker", "beverton-holt", "hockey-stick", "mean", "random-walk"]
    lag: Annotated[int, Field(ge=0)] | None = None
    sigma: Spread | None = None
    lambda_: Positive | None = Field(None, alias="lambda")
    steepness: Annotated[float, Field(gt=0.2)] | None = None
    alpha: Positive | EstimateSection | None = None
    beta: NotNegative | EstimateSection | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.curve == "random-walk":
            check_keys(
                'curve = "random-walk"', self.model_fields_set - {"curve"}, ["sigma"], ["sigma"]
            )
        if (self.sigma is None) == (self.lambda_ is None):
            raise ValueError(
                "give either sigma, the sd of log recruits about the curve, or lambda."
            )
        if self.steepness is not None and self.alpha is not None:
            raise UnplacedError("steepness sets alpha.", "Remove one of them.")
        if self.curve in ("beverton-holt", "hockey-stick") and (self.steepness or 0) >= 1:
            raise ValueError(f"a {self.curve.title()} steepness must be less than 1.")
        if self.curve == "mean" and (idle := {"lag", "steepness", "beta"} & self.model_fields_set):
            raise UnplacedError(
                f"{min(idle)} has no effect, as a mean does not depend on spawners.", "Remove it."
            )
        return self


class EquilibriumSection(StudySection):
    """The first year's ages follow from steady recruitment and a steady rate of fishing."""

    rate: NotNegative | EstimateSection
    fleet: Name | None = None
    sd: Positive | None = None


class GrowthSection(StudySection):
    """A von Bertalanffy curve."""

    l_inf: Positive
    k: Annotated[float, Field(gt=0, le=20)]
    t0: float = 0.0


class Measured(StudySection):
    """The keys of any [stock] that length limits and mean F need."""

    length: list[NotNegative] | GrowthSection | None = None
    length_cv: Annotated[float, Field(ge=0, le=1)] = 0.1
    mean_f_ages: AgeSpan | None = None


class FittedStock(Measured):
    """[stock] beside [[source]] tables."""

    ages: Annotated[list[Annotated[int, Field(ge=0)]], Field(min_length=2, max_length=100)]
    years: YearSpan
    plus_group: bool = True
    fishing: Literal["pulse", "continuous"] = "pulse"
    taper_catch: bool = False
    numbers_unit: NumbersUnit = "fish"
    weight_unit: Literal["g", "kg", "lb"] | None = None
    biomass_unit: BiomassUnit | None = None
    survival: Given | None = None
    natural_mortality: Given | None = None
    survival_deviations: Spread | DeviationsSection | None = None
    maturity: Given
    weight: Given | None = None
    forecast_weight: Given | None = None
    abundance: EstimateSection | None = None
    first_year_abundance: dict[str, NotNegative] = Field(default_factory=dict)
    equilibrium: EquilibriumSection | None = None
    spawning: SpawningSection | None = None
    recruitment: CurveSection | None = None
    fleet_mix_years: Annotated[int, Field(ge=1)] = 5
    next_recruits: Literal["median", "mean", "curve"] = "median"


MAX_AGES = 200
MAX_DRAWS = 200_000
WEIGHTS = ("weight", "catch_weight", "spawning_weight", "spawning_output")
BY_AGE = ("abundance", "survival", "natural_mortality", "maturity", "selectivity", *WEIGHTS)
_MOST_SELECTED = 10.0  # times the F that it multiplies; more is a percentage
_MOST_SIGMA = 5.0


def largest_value(key: str, fishing: str | None) -> float:
    """The most that a given stock's key may be."""
    if key == "selectivity":
        return _MOST_SELECTED if fishing == "continuous" else 1.0
    return {"survival": 1.0, "maturity": 1.0, "sigma": _MOST_SIGMA}.get(key, LARGEST)


class GivenCurve(StudySection):
    """A stock-recruit curve, by its steepness and its unfished recruits."""

    curve: Literal["ricker", "beverton-holt", "hockey-stick"]
    steepness: ValuesSection
    r0: ValuesSection
    sigma: ValuesSection
    bias_correction: bool = False
    lag: Annotated[int, Field(ge=0, le=MAX_AGES)] | None = None
    autocorrelation: Annotated[float, Field(gt=-1, lt=1)] = 0.0

    @field_validator("steepness", "r0", "sigma", mode="before")
    @classmethod
    def _one_number(cls, given: object, info: Any) -> object:
        table = spelled_out(given, largest_value(info.field_name, None))
        if table.keys() & {"file", "covariance", "correlation"} or any(
            isinstance(each, list) for each in table.values()
        ):
            fix = 'Write 0.8, { value = 0.8, cv = 0.1 } or { draws = "draws.csv" }, say.'
            raise UnplacedError("this is one number, not one for each age.", fix)
        return table


class GivenStock(Measured):
    """[stock], when its numbers come from elsewhere and nothing is fitted."""

    ages: Annotated[list[Annotated[int, Field(ge=0)]], Field(min_length=1, max_length=MAX_AGES)]
    plus_group: bool = True
    fishing: Literal["pulse", "continuous"] = "pulse"
    survival: ValuesSection | None = None
    natural_mortality: ValuesSection | None = None
    maturity: ValuesSection
    selectivity: ValuesSection
    year: Annotated[int, Field(ge=0, le=9999)]
    abundance: ValuesSection
    recruits_unseen: bool = False
    warnings: list[str] = Field(default_factory=list)
    alerts: list[str] = Field(default_factory=list)
    weight: ValuesSection | None = None
    catch_weight: ValuesSection | None = None
    spawning_weight: ValuesSection | None = None
    spawning_output: ValuesSection | None = None
    spawning: SpawningSection | None = None
    recruitment: GivenCurve | None = None
    unit: Name | None = None  # of measures and harvests; a label only
    numbers_unit: NumbersUnit = "fish"
    weight_unit: Literal["g", "kg", "lb"] | None = None
    biomass_unit: BiomassUnit | None = None
    last_f: Annotated[float, Field(ge=0, le=5)] | None = None
    past_recruits: Annotated[list[Amount], Field(min_length=1, max_length=1000)] | None = None
    past_spawners: Annotated[list[Amount], Field(min_length=1, max_length=1000)] | None = None

    @property
    def defines_spawners(self) -> bool:
        """Whether its spawners are other than the mature stock before fishing."""
        return bool(self.spawning or self.spawning_weight or self.spawning_output)

    @field_validator("ages")
    @classmethod
    def _consecutive(cls, ages: list[int]) -> list[int]:
        if ages != list(range(ages[0], ages[0] + len(ages))):
            raise ValueError("list every age from the youngest to the oldest, as in [3, 4, 5].")
        return ages

    @field_validator(*BY_AGE, mode="before")
    @classmethod
    def _one_for_each_age(cls, given: object, info: Any) -> object:
        key, ages = info.field_name, info.data.get("ages")
        if key == "abundance" and not isinstance(given, list | str | dict):
            raise ValueError(
                'give one number for each age, as in [900, 600], or a file, as in "draws.csv".'
            )
        if key == "abundance" and isinstance(given, str):
            return {"draws": given}
        table = spelled_out(given, largest_value(key, info.data.get("fishing")))
        for values, what in (table.get("value"), "values"), (table.get("cv"), "CVs"):
            if ages and isinstance(values, list) and len(values) != len(ages):
                why = f"{len(values)} {what} for {len(ages)} ages."
                raise UnplacedError(why, "Give one for each age.")
        if key == "selectivity" and "value" in table:
            some_are_caught(table["value"])
        return table

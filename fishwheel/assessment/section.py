"""The study-file tables of the catch-age model."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from fishwheel.study.section import StudySection

Positive = Annotated[float, Field(gt=0)]
NotNegative = Annotated[float, Field(ge=0)]
Share = Annotated[float, Field(ge=0, le=1)]
Name = Annotated[str, Field(min_length=1, max_length=200)]
Year = Annotated[int, Field(ge=0, le=9999)]
YearSpan = Annotated[list[Year], Field(min_length=2, max_length=2)]

NumbersUnit = Literal["fish", "thousands", "millions", "billions"]
BiomassUnit = Literal["kg", "lb", "tonnes", "short tons"]


class PriorSection(StudySection):
    """A normal prior (mean, sd) or a lognormal one (median, log_sd)."""

    mean: float | None = None
    sd: Positive | None = None
    median: Positive | None = None
    log_sd: Positive | None = None

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if self.model_fields_set not in ({"mean", "sd"}, {"median", "log_sd"}):
            raise ValueError("a prior needs either mean and sd, or median and log_sd.")
        return self


class EstimateSection(StudySection):
    """A value to be fitted."""

    start: float | None = None
    lower: float | None = None
    upper: float | None = None
    prior: PriorSection | None = None


class AtLeast(StudySection):
    """A logistic curve must have reached `share` by `age`."""

    age: float
    share: Annotated[float, Field(gt=0, lt=1)]


_FORM_KEYS = {
    "file": {"file", "column", "empty"},
    "logistic": {"curve", "age50", "slope", "at_least", "blocks"},
    "by-age": {"curve", "full_age", "flat_from", "blocks"},
    "estimate": {"start", "lower", "upper", "prior", "blocks"},
}


class ScheduleSection(EstimateSection):
    """Something that varies by age: read from a file, a curve, or one fitted value."""

    file: Name | None = None
    column: Name | None = None
    empty: Literal["zero"] | None = None
    curve: Literal["logistic", "by-age"] | None = None
    age50: float | EstimateSection | None = None
    slope: Positive | EstimateSection | None = None
    at_least: AtLeast | None = None
    full_age: int | None = None
    flat_from: int | None = None
    blocks: list[Year] = Field(default_factory=list)

    @property
    def form(self) -> str:
        return self.curve or ("file" if self.file else "estimate")

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if idle := sorted(self.model_fields_set - _FORM_KEYS[self.form]):
            beside = {"file": "beside file", "estimate": "without curve or file"}
            where = beside.get(self.form, f'with curve = "{self.curve}"')
            raise ValueError(f"{idle[0]} has no effect {where}. Remove one or the other.")
        if self.at_least and self.age50 is not None:
            raise ValueError("at_least takes the place of age50. Remove one of them.")
        return self


Given = NotNegative | list[NotNegative] | Name | ScheduleSection


class TimingSection(StudySection):
    """The shares of a year's fishing and natural mortality that have passed."""

    fishing: Share
    natural: Share


Timing = Literal["before-harvest", "after-harvest"] | Share | TimingSection


class SpawningSection(StudySection):
    """Which fish count as spawners."""

    of: Literal["mature", "escapement"] = "mature"
    timing: Timing | None = None
    female_share: Annotated[float, Field(gt=0, le=1)] = 1.0


class RecruitmentSection(StudySection):
    """A stock-recruit curve, fitted with the rest."""

    curve: Literal["ricker", "beverton-holt"]
    lag: Annotated[int, Field(ge=0)] | None = None
    sigma: Positive | None = None
    lambda_: Positive | None = Field(None, alias="lambda")
    steepness: Annotated[float, Field(gt=0.2)] | None = None
    alpha: Positive | EstimateSection | None = None
    beta: NotNegative | EstimateSection | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if (self.sigma is None) == (self.lambda_ is None):
            raise ValueError(
                "give either sigma, the sd of log recruits about the curve, or lambda."
            )
        if self.steepness is not None and self.alpha is not None:
            raise ValueError("steepness sets alpha. Remove one of them.")
        if self.curve == "beverton-holt" and (self.steepness or 0) >= 1:
            raise ValueError("a Beverton-Holt steepness must be less than 1.")
        return self


class FittedStock(StudySection):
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
    maturity: Given
    weight: Given | None = None
    forecast_weight: Given | None = None
    abundance: EstimateSection | None = None
    first_year_abundance: dict[str, NotNegative] = Field(default_factory=dict)
    spawning: SpawningSection | None = None
    recruitment: RecruitmentSection | None = None
    next_recruits: Literal["median", "mean", "curve"] = "median"


class FleetSection(StudySection):
    """[[fleet]]: who removes fish."""

    name: Name
    selectivity: Given
    removals: Literal["rates", "total", "at-age"] | None = None
    catch: Name | None = None
    catch_at_age: Name | None = None
    column: Name | None = None
    unit: Literal[NumbersUnit, BiomassUnit] | None = None
    empty: Literal["zero"] | None = None
    weight: Given | None = None
    rate_change_sd: Positive | None = None


class YearlyColumn(StudySection):
    """A column of a table that has one row for each year."""

    file: Name
    column: Name = "value"


class PanelReference(StudySection):
    """The [[panel]] whose judgement rates the years."""

    panel: Name


Error = Positive | list[Positive] | Name


class SourceSection(StudySection):
    """[[source]]: observations that the model is fitted to."""

    name: Name
    observes: Literal[
        "harvest",
        "catch-ages",
        "catch-at-age",
        "ages",
        "abundance",
        "biomass",
        "eggs",
        "abundance-index",
        "biomass-index",
        "index-at-age",
    ]
    file: Name
    residual: Literal["plain", "log", "inverse", "arcsine-square-root", "multinomial"]
    column: Name | None = None
    unit: (
        Literal[NumbersUnit, BiomassUnit, "eggs", "trillions", "counts", "proportions", "percent"]
        | None
    ) = None
    of: Literal["total", "mature", "exploitable", "escapement"] | None = None
    timing: Timing | None = None
    fleet: Name | None = None
    ages: list[int] | None = None
    years: YearSpan | None = None
    omit_years: list[Year] = Field(default_factory=list)
    zeros: Literal["omit"] | None = None
    empty: Literal["zero", "skip"] | None = None
    rescale: bool = True
    selectivity: Given | None = None
    selectivity_of: Name | None = None
    catchability: Positive | ScheduleSection | None = None
    fecundity: Given | None = None
    female_share: Annotated[float, Field(gt=0, le=1)] = 0.5
    eggs_per_biomass: Positive | None = None
    se: Error | None = None
    log_se: Error | None = None
    cv: Error | None = None
    sample_size: Positive | Name | YearlyColumn | None = None
    lambda_: NotNegative = Field(1.0, alias="lambda")
    range: Positive | None = None
    weights: (
        Literal["equal", "likelihood", "inverse-variance", "perception", "combined"] | YearlyColumn
    ) = "equal"
    perception: YearlyColumn | PanelReference | None = None
    repeats_every: Annotated[int, Field(ge=0)] = 1


class FitSection(StudySection):
    """[fit]: how hard to search, and how to measure uncertainty."""

    starts: Annotated[int, Field(ge=1, le=1000)] = 20
    bootstrap: Annotated[int, Field(ge=0, le=20_000)] = 1000
    redraw_around: Literal["fitted", "observed"] = "fitted"
    reweighting: Literal["francis", "min-max"] | None = None

"""[production]: a stock with no ages, fitted to its catches and indices of its biomass."""

from typing import Annotated, Self

from pydantic import BeforeValidator, Field, model_validator

from fishwheel.study.schema.schedules import PriorSection
from fishwheel.study.schema.section import StudySection
from fishwheel.study.schema.values import LARGEST, Name, Positive, Share, checked_number
from surveys.errors import UnplacedError

MAX_INDICES = 12
Bound = Annotated[float, Field(ge=1e-12, le=LARGEST)]


class SpreadPriorSection(PriorSection):
    """A standard deviation's prior may also be an inverse gamma (shape, scale) on its square."""

    shape: Positive | None = None
    scale: Positive | None = None

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if self.model_fields_set not in ({"mean", "sd"}, {"median", "log_sd"}, {"shape", "scale"}):
            raise ValueError("a prior needs mean and sd, median and log_sd, or shape and scale.")
        return self


class UnknownSection(StudySection):
    """A value to be fitted. A plain number is short for both of its bounds."""

    lower: Bound | None = None
    upper: Bound | None = None
    prior: PriorSection | None = None

    @model_validator(mode="before")
    @classmethod
    def _number_alone(cls, value: object) -> object:
        if not isinstance(value, dict):
            if checked_number(value) == 0:
                raise UnplacedError("it cannot be 0.", "Write a number above 0, or remove it.")
            return {"lower": value, "upper": value}
        if value.keys() & SpreadPriorSection.model_fields.keys():
            fix = "Write { prior = { median = 0.3, log_sd = 0.5 } }, say."
            raise UnplacedError("these keys belong in a prior.", fix)
        return value

    @property
    def fixed(self) -> float | None:
        return self.lower if self.lower == self.upper else None


class UnknownSpreadSection(UnknownSection):
    """The same for a standard deviation."""

    prior: SpreadPriorSection | None = None


class IndexSection(StudySection):
    """One index of biomass. A file's name alone is short for its `file`."""

    file: Annotated[str, Field(min_length=1)]
    column: Name = "value"
    name: Name | None = None
    effort: bool = False  # the file holds effort, and the index is the catch over it
    timing: Share = 0.0
    observation_sd: UnknownSpreadSection | None = None

    @model_validator(mode="before")
    @classmethod
    def _file_alone(cls, value: object) -> object:
        return {"file": value} if isinstance(value, str) else value


def _listed(value: object) -> object:
    return [value] if isinstance(value, str | dict) else value


class ProductionSection(StudySection):
    """[production]"""

    catch: Annotated[str, Field(min_length=1)]
    index: Annotated[
        list[IndexSection], Field(min_length=1, max_length=MAX_INDICES), BeforeValidator(_listed)
    ]
    unit: Name = "catch units"
    process_error: bool = True
    r: UnknownSection | None = None
    capacity: UnknownSection | None = Field(default=None, alias="K")
    initial_depletion: UnknownSection | None = None
    shape: UnknownSection | None = None
    process_sd: UnknownSpreadSection | None = None
    observation_sd: UnknownSpreadSection | None = None

"""The [stakeholders] and [[panel]] tables of a study file."""

from typing import Annotated, Any, Self

from pydantic import Field, field_validator, model_validator

from decide.pairwise import random_index as indices
from decide.pairwise.weights import WeightMethod
from decide.scoring.method import Aggregate, Synthesis
from decide.scoring.rules import Mean
from decide.scoring.scales import Scale
from fishwheel.study.schema.section import StudySection
from surveys.errors import UnplacedError

Names = Annotated[list[str], Field(min_length=1)]


Points = Annotated[
    list[Annotated[list[float], Field(min_length=2, max_length=2)]],
    Field(min_length=2, max_length=100),
]


class MeasureSection(StudySection):
    """A measure, and what its figures are worth: a line, a curve through points, or steps."""

    measure: str
    sector: str | None = None
    worst: float | None = None
    best: float | None = None
    points: Points | None = None
    steps: Points | None = None

    @field_validator("points", "steps")
    @classmethod
    def _a_value_function(cls, pairs: list[list[float]]) -> list[list[float]]:
        figures, values = zip(*pairs, strict=True)
        if list(figures) != sorted(set(figures)):
            raise UnplacedError(
                "the figures must rise.", "List each [figure, value] once, in order."
            )
        if (min(values), max(values)) != (0, 1):
            why = f"the values run from {min(values):g} to {max(values):g}."
            raise UnplacedError(why, "Give the worst figure the value 0, and the best 1.")
        return pairs

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if self.model_fields_set - {"measure", "sector"} not in (
            {"worst", "best"},
            {"points"},
            {"steps"},
        ):
            fix = "Give worst and best, or else points or steps such as [[0, 0], [500, 1]]."
            raise UnplacedError("say what its figures are worth, in one way.", fix)
        if self.worst is not None and self.worst == self.best:
            raise UnplacedError("worst and best are equal.", "Give the values that score 0 and 1.")
        return self


class JudgementsSection(StudySection):
    """An outline, the answers to it, and how they are scored. A key left out has its default."""

    hierarchy: str
    answers: Names
    mapping: str | None = None
    renamed: dict[str, str] = Field(default_factory=dict)
    illustrative: bool = False
    scale: Scale | None = None
    unanswered: Annotated[int, Field(ge=1, le=9)] | None = None
    method: WeightMethod | None = None
    random_index: str | float | None = None
    max_cr: Annotated[float, Field(ge=0)] | None = None
    skip_unlinked: bool | None = None
    aggregate: Aggregate | None = None
    synthesis: Synthesis | None = None
    group_rule: Mean = "geometric-mean"
    weights: dict[str, Annotated[float, Field(ge=0)]] = Field(default_factory=dict)

    @field_validator("random_index", mode="before")
    @classmethod
    def _known_index(cls, table: Any) -> Any:
        indices.random_index(3, table if type(table) in (int, float) else str(table))  # type: ignore[arg-type]
        return table


class StakeholdersSection(JudgementsSection):
    """Whose values decide."""

    roster: str | None = None
    subsets: dict[str, Names] = Field(default_factory=dict)
    top: Annotated[int, Field(ge=1)] | None = None
    funding: str | None = None
    costs: str | None = None
    budget: Annotated[float, Field(ge=0)] | None = None
    measures: dict[str, MeasureSection] = Field(default_factory=dict)


class PanelSection(JudgementsSection):
    """Experts whose answers weigh years of data, model variants or states of nature."""

    name: str

"""[[strategy]]: a rule, and how it is applied."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from fishwheel.study.schema.regulations import LENGTH_KEYS, BySector, StepSection
from fishwheel.study.schema.rule import RULE_KEYS, RuleName, RuleSection
from fishwheel.study.schema.section import StudySection, check_keys
from fishwheel.study.schema.values import (
    MAX_YEARS,
    Amount,
    MeasureName,
    Multiplier,
    Name,
    Share,
    Spread,
    Year,
    summing_to_one,
)
from surveys.errors import UnplacedError

if TYPE_CHECKING:
    from assess.strategies.rules import Rule

MAX_STRATEGIES = 200
MAX_STEPS = 20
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

    rate_of: Literal[MeasureName, "F"] | None = None
    knowledge: KnowledgeSection | None = None
    implementation: ImplementationSection | None = None
    max_increase: Annotated[float, Field(ge=0, le=100)] | None = None
    max_decrease: Share | None = None
    shares: dict[Name, Share] | None = None
    served_first: dict[Name, Amount] | None = None

    @field_validator("shares")
    @classmethod
    def _whole(cls, shares: dict[str, float] | None) -> dict[str, float] | None:
        return None if shares is None else summing_to_one(shares)


class ChangeSection(StudySection):
    """What a strategy does to the stock itself, from a year on."""

    from_: Year = Field(alias="from")
    productivity: Annotated[float, Field(ge=0, le=100)] | None = None
    survival_factor: Multiplier | None = None

    @model_validator(mode="after")
    def _changes_something(self) -> Self:
        if self.productivity is None and self.survival_factor is None:
            raise UnplacedError("nothing is changed.", "Add productivity or survival_factor.")
        return self


class StrategySection(RuleSection, Practice):
    """[[strategy]]"""

    name: Name
    description: str = ""
    status_quo: bool = False
    rule: Literal[RuleName, "regulations"]  # type: ignore[assignment]
    regulations: BySector | None = None
    step: Annotated[list[StepSection], Field(max_length=MAX_STEPS)] = Field(default_factory=list)
    change: ChangeSection | None = None

    def build(self) -> Rule:
        from assess.strategies.regulated import Regulations

        if self.rule != "regulations":
            self._check_length_limits()
            return super().build()
        if self.steps is not None:
            fix = "Write each as a [[strategy.step]], with from = its stock size and regulations."
            raise UnplacedError("steps gives rates, not regulations.", fix)
        given = [key for key in RULE_KEYS if getattr(self, key) is not None]
        check_keys('rule = "regulations"', given, (), ("regulations", "step", "threshold"))
        steps = [(step.from_, step.regulations) for step in self.step]
        if self.regulations is not None:
            steps.insert(0, (self.threshold or 0.0, self.regulations))
        elif not steps or self.threshold is not None:
            fix = "Add regulations.anglers = { bag = 2 }, say, with the name of a [[sector]]."
            raise UnplacedError('rule = "regulations" needs regulations.', fix)
        return Regulations(
            tuple((size, {k: own.build() for k, own in each.items()}) for size, each in steps)
        )

    def _check_length_limits(self) -> None:
        """A rule that sets the harvest leaves only lengths to be regulated."""
        given = {key for own in (self.regulations or {}).values() for key in own.given}
        if idle := sorted(given - set(LENGTH_KEYS)) + ["step"] * bool(self.step):
            why = f'{idle[0]} has no effect with rule = "{self.rule}", which sets the harvest.'
            raise UnplacedError(why, 'Remove it, or write rule = "regulations".')


class DescribedStrategy(StrategySection):
    """[[strategy]] where nothing is simulated: it marks or describes a row of the consequences."""

    rule: RuleName = "closure"  # never used

    @model_validator(mode="after")
    def _is_a_rule(self) -> Self:
        check_keys("no [risk]", self.model_fields_set, (), ("name", "description", "status_quo"))
        return self

"""How a harvest rule is spelled in a study file, for strategies and forecasts alike."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import MISSING, fields
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import AfterValidator, WrapValidator, model_validator

from fishwheel.study.schema.section import StudySection, check_keys
from fishwheel.study.schema.shares import (
    OR_SHARE,
    Rate,
    SizeOrRate,
    relatives,
    size_then_rate,
    with_stand_ins,
)
from fishwheel.study.schema.values import one_or_each_year

if TYPE_CHECKING:
    from assess.strategies.rules import Rule

RuleName = Literal["constant", "steps", "sliding", "quota", "escapement", "closure"]
Size = Annotated[float, OR_SHARE]
Pair = Annotated[list[SizeOrRate], AfterValidator(size_then_rate)]


class RuleSection(StudySection):
    """`rule` names the kind, and the other keys are the fields of its class."""

    rule: RuleName
    rate: Rate | None = None
    threshold: Size | None = None
    steps: list[Pair] | None = None
    points: list[Pair] | None = None
    quota: Annotated[float, WrapValidator(one_or_each_year)] | None = None
    escapement: Size | None = None
    max_rate: float | None = None

    @model_validator(mode="after")
    def _is_a_rule(self) -> Self:
        self._check_rule()
        return self

    def _check_rule(self) -> None:
        from assess.strategies.rules import OutOfOrderError

        try:
            with_stand_ins(self).build()
        except OutOfOrderError:
            if not any(relatives(self)):
                raise

    def build(self) -> Rule:
        """The rule that this table spells."""
        values = {key: getattr(self, key) for key in RULE_KEYS}
        given = {k: v for k, v in values.items() if v is not None}
        return build_rule(self.rule, given, in_f=getattr(self, "rate_of", None) == "F")


RULE_KEYS = tuple(key for key in RuleSection.model_fields if key != "rule")


def build_rule(name: str, values: dict[str, Any], *, in_f: bool = False) -> Rule:
    """A rule from its keys; a ValueError says what is wrong with them."""
    from assess.strategies.rules import RULES

    check_rule_keys(name, values)
    frozen = {k: tuple(map(tuple, v)) if isinstance(v, list) else v for k, v in values.items()}
    return RULES[name](**frozen, **{"in_f": True} if in_f and RULES[name].sets_rate else {})


def sets_rate(name: str) -> bool:
    """Whether a kind of rule sets a rate, and not an amount."""
    from assess.strategies.rules import RULES

    return RULES[name].sets_rate


def check_rule_keys(name: str, given: Collection[str]) -> None:
    """Refuse a key that the rule lacks, or has no use for."""
    from assess.strategies.rules import RULES

    kind: Any = RULES[name]
    keys = [field for field in fields(kind) if not field.kw_only]
    needed = [key.name for key in keys if key.default is MISSING]
    check_keys(f'rule = "{name}"', given, needed, [key.name for key in keys])

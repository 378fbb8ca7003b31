"""What a strategy lets one sector do."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated, Self

from pydantic import Field, field_validator, model_validator

from fishwheel.study.schema.section import StudySection, check_keys
from fishwheel.study.schema.shares import StockSize
from fishwheel.study.schema.values import Amount, Multiplier, Name, Positive, Share
from surveys.errors import UnplacedError

if TYPE_CHECKING:
    from assess.regulations.regulation import Regulation

MAX_BAG = 1000
LENGTH_KEYS = ("min_length", "max_length", "harvest_slot", "protected_slot")
Slot = Annotated[list[Positive], Field(min_length=2, max_length=2)]
_ALTERNATIVES = (
    ("harvest_slot", "min_length"),
    ("harvest_slot", "max_length"),
    ("season", "days"),
    ("quota", "rate"),
)


class KeepingSection(StudySection):
    """Which fish may be kept, and how many."""

    min_length: Positive | None = None
    max_length: Positive | None = None
    harvest_slot: Slot | None = None
    protected_slot: Slot | None = None
    bag: Annotated[int, Field(ge=0, le=MAX_BAG)] | None = None
    catch_and_release: bool = False

    @field_validator("harvest_slot", "protected_slot")
    @classmethod
    def _rising(cls, slot: list[float] | None) -> list[float] | None:
        if slot and slot[0] >= slot[1]:
            fix = f"Write [{slot[1]:g}, {slot[0]:g}]." if slot[0] > slot[1] else "Widen it."
            raise UnplacedError("a slot runs from a shorter length to a longer.", fix)
        return slot

    @model_validator(mode="after")
    def _can_be_kept(self) -> Self:
        for pair in _ALTERNATIVES:
            if self.given >= set(pair):
                raise UnplacedError("{} takes the place of {}.".format(*pair), "Remove one.")
        if self.catch_and_release and (idle := self.given & {"bag", *LENGTH_KEYS}):
            why = f"{min(idle)} has no effect, as every fish is released."
            raise UnplacedError(why, "Remove it, or catch_and_release.")
        lower, upper = self.harvest_slot or (self.min_length or 0, self.max_length or float("inf"))
        if lower >= upper:
            raise UnplacedError(
                f"no fish is both over {lower:g} and under {upper:g}.",
                "Swap min_length and max_length, or to protect the fish between them write "
                f"protected_slot = [{upper:g}, {lower:g}].",
            )
        if (slot := self.protected_slot) and slot[0] <= lower and upper <= slot[1]:
            why = "the protected slot covers every length that may be kept."
            raise UnplacedError(why, "Narrow it, or write catch_and_release = true.")
        return self

    @property
    def given(self) -> set[str]:
        """The keys that say something."""
        values = {key: getattr(self, key) for key in self.model_fields_set}
        return {key for key, value in values.items() if value is not None and value is not False}

    def build(self) -> Regulation:
        """The regulation that this table spells."""
        from assess.regulations.regulation import Regulation

        keys = {key: getattr(self, key) for key in self.given & {*RegulationSection.model_fields}}
        if keys.pop("catch_and_release", False):
            keys["bag"] = 0
        if slot := keys.pop("harvest_slot", None):
            keys["min_length"], keys["max_length"] = slot
        if self.protected_slot:
            keys["protected_slot"] = tuple(self.protected_slot)
        return Regulation(**keys)


class RegulationSection(KeepingSection):
    """One sector's entry in `regulations`."""

    season: Share | None = None
    days: Annotated[float, Field(ge=0, le=366)] | None = None
    max_trips: Amount | None = None
    permits: Annotated[int, Field(ge=0, le=10**12)] | None = None
    trips_factor: Multiplier | None = None
    quota: Amount | None = None
    rate: Share | None = None

    @model_validator(mode="after")
    def _trips_or_harvest(self) -> Self:
        for key in self.given & {"quota", "rate"}:
            check_keys(f"a {key}", self.given - {key}, (), LENGTH_KEYS)
        return self


BySector = dict[Name, RegulationSection]


class StepSection(StudySection):
    """[[strategy.step]]: the regulations from one stock size up."""

    from_: StockSize = Field(alias="from")
    regulations: BySector

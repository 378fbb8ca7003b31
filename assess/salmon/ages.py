"""The age classes of returning salmon."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Age:
    """An age at return: years since the brood was spawned and, if known, winters at sea."""

    total: int
    ocean: int | None = None

    @classmethod
    def parse(cls, label: str) -> "Age":
        """Read a total age, or freshwater.ocean years, to which the year in the gravel is added.

        >>> Age.parse("1.3"), Age.parse("4")
        (Age(total=5, ocean=3), Age(total=4, ocean=None))
        """
        freshwater, point, ocean = label.partition(".")
        return cls(int(freshwater) + int(ocean) + 1, int(ocean)) if point else cls(int(label))

    def __str__(self) -> str:
        if self.ocean is None:
            return str(self.total)
        return f"{self.total - self.ocean - 1}.{self.ocean}"

    @property
    def sibling(self) -> "Age":
        """The fish that went to sea with these and came back a year sooner.

        >>> str(Age.parse("2.3").sibling)
        '2.2'
        """
        return Age(self.total - 1, None if self.ocean is None else self.ocean - 1)


def sibling_positions(ages: Sequence[Age]) -> list[int | None]:
    """Where each age's younger sibling stands in `ages`, or None if it is not there."""
    positions = {age: position for position, age in enumerate(ages)}
    return [positions.get(age.sibling) for age in ages]

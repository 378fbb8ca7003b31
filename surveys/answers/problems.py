"""Gathering problems, so that a person can correct them all in one go."""

from collections.abc import Iterator
from contextlib import contextmanager

from surveys.errors import InputError

MAX_LISTED = 60


class Problems:
    """What has gone wrong so far."""

    def __init__(self) -> None:
        self._found: dict[str, None] = {}

    def add(self, *problems: str) -> None:
        self._found.update(dict.fromkeys(problems))

    @contextmanager
    def gathered(self) -> Iterator[None]:
        """Note the block's `InputError` and carry on after it."""
        try:
            yield
        except InputError as error:
            self.add(*error.problems)

    def refuse(self) -> None:
        """Raise everything noted, if there is anything."""
        found = list(self._found)
        if len(found) > MAX_LISTED:
            found[MAX_LISTED:] = [f"There are {len(found) - MAX_LISTED:,} more problems."]
        if found:
            raise InputError(*found)


def some(places: list[str], most: int = 3) -> str:
    """The first few places, for one warning that stands for many.

    >>> some(["line 2", "line 5", "line 9"], most=2)
    'line 2; line 5; and 1 more'
    """
    more = [f"and {len(places) - most:,} more"] if len(places) > most else []
    return "; ".join([*places[:most], *more])

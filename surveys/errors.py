"""The error for a file that a person has to correct."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """One or more problems, each naming the file, the place and the fix."""

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(self.problems)


def suggest(name: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known name, or lists them when none is near.

    >>> suggest("cacth", ["catch", "cost"])
    'Did you mean "catch"?'
    """
    names = {choice.casefold(): choice for choice in known}
    if nearest := get_close_matches(name.casefold(), names, n=1):
        return f'Did you mean "{names[nearest[0]]}"?'
    shown = ", ".join(f'"{choice}"' for choice in list(names.values())[:12])
    return f"Choose from {shown}{', …' if len(names) > 12 else '.'}" if names else "Remove it."

"""Finding the hierarchy's items from the labels that answers use."""

from collections.abc import Mapping
from typing import NamedTuple

from decide.hierarchy import Hierarchy
from decide.labels import quoted
from decide.scoring.replies import POINTS
from surveys.errors import UnplacedError, suggest
from surveys.tables.cells.dates import date_advice
from surveys.tables.text import label_key


class Question(NamedTuple):
    """A rating of `item`, or with `other` a comparison, in the hierarchy's own spelling.

    Where `other` is `POINTS`, the item is given points.
    """

    parent: str
    item: str
    other: str = ""

    def __str__(self) -> str:
        against = f' against "{self.other}"' if self.other not in ("", POINTS) else ""
        return f'"{self.item}"{against} under "{self.parent}"'


class LabelError(UnplacedError):
    """A label does not fit the hierarchy; the caller adds the place."""


class Labels:
    """A hierarchy's labels in any case or spacing, and under other names.

    `renamed` gives the label for a former or translated one, or "" for an item to leave out.
    """

    def __init__(self, hierarchy: Hierarchy, renamed: Mapping[str, str] | None = None) -> None:
        self.hierarchy = hierarchy
        self.names = ("", hierarchy.goal, *hierarchy.issues, *hierarchy.options)
        self.codes = {name: code for code, name in enumerate((*self.names, POINTS))}
        self._renamed = dict(renamed or {})
        self.spellings = {name: name for name in self.names[1:]} | self._renamed
        self._known = {label_key(text): name for text, name in self.spellings.items()}
        self.missed: dict[str, None] = {}  # the labels that were asked for and are unknown

    def with_names(self, renamed: Mapping[str, str]) -> "Labels":
        """The same labels under yet other names."""
        labels = Labels(self.hierarchy, self._renamed | dict(renamed))
        labels.missed = self.missed
        return labels

    def with_former(self, renamed: Mapping[str, str]) -> "Labels":
        """The same with a study's former labels, but for those that are in use again."""
        now = {old: self.find(new) if new else "" for old, new in renamed.items()}
        return self.with_names(
            {old: new for old, new in now.items() if new is not None and self.find(old) is None}
        )

    def find(self, text: str) -> str | None:
        """The label; "" for one that is to be left out, and None for an unknown one."""
        return self._known.get(label_key(text))

    def question(self, parent: str, *items: str) -> Question | None:
        """The question about one or two items, or None if it is to be left out.

        An empty `parent` is worked out from the items, where only one parent has them.
        """
        if any(self.find(text) == "" for text in (parent, *items)):
            return None
        above = self.parent(parent) if parent else ""
        found = [self.item(text, above) for text in items]
        return Question(above or self.parent_of(found), *found)

    def spellings_of(self, label: str) -> list[str]:
        """A label and its other names."""
        return [label, *(text for text, name in self._renamed.items() if name == label)]

    def item(self, text: str, parent: str = "") -> str:
        """The label of an issue or option, which must be under `parent` if one is given."""
        label = self.find(text)
        if not text:
            raise LabelError("the item is not named.", "Fill it in, or delete the row.")
        if not label:
            self.missed[text] = None
            siblings = self.hierarchy.children(parent) if parent else ()
            raise LabelError(*_unknown(text, siblings or self.names[2:]))
        if label == self.hierarchy.goal:
            raise LabelError(
                f'"{label}" is the goal, which is not judged.", "Name an item under it.'
            )
        if parent and (parent, label) not in self.hierarchy.column:
            raise LabelError(
                f'"{label}" is not under "{parent}" in the outline, but under '
                f"{quoted(self.hierarchy.parents_of(label))}.",
                "Correct the one that is wrong.",
            )
        return label

    def parents_of(self, items: list[str]) -> list[str]:
        """Every parent that has all these items."""
        return [
            parent
            for parent in self.hierarchy.parents_of(items[0])
            if all((parent, item) in self.hierarchy.column for item in items)
        ]

    def parent_of(self, items: list[str]) -> str:
        """The one parent that has all these items."""
        parents = self.parents_of(items)
        if not parents:
            raise LabelError(
                f"{quoted(items)} do not stand under one parent in the outline, so they "
                "cannot be compared.",
                "Correct the labels or the outline.",
            )
        if len(parents) > 1:
            raise LabelError(
                f"the outline has {quoted(items)} under {quoted(parents)}.",
                "Name the parent that is meant.",
            )
        return parents[0]

    def parent(self, text: str) -> str:
        """The label of the goal or an issue with items under it; "" if it is to be left out."""
        if self.find(text) == "":
            return ""
        label = self.find(text) or (self.hierarchy.goal if label_key(text) == "goal" else None)
        if not label:
            self.missed[text] = None
            raise LabelError(*_unknown(text, self.hierarchy.parents))
        if label not in self.hierarchy.groups:
            raise LabelError(
                f'"{label}" is given as the parent, but the outline has nothing under it.',
                "Correct the one that is wrong.",
            )
        return label


def _unknown(text: str, known: tuple[str, ...]) -> tuple[str, str]:
    if advice := date_advice(text):
        return f"{text} is a date, not a label.", advice
    return f'"{text[:200]}" is not in the outline.', suggest(text[:200], known)

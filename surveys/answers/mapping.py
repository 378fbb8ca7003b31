"""Mapping files: what a person confirms about answers that do not explain themselves."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from surveys.answers.finding import MAPPING_ENDING
from surveys.answers.labels import LabelError, Labels, Question
from surveys.confinement import is_confined
from surveys.errors import InputError, Problems, suggest
from surveys.findings import Finding, Place
from surveys.questionnaires.formats import check_format
from surveys.questionnaires.wording import LANGUAGES, Wording, load_wording, shipped
from surveys.tables.cells.numbers import CellError, parse_ratio
from surveys.tables.text import label_key, read_text

UNFILLED = "?"
CODINGS = {
    "ratio": "3 means a matters three times as much as b, and 1/3 the reverse",
    "position": "1 means a by 9, 9 means equal, and 17 means b by 9",
    "position-reversed": "1 means b by 9, 9 means equal, and 17 means a by 9",
    "negative-a": "-3 means a by 3, 1 means equal, and 3 means b by 3",
    "negative-b": "3 means a by 3, 1 means equal, and -3 means b by 3",
}
FULL_SCALE = (*range(9, 1, -1), *range(1, 10))
SIDES = ("a", "b", "equal")
_KEYS: dict[str, tuple[type, str]] = {
    "format": (int, "1"),
    "confirmed": (bool, "true or false"),
    "stakeholder": (str, "a name in quotation marks"),
    "stakeholder_column": (str, "a heading in quotation marks"),
    "language": (str, "the name of a wording file in quotation marks"),
    "coding": (str, "a name in quotation marks"),
    "add": (int, "a whole number"),
    "choices": (list, "the strength of each choice in turn, such as [7, 5, 3, 1, 3, 5, 7]"),
    "ignore": (list, 'a list of headings, such as ["Age"]'),
    "ratings": (list, 'a list, such as [{ item = "Cost", column = "Q1" }]'),
    "pairs": (list, 'a list, such as [{ a = "Cost", b = "Catch", column = "Q1" }]'),
    **dict.fromkeys(("sides", "values", "labels", "stakeholders"), (dict, "a [table]")),
}
_ENTRY_KEYS = {
    "ratings": ("item", "column", "parent"),
    "pairs": ("a", "b", "column", "parent", "strength"),
}


@dataclass(frozen=True)
class Entry:
    """Where a question's answers are. With `strength`, `column` only says which side won.

    Two strength columns hold the strength when a won and when b won.
    """

    question: Question
    column: str
    strength: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class MappingFile:
    """A checked mapping file; without a `path`, the absence of one. Texts are keyed loosely."""

    labels: Labels
    path: Path | None = None
    confirmed: bool = True
    stakeholder: str = ""
    stakeholder_column: str | None = None
    coding: str = ""
    add: int | None = None
    ignore: tuple[str, ...] = ()
    entries: tuple[Entry, ...] = ()
    sides: Mapping[str, str] = field(default_factory=dict)
    values: Mapping[str, float] = field(default_factory=dict)  # NaN for no answer
    stakeholders: Mapping[str, str] = field(default_factory=dict)
    choices: tuple[float, ...] = ()  # the strength at each position of the scale
    wording: Wording | None = None  # of a questionnaire that was not in a shipped language

    @property
    def wordings(self) -> tuple[Wording, ...]:
        """All in which one of our questionnaires may have been asked."""
        return (*filter(None, [self.wording]), *map(shipped, LANGUAGES))

    def stakeholder_named(self, typed: str) -> str:
        """What this calls the stakeholder of a reply; "" if it leaves the name as it is."""
        return self.stakeholder or self.stakeholders.get(label_key(typed), "")

    @property
    def describes_columns(self) -> bool:
        """Whether it has keys that only a table with a row for each reply can use."""
        coded = self.coding or self.add is not None or self.sides or self.values
        return bool(coded or self.entries or self.ignore or self.stakeholder_column is not None)


def mapping_beside(answers: Path) -> Path:
    """Where a file's own mapping is looked for."""
    return answers.with_name(answers.stem + MAPPING_ENDING)


def read_mapping(path: Path, labels: Labels, *, must_be_confirmed: bool) -> MappingFile:
    """Check a mapping file against the hierarchy, listing all its problems at once."""
    given = mapping_keys(path)
    if must_be_confirmed and given.get("confirmed") is False:
        raise InputError.at(
            path,
            "this mapping is not confirmed.",
            "Settle it under Answers."
            if is_confined()
            else "Check it and set confirmed = true, or delete it.",
        )
    return mapping_of(given, path, labels)


def mapping_keys(path: Path) -> dict[str, Any]:
    """What a mapping file holds, unchecked."""
    try:
        given = tomllib.loads(read_text(path).replace("\N{NO-BREAK SPACE}", " "))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError.at(
            path.name,
            f'{error}. Text goes between straight quotation marks ("), and each entry of a list '
            "ends with a comma.",
        ) from None
    check_format(given.get("format", 1), path.name)
    return given


def mapping_of(given: dict[str, Any], path: Path, labels: Labels) -> MappingFile:
    """The mapping that a file at `path` would be, if it held these keys."""
    reader = _Reader(path.name, Problems())
    given = reader.checked(given)
    renamed = reader.renamed(given.get("labels", {}), labels)
    mapping = MappingFile(
        labels.with_names(renamed),
        path,
        given.get("confirmed", True),
        given.get("stakeholder", ""),
        given.get("stakeholder_column"),
        given.get("coding", "position" if "choices" in given else ""),
        given.get("add"),
        reader.texts("ignore", given.get("ignore", [])),
        choices=tuple(given.get("choices", ())),
        wording=load_wording(given["language"], path.parent) if "language" in given else None,
        sides=reader.sides(given.get("sides", {})),
        values=reader.values(given.get("values", {})),
        stakeholders={
            label_key(old): reader.text(f"stakeholders.{old}", new)
            for old, new in given.get("stakeholders", {}).items()
        },
    )
    entries = [
        reader.entry(kind, number, entry, mapping.labels)
        for kind in _ENTRY_KEYS
        for number, entry in enumerate(given.get(kind, []), start=1)
    ]
    reader.problems.refuse()
    return replace(mapping, entries=tuple(entry for entry in entries if entry))


def _is_scale(choices: Any) -> bool:
    """Whether the strengths fall towards the middle, and rise again in the same steps."""
    if len(choices) < 2 or not all(type(c) in (int, float) and 1 <= c <= 9 for c in choices):
        return False
    half = choices[: (len(choices) + 1) // 2]
    middle = len(choices) % 2 == 0 or half[-1] == 1
    return bool(middle and choices == choices[::-1] and half == sorted(set(half), reverse=True))


@dataclass(frozen=True)
class _Reader:
    name: str
    problems: Problems

    def complain(self, key: str, message: str, fix: str = "") -> None:
        self.problems.add(Finding(message, fix, at=Place(self.name).then(f", {key}", key=key)))

    def checked(self, given: dict[str, Any]) -> dict[str, Any]:
        """The top-level keys that are known and of the right type."""
        sound: dict[str, Any] = {}
        for key, value in given.items():
            if key not in _KEYS:
                self.complain(key, "there is no such key.", suggest(key, _KEYS))
            elif value == UNFILLED:
                self.text(key, value)
            elif type(value) is not _KEYS[key][0] or (key == "choices" and not _is_scale(value)):
                self.complain(key, f"write {_KEYS[key][1]}.")
            else:
                sound[key] = value
        if sound.get("coding", "ratio") not in CODINGS:
            self.complain("coding", "there is no such coding.", suggest(sound["coding"], CODINGS))
        if "choices" in sound and not sound.get("coding", "position").startswith("position"):
            self.complain("choices", "only positions have choices.", "Delete the line.")
        if sound.get("stakeholder") and sound.get("stakeholder_column"):
            self.complain("stakeholder", "give this or stakeholder_column, not both.")
        return sound

    def text(self, key: str, value: object) -> str:
        if value == UNFILLED:
            self.complain(key, f'fill in the "{UNFILLED}", or delete the line.')
        elif type(value) in (str, int, float):
            return str(value)
        else:
            self.complain(key, "write text in quotation marks.")
        return ""

    def texts(self, key: str, value: object) -> tuple[str, ...]:
        return tuple(self.text(key, one) for one in (value if isinstance(value, list) else [value]))

    def renamed(self, given: dict[str, object], labels: Labels) -> dict[str, str]:
        renamed = {}
        for old, value in given.items():
            new = self.text(f"labels.{old}", value)
            if new and not labels.find(new):
                advice = suggest(new, labels.spellings)
                self.complain(f"labels.{old}", f'"{new}" is not in the outline.', advice)
            renamed[old] = labels.find(new) or ""
        return renamed

    def sides(self, given: dict[str, object]) -> dict[str, str]:
        sides: dict[str, str] = {}
        for side, words in given.items():
            if side not in SIDES:
                self.complain(f"sides.{side}", "there is no such key.", suggest(side, SIDES))
            for word in self.texts(f"sides.{side}", words):
                if word and sides.setdefault(label_key(word), side) != side:
                    self.complain(f"sides.{side}", f'"{word}" stands for two sides.', "Keep one.")
        return sides

    def values(self, given: dict[str, object]) -> dict[str, float]:
        values = {}
        for answer, value in given.items():
            try:
                values[label_key(answer)] = parse_ratio(self.text(f"values.{answer}", value), ".")
            except CellError as error:
                self.complain(f"values.{answer}", error.message, error.fix)
        return values

    def entry(self, kind: str, number: int, given: object, labels: Labels) -> Entry | None:
        key, known = f"entry {number} of {kind}", _ENTRY_KEYS[kind]
        if not isinstance(given, dict):
            self.complain(key, f"write {_KEYS[kind][1]}.")
            return None
        for name in given.keys() - set(known):
            self.complain(key, f'there is no key "{name}".', suggest(name, known))
        needed = known[: known.index("parent")]
        if absent := [name for name in needed if given.get(name, "") == ""]:
            self.complain(key, f"add {' and '.join(absent)}.")
            return None
        *items, column = (self.text(key, given[name]) for name in needed)
        parent = self.text(key, given.get("parent", ""))
        strength = self.texts(key, given.get("strength", []))
        if len(strength) > 2:
            self.complain(key, "strength is one column, or two: the first for a, the second for b.")
        if UNFILLED in given.values():
            return None
        try:
            question = labels.question(parent, *items)
        except LabelError as error:
            self.complain(key, error.message, error.fix)
            return None
        if question is None or question.item == question.other:
            self.complain(key, "name items that are in use, and two different ones for a pair.")
            return None
        return Entry(question, column, strength)

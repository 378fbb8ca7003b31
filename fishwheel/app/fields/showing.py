"""A form filled in from a study, as templates/fields.html draws it."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import reduce
from pathlib import Path
from typing import Any

from fishwheel.app.fields.form import Each, Field, Form, Group, Part, When, default_and_choices
from fishwheel.app.fields.grids import Cells, Grid
from fishwheel.app.fields.kinds import CHOICE, TICK, CannotShowError, Kind
from fishwheel.study.text.places import Key, child, spelled
from fishwheel.study.text.syntax import Document
from fishwheel.study.variants import overriding

REMOVAL = Kind(lambda _: "", lambda _: None, "tick")


@dataclass(frozen=True)
class Control:
    """A field and what it shows. `kept` is the value in words, where the field cannot hold it."""

    field: Field
    key: Key  # in the form's table
    claims: list[str]  # the problems of this key, and then of each column's
    text: str | Cells = ""
    default: str = ""
    choices: Mapping[str, str] | None = None
    kept: str = ""
    file: str = ""  # that such a value is read from
    variant: str | None = None  # that overrides it

    @property
    def name(self) -> str:
        return spelled(self.key, {}) or "table"

    @property
    def when(self) -> When | None:
        return self.field.when


@dataclass(frozen=True)
class Box:
    """A group of controls, or the whole form."""

    title: str
    parts: list["Control | Box"]
    claim: str = ""
    help: str = ""
    folded: bool = False
    when: When | None = None
    variant: str | None = None  # that overrides it all

    def controls(self, *conditions: When) -> Iterator[tuple[Control, tuple[When, ...]]]:
        """Each, with all that must hold for it to be in sight."""
        for part in self.parts:
            own = (*conditions, part.when) if part.when else conditions
            yield from part.controls(*own) if isinstance(part, Box) else [(part, own)]

    @property
    def is_overridden(self) -> bool:
        return bool(self.variant) or any(control.variant for control, _ in self.controls())

    @property
    def in_use(self) -> int:
        """How many of its controls hold something of their own."""
        return sum(bool(c.kept or (c.text and c.text != c.default)) for c, _ in self.controls())


def value_at(table: Any, key: Key) -> Any:
    """What is there, or None."""
    return reduce(child, key, table)


def written_out(form: Form, document: Document) -> Document:
    """The form's table, in longhand; empty if the study has none."""

    def longhand(value: Any, key: Key) -> Any:
        value = form.longhand[key](value) if key in form.longhand else value
        if isinstance(value, dict):
            return {name: longhand(inner, (*key, name)) for name, inner in value.items()}
        return [longhand(item, (*key, 0)) for item in value] if isinstance(value, list) else value

    table = value_at(document, form.key)
    return dict(longhand(table, ())) if isinstance(table, dict) else {}


def filled_in(form: Form, document: Document) -> Box:
    """The form with the study's values."""
    variant = overriding(document, form.key, whole=True)
    parts = _Filler(form, document, written_out(form, document), variant).parts(form.parts, ())
    return Box("", parts, spelled(form.key, document), variant=variant)


def in_words(value: Any) -> str:
    """Any value of a study file, as it is.

    >>> in_words({"file": "w.csv", "years": [2023, 2024]})
    'file w.csv, years 2023; 2024'
    """
    if isinstance(value, dict):
        pairs = (f"{key.replace('_', ' ')} {in_words(own)}" for key, own in value.items())
        is_fitted = value.keys() & {"start", "lower", "upper", "prior", "curve"}
        return ("estimated: " if is_fitted else "") + ", ".join(pairs) if value else "estimated"
    return "; ".join(map(in_words, value)) if isinstance(value, list) else str(value)


@dataclass(frozen=True)
class _Filler:
    form: Form
    document: Document
    table: Document
    variant: str | None

    def parts(self, parts: Sequence[Part], under: Key) -> list[Control | Box]:
        return [
            self._control(part, under) if isinstance(part, Field) else self._box(part, under)
            for part in parts
        ]

    def _claim(self, key: Key) -> str:
        return spelled((*self.form.key, *key), self.document)

    def _box(self, group: Group | Each, under: Key) -> Box:
        group = self._listed(group, under) if isinstance(group, Each) else group
        key = (*under, *group.key)
        claim = self._claim(key) if group.key else ""
        parts = self.parts(group.parts, key)
        return Box(group.title, parts, claim, group.help, group.folded, group.when)

    def _listed(self, each: Each, under: Key) -> Group:
        tables = value_at(self.table, (*under, each.key))
        count = len(tables) if isinstance(tables, list) else 0
        groups = [
            Group(
                f"{each.noun.capitalize()} {at + 1}",
                [*each.parts, Field((), f"Remove {each.noun} {at + 1}", kind=REMOVAL)],
                key=(at,),
            )
            for at in range(count)
        ]
        adding = f"Add {'another' if count else 'an' if each.noun[0] in 'aeiou' else 'a'}"
        groups.append(Group(f"{adding} {each.noun}", each.parts, each.help, (count,), folded=True))
        return Group("", groups, key=(each.key,), when=each.when)

    def _control(self, field: Field, under: Key) -> Control:
        key = (*under, *(field.key.split(".") if isinstance(field.key, str) else field.key))
        kind, value = field.kind, value_at(self.table, key)
        columns = [(*key, *own) for own in kind.keys] if isinstance(kind, Grid) else []
        whole = ((*self.form.key, *own) for own in columns or [key])
        variants = [] if self.variant else [overriding(self.document, own) for own in whole]
        claims = list(map(self._claim, [key, *columns]))
        control = Control(field, key, claims, variant=next(filter(None, variants), None))
        default, choices = default_and_choices(self.form.schema, key)
        if isinstance(kind, Kind):
            with suppress(CannotShowError):
                control = replace(control, default=kind.show(default))
        try:
            text: str | Cells = control.default if kind in (CHOICE, TICK) else ""
            text = text if value is None else kind.show(value)
        except CannotShowError:
            file = child(value, "file") or child(value, "draws") or value
            is_file = isinstance(file, str) and Path(file).suffix[1:2].isalpha()
            return replace(control, kept=in_words(value) or "(empty)", file=file if is_file else "")
        if kind is not CHOICE:
            return replace(control, text=text)
        named = {word: field.words.get(word, word) for word in choices or field.words}
        offered = {"": field.blank or "Not chosen"} if not control.default else {}
        offered |= {word: words for word, words in named.items() if words}
        return replace(
            control, text=text, choices=offered | {str(text): offered.get(str(text), str(text))}
        )

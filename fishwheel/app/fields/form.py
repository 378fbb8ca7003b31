"""What a form holds. Keys are relative: to the group, and the group's to the form's table."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Annotated, Any, Literal, get_args, get_origin

from pydantic import BaseModel

from fishwheel.app.fields.grids import Grid
from fishwheel.app.fields.kinds import NUMBER, Kind
from fishwheel.study.text.places import Key
from fishwheel.study.text.syntax import Document

When = tuple[str, Collection[str]]  # a choice's key in the form, and the values that call for this


@dataclass(frozen=True)
class Field:
    """Its default and its choices are the schema's. `words` name those choices, or list others."""

    key: str | Key  # as text, dotted
    label: str
    help: str = ""
    kind: Kind | Grid = NUMBER
    when: When | None = None
    words: Mapping[str, str | None] = field(default_factory=dict)  # None leaves a choice out
    blank: str = ""  # what it means to leave it empty
    needed: bool = False  # whenever it is in sight


@dataclass(frozen=True)
class Group:
    """Fields under a title. A folded group opens on a click, or to show a problem."""

    title: str
    parts: Sequence["Part"]
    help: str = ""
    key: Key = ()
    folded: bool = False
    when: When | None = None


@dataclass(frozen=True)
class Each:
    """A list of tables: a group for each, and an empty one to add."""

    key: str
    noun: str
    parts: Sequence["Part"]
    help: str = ""
    when: When | None = None


Part = Field | Group | Each


@dataclass(frozen=True)
class Form:
    """The fields of the table at `key`.

    `longhand` writes out the short spellings that a key allows, so that fields can reach into it.
    `finish` is given the changed table and the old one, and may mend or refuse the first.
    """

    key: Key
    schema: type[BaseModel]
    parts: Sequence[Part]
    longhand: Mapping[Key, Callable[[Any], Any]] = field(default_factory=dict)
    finish: Callable[[Document, Document], None] | None = None


def short_for(key: str) -> Callable[[Any], Any]:
    """The longhand where a value alone is short for a table with this one key."""
    return lambda value: value if isinstance(value, dict) else {key: value}


def default_and_choices(schema: type[BaseModel], key: Key) -> tuple[Any, list[str]]:
    """What the schema says of a key, if it knows it."""
    kinds: list[Any] = [schema]
    default = None
    for step in key:
        models = [kind for kind in kinds if isinstance(kind, type) and issubclass(kind, BaseModel)]
        fields = {own.alias or name: own for m in models for name, own in m.model_fields.items()}
        holders = [get_args(kind)[-1] for kind in kinds if get_origin(kind) in (list, dict)]
        if isinstance(step, str) and step in fields:
            default = None if fields[step].is_required() else fields[step].default
            kinds = list(_alternatives(fields[step].annotation))
        elif holders:
            default, kinds = None, list(_alternatives(holders[0]))
        else:
            return None, []
    choices = [word for kind in kinds if get_origin(kind) is Literal for word in get_args(kind)]
    return default, choices


def _alternatives(kind: Any) -> Iterator[Any]:
    if get_origin(kind) in (None, Literal, list, dict):
        yield kind
    else:
        for inner in get_args(kind)[: 1 if get_origin(kind) is Annotated else None]:
            yield from _alternatives(inner)

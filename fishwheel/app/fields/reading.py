"""A form as it was sent, back into the study."""

import copy
from collections.abc import Mapping
from typing import Any

from fishwheel.app.fields.form import Form
from fishwheel.app.fields.grids import Cells, Grid
from fishwheel.app.fields.kinds import PARAGRAPH, TICK
from fishwheel.app.fields.showing import Control, filled_in, value_at, written_out
from fishwheel.app.problems import at_field
from fishwheel.study.text.places import Key, child
from fishwheel.study.text.spelling import same
from fishwheel.study.text.syntax import Document
from surveys.errors import InputError, UnplacedError


def table_sent(form: Form, document: Document, sent: Mapping[str, Any]) -> Document:
    """The form's table with what was changed. Only a field that was touched is read at all.

    A key that no field shows is kept, and one that the choices made do not call for is dropped.
    """
    controls = list(filled_in(form, document).controls())
    typed = {control.name: _typed(control, sent) for control, _ in controls}
    given, old = value_at(document, form.key), written_out(form, document)
    touched = {c.name for c, _ in controls if typed[c.name] != _typed(c, {})}
    table, problems = copy.deepcopy(old), list[str]()
    for control, conditions in controls if touched else ():
        if not all(typed[name] in values for name, values in conditions):
            _remove(table, control.key)
        elif control.field.needed and not (typed[control.name] or control.kept):
            problems += at_field(control.claims[0], "this is needed.", "Fill it in.").problems
        elif control.name in touched:
            try:
                table = _with(table, control.key, _value(control, typed[control.name], table))
            except UnplacedError as error:
                place = control.claims[0] if control.key else control.name
                problems += at_field(place, error.message, error.fix).problems
    if problems:
        raise InputError(*problems)
    given = given if isinstance(given, dict) else {}
    table = dict(_tidied(table, old, given, (), form))
    if form.finish and touched:
        form.finish(table, given)
    return table


def _typed(control: Control, sent: Mapping[str, Any]) -> str | Cells:
    """What a control holds now, without the differences that a browser makes."""
    text, kind = control.text if control.kept else sent.get(control.name), control.field.kind
    if not isinstance(kind, Grid):
        text = text if isinstance(text, str) else str(control.text)
        return ("\n" if kind is PARAGRAPH else "").join(text.splitlines()).strip()
    width = len(kind.headings)
    if not isinstance(text, list) or any(not isinstance(r, list) or len(r) != width for r in text):
        text = list(control.text)
    rows = [[str(cell).strip() for cell in row] for row in text]
    while rows and not any(rows[-1]):
        rows.pop()
    return rows


def _value(control: Control, typed: Any, table: Document) -> Any:
    kind = control.field.kind
    if isinstance(kind, Grid):
        value = kind.read(typed, value_at(table, control.key))
        return None if value == [] else value
    if kind is TICK:
        return None if bool(typed) == bool(control.default) else bool(typed)
    return kind.read(typed) if typed else None


def _with(table: Any, key: Key, value: Any) -> Any:
    if value is None:
        _remove(table, key)
        return table
    if not key:
        return value
    if isinstance(key[0], str):
        table = table if isinstance(table, dict) else {}
    else:
        table = table if isinstance(table, list) else []
        table += [None] * (key[0] + 1 - len(table))
    table[key[0]] = _with(child(table, key[0]), key[1:], value)
    return table


def _remove(table: Any, key: Key) -> None:
    """With the tables that this empties. An item of a list leaves None, so that none moves yet."""
    if value_at(table, key) is None:
        return
    inner = table[key[0]]
    if key[1:]:
        _remove(inner, key[1:])
        if any(own is not None for own in (inner.values() if isinstance(inner, dict) else inner)):
            return
    if isinstance(table, dict):
        del table[key[0]]
    else:
        table[key[0]] = None


def _tidied(new: Any, old: Any, given: Any, key: Key, form: Form) -> Any:
    """As it was `given` where it has not changed, and else in the shortest spelling."""
    if given is not None and same(new, old):
        return given
    if isinstance(new, list):
        return [
            _tidied(item, child(old, at), child(given, at), (*key, 0), form)
            for at, item in enumerate(new)
            if item is not None
        ]
    if not isinstance(new, dict):
        return new
    if len(new) == 1 and key in form.longhand:
        (inner,) = new.values()
        if same(form.longhand[key](inner), new):
            return inner
    return {
        name: _tidied(inner, child(old, name), child(given, name), (*key, name), form)
        for name, inner in new.items()
    }

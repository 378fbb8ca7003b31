"""Checking a table against its schema, and saying what is wrong in a biologist's words."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, time
from difflib import get_close_matches
from typing import Any, Literal, TypeVar, get_args, get_origin

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from fishwheel.study.text.places import Key, child
from surveys.errors import UnplacedError, suggest

Model = TypeVar("Model", bound=BaseModel)

_EXPECTED = {
    "int_type": "a whole number",
    "float_type": "a number",
    "finite_number": "a finite number",
    "string_type": "text in quotes",
    "bool_type": "true or false",
    "list_type": "a list in [brackets]",
    "tuple_type": "a list in [brackets]",
    "dict_type": "a table of keys",
    "model_type": "a table of keys",
    "model_attributes_type": "a table of keys",
}
_BOUNDS = {"gt": "more than", "ge": "at least", "lt": "less than", "le": "at most"}


@dataclass(frozen=True)
class Fault:
    """What is wrong at a key."""

    key: Key
    message: str
    fix: str = ""
    meant: str | None = None  # of an unknown key: the nearest known one, or "" if none is near
    dict_fix: str = ""  # for a study given as a dict, where `fix` speaks of how a file is typed


def validated(schema: type[Model], table: object) -> tuple[Model | None, list[Fault]]:
    """The checked table, or else all that is wrong with it."""
    try:
        return schema.model_validate(table), []
    except ValidationError as failure:
        errors = failure.errors()
    located = [(_key(error, table), error) for error in errors]
    by_key: dict[Key, list[ErrorDetails]] = {}
    for key, error in located:
        # Of a value's alternative forms, only the one that it resembles is worth a message.
        if not (_is_wrong_form(error) and any(_is_closer(*other, key) for other in located)):
            by_key.setdefault(key, []).append(error)
    faults = [_fault(schema, table, key, errors) for key, errors in by_key.items()]
    return None, [fault for fault in faults if not _is_misspelt(fault, faults)]


def _key(error: ErrorDetails, table: object) -> Key:
    """The error's place, without the names that pydantic gives to alternative forms."""
    key: list[str | int] = []
    steps = error["loc"]
    for position, step in enumerate(steps, 1):
        inner = child(table, step)
        is_absent_key = position == len(steps) and error["type"] == "missing"
        if (
            inner is not None
            or is_absent_key
            or (isinstance(table, list) and isinstance(step, int))
        ):
            key.append(step)
            table = inner
    return tuple(key)


def _is_wrong_form(error: ErrorDetails) -> bool:
    return error["type"] in _EXPECTED or (
        error["type"] == "literal_error" and not isinstance(error["input"], str)
    )


def _is_closer(other: Key, error: ErrorDetails, key: Key) -> bool:
    return other[: len(key)] == key and (len(other) > len(key) or not _is_wrong_form(error))


def _is_misspelt(fault: Fault, faults: list[Fault]) -> bool:
    """Whether a missing key is the one that an unknown key beside it was meant to be."""
    return fault.message.startswith("this key is missing") and any(
        other.key[:-1] == fault.key[:-1] and other.meant == fault.key[-1] for other in faults
    )


def _fault(schema: type[BaseModel], table: object, key: Key, errors: list[ErrorDetails]) -> Fault:
    error = errors[0]
    kind, given, context = error["type"], error["input"], error.get("ctx", {})
    if _asks_for_lengths_or_sexes(key, error):
        return Fault(
            key,
            "lengths and sexes are not supported as fitted data.",
            "Fit them in a program such as Stock Synthesis, then: fishwheel import Report.sso DIR",
        )
    if _is_wrong_form(error):
        forms = (_EXPECTED.get(e["type"]) or _choices(e["ctx"]["expected"]) for e in errors)
        expected = " or ".join(dict.fromkeys(forms))
        return Fault(
            key,
            f"expected {expected}, not {_shown(given)}.",
            _form_fix(key, error),
            dict_fix=_dict_form_fix(error),
        )
    if kind == "extra_forbidden":
        return _unknown_key(schema, table, key)
    if kind == "missing":
        return Fault(key, "this key is missing.", "Add it.")
    if kind in ("union_tag_invalid", "union_tag_not_found"):
        key = (*key, context["discriminator"].strip("'"))
        if kind == "union_tag_not_found":
            return Fault(key, "this key is missing.", "Add it.")
        given, context = context["tag"], {"expected": context["expected_tags"]}
    if "expected" in context:
        choices = context["expected"].split("'")[1::2]
        fix = suggest(str(given), choices) if choices else f"Write {context['expected']}."
        return Fault(key, f"{_shown(given)} is not one of the choices.", fix)
    if isinstance(cause := context.get("error"), UnplacedError):
        return Fault(key, cause.message, cause.fix)
    return Fault(key, *_beyond_limit(error))


def _asks_for_lengths_or_sexes(key: Key, error: ErrorDetails) -> bool:
    """In [stock], a key much like `length` is more likely that one, misspelt."""
    asked = {"extra_forbidden": key[-1:], "literal_error": (error["input"],)}.get(error["type"])
    if not asked or key[0] not in ("source", "stock", "fit"):
        return False
    lengths = "length.?(bin|comp|freq|data)" if key[0] == "stock" else "length"
    sexes = r"sex|gender|(?<![a-z])male|female(?!.?s[ha])"
    return bool(re.search(f"(?i){lengths}|size.?(comp|freq)|^sizes$|{sexes}", str(asked[0])))


def _beyond_limit(error: ErrorDetails) -> tuple[str, str]:
    given, context = error["input"], error.get("ctx", {})
    for name, words in _BOUNDS.items():
        if name in context:
            text = f"must be {words} {context[name]:,.12g}, not {_shown(given)}."
            if name in ("lt", "le") and context[name] == 1 and 1 < given <= 100:
                return text, f"Write {given:g}% as {given / 100:g}."
            return text, ""
    if context.get("min_length") == 1:
        return "this is empty.", "Fill it in."
    for name, words in (("min_length", "at least"), ("max_length", "at most")):
        if name in context:
            unit = "characters" if isinstance(given, str) else "items"
            return f"needs {words} {context[name]:,} {unit}, not {len(given):,}.", ""
    message = error["msg"].removeprefix("Value error, ").removeprefix("Assertion failed, ")
    return message if message.endswith((".", "?")) else f"{message}.", ""


def _form_fix(key: Key, error: ErrorDetails) -> str:
    given = error["input"]
    if error["type"] == "list_type" and isinstance(given, dict) and len(key) == 1:
        return f"Write [[{key[0]}]], with double brackets."
    if error["type"] == "model_type" and isinstance(given, list) and len(key) == 1:
        return f"Write [{key[0]}], with single brackets."
    if error["type"] in ("int_type", "float_type") and isinstance(given, str):
        if given.strip().endswith("%"):
            return "Write a percentage as a fraction: 0.25 for 25%."
        if given.replace(".", "", 1).isdecimal():
            return "Remove the quotes."
    return ""


def _dict_form_fix(error: ErrorDetails) -> str:
    if error["type"] == "list_type" and isinstance(error["input"], dict):
        return "Put the dict in a list."
    if error["type"] == "model_type" and isinstance(error["input"], list):
        return "Give one dict."
    return ""


def _choices(expected: str) -> str:
    return expected.replace("'", '"')


def _shown(value: object) -> str:
    if isinstance(value, dict | list):
        return "a table" if isinstance(value, dict) else "a list"
    if not isinstance(value, str | int | float | date | time | None):
        return f"a {type(value).__name__}"
    text = json.dumps(value, ensure_ascii=False, default=str)
    return text if len(text) <= 60 else f"{text[:60]}…"


def _unknown_key(schema: type[BaseModel], table: object, key: Key) -> Fault:
    """Offer the nearest key of this table, or else name the table where the key belongs."""
    name, known = str(key[-1]), _keys_beside(schema, table, key)
    homes = [
        f"[{home}]"
        for home, annotation in sorted(_fields(schema).items())
        if home != key[0] and any(name in _fields(model) for model in _models(annotation))
    ]
    elsewhere = bool(homes) or name in _fields(schema)
    nearest = get_close_matches(name.casefold(), known, n=1, cutoff=0.8 if elsewhere else 0.6)
    dict_fix = ""
    if nearest or not elsewhere:
        fix = suggest(name, known)
    elif name in _fields(schema):
        fix = "It belongs at the top of the file, above the first [table]."
        dict_fix = "It belongs in the outermost dict."
    else:
        tables = " or ".join(homes) if len(homes) < 4 else "another table"
        fix = f"It may belong under {tables}. Move it there, or add the missing heading."
        dict_fix = f"It may belong under {tables}. Move it there."
    return Fault(key, "unknown key.", fix, "".join(nearest), dict_fix)


def _keys_beside(schema: type[BaseModel], table: object, key: Key) -> list[str]:
    models = [schema]
    for step in key[:-1]:
        table = child(table, step)
        fields = [_fields(model)[step] for model in models if step in _fields(model)]
        models = [model for field in fields for model in _models(field)] if fields else models
    fitting = [model for model in models if _has_tags_of(model, table)] or models
    return list(dict.fromkeys(n for model in fitting for n in _fields(model) if n != key[-1]))


def _fields(model: type[BaseModel]) -> dict[Any, Any]:
    return {field.alias or name: field.annotation for name, field in model.model_fields.items()}


def _models(annotation: Any) -> Iterator[type[BaseModel]]:
    if get_origin(annotation) is None and isinstance(annotation, type):
        if issubclass(annotation, BaseModel):
            yield annotation
    else:
        for argument in get_args(annotation):
            yield from _models(argument)


def _has_tags_of(model: type[BaseModel], table: object) -> bool:
    return all(
        child(table, name) in (None, *get_args(annotation))
        for name, annotation in _fields(model).items()
        if get_origin(annotation) is Literal
    )

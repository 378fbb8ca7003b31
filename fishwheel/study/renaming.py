"""Following a strategy, state or sector through all that refers to it in the study file."""

from typing import Any

from fishwheel.study.text.places import Key, as_key, child, key_path, name_of
from fishwheel.study.text.syntax import Document

_BY_SECTOR = ("regulations", "shares", "served_first", "sectors")
_VALUE_KEYS = {"strategy": ("salmon", "plan"), "sector": ("measures", "sector")}
_TABLES = {"stakeholders": "the measures", "search": "the search", "salmon": "the forecast"}


def renamed(study: Document, kind: str, old: str, new: str) -> Document:
    """The study with one of the list `kind` under another name, in its variants too."""

    def step_of(step: Any, under: Key) -> Any:
        is_by_sector = kind == "sector" and under[-1:] and under[-1] in _BY_SECTOR
        names_it = under[-1:] == (kind,) or (is_by_sector and "regression" not in under)
        return new if step == old and names_it else step

    def followed(value: Any, key: Key) -> Any:
        if isinstance(value, dict):
            return {step_of(k, key): followed(inner, (*key, k)) for k, inner in value.items()}
        if isinstance(value, list):
            return [followed(item, (*key, at)) for at, item in enumerate(value)]
        if isinstance(value, str) and key[0] == "variant" and key[2:3] == ("without",):
            steps = as_key(value, {})
            others = tuple(step_of(step, steps[:at]) for at, step in enumerate(steps))
            return value if others == steps else key_path(others)
        table, last = _VALUE_KEYS.get(kind, ("", ""))
        is_its_name = key[-1] == "name" and key[-3:-2] == (kind,)
        return (
            new if value == old and (is_its_name or (table in key and key[-1] == last)) else value
        )

    return dict(followed(study, ()))


def referring(study: Document, kind: str, name: str) -> list[str]:
    """The other parts of the study that name it, such as `the strategy “2 fish”`."""
    other = renamed(study, kind, name, f"{name} ")
    found = []
    for key, value in study.items():
        if isinstance(value, list) and key != kind:
            changed = (item for at, item in enumerate(value) if item != child(other[key], at))
            found += [f"the {key} “{name_of(item)}”" for item in changed]
        elif key != kind and value != other[key]:
            found.append(_TABLES.get(key, f"the {key} settings"))
    return found

"""Where in a study file a key stands, which the TOML reader does not tell."""

import re
import tomllib
from collections.abc import Iterator, Sequence
from typing import Any

from fishwheel.study.text.syntax import TOKEN, Document

Key = tuple[str | int, ...]
KeyPath = str | Sequence[str | int]


def as_key(path: KeyPath, document: Document) -> Key:
    """A key as steps into the document, from `source.harvest.file`, `state[0].name` or steps."""
    if isinstance(path, str):
        parts = re.findall(r'"([^"]*)"|\[(\d+)\]|([^.\[]+)', path)
        path = [int(index) if index else quoted or word for quoted, index, word in parts]
    steps: list[str | int] = []
    value: Any = document
    for step in path:
        if isinstance(value, list) and isinstance(step, str):
            names = [name_of(item) for item in value]
            step = names.index(step) if step in names else int(step) if step.isdecimal() else step
        steps.append(step)
        value = child(value, step)
    return tuple(steps)


def key_path(key: Key) -> str:
    """The text that `as_key` reads as this key."""
    steps = (f"[{step}]" if isinstance(step, int) else f".{_word(step)}" for step in key)
    return "".join(steps).removeprefix(".")


def _word(name: str) -> str:
    return name if re.fullmatch(r"[\w-]+", name) else f'"{name}"'


def child(value: Any, step: str | int) -> Any:
    """What a table or list holds at one step, or None."""
    if isinstance(value, dict):
        return value.get(step)
    if isinstance(value, list) and isinstance(step, int) and 0 <= step < len(value):
        return value[step]
    return None


def tables_of(table: Any, key: str) -> list[Document]:
    """The list of tables at a key of an unchecked document; none if it holds anything else."""
    items = child(table, key)
    return items if isinstance(items, list) and all(isinstance(i, dict) for i in items) else []


def texts_in(value: object, key: Key = ()) -> Iterator[tuple[Key, str]]:
    """Every text in a table or list, however deep, with its key."""
    if isinstance(value, str):
        yield key, value
    elif isinstance(value, dict | list):
        for step, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from texts_in(item, (*key, step))


def name_of(item: object) -> str | None:
    """The name of one of a list's tables."""
    name = item.get("name") if isinstance(item, dict) else None
    return name if isinstance(name, str) else None


def by_name(key: Key, document: Document) -> Key:
    """The key with each named table of a list addressed by its name, as a variant does."""
    steps: list[str | int] = []
    value: Any = document
    for step in key:
        value = child(value, step)
        steps.append((name_of(value) or step) if isinstance(step, int) else step)
    return tuple(steps)


def spelled(key: Key, document: Document) -> str:
    """A key as people read it, such as `state."poor years".probability` or `stock.ages, item 2`."""
    text = ""
    for step in by_name(key, document):
        if isinstance(step, int):
            text += f", item {step + 1}, "
        else:
            text += _word(step) if not text or text.endswith(" ") else f".{_word(step)}"
    return text.replace(", , ", ", ").rstrip(", ")


def key_lines(text: str) -> dict[Key, int]:
    """The line on which each table and key of a valid TOML text first appears."""
    lines: dict[Key, int] = {}
    counts: dict[Key, int] = {}
    table: Key = ()
    for number, statement in statements(text):
        content = tomllib.loads(statement)
        if statement.lstrip().startswith("["):
            table = table_entered(content, counts)
            for depth in range(len(table)):
                lines.setdefault(table[: depth + 1], number)
            continue
        position = 0
        for key in _keys(content):
            if isinstance(key[-1], str):
                found = re.compile(rf"(?<![\w-]){re.escape(key[-1])}[\"']?\s*[=.]")
                match = found.search(statement, position)
                position = match.start() + 1 if match else position
            lines.setdefault(table + key, number + statement.count("\n", 0, position))
    return lines


def statements(text: str) -> Iterator[tuple[int, str]]:
    """Each header or assignment, which may run over several lines, and its first line."""
    masked = TOKEN.sub(lambda token: "_" * len(token[0]), text) + "\n"
    depth, start, number = 0, 0, 1
    for mark in re.finditer(r"[][{}\n]", masked):
        depth += (mark[0] in "[{") - (mark[0] in "]}")
        if mark[0] == "\n" and depth == 0:
            statement = text[start : mark.end()]
            yield number, statement
            start, number = mark.end(), number + statement.count("\n")


def table_entered(header: Any, counts: dict[Key, int]) -> Key:
    """The table that a parsed header opens. `counts` keeps each list's last position so far."""
    table: Key = ()
    while header:
        ((name, header),) = header.items()
        table += (name,)
        if isinstance(header, list):
            counts[table] = counts.get(table, -1) + 1
            header = None
        if table in counts:
            table += (counts[table],)
    return table


def _keys(value: object) -> Iterator[Key]:
    if isinstance(value, dict | list):
        for step, item in value.items() if isinstance(value, dict) else enumerate(value):
            if isinstance(step, str) or isinstance(item, dict | list):
                yield (step,)
                yield from ((step, *rest) for rest in _keys(item))

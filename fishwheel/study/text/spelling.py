"""Values as TOML, keeping the spelling and the comments of the parts that did not change."""

import datetime
import json
import numbers
import re
import textwrap
import tomllib
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from fishwheel.study.text.places import name_of
from fishwheel.study.text.syntax import TOKEN

_WIDTH = 100  # of a line of numbers


def same(one: Any, other: Any) -> bool:
    """Equal, where true is not 1, and nan is nan."""
    if isinstance(one, dict) and isinstance(other, dict):
        return one.keys() == other.keys() and all(same(one[key], other[key]) for key in one)
    if isinstance(one, list | tuple) and isinstance(other, list | tuple):
        return len(one) == len(other) and all(map(same, one, other))
    if isinstance(one, bool) != isinstance(other, bool):
        return False
    return bool(one == other or (one != one and other != other))


def origins(old: Sequence[Any], new: Sequence[Any]) -> list[int | None]:
    """Which old item each new one is, perhaps changed or moved; None for one that was added."""
    found: list[int | None] = [None] * len(new)
    signs: list[Callable[[Any, Any], bool]] = [same, _same_name, _renamed]
    if len(old) == len(new) and all(isinstance(item, int | float) for item in old):
        signs = []
    for is_it in signs:
        for at, item in enumerate(new):
            if found[at] is None:
                free = (was for was in range(len(old)) if was not in found)
                found[at] = next((was for was in free if is_it(old[was], item)), None)
    if len(old) != len(new):
        return found
    rest = iter([was for was in range(len(old)) if was not in found])
    return [next(rest) if was is None else was for was in found]


def _same_name(old: Any, new: Any) -> bool:
    return name_of(old) is not None and name_of(old) == name_of(new)


def _renamed(old: Any, new: Any) -> bool:
    return bool(name_of(old) and name_of(new)) and same(old | {"name": ""}, new | {"name": ""})


def key_text(steps: Iterable[str | int]) -> str:
    """A dotted key, which leaves out positions in lists."""
    names = (step for step in steps if isinstance(step, str))
    return ".".join(name if re.fullmatch(r"[\w-]+", name, re.A) else _text(name) for name in names)


def value_text(value: Any) -> str:
    """
    >>> print(value_text({"harvest slot": [38, 48.5], "open": True}))
    { "harvest slot" = [38, 48.5], open = true }
    """
    if isinstance(value, dict):
        return _table({key: value_text(each) for key, each in value.items()})
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(value_text, value))}]"
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, numbers.Real):
        return str(int(value)) if isinstance(value, numbers.Integral) else repr(float(value))
    return value.isoformat() if isinstance(value, datetime.date | datetime.time) else _text(value)


def respelled(text: str, old: Any, new: Any) -> str:
    """`text`, which spells `old`, changed to spell `new`."""
    if same(old, new):
        return text
    if isinstance(old, dict) and isinstance(new, dict):
        written = {}
        for start, end in _items(text):
            equals = masked(text).index("=", start)
            ((key, inner),) = tomllib.loads(f"{text[start:equals]}= 0").items()
            if inner == 0:
                written[key] = text[equals + 1 : end].strip()
        return _table(
            {
                key: respelled(written[key], old[key], each) if key in written else value_text(each)
                for key, each in new.items()
            }
        )
    if isinstance(old, list) and isinstance(new, list | tuple):
        return _list(text, old, new)
    return value_text(new)


def masked(text: str) -> str:
    """The same length of text, with blanks for comments and no signs inside strings."""
    return TOKEN.sub(lambda token: (" " if token[0][0] == "#" else "_") * len(token[0]), text)


def _text(text: str) -> str:
    quoted = json.dumps(text, ensure_ascii=False)
    return "".join(sign if sign.isprintable() else f"\\U{ord(sign):08X}" for sign in quoted)


def _table(texts: dict[str, str]) -> str:
    pairs = ", ".join(f"{key_text([key])} = {text}" for key, text in texts.items())
    return f"{{ {pairs} }}" if pairs else "{}"


def _items(text: str) -> list[tuple[int, int]]:
    """Where each item of a list or an inline table starts and ends."""
    bare, spans, depth, start = masked(text), [], 0, 1
    for mark in re.finditer(r"[][{},]", bare):
        depth += (mark[0] in "[{") - (mark[0] in "]}")
        if depth == 0 or (depth == 1 and mark[0] == ","):
            if item := re.search(r"(?s)\S(.*\S)?", bare[start : mark.start()]):
                spans.append((start + item.start(), start + item.end()))
            start = mark.end()
    return spans


def _list(text: str, old: list[Any], new: Sequence[Any]) -> str:
    spans, sources = _items(text), origins(old, new)
    texts = [
        value_text(item) if was is None else respelled(text[slice(*spans[was])], old[was], item)
        for was, item in zip(sources, new, strict=True)
    ]
    edges = [0, *(edge for span in spans for edge in span), len(text)]
    gaps = [text[start:end] for start, end in zip(edges[::2], edges[1::2], strict=True)]
    if sources == list(range(len(old))):
        return "".join(gap + item for gap, item in zip(gaps, [*texts, ""], strict=True))
    if not any("\n" in gap for gap in gaps):
        return f"[{', '.join(texts)}]"
    if "#" not in "".join(gaps) and all(isinstance(item, int | float) for item in new):
        rows = textwrap.wrap(", ".join(texts), _WIDTH, initial_indent="  ", subsequent_indent="  ")
        return "\n".join(["[", *rows, "]"])
    # A gap holds the comment beside the item before it, then those above the item after it.
    beside = ["".join(re.findall(r"[ \t]*#.*", gap.partition("\n")[0])) for gap in gaps]
    above = [re.findall(r"[ \t]*#.*", gap.partition("\n")[2]) for gap in gaps]
    lines = [f"[{beside[0]}"]
    for was, item in zip(sources, texts, strict=True):
        lines += [f"  {item},"] if was is None else [*above[was], f"  {item},{beside[was + 1]}"]
    return "\n".join([*lines, *above[-1], "]"])

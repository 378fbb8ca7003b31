"""The file that the HTML form saves."""

import json
import math
from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from typing import Any

from surveys.answers.coding import Choice
from surveys.answers.labels import Labels
from surveys.answers.replies import Entries, Replies, Sender, WriteIn, round_in
from surveys.errors import InputError
from surveys.findings import Place
from surveys.questionnaires.formats import FORM_MARKER, check_format
from surveys.tables.text import clean_label, label_key, read_text

Parsed = dict[tuple[Hashable, ...], Replies]
_PARSED: ContextVar[tuple[Parsed, Parsed] | None] = ContextVar("parsed", default=None)


@contextmanager
def remembering(parsed: Parsed) -> Iterator[None]:
    """Within the block, a text in `parsed` is not parsed again. It then holds those just read."""
    read_now: Parsed = {}
    token = _PARSED.set((parsed, read_now))
    try:
        yield
    finally:
        _PARSED.reset(token)
        parsed.clear()
        parsed.update(read_now)


def read(path: Path, labels: Labels) -> Replies:
    """The reply, even if it was pasted into a file with a greeting above and a signature below."""
    text, hierarchy = read_text(path), labels.hierarchy
    before, now = _PARSED.get() or ({}, {})
    key = text, path.name, hierarchy.goal, tuple(hierarchy.links), *labels.spellings.items()
    now[key] = now.get(key) or before.get(key) or parse(text, path.name, labels)
    return now[key]


def parse(text: str, name: str, labels: Labels) -> Replies:
    """The same from the text of a file, which need not be on disk yet."""
    reply = _document(text, name)
    check_format(reply.get("format"), name)
    entries, write_ins = Entries(labels), []

    def parent_of(entry: dict[str, Any]) -> str:
        return as_now(_text(entry, "parent"))

    @cache
    def as_now(parent: str) -> str:
        """The goal may have been reworded since the form went out."""
        is_goal = label_key(parent) == label_key(_text(reply, "goal"))
        return labels.hierarchy.goal if is_goal else parent

    for place, entry in _listed(reply, "ratings", name):
        with entries.problems.gathered():
            rating = _step(entry, "rating", place)
            if rating and (
                asked := entries.question(place, parent_of(entry), _text(entry, "item"))
            ):
                entries.add(asked, rating, place)
    for place, entry in _listed(reply, "comparisons", name):
        with entries.problems.gathered():
            side, times = _text(entry, "more"), _step(entry, "times", place)
            if side not in {"", "a", "b", "equal"} or bool(side) != bool(times):
                raise _damaged(place)
            items = _text(entry, "a"), _text(entry, "b")
            if side and (asked := entries.question(place, parent_of(entry), *items)):
                entries.add(asked, Choice(side, times).ratio, place)
    for place, entry in _listed(reply, "points", name):
        with entries.problems.gathered():
            if (points := _step(entry, "points", place, range(101))) is not None:
                entries.add_points(place, parent_of(entry), _text(entry, "item"), points)
    for place, entry in _listed(reply, "write_ins", name):
        parent, rating = parent_of(entry), _step(entry, "rating", place) or math.nan
        write_ins.append(WriteIn(0, labels.find(parent) or parent, _text(entry, "item"), rating))
    questions = [q for kind in ("ratings", "comparisons", "points") for q in reply.get(kind, [])]
    sender = Sender(
        name,
        _text(reply, "stakeholder"),
        reply=_text(reply, "reply"),
        name=_text(reply, "name"),
        saved=_text(reply, "saved"),
        round=round_in(str(reply.get("round", 1)), Place(name).then(", round", key="round")),
        comment=_text(reply, "comment"),
        asked=frozenset(filter(None, map(labels.find, set(map(parent_of, questions))))),
        meeting=_text(reply, "meeting"),
        vouched="form" in reply,  # the first release's form left this out, and did not ask
    )
    return entries.replies([sender], write_ins)


def _document(text: str, name: str) -> dict[str, Any]:
    text = text.replace("\N{NO-BREAK SPACE}", " ")
    try:
        reply, end = json.JSONDecoder(strict=False).raw_decode(text, max(text.find("{"), 0))
    except (ValueError, RecursionError) as error:
        place = Place(name)
        raise _damaged(
            place.on_line(error.lineno) if isinstance(error, json.JSONDecodeError) else place
        ) from None
    if not isinstance(reply, dict) or reply.get("kind") != FORM_MARKER:
        raise InputError.at(name, "this was not saved by the form.", "Move it elsewhere.")
    if FORM_MARKER in text[end:]:
        raise InputError.at(name, "this holds several replies.", "Put each in a file of its own.")
    return reply


def _listed(reply: dict[str, Any], key: str, name: str) -> Iterator[tuple[str, dict[str, Any]]]:
    entries = reply.get(key, [])
    if not isinstance(entries, list) or not all(isinstance(entry, dict) for entry in entries):
        raise _damaged(Place(name).then(f", {key}", key=key))
    return (
        (Place(name).then(f", entry {n} of {key}", key=key), entry)
        for n, entry in enumerate(entries, start=1)
    )


def _text(entry: dict[str, Any], key: str) -> str:
    return clean_label(str(entry.get(key) or "").encode(errors="replace").decode())


def _step(entry: dict[str, Any], key: str, place: str, scale: range = range(1, 10)) -> float | None:
    value = entry.get(key)
    if value is not None and (isinstance(value, bool) or value not in scale):
        raise _damaged(place)
    return None if value is None else float(value)


def _damaged(place: str) -> InputError:
    return InputError.at(place, "the saved answers are damaged.", "Ask for them to be saved again.")

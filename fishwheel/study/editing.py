"""Changing values in a study file, and leaving every other line and comment as it was."""

import codecs
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from fishwheel.study.locating import STUDY_FILE
from fishwheel.study.text.placeholders import unmarked
from fishwheel.study.text.places import Key, child, spelled
from fishwheel.study.text.revising import revised
from fishwheel.study.text.spelling import same
from fishwheel.study.text.syntax import Document, parse, straightened
from surveys.errors import InputError
from surveys.tables.text import text_of


def document_of(data: bytes) -> Document:
    """The tables of a study file as written, unchecked."""
    return parse(straightened(text_of(data, STUDY_FILE).text), Path(STUDY_FILE))


def with_values(data: bytes, values: Mapping[Key, Any]) -> bytes:
    """The file with a value at each key, or none for None. Missing tables are added."""
    wanted = document_of(data)
    for key, value in values.items():
        table: Any = wanted
        for step in key[:-1]:
            if isinstance(table, dict) and value is not None:
                table.setdefault(step, {})
            table = child(table, step)
        if value is None:
            if child(table, key[-1]) is not None:
                del table[key[-1]]
        elif isinstance(table, dict) or child(table, key[-1]) is not None:
            table[key[-1]] = value
        else:
            why = f"{spelled(key[:-1], wanted)} is not a table, so nothing can be put in it."
            raise InputError.at(STUDY_FILE, why, "Correct it in the study's text.")
    return rewritten(data, wanted)


def rewritten(data: bytes, wanted: Document) -> bytes:
    """The file changed as little as will make it hold `wanted`; the same bytes if it does."""
    written = document_of(data)
    if same(written, wanted):
        return data
    changed = in_style_of(data, revised(text_of(data, STUDY_FILE).text, written, wanted))
    with suppress(InputError):
        if same(document_of(changed), wanted):
            return changed
    why = "this change cannot be made without rearranging the file."
    raise InputError.at(STUDY_FILE, why, "Make it in the study's text instead.")


def without_placeholders(data: bytes) -> bytes:
    """The file with the same values, and none of them marked as made up on import."""
    return rewritten(in_style_of(data, unmarked(text_of(data, STUDY_FILE).text)), document_of(data))


def in_style_of(data: bytes | None, text: str) -> bytes:
    """A file's new text, with the line ends that it had. Unchanged text keeps its very bytes."""
    text = text.replace("\r\n", "\n")
    if data is None:
        return text.encode()
    if text == text_of(data, "").text:
        return data
    mark = codecs.BOM_UTF8 if data.startswith(codecs.BOM_UTF8) else b""
    return mark + (text.replace("\n", "\r\n") if b"\r\n" in data else text).encode()

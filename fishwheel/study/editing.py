"""Changing values in a study file, and leaving every other line and comment as it was."""

import codecs
import copy
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.items import AoT, Table

from fishwheel.study.locating import STUDY_FILE
from fishwheel.study.text.places import Key, child
from fishwheel.study.text.syntax import Document, parse, straightened
from surveys.errors import InputError
from surveys.tables.text import text_of


def document_of(data: bytes) -> Document:
    """The tables of a study file as written, unchecked."""
    return parse(straightened(text_of(data, STUDY_FILE).text), Path(STUDY_FILE))


def with_values(data: bytes, values: Mapping[Key, Any]) -> bytes:
    """The file with a value at each key, or none for None. Missing tables are added."""
    wanted = copy.deepcopy(document_of(data))
    for key, value in values.items():
        table: Any = wanted
        for step in key[:-1]:
            if child(table, step) is None and value is not None:
                table[step] = {}
            table = child(table, step)
        if value is not None:
            table[key[-1]] = value
        elif child(table, key[-1]) is not None:
            del table[key[-1]]
    return rewritten(data, wanted)


def rewritten(data: bytes, wanted: Document) -> bytes:
    """The file changed as little as will make it hold `wanted`; the same bytes if it does."""
    written = document_of(data)
    if written == wanted:
        return data
    layout = tomlkit.parse(straightened(text_of(data, STUDY_FILE).text))
    _change(layout, written, wanted, top=True)
    changed = in_style_of(data, tomlkit.dumps(layout))
    if document_of(changed) != wanted:
        why = "this change cannot be made without rearranging the file."
        raise InputError.at(STUDY_FILE, why, "Make it in the study's text instead.")
    return changed


def in_style_of(data: bytes | None, text: str) -> bytes:
    """A file's new text, with the line ends that it had. Unchanged text keeps its very bytes."""
    text = text.replace("\r\n", "\n")
    if data is None:
        return text.encode()
    if text == text_of(data, "").text:
        return data
    mark = codecs.BOM_UTF8 if data.startswith(codecs.BOM_UTF8) else b""
    return mark + (text.replace("\n", "\r\n") if b"\r\n" in data else text).encode()


def _change(table: Any, written: Document, wanted: Document, *, top: bool = False) -> None:
    for key in written.keys() - wanted.keys():
        del table[key]
    for key, value in wanted.items():
        old = written.get(key)
        if old == value:
            continue
        if isinstance(old, dict) and isinstance(value, dict):
            _change(table[key], old, value)
        elif isinstance(old, list) and isinstance(table[key], AoT) and value:
            _change_tables(table[key], old, value)
        else:
            table[key] = _item(value, headed=top)


def _change_tables(tables: AoT, written: list[Document], wanted: list[Document]) -> None:
    for place in reversed(range(len(wanted), len(written))):
        del tables[place]
    for place, table in enumerate(wanted):
        if place < len(written):
            _change(tables[place], written[place], table)
        else:
            tables.append(_headed(table))


def _item(value: Any, *, headed: bool = False) -> Any:
    if isinstance(value, dict):
        if headed:
            return _headed(value)
        inline = tomlkit.inline_table()
        inline.update({key: _item(each) for key, each in value.items()})
        return inline
    if not isinstance(value, list):
        return value
    if headed and value and all(isinstance(each, dict) for each in value):
        return AoT([_headed(each) for each in value])
    array = tomlkit.array()
    array.extend(map(_item, value))
    return array


def _headed(values: Document) -> Table:
    table = tomlkit.table()
    table.update({key: _item(each) for key, each in values.items()})
    return table

"""Keeping a study's measures and answers with an item of its outline that is reworded."""

import copy
import json
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

from decide.labels import label_key
from decide.outline_rows import Row
from fishwheel.study.editing import document_of, rewritten
from fishwheel.study.text.places import child
from fishwheel.study.text.syntax import Document
from surveys.errors import InputError


def changed_labels(before: Sequence[Row], after: Sequence[Row]) -> dict[str, str]:
    """What each label that has left the outline became; "" where its row was removed.

    A label that is still there keeps its meaning, whichever row now has it.
    """
    old, new = ({label_key(row.label) for row in rows} for rows in (before, after))
    now = {row.line: row.label for row in after if label_key(row.label) not in old}
    changed: dict[str, str] = {}
    for row in before:
        if label_key(row.label) not in new and not changed.get(row.label):
            changed[row.label] = now.get(row.line, "")
    return changed


def reused_labels(
    before: Sequence[Row], after: Sequence[Row], renamed: Mapping[str, str]
) -> dict[Row, str]:
    """Each row that takes a label by which answers know another item, and that item's label."""
    was = {row.line: label_key(row.label) for row in before}
    known = {was[row.line]: row.label for row in after if row.line in was}
    known |= {was[r.line]: r.label for r in after if was.get(r.line) == label_key(r.label)}
    former = {label_key(old): known.get(label_key(str(new))) for old, new in renamed.items()}
    meant = {row: (former | known).get(label_key(row.label)) for row in after}
    return {row: to for row, to in meant.items() if to and label_key(to) != label_key(row.label)}


def reworded(data: bytes, changed: Mapping[str, str], *, answered: bool) -> bytes:
    """The study file with each measure under its issue's new label, or gone with the issue.

    Former labels are noted in `renamed`, as forms may be out; removed ones only if `answered`.
    """
    wanted = copy.deepcopy(document_of(data))
    keyed = {label_key(old): new for old, new in changed.items()}
    for measures in _measures(wanted):
        for old in [old for old in measures if label_key(old) in keyed]:
            measure = measures.pop(old)
            if new := keyed[label_key(old)]:
                measures[new] = measure
                data = _with_key(data, old, new)
    people = wanted["stakeholders"]
    former = people["renamed"] if isinstance(people.get("renamed"), dict) else {}
    former = {old: keyed.get(label_key(str(new)), new) for old, new in former.items()}
    former |= {old: new for old, new in changed.items() if new or answered}
    if changed:
        people.pop("renamed", None)
        former = {old: new for old, new in former.items() if label_key(old) != label_key(str(new))}
        people |= {"renamed": former} if former else {}
    return rewritten(data, wanted)


def _measures(document: Document) -> Iterator[dict[str, Any]]:
    variants = document.get("variant")
    for table in (document, *(variants if isinstance(variants, list) else ())):
        if isinstance(measures := child(child(table, "stakeholders"), "measures"), dict):
            yield measures


def _with_key(data: bytes, old: str, new: str) -> bytes:
    """Respelling a key where it stands keeps its place, and any comment beside it."""
    was, now = (json.dumps(key, ensure_ascii=False).encode() for key in (old, new))
    respelled = re.sub(re.escape(was) + rb"(?=\s*=|\.)", lambda _: now, data)
    with suppress(InputError):
        document_of(respelled)
        return respelled
    return data

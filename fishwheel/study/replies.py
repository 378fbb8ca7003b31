"""Where a study keeps the real answers that come in, apart from any invented ones."""

import os
from itertools import count
from pathlib import Path, PurePosixPath

from fishwheel.study.editing import document_of, with_values
from fishwheel.study.locating import STUDY_FILE
from fishwheel.study.text.places import Key, child
from fishwheel.study.text.syntax import Document
from surveys.confinement import lies_in
from surveys.errors import InputError

REPLIES = "replies"
INVENTED_ANSWERS = " (illustrative answers)"  # at the end of a title
# What speaks of invented stakeholders, and so goes with their answers.
_OF_THE_INVENTED = ("illustrative", "mapping", "weights", "subsets", "roster", "funding")


def ready_for_replies(folder: Path, data: bytes) -> tuple[str, bytes]:
    """The folder within a study's own for real replies, and the study file that reads them.

    Illustrative answers stay on disk but are no longer read, so the two are never mixed.
    """
    study = document_of(data)
    people, title = study.get("stakeholders"), study.get("title")
    if not isinstance(people, dict):
        raise InputError.at(STUDY_FILE, "there are no objectives yet.", "Write them first.")
    named = people.get("answers", [])
    named = named if isinstance(named, list) else [named]
    values: dict[Key, object] = {}
    if people.get("illustrative"):
        values, named = {("stakeholders", key): None for key in _OF_THE_INVENTED}, []
        if isinstance(title, str):
            values["title",] = title.removesuffix(INVENTED_ANSWERS)
        if isinstance(renamed := people.get("renamed"), dict):  # forms may be out with the rest
            values["stakeholders", "renamed"] = {k: v for k, v in renamed.items() if v} or None
    own = next((name for name in named if _takes_replies(folder, name)), None)
    if own is None:
        names = (REPLIES if n == 1 else f"{REPLIES}-{n}" for n in count(1))
        unlinked = (name for name in names if not (folder / name).is_symlink())
        own = next(name for name in unlinked if is_vacant(folder / name))
        named = [*named, own]
    return str(PurePosixPath(own)), with_values(data, values | {("stakeholders", "answers"): named})


def is_vacant(path: Path) -> bool:
    """Whether there is nothing at a path, or a folder with only hidden files."""
    if path.is_dir():
        return all(file.name.startswith(".") for file in path.iterdir())
    return not os.path.lexists(path)


def _takes_replies(folder: Path, name: object) -> bool:
    if not isinstance(name, str) or not lies_in(folder / name, folder) or ".." in name:
        return False
    is_to_come = name.startswith(REPLIES) and name.removeprefix(REPLIES).strip("-0123456789/") == ""
    return (folder / name).is_dir() or (is_to_come and not os.path.lexists(folder / name))


def named_answers(document: Document) -> list[str]:
    """The files, folders and patterns that the study lists."""
    named = child(document.get("stakeholders"), "answers")
    return [name for name in named if isinstance(name, str)] if isinstance(named, list) else []


def awaits_answers(folder: Path, document: Document) -> bool:
    """Whether the study names only folders that no reply has reached yet."""
    named = named_answers(document)
    return bool(named) and all(
        _takes_replies(folder, name) and is_vacant(folder / name) for name in named
    )

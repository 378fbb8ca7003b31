"""The screen on which a problem can be mended."""

import re
from collections.abc import Iterator, Mapping
from pathlib import PurePosixPath

from fishwheel.study.locating import STUDY_FILE
from fishwheel.study.text.syntax import Document

# By the start of a key; the first that fits counts.
_SCREENS = {
    "stakeholders.hierarchy": "objectives",
    "stakeholders.measures": "consequences",
    "stakeholders": "answers",
    "consequences": "consequences",
    **dict.fromkeys(("strategy", "state", "risk", "sector", "search"), "strategies"),
    **dict.fromkeys(("stock", "source", "fleet", "fit", "production", "salmon"), "stock"),
}


def screen_for(problem: Mapping[str, object], study: Document) -> str | None:
    """That of its key, or the one that shows its file, or else Files. None if it has no place.

    >>> study = {"stakeholders": {"answers": ["replies"]}}
    >>> screen_for({"file": "replies/guides.csv", "key": "Cost"}, study)
    'answers'
    >>> screen_for({"file": "study.toml", "key": 'strategy "Quota", quota'}, study)
    'strategies'
    """
    file, key = str(problem["file"]), str(problem["key"])
    if not file:
        return None
    if file != STUDY_FILE:
        key = next((key for key, text in _texts(study) if _names(text, file)), "")
    fitting = (screen for start, screen in _SCREENS.items() if re.match(rf"{start}\b", key))
    screen = next(fitting, "files")
    return "files" if file != STUDY_FILE and screen in ("stock", "strategies") else screen


def _texts(value: object, key: str = "") -> Iterator[tuple[str, str]]:
    if isinstance(value, str):
        yield key, value
    elif isinstance(value, list):
        for each in value:
            yield from _texts(each, key)
    elif isinstance(value, dict):
        for name, each in value.items():
            yield from _texts(each, f"{key}.{name}" if key else name)


def _names(text: str, file: str) -> bool:
    named, path = PurePosixPath(text.partition("#")[0]), PurePosixPath(file)
    return bool(named.name) and (named.name == path.name or named in path.parents)

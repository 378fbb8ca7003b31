"""The screen on which a problem can be mended."""

import re
from collections.abc import Mapping
from pathlib import PurePosixPath

from fishwheel.study.locating import STUDY_FILE
from fishwheel.study.text.places import texts_in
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
        steps = next((steps for steps, text in texts_in(study) if _names(text, file)), ())
        key = ".".join(step for step in steps if isinstance(step, str))
    fitting = (screen for start, screen in _SCREENS.items() if re.match(rf"{start}\b", key))
    screen = next(fitting, "files")
    return "files" if file != STUDY_FILE and screen in ("stock", "strategies") else screen


def _names(text: str, file: str) -> bool:
    named, path = PurePosixPath(text.partition("#")[0]), PurePosixPath(file)
    return bool(named.name) and (named.name == path.name or named in path.parents)

"""The folder that the app keeps to, and the studies in it."""

import os
import re
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path
from typing import Any, TypeVar

from decide.labels import natural_order
from fishwheel.study.locating import STUDY_FILE
from fishwheel.study.store import Store
from surveys.confinement import lies_in

ITSELF = "~"  # in an address, the study whose folder is the app's own
_FORBIDDEN = re.compile(r'[<>:"|?*\x00-\x1f\ud800-\udfff]')
_DEVICE = re.compile(r"^(con|prn|aux|nul|com\d|lpt\d)(?=\.|$)", re.IGNORECASE)  # of Windows
Part = TypeVar("Part")


@dataclass(frozen=True, eq=False)
class Workspace:
    """A study's folder, or a folder of such folders, or both."""

    folder: Path
    _parts: dict[type, Any] = field(default_factory=dict)

    def studies(self) -> dict[str, Store]:
        """Each study, by the name of its folder."""
        inner = sorted(self.folder.iterdir(), key=lambda path: natural_order(path.name))
        folders = {ITSELF: self.folder} | {
            path.name: path for path in inner if path.name[0] not in ".~"
        }
        return {name: Store(path) for name, path in folders.items() if self._is_study(path)}

    def new_folder(self, title: str) -> Path:
        """A name for a new study's folder that nothing has yet."""
        stem = plain_name("-".join(re.findall(r"\w+", title.lower()))[:50] or "study")
        folders = (self.folder / (stem if n == 1 else f"{stem}-{n}") for n in count(1))
        return next(folder for folder in folders if not os.path.lexists(folder))

    def part(self, kind: type[Part]) -> Part:
        """The app's one instance of a class that outlasts a request, such as its runs."""
        if kind not in self._parts:
            self._parts.setdefault(kind, kind())
        part: Part = self._parts[kind]
        return part

    def _is_study(self, folder: Path) -> bool:
        try:
            return lies_in(folder / STUDY_FILE, self.folder) and (folder / STUDY_FILE).is_file()
        except OSError:
            return False


def plain_name(name: str) -> str:
    """A file's name, and any folders before it, as every system can hold them.

    >>> plain_name("/data/what: now?.csv"), plain_name("aux.csv")
    ('data/what_ now_.csv', '_aux.csv')
    """
    parts = (_FORBIDDEN.sub("_", part).strip(" .") for part in re.split(r"[/\\]", name))
    return "/".join(_DEVICE.sub(r"_\g<0>", part) for part in parts if part) or "_"

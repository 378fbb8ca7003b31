"""The folder that the app keeps to, and the studies in it."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

from decide.labels import natural_order
from fishwheel.study.locating import STUDY_FILE
from fishwheel.study.store import Store
from surveys.confinement import lies_in

ITSELF = "~"  # in an address, the study whose folder is the app's own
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

"""What a run read, as it then was, which tells later whether its result is out of date."""

import hashlib
import os
from pathlib import Path

from surveys.answers.finding import matching
from surveys.confinement import lies_in

_ABSENT = "absent"


class Footprint:
    """A file is known by its SHA-256, and a folder or a pattern by the names of its files."""

    def __init__(self, within: Path) -> None:
        self._within = within
        self._seen: dict[Path, str] = {}

    def note(self, path: Path) -> None:
        """Keep the first sight of it, so that a change during the run counts as well."""
        if path not in self._seen:
            self._seen[path] = self._state(path)

    def changed(self) -> list[Path]:
        """All that is no longer as it was."""
        return [path for path, state in self._seen.items() if self._state(path) != state]

    def hashes(self) -> dict[Path, str]:
        """By the file's real path."""
        return {Path(os.path.realpath(path)): state for path, state in self._seen.items()}

    def _state(self, path: Path) -> str:
        try:
            if not lies_in(path, self._within):
                return _ABSENT
            if path.is_file():
                with path.open("rb") as file:
                    return hashlib.file_digest(file, "sha256").hexdigest()
            found = path.iterdir() if path.is_dir() else matching(path)
            files = (f for f in found if not f.name.startswith((".", "~$")) and f.is_file())
            return "\0".join(sorted(map(str, files))) or _ABSENT
        except (OSError, ValueError):
            return _ABSENT

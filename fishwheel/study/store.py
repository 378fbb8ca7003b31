"""Changing a study's files without losing anyone's work: whole, only as last seen, and undoably."""

import hashlib
import json
import os
import re
import threading
import time
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from fishwheel.files import explaining, write_together
from surveys.confinement import lies_in
from surveys.errors import InputError
from surveys.tables.files import read_bytes

OWN_FOLDER = ".fishwheel"
FORMAT = 1  # of the record of a change
ABSENT = "absent"  # the version of a file that does not exist
MOST_CHANGES = 100  # that can be undone
_HISTORY = f"{OWN_FOLDER}/undo"
_VERSION = re.compile(r"[0-9a-f]{32}")
_SAVING = threading.RLock()


class ConflictError(InputError):
    """A file is no longer as it was when the change to it began."""


@dataclass(frozen=True)
class Change:
    """One save: the version of each of its files, before and after."""

    number: int
    what: str
    files: Mapping[str, tuple[str, str]]


def version_of(data: bytes | None) -> str:
    """What tells one content of a file from another."""
    return ABSENT if data is None else hashlib.sha256(data).hexdigest()[:32]


@dataclass(frozen=True)
class Store:
    """A study's folder. Files are named from it, with / between folders."""

    folder: Path

    def path(self, name: str) -> Path:
        """Where a file is, if that is within the folder."""
        path = self.folder / name
        if not name or not lies_in(path, self.folder) or ".." in PurePosixPath(name).parts:
            fix = "Use a file in that folder."
            raise InputError.at(name, "this is outside the study's folder.", fix)
        return path

    def read(self, name: str) -> bytes | None:
        """A file's content, or None if there is no such file."""
        path = self.path(name)
        return read_bytes(path) if os.path.lexists(path) else None

    def version(self, name: str) -> str:
        return version_of(self.read(name))

    def read_as_seen(self, name: str, seen: Mapping[str, str]) -> bytes | None:
        """The same content that `seen` tells of; a file that it does not list must be new."""
        data = self.read(name)
        if version_of(data) == seen.get(name, ABSENT):
            return data
        if name not in seen:
            raise ConflictError.at(name, "this file already exists.", "Choose another name.")
        raise ConflictError.at(
            name,
            "this was changed in another tab or program since the page was opened, so nothing "
            "was saved.",
            "Open the page in a new tab to see that change, and make yours again there.",
        )

    def save(self, what: str, files: Mapping[str, bytes | None], seen: Mapping[str, str]) -> bool:
        """Write each file, or remove it for None, as one step to undo. False if nothing differs.

        What they held is put by first, so a save that is cut off halfway can be undone too.
        """
        with _SAVING:
            before = {name: self.read_as_seen(name, seen) for name in files}
            changed = {name: data for name, data in files.items() if data != before[name]}
            if not changed:
                return False
            versions = {
                name: (version_of(before[name]), version_of(files[name])) for name in changed
            }
            for data in (before[name] for name in changed):
                if data is not None:
                    write_together(self._history, {version_of(data): data})
            # By the clock, so that no number comes again, as an old tab's Undo may still name it.
            number = max(time.time_ns() // 1000, max(self._numbers(), default=0) + 1)
            record = f"{number}.json"
            text = json.dumps({"format": FORMAT, "what": what, "files": versions})
            write_together(self._history, {record: text.encode()})
            try:
                self._put(changed)
            except InputError:
                self._put(
                    {name: before[name] for name in changed if self.read(name) != before[name]}
                )
                (self._history / record).unlink()
                raise
            self._forget_the_oldest()
            return True

    def last_change(self) -> Change | None:
        """The save that `undo` would take back."""
        if not lies_in(self.folder / _HISTORY, self.folder):
            return None
        changes = map(self._change, sorted(self._numbers(), reverse=True))
        return next(filter(None, changes), None)

    def undo(self, number: int) -> Change:
        """Take back the last save, if it is the one meant and its files have not changed since."""
        with _SAVING:
            change = self.last_change()
            if change is None or change.number != number:
                why = "The study was saved in another tab since this page was opened."
                raise ConflictError.of(why, "Reload the page to see what would be undone.")
            earlier: dict[str, bytes | None] = {}
            for name, (before, after) in change.files.items():
                if self.version(name) not in (before, after):
                    why = "this was changed in another program since, and undoing would lose that."
                    raise ConflictError.at(name, why, "Change it back by hand.")
                earlier[name] = None if before == ABSENT else read_bytes(self._history / before)
                if version_of(earlier[name]) != before:
                    why = "the copy that was put by for undoing is damaged."
                    raise InputError.at(name, why, "Change it back by hand.")
            self._put(earlier)
            (self._history / f"{number}.json").unlink()
            return change

    @property
    def _history(self) -> Path:
        return self.path(_HISTORY)

    def _put(self, files: Mapping[str, bytes | None]) -> None:
        for name, data in files.items():
            path = self.path(name)
            if data is None:
                with explaining(path):
                    path.unlink(missing_ok=True)
            else:
                path = path.resolve()  # a link within the folder stays a link
                write_together(path.parent, {path.name: data})

    def _numbers(self) -> list[int]:
        return [int(file.stem) for file in self._history.glob("*.json") if file.stem.isdecimal()]

    def _change(self, number: int) -> Change | None:
        try:
            record = json.loads(read_bytes(self._history / f"{number}.json"))
            files = {str(name): (str(a), str(b)) for name, (a, b) in record["files"].items()}
            change = Change(number, str(record["what"]), files)
        except (ValueError, LookupError, TypeError, AttributeError):
            return None
        sound = all(old == ABSENT or _VERSION.fullmatch(old) for old, _ in files.values())
        return change if sound and record.get("format") == FORMAT else None

    def _forget_the_oldest(self) -> None:
        numbers = sorted(self._numbers())
        if len(numbers) <= MOST_CHANGES:
            return
        for number in numbers[:-MOST_CHANGES]:
            (self._history / f"{number}.json").unlink()
        kept = filter(None, map(self._change, numbers[-MOST_CHANGES:]))
        needed = {before for change in kept for before, _ in change.files.values()}
        for file in self._history.iterdir():
            if _VERSION.fullmatch(file.name) and file.name not in needed:
                file.unlink()

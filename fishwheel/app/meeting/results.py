"""A meeting's results, worked out in the background whenever the study's files have changed."""

import math
import os
import threading
import time
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from assess.errors import ModelError
from decide.errors import JudgementError
from fishwheel.api.meeting import room_results
from fishwheel.app.runs import Runs
from fishwheel.app.workspace import Workspace
from fishwheel.reports.result import Result
from fishwheel.study.locating import STUDY_FILE
from surveys.answers.layouts.saved_form import Parsed, remembering
from surveys.confinement import confined_to, watched_by
from surveys.errors import InputError

_REST = 5.0  # seconds, which leave the computer free to take replies


@dataclass(frozen=True)
class Shown:
    """As much as is known of one state of the files."""

    files: int | None = None
    priorities: Result | None = None
    decision: Result | None = None
    problems: tuple[str, ...] = ()
    working: bool = True


class Results:
    """One piece of work at a time. What was worked out from other files is never shown."""

    def __init__(self, workspace: Workspace, folder: Path) -> None:
        self._workspace, self._folder = workspace, folder
        self._shown = Shown(working=False)
        self._parsed: Parsed = {}
        self._used: set[Path] = set()  # by any work so far
        self._finished = -math.inf
        self._lock = threading.Lock()

    def current(self) -> Shown:
        """What is ready now; the rest is begun."""
        files = _version_of_files(self._folder, self._used.copy())
        with self._lock:
            if self._shown.files != files and not self._shown.working:
                self._shown = Shown(files)
                threading.Thread(target=self._work, daemon=True).start()
            return self._shown if self._shown.files == files else Shown()

    def prepare(self) -> None:
        """Work now and then during a round, so that little is left to do when it closes."""
        if time.monotonic() - self._finished > _REST:
            self.current()

    def _work(self) -> None:
        problems: tuple[str, ...] = ("The results could not be worked out.",)
        try:
            with (
                confined_to(self._workspace.folder),
                watched_by(self._used.add),
                remembering(self._parsed),
            ):
                memory = self._workspace.part(Runs).memory
                parts = room_results(self._folder / STUDY_FILE, memory)
                self._shown = replace(self._shown, priorities=next(parts))
                self._shown = replace(self._shown, decision=next(parts, None))
            problems = ()
        except InputError as error:
            problems = error.problems
        except (JudgementError, ModelError, OSError) as error:
            problems = (str(error),)
        finally:
            self._finished = time.monotonic()
            self._shown = replace(self._shown, problems=problems, working=False)


def _version_of_files(folder: Path, used: set[Path]) -> int:
    """Of those in the folder, and any that are `used` from beside it or by way of a link."""
    paths = set(used)
    for parent, folders, names in os.walk(folder):
        folders[:] = [name for name in folders if not name.startswith(".")]
        paths.update(Path(parent, name) for name in names)
        paths.discard(Path(parent))  # its files tell more
    found = []
    for path in paths:
        with suppress(OSError, ValueError):
            stat = path.stat()
            found.append((path, stat.st_ino, stat.st_mtime_ns, stat.st_size))
    return hash(frozenset(found))

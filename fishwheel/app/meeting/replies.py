"""The replies of a meeting, which are ordinary saved forms in a folder of the study."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from fishwheel.app.meeting.state import State
from fishwheel.files import write_together
from fishwheel.inputs.meeting import Reply
from fishwheel.study.editing import document_of, with_values
from fishwheel.study.locating import STUDY_FILE
from fishwheel.study.replies import is_vacant, named_answers, ready_for_replies
from fishwheel.study.store import Store, version_of
from surveys.errors import InputError
from surveys.tables.files import read_bytes

MOST_REPLIES = 1000  # in a round


@dataclass(frozen=True)
class Attendee:
    """Who sent a reply, and when."""

    stakeholder: str
    name: str
    round: int
    saved: str


@dataclass(frozen=True)
class Inbox:
    """It writes past the store's history, so that no Undo can take a reply away."""

    store: Store
    _read: dict[Path, tuple[tuple[int, ...], Attendee | None]] = field(default_factory=dict)

    def attendees(self, state: State) -> list[Attendee]:
        """Of the latest round."""
        found = map(self._attendee, self.store.path(state.folder).glob("answers-*.json"))
        return [each for each in found if each and each.round == state.form.round]

    def holds(self, state: State, reply: Reply) -> bool:
        """Whether this reply is on disk, or a later one by the same person."""
        kept = self._attendee(self.store.path(f"{state.folder}/{reply.file_name}"))
        return kept is not None and kept.saved >= reply.saved

    def keep(self, state: State, name: str, data: bytes) -> bool:
        """Flush a reply to disk, in place of the same person's. False if the round is full."""
        folder = self.store.path(state.folder)
        folder.mkdir(parents=True, exist_ok=True)
        names = [path.name for path in folder.iterdir()]
        is_new = name not in names
        if is_new and len(names) >= MOST_REPLIES and len(self.attendees(state)) >= MOST_REPLIES:
            return False
        write_together(self.store.folder, {f"{state.folder}/{name}": data})
        return True

    def _attendee(self, path: Path) -> Attendee | None:
        try:
            stat = path.stat()
        except OSError:
            return None
        version = stat.st_ino, stat.st_mtime_ns, stat.st_size
        if self._read.get(path, ((), None))[0] != version:
            try:
                reply = Reply.of(read_bytes(path))
                who = Attendee(reply.stakeholder, reply.name, reply.round, reply.saved)
            except InputError:
                who = None
            self._read[path] = version, who
        return self._read[path][1]


def count_replies(store: Store, folder: str = "") -> str:
    """Have the study read a folder of replies, by default its usual one, and no invented ones."""
    data = store.read(STUDY_FILE) or b""
    usual, changed = ready_for_replies(store.folder, data)
    named = named_answers(document_of(changed))
    if folder and folder not in map(_as_folder, named):
        named = [name for name in named if name != usual or not is_vacant(store.path(name))]
        changed = with_values(changed, {("stakeholders", "answers"): [*named, folder]})
    store.save("using real replies", {STUDY_FILE: changed}, {STUDY_FILE: version_of(data)})
    store.path(folder or usual).mkdir(parents=True, exist_ok=True)
    return folder or usual


def are_counted(people: Mapping[str, Any], folder: str) -> bool:
    """Whether a [stakeholders] table reads the folder, and nothing that is invented."""
    named = named_answers({"stakeholders": dict(people)})
    return not people.get("illustrative") and folder in map(_as_folder, named)


def _as_folder(name: str) -> str:
    return Path(name).as_posix()

"""A study's meeting from round to round, and when it listens."""

import secrets
import threading
import time
from collections.abc import Sequence
from pathlib import Path

from fishwheel.api.meeting import next_form
from fishwheel.app.meeting.addresses import own_addresses
from fishwheel.app.meeting.replies import Inbox, count_replies
from fishwheel.app.meeting.results import Results
from fishwheel.app.meeting.room import Listener, Room
from fishwheel.app.meeting.state import State, new_code, read_state, write_state
from fishwheel.app.problems import at_field
from fishwheel.app.workspace import Workspace
from fishwheel.inputs.meeting import Reply
from fishwheel.study.locating import STUDY_FILE
from fishwheel.study.store import Store
from surveys.confinement import confined_to
from surveys.errors import InputError
from surveys.questionnaires.questions import Method

FAREWELL = 5.0  # seconds in which a closed round still listens, only to tell the phones so
WATCH = 2.0  # seconds between looks at whether another app has taken the meeting over
_ELSEWHERE = (
    "Another fishwheel app on this folder opened the round. Go on there, or reopen it here."
)


class Meeting:
    """Each change is on disk before it takes effect. `trouble` is for the facilitator."""

    def __init__(self, workspace: Workspace, store: Store) -> None:
        self.store, self.inbox = store, Inbox(store)
        self.results = Results(workspace, store.folder)
        self.trouble: tuple[str, ...] = ()
        self.state: State | None = None
        self._workspace = workspace
        self._listener: Listener | None = None
        self._room = Room(self.held, self._receive)
        self._steering = threading.RLock()  # over the facilitator's steps
        self._writing = threading.Lock()  # over the state and the replies, and taken second
        self._adopt(read_state(store))

    def catch_up(self) -> None:
        """Give way to another app on the same folder, if that has taken a step since."""
        with self._steering:
            written = read_state(self.store)
            if written and not (self.state and self.state.touched == written.touched):
                self._adopt(written)
                self.trouble = (_ELSEWHERE,) if written.stage == "open" else ()
                self._stop_if_closed()

    def held(self) -> State:
        if self.state is None:
            raise InputError.of("There is no meeting.", "Reload the page to begin one.")
        return self.state

    def resume(self) -> None:
        """Listen again, at the very same address, if the app was stopped during a round."""
        state = read_state(self.store)
        if state and state.stage == "open" and not state.is_stale:
            try:
                with self._steering:
                    self._listen(state, moving=False)
            except (InputError, OSError) as error:
                self.trouble = (f"The round was open, but could not go on. {error}",)

    def open_round(
        self, *, address: str, method: Method, language: str, stakeholders: Sequence[str]
    ) -> None:
        """The first round of a meeting, or the next. One that nobody answered is replaced."""
        with self._steering:
            _check_own(address)
            last = self.state
            ongoing = last if last and last.stage != "ended" else None
            code = ongoing.code if ongoing else new_code()
            if ongoing:
                count_replies(self.store, ongoing.folder)
            form = next_form(
                self.store.path(STUDY_FILE),
                method=method,
                language=language,
                stakeholders=stakeholders,
                send_to=f"/{code}",
            )
            state = State(
                mark=ongoing.mark if ongoing else secrets.token_hex(6),
                code=code,
                address=address,
                port=last.port if last else 0,  # a phone finds its answers by address and port
                folder=ongoing.folder if ongoing else count_replies(self.store),
                method=method,
                language=language,
                form=form,
                stage="open",
            )
            self._listen(state, moving=True)

    def reopen(self, address: str) -> None:
        """Take more replies to the same round."""
        with self._steering:
            self._listen(self._ongoing().model_copy(update={"address": address}), moving=True)

    def move_to(self, stage: str) -> None:
        """Close the round if it is open, and then hide, reveal or end."""
        with self._steering:
            self._change(self._ongoing().model_copy(update={"stage": stage}))
            timer = threading.Timer(FAREWELL, self._stop_if_closed)
            timer.daemon = True
            timer.start()

    def _adopt(self, written: State | None) -> None:
        """A round that is open on disk is closed here, until this app listens for it."""
        if written and written.stage == "open":
            written = written.model_copy(update={"stage": "closed"})
        with self._writing:
            self.state = written

    def _watch(self, listener: Listener) -> None:
        while self._listener is listener:
            self.catch_up()
            time.sleep(WATCH)

    def _ongoing(self) -> State:
        if self.held().stage == "ended":
            raise InputError.of("The meeting has ended.", "Reload the page to begin another.")
        return self.held()

    def _listen(self, state: State, *, moving: bool) -> None:
        """With `moving`, another port will do if the meeting's own is taken."""
        _check_own(state.address)
        old = new = self._listener
        if new is None or new.address != state.address:
            try:
                new = Listener(self._room, state.address, state.port)
            except InputError:
                if not moving:
                    raise
                new = Listener(self._room, state.address, 0)
        try:
            self._change(state.model_copy(update={"port": new.port, "stage": "open"}))
        except BaseException:
            if new is not old:
                new.stop()
            raise
        self._listener, self.trouble = new, ()
        if new is not old:
            new.start()
            threading.Thread(target=self._watch, args=(new,), daemon=True).start()
            if old:
                old.stop()

    def _stop_if_closed(self) -> None:
        with self._steering:
            if self._listener and self.held().stage != "open":
                self._listener.stop()
                self._listener = None

    def _change(self, state: State) -> None:
        with self._writing:
            self.state = write_state(self.store, state)

    def _receive(self, body: bytes) -> str | None:
        with confined_to(self._workspace.folder), self._writing:
            state = self.held()
            try:
                reply = Reply.of(body)
                if self.inbox.holds(state, reply):
                    return "received"
                if state.stage != "open" or reply.form != state.form.code:
                    return "round_closed"
                data = state.form.file_of(reply, meeting=state.mark)
            except InputError:
                return "not_accepted"
            try:
                kept = self.inbox.keep(state, reply.file_name, data)
            except (InputError, OSError) as error:
                self.trouble = (f"Replies cannot be saved, so phones keep trying. {error}",)
                return None
            self.trouble = () if kept else ("The round is full, so a reply was turned away.",)
            return "received" if kept else "not_accepted"


class Meetings:
    """The app's meetings, one to a study."""

    def __init__(self) -> None:
        self._held: dict[Path, Meeting] = {}

    def of(self, workspace: Workspace, store: Store) -> Meeting:
        folder = store.folder.resolve()
        if folder not in self._held:
            self._held.setdefault(folder, Meeting(workspace, store))
        self._held[folder].catch_up()
        return self._held[folder]

    def resume(self, workspace: Workspace) -> None:
        """Go on with every round that was open when the app last stopped."""
        with confined_to(workspace.folder):
            for store in workspace.studies().values():
                self.of(workspace, store).resume()


def _check_own(address: str) -> None:
    if address not in own_addresses():
        why = f"This computer is not at {address}." if address else "No network is chosen."
        raise at_field("address", why, "Choose the one that the room is on.")

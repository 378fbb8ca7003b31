"""Each study's latest run, which goes on in a thread while the user moves about."""

import threading
import traceback
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import count
from pathlib import Path
from typing import Literal

from fishwheel.api.decision import rerun
from fishwheel.app.problems import REFUSALS, refusal
from fishwheel.execution.memory import Memory
from fishwheel.execution.progress import Cancelled, Progress
from fishwheel.reports.formats.folder import result_files, save_files
from fishwheel.reports.formats.provenance import provenance
from fishwheel.reports.result import Result
from fishwheel.study.footprint import Footprint
from fishwheel.study.locating import STUDY_FILE
from fishwheel.study.store import Store
from surveys.confinement import confined_to, watched_by

RESULTS = "results"  # the folder, within the study's
WRITING = "Writing the report"
# The answer exists from "writing" on. The last two can follow either of the first two.
Phase = Literal["running", "writing", "done", "cancelled", "failed"]


@dataclass(frozen=True)
class Outcome:
    """A result, what it was made from, and its files once they are made."""

    number: int  # of its run
    variant: str | None
    result: Result
    footprint: Footprint
    files: dict[str, bytes] = field(default_factory=dict)


@dataclass(frozen=True)
class State:
    """How a study's latest run stands. An earlier outcome stays until there is a new one."""

    number: int = 0
    variant: str | None = None
    phase: Phase = "done"
    progress: Progress | None = None
    notice: str = ""
    problems: tuple[str, ...] = ()
    outcome: Outcome | None = None


class Runs:
    """They share one memory, as its work is filed by content."""

    def __init__(self) -> None:
        self.memory = Memory()
        self._states: dict[Path, State] = {}
        self._turns: dict[Path, threading.Lock] = {}
        self._numbers = count(1)
        self._news = threading.Condition()
        self._saving = threading.Lock()

    def state(self, store: Store) -> State:
        return self._states.get(store.folder, State())

    def state_after(self, store: Store, phase: str, seconds: float) -> State:
        """The state once it has left this phase, or else after so long."""
        with self._news:
            self._news.wait_for(lambda: self.state(store).phase != phase, seconds)
            return self.state(store)

    def start(self, store: Store, variant: str | None, within: Path) -> None:
        """Begin a run, in place of any that is under way. It keeps `within` that folder."""
        with self._news:
            begun = State(
                next(self._numbers), variant, "running", outcome=self.state(store).outcome
            )
            self._states[store.folder] = begun
            self._turns.setdefault(store.folder, threading.Lock())
            self._news.notify_all()
        threading.Thread(target=self._work, args=(store, begun, within), daemon=True).start()

    def cancel(self, store: Store) -> None:
        """It counts as ended at once, and its thread stops when it next reports."""
        with self._news:
            if (state := self.state(store)).phase in ("running", "writing"):
                self._states[store.folder] = replace(state, phase="cancelled")
                self._news.notify_all()

    def close(self) -> None:
        """Cancel every run, and wait only for a save that has begun."""
        for folder in list(self._states):
            self.cancel(Store(folder))
        with self._saving:
            pass

    def _work(self, store: Store, run: State, within: Path) -> None:
        with self._turns[store.folder], confined_to(within), suppress(Cancelled):
            try:
                self._write(store, self._computed(store, run, Footprint(within)))
            except Cancelled:
                raise
            except Exception as error:
                self._tell(store, run.number, phase="failed", problems=_in_words(error))

    def _computed(self, store: Store, run: State, footprint: Footprint) -> Outcome:
        def hear(progress: Progress) -> None:
            news = {"notice": progress.label} if progress.notice else {"progress": progress}
            self._tell(store, run.number, **news)

        self._tell(store, run.number)
        with watched_by(footprint.note):
            result = rerun(store.path(STUDY_FILE), self.memory, variant=run.variant, progress=hear)
        return Outcome(run.number, run.variant, result, footprint)

    def _write(self, store: Store, outcome: Outcome) -> None:
        def hear(done: int, total: int) -> None:
            self._tell(store, outcome.number, progress=Progress(WRITING, done, total))

        result, number = outcome.result, outcome.number
        first = Progress(WRITING)
        self._tell(store, number, phase="writing", outcome=outcome, progress=first, notice="")
        files = result_files(result, provenance(result, outcome.footprint.hashes()), hear)
        with self._saving:
            self._tell(store, number, outcome=replace(outcome, files=files))
            save_files(result, files, store.path(RESULTS), overwrite=True)
        self._tell(store, number, phase="done")

    def _tell(self, store: Store, number: int, /, **news: object) -> None:
        """Change the state, or raise Cancelled if this run is no longer wanted."""
        with self._news:
            state = self.state(store)
            if state.number != number or state.phase == "cancelled":
                raise Cancelled
            self._states[store.folder] = replace(state, **news)  # type: ignore[arg-type]
            if "phase" in news:
                self._news.notify_all()


def _in_words(error: Exception) -> tuple[str, ...]:
    if isinstance(error, REFUSALS):
        return refusal(error)
    if isinstance(error, MemoryError):
        return ("The computer ran out of memory. Ask for fewer paths or refits.",)
    traceback.print_exception(error)
    return (
        f"A fault in fishwheel itself stopped the work ({type(error).__name__}: {error}). "
        "The details are in the window where the app was started.",
    )

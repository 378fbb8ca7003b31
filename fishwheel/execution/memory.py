"""Finished chunks kept in memory, so that a changed study repeats only the work that differs."""

import pickle
import threading
from collections import OrderedDict
from typing import Any

from fishwheel.execution.checkpoints import Job, job_digest

MOST_BYTES = 400_000_000


class Memory:
    """Outcomes under a hash of the whole job, which no changed input can share.

    They are held pickled, so that no run can alter another's. Those unused for longest go first.
    """

    def __init__(self, most_bytes: int = MOST_BYTES) -> None:
        self._room = most_bytes
        self._outcomes: OrderedDict[str, bytes] = OrderedDict()
        self._lock = threading.Lock()

    def find(self, job: Job) -> tuple[Any] | None:
        """The job's result, alone in a tuple, if it is still held."""
        name = job_digest(job)
        with self._lock:
            if name is None or name not in self._outcomes:
                return None
            self._outcomes.move_to_end(name)
            body = self._outcomes[name]
        return (pickle.loads(body),)

    def keep(self, job: Job, outcome: object, seconds: float) -> None:
        """Hold a finished job's result, however long it took."""
        if (name := job_digest(job)) is None:
            return
        body = pickle.dumps(outcome, protocol=5)
        with self._lock:
            self._room += len(self._outcomes.pop(name, b"")) - len(body)
            self._outcomes[name] = body
            while self._room < 0:
                self._room += len(self._outcomes.popitem(last=False)[1])

"""Finished chunks kept in memory, so that a changed study repeats only the work that differs."""

import pickle
import threading
from collections import OrderedDict
from dataclasses import fields, is_dataclass
from functools import partial
from typing import Any

from fishwheel.execution.checkpoints import job_digest

MOST_BYTES = 300_000_000


class Memory:
    """Outcomes by name, shared among threads. Those unused for longest make way for the rest.

    They are held pickled, so that no run can alter another's.
    """

    def __init__(self, most_bytes: int = MOST_BYTES) -> None:
        self._room = most_bytes
        self._outcomes: OrderedDict[str, bytes] = OrderedDict()
        self._lock = threading.Lock()

    def get(self, name: str) -> tuple[Any] | None:
        """The outcome, alone in a tuple, if it is still held."""
        with self._lock:
            if name not in self._outcomes:
                return None
            self._outcomes.move_to_end(name)
            body = self._outcomes[name]
        return (pickle.loads(body),)

    def put(self, name: str, outcome: object) -> None:
        body = pickle.dumps(outcome, protocol=5)
        with self._lock:
            self._room += len(self._outcomes.pop(name, b"")) - len(body)
            self._outcomes[name] = body
            while self._room < 0:
                self._room += len(self._outcomes.popitem(last=False)[1])


class StageMemory:
    """Stands in for `Checkpoints` during one stage, filing each job under all that it is given.

    A stage's jobs share their large parts, such as a model, so each part is hashed only once.
    """

    def __init__(self, memory: Memory) -> None:
        self._memory = memory
        self._parts: dict[int, tuple[object, str | None]] = {}  # holding a part reserves its id

    def find(self, job: partial[Any]) -> tuple[Any] | None:
        name = self._name(job)
        return None if name is None else self._memory.get(name)

    def keep(self, job: partial[Any], outcome: object, seconds: float) -> None:
        if name := self._name(job):
            self._memory.put(name, outcome)

    def _name(self, job: partial[Any]) -> str | None:
        (task,) = job.args
        parts = task if isinstance(task, tuple) else (task,)
        if is_dataclass(task):
            parts = tuple(getattr(task, field.name) for field in fields(task))
        digests = [self._digest(part) for part in (job.func, type(task), *parts)]
        return None if None in digests else job_digest(digests)

    def _digest(self, part: object) -> str | None:
        if id(part) not in self._parts:
            self._parts[id(part)] = part, job_digest(part)
        return self._parts[id(part)][1]

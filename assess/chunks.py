"""How long work is handed out: as independent, seeded chunks whose results come back in order."""

from collections.abc import Callable, Iterator, Sequence
from typing import Protocol, TypeVar

import numpy as np

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")


class Runner(Protocol):
    """Applies a function to tasks, anywhere and in any order, and yields the results in order.

    The function is pure and, like the tasks, can be pickled. `label` names the work for people.
    """

    def __call__(
        self, function: Callable[[Task], Outcome], tasks: Sequence[Task], *, label: str
    ) -> Iterator[Outcome]: ...


def serial(
    function: Callable[[Task], Outcome], tasks: Sequence[Task], *, label: str
) -> Iterator[Outcome]:
    """The plainest runner: one task after another, in this thread."""
    return map(function, tasks)


def generator(seed: int, *place: int) -> np.random.Generator:
    """The random numbers of one chunk, fixed by the seed and the chunk's place in the work."""
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=place))

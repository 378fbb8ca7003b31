"""The runner that every long analysis hands its chunks to."""

import os
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import partial

import numpy as np

from assess.chunks import Outcome, Runner, Task
from fishwheel.execution.checkpoints import Checkpoints
from fishwheel.execution.memory import Memory, StageMemory
from fishwheel.execution.progress import ProgressOption
from fishwheel.execution.reporting import PULSE, RESUMING, Reporter, Stage, open_reporter
from surveys.errors import InputError

MAX_WORKERS = 1024


@contextmanager
def open_runner(
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: ProgressOption = False,
    memory: Memory | None = None,
) -> Iterator[Runner]:
    """A runner on `workers` threads (by default one for each core), or on a Dask cluster.

    Finished chunks of long work stay on disk until the block ends without an error, so the same
    work started again takes up where it stopped. Given a `memory`, they stay there instead.
    """
    if workers is not None and not 1 <= workers <= MAX_WORKERS:
        raise InputError(f"--workers must be from 1 to {MAX_WORKERS}, not {workers}.")
    if workers is not None and scheduler is not None:
        raise InputError.of("--workers has no effect with --scheduler.", "Leave one of them out.")
    with ExitStack() as stack:
        reporter = stack.enter_context(open_reporter(progress))
        store = memory or stack.enter_context(Checkpoints())
        if scheduler is None:
            _reuse_freed_memory()
            threads = workers or cores()
            pool = ThreadPoolExecutor(threads, thread_name_prefix="fishwheel")
            stack.callback(pool.shutdown, wait=False, cancel_futures=True)
            yield _Dispatcher(pool, lambda: threads, store, reporter)
        else:
            from fishwheel.execution.cluster import connect

            cluster = stack.enter_context(connect(scheduler))
            yield _Dispatcher(cluster, cluster.threads, store, reporter)


def _reuse_freed_memory() -> None:
    """Spare each chunk from faulting in fresh pages, which took a fifth of a projection's time.

    glibc keeps freed memory up to twice the largest block, under 32 MB, that it has seen freed.
    """
    np.empty(30_000_000, dtype=np.uint8)


def cores() -> int:
    """How many cores this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@dataclass(frozen=True)
class _Dispatcher:
    executor: Executor
    threads: Callable[[], int]
    store: Checkpoints | Memory
    reporter: Reporter

    def __call__(
        self, function: Callable[[Task], Outcome], tasks: Sequence[Task], *, label: str
    ) -> Iterator[Outcome]:
        """Work only a little ahead of the reader, so that results never pile up in memory."""
        ahead = 4 * self.threads()
        running: dict[Future[tuple[Outcome, float]], tuple[int, partial[Outcome]]] = {}
        ready: dict[int, Outcome] = {}
        started = 0
        stage = Stage(self.reporter, label, len(tasks))
        keeper = StageMemory(self.store) if isinstance(self.store, Memory) else self.store

        def collect(timeout: float) -> None:
            finished = wait(running, timeout, FIRST_COMPLETED).done
            for future in finished:
                place, job = running.pop(future)
                ready[place], seconds = future.result()
                keeper.keep(job, ready[place], seconds)
            stage.advance(computed=len(finished))

        try:
            stage.advance()
            for turn in range(len(tasks)):
                while started < min(turn + ahead, len(tasks)):
                    job = partial(function, tasks[started])
                    if kept := keeper.find(job):
                        ready[started] = kept[0]
                        if keeper is self.store:
                            self.reporter.once(RESUMING)
                        stage.advance(resumed=1)
                    else:
                        running[self.executor.submit(_timed, job)] = (started, job)
                    started += 1
                if turn in ready:
                    collect(timeout=0)  # a slow reader must not silence the callback
                while turn not in ready:
                    collect(timeout=PULSE)  # an endless wait would not hear Ctrl-C on Windows
                yield ready.pop(turn)
        finally:
            for future, (_, unread) in running.items():
                if not future.cancel() and future.done() and future.exception() is None:
                    keeper.keep(unread, *future.result())


def _timed(job: Callable[[], Outcome]) -> tuple[Outcome, float]:
    began = time.thread_time()
    return job(), time.thread_time() - began

"""What people see on standard error while they wait."""

import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any, Self

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeRemainingColumn

BAR_AFTER = 0.5  # seconds: shorter work shows no bar
LINE_EVERY = 10.0  # seconds between lines, where a log file takes the terminal's place
COMPILING = "Compiling the numerical code. This takes a little while, on the first run only."


class Display:
    """Progress bars and one-off notices; silent unless `shown`."""

    def __init__(self, *, shown: bool) -> None:
        self._console = Console(stderr=True, quiet=not shown, markup=False, highlight=False)
        self._said: set[str] = set()
        self._stack = ExitStack()

    def __enter__(self) -> Self:
        if not self._console.quiet:
            self._stack.enter_context(_on_compiling(lambda: self.once(COMPILING)))
        return self

    def __exit__(self, *_: object) -> None:
        self._stack.close()

    def once(self, notice: str) -> None:
        """Say something, unless it has been said."""
        if notice not in self._said:
            self._said.add(notice)
            self._console.print(notice, soft_wrap=True)

    @contextmanager
    def bar(self, label: str, total: int) -> Iterator[Callable[[int], None]]:
        """Gives the function to call with the number of chunks newly finished, be it 0."""
        bar = Progress(
            TextColumn("{task.description}", markup=False),
            BarColumn(),
            TaskProgressColumn(),
            TimeRemainingColumn(),
            console=self._console,
            transient=True,
            redirect_stdout=False,
        )
        task = bar.add_task(label, total=total)
        self._stack.callback(_stop, bar)  # the reader of the results may give up part way
        since = time.monotonic()

        def advance(chunks: int) -> None:
            nonlocal since
            bar.advance(task, chunks)
            waited = time.monotonic() - since
            if bar.finished or self._console.quiet:
                _stop(bar)
            elif self._console.is_terminal and waited > BAR_AFTER:
                bar.start()
            elif waited > LINE_EVERY:
                since = time.monotonic()
                self._console.print(f"{label}: {bar.tasks[0].percentage:.0f}%", soft_wrap=True)

        try:
            yield advance
        finally:
            _stop(bar)


def _stop(bar: Progress) -> None:
    if bar.live.is_started:
        bar.stop()


def _on_compiling(notify: Callable[[], None]) -> Any:
    """A context in which `notify` is called whenever numba finds nothing in its cache."""
    from numba.core import event

    class Listener(event.Listener):  # type: ignore[misc]
        def on_start(self, _: object) -> None:
            notify()

        def on_end(self, _: object) -> None:
            """Only the start is news."""

    return event.install_listener("numba:compile", Listener())

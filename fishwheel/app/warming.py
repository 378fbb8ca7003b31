"""Importing the slow libraries while the user is still on the first screen."""

import threading
from importlib import import_module

_MODULES = (
    "fishwheel.analyses.stocks.catch_age",
    "fishwheel.analyses.stocks.given",
    "fishwheel.reports.formats.figure",
)


class Warming:
    """Two threads that import one library can each find it half made, so other work waits."""

    def __init__(self) -> None:
        self._thread = threading.Thread(target=_import_all, daemon=True)

    def start(self) -> None:
        self._thread.start()

    def wait(self) -> None:
        if self._thread.is_alive():
            self._thread.join()


def _import_all() -> None:
    for name in _MODULES:
        import_module(name)

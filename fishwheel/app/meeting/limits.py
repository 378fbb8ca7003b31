"""How much the network may ask of the room's listener. A whole room may share one address."""

import asyncio
import sys
import time
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field

from uvicorn.protocols.http.h11_impl import H11Protocol

MOST_CONNECTIONS = 1000
MOST_FROM_ONE_ADDRESS = 700
MOST_SECONDS = 30.0  # that a connection lasts, however slowly it sends or reads
_MOST_ADDRESSES = 10_000  # that are remembered


@dataclass(frozen=True)
class Allowance:
    """So many at once for each address, and then so many a second."""

    at_once: float
    per_second: float
    _left: dict[str, tuple[float, float]] = field(default_factory=dict)  # how many, and when

    def left(self, address: str) -> float:
        count, then = self._left.get(address, (self.at_once, 0))
        return min(self.at_once, count + self.per_second * (time.monotonic() - then))

    def spend(self, address: str) -> None:
        left = self.left(address)
        self._left.pop(address, None)
        self._left[address] = left - 1, time.monotonic()
        if len(self._left) > _MOST_ADDRESSES:
            del self._left[next(iter(self._left))]


def limited_protocol() -> type[H11Protocol]:
    """HTTP for one server, which drops a connection that is one too many or takes too long."""
    _allow_open_files(4 * MOST_CONNECTIONS)
    open_from: Counter[str] = Counter()

    class Limited(H11Protocol):
        def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
            super().connection_made(transport)
            self._peer = self.client[0] if self.client else ""
            open_from[self._peer] += 1
            self._cut_off = self.loop.call_later(MOST_SECONDS, transport.abort)
            crowded = open_from[self._peer] > MOST_FROM_ONE_ADDRESS
            if crowded or len(self.connections) > MOST_CONNECTIONS:
                transport.abort()

        def connection_lost(self, exc: Exception | None) -> None:
            self._cut_off.cancel()
            open_from[self._peer] -= 1
            if not open_from[self._peer]:
                del open_from[self._peer]
            super().connection_lost(exc)

    return Limited


def _allow_open_files(count: int) -> None:
    """Each connection is one, and macOS allows only 256 unless asked."""
    if sys.platform != "win32":
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        if 0 < soft < count:
            with suppress(ValueError, OSError):
                wanted = min(count, hard) if hard > 0 else count
                resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))

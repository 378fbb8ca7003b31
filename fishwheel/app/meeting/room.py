"""The listener that phones reach. It serves the form and its receipt, and nothing of the study."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, field

from starlette.concurrency import run_in_threadpool
from starlette.requests import ClientDisconnect, Request
from starlette.responses import HTMLResponse, JSONResponse, PlainTextResponse, Response
from starlette.types import Receive, Scope, Send

from fishwheel.app.guard import Guard
from fishwheel.app.listening import listening, server_for
from fishwheel.app.meeting.limits import Allowance, limited_protocol
from fishwheel.app.meeting.state import CODE_LENGTH, State

_SPARE_BYTES = 100_000  # for a reply's write-ins and comment, beyond the size of its form
_POLICY = (
    "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; "
    "connect-src 'self'; frame-ancestors 'none'; form-action 'none'; base-uri 'none'"
)
_STATUS = {"received": 200, "round_closed": 409, "not_accepted": 422}


@dataclass(frozen=True, eq=False)
class Room:
    """`receive` answers a reply with the key of the form's words for it, or None to try again."""

    state: Callable[[], State]
    receive: Callable[[bytes], str | None]
    requests: Allowance = field(default_factory=lambda: Allowance(3000, 300))
    guesses: Allowance = field(default_factory=lambda: Allowance(600, 1))

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        state, address = self.state(), (scope.get("client") or [""])[0]
        # The right code must wait as well, or each guess would still be told right or wrong.
        if self.requests.left(address) < 1 or self.guesses.left(address) < 1:
            busy = PlainTextResponse("Too many tries. Wait a moment.", 429, {"retry-after": "5"})
            return await busy(scope, receive, send)
        self.requests.spend(address)
        path = scope["path"].lower()
        given = path.removeprefix("/").partition("/")[0]
        if len(given) == CODE_LENGTH and given != state.code:
            self.guesses.spend(address)
        most_bytes = len(state.form.page) + _SPARE_BYTES
        guard = Guard(self._admitted, state.code, {state.host}, most_bytes)
        await guard({**scope, "path": path}, receive, send)

    async def _admitted(self, scope: Scope, receive: Receive, send: Send) -> None:
        try:
            response = await self._answer(Request(scope, receive))
        except ClientDisconnect:
            return
        response.headers["connection"] = "close"
        await response(scope, receive, send)

    async def _answer(self, request: Request) -> Response:
        state = self.state()
        form, is_open = state.form, state.stage == "open"
        match request.method, request.scope["path"][1:].partition("/")[2]:
            case "GET", "":
                return HTMLResponse(form.page, headers={"content-security-policy": _POLICY})
            case "GET", "round":
                return JSONResponse({"open": is_open, "form": form.code, "round": form.round})
            case "POST", "reply":
                receipt = await run_in_threadpool(self.receive, await request.body())
                if receipt is None:
                    return PlainTextResponse("This cannot be kept just now.", 503)
                return JSONResponse({"receipt": receipt}, _STATUS[receipt])
        return PlainTextResponse("There is nothing here.", 404)


class Listener:
    """A server on a thread of its own. It holds its port from the start."""

    def __init__(self, room: Room, address: str, port: int) -> None:
        self._socket = listening(address, port)
        self.address, self.port = address, int(self._socket.getsockname()[1])
        self._server = server_for(room, http=limited_protocol())
        self._thread = threading.Thread(target=self._server.run, args=([self._socket],))
        self._thread.daemon = True

    def start(self) -> None:
        self._thread.start()

    def stop(self) -> None:
        self._server.should_exit = True
        if self._thread.is_alive():
            self._thread.join()
        self._socket.close()

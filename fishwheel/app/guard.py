"""Who gets in: only a browser that has the link, and that was not sent by another site."""

import hmac
from collections.abc import Collection
from dataclasses import dataclass

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_HEADERS = {
    "content-security-policy": "default-src 'none'; script-src 'self'; connect-src 'self'; "
    "style-src 'self' 'unsafe-inline'; img-src 'self' data:; frame-src 'self'; "
    "frame-ancestors 'self'; form-action 'self'; base-uri 'none'",
    "referrer-policy": "same-origin",  # the address holds the key
    "x-content-type-options": "nosniff",
    "cross-origin-resource-policy": "same-origin",
    "cache-control": "no-store",
}


@dataclass(frozen=True)
class Guard:
    """Passes on a request to /KEY/… that names one of the `hosts` and is not too large.

    The key is in the address and not in a cookie, which a browser would also hand to every other
    program that listens on this computer.
    """

    application: ASGIApp
    key: str
    hosts: Collection[str]  # each with its port
    most_bytes: int

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in _HEADERS.items():
                    headers.setdefault(name, value)
            await send(message)

        if scope["type"] != "http":
            return
        if refusal := self._refusal(scope):
            await refusal(scope, receive, send_with_headers)
        else:
            await self.application(
                {**scope, "root_path": f"/{self.key}"}, receive, send_with_headers
            )

    def _refusal(self, scope: Scope) -> PlainTextResponse | None:
        headers = Headers(scope=scope)
        host = headers.get("host", "").lower()
        if host not in self.hosts or headers.get("origin", f"http://{host}") != f"http://{host}":
            return PlainTextResponse("This request came by way of another site.", 403)
        given = scope["path"].removeprefix("/").partition("/")[0]
        if not hmac.compare_digest(given.encode(errors="replace"), self.key.encode()):
            return PlainTextResponse("This link is incomplete or out of date.", 403)
        # The server reads no further than a stated length, so only that need be checked.
        if "transfer-encoding" in headers:
            return PlainTextResponse("The request must state its length.", 411)
        if int(headers.get("content-length", 0)) > self.most_bytes:
            return PlainTextResponse("This is too large to send.", 413)
        return None

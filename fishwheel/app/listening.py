"""A socket at one address, and a server for it."""

import errno
import os
import socket
from typing import Any

import uvicorn
from starlette.types import ASGIApp

from surveys.errors import InputError

LOOPBACK = "127.0.0.1"


def listening(address: str, port: int) -> socket.socket:
    """A socket that takes connections at one address; port 0 is any free one."""
    try:
        return socket.create_server((address, port), backlog=2048)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise InputError.of(f"Port {port} is in use.", "Choose another.") from None
        why = f"Cannot listen at {address}, port {port}: {os.strerror(error.errno or 0)}."
        raise InputError.of(why, "Choose another.") from None


def server_for(application: ASGIApp, **options: Any) -> uvicorn.Server:
    """A quiet server. It logs no request, as an address holds a key."""
    config = uvicorn.Config(
        application,
        log_level="error",
        access_log=False,
        lifespan="off",
        ws="none",
        proxy_headers=False,
        server_header=False,
        timeout_graceful_shutdown=2,
        **options,
    )
    return uvicorn.Server(config)

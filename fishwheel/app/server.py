"""Starting the app on this computer alone, and stopping it."""

import errno
import os
import secrets
import socket
import sys
import threading
import webbrowser
from pathlib import Path

import uvicorn
from starlette.types import ASGIApp

from fishwheel.app.runs import Runs
from fishwheel.app.site import site
from fishwheel.app.warming import Warming
from fishwheel.app.workspace import Workspace
from fishwheel.files import explaining
from fishwheel.study.locating import STUDY_FILE
from surveys.errors import InputError

LOOPBACK = "127.0.0.1"
DEFAULT_FOLDER = "fishwheel-studies"


def serve(folder: Path | None, *, port: int, open_browser: bool) -> None:
    """Print the link, and answer the browser until Ctrl-C."""
    if folder is None:
        folder = Path() if Path(STUDY_FILE).is_file() else Path(DEFAULT_FOLDER)
    with explaining(folder):
        folder.mkdir(parents=True, exist_ok=True)
    with listening(LOOPBACK, port) as listener:
        port, key = listener.getsockname()[1], secrets.token_urlsafe(18)
        workspace = Workspace(folder.resolve())
        server = server_for(site(workspace, key=key, port=port))
        link = f"http://{LOOPBACK}:{port}/{key}/"
        print(link, flush=True)
        print(f"Your studies are in {workspace.folder}.", file=sys.stderr)
        print("Keep this window open while you work. Ctrl-C stops the app.", file=sys.stderr)
        if open_browser:
            threading.Thread(target=webbrowser.open, args=(link,), daemon=True).start()
        workspace.part(Warming).start()
        try:
            server.run([listener])
        finally:
            workspace.part(Runs).close()


def listening(address: str, port: int) -> socket.socket:
    """A socket that takes connections at one address; port 0 is any free one."""
    try:
        return socket.create_server((address, port), backlog=2048)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise InputError.of(f"Port {port} is in use.", "Choose another.") from None
        why = f"Cannot listen at {address}, port {port}: {os.strerror(error.errno or 0)}."
        raise InputError.of(why, "Choose another.") from None


def server_for(application: ASGIApp) -> uvicorn.Server:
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
    )
    return uvicorn.Server(config)

"""Starting the app on this computer alone, and stopping it."""

import secrets
import sys
import threading
import webbrowser
from pathlib import Path

from fishwheel.app.listening import LOOPBACK, listening, server_for
from fishwheel.app.meeting.meeting import Meetings
from fishwheel.app.runs import Runs
from fishwheel.app.site import site
from fishwheel.app.warming import Warming
from fishwheel.app.workspace import Workspace
from fishwheel.files import explaining
from fishwheel.study.locating import STUDY_FILE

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
        workspace.part(Meetings).resume(workspace)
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

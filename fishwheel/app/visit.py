"""One request as a screen sees it, and the few kinds of answer that a screen gives."""

import base64
import binascii
import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any
from urllib.parse import quote, urlencode

from starlette.exceptions import HTTPException
from starlette.responses import HTMLResponse, JSONResponse, Response

from fishwheel.app.pages import STEPS, render
from fishwheel.app.workspace import Workspace, plain_name
from fishwheel.study.editing import document_of
from fishwheel.study.locating import STUDY_FILE
from fishwheel.study.store import Store, version_of
from fishwheel.study.text.syntax import Document
from surveys.errors import InputError


@dataclass(frozen=True, eq=False)
class Visit:
    """`fields` are the query of a page, or what a form sent. `name` is the study's, if any."""

    workspace: Workspace
    root: str  # the address of the first screen
    name: str
    fields: Mapping[str, Any]
    _shown: dict[str, str] = field(default_factory=dict)  # the version of each file read

    @cached_property
    def store(self) -> Store:
        studies = self.workspace.studies()
        if self.name not in studies:
            raise HTTPException(404, "There is no such study. Its folder may have been moved.")
        return studies[self.name]

    @property
    def study_file(self) -> Path:
        """What the functions of `api` take."""
        return self.store.path(STUDY_FILE)

    def text(self, name: str) -> str:
        """A field as text; empty if it was not sent."""
        value = self.fields.get(name)
        return value if isinstance(value, str) else ""

    def rows(self, name: str) -> list[list[str]]:
        """The cells of a grid, without its empty rows."""
        rows = self.fields.get(name)
        if not isinstance(rows, list) or not all(isinstance(row, list) for row in rows):
            raise HTTPException(400, "The table did not arrive whole. Send it again.")
        return [list(map(str, row)) for row in rows if any(row)]

    def uploads(self, name: str) -> dict[str, bytes]:
        """The files chosen in a field, by name. Those of a folder have / in theirs."""
        return dict(self.uploaded(name))

    def uploaded(self, name: str) -> list[tuple[str, bytes]]:
        """The same as a list, in which two may share a name."""
        try:
            files = self.fields.get(name) or ()
            sent = [(str(file["name"]), base64.b64decode(file["data"])) for file in files]
        except (LookupError, TypeError, binascii.Error):
            raise HTTPException(400, "The files did not arrive whole. Choose them again.") from None
        return [(plain_name(name), data) for name, data in sent if not _is_hidden(name)]

    def read(self, name: str = STUDY_FILE) -> bytes | None:
        """A file to show or to change. A page's forms can then save over this content only."""
        seen = self._seen
        data = self.store.read_as_seen(name, seen) if name in seen else self.store.read(name)
        self._shown.setdefault(name, version_of(data))
        return data

    @property
    def document(self) -> Document:
        """The study file's tables, unchecked."""
        return document_of(self.read() or b"")

    def url(self, screen: str = "", /, *, study: str | None = None, **query: object) -> str:
        """The address of one of the study's screens."""
        address = f"{self.root}study/{quote(study or self.name, '', errors='replace')}/{screen}"
        return f"{address}?{urlencode(query, errors='replace')}" if query else address

    def page(self, template: str, /, status: int = 200, **values: Any) -> Response:
        """A screen, inside the frame that every screen shares."""
        frame: dict[str, Any] = {"steps": STEPS, "seen": self._shown}
        if self.name:
            frame |= {"title": self._title(), "undo": self.store.last_change()}
        return HTMLResponse(render(template, visit=self, frame=frame, **values), status)

    def save(self, what: str, files: Mapping[str, bytes | None], *, go: str = "") -> Response:
        """Save the files as the page saw them, as the step that "Undo `what`" takes back."""
        changed = self.store.save(what, files, self._seen)
        return done("Saved." if changed else "Nothing had changed.", go=go)

    @property
    def _seen(self) -> dict[str, str]:
        seen = self.fields.get("seen")
        return seen if isinstance(seen, dict) else {}

    def _title(self) -> str:
        try:
            title = self.document.get("title")
        except InputError:
            title = None
        return title if isinstance(title, str) and title else self.store.folder.name


Handler = Callable[[Visit], Response]


def done(message: str = "", *, go: str = "") -> Response:
    """The answer to a form: the browser goes on to `go`, or reloads, and shows the message."""
    return JSONResponse({"message": message, "go": go})


def download(name: str, data: bytes, warnings: Sequence[str] = ()) -> Response:
    """A file for the browser to save, and never to show. Its form shows the warnings."""
    headers = {
        "content-disposition": f"attachment; filename*=utf-8''{quote(name, safe='')}",
        "fishwheel-warnings": json.dumps(warnings),
    }
    return Response(data, media_type="application/octet-stream", headers=headers)


def _is_hidden(name: str) -> bool:
    """Such as a system's own notes in a folder, or a spreadsheet's lock."""
    return any(part.startswith((".", "~$")) for part in name.replace("\\", "/").split("/"))

"""The app's addresses, and how a request reaches its screen."""

import json
from collections.abc import Awaitable, Callable, Mapping
from pathlib import Path
from typing import Any

from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles
from starlette.types import ASGIApp

from fishwheel.app.guard import Guard
from fishwheel.app.problems import REFUSALS, described, refusal
from fishwheel.app.screens import (
    answers,
    consequences,
    files,
    importing,
    meeting,
    objectives,
    overview,
    results,
    start,
    stock,
    strategies,
)
from fishwheel.app.visit import Handler, Visit
from fishwheel.app.warming import Warming
from fishwheel.app.workspace import Workspace
from fishwheel.study.store import ConflictError
from surveys.confinement import confined_to
from surveys.errors import InputError

MOST_BYTES = 140_000_000  # of a request, which holds 100 MB of files
_SCREENS_OF_A_STUDY = (
    overview,
    objectives,
    answers,
    stock,
    strategies,
    consequences,
    files,
    meeting,
    results,
)


def site(workspace: Workspace, *, key: str, port: int) -> ASGIApp:
    """Every screen, behind the guard. A screen lists its handlers as "METHOD address"."""
    under = {"/": start.ROUTES | importing.ROUTES}
    under["/study/{name}/"] = {k: v for own in _SCREENS_OF_A_STUDY for k, v in own.ROUTES.items()}
    routes = [
        Route(prefix + address, _endpoint(workspace, handler), methods=[method])
        for prefix, handlers in under.items()
        for request, handler in handlers.items()
        for method, _, address in [request.partition(" ")]
    ]
    here = Path(__file__).parent
    shared = Mount("/shared", StaticFiles(directory=here.parent / "reports" / "templates"))
    own = Mount("/static", StaticFiles(directory=here / "static"))
    hosts = {f"{host}{'' if port == 80 else f':{port}'}" for host in ("127.0.0.1", "localhost")}
    return Guard(Starlette(routes=[*routes, shared, own]), key, hosts, MOST_BYTES)


def _endpoint(workspace: Workspace, handler: Handler) -> Callable[[Request], Awaitable[Response]]:
    async def endpoint(request: Request) -> Response:
        is_form = request.method == "POST"
        fields = _sent(request, await request.body()) if is_form else request.query_params
        name = request.path_params.get("name", "")
        visit = Visit(workspace, f"{request.scope['root_path']}/", name, fields)
        return await run_in_threadpool(_answer, handler, visit, is_form)

    return endpoint


def _sent(request: Request, body: bytes) -> Mapping[str, Any]:
    """A form's fields. They come as JSON, which no other site can make a browser send."""
    try:
        fields = json.loads(body)
    except (ValueError, RecursionError):
        fields = None
    if request.headers.get("content-type") != "application/json" or not isinstance(fields, dict):
        raise HTTPException(400, "This did not come from one of the app's forms.")
    return fields


def _answer(handler: Handler, visit: Visit, is_form: bool) -> Response:
    """The screen's answer, or else what is wrong in words: beside the form, or as a page."""
    if visit.name or is_form:
        visit.workspace.part(Warming).wait()
    with confined_to(visit.workspace.folder):
        try:
            return handler(visit)
        except REFUSALS as error:
            found, status = refusal(error), 409 if isinstance(error, ConflictError) else 422
        except UnicodeEncodeError:
            why = "Some text holds half of a character, as a paste that was cut short can."
            found, status = InputError.of(why, "Type it again.").problems, 422
        problems = described(found, visit.store.folder if visit.name else visit.workspace.folder)
        if is_form:
            return JSONResponse({"problems": problems}, status)
        return visit.page("refused.html", status, problems=problems)

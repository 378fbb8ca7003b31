"""The first screen: the studies in the folder, and the ways to begin another."""

from starlette.responses import Response

from fishwheel.api.studies import init
from fishwheel.app.visit import Handler, Visit, done
from fishwheel.study.locating import starting_points


def show(visit: Visit) -> Response:
    return visit.page("start.html", studies=visit.workspace.studies(), points=starting_points())


def begin(visit: Visit) -> Response:
    name = visit.text("from")
    init(name, visit.workspace.folder / name)
    return done(go=visit.url(study=name))


ROUTES: dict[str, Handler] = {"GET ": show, "POST begin": begin}

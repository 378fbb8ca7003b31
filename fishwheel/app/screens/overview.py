"""A study's first screen, and what every one of its screens shares: its problems, and undo."""

from starlette.responses import JSONResponse, Response

from fishwheel.api.studies import check
from fishwheel.app.problems import described
from fishwheel.app.visit import Handler, Visit, done
from fishwheel.study.editing import with_values
from fishwheel.study.locating import STUDY_FILE
from fishwheel.study.text.places import Key
from surveys.errors import InputError


def show(visit: Visit) -> Response:
    return visit.page("overview.html", study=visit.document)


def rename(visit: Visit) -> Response:
    values: dict[Key, str | None] = {
        (key,): visit.text(key).strip() or None for key in ("title", "description")
    }
    return visit.save("the title", {STUDY_FILE: with_values(visit.read() or b"", values)})


def findings(visit: Visit) -> Response:
    """What `check` says. A page asks once it is shown, so that it need not wait."""
    problems: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    try:
        warnings = check(visit.study_file).warnings
    except InputError as error:
        problems = error.problems
    folder = visit.store.folder
    return JSONResponse(
        {"problems": described(problems, folder), "warnings": described(warnings, folder)}
    )


def undo(visit: Visit) -> Response:
    number = visit.text("change")
    change = visit.store.undo(int(number) if number.isdecimal() else 0)
    return done(f"Undid {change.what}.")


ROUTES: dict[str, Handler] = {
    "GET ": show,
    "POST title": rename,
    "GET findings": findings,
    "POST undo": undo,
}

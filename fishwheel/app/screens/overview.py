"""A study's first screen, and what every one of its screens shares: its problems, and undo."""

from starlette.responses import JSONResponse, Response

from fishwheel.api.studies import check
from fishwheel.app.problems import described
from fishwheel.app.visit import Handler, Visit, done
from fishwheel.study.editing import with_values
from fishwheel.study.locating import STUDY_FILE
from fishwheel.study.text.places import Key
from surveys.errors import InputError

_WORDS = ("title", "description")


def show(visit: Visit) -> Response:
    return visit.page("overview.html", study=visit.document, is_empty=_is_empty(visit))


def rename(visit: Visit) -> Response:
    study = visit.document
    typed = {key: visit.text(key).replace("\r\n", "\n").strip() for key in _WORDS}
    values: dict[Key, str | None] = {
        (key,): text or None
        for key, text in typed.items()
        if text != str(study.get(key, "")).strip()
    }
    return visit.save("the title", {STUDY_FILE: with_values(visit.read() or b"", values)})


def findings(visit: Visit) -> Response:
    """What `check` says. A page asks once it is shown, so that it need not wait."""
    found: dict[str, tuple[str, ...]] = {"problems": (), "warnings": ()}
    try:
        if not _is_empty(visit):
            found["warnings"] = check(visit.study_file).warnings
    except InputError as error:
        found["problems"] = error.problems
    return JSONResponse({kind: described(each, visit.store.folder) for kind, each in found.items()})


def undo(visit: Visit) -> Response:
    number = visit.text("change")
    change = visit.store.undo(int(number) if number.isdecimal() else 0)
    return done(f"Undid {change.what}.")


def _is_empty(visit: Visit) -> bool:
    return visit.document.keys() <= {"format", *_WORDS}


ROUTES: dict[str, Handler] = {
    "GET ": show,
    "POST title": rename,
    "GET findings": findings,
    "POST undo": undo,
}

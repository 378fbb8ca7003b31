"""A study's first screen, and what every one of its screens shares: its problems, and undo."""

from starlette.responses import JSONResponse, Response

from fishwheel.api.studies import check
from fishwheel.app.problems import described
from fishwheel.app.visit import Handler, Visit, done
from fishwheel.study.editing import with_values
from fishwheel.study.locating import STUDY_FILE
from fishwheel.study.replies import awaits_answers, named_answers
from fishwheel.study.text.places import Key
from surveys.errors import InputError
from surveys.findings import as_finding

_WORDS = ("title", "description")


def show(visit: Visit) -> Response:
    study = visit.document
    is_waiting = awaits_answers(visit.store.folder, study)
    return visit.page(
        "overview.html", study=study, is_empty=_is_empty(visit), is_waiting=is_waiting
    )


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
        found["problems"] = _without_waiting(visit, error.problems)
    return JSONResponse({kind: described(each, visit.store.folder) for kind, each in found.items()})


def undo(visit: Visit) -> Response:
    number = visit.text("change")
    change = visit.store.undo(int(number) if number.isdecimal() else 0)
    return done(f"Undid {change.what}.")


def _without_waiting(visit: Visit, problems: tuple[str, ...]) -> tuple[str, ...]:
    """That no reply has come yet is a step to take, and no fault."""
    try:
        folder, study = visit.store.folder, visit.document
    except InputError:
        return problems
    if not awaits_answers(folder, study):
        return problems
    awaited = {folder / name for name in named_answers(study)}
    return tuple(each for each in problems if folder / as_finding(each).file not in awaited)


def _is_empty(visit: Visit) -> bool:
    return visit.document.keys() <= {"format", *_WORDS}


ROUTES: dict[str, Handler] = {
    "GET ": show,
    "POST title": rename,
    "GET findings": findings,
    "POST undo": undo,
}

"""Beginning a study from another program's assessment."""

import secrets
import shutil
from typing import Any

from starlette.responses import RedirectResponse, Response

from fishwheel.api.importing import import_assessment
from fishwheel.app.problems import as_shown, at_field, described
from fishwheel.app.visit import Handler, Visit, done
from fishwheel.files import write_together
from fishwheel.reports.result import Result
from surveys.errors import InputError
from surveys.tables.typed import typed_table


class Imports(dict[str, Result]):
    """What each import said, by its study's name. The study file keeps the same as comments."""


def show(visit: Visit) -> Response:
    return visit.page("import.html")


def begin(visit: Visit) -> Response:
    """The source is kept only while it is read, in a hidden folder."""
    files = visit.uploads("files") or visit.uploads("folder")
    if not files:
        raise at_field("files", "nothing is chosen.", "Choose the assessment's file or folder.")
    options = _options(visit)
    held = visit.workspace.folder / f".fishwheel-{secrets.token_hex(4)}"
    tops = {name.partition("/")[0] for name in files}
    home = held if len(tops) == 1 else held / "assessment"
    source = home / min(tops) if len(tops) == 1 else home
    folder = visit.workspace.new_folder(source.stem)
    try:
        write_together(home, files)
        result = import_assessment(source, folder, **options)
    except InputError as error:
        raise InputError(
            *(str(each["written"]) for each in described(error.problems, held))
        ) from None
    finally:
        shutil.rmtree(held, ignore_errors=True)
    visit.workspace.part(Imports)[folder.name] = result
    return done(go=visit.url("imported", study=folder.name))


def report(visit: Visit) -> Response:
    """How closely the new study follows its source, and what was assumed."""
    result = visit.workspace.part(Imports).get(visit.name)
    if result is None:
        return RedirectResponse(visit.url())
    return visit.page("imported.html", result=as_shown(result))


def _options(visit: Visit) -> dict[str, Any]:
    year, first, last = (_whole(visit, name) for name in ("year", "first_age", "last_age"))
    if (first is None) != (last is None):
        raise at_field("last_age", "mean F needs both ages.", "Give both, or neither.")
    rates, time = _numbers(visit, "natural_mortality"), _numbers(visit, "spawning_time")
    return {
        "year": year,
        "natural_mortality": rates or None,
        "spawning_time": time[0] if time else None,
        "mean_f_ages": None if first is None else (first, last),
    }


def _numbers(visit: Visit, name: str) -> list[float]:
    typed = [[word.rstrip(",;")] for word in visit.text(name).split()]
    try:
        return list(typed_table(name, [name], typed).numbers(name)) if typed else []
    except InputError as error:
        raise at_field(name, error.problems[0].message, error.problems[0].fix) from None


def _whole(visit: Visit, name: str) -> int | None:
    typed = visit.text(name).strip()
    if typed and not (typed.isdecimal() and len(typed) <= 4):
        raise at_field(name, "this is not a whole number.", "Type digits alone.")
    return int(typed) if typed else None


ROUTES: dict[str, Handler] = {
    "GET import": show,
    "POST import": begin,
    "GET study/{name}/imported": report,
}

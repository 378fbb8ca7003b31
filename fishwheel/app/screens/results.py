"""Running the study, its answer, and the report, memo and workbook."""

from dataclasses import replace
from pathlib import PurePosixPath

from starlette.responses import HTMLResponse, JSONResponse, Response

from fishwheel.app.mending import screen_for
from fishwheel.app.problems import as_shown, described
from fishwheel.app.runs import RESULTS, Outcome, Runs, State
from fishwheel.app.visit import Handler, Visit, done, download
from fishwheel.reports.formats.folder import MEMO, REPORT, WORKBOOK
from fishwheel.reports.formats.provenance import input_files
from fishwheel.study.replies import awaits_answers
from fishwheel.study.text.syntax import Document
from fishwheel.wording import inert
from surveys.errors import InputError

DOWNLOADS = {MEMO: "Memo (Word)", WORKBOOK: "Workbook (Excel)", REPORT: "Report (web page)"}
_PATIENCE = 0.3  # seconds that a request for progress waits for the next phase
# The report's scripts run, but as a stranger to the app, and with no way to the network.
_REPORT_POLICY = (
    "sandbox allow-scripts allow-modals; default-src 'none'; img-src data:; "
    "style-src 'unsafe-inline'; script-src 'unsafe-inline'; form-action 'none'; "
    "base-uri 'none'; frame-ancestors 'none'"
)
_STALE_BANNER = (
    b'<main><div class="alerts" role="alert"><strong>Out of date.</strong> '
    b"The study has changed since this report was made. Run it again.</div>"
)
_PLAINER = {
    **dict.fromkeys(("Fitting", "Challenging the fit"), "Fitting the model to the data"),
    "Refitting": "Refitting the model, to see how sure it is",
    **dict.fromkeys(("Retrospective", "Profiling", "Leaving out sources"), "Checking the fit"),
    "Fitting recruitment": "Learning how many young fish to expect",
    **dict.fromkeys(("Trying rules", "Rechecking a winner"), "Searching for better rules"),
}


def show(visit: Visit) -> Response:
    state, study = _runs(visit).state(visit.store), _document(visit)
    problems = described(state.problems, visit.store.folder)
    return visit.page(
        "results.html",
        run=state,
        result=state.outcome and as_shown(state.outcome.result),
        news=_news(visit, state),
        problems=[(problem["text"], screen_for(problem, study)) for problem in problems],
        warnings=described(
            state.outcome.result.warnings if state.outcome else (), visit.store.folder
        ),
        variants=_variants(study),
        usual=study.get("default_variant"),
        is_empty=bool(study) and study.keys() <= {"format", "title", "description"},
        is_waiting=awaits_answers(visit.store.folder, study),
        downloads=DOWNLOADS,
        folder=visit.store.folder / RESULTS,
    )


def run(visit: Visit) -> Response:
    _runs(visit).start(visit.store, visit.text("variant") or None, visit.workspace.folder)
    return done(go=visit.url("results"))


def cancel(visit: Visit) -> Response:
    _runs(visit).cancel(visit.store)
    return done()


def progress(visit: Visit) -> Response:
    """How the run stands: at once if it has left the phase that the page knows of."""
    state = _runs(visit).state_after(visit.store, visit.text("phase"), _PATIENCE)
    return JSONResponse(_news(visit, state))


def report(visit: Visit) -> Response:
    _, data = _file(visit, REPORT)
    return HTMLResponse(data, headers={"content-security-policy": _REPORT_POLICY})


def file(visit: Visit) -> Response:
    return download(*_file(visit, visit.text("name")))


def _file(visit: Visit, name: str) -> tuple[str, bytes]:
    """From the app's memory, as anything at all may have been put in the folder."""
    outcome = _runs(visit).state(visit.store).outcome
    if outcome is None or name not in DOWNLOADS or name not in outcome.files:
        raise InputError.of("That file has not been made.", "Run the study, under Results.")
    data, path = outcome.files[name], PurePosixPath(name)
    if not outcome.footprint.changed():
        return name, data
    marked = data.replace(b"<main>", _STALE_BANNER, 1) if name == REPORT else data
    return f"{path.stem}-OUT-OF-DATE{path.suffix}", marked


def _news(visit: Visit, state: State) -> dict[str, object]:
    """All that a page can show without being drawn again. `shown` differs when it must be."""
    step, outcome = state.progress, state.outcome
    counted = step is not None and 0 < step.done < step.total
    return {
        "phase": state.phase,
        "shown": f"{outcome.number if outcome else 0} {state.number if state.problems else 0}",
        "doing": _PLAINER.get(step.label, step.label) if step else "Reading the study",
        "share": step.done / step.total if step and counted else None,
        "left": _time_left(step.seconds_left or 0) if step else "",
        "notice": state.notice.replace("Ctrl-C", "Cancel"),
        "ready": bool(outcome and outcome.files),
        "changed": _changed(visit, outcome) if outcome else "",
    }


def _changed(visit: Visit, outcome: Outcome) -> str:
    """What makes the result out of date, in words; empty if nothing does."""
    if not (paths := outcome.footprint.changed()):
        return ""
    # The rest are folders of answers, and their files, whose names may be people's.
    result = outcome.result
    named = {path: path.name for path in input_files(replace(result, private_inputs=()))}
    for path in input_files(replace(result, inputs=())):
        named.pop(path, None)
    named[visit.study_file.resolve()] = "the study's settings"
    names = dict.fromkeys(named.get(path.resolve(), "the answers") for path in paths)
    return inert(", ".join(list(names)[:5]))


def _time_left(seconds: float) -> str:
    if seconds < 90:
        return f"About {round(seconds, -1):.0f} seconds left in this step." if seconds > 15 else ""
    return f"About {seconds / 60:,.0f} minutes left in this step."


def _document(visit: Visit) -> Document:
    """A study file that cannot be read is the run's to explain."""
    try:
        return visit.document
    except InputError:
        return {}


def _variants(study: Document) -> dict[str, str]:
    tables = study.get("variant")
    return {
        table["name"]: str(table.get("description", ""))
        for table in (tables if isinstance(tables, list) else ())
        if isinstance(table, dict) and isinstance(table.get("name"), str)
    }


def _runs(visit: Visit) -> Runs:
    return visit.workspace.part(Runs)


ROUTES: dict[str, Handler] = {
    "GET results": show,
    "POST results/run": run,
    "POST results/cancel": cancel,
    "GET results/progress": progress,
    "GET results/report": report,
    "GET results/file": file,
}

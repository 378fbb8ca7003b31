"""A questionnaire to download, made in memory."""

from pathlib import Path

from starlette.responses import Response

from fishwheel.api.forms import made_form
from fishwheel.app.problems import at_field, described
from fishwheel.app.visit import Visit, download
from surveys.questionnaires.wording import LANGUAGES
from surveys.tables.text import clean_label

# By the name of the file.
KINDS = {
    "form.html": "Web form, which people open in a browser",
    "workbook.xlsx": "Workbook, for Excel or LibreOffice",
    "xlsform.xlsx": "XLSForm, for KoboToolbox or ODK",
    "questions.txt": "List, to paste into a survey service",
}
_MOST_WARNINGS = 10  # they travel in a header


def make(visit: Visit) -> Response:
    kind, method, language = map(visit.text, ("kind", "method", "language"))
    if kind not in KINDS or language not in LANGUAGES:
        raise at_field("kind", "choose a kind of form and a language from the lists.")
    if method == "points" and kind in ("xlsform.xlsx", "questions.txt"):
        fix = "Ask for ratings or pairs, or choose the web form or the workbook."
        raise at_field("method", "points cannot be read from a survey service.", fix)
    round_ = int(text) if (text := visit.text("round")).isdecimal() else 1
    name = kind if round_ == 1 else f"round-{round_}-{kind}"
    groups = map(clean_label, visit.text("stakeholders").splitlines())
    data, result = made_form(
        visit.study_file,
        Path(name),
        pairs=method == "pairs",
        short=method == "short",
        points=method == "points",
        xlsform=kind == "xlsform.xlsx",
        stakeholders=list(dict.fromkeys(filter(None, groups))),
        language=language,
        introduction=visit.text("introduction") + "\n",  # which no file's name ends in
        return_to=visit.text("return_to"),
        round=round_,
    )
    said = described((*result.alerts, *result.warnings)[:_MOST_WARNINGS], visit.store.folder)
    return download(name, data, [str(each["text"]) for each in said])

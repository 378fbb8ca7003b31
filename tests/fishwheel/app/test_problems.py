"""Messages in the app's words, and where they show."""

import re

import pytest
from playwright.sync_api import expect

from fishwheel.analyses.stocks.stock import _SEE_DIAGNOSE
from fishwheel.app.problems import as_shown, described, in_app_words
from fishwheel.reports.decision.report import _LOOK_INTO_FIT
from fishwheel.reports.result import Result
from fishwheel.study.editing import document_of
from fishwheel.study.replies import ready_for_replies
from surveys.findings import Finding

SLOW = 60_000


@pytest.mark.parametrize(
    "said",
    [
        "If it is later, add --spawning-time with the fraction of the year.",
        "Add it as a table of years by ages, or give --natural-mortality.",
        "The study starts in 2024 (--year), with numbers that are the source's.",
        "Add a [[strategy]], with a name and a rule.",
        "Raise years in [risk] to see how high it goes.",
        'Give every [[state]] a recruitment, such as { kind = "lognormal", median = 5 }.',
    ],
)
def test_no_flag_or_table_is_left_except_in_quoted_text(said, tmp_path):
    assert not re.search(r"--|[\[{]", in_app_words(said))
    name = said.replace('"', "")
    quoted = f'"{name}" and “{name}” differ.'
    (shown,) = described([Finding(quoted, said)], tmp_path)
    assert shown["text"] == shown["brief"] == f"{quoted} {in_app_words(said)}"
    assert shown["written"] == f"{quoted} {said}"


def test_a_fit_that_fails_points_to_the_full_report():
    result = Result(title="", tables={}, answer=(_LOOK_INTO_FIT,), warnings=(_SEE_DIAGNOSE,))
    shown = as_shown(result)
    assert shown.answer[0].label == "What to do"
    for said in (*shown.answer, *shown.warnings):
        assert "full report" in said
        assert "fishwheel" not in said


def test_a_title_stops_calling_real_answers_illustrative(tmp_path):
    study = b'title = "River (illustrative answers)"\nstakeholders.illustrative = true\n'
    assert document_of(ready_for_replies(tmp_path, study)[1])["title"] == "River"


def test_a_cell_is_refused_at_its_grid_and_an_emptied_cv_is_warned_of(app, page, saved):
    _, address = app.study("blank", "cells")
    page.goto(f"{address}stock")
    cell = page.locator("[data-grid=table] tbody tr:first-child input").nth(1)
    before = cell.input_value()
    cell.fill("9,000")
    page.get_by_role("button", name="Save the stock").click()
    expect(page.locator("[data-grid=table] + .problem")).to_contain_text("9,000", timeout=SLOW)

    cell.fill(before)
    page.get_by_text("Uncertainty", exact=False).first.click()
    page.locator("[name='abundance.cv']").fill("")
    saved(page.get_by_role("button", name="Save the stock").click)


def test_a_downloaded_forms_warnings_are_shown(app, page):
    folder = app.folder / "long-form"
    folder.mkdir()
    (folder / "outline.md").write_text("# Lake\n" + "".join(f"- Año {n}\n" for n in range(8)))
    study = 'format = 1\n[stakeholders]\nhierarchy = "outline.md"\nanswers = ["replies"]\n'
    (folder / "study.toml").write_text(study)
    page.goto(f"{app.link}study/long-form/answers")
    page.select_option("[name=method]", "pairs")
    page.get_by_role("button", name="Download the form").click()
    expect(page.locator(".of-download")).to_contain_text("just enough pairs”", timeout=SLOW)

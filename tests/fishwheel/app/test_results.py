import io
import signal
import sys
import zipfile
from pathlib import Path

import pytest
from playwright.sync_api import expect

import fishwheel
from fishwheel.app import runs
from fishwheel.app.problems import in_app_words
from fishwheel.study.editing import with_values
from fishwheel.study.store import Store

MARKUP = "<img src=x onerror=alert(1)>"
ENDLESS = {("risk", "paths"): 10_000_000, ("risk", "years"): 50}
OPTIONS = 'format = 1\n[stakeholders]\nhierarchy = "objectives.md"\nanswers = ["replies{}"]\n'


def change(folder, values):
    file = folder / "study.toml"
    file.write_bytes(with_values(file.read_bytes(), values))


def news(app, address, phase=""):
    return app.client.get(f"{address}results/progress", params={"phase": phase}).json()


def run(app, address, until=("done", "failed"), **fields):
    app.client.post(f"{address}results/run", json=fields).raise_for_status()
    now = {"phase": "running"}
    while now["phase"] not in until:
        now = news(app, address, now["phase"])
    return now


def reply(file, who):
    file.parent.mkdir(exist_ok=True)
    file.write_text(f"stakeholder,parent,item,rating\n{who},Goal,Weir,9\n{who},Goal,Sonar,3\n")


def options_study(app, name, pattern=""):
    folder = app.folder / name
    folder.mkdir()
    (folder / "study.toml").write_text(OPTIONS.format(pattern))
    (folder / "objectives.md").write_text("# Goal\n- Weir\n- Sonar\n")
    reply(folder / "replies" / "guides.csv", "Guides")
    return folder, f"{app.link}study/{name}/"


def test_a_run_ends_in_the_commands_own_files_until_the_study_changes(app, page, tmp_path):
    folder, address = app.study("blank", "whole-run")
    change(folder, {("strategy", 2, "name"): MARKUP, ("risk", "paths"): 2000})
    page.goto(f"{address}results")
    page.get_by_role("button", name="Run").press("Enter")
    expect(page.locator("#saved")).to_be_visible(timeout=120_000)
    expected = fishwheel.run(folder)
    assert page.locator(".headline").inner_text() == expected.answer[0]
    assert MARKUP in page.get_by_role("table").inner_text()
    warnings = page.locator(".warnings li").all_inner_texts()
    assert warnings == list(map(in_app_words, expected.warnings))
    assert "Look more years ahead" in warnings[0]
    expected.save(tmp_path)
    for table in expected:
        assert (folder / f"results/{table}.csv").read_bytes() == (
            tmp_path / f"{table}.csv"
        ).read_bytes()
    with page.expect_download() as memo:
        page.get_by_role("link", name="Memo").click()
    assert memo.value.suggested_filename == "memo.docx"
    assert Path(memo.value.path()).read_bytes() == (folder / "results/memo.docx").read_bytes()

    (folder / "results/report.html").write_text("<p>Put here by someone else")
    with page.context.expect_page() as opened:
        page.get_by_role("link", name="Read the full report").click()
    report = opened.value
    report.wait_for_load_state()
    assert report.locator(".headline").inner_text() == expected.answer[0]
    assert report.evaluate("[origin, typeof fitTables]") == ["null", "function"]

    change(folder, {("risk", "limit"): 0.1})
    expect(page.locator("#stale")).to_contain_text("the study's settings", timeout=60_000)
    with page.expect_download() as book:
        page.get_by_role("link", name="Workbook (Excel), out of date").click()
    assert book.value.suggested_filename == "results-OUT-OF-DATE.xlsx"
    report.reload()
    assert report.get_by_role("alert").inner_text().startswith("Out of date.")
    change(folder, {("risk", "limit"): 0.25})
    expect(page.locator("#stale")).to_be_hidden(timeout=60_000)


def test_a_run_outlasts_its_page_and_can_be_cancelled_and_mended(app, page):
    folder, address = app.study("blank", "cancelled")
    change(folder, ENDLESS)
    page.goto(f"{address}results")
    page.get_by_role("button", name="Run").click()
    page.get_by_role("progressbar", name="Simulating futures").wait_for()
    page.get_by_role("link", name="Overview").click()
    page.get_by_role("link", name="Results", exact=True).click()
    page.get_by_role("button", name="Cancel").click()
    expect(page.get_by_role("status")).to_have_text("Cancelled.", timeout=60_000)
    expect(page.get_by_role("button", name="Run")).to_be_focused()
    assert not (folder / "results").exists()

    change(folder, {("strategy", 1, "rate"): -1})
    page.get_by_role("button", name="Run").click()  # it can start only once the first has stopped
    link = page.get_by_role("alert").get_by_role("link")
    assert link.get_attribute("href").endswith("/strategies")


@pytest.mark.parametrize("pattern", ["", "/*.csv"])
def test_a_new_reply_or_mapping_makes_a_result_out_of_date(app, pattern):
    folder, address = options_study(app, f"replies{len(pattern)}", pattern)
    assert run(app, address)["phase"] == "done"
    assert "Weir" in app.client.get(f"{address}results").text
    (folder / "notes.txt").write_text("No part of the study.")
    assert news(app, address)["changed"] == ""
    for name in ("lodges.csv", "guides.mapping.toml"):
        reply(folder / "replies" / name, "Lodges")
        assert news(app, address)["changed"] == "the answers"
        (folder / "replies" / name).unlink()
        assert news(app, address)["changed"] == ""
    (folder / "objectives.md").write_text("# Goal\n- Weir\n- Sonar\n- Tags\n")
    reply(folder / "replies" / "guides.csv", "Anglers")
    assert news(app, address)["changed"] == "objectives.md, the answers"


def test_a_variant_is_run_and_an_edited_memo_is_kept(app):
    folder, address = app.study("blank", "variant")
    change(folder, {("risk", "paths"): 500})
    with (folder / "study.toml").open("a") as file:
        file.write('\n[[variant]]\nname = "strict"\nrisk.limit = 0.2\n')
    run(app, address)
    (folder / "results/memo.docx").write_bytes(b"my own words")
    run(app, address, variant="strict")
    text = app.client.get(f"{address}results").text
    assert '<option value="strict" selected>' in text
    assert "20% risk limit" in text
    assert (folder / "results/memo-edited.docx").read_bytes() == b"my own words"


def test_someones_file_in_the_results_folder_stops_only_the_saving(app):
    folder, address = options_study(app, "in-the-way")
    (folder / "results").mkdir()
    (folder / "results/results.xlsx").write_text("mine")
    assert run(app, address)["ready"]
    assert "could not be saved" in app.client.get(f"{address}results").text
    assert [file.read_text() for file in (folder / "results").iterdir()] == ["mine"]
    book = app.client.get(f"{address}results/file", params={"name": "results.xlsx"})
    assert zipfile.is_zipfile(io.BytesIO(book.content))
    other = app.client.get(f"{address}results/file", params={"name": "../study.toml"})
    assert other.status_code == 422


@pytest.mark.parametrize("text", ["[risk", "variant = 3\ndefault_variant = [1]", "format = 1"])
def test_a_broken_study_is_explained(app, text):
    folder, address = options_study(app, f"broken{len(text)}")
    (folder / "study.toml").write_text(text)
    assert run(app, address)["phase"] == "failed"
    shown = app.client.get(f"{address}results")
    assert shown.status_code == 200
    assert "The run was stopped" in shown.text


@pytest.mark.parametrize("step", ["rerun", "result_files"])
def test_an_unexpected_error_ends_the_run_in_words(tmp_path, monkeypatch, step):
    change(fishwheel.init("blank", tmp_path).parent, {("risk", "paths"): 500})
    monkeypatch.setattr(runs, step, lambda *_, **__: 1 / 0)
    own, store = runs.Runs(), Store(tmp_path)
    own.start(store, None, tmp_path)
    own.state_after(store, "running", 60)
    state = own.state_after(store, "writing", 60)
    assert state.phase == "failed"
    assert "ZeroDivisionError" in state.problems[0]


def test_a_change_during_a_run_counts_and_the_report_names_what_was_read(tmp_path, monkeypatch):
    change(fishwheel.init("blank", tmp_path).parent, {("risk", "paths"): 500})
    expected, rerun, origins = runs.provenance(fishwheel.run(tmp_path)), runs.rerun, []

    def edited_meanwhile(*args, **options):
        result = rerun(*args, **options)
        change(tmp_path, {("risk", "limit"): 0.1})
        return result

    monkeypatch.setattr(runs, "rerun", edited_meanwhile)
    monkeypatch.setattr(runs, "result_files", lambda _, origin, __: origins.append(origin) or {})
    own, store = runs.Runs(), Store(tmp_path)
    own.start(store, None, tmp_path)
    own.state_after(store, "running", 60)
    state = own.state_after(store, "writing", 60)
    assert state.outcome.footprint.changed() == [tmp_path / "study.toml"]
    assert origins == [expected]


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send Ctrl-C to one process.")
def test_ctrl_c_stops_the_app_quietly_in_a_run(capfd, own_app):
    folder, address = own_app.study("blank", "interrupted")
    change(folder, ENDLESS)
    own_app.client.post(f"{address}results/run", json={})
    while not news(own_app, address, "running")["share"]:
        pass
    own_app.process.send_signal(signal.SIGINT)
    assert own_app.process.wait(timeout=30) in (0, 130)  # 0 if started with Ctrl-C ignored
    assert "Traceback" not in capfd.readouterr().err

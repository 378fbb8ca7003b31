from playwright.sync_api import expect

import fishwheel
from fishwheel.study.locating import bundled_studies

MARKUP = "Lake <img src=x onerror=alert(1)> & {{ 7 }}"


def test_a_published_study_is_copied_byte_for_byte(app, page):
    page.goto(app.link)
    page.get_by_text("Or copy a published study").click()
    page.get_by_role("button", name="Craig herring").click()
    page.wait_for_url("**/study/craig*/")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("status")).to_have_text("Nothing had changed.", timeout=60_000)
    copy = app.folder / page.url.split("/")[-2]
    assert (copy / "study.toml").read_bytes() == (
        bundled_studies()["craig"] / "study.toml"
    ).read_bytes()


def test_two_tabs_cannot_save_over_each_other_and_a_save_is_undone(app, page):
    folder, address = app.study("blank", "two-tabs")
    before = (folder / "study.toml").read_bytes()
    other = page.context.new_page()
    for tab, title in ((page, MARKUP), (other, "Second")):
        tab.goto(address)
        tab.get_by_label("Title").fill(title)
    page.get_by_role("button", name="Save").click()
    page.get_by_role("button", name="Undo").wait_for()
    assert page.locator(".bar .study").inner_text() == MARKUP

    other.get_by_role("button", name="Save").click()
    assert "another tab or program" in other.get_by_role("alert").inner_text()
    assert other.get_by_label("Title").input_value() == "Second"
    assert fishwheel.check(folder).title == MARKUP

    page.get_by_role("button", name="Undo").click()
    page.get_by_text("Undid").wait_for()
    assert (folder / "study.toml").read_bytes() == before


def test_a_folder_from_elsewhere_is_copied_in(app, page, tmp_path):
    fishwheel.init("blank", tmp_path / "brought")
    page.goto(app.link)
    page.locator("[name=folder]").set_input_files(tmp_path / "brought")
    page.wait_for_url("**/study/brought/")
    assert fishwheel.check(app.folder / "brought").answer[0] == "No problems found."


def test_the_apps_own_folder_may_be_the_study(own_app):
    fishwheel.init("blank", own_app.folder)
    assert "study/~/" in own_app.client.get("").text
    assert own_app.client.get("study/~/findings").json()["problems"] == []


def test_an_import_asks_for_what_its_source_lacks(app, page, tmp_path):
    tables = {"natage": "1000,600", "fatage": "0.1,0.3", "wstock": "0.5,2", "maturity": "0,1"}
    source = tmp_path / "last run"
    source.mkdir()
    for name, row in tables.items():
        (source / f"{name}.csv").write_text(f"Year,1,2+\n2022,{row}\n2023,{row}\n")
    page.goto(app.link)
    page.get_by_role("link", name="Import an assessment").click()
    page.get_by_label("Or its folder").set_input_files(source)
    page.get_by_role("button", name="Import").click()
    assert "natural mortality" in page.get_by_role("alert").inner_text()
    assert not list(app.folder.glob("last*")) + list(app.folder.glob(".fishwheel-*"))

    page.locator("[name=natural_mortality]").fill("0,2")
    page.get_by_role("button", name="Import").click()
    page.wait_for_url("**/last-run/imported")
    assert "1,200 tonnes in 2023" in page.inner_text("main")
    fishwheel.import_assessment(source, tmp_path / "typed", natural_mortality=0.2)
    written = [
        (at / "study.toml").read_text() for at in (tmp_path / "typed", app.folder / "last-run")
    ]
    assert written[0] == written[1]

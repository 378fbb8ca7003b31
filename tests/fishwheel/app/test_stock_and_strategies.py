import re
import subprocess
import sys
import zipfile

import pytest
from playwright.sync_api import expect

import fishwheel
from fishwheel.study.editing import document_of, with_values
from fishwheel.study.locating import starting_points

SLOW = 60_000
SEND_EVERY_FORM = """async () => {
  const forms = document.querySelectorAll("form:has(.described):not(.new > form)");
  const messages = [];
  for (const form of forms) {
    const answer = await (await post(form.getAttribute("action"), await fieldsOf(form))).json();
    messages.push(answer.message ?? answer.problems);
  }
  return messages;
}"""
PASTE = """(field, text) => {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text/plain", text);
  field.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
}"""
BY_HAND = """\
format = 1
title = "Pond"

[stock]
ages = [3, 4, 5]
abundance = { value = [9000, 6000, 8000], cv = 0.2 }
survival = 0.65
maturity = [0.5, 1, 1]
selectivity = [0.2, 0.8, 1]
year = 2026

[risk]
threshold = 10000
limit = 0.25
years = 5

[[strategy]]
name = "plan"
rule = "steps"
steps = [[10000, 0.1], [15000, 0.125]]

[[state]]
name = "as before"
recruitment = { kind = "lognormal", median = 6000, sigma = 0.6 }
"""


def empty_study(app, name):
    (app.folder / name).mkdir()
    (app.folder / name / "study.toml").write_text('format = 1\ntitle = "Pond"\n')
    return app.folder / name, f"{app.link}study/{name}/"


def change(folder, values):
    file = folder / "study.toml"
    file.write_bytes(with_values(file.read_bytes(), values))


def opened(page, entry):
    box = page.locator(f"#{entry}")
    if box.get_attribute("open") is None:
        box.locator("summary").first.press("Enter")
    return box


def field(within, label):
    return within.get_by_label(re.compile(rf"^\s*{label}")).locator("visible=true").first


def press(page, within, button):
    with page.expect_event("load"):
        within.get_by_role("button", name=button, exact=True).click()


def without_checking(page):
    page.route("**/findings", lambda route: route.abort())


def test_saving_any_form_untouched_changes_no_byte(app, page):
    without_checking(page)
    for name, origin in starting_points().items():
        folder, address = app.study(name, f"untouched-{name}")
        study = document_of((origin / "study.toml").read_bytes())
        for screen, part in ("stock", {"stock", "production", "salmon"}), ("strategies", {"risk"}):
            if study.keys() & part:
                page.goto(address + screen)
                assert set(page.evaluate(SEND_EVERY_FORM)) == {"Nothing had changed."}, name
            else:
                assert app.client.get(address + screen).is_success
        assert (folder / "study.toml").read_bytes() == (origin / "study.toml").read_bytes()


def test_a_study_made_in_forms_gives_the_numbers_of_one_typed_by_hand(app, page, tmp_path):
    folder, address = empty_study(app, "in-forms")
    page.goto(f"{address}stock")
    page.get_by_role("link", name="Numbers at age").click()
    copied = "Age\tMaturity\tSurvival\tNumbers\tSelectivity\n3\t50%\t0,65\t9 000\t0,2\n"
    copied += "4\t100%\t0,65\t6 000\t0,8\n5+\t100%\t0,65\t8 000\t1\n"
    field(page, "Age, row 1").evaluate(PASTE, copied)
    field(page, "Year of the first harvest").fill("2026")
    page.get_by_text("Uncertainty", exact=True).click()
    field(page, "Numbers: CV").fill("20%")
    press(page, page, "Save the stock")
    page.get_by_role("link", name="On to the strategies").click()

    risk = opened(page, "risk")
    field(risk, "The stock should stay above").fill("10 000")
    field(risk, "Highest acceptable risk").fill("25%")
    field(risk, "Years to look ahead").fill("5")
    press(page, risk, "Save")
    strategy = opened(page, "strategy-0")
    field(strategy, "Name").fill("plan")
    field(strategy, "Rule").select_option(label="A rate in steps")
    field(strategy, "Stock size, row 1").evaluate(PASTE, "10000\t10%\n15000\t12,5%")
    press(page, strategy, "Add")
    state = opened(page, "state-0")
    field(state, "Name").fill("as before")
    state.get_by_role("combobox").select_option(label="scattered about one level")
    field(state, "Median").fill("6000")
    field(state, "Scatter").fill("0.6")
    press(page, state, "Add")

    summary = "plan Closed below 10,000; 10% from 10,000, 12.5% from 15,000"
    expect(page.locator("#strategy-0 > summary")).to_have_text(summary, timeout=SLOW)
    assert document_of((folder / "study.toml").read_bytes()) == document_of(BY_HAND.encode())
    (tmp_path / "study.toml").write_text(BY_HAND)
    fishwheel.risk(tmp_path).save(tmp_path / "typed")
    command = [sys.executable, "-m", "fishwheel", "risk", folder, "-o", tmp_path / "made"]
    subprocess.run(command, check=True, capture_output=True)
    assert (tmp_path / "made/risk.csv").read_bytes() == (tmp_path / "typed/risk.csv").read_bytes()


def test_a_problem_appears_beside_its_field(app, page):
    folder, address = app.study("sport-fishery", "with-problems")
    before = (folder / "study.toml").read_bytes()
    page.goto(f"{address}strategies")
    risk = opened(page, "risk")
    limit = field(risk, "Highest acceptable risk")
    limit.fill("25")
    risk.get_by_role("button", name="Save").click()
    expect(limit).to_have_accessible_description(re.compile("Write 25%"), timeout=SLOW)
    expect(limit).to_be_focused(timeout=SLOW)
    assert (folder / "study.toml").read_bytes() == before

    limit.fill("125%")
    press(page, risk, "Save")
    expect(limit).to_have_accessible_description(re.compile("at most 1"), timeout=SLOW)
    strategy = opened(page, "strategy-3")
    field(strategy, "Minimum length").fill("30")
    press(page, strategy, "Save")
    expect(strategy.locator(".problem")).to_contain_text("place of “Minimum length”", timeout=SLOW)


def test_a_sport_fishery_goes_from_its_template_to_the_memo(app, page):
    page.goto(app.link)
    page.locator("button[value=sport-fishery]").click()
    page.get_by_role("navigation").get_by_role("link", name="Strategies").click()
    folder = app.folder / page.url.split("/")[-2]
    change(folder, {("search",): None, ("risk", "paths"): 400})  # for speed
    page.reload()
    press(page, opened(page, "strategy-2"), "Copy")
    twin = page.locator("#strategy-3")
    field(twin, "Name").fill("1 fish over 50 cm")
    field(twin, "Bag limit").fill("1")
    field(twin, "Minimum length").fill("50")
    press(page, twin, "Save")
    expect(twin.locator("summary").first).to_contain_text(
        "1 fish a trip, minimum length 50", timeout=SLOW
    )
    assert (
        "regulations.anglers = { bag = 1, min_length = 50 }" in (folder / "study.toml").read_text()
    )

    page.get_by_role("link", name="On to the results").click()
    page.get_by_role("button", name="Run").click()
    with page.expect_download() as memo:
        page.get_by_role("link", name="Memo").click()
    with zipfile.ZipFile(memo.value.path()) as document:
        assert "1 fish over 50 cm" in document.read("word/document.xml").decode()


def test_what_names_an_entry_follows_it_or_stops_its_removal(app, page):
    folder, address = app.study("sport-fishery", "renamed")
    names = [own["name"] for own in document_of((folder / "study.toml").read_bytes())["strategy"]]
    table = "strategy,Cost\n" + "".join(f"{name},{cost}\n" for cost, name in enumerate(names))
    (folder / "costs.csv").write_text(table)
    change(folder, {("consequences", "file"): "costs.csv"})
    before = (folder / "study.toml").read_text()
    page.goto(f"{address}strategies")
    for entry, name in ("sector-0", "boats"), ("strategy-1", "a pair"):
        field(opened(page, entry), "Name").fill(name)
        press(page, page.locator(f"#{entry}"), "Save")
    expected = re.sub(r'(?<=[."])anglers', "boats", before).replace('"2 fish"', '"a pair"')
    assert (folder / "study.toml").read_text() == expected
    assert (folder / "costs.csv").read_text() == table.replace("2 fish,", "a pair,")
    fishwheel.check(folder)

    opened(page, "sector-0").get_by_role("button", name="Remove").click()
    expect(page.get_by_role("alert")).to_contain_text("the strategy “6 fish”", timeout=SLOW)


def test_an_override_by_the_default_variant_is_said(app):
    folder, address = app.study("chatanika", "by-default")
    assert "overrid" not in app.client.get(f"{address}strategies").text
    change(folder, {("default_variant",): "as-stated"})
    assert app.client.get(f"{address}stock").text.count("The variant “as-stated”") == 2
    change(folder, {("default_variant",): "regulations"})
    marks = app.client.get(f"{address}strategies").text.count("overridden by the default variant")
    assert marks == 7  # what counts as trouble, and each strategy


@pytest.mark.parametrize("kind", ["production", "catch-age"])
def test_a_fitted_stock_is_begun_and_taken_away(app, page, kind):
    folder, address = empty_study(app, f"begun-{kind}")
    without_checking(page)
    page.on("dialog", lambda dialog: dialog.accept())
    page.goto(f"{address}stock")
    with page.expect_event("load"):
        page.locator(f"button[value={kind}]").click()
    expect(page.get_by_role("link", name="catch.csv")).to_be_visible(timeout=SLOW)
    assert (folder / "catch.csv").read_text().startswith("year,")
    assert ("illustrative" in page.title()) == (kind == "catch-age")
    press(page, page, "Start again with another kind of stock")
    assert document_of((folder / "study.toml").read_bytes()).keys() == {"format", "title"}


def test_a_consequence_table_alone_has_strategies_and_states_but_no_risk(app):
    folder, address = empty_study(app, "table-alone")
    change(folder, {("consequences", "file"): "consequences.csv"})
    names = set(re.findall(r' name="(\w+)" data-key', app.client.get(f"{address}strategies").text))
    assert names == {"name", "status_quo", "description", "probability"}

import subprocess
import sys

import pandas as pd
import pytest
from playwright.sync_api import expect

import fishwheel
from fishwheel.app.screens.consequences import choices
from fishwheel.inputs.decision.measures import BY_SECTOR, MORE_IS_BETTER
from fishwheel.study.editing import document_of, with_values

PEOPLE = 'format = 1\n[stakeholders]\nhierarchy = "objectives.md"\nanswers = ["answers.csv"]\n'


def measures(folder):
    return document_of((folder / "study.toml").read_bytes())["stakeholders"].get("measures")


def change(folder, values):
    file = folder / "study.toml"
    file.write_bytes(with_values(file.read_bytes(), values))


def button(page, name):
    return page.get_by_role("button", name=name)


def test_every_simulated_measure_has_words():
    assert choices._SIMULATED.keys() == MORE_IS_BETTER.keys()
    assert {*choices._OF_SECTORS, "harvest"} == BY_SECTOR.keys()


@pytest.mark.parametrize("origin", ["sport-fishery", "bristol"])
def test_saving_what_was_not_touched_changes_no_byte(app, page, sent, origin):
    folder, address = app.study(origin, f"unmeasured-{origin}")
    before = (folder / "study.toml").read_bytes()
    page.goto(f"{address}consequences")
    assert sent(button(page, "Save the measures")) == "Nothing had changed."
    page.get_by_text("Add known figures").click()
    assert sent(button(page, "Save the table")) == "Nothing had changed."
    assert (folder / "study.toml").read_bytes() == before


def test_a_study_made_from_nothing_reaches_a_decision(app, page, paste, saved, tmp_path):
    page.goto(app.link)
    page.get_by_label("Its title").fill("Weir or sonar")
    saved(button(page, "An empty study").click)
    folder, steps = app.folder / "weir-or-sonar", page.get_by_role("navigation")
    steps.get_by_role("link", name="Consequences").click()
    page.get_by_role("link", name="write the objectives").click()
    page.get_by_label("Goal", exact=True).fill("Creek")
    paste(page.get_by_label("Row 1, "), "Many spawners\nLow cost")
    saved(button(page, "Save").click)
    steps.get_by_role("link", name="Answers").click()
    ratings = (
        b"stakeholder,parent,item,rating\nGuides,Creek,Many spawners,6\nGuides,Creek,Low cost,5"
    )
    reply = {"name": "guides.csv", "mimeType": "text/csv", "buffer": ratings}
    saved(lambda: page.get_by_label("Drop in replies").set_input_files(reply))

    steps.get_by_role("link", name="Consequences").click()
    table = "Cost\tStrategy\tSpawners\n$0\tWeir\t1000\n$40,000\t=Sonar\t2 500,0\n\t+Both\t\n"
    paste(page.get_by_label("Strategy, row 1"), table)
    button(page, "Save the table").click()
    expect(page.get_by_text("passed over as a note")).to_be_visible(timeout=60_000)
    paste(page.get_by_label("Cost, row 3"), "$100,000\t2600")
    saved(button(page, "Save the table").click)
    for name, measure, way in ("Many spawners", "Spawners", "more"), ("Low cost", "Cost", "less"):
        issue = page.get_by_role("group", name=name)
        issue.get_by_label("Measured by").select_option(measure)
        issue.get_by_role("button", name=f"{way} is better").click()
    saved(button(page, "Save the measures").click)
    page.get_by_role("link", name="Go to the results").click()
    button(page, "Run").click()
    expect(page.locator("#saved")).to_be_visible(timeout=120_000)

    # Ratings of 6 and 5 count 3 to 1. Spawners run from 1000 to 2600, and costs up to 100,000.
    scores = {"Weir": 0.25, "'=Sonar": 0.75 * 1500 / 1600 + 0.25 * 0.6, "'+Both": 0.75}
    assert "=Sonar" in page.locator(".headline").inner_text()
    subprocess.run([sys.executable, "-m", "fishwheel", "run", folder, "-o", tmp_path], check=True)
    (own,) = folder.rglob("decision.csv")
    (commands,) = tmp_path.rglob("decision.csv")
    assert own.read_bytes() == commands.read_bytes()
    assert pd.read_csv(own, index_col="strategy")["score"].to_dict() == pytest.approx(scores)


def test_costs_by_state_join_the_simulated_measures(app, page, paste, saved):
    folder, address = app.study("blank", "costs")
    document = document_of((folder / "study.toml").read_bytes())
    rows = [(a["name"], b["name"]) for a in document["strategy"] for b in document["state"]]
    page.goto(f"{address}consequences")
    page.get_by_text("Add known figures").click()
    page.get_by_role("link", name="by state").click()
    paste(page.get_by_label("Heading of column 3"), "Cost\n10%\n20%")
    saved(button(page, "Save the table").click)
    assert "Cost" in page.get_by_text("needs a number in every row").inner_text()
    paste(page.get_by_label("Cost, row 1", exact=True), "12,5%\n" + "80%\n" * (len(rows) - 1))
    saved(button(page, "Save the table").click)
    table = pd.read_csv(folder / "consequences.csv")
    assert list(zip(table["Strategy"], table["State"], strict=True)) == rows

    issue = page.get_by_role("group", name="Fish every year")
    issue.get_by_label("Measured by").select_option("Cost")
    issue.get_by_label("Worst", exact=True).fill("80")
    issue.get_by_label("Best").fill("1,250")
    button(page, "Save the measures").click()
    expect(issue.get_by_text("Did you mean 80%?")).to_be_visible(timeout=60_000)
    assert "1,250 is ambiguous" in issue.inner_text()
    issue.get_by_role("button", name="less is better").click()
    saved(button(page, "Save the measures").click)
    assert measures(folder)["Fish every year"] == {"measure": "Cost", "worst": 0.8, "best": 0.125}
    fishwheel.check(folder)


def test_curves_and_sectors_are_edited_and_other_lines_are_kept(app, page, paste, saved):
    folder, address = app.study("sport-fishery", "curves")
    steps = {"measure": "trips", "sector": "anglers", "steps": [[0, 0], [1.234, 1 / 3], [9, 1]]}
    key = "stakeholders", "measures"
    gone = {"measure": "unheard of", "worst": "x"}
    change(folder, {(*key, "Fish all season"): steps, (*key, "An old issue"): gone})
    expected = measures(folder)
    page.goto(f"{address}consequences")
    issue = page.get_by_role("group", name="Keep the stock healthy")
    issue.get_by_label("Valued by").select_option("A curve")
    paste(issue.get_by_label("Figure, row 1"), "Worth\tFigure\n0\t50%\n0,8\t10%\n100%\t0")
    page.get_by_role("group", name="Fish all season").get_by_label("Sector").select_option("All")
    saved(button(page, "Save the measures").click)
    points = [[0, 1], [0.1, 0.8], [0.5, 0]]
    expected["Keep the stock healthy"] = {"measure": "risk_mean", "points": points}
    del expected["Fish all season"]["sector"]
    assert measures(folder) == expected

    page.get_by_role("group", name="An old issue").get_by_label("Measured by").select_option("")
    saved(button(page, "Save the measures").click)
    assert "An old issue" not in measures(folder)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("format = 1", "write the objectives"),
        (PEOPLE + "[stock]", "list the strategies"),
        (PEOPLE + '[consequences]\nfile = "../elsewhere.csv"', "Save the table"),
        (PEOPLE + "measures = { A = 1, B = { points = [1, [2]] } }", "Save the measures"),
        ("stakeholders = 1\nconsequences = []\nstrategy = 2\nrisk = 3", "write the objectives"),
        ("risk = 1\nsector = 2\nstate = [1]\nsearch = 1\n" + PEOPLE, "Save the measures"),
    ],
)
def test_an_unfinished_or_faulty_study_is_told_what_comes_first(app, text, words):
    folder = app.folder / "unfinished"
    folder.mkdir(exist_ok=True)
    (folder / "study.toml").write_text(text)
    (folder / "objectives.md").write_text("# Goal\n- A\n- B\n")
    assert words in app.client.get(f"{app.link}study/unfinished/consequences").text

"""The Objectives and Answers screens."""

import base64
import html
import io
import json
import re

import openpyxl
import pytest
from playwright.sync_api import expect

import fishwheel
from fishwheel.study.editing import document_of
from fishwheel.study.locating import starting_points

MARKUP = "<img src=x onerror=alert(1)>"
LAKE = "# Lake\n- Catch\n- Cost\n- Quiet\n"
PEOPLE = '[stakeholders]\nhierarchy = "objectives.md"\nanswers = ["replies"]\n'
PASTE = """(field, text) => {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text/plain", text);
  field.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
}"""


def study(app, name, outline=None):
    folder = app.folder / name
    folder.mkdir()
    (folder / "study.toml").write_text(f"format = 1\n{PEOPLE if outline else ''}")
    if outline:
        (folder / "objectives.md").write_text(outline)
    return folder, f"{app.link}study/{name}/"


def contents(folder):
    return {file: file.read_bytes() for file in folder.rglob("*") if file.is_file()}


def says(page, text):
    expect(page.get_by_role("status")).to_contain_text(text, timeout=60_000)


def post(app, address, action, **fields):
    """Send a form as its page would."""
    shown = app.client.get(address + action.partition("/")[0]).text
    seen = json.loads(html.unescape(re.search("data-seen='(.*?)'", shown)[1]))
    return app.client.post(address + action, json={"seen": seen, **fields})


def drop(app, address, *files):
    sent = [
        {"name": name, "data": base64.b64encode(text.encode()).decode()} for name, text in files
    ]
    return post(app, address, "answers/add", files=sent).json()


def ratings(who, **rated):
    return "stakeholder,item,rating\n" + "".join(f"{who},{k},{v}\n" for k, v in rated.items())


def priorities(folder):
    issues = fishwheel.score(folder)["issues"].query("rule == 'geometric-mean'")
    return dict(zip(issues["issue"], issues["global"], strict=True))


def test_from_an_empty_study_to_ranked_options(app, page, tmp_path):
    folder, address = study(app, "typed")
    page.goto(f"{address}objectives")
    page.get_by_label("Goal", exact=True).fill("Trout")
    for keys in ["Enter", "More trout", "Enter", "Control+]", "Reef", "Enter"]:
        (page.keyboard.type if keys in ("More trout", "Reef") else page.keyboard.press)(keys)
    page.get_by_label("Row 3, ").fill(MARKUP)
    page.keyboard.press("Alt+ArrowUp")
    page.get_by_label("Note on row 1").fill("Counted each autumn")
    page.get_by_label("Goal", exact=True).evaluate(PASTE, "•\tAccess\no\tRamp\no\tReef\n")
    says(page, "Pasted 3 rows")
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.locator(".problem")).to_contain_text('"Reef" is there twice', timeout=60_000)
    page.get_by_role("button", name="Make the innermost rows options").click()
    page.get_by_role("button", name="Save", exact=True).click()
    says(page, "Saved.")
    assert (folder / "objectives.md").read_text() == (
        f"# Trout\n- More trout\n  > Counted each autumn\n  * {MARKUP}\n  * Reef\n"
        "- Access\n  * Ramp\n  * Reef\n"
    )
    assert app.client.get(f"{address}findings").json()["problems"] == []
    for screen in ("", "results", "answers"):
        assert "aiting for answers" in app.client.get(address + screen).text

    page.get_by_role("link", name="send out a form").click()
    page.get_by_label("Groups that people").fill("Anglers\nLodges")
    with page.expect_download() as form:
        page.get_by_role("button", name="Download the form").click()
    form.value.save_as(tmp_path / "form.html")
    phone = page.context.new_page()
    phone.goto((tmp_path / "form.html").as_uri())
    phone.get_by_label("Which group").select_option("Anglers")
    for at, rating in enumerate([6, 5, 7, 5, 5, 6]):
        phone.locator("fieldset").nth(at).get_by_role("radio").nth(rating - 1).check()
    with phone.expect_download() as reply:
        phone.get_by_role("button", name="Save answers").click()
    reply.value.save_as(tmp_path / "reply.json")

    page.locator("[name=files]").set_input_files(tmp_path / "reply.json")
    says(page, "Added 1 file.")
    assert "Web form: 1 person, 6 answers, for Anglers." in page.locator(".card").inner_text()
    assert f'"{MARKUP}" is rated 7' in page.locator(".card").inner_text()
    page.get_by_role("link", name="Go to the results").click()
    page.get_by_role("button", name="Run").click()
    expect(page.locator(".headline")).to_contain_text(MARKUP, timeout=120_000)
    options = fishwheel.score(folder)["options"].query("rule == 'geometric-mean'")
    # Ratings of 5, 6 and 7 are worth 1, 3 and 5.
    assert dict(zip(options["option"], options["priority"], strict=True)) == pytest.approx(
        {MARKUP: 3 / 4 * 5 / 6, "Reef": 3 / 4 / 6 + 1 / 4 * 3 / 4, "Ramp": 1 / 4 / 4}
    )
    page.locator("#saved").wait_for()


def test_from_an_unclear_spreadsheet_to_scores(app, page, tmp_path):
    folder, address = study(app, "unclear", LAKE)
    book = openpyxl.Workbook()
    # On 17 choices that run from the second item to the first. The guides' weights are 4, 2, 1.
    for row in [("Boat", "F1", "F2", "F3"), ("Guides", 10, 12, 10), ("Agency", 9, 9, 9)]:
        book.active.append(row)
    book.save(tmp_path / "export.xlsx")
    page.goto(f"{address}answers")
    page.locator("[name=files]").set_input_files(tmp_path / "export.xlsx")
    says(page, "Added 1 file.")
    page.locator("body[data-checked='1']").wait_for()
    assert [file.name for file in (folder / "replies").iterdir()] == ["export.xlsx"]

    page.get_by_role("link", name="Say how to read it").click()
    page.get_by_label("each person's group").select_option(label="Boat (Agency, Guides)")
    says(page, "follow your choice")
    page.get_by_label("answer a pair").select_option(
        label="17 choices: 1 is the second item by 9 times, and 9 is equal"
    )
    sample = '"Catch" matters 4 times as much as "Quiet"'
    expect(page.locator("#sample")).to_contain_text(sample, timeout=60_000)
    page.get_by_role("button", name="Read it this way").click()
    says(page, "Saved.")
    assert sample in page.locator(".card").inner_text()
    roots = {"Catch": 2, "Cost": 2**0.5, "Quiet": 1}
    assert priorities(folder) == pytest.approx(
        {k: v / sum(roots.values()) for k, v in roots.items()}
    )
    by_files = fishwheel.score(folder / "objectives.md", folder / "replies" / "export.xlsx")
    assert by_files["issues"].equals(fishwheel.score(folder)["issues"])

    page.get_by_label("Guides", exact=True).fill("2,5")
    page.get_by_label("Agency", exact=True).fill("0")
    page.get_by_role("button", name="Save", exact=True).click()
    page.get_by_role("button", name="Undo the weights").wait_for()
    assert priorities(folder) == pytest.approx({"Catch": 4 / 7, "Cost": 2 / 7, "Quiet": 1 / 7})
    page.get_by_role("link", name="Go to the results").click()
    page.get_by_role("button", name="Run").click()
    page.locator("#saved").wait_for()
    assert page.locator(".headline").inner_text() == fishwheel.score(folder).answer[0]


def test_saving_untouched_forms_changes_no_byte(app, page, sent):
    asking = [
        n
        for n, at in starting_points().items()
        if "[stakeholders]" in (at / "study.toml").read_text()
    ]
    assert {"kenai", "bristol", "blank"} < set(asking)
    page.route("**/findings", lambda route: route.abort())
    for name in asking:
        folder, address = app.study(name, f"people-{name}")
        before = contents(folder)
        for screen in ("objectives", "answers"):
            page.goto(address + screen)
            save = page.get_by_role("button", name="Save", exact=True)
            assert sent(save) == "Nothing had changed."
        assert contents(folder) == before


def test_a_reworded_issue_keeps_its_measure_and_its_answers(app, page):
    folder, address = app.study("bristol", "reworded")
    before, text = priorities(folder), (folder / "study.toml").read_text()
    page.goto(f"{address}objectives")
    for label in ("Land fish", "Land salmon"):
        page.get_by_label("Row 2, ").fill(label)
        page.get_by_role("button", name="Save", exact=True).click()
        says(page, f'follow the new wording: "{label}"')
    before["Land salmon"] = before.pop("Catch fish")
    assert priorities(folder) == before
    lines = (folder / "study.toml").read_text().splitlines()
    kept = [line for line in lines if "Land fish" not in line and "renamed" not in line]
    assert kept == text.replace('"Catch fish"', '"Land salmon"').splitlines()


def test_answers_cannot_pass_to_another_item_unnoticed(app):
    folder, address = study(app, "passing", LAKE)
    drop(app, address, ("a.csv", ratings("Guides", Catch=6, Cost=5, Quiet=9)))

    def save(*rows):
        items = [[f"row-{n}", label, "0", "issue", "", str(n)] for n, label in rows]
        return post(app, address, "objectives", goal="Lake", items=items).json()

    assert 'for "Catch"' in save((2, "Cost"), (3, "Catch"))["problems"][0]["text"]
    assert '"Quiet" are left out' in save((2, "Catch"), (3, "Price"))["message"]
    assert priorities(folder) == pytest.approx({"Catch": 3 / 4, "Price": 1 / 4})
    assert 'for "Price"' in save((2, "Catch"), (3, "Price"), (0, "Cost"))["problems"][0]["text"]
    save((2, "Catch"), (3, "Cost"))
    assert priorities(folder) == pytest.approx({"Catch": 3 / 4, "Cost": 1 / 4})


def test_each_file_is_read_on_its_own_counted_once_and_removed(app):
    folder, address = study(app, "dropping", LAKE)
    guides, agency = (ratings(who, Catch=6, Cost=5, Quiet=5) for who in ("Guides", "Agency"))
    said = drop(
        app, address, ("a.csv", guides), ("a.csv", agency), ("b.csv", guides), ("f.html", "")
    )
    assert said["message"].startswith("Added 2 files. Already here: 1 file. Left out")
    assert drop(app, address, ("c.csv", agency))["message"] == "Already here: 1 file."
    drop(app, address, ("A.tsv", ratings("Lodges", Katch=9)), ("broken.xlsx", "PK\3\4"))
    names = {file.name for file in (folder / "replies").iterdir()}
    assert names == {"a.csv", "a (2).csv", "A (3).tsv", "broken.xlsx"}
    shown = app.client.get(f"{address}answers").text
    assert shown.count("1 person, 3 answers") == shown.count('class="problem"') == 2
    assert 'value="=Catch" selected' in shown

    post(app, address, "answers/labels", **{"label Katch": "=Catch"})
    post(app, address, "answers/remove", file="replies/broken.xlsx")
    assert "3 people have answered" in app.client.get(f"{address}answers").text
    drop(
        app,
        address,
        *((f"{n}.csv", f"stakeholder,respondent,item,rating\nX,1,Cost,{n}") for n in (2, 3)),
    )
    shown = app.client.get(f"{address}answers").text
    assert re.search('"problem">.*2.csv.*3.csv|"problem">.*3.csv.*2.csv', shown)
    assert "Go to the results" not in shown
    post(app, address, "answers/remove", file="replies/2.csv")
    change = re.search(r'name="change" value="(\d+)"', app.client.get(address).text)[1]
    app.client.post(f"{address}undo", json={"change": change})
    assert (folder / "replies" / "2.csv").exists()


def test_a_folder_is_still_read_once_its_only_reply_is_removed(app):
    folder, address = study(app, "emptying", LAKE)
    drop(app, address, ("trial.csv", ratings("Guides", Catch=6, Cost=5, Quiet=5)))
    (folder / "post.csv").write_text(ratings("Agency", Catch=6, Cost=5, Quiet=5))
    file = folder / "study.toml"
    file.write_text(file.read_text().replace('"replies"', '"replies", "post.csv"'))
    post(app, address, "answers/remove", file="replies/trial.csv")
    assert not list((folder / "replies").iterdir())
    assert '"replies", "post.csv"' in file.read_text()


def test_real_answers_replace_illustrative_ones(app):
    folder, address = app.study("blank", "replacing")
    assert (
        "Already here"
        in drop(app, address, ("x.csv", (folder / "answers.csv").read_text()))["message"]
    )
    drop(app, address, ("a.csv", ratings("Guides", **{"Take fish home": 9})))
    people = document_of((folder / "study.toml").read_bytes())["stakeholders"]
    assert (people["answers"], people.get("illustrative")) == (["replies"], None)
    post(app, address, "answers/remove", file="replies/a.csv")
    assert "Waiting for answers" in app.client.get(f"{address}answers").text
    assert app.client.get(f"{address}findings").json()["problems"] == []


def test_forms_are_those_of_the_command_and_touch_no_file(app, tmp_path):
    folder, address = study(app, "forms", LAKE)
    drop(app, address, ("a.csv", ratings("Guides", Catch=6, Cost=5, Quiet=9)))
    before = contents(folder)

    def form(kind, **fields):
        return post(app, address, "answers/form", kind=kind, **({"language": "en"} | fields))

    fishwheel.questionnaire(folder, tmp_path / "q.txt", pairs=True, language="es", round=2)
    listed = form("questions.txt", method="pairs", language="es", round="2")
    assert listed.content == (tmp_path / "q.txt").read_bytes()
    assert "survey" in openpyxl.load_workbook(io.BytesIO(form("xlsform.xlsx").content))
    assert "survey" not in openpyxl.load_workbook(io.BytesIO(form("workbook.xlsx").content))
    assert "notes.txt" in form("form.html", introduction="notes.txt").text
    assert form("xlsform.xlsx", method="points").json()["problems"][0]["key"] == "method"
    assert contents(folder) == before


@pytest.mark.parametrize(
    "text",
    [
        "stakeholders = 3",
        "[stakeholders]\nhierarchy = 1\nanswers = 2",
        '[stakeholders]\nhierarchy = "../../x.md"\nanswers = ["../.."]',
        '[stakeholders]\nhierarchy = "objectives.md"\nanswers = ["../..", "", "*", "/", 1]',
        PEOPLE
        + 'weights = { A = "x", B = true }\nrenamed = { A = 1 }\nmapping = "no"\nmeasures = 1',
        "[stakeholders",
    ],
)
def test_a_broken_study_file_is_explained(app, tmp_path, text):
    folder, address = study(app, f"broken-{tmp_path.name}", LAKE)
    drop(app, address, ("a.csv", ratings("Guides", Catch=6)))
    (folder / "study.toml").write_text(f"format = 1\n{text}")
    for screen in ("objectives", "answers", "answers/settle?file=replies/a.csv", "findings"):
        assert app.client.get(address + screen).status_code in (200, 422)
    sent = {"goal": "G", "items": [["row-1", "A", "0", "issue", "", "2"]], "file": "replies/a.csv"}
    for action in ("objectives", "answers/voices", "answers/real", "answers/remove"):
        assert post(app, address, action, **sent).status_code in (200, 409, 422)

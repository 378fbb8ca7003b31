"""A meeting as the facilitator and the phones go through it, in a browser."""

import json
import re

import pytest
from playwright.sync_api import expect as expecting

import fishwheel

OUTLINE = "# A lake\n- Catch\n- Cost\n- <i>Quiet</i>\n"
STUDY = 'format = 1\n[stakeholders]\nhierarchy = "o.md"\nanswers = ["replies"]\n'
GROUPS = ("Anglers", "Guides", "Agency")


def says(page, selector, text):
    expecting(page.locator(selector)).to_contain_text(text, timeout=60_000)


@pytest.fixture
def new_phone(browser):
    """Each has storage of its own."""
    contexts, errors = [], []

    def phone():
        contexts.append(context := browser.new_context(viewport={"width": 390, "height": 800}))
        context.set_default_timeout(120_000)
        context.on("weberror", lambda error: errors.append(error.error))
        return context.new_page()

    yield phone
    for context in contexts:
        context.close()
    assert not errors


def open_round(app, page, name):
    """The study's folder, and the address that phones go to."""
    folder = app.folder / name
    folder.mkdir()
    (folder / "o.md").write_text(OUTLINE)
    (folder / "study.toml").write_text(STUDY)
    page.goto(f"{app.link}study/{name}/meeting")
    page.get_by_label("The groups that people speak for").fill("\n".join(GROUPS))
    page.get_by_label("This computer only").check()
    page.get_by_role("button", name="Open a round").click()
    return folder, page.inner_text("#link")


def answer(phone, points):
    for field, value in zip(phone.locator(".points").all(), points, strict=True):
        field.fill(str(value))
    phone.get_by_role("button", name="Send").click()


def test_a_meeting_of_two_rounds(app, page, new_phone):
    folder, link = open_round(app, page, "two-rounds")
    page.wait_for_selector("body[data-checked='0']")
    with page.expect_popup() as opened:
        page.get_by_role("link", name="Open the page to project").click()
    wall = opened.value
    says(wall, ".address", link.removeprefix("http://"))
    assert wall.locator(".qr svg").count() == 1
    phones = [new_phone() for _ in GROUPS]
    for number, (phone, group) in enumerate(zip(phones, GROUPS, strict=True)):
        phone.goto(link)
        phone.select_option("#stakeholder", group)
        phone.fill("#name", f"Person {number}")
        answer(phone, [100, 60, 40])
        says(phone, "#receipt", "were received")
    says(wall, "#count", "3 have answered")
    page.get_by_role("button", name="Close the round").click()
    page.wait_for_selector("#ready")
    says(wall, ".headline", "The round is closed")
    assert "Catch" not in wall.content()

    page.get_by_role("button", name="Reveal the results").click()
    says(wall, ".headline", '"Catch" comes first')
    says(wall, "tbody >> nth=0", re.compile(r"Catch\s*50%.*Cost\s*30%.*<i>Quiet</i>\s*20%", re.S))

    page.get_by_role("button", name="Open the next round").click()
    says(wall, "#count", "Nobody has answered yet")
    for phone in phones:
        says(phone, ".question >> nth=0", "You before: 100")
        says(phone, ".question >> nth=0", "Everyone before: 50%")
        assert len(re.findall(r"Person \d", phone.content())) == 0
        answer(phone, [20, 100, 80])
        says(phone, "#receipt", "were received")
    page.get_by_role("button", name="Close and reveal").click()
    says(wall, ".headline", '"Cost" comes first')
    says(wall, "tbody >> nth=0", re.compile(r"Cost\s*50%\s*30%.*Catch\s*10%\s*50%", re.S))
    assert not re.search("Person|Anglers|Guides|Agency", wall.content())

    scored = fishwheel.score(folder)
    assert len(scored["respondents"]) == 3
    last = scored["rounds"].query("round == 2 and kind == 'issue'")
    assert last["priority"].tolist() == pytest.approx([0.1, 0.5, 0.4])
    page.once("dialog", lambda dialog: dialog.accept())
    page.get_by_role("button", name="End the meeting").click()
    says(wall, ".headline", "No meeting is under way")


def test_a_phone_keeps_trying_through_a_reload_and_a_restart(own_app, page, new_phone):
    folder, link = open_round(own_app, page, "restart")
    phone, late = new_phone(), new_phone()
    for each in (phone, late):
        each.goto(link)
        each.select_option("#stakeholder", "Guides")
    phone.route("**/reply", lambda route: route.abort())
    answer(phone, [100, 60, 40])
    says(phone, "#receipt", "Not received yet")
    phone.reload()
    says(phone, "#receipt", "Not received yet")
    own_app.kill()
    phone.unroute("**/reply")
    assert not list((folder / "replies").iterdir())
    own_app.start()
    says(phone, "#receipt", "were received")
    (file,) = (folder / "replies").iterdir()
    assert [each["points"] for each in json.loads(file.read_text())["points"]] == [100, 60, 40]

    late.fill(".points >> nth=0", "70")
    own_app.client.post("study/restart/meeting/move", json={"stage": "closed"})
    says(late, "#receipt", re.compile("This round is closed"))
    with late.expect_download() as saved:
        late.get_by_role("button", name="Save answers").click()
    saved.value.save_as(folder / "replies" / saved.value.suggested_filename)
    assert len(fishwheel.score(folder)["respondents"]) == 2

"""Forms made from a study, and those of later rounds, on illustrative answers."""

import json
import re

import pandas as pd
import pytest

import fishwheel
from assess.regulations.measures import MEASURES
from fishwheel.inputs.decision.measures import BY_SECTOR, MORE_IS_BETTER
from fishwheel.inputs.regulations.measures import of_sector
from surveys.errors import InputError
from surveys.questionnaires.wording import LANGUAGES, PLACEHOLDER, shipped

WEIR = """\
# The weir
- More fish
  > Salmon that pass <each> autumn.
- Low cost
  * Keep
- Heritage
"""
STUDY = """\
format = 1
consequences.file = "facts.csv"
[stakeholders]
hierarchy = "outline.md"
answers = ["replies"]
[stakeholders.measures]
"More fish" = { measure = "Spawners", worst = 0, best = 1000 }
"Low cost" = { measure = "Cost", worst = 500000, best = 0 }
"""
LAKE = "# Lake\n- Catch\n- Cost\n"


@pytest.fixture
def weir(tmp_path):
    (tmp_path / "outline.md").write_text(WEIR)
    (tmp_path / "study.toml").write_text(STUDY)
    (tmp_path / "facts.csv").write_text("strategy,Spawners,Cost\nKeep,100,0\nRemove,900,250000\n")
    return tmp_path


def save(page, path):
    with page.expect_download() as download:
        page.click("#save")
    download.value.save_as(path)
    return path


def give(page, *points):
    for field, number in zip(page.locator(".points").all(), points, strict=False):
        field.fill(str(number))


def shares(result):
    return result["issues"].query("rule == 'geometric-mean'")["global"].tolist()


def rated(people):
    """Each (stakeholder, rating of Catch), with Cost at 5."""
    rows = [
        (group, f"Zyx{n}", item, value)
        for n, (group, rating) in enumerate(people)
        for item, value in (("Catch", rating), ("Cost", 5))
    ]
    return pd.DataFrame(rows, columns=["stakeholder", "respondent", "item", "rating"])


def test_swing_points_go_from_a_study_to_its_decision(form, weir):
    letter = {"introduction": "One.\n\nTwo\nlines.", "return_to": "board@example.org"}
    page = form(WEIR, study=weir, points=True, language="es", **letter)
    assert page.get_attribute("html", "lang") == "es"
    assert page.locator("main > p").all_inner_texts()[:2] == ["One.", "Two lines."]
    assert page.locator(".group h2").all_inner_texts() == ["The weir", "Heritage"]
    assert page.locator(".detail:visible").all_inner_texts()[:3] == [
        "Salmon that pass <each> autumn.",
        "Spawners: de 0 (lo peor) a 1\xa0000 (lo mejor)",
        "Cost: de 500\xa0000 (lo peor) a 0 (lo mejor)",
    ]
    page.fill("#stakeholder", "Guías")
    page.fill("#name", "Zyx Wvu")
    page.fill("#comment", "Soy Zyx Wvu, zyx@example.org")
    for points, refusal in (((0, 0), "Primero dé 100"), ((100, "7,5"), "número entero")):
        give(page, *points)
        page.click("#save")
        assert refusal in page.inner_text("#message")
    give(page, 100, 0, 25)
    page.get_by_role("radio", name="9 (").first.check()
    page.get_by_role("radio", name="3 (").last.check()
    page.reload()
    assert page.inner_text("#progress") == "Respondidas: 5 de 5"
    save(page, weir / "replies" / "one.json")
    assert "board@example.org" in page.inner_text("#message")
    assert page.evaluate("document.documentElement.scrollWidth") <= 320
    scored = fishwheel.score(weir)
    assert scored["comments"]["comment"].tolist() == ["Soy [name removed], [address removed]"]
    assert "Zyx" not in scored.to_json()
    decision = fishwheel.run(weir)["decision"].query("rule == 'geometric-mean'")
    assert dict(zip(decision["strategy"], decision["score"], strict=True)) == pytest.approx(
        {"Keep": 0.8 * 0.1 + 0.2 * 1, "Remove": 0.8 * 0.9 + 0.2 * 0.25}
    )


@pytest.mark.parametrize(("options", "answer"), [({"pairs": True}, "side"), ({}, "rating")])
def test_no_word_of_the_page_escapes_the_wording_file(form, tmp_path, options, answer):
    def blanked(text):
        if isinstance(text, list):
            return list(map(blanked, text))
        return "§" + "".join(found[0] for found in PLACEHOLDER.finditer(text))

    lines = [
        f"{key} = {json.dumps(blanked(text))}"
        for key, text in shipped("en").texts.items()
        if key != "language"
    ]
    (tmp_path / "own.toml").write_text("\n".join(['language = "ja"', *lines]))
    outline = "# 湖\n" + "".join(f"- 魚{n}\n" for n in range(21 if answer == "rating" else 3))
    page = form(outline, language=tmp_path / "own.toml", **options)
    page.fill("#stakeholder", "組")
    for at, question in enumerate(page.locator("fieldset").all()[:3]):
        question.locator(f"[name^={answer}]").nth(2 * (at % 2)).check()
        for strength in question.locator("[name^=times]").all()[-1:]:
            strength.check()
    page.locator(".add").click()
    page.click("#show")
    page.fill("#name", "名")
    page.locator("dialog button").first.wait_for()
    spoken = "all => all.map(one => one.ariaLabel || one.placeholder)"
    seen = page.locator("[aria-label], [placeholder]").evaluate_all(spoken)
    seen += page.locator("main, footer, dialog").all_text_contents()
    assert re.findall("[a-z]+", " ".join(seen).replace('<p class="notice">§</p>', "")) == []


def test_a_fitted_studys_ranges_are_in_its_own_units(tmp_path):
    for study, language, words in (
        ("sitka", "en", "below 7,500 short tons in an average year: from 30% (worst) to 0% (best)"),
        ("bristol", "es", "por debajo de 6 millones de peces"),
    ):
        fishwheel.questionnaire(study, tmp_path / f"{study}.txt", language=language)
        assert words in (tmp_path / f"{study}.txt").read_text(encoding="utf-8")


@pytest.mark.parametrize("source", ["draft", "file"])
def test_a_second_round_shows_ones_own_answers_and_replaces_them(form, tmp_path, source):
    page, replies = form(LAKE, points=True), tmp_path / "replies"
    for name, points in (("Zyx", (100, 25)), ("Wvu", (100, 100)), ("Qpo", (25, 100))):
        page.evaluate("startAfresh()")
        page.fill("#stakeholder", f"Friends of {name}")
        give(page, *points)
        save(page, replies / f"{name}.json")
    if source == "file":
        page.evaluate("localStorage.clear()")
    page = form(LAKE, points=True, round=2, before=replies)
    assert not re.search("Zyx|Wvu|Qpo", (tmp_path / "form.html").read_text(encoding="utf-8"))
    if source == "file":
        page.set_input_files("#file", replies / "Zyx.json")
    else:
        page.get_by_role("button", name="Zyx, round 1").click()
    page.get_by_text("You before: 25").wait_for()
    page.fill("#stakeholder", "Another group")
    give(page, 25, 100)
    page.reload()
    assert page.locator(".detail").all_inner_texts() == [
        "Everyone before: 50% of the weight",
        "You before: 100",
        "Everyone before: 50% of the weight",
        "You before: 25",
    ]
    later = save(page, replies / "later.json")
    assert json.loads(later.read_bytes())["round"] == 2
    result = fishwheel.score(tmp_path / "outline.md", replies)
    assert len(result["respondents"]) == 3
    fishwheel.questionnaire(tmp_path / "outline.md", tmp_path / "2.txt", round=2, before=replies)
    assert "Catch: Everyone before: 50%" in (tmp_path / "2.txt").read_text(encoding="utf-8")
    assert shares(result)[0] < 0.41

    page = form(LAKE, points=True, new_tab=True)
    if source == "draft":
        page.get_by_role("button", name="None is mine").click()
    page.set_input_files("#file", later)
    page.get_by_text("Nothing was changed").wait_for()


@pytest.mark.parametrize(
    ("people", "weights", "shown"),
    [
        ([("A", 9), ("B", 4), ("C", 2)], {}, True),
        ([("A", 9), ("A", 4), ("A", 2)], {}, True),
        ([("A", 9), ("B", 1)], {}, False),
        ([("A", 9), ("B", 1), ("C", None)], {}, False),
        ([("A", 9), ("B", 4), ("C", 2)], {"A": 1, "B": 1, "C": 0}, False),
        ([("A", 9), ("B", 4), ("C", 2)], {"A": 20, "B": 1, "C": 1}, False),
    ],
)
def test_the_groups_figure_is_shown_only_where_it_hides_everyone(tmp_path, people, weights, shown):
    (tmp_path / "lake.md").write_text(LAKE)
    section = {
        "hierarchy": str(tmp_path / "lake.md"),
        "answers": [rated(people)],
        "weights": weights,
    }
    study = {"format": 1, "stakeholders": section}
    result = fishwheel.questionnaire(study, tmp_path / "form.txt", round=2)
    text = (tmp_path / "form.txt").read_text(encoding="utf-8")
    assert re.findall("Catch: Everyone.*", text) == ["Catch: Everyone’s average before: 5"] * shown
    assert any("give a person's answers away" in warning for warning in result.warnings) != shown


@pytest.mark.parametrize("earlier", ["item,rating\n{},Catch,7", "a,b,ratio\n{},Catch,Cost,3"])
def test_an_item_added_for_a_later_round_has_no_figure(tmp_path, earlier):
    headings, row = earlier.split("\n")
    (tmp_path / "1.csv").write_text("\n".join([f"stakeholder,{headings}", *map(row.format, "ABC")]))
    (tmp_path / "lake.md").write_text(LAKE + "- Parking\n")
    fishwheel.questionnaire(
        tmp_path / "lake.md", tmp_path / "2.txt", round=2, before=tmp_path / "1.csv"
    )
    text = (tmp_path / "2.txt").read_text(encoding="utf-8")
    assert re.search("Catch: Everyone.*(: 7$|75%)", text, re.MULTILINE)
    assert "Parking: Everyone" not in text


@pytest.mark.parametrize(
    ("given", "output", "options", "said"),
    [
        ("outline.md", "f.html", {"round": 2}, "with --before"),
        ("outline.md", "f.html", {"round": 0}, "no round 0"),
        ("outline.md", "f.html", {"before": "x.csv"}, "Add --round 2"),
        ("outline.md", "f.html", {"points": True, "short": True}, "pairs or for points"),
        ("outline.md", "f.txt", {"points": True}, "web form"),
        ("outline.md", "f.html", {"introduction": "lettre.txt"}, "lettre.txt"),
        ("outline.md", "f.html", {"variant": "dry"}, "Only a study"),
        ("study.toml", "f.html", {"round": 2, "before": "x.csv"}, "names its own answers"),
        ("study.toml", "study.toml", {"overwrite": True}, "made from"),
    ],
)
def test_a_request_that_cannot_be_met_is_refused(weir, given, output, options, said):
    with pytest.raises(InputError, match=said):
        fishwheel.questionnaire(weir / given, weir / output, **options)
    assert (weir / "study.toml").read_text() == STUDY


def test_a_studys_form_says_where_the_replies_go(weir):
    assert "the study's `answers`" in str(fishwheel.questionnaire(weir, weir / "form.html"))
    for study in (weir, weir / "study.toml"):
        with pytest.raises(InputError, match="names its own answers"):
            fishwheel.score(study, weir / "replies")


def test_a_form_of_points_and_ratings_has_one_rule_for_a_blank(weir):
    fishwheel.questionnaire(weir, weir / "form.html", points=True)
    page = (weir / "form.html").read_text(encoding="utf-8")
    assert (
        set(re.findall(r"item left blank (\w+)", page)) == {"gets"} and "unrated may count" in page
    )


def test_a_zero_is_not_said_to_sway_a_decision(weir):
    (weir / "replies").mkdir()
    (weir / "replies" / "points.csv").write_text(
        "stakeholder,item,weight\nA,More fish,100\nA,Low cost,0\nB,More fish,25\nB,Low cost,100\n"
    )
    (warning,) = (each for each in fishwheel.score(weir).warnings if "gave nothing" in each)
    assert "`run` is not swayed" in warning and "group_rule" not in warning
    decision = fishwheel.run(weir)["decision"].query("rule == 'geometric-mean'")
    assert decision["score"].max() == pytest.approx((0.9 * (0.2 * 0.9 + 0.8 * 0.5)) ** 0.5)


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_simulated_measure_has_its_words(language):
    names = {*MORE_IS_BETTER, *(of_sector(measure, None) for measure in MEASURES)}
    assert set(BY_SECTOR) == set(MEASURES)
    assert names <= set(shipped(language).texts)


def test_a_sectors_measures_are_in_words_and_are_not_shares(tmp_path):
    path = fishwheel.init("sport-fishery", tmp_path / "lake")
    text = path.read_text().replace('"mean_harvest",', '"harvest", sector = "anglers",')
    path.write_text(text)
    fishwheel.questionnaire(path, tmp_path / "form.html")
    page = (tmp_path / "form.html").read_text(encoding="utf-8")
    assert "Fish caught per trip: from 0.5 (worst) to 1.5 (best)" in page
    assert "Days open in a year: from 0 (worst) to 150 (best)" in page
    assert "Yearly harvest (anglers): from 0 " in page

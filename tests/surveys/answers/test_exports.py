"""Invented replies in each service's layout."""

import csv
import json
import random
import tomllib
from datetime import datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from decide.outline import parse_outline
from surveys.answers.reading import read_answers
from surveys.errors import InputError

PAIRS = ["Catch vs Cost", "Catch vs Quiet", "Cost vs Quiet"]
GROUP = "Which group are you in?"
WORDS = [["Left 3", "Right 2", "Equal"], ["Right 9", "", "Left 5"]]
POSITIONS = [[7, 10, 9], [17, "", 5]]
EXPECTED = {
    "Guides/1": {"Catch:Cost": 3, "Catch:Quiet": 1 / 2, "Cost:Quiet": 1},
    "Agency/2": {"Catch:Cost": 1 / 9, "Cost:Quiet": 5},
}
PEOPLE = [
    ("Guides", "Zyx", "Wvu", "zyx@example.org", "192.0.2.7", "2026-01-05 10:00:07"),
    ("Agency", "Qpo", "Nml", "qpo@example.org", "2001:db8::17", "2026-01-06 11:30:41"),
]


def qualtrics(answers=POSITIONS, status=(0, 0)):
    names = ["StartDate", "Status", "IPAddress", "ResponseId", "RecipientLastName"]
    names += ["RecipientEmail", "Q1", "Q2_1", "Q2_2", "Q2_3"]
    wording = ["Startdatum", "Antworttyp", "IP-Adresse", "Antwort-ID", "Nachname", "E-Mail", GROUP]
    return [
        names,
        [*wording, *(f"Which matters more? - {pair}" for pair in PAIRS)],
        [json.dumps({"ImportId": name}) for name in names],
        *(
            [time, kind, address, f"R_{time[9]}", last, email, group, *own]
            for (group, _, last, email, address, time), kind, own in zip(
                PEOPLE, status, answers, strict=True
            )
        ),
    ]


def qualtrics_legacy():
    names = ["ResponseID", "ResponseSet", "Name", "ExternalDataReference", "EmailAddress"]
    names += ["IPAddress", "Status", "StartDate", "EndDate", "Finished"]
    return [
        [*(f"V{n}" for n in range(1, 11)), "Q1", "Q2_1", "Q2_2", "Q2_3", ""],
        [*names, GROUP, *(f"Compare-{pair}" for pair in PAIRS), ""],
        *(
            [f"R_{time[9]}", "Default", last, "", email, address, 0, time, time, 1, group, *own, ""]
            for (group, _, last, email, address, time), own in zip(PEOPLE, POSITIONS, strict=True)
        ),
    ]


def survey_monkey(lines=PAIRS, answers=WORDS):
    names = [
        "Respondent ID",
        "Start Date",
        "IP Address",
        "Email Address",
        "First Name",
        "Last Name",
    ]
    return [
        [*names, GROUP, "Which matters more?", *[""] * (len(lines) - 1)],
        [*[""] * 6, "Response", *lines],
        *(
            [f"10{time[9]}", time, address, email, first, last, group, *own]
            for (group, first, last, email, address, time), own in zip(PEOPLE, answers, strict=True)
        ),
    ]


def survey_monkey_expanded():
    choices = ["Left 5", "Left 3", "Equal", "Right 2", "Right 9"]
    return survey_monkey(
        [f"{pair} - {choice}" for pair in PAIRS for choice in choices],
        [[choice * (choice == said) for said in own for choice in choices] for own in WORDS],
    )


def google(headings=None, answers=WORDS):
    headings = headings or [f"Which matters more? [{pair}]" for pair in PAIRS]
    return [
        ["Timestamp", "Username", "Your name", GROUP, *headings],
        *(
            [time, email, f"{first} {last}", group, *own]
            for (group, first, last, email, _, time), own in zip(PEOPLE, answers, strict=True)
        ),
    ]


def google_two_step():
    headings = [text for pair in PAIRS for text in (pair.replace("vs", "or") + "?", "How much?")]
    answers = [["Catch", 3, "Quiet", "2x", "Equal", ""], ["Cost", "Extremely", "", "", "Cost", 5]]
    return google(headings, answers)


def microsoft():
    rows = [
        [
            number,
            datetime.fromisoformat(time),
            datetime.fromisoformat(time),
            email,
            last,
            *own[::-1],
            group,
        ]
        for number, (group, _, last, email, _, time), own in zip((1, 2), PEOPLE, WORDS, strict=True)
    ]
    headings = ["Id", "Start time", "Completion time", "Email", "Name", *PAIRS[::-1], GROUP]
    return {"Sheet1": [headings, *rows]}


def kobo():
    names = [f"main/{pair.lower().replace(' ', '_')}" for pair in PAIRS]
    return [
        ["start", "about/name", "about/group", *names, "_uuid", "_submitted_by", "_index"],
        ["#date", "", "#org", "", "", "", "", "", ""],
        *(
            [time, last, group, *(t.lower().replace(" ", "_") for t in own), time[9] * 8, first, 1]
            for (group, first, last, _, _, time), own in zip(PEOPLE, WORDS, strict=True)
        ),
    ]


LAYOUTS = [
    qualtrics,
    qualtrics_legacy,
    survey_monkey,
    survey_monkey_expanded,
    google,
    google_two_step,
    microsoft,
    kobo,
]


def read(desk, content, **options):
    name = "export.xlsx" if isinstance(content, dict) else "export.csv"
    return desk.read(content, name=name, **options)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_service_is_read_as_it_comes_and_names_nobody(desk, layout):
    answers = read(desk, layout())
    assert desk.said(answers) == EXPECTED
    assert any('"Catch" matters 3 times as much as "Cost"' in text for text in answers.warnings)
    shown = f"{answers.frame.to_csv()}{answers.respondents.to_csv()}{answers.warnings}"
    assert not [private for person in PEOPLE for private in person[1:5] if private in shown]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_an_export_downloaded_twice_counts_once(desk, layout):
    ending = "xlsx" if layout is microsoft else "csv"
    desk.write(f"monday.{ending}", layout())
    desk.write(f"tuesday.{ending}", layout())
    answers = desk.read()
    assert desk.said(answers) == EXPECTED
    assert sum("appears twice" in warning for warning in answers.warnings) == 1


@pytest.mark.parametrize("layout", [qualtrics, survey_monkey, google, kobo])
def test_a_title_above_and_a_note_below_change_nothing(desk, layout):
    answers = read(desk, [["Replies so far"], [], *layout(), [], ["Collected by Zyx Wvu"]])
    assert desk.said(answers) == EXPECTED
    assert "Zyx" not in str(answers.warnings)


@pytest.mark.parametrize("layout", [qualtrics, kobo])
def test_the_order_of_columns_changes_nothing(desk, layout):
    rows = layout()
    order = random.Random(2).sample(range(len(rows[0])), len(rows[0]))
    assert desk.said(read(desk, [[row[at] for at in order] for row in rows])) == EXPECTED


def test_a_second_reply_from_one_address_replaces_the_first(desk):
    rows = google()
    rows.append(["2026-02-01 09:00:01", "ZYX@example.org", "", "guides", "Left 4", "", "Equal"])
    rows.append(["2026-02-01 09:05:01", "zyx@example.org", "", "Guides", "", "", ""])
    answers = read(desk, rows)
    assert desk.said(answers) == EXPECTED | {"Guides/1": {"Catch:Cost": 4, "Cost:Quiet": 1}}
    assert any("export.csv, line 2, then export.csv, line 4" in text for text in answers.warnings)
    assert "Left out, as they hold no answers: export.csv, line 5." in answers.warnings
    assert answers.respondents["source"].tolist() == ["export.csv, line 4", "export.csv, line 3"]


def test_one_persons_replies_to_two_surveys_are_joined(desk):
    desk.write("a.csv", google())
    desk.write("b.csv", google(["Cost [No change]", "Cost [Bag limit]"], [[8, 2], [1, 9]]))
    said = desk.said(desk.read())
    assert said["Guides/1"] == EXPECTED["Guides/1"] | {
        "No change in Cost": 8,
        "Bag limit in Cost": 2,
    }


@pytest.mark.parametrize(("column", "what"), [(2, "IP address"), (4, "name")])
def test_a_shared_name_or_connection_is_reported_and_both_count(desk, column, what):
    rows = qualtrics()
    rows[4][column] = rows[3][column]
    answers = read(desk, rows)
    assert desk.said(answers) == EXPECTED
    assert any(
        f"same {what}" in w and "line 4 and export.csv, line 5" in w for w in answers.warnings
    )


def test_previews_are_left_out(desk):
    answers = read(desk, qualtrics(status=("Survey Preview", 0)))
    assert list(desk.said(answers)) == ["Agency/1"]
    assert "previews, tests, spam or rejected replies: line 4" in answers.warnings[0]


def test_a_name_or_address_typed_as_the_group_is_not_shown(desk):
    rows = google()
    rows[1][3], rows[2][3] = "zyx wvu", "qpo@example.org"
    assert list(desk.said(read(desk, rows))) == ["Group 1/1", "Group 2/2"]


def test_groups_spelled_nearly_alike_are_pointed_out(desk):
    rows = google()
    rows[1][3], rows[2][3] = "Sport anglers", "Sport angler"
    assert any("count as two stakeholders" in text for text in read(desk, rows).warnings)


def test_a_typed_wide_table_holds_ratios_matched_by_heading(desk):
    desk.outline("# Goal\n- a\n- b\n- c")
    answers = desk.read("stakeholder,respondent,a_b,b_c,a_c\nX,r1,2,3,6\n")
    assert desk.said(answers) == {"X/r1": {"a:b in Goal": 2, "b:c in Goal": 3, "a:c in Goal": 6}}


def test_ratings_are_told_from_columns_that_only_mention_an_item(desk):
    headings = [f"How important is {item}?" for item in ("Catch", "Cost", "Quiet")]
    headings += ["Options for Catch [Bag limit]", "Options for Cost [Bag limit]"]
    headings += ["Years spent studying Cost", "Comments on Catch", "Comments on Quiet", "Age group"]
    own = [7, "9 - vital", "neutral (5)", 1, 2, 24, "More, please", "", "30-39"]
    answers = read(desk, google(headings, [own, own]))
    assert desk.said(answers)["Guides/1"] == {
        "Catch": 7,
        "Cost": 9,
        "Quiet": 5,
        "Bag limit in Catch": 1,
        "Bag limit in Cost": 2,
    }
    assert any("with 9 the highest" in text for text in answers.warnings)
    assert any('did not read "Years spent studying Cost"' in text for text in answers.warnings)


def test_labels_in_other_scripts_or_that_differ_only_in_signs(desk):
    desk.outline("# 湖\n- 漁獲\n- 費用\n  - <5 kg\n  - >5 kg\n- Pêche")
    answers = desk.read("group,漁獲と費用,peche_vs_漁獲,>5 kg vs <5 kg\nX,2,3,4\n")
    assert desk.said(answers)["X/1"] == {
        "漁獲:費用 in 湖": 2,
        "Pêche:漁獲 in 湖": 3,
        ">5 kg:<5 kg in 費用": 4,
    }


def test_half_an_answer_is_skipped_and_the_side_decides(desk):
    rows = google_two_step()
    rows[1][5], rows[1][9] = "", 7
    answers = read(desk, rows)
    assert desk.said(answers)["Guides/1"] == {"Catch:Quiet": 1 / 2, "Cost:Quiet": 1}
    assert any("only the side or only the strength" in text for text in answers.warnings)


def test_ratings_that_stop_at_five_are_questioned(desk):
    headings = [f"{parent} [{item}]" for parent, item in desk.hierarchy.links]
    answers = read(desk, google(headings, [[1, 2, 3, 4, 5, 4, 3, 2]] * 2))
    assert any("no rating is above 5" in warning for warning in answers.warnings)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (qualtrics([[7, 3, 9], [1, "", 5]]), "could be ratios or positions"),
        (google(answers=[[-3, 2, 1], [9, "", -5]]), "which side a minus sign"),
        (qualtrics([[7, 10, -99], [17, "", 5]]), 'line 4, column "Q2_3": "-99" is not'),
        (google(answers=[["Catch 3 times less", "", ""], WORDS[1]]), '"Catch 3 times less" is not'),
        (google(["cacth vs Cost", *PAIRS[1:]]), 'Did you mean "Catch"?'),
        (google([*PAIRS[:2], "Stock fry vs Bag limit"]), 'under any of "Catch" and "Cost"'),
        (google([*PAIRS[:2], PAIRS[0]]), 'asks the same as the column "Catch vs Cost"'),
        (google([*PAIRS[:2], "Your sector?"]), "the stakeholder could be in any of"),
        (google(["Catch", "Cost", "Quiet"], [[1, 10, 3], [1, 2, 3]]), '"10" is not a rating'),
        (google(["Catch [No change]"], [[1], [2]]), 'the outline has it under "Cost"'),
        (google(["Catch or Cost?", "How much?"], [["Cost", 1], ["Cost", 4]]), "never reach 9"),
        (google(["“Catsh” for “A lake that lasts”"], [[1], [2]]), 'Did you mean "Catch"?'),
    ],
)
def test_what_is_unclear_is_said_and_a_mapping_drafted(desk, rows, message):
    said = desk.refusal(rows)
    assert message in said
    assert "answers.mapping.toml" in said
    draft = (desk.folder / "answers.mapping.toml").read_text(encoding="utf-8")
    assert not [private for person in PEOPLE for private in person[1:5] if private in draft]


@pytest.mark.parametrize("heading", ["Catch_Cost", "Catch"])
@pytest.mark.parametrize("date", ["3-Jan", "46025"])
def test_a_date_in_a_wide_table_is_refused_outright(desk, heading, date):
    assert "Excel turns 1/3 into a date" in desk.refusal(
        f"group,{heading},Cost_Quiet\nX,{date},2\n"
    )
    assert not list(desk.folder.glob("*.toml"))


def test_a_slip_in_a_typed_table_needs_no_mapping(desk):
    assert 'line 2, column "Cost": "77" is not a rating' in desk.refusal(
        "group,Catch,Cost\nX,3,77\n"
    )
    assert not list(desk.folder.glob("*.toml"))


@given(st.data())
def test_a_damaged_export_is_read_or_refused_in_words(tmp_path_factory, data):
    rows = data.draw(st.sampled_from([layout for layout in LAYOUTS if layout is not microsoft]))()
    texts = st.sampled_from(["", "Catch", "Equal", "0", "-1", "1/3", "1e999", "#2", '"', "Left"])
    for _ in range(data.draw(st.integers(1, 6))):
        row = data.draw(st.sampled_from(rows))
        row[data.draw(st.integers(0, len(row) - 1))] = data.draw(texts)
    path = tmp_path_factory.mktemp("damaged") / "export.csv"
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(rows[: data.draw(st.integers(1, 9))])
    try:
        values = read_answers(path, parse_outline("# Lake\n- Catch\n- Cost\n- Quiet")).frame[
            "value"
        ]
    except InputError as error:
        assert "export." in str(error)
    else:
        assert values.dropna().between(1 / 17, 17).all()
    for draft in path.parent.glob("*.toml"):
        assert tomllib.loads(draft.read_text(encoding="utf-8"))["confirmed"] is False


@pytest.mark.parametrize(
    ("wording", "answer", "doubt"),
    [
        ("Which is less important: {} or {}?", "Left 3", "asks which matters less"),
        ("Compared with {}, how much more important is {}?", "1/3", "a and b swapped"),
        ("Rank these: {}", 2, "make 1 the best"),
        ("How much does {} matter? (1 = most important)", 2, "make 1 the best"),
    ],
)
def test_wording_that_may_turn_the_answers_round_must_be_confirmed(desk, wording, answer, doubt):
    pairs = [("Catch", "Cost"), ("Cost", "Quiet"), ("Quiet", "Catch")]
    rows = [["Timestamp", *(wording.format(*pair) for pair in pairs)]]
    assert doubt in desk.refusal([*rows, ["2026/03/03 9:09:10", *[answer] * 3]])
    assert (desk.folder / "answers.mapping.toml").exists()


@pytest.mark.parametrize(
    "wording", ["{} compared with {}", "Is {} more or less important than {}?"]
)
def test_wording_that_keeps_the_order_needs_no_mapping(desk, wording):
    rows = [["Timestamp", wording.format("Catch", "Cost")], ["2026/03/03 9:09:10", "1/3"]]
    assert desk.said(desk.read(rows)) == {"Respondent 1/1": {"Catch:Cost": 1 / 3}}

"""Names and addresses, all invented, must reach nothing that a command prints or saves."""

import json
import re
import zipfile

import pytest

PRIVATE = re.compile(r"(?i)zyx|wvu|qpo|example\.org|192\.0\.2|2001:db8")
RATINGS = "stakeholder,respondent,parent,item,rating\n"
PAIRS = "stakeholder,respondent,parent,a,b,ratio\n"


@pytest.fixture
def checked(folder, command, write):
    """Run a command every way, search all its output, and return its tables."""
    write(outline_md="# G\n* a\n* b\n")

    def run(*arguments):
        printed = command(*arguments, "--json")
        texts = [printed.output, command(*arguments, "-o", "out").output]
        for path in (folder / "out").iterdir():
            if path.suffix == ".xlsx":
                with zipfile.ZipFile(path) as book:
                    texts += [book.read(part).decode() for part in book.namelist()]
            else:
                texts.append(path.read_text(encoding="utf-8"))
        assert not [found[0] for text in texts if (found := PRIVATE.search(text))]
        return json.loads(printed.stdout)

    return run


def share_of_a(tables):
    rows = tables["by_stakeholder"]
    return {row["stakeholder"]: row["priority"] for row in rows if row["option"] == "a"}


def test_typed_labels_stay_and_addresses_become_codes(checked, write):
    who = {"biologist": 1, "r1": 1, "zyx@example.org": 9, "192.0.2.7": 9, "2001:db8::7": 3}
    write(answers_csv=PAIRS + "".join(f"Agency,{r},G,a,b,{ratio}\n" for r, ratio in who.items()))
    tables = checked("score", "outline.md", "answers.csv")
    assert {row["respondent"] for row in tables["consistency"]} == {"biologist", "r1", *"123"}
    assert share_of_a(tables) == {"Agency": pytest.approx(0.75)}


def test_an_address_as_a_label_joins_a_persons_files_as_any_label_does(checked, write):
    write(
        one_csv=RATINGS + "Agency,zyx@example.org,G,a,6\n",
        two_csv=RATINGS + "Agency,zyx@example.org,G,b,5\n",
    )
    tables = checked("score", "outline.md", "one.csv", "two.csv")
    assert share_of_a(tables) == {"Agency": pytest.approx(0.75)}


def test_replies_named_after_people(checked, folder):
    table = "Answers of Zyx Wvu\n" + RATINGS + "Guides,Zyx Wvu,G,a,6\nGuides,Zyx Wvu,G,b,5\n"
    form = {
        "kind": "fishwheel answers",
        "format": 1,
        "name": "Qpo Wvu",
        "stakeholder": "Qpo Wvu's lodge",
        "ratings": [
            {"parent": "G", "item": "a", "rating": 8},
            {"parent": "G", "item": "b", "rating": 5},
        ],
        "write_ins": [{"parent": "G", "item": "Ask qpo wvu or qpo@example.org", "rating": 9}],
    }
    files = {
        "Zyx Wvu.csv": table,
        "Zyx Wvu copy.csv": table,
        "Qpo.csv": "Respondent: Qpo Zyx\n,a,b\na,1,4\nb,,1\n",
        "Wvu.json": json.dumps(form),
        "Zyx.pdf": "",
        "~$Zyx.xlsx": "",
    }
    (folder / "replies").mkdir()
    for name, text in files.items():
        (folder / "replies" / name).write_text(text, encoding="utf-8")
    tables = checked("score", "outline.md", "replies")
    assert share_of_a(tables) == pytest.approx(
        {"Group 1": 4 / 5, "Group 2": 7 / 8, "Guides": 3 / 4}
    )
    assert tables["respondents"][0]["source"] == "reply file 1, line 2"
    assert tables["write_ins"][0]["item"] == "Ask [name removed] or [address removed]"


def export(headings, *people):
    rows = [f"2026/03/0{day} 9:09:10,{who},6,5" for day, who in enumerate(people, start=1)]
    return "\n".join([f"Timestamp,{headings},Rate [a],Rate [b]", *rows])


@pytest.mark.parametrize(
    ("text", "respondents"),
    [
        (export("Group contact person", "Zyx Wvu", "Qpo"), {"Respondent 1": 1, "Respondent 2": 1}),
        (export("Who is answering for your group?", "Zyx Wvu"), {"Respondent 1": 1}),
        (export("Name,Group", "Zyx Wvu,Zyx Wvu Ltd", "Qpo,zyx wvu ltd"), {"Group 1": 2}),
        (export("Name,I am answering as", "Guides,Guides", "Qpo Wvu,Guides"), {"Guides": 2}),
    ],
)
def test_hiding_a_name_leaves_the_groups_as_they_are(checked, write, text, respondents):
    write(export_csv=text)
    rows = checked("score", "outline.md", "export.csv")["stakeholders"]
    assert {row["stakeholder"]: row["respondents"] for row in rows} == respondents


def test_a_matrix_named_after_a_person(checked, folder):
    (folder / "Zyx Wvu.csv").write_text(",a,b,Weight\na,1,3,0.75\nb,,1,0.25\n")
    assert checked("pairwise", "Zyx Wvu.csv")["warnings"]


def test_outlines_named_after_people(checked, folder):
    (folder / "Zyx Wvu.md").write_text("# G\n+ c\n")
    assert checked("merge", "outline.md", "Zyx Wvu.md")["warnings"][0]["message"].startswith(
        "Outline 2"
    )


def test_a_refusal_names_the_real_file(refusal, folder, write):
    write(outline_md="# G\n* a\n* b\n* c\n")
    (folder / "Zyx Wvu.csv").write_text(PAIRS + "Guides,,G,a,b,3\n")
    assert "Zyx Wvu.csv, line 2" in refusal("score", "outline.md", "Zyx Wvu.csv")


def leaning(stakeholder, ratio, respondent=""):
    return f"{stakeholder},{respondent},G,a,b,{ratio}\n"


def weights(tables):
    return {row["stakeholder"]: row["weight"] for row in tables["stakeholders"]}


@pytest.mark.parametrize(
    "voices",
    [("--roster", "roster.csv"), ("--weight", "Zyx@example.org", 3, "--weight", "setnetters", 1)],
)
def test_a_weight_finds_a_stakeholder_who_is_hidden_or_respelled(checked, write, voices):
    write(
        answers_csv=PAIRS + leaning("zyx@example.org", 3) + leaning("Set netters", 1),
        roster_csv="stakeholder,weight\nzyx@example.org,3\nSetnetters,1\nqpo@example.org,1\n",
    )
    tables = checked("score", "outline.md", "answers.csv", *voices)
    assert weights(tables) == {"Group 1": 0.75, "Set netters": 0.25}


def test_a_neutral_name_is_never_one_that_a_stakeholder_has(checked, write):
    write(
        answers_csv=PAIRS
        + leaning("Respondent 1", 1)
        + leaning("group 1", 4)
        + leaning("zyx@example.org", 9),
        export_csv=export("Name", "Qpo Wvu"),
    )
    assert share_of_a(checked("score", "outline.md", "export.csv", "answers.csv")) == pytest.approx(
        {"Respondent 1": 0.5, "Respondent 2": 0.75, "group 1": 0.8, "Group 2": 0.9}
    )


def test_hiding_a_name_leaves_the_redraws_as_they_are(tables, write):
    def firmness(ending):
        rows = [
            leaning(f"tribe{ending}", 5, f"staff{ending}"),
            leaning(f"tribe{ending}", 0.5, "elder"),
            leaning("Hunters", 0.25, "1"),
            leaning("Hunters", 2, "2"),
            leaning("Lodges", 0.8),
        ]
        write(outline_md="# G\n* a\n* b\n", answers_csv=PAIRS + "".join(rows))
        return tables("score", "outline.md", "answers.csv")["firmness"]

    assert firmness("@example.org") == [pytest.approx(row) for row in firmness("")]

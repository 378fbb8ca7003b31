import subprocess
import sys
from pathlib import Path

import pytest

WORKED = Path(__file__).parent / "worked"
SCORE = ("score", WORKED / "hierarchy.md", WORKED / "ratings.csv")
RATINGS = "stakeholder,respondent,parent,item,rating\n"


def messages(found):
    return " ".join(row["message"] for row in found["warnings"])


def test_the_fixed_tables_have_their_columns(write, tables):
    write(
        pairs_csv="stakeholder,respondent,parent,a,b,ratio\n"
        "Lodges,x,Habitat,Bank erosion,Water quality,3\n"
    )
    found = tables(*SCORE, "pairs.csv")
    assert list(found["options"][0]) == ["rule", "option", "priority", "rank"]
    assert list(found["issues"][0]) == ["rule", "issue", "local", "global"]
    assert list(found["by_stakeholder"][0]) == ["stakeholder", "option", "priority"]
    assert found["consistency"] == [
        {"stakeholder": "Lodges", "respondent": "x", "parent": "Habitat", "cr": 0}
    ]
    for expected in (
        "Leak",
        "only child",
        "1 item went unanswered",
        "3 groups of items went wholly",
    ):
        assert expected in messages(found)


def test_an_outline_without_options_gives_issue_weights_and_no_leak(write, tables):
    write(outline_md="# G\n- a\n- b\n", answers_csv=RATINGS + "S,,G,a,6\nS,,G,b,5\n")
    found = tables("score", "outline.md", "answers.csv")
    assert [row["global"] for row in found["issues"]] == pytest.approx([0.75, 0.25] * 3)
    assert (
        found["options"]
        == found["by_stakeholder"]
        == found["consistency"]
        == found["warnings"]
        == []
    )


def test_options_a_roster_and_a_study_file_set_the_same_voices(write, tables):
    write(
        roster_csv="Stakeholder,Weight,Subset\nagency,2,\nAnglers,1,users\nGuides,1,Users\nLodges,1,users\n",
        study_toml=f"""format = 1
[stakeholders]
hierarchy = '{SCORE[1]}'
answers = ['{SCORE[2]}']
weights = {{ Agency = 2 }}
subsets = {{ users = ["Anglers", "Guides"] }}
""",
    )
    typed = tables(
        *SCORE,
        "--weight",
        "Agency",
        2,
        "--subset",
        "users",
        "Anglers",
        "--subset",
        "users",
        "Guides",
    )
    rostered = tables(*SCORE, "--roster", "roster.csv")
    assert typed["models"] == rostered["models"] == tables("score", "study.toml")["models"]
    assert [row["weight"] for row in typed["stakeholders"]] == [0.5, 0.25, 0.25]
    assert '"Lodges", from whom no answers came' in messages(rostered)
    assert (
        tables("score", ".", "--scale", "raw")["options"]
        == tables(*SCORE, "--weight", "Agency", 2, "--scale", "raw")["options"]
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("--weight", "Gides", 2), 'Did you mean "Guides"?'),
        (("--weight", "Guides", "nan"), "a weight is a number"),
        (("--weight", "Guides", 1, "--weight", "guides", 2), "twice"),
        (
            ("--weight", "Guides", 0, "--weight", "Agency", 0, "--weight", "Anglers", 0),
            "every weight is 0",
        ),
        (("--subset", "maximin", "Guides"), "name of a group rule"),
        (("--roster", "short.csv"), 'no row for "Anglers" and "Guides"'),
        (("--roster", "bare.csv"), 'add a column "weight"'),
        (("--random-index", "saaty"), "saaty-1980"),
        (("--random-index", ""), "saaty-1980"),
        (("--max-cr", "nan"), "max_cr"),
        (("--variant", "x"), "Only a study has variants"),
        (("--funding", "twice.csv"), 'line 3: "Tax" is rated twice'),
    ],
)
def test_bad_options_exit_2_with_the_fix(write, refusal, arguments, message):
    write(short_csv="stakeholder,weight\nAgency,1\n", bare_csv="stakeholder,town\nAgency,x\n")
    write(twice_csv="stakeholder,vehicle,rating\nA,Tax,3\nA,tax,4\n")
    assert message in refusal(*SCORE, *arguments)


def test_an_outline_alone_asks_for_answers(refusal):
    assert "needs answers" in refusal(*SCORE[:2])


def test_an_option_with_nothing_to_act_on_is_pointed_out(tables):
    assert "max_cr has no effect" in messages(tables(*SCORE, "--max-cr", 0.1))


def test_the_cut_says_whom_it_drops_and_what_would_mend_it(write, tables):
    sets = {"1": (2, 6, 3), "2": (9, "1/9", 5)}
    rows = [
        f"S,{who},G,{pair},{r}\n"
        for who, ratios in sets.items()
        for pair, r in zip(("a,b", "a,c", "b,c"), ratios, strict=True)
    ]
    write(
        outline_md="# G\n* a\n* b\n* c\n",
        answers_csv="stakeholder,respondent,parent,a,b,ratio\n" + "".join(rows),
    )
    assert 'but counted: 1 set of comparisons (S (2) under "G")' in messages(
        tables("score", "outline.md", "answers.csv")
    )
    found = tables("score", "outline.md", "answers.csv", "--max-cr", 0.1)
    assert [row["priority"] for row in found["by_stakeholder"]] == pytest.approx([0.6, 0.3, 0.1])
    assert [(row["respondent"], row["reason"]) for row in found["dropped"]] == [
        ("2", "inconsistent")
    ]
    assert found["mends"][0]["cr_after"] == 0


def test_the_funding_summary(write, tables):
    write(
        funding_csv="stakeholder,vehicle,rating,band\n"
        "A,Stamp,9,$0-5\nB,stamp,7,$0-5\nC,Stamp,8,$6-10\nD,Stamp,,\nA,Tax,2,\nB,Tax,6,high\nC,Tax,4,low\n"
    )
    stamp, tax = tables(*SCORE, "--funding", "funding.csv")["funding"]
    assert list(stamp.values()) == ["Stamp", 3, 8, 1, pytest.approx(3**-0.5), 7, 9, "$0-5", "$6-10"]
    assert (tax["sd"], tax["first_choice"], tax["second_choice"]) == (2, "high; low", "")


def test_the_seed_fixes_the_redraws(tables):
    first, again, other = (tables(*SCORE, "--seed", seed)["firmness"] for seed in (1, 1, 2))
    assert first == again != other


def test_merge_writes_an_outline_and_overwrites_nothing(write, tables, refusal, command, folder):
    write(
        one_md="# G\n- Habitat\n  * Boardwalks\n",
        two_md="# G\n- habitat\n  * Board walk\n- Crowding\n",
    )
    found = tables("merge", "one.md", "two.md", "--into", "all.md")
    merged = "# G\n\n- Habitat\n  * Boardwalks\n  * Board walk\n- Crowding\n"
    assert (folder / "all.md").read_text(encoding="utf-8") == merged
    assert [(row["label"], row["other"]) for row in found["near_duplicates"]] == [
        ("Boardwalks", "Board walk")
    ]
    assert "already exists" in refusal("merge", "one.md", "two.md", "--into", "all.md")
    assert "one of the outlines" in refusal(
        "merge", "one.md", "two.md", "--into", "one.md", "--overwrite"
    )
    command("merge", "one.md", "two.md", "--into", "all.md", "--overwrite", "--goal", "New")
    assert (folder / "all.md").read_text(encoding="utf-8").startswith("# New")


def test_scoring_never_loads_numba():
    code = "import sys, fishwheel; fishwheel.score('kenai'); sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0

import random
import tracemalloc
from datetime import datetime

import pytest

from surveys.answers.outline import read_hierarchy
from surveys.errors import InputError

RATINGS = "stakeholder,respondent,parent,item,rating\n"
PAIRS = "stakeholder,parent,a,b,ratio\n"
GOAL = "A lake that lasts"


def test_ratings_come_back_in_the_outlines_spelling(desk):
    answers = desk.read(
        RATINGS + "Guides,g1,a LAKE that lasts, catch ,7\nguides,g1,cost,bag  limit,2\n"
        "Guides,g1,Cost,No change,\n"
    )
    assert desk.said(answers) == {"Guides/g1": {"Catch": 7, "Bag limit in Cost": 2}}
    assert answers.frame["value"].isna().sum() == 1
    assert answers.warnings == ()


def test_columns_are_matched_by_heading_under_a_title(desk):
    answers = desk.read(
        "Workshop answers\n\nRatio;B;Group;A\n1/3;Cost;Agency;Catch\n0,5;Quiet;Agency;Cost\n"
    )
    assert desk.said(answers) == {"Agency/": {"Catch:Cost": 1 / 3, "Cost:Quiet": 0.5}}


def test_one_table_may_mix_ratings_and_comparisons(desk):
    answers = desk.read(
        "stakeholder,parent,item,rating,a,b,ratio\nA,Cost,No change,4,,,\nA,goal,,,Catch,Cost,3\n"
    )
    assert desk.said(answers) == {"A/": {"No change in Cost": 4, "Catch:Cost": 3}}


def test_stakeholders_may_stand_side_by_side(desk):
    answers = desk.read(
        f"parent,item,Agency,Guides,Mean\n{GOAL},Catch,7,2,4.5\nCost,No change,,9,9\n"
    )
    assert desk.said(answers) == {
        "Agency/1": {"Catch": 7},
        "Guides/2": {"Catch": 2, "No change in Cost": 9},
    }


def test_a_shared_option_needs_its_parent(desk):
    message = desk.refusal("stakeholder,item,rating\nA,Bag limit,5\n")
    assert 'line 2: the outline has "Bag limit" under "Catch" and "Cost"' in message


def test_a_conflict_names_both_judgements(desk):
    message = desk.refusal(PAIRS + f"A,{GOAL},Catch,Cost,3\nA,{GOAL},Cost,Catch,5\n")
    assert 'line 3: "Cost" matters 5 times as much as "Catch"' in message
    assert '"Catch" matters 3 times as much as "Cost" (answers.csv, line 2)' in message


@pytest.mark.parametrize(
    ("times", "reverse"), [(3, "1/3"), (3, "0.33"), (6, "0.16"), (7, "0.14"), (8, "0.13")]
)
def test_a_repeat_counts_once_and_keeps_the_exact_value(desk, times, reverse):
    answers = desk.read(PAIRS + f"A,{GOAL},Cost,Catch,{reverse}\nA,{GOAL},Catch,Cost,{times}\n")
    assert desk.said(answers) == {"A/": {"Catch:Cost": times}}
    assert "line 3 repeats reply file 1, line 2" in answers.warnings[0]


@pytest.mark.parametrize(("first", "second"), [(8, 9), ("1/8", "1/9"), (1, 1.1), (20, 24)])
def test_neighbouring_values_are_no_repeat(desk, first, second):
    rows = f"A,{GOAL},Catch,Cost,{first}\nA,{GOAL},Catch,Cost,{second}\n"
    assert "Keep one of the two" in desk.refusal(PAIRS + rows)


def test_a_conflict_is_found_across_files(desk):
    desk.write("a.csv", RATINGS + f"A,x,{GOAL},Catch,3\n")
    desk.write("b.csv", RATINGS + f"a,X,{GOAL},Catch,4\n")
    message = desk.refusal()
    assert "b.csv, line 2" in message
    assert "a.csv, line 2" in message


def test_every_problem_of_every_file_is_listed(desk):
    desk.write(
        "a.csv",
        RATINGS + f"A,x,{GOAL},cacth,3\nA,x,{GOAL},Cost,11\n,x,Cost,Quiet,2\nB,x,{GOAL},cacth,3\n",
    )
    desk.write("b.csv", PAIRS + f"A,{GOAL},Catch,Catch,2\n")
    message = desk.refusal()
    assert 'line 2 (and 1 more): "cacth" is not in the outline. Did you mean "Catch"?' in message
    assert 'line 3, column "rating": 11 is above 9' in message
    assert 'line 4, column "stakeholder": the cell is empty' in message
    assert '"Quiet" is not under "Cost"' in message
    assert "b.csv, line 2: an item is compared with itself" in message


@pytest.mark.parametrize("stored", [datetime(2026, 1, 3), "3-Jan", 46025])
def test_a_fraction_that_excel_made_a_date_is_refused(desk, stored):
    rows = [PAIRS.strip().split(","), ["A", GOAL, "Catch", "Cost", stored]]
    message = desk.refusal({"Guides": rows}, name="answers.xlsx")
    assert 'sheet "Guides", cell E2' in message
    assert "1/3" in message


@pytest.mark.parametrize(
    ("headings", "offer"),
    [
        ("stakeholder,parent,item,ratng", "ratng"),
        ("stakholder,respondent,item,rating", "stakholder"),
    ],
)
def test_a_misspelt_heading_is_pointed_out(desk, headings, offer):
    assert f'Did you mean "{offer}"?' in desk.refusal(f"{headings}\nA,Cost,No change,3\n")


def test_labels_stay_labels(desk):
    desk.outline("# NA\n- 1.10\n- 1.1\n- =SUM(A1)")
    answers = desk.read(RATINGS + "NA,007,NA,1.10,3\nNA,007,NA,1.1,4\nNA,007,NA,'=SUM(A1),5\n")
    assert desk.said(answers) == {"NA/007": {"1.10 in NA": 3, "1.1 in NA": 4, "=SUM(A1) in NA": 5}}


def test_an_address_in_place_of_a_respondent_gets_a_code(desk):
    answers = desk.read(RATINGS + f"A,pat@example.org,{GOAL},Catch,3\nA,1,{GOAL},Catch,4\n")
    assert desk.said(answers) == {"A/2": {"Catch": 3}, "A/1": {"Catch": 4}}
    assert answers.respondents["source"].tolist() == [
        "reply file 1, line 2",
        "reply file 1, line 3",
    ]


def test_the_order_of_rows_changes_nothing(desk):
    chance = random.Random(1)
    rows = [
        [group, person, *link, chance.randint(1, 9)]
        for group in ("Guides", "guides", "Agency")
        for person in (f"{group[0]}{ord(group[0])}", f"p{ord(group[0])}")
        for link in desk.hierarchy.links
    ]
    expected = desk.said(desk.read([RATINGS.strip().split(","), *rows]))
    chance.shuffle(rows)
    assert desk.said(desk.read([RATINGS.strip().split(","), *rows])) == expected
    assert {name.split("/")[0] for name in expected} == {"Guides", "Agency"}


def test_a_long_table_takes_little_memory_for_each_row(desk):
    links = [",".join(link) for link in desk.hierarchy.links]
    path = desk.write(
        "big.csv",
        RATINGS + "".join(f"G{n % 9},r{n},{link},5\n" for n in range(5000) for link in links),
    )
    tracemalloc.start()
    answers = desk.read()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert answers.files == (path,)
    assert len(answers.frame) == 40_000
    assert peak < 450 * 40_000  # 1 GB for 10,000 respondents of 211 ratings, even at 8 a person


def test_an_outlines_problem_names_its_file(desk):
    with pytest.raises(InputError, match=r"^goals\.md, line 3: "):
        read_hierarchy(desk.write("goals.md", "# Lake\n- Catch\n- catch\n"))


@pytest.mark.parametrize(
    ("encoding", "group", "items"),
    [
        ("cp1251", "Гиды", ("Улов", "Цена")),
        ("cp949", "어민", ("어획", "비용")),
        ("gbk", "渔民", ("渔获", "成本")),
        ("cp950", "漁民", ("漁獲", "成本")),
        ("cp1250", "Rybáři", ("Úlovek", "Peněz")),
        ("cp1253", "Ψαράδες", ("Αλιεία", "Κόστος")),
    ],
)
def test_the_outlines_labels_settle_a_short_files_code_page(desk, encoding, group, items):
    desk.outline(f"# A lake that lasts\n- {items[0]}\n- {items[1]}\n")
    text = f"stakeholder,parent,a,b,ratio\n{group},goal,{items[0]},{items[1]},3\n"
    (desk.folder / "answers.csv").write_bytes(text.encode(encoding))
    answers = desk.read()
    assert desk.said(answers) == {f"{group}/": {":".join(items): 3}}
    assert not answers.warnings

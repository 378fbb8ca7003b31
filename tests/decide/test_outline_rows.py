from dataclasses import replace

import pytest

from decide.outline import parse_outline
from decide.outline_rows import Row, pasted_rows, rows_of, with_rows

TREE = [("Catch", 0), ("Size", 1), ("Fry", 2), ("Number", 1), ("Cost", 0)]
COMMENTED = """\
Agreed in May

# Lake
<!-- the anglers' -->
- Catch
    > Taken home,
    > each year.
    * Fry

<!-- the agency's -->
- Cost
- Quiet

To be reviewed.
"""


@pytest.mark.parametrize(
    "text",
    [
        "•\tCatch\r\no\tSize\r\n\uf0a7\tFry\r\no\tNumber\r\n•\tCost\r\n",
        "1.\tCatch\n1.1.\tSize\n1.1.1.\tFry\n1.2.\tNumber\n2.\tCost",
        "1. Catch\na. Size\n1) Fry\nb. Number\n2. Cost",
        "Catch\n    Size\n        Fry\n    Number\nCost",
        "Catch\t\t\n\tSize\t\n\t\tFry\n\tNumber\t\nCost\t\t\n",
        "Catch\tSize\tFry\nCatch\tNumber\t\nCost\t\t\n",
        "Issue\tSub-issue\tOption\nCatch\tSize\tFry\n\tNumber\t\nCost\t\t\n",
    ],
)
def test_a_paste_is_nested_as_it_was_laid_out(text):
    goal, rows = pasted_rows(text)
    assert (goal, [(row.label, row.depth) for row in rows]) == ("", TREE)


def test_a_sheets_headings_tell_the_goal_the_options_and_the_notes():
    text = "Goal\tIssue\tSub-issue\tOption\tNote\n"
    text += "Lake\tCatch\tSize\tFry\tYearly\nLake\tCatch\t\tNets\t"
    assert pasted_rows(text) == (
        "Lake",
        [Row("Catch"), Row("Size", 1), Row("Fry", 2, True, "Yearly"), Row("Nets", 1, True)],
    )


def test_comments_stay_with_their_rows():
    goal, (catch, fry, cost, quiet) = rows_of(COMMENTED)
    assert with_rows(COMMENTED, goal, [catch, fry, cost, quiet]) == COMMENTED
    assert with_rows(COMMENTED, "Trout", [replace(cost, label="Price"), catch, Row("Jobs")]) == (
        "Agreed in May\n\n# Trout\n<!-- the anglers' -->\n\n<!-- the agency's -->\n- Price\n"
        "- Catch\n  > Taken home, each year.\n- Jobs\n\nTo be reviewed.\n"
    )


def test_a_faulty_file_is_mended_by_saving_its_rows():
    text = "# Lake\n- Catch\nCost\n- Quiet\n"
    assert parse_outline(with_rows(text, *rows_of(text))).issues == ("Catch", "Cost", "Quiet")

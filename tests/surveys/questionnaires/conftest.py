import pytest

from decide.outline import parse_outline

LAKE = """\
# A lake that lasts
- Catch
  * Stock fry
  * Bag limit
- Cost
  * Bag limit
  * No change
- Quiet
  * No motors
"""
REORDERED = """\
# A lake for good
- quiet
  * No motors
- Cost
  * No change
  * Bag limit
  * A new option
- Catch
  * Bag limit
  * Stock fry
"""
AWKWARD = (
    "</script><script>document.title='run'</script>",
    "=SUM(A1)",
    "${name} & $x$",
    "[bold](x) {{ 7*7 }}",
    "../x",
    "1/3",
    "2",
    'Say "no", or not',
    "Pêche 漁獲",
)


@pytest.fixture
def lake():
    return parse_outline(LAKE)


@pytest.fixture
def reordered():
    """The lake after a meeting: another order, a reworded goal and one more option."""
    return parse_outline(REORDERED)


@pytest.fixture
def awkward():
    """Labels that a page, a spreadsheet or a form service might take for instructions."""
    return parse_outline("\n".join(["# <b>Goal</b>", *(f"- {label}" for label in AWKWARD)]))


@pytest.fixture
def judged():
    """Answers as {(parent, item, other): value}, with the goal as "" and pairs in sorted order."""

    def as_dict(answers, hierarchy):
        found = {}
        for row in answers.frame.dropna().itertuples():
            parent = "" if row.parent == hierarchy.goal else row.parent.capitalize()
            item, other = row.item.capitalize(), row.other.capitalize()
            if other and other < item:
                found[parent, other, item] = 1 / row.value
            else:
                found[parent, item, other] = row.value
        return found

    return as_dict

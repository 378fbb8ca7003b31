import pytest
from hypothesis import given
from hypothesis import strategies as st

from decide.likeness import near_duplicates
from decide.merging import merge_outlines
from decide.outline import format_outline, parse_outline


def merged(*texts):
    return merge_outlines([parse_outline(text) for text in texts])


def test_the_union_keeps_every_placement_and_counts_who_named_it():
    union = merged(
        "# G\n- Crowding\n  * Permits", "# H\n- CROWDING\n  * Zones\n- Banks\n  * permits"
    )
    expected = "# G\n\n- Crowding\n  * Permits\n  * Zones\n- Banks\n  * Permits\n"
    assert format_outline(union.hierarchy) == expected
    assert union.named_by["G", "Crowding"] == (0, 1)
    assert union.conflicts == ()


def test_outlines_that_nest_two_issues_in_opposite_ways_make_no_loop():
    union = merged("# G\n- a\n  - b", "# G\n- b\n  - a\n    * x")
    assert union.hierarchy.outline_order == (("G", "a"), ("a", "b"), ("a", "x"))
    assert [position for position, _ in union.conflicts] == [1, 1]


def test_one_label_as_issue_and_option_stays_two_items():
    union = merged("# G\n- a\n  * Patrols", "# G\n- Patrols\n  * Boats")
    assert union.hierarchy.options == ("Patrols (option)", "Boats")
    assert "also an issue" in union.conflicts[0][1]


@given(st.integers(0, 10**6), st.integers(0, 10**6))
def test_nothing_is_lost_and_merging_with_itself_adds_nothing(random_case, first, second):
    one, other = (parse_outline(random_case(seed, stakeholders=0)[0]) for seed in (first, second))
    assert set(merge_outlines([one, other]).hierarchy.graph) == {*one.graph, *other.graph}
    assert merge_outlines([one, one]).hierarchy.outline_order == one.outline_order


@pytest.mark.parametrize(
    ("first", "second", "alike"),
    [
        ("Boardwalks", "Board walk", True),
        ("Bank erosion", "Erosion of banks", True),
        ("Habitat", "Habtiat", True),
        ("Pêche sportive", "Peche sportive", True),
        ("Limit guides", "Limit the guides", True),
        ("Share capped at 50%", "Share capped at 65%", False),
        ("Bank erosion", "Bank plants", False),
        ("???", "!!!", False),
    ],
)
def test_near_duplicates(first, second, alike):
    assert bool(near_duplicates([first, "Something else", second])) == alike

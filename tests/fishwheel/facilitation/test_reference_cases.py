"""Scores set against an independent scorer's, and against published ones."""

import json
from pathlib import Path

import pandas as pd
import pytest
from numpy.testing import assert_allclose

import fishwheel
from fishwheel.study.locating import locate_study

WORKED = Path(__file__).parent / "worked"
REFERENCE = json.loads((WORKED / "reference.json").read_text(encoding="utf-8"))
KENAI = locate_study("kenai").parent


def worked(**options):
    return fishwheel.score(WORKED / "hierarchy.md", WORKED / "ratings.csv", **options)


def column(frame, key, value, **where):
    for name, wanted in where.items():
        frame = frame[frame[name] == wanted]
    return dict(zip(frame[key], frame[value], strict=True))


def exactly(expected):
    return pytest.approx(expected, abs=1e-9, rel=0)


@pytest.mark.parametrize(
    ("variant", "options"),
    [
        (None, {}),
        ("raw_scale", {"scale": "raw"}),
        ("unanswered_as_5", {"unanswered": 5}),
        ("anglers_and_guides", {"weights": {"agency": 0}}),
    ],
)
def test_the_three_rules(variant, options):
    expected = REFERENCE["variants"][variant] if variant else REFERENCE["rules"]
    table = worked(**options)["options"]
    for rule in ("geometric-mean", "maximax", "maximin"):
        wanted = expected[rule.replace("-", "_")]
        assert column(table, "option", "priority", rule=rule) == exactly(wanted["priority"])
        assert column(table, "option", "rank", rule=rule) == wanted["rank"]


def test_each_stakeholder():
    result = worked()
    for name, expected in REFERENCE["stakeholders"].items():
        own = column(result["by_stakeholder"], "option", "priority", stakeholder=name)
        assert own == exactly(expected["options"])
        for key in ("leak", "coverage"):
            assert column(result["stakeholders"], "stakeholder", key)[name] == exactly(
                expected[key]
            )
        for key in ("local", "global"):
            issues = column(result["stakeholder_issues"], "issue", key, stakeholder=name)
            assert issues == exactly(expected[key]["Manage Alder Creek"] | expected[key]["Habitat"])


def test_frequency_options_by_issue_and_a_subset():
    result = worked(top=2, subsets={"users": ["Anglers", "guides"]})
    assert column(result["top_frequency"], "option", "stakeholders") == REFERENCE["top_2_frequency"]
    for issue, expected in REFERENCE["options_by_issue_geometric_mean"].items():
        assert column(result["options_by_issue"], "option", "priority", issue=issue) == exactly(
            expected
        )
    users = REFERENCE["variants"]["anglers_and_guides"]["geometric_mean"]["priority"]
    assert column(result["models"], "option", "priority", model="users") == exactly(users)
    shared = column(result["model_overlap"], "model", "shared_with_mean")
    assert shared == {"geometric-mean": 2, "maximax": 1, "maximin": 1, "users": 1}


def test_kenai_under_equal_ratings(tmp_path):
    items = fishwheel.score("kenai")["hierarchy"][["parent", "item"]]
    items.assign(stakeholder="S", rating=6).to_csv(tmp_path / "equal.csv", index=False)
    result = fishwheel.score(KENAI / "hierarchy.md", tmp_path / "equal.csv")
    expected = REFERENCE["kenai_equal_ratings"]
    assert column(result["by_stakeholder"], "option", "priority") == exactly(expected["options"])
    assert column(result["tree_shape"], "option", "equal_rank") == expected["rank"]
    assert result["stakeholders"]["leak"][0] == exactly(expected["leak"])


def test_what_the_kenai_readme_says_of_the_tree():
    result = fishwheel.score("kenai")
    tree, published = result["hierarchy"], pd.read_csv(KENAI / "published" / "table_2_5_ranks.csv")
    alone = set(tree.query("only_child and kind == 'option'")["item"])
    assert (len(alone), len(alone & set(published["option"])), tree["dead_end"].sum()) == (
        21,
        9,
        26,
    )
    equal = result["tree_shape"].set_index("option")["equal_rank"]
    assert equal[published["option"][0]] == 1
    assert (equal <= equal[published["option"]].max()).sum() == 21
    assert result["models"]["model"].nunique() == 6
    assert "illustrative" in result.alerts[0]


def test_kenai_is_reproduced_where_it_can_be():
    checks = fishwheel.reproduce("kenai")["checks"]
    differing = checks[checks["status"] == "differs"]
    assert differing[["published", "computed"]].to_numpy().tolist() == [[43, 44], [3, 2], [3, 1]]
    assert checks["status"].value_counts().to_dict() == {
        "matches": 17,
        "not reproducible": 5,
        "differs": 3,
    }


def long_answers(source, parents, stakeholder, path):
    """Signed wide columns, in which a negative number favours the left item, as a long table."""
    wide = pd.read_csv(source)
    rows = [
        (stakeholder(row), row["respondent"], parents[a], a, b, -v if v < 0 else f"1/{v}")
        for _, row in wide.iterrows()
        for pair, v in row.items()
        if "_" in pair
        for a, b in [pair.split("_")]
    ]
    columns = ["stakeholder", "respondent", "parent", "a", "b", "ratio"]
    pd.DataFrame(rows, columns=columns).to_csv(path, index=False)
    return path


GROUPINGS = {
    "one stakeholder": lambda row: "All",
    "each their own": lambda row: f"P{row['respondent']}",
}


@pytest.mark.parametrize("grouping", GROUPINGS)
def test_city200(outside, tmp_path, grouping):
    home = outside / "ahp" / "city200"
    expected = json.loads((home / "reference.json").read_text(encoding="utf-8"))
    items = expected["settings"]["items"]
    outline = tmp_path / "city.md"
    outline.write_text("# City\n" + "".join(f"- {item}\n" for item in items), encoding="utf-8")
    parents = dict.fromkeys(items, "City")
    answers = long_answers(
        home / "data/judgements.csv", parents, GROUPINGS[grouping], tmp_path / "a.csv"
    )

    def weights(result):
        return list(column(result["issues"], "issue", "local", rule="geometric-mean").values())

    result = fishwheel.score(outline, answers, random_index=1.1081014)
    cr = result["consistency"]["cr"]
    assert list(cr[:6]) == exactly(expected["first_cr"])
    assert (cr.mean(), (cr <= 0.1).sum()) == exactly((expected["mean_cr"], 130))
    assert weights(result) == exactly(expected["eigenvector_weights"]["aip"])
    s_star = result["consensus_within" if grouping == "one stakeholder" else "consensus"]["s_star"]
    assert s_star[0] == exactly(expected["s_star"])
    pooled = fishwheel.score(outline, answers, aggregate="judgements")
    assert weights(pooled) == exactly(expected["aij"]["weights"])
    assert len(fishwheel.score(outline, answers, max_cr=0.1)["dropped"]) == 200 - 133
    if grouping == "each their own":
        own = fishwheel.score(outline, answers, method="column-mean")["stakeholder_issues"]
        means = own.groupby("issue")["local"].mean()[items]
        assert list(means) == exactly(expected["column_mean_weights"]["mean"])


@pytest.mark.parametrize("grouping", GROUPINGS)
def test_edible_cities(outside, tmp_path, grouping):
    home = outside / "ahp" / "edible_cities"
    nodes = json.loads((home / "reference.json").read_text(encoding="utf-8"))["nodes"]
    labels = dict(zip(nodes, ["crit", *nodes["crit"]["items"]], strict=True))
    parents = {item: labels[name] for name, node in nodes.items() for item in node["items"]}
    branches = (
        f"- {labels[name]}\n" + "".join(f"  - {item}\n" for item in nodes[name]["items"])
        for name in list(nodes)[1:]
    )
    outline = tmp_path / "outline.md"
    outline.write_text("# crit\n" + "".join(branches), encoding="utf-8")
    source = home / "data" / "judgements.csv"
    answers = long_answers(source, parents, GROUPINGS[grouping], tmp_path / "a.csv")
    groups = pd.read_csv(source).groupby("group")["respondent"]
    subsets = {name: [f"P{n}" for n in people] for name, people in groups}
    apart = grouping == "each their own"
    result = fishwheel.score(outline, answers, max_cr=0.1, subsets=subsets if apart else None)

    individual = pd.read_csv(home / "published" / "individual.csv")
    for name, label in labels.items():
        cr = column(result["consistency"], "respondent", "cr", parent=label)
        assert_allclose(
            [cr[str(n)] for n in individual["respondent"]], individual[f"cr_{name}"], atol=1e-9
        )
        assert (result["dropped"]["parent"] == label).sum() == 141 - nodes[name]["consistent"]["n"]
    published = pd.read_csv(home / "published" / "group_weights.csv").set_index("item")
    issues = (
        result["issues"].query("rule == 'geometric-mean'").set_index("issue").loc[published.index]
    )
    assert_allclose(issues["local"], published["local_weight"], atol=1e-7, rtol=0)
    assert_allclose(issues["global"][3:], published["global_weight"][3:], atol=1e-7, rtol=0)
    if apart:
        s_star = column(result["consensus"], "parent", "s_star")
        assert s_star == exactly(
            {labels[n]: node["consistent"]["s_star"] for n, node in nodes.items()}
        )
        first = [nodes[name]["consistent_by_group"]["ngo"]["aip"][0] for name in ("crit", "env")]
        assert column(result["models"], "issue", "priority", model="ngo")["clim"] == exactly(
            first[0] * first[1]
        )

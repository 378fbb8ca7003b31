"""Study files as people save them, and what they are told about their mistakes."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fishwheel.inputs.variants import WeightedVariants, weighted_variants
from fishwheel.study.loading import load_study
from fishwheel.study.locating import bundled_studies, locate_study
from surveys.errors import InputError

LAKE = """\
format = 1
title = "Lac à l'Île"

[stock]
ages = [3, 4, 5]
survival = 0.65  # the "natural" part
maturity = [0.5, 1, 1]
selectivity = [
    0.2,  # young fish [age 3
    0.8, 1,
]
year = 2026
abundance = [9000, 6000, 8000]

[risk]
years = 5
threshold = 10000
limit = 0.25

[[state]]
name = "poor years"
probability = 0.3
recruitment = { kind = "lognormal", median = 3000, sigma = 0.6 }

[[state]]
name = "usual"
probability = 0.7
recruitment = { kind = "constant", value = 8000 }

[[strategy]]
name = "plan"
rule = "steps"
steps = [[10000, 0.10], [15000, 0.125]]
"""
VARIANTS = """
[[variant]]
name = "frail"
description = "Fewer survive"
stock.survival = 0.5
state."poor years".recruitment.median = 1000

[[variant]]
name = "frailer"
based_on = "frail"
without = ["risk.limit"]
state.usual.recruitment = { kind = "lognormal", median = 10, sigma = 1 }
strategy.plan = { rule = "constant", rate = 0.1 }

[[variant]]
name = "blend"
average = ["frail", "frailer"]
weights = [0.25, 0.75]
"""


@pytest.fixture
def load(tmp_path):
    def load(text, encoding="utf-8", **options):
        (tmp_path / "study.toml").write_bytes(text.encode(encoding))
        return load_study(tmp_path, **options)

    return load


@pytest.fixture
def problems(load):
    def problems(text):
        with pytest.raises(InputError) as refusal:
            load(text)
        assert all("study.toml" in problem for problem in refusal.value.problems)
        return [problem.partition("study.toml")[2] for problem in refusal.value.problems]

    return problems


def tables(study):
    return study.title, study.stock, study.risk, study.state, study.strategy


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (LAKE, "utf-8-sig"),
        (LAKE, "utf-16"),
        (LAKE, "cp1252"),
        (LAKE.replace("\n", "\r\n"), "utf-8"),
        (LAKE.replace("\n", "\r"), "utf-8"),
        (re.sub('"(.*?)"', r"“\1”", LAKE), "utf-8"),
        (re.sub('"(.*?)"', r"„\1“", LAKE), "utf-8"),
        (re.sub('"(.*?)"', r"‘\1’", LAKE), "cp1252"),
        (re.sub('"(.*?)"', r'“\1"', LAKE), "utf-8"),
        (LAKE.replace(" = ", "\u00a0=\u00a0"), "utf-8"),
    ],
    ids=range(10),
)
def test_a_file_from_any_editor_reads_like_a_clean_one(load, text, encoding):
    assert tables(load(text, encoding)) == tables(load(LAKE))


def test_curly_quotes_inside_text_are_kept(load):
    assert load(LAKE.replace("Lac à l'Île", "The “old” plan – 2’")).title == "The “old” plan – 2’"


@pytest.mark.parametrize(
    "path", [r"data\draws.csv", r"data\new\table.csv", r"data\\x.csv", r"a\Users\u.csv"]
)
def test_windows_paths_lead_to_the_same_file(load, tmp_path, path):
    study = load(LAKE.replace("[9000, 6000, 8000]", f'"{path}"'))
    assert study.file(study.stock.abundance.draws) == tmp_path / path.replace("\\", "/")


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("threshold", "treshold", 'line 17, risk.treshold: unknown key. Did you mean "threshold"?'),
        ("[risk]", "[risks]", 'line 15, risks: unknown key. Did you mean "risk"?'),
        ("sigma", "sgima", 'line 23, state."poor years".recruitment.sgima: unknown key. Did you'),
        ('"constant"', '"konstant"', 'line 28, state.usual.recruitment.kind: "konstant" is not'),
        ("years = 5\n", "", "line 15, risk.years: this key is missing"),
        ("years = 5", 'years = "5"', 'expected a whole number, not "5". Remove the quotes.'),
        ("limit = 0.25", "limit = 25", "line 18, risk.limit: must be at most 1, not 25. Write 25%"),
        ("limit = 0.25", "limit = nan", "line 18, risk.limit: "),
        ("limit = 0.25", "limit = 25%", "line 18: cannot read `limit = 25%`. Write a percentage"),
        ("limit = 0.25", "limit = 0,25", "line 18: cannot read `limit = 0,25`. Write numbers as"),
        (
            "limit = 0.25",
            "limit = 0.25\nlimit = 0.3",
            "line 19: cannot read `limit = 0.3`. This is",
        ),
        ("limit = 0.25", 'title = "x"', "line 18, risk.title: unknown key. It belongs at the top"),
        ("limit = 0.25", "plus_group = true", "It may belong under [stock]"),
        ('name = "plan"', "name = plan", "line 31: cannot read `name = plan`. Put text in quotes"),
        ("[[strategy]]", "[strategy]", "Write [[strategy]], with double brackets."),
        ("0.125]", '"x"]', "line 33, strategy.plan.steps, item 2, item 2: expected a number"),
        ("format = 1", "format = 2\nnovelty = 1", "line 1, format: format 2 is newer"),
        ("format = 1\n", "", "format: this key is missing"),
        ("[risk]", "[fit]\n[risk]", "line 15, fit: this has no effect without [[source]]"),
    ],
)
def test_a_mistake_gets_one_message_with_its_line_key_and_fix(problems, old, new, expected):
    (problem,) = problems(LAKE.replace(old, new))
    assert expected in problem


def test_all_problems_are_listed_at_once(problems):
    text = LAKE.replace("0.65", "-1").replace("limit", "limt").replace("0.7", "7")
    assert [re.search(r"line (\d+)", problem)[1] for problem in problems(text)] == ["6", "18", "27"]


def test_a_panel_that_nothing_uses_and_an_empty_study_are_errors(problems):
    panel = '[[panel]]\nname = "experts"\nhierarchy = "h.md"\nanswers = ["a.csv"]'
    assert "nothing uses this panel" in problems(LAKE + panel)[0]
    assert "describes nothing" in problems("format = 1")[0]


def test_variants_override_deeply_by_name_and_leave_the_study_alone(load):
    study = load(LAKE + VARIANTS)
    frail, frailer = study.with_variant("frail"), study.with_variant("frailer")
    assert (study.variant, study.stock.survival.value, frail.stock.survival.value) == (
        None,
        0.65,
        0.5,
    )
    assert (frail.state[0].recruitment.median, frail.state[0].recruitment.sigma) == (1000, 0.6)
    assert (frailer.stock.survival.value, frailer.risk.limit, frail.risk.limit) == (0.5, None, 0.25)
    assert (frailer.state[1].recruitment.value, frailer.strategy[0].steps) == (None, None)
    assert study.variants == {"frail": "Fewer survive", "frailer": "", "blend": ""}


def test_an_average_lists_its_members(load):
    study = load('default_variant = "blend"\n' + LAKE + VARIANTS)
    averaged = weighted_variants(study)
    assert [part.variant for part in averaged.variants] == ["frail", "frailer"]
    assert averaged.shares == (0.25, 0.75)
    frail = study.with_variant("frail")
    assert weighted_variants(frail) == WeightedVariants((frail,), (1,))


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("stock.survival = 0.5", "stock.survival = 5", "line 38, stock.survival: "),
        ("stock.survival", "stock.survivl", "line 38, stock.survivl: unknown key. Did you mean"),
        ("median = 1000", "sigma = -1", 'line 39, state."poor years".recruitment.sigma: must be'),
        ("state.usual", "state.usul", 'state.usul: nothing has this name. Did you mean "usual"?'),
        ('based_on = "frail"', 'based_on = "fail"', "line 43, variant.frailer.based_on: no other"),
        ('description = "Fewer survive"', 'based_on = "frailer"', "based on each other"),
        ('"risk.limit"', '"risk.limt"', 'line 44, variant.frailer.without: the study has no "risk'),
        ("0.75]", "0.5]", "line 51, variant.blend.weights: the weights sum to 0.75"),
        ('["frail", "frailer"]', '["frail", "blend"]', "not a variant that can be averaged"),
        ("weights = [0.25, 0.75]", "stock.survival = 0.1", "no effect in an average"),
        ('name = "blend"', 'name = "frail"', "two variants have this name"),
    ],
)
def test_a_variants_mistake_points_at_the_variants_line(problems, old, new, expected):
    assert expected in problems(LAKE + VARIANTS.replace(old, new))[0]


def test_a_mistake_shared_by_every_variant_is_listed_once(problems):
    assert len(problems(LAKE.replace("2026", "true") + VARIANTS)) == 1


def test_an_unknown_variant_suggests_the_nearest(load):
    with pytest.raises(InputError, match='Did you mean "blend"'):
        load(LAKE + VARIANTS, variant="blnd")


def test_a_later_problem_is_placed_by_name_or_position(load):
    study = load(LAKE)
    for key in ("state.usual.probability", "state[1].probability", ("state", 1, "probability")):
        assert str(study.problem(key, "no.")).endswith("line 27, state.usual.probability: no.")


def test_a_study_is_a_file_a_folder_or_a_bundled_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    bundled = bundled_studies()["kenai"] / "study.toml"
    assert locate_study("Kenai") == locate_study(bundled) == locate_study(bundled.parent) == bundled
    (tmp_path / "kenai").mkdir()
    assert locate_study("kenai") == bundled
    (tmp_path / "kenai" / "study.toml").touch()
    assert locate_study("kenai").resolve() == tmp_path / "kenai" / "study.toml"
    for name, fix in [("kenia", 'Did you mean "kenai"'), (".", "holds no"), ("x.toml", "no such")]:
        with pytest.raises(InputError, match=fix):
            locate_study(name)


PIECES = [*"\"'[]{}=,.#\n\\“”", "true", "1e999", "[]", "{}", "name", "2026-01-01", "9" * 30]


@given(
    st.lists(st.tuples(st.integers(0, 999), st.integers(0, 9), st.sampled_from(PIECES)), max_size=3)
)
def test_a_damaged_file_loads_or_is_refused_in_words(tmp_path_factory, edits):
    text = LAKE + VARIANTS
    for place, length, piece in edits:
        text = text[:place] + piece + text[place + length :]
    path = tmp_path_factory.getbasetemp() / "damaged.toml"
    path.write_text(text, encoding="utf-8")
    try:
        assert load_study(path).path == path
    except InputError as refusal:
        assert all(problem.startswith(str(path)) for problem in refusal.problems)

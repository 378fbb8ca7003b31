import shutil
import tomllib
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
import tomlkit

from surveys.answers.finding import Source
from surveys.answers.labels import Labels
from surveys.answers.mapping import mapping_beside
from surveys.answers.settling.settlement import export_in, settle

LAKE = "# A lake that lasts\n- Catch\n- Cost\n- Quiet\n"
GERMAN = """\
Gruppe;F1;F1b;F2;F2b;F3;F3b
A;links;etwas;links;viel;beide;
B;rechts;viel;beide;;links;viel
"""
CITIES = {"envi": "clim bdiv ciec", "soci": "kedu comm part", "econ": "qual lvcs affo"}


def settled(desk, export, picks=(), earlier=None):
    """As a person would: each pick is named by its subject, and its choice by its first words."""
    labels, picked = Labels(desk.hierarchy), {}
    grid, path = export_in(Source(export), labels), mapping_beside(export)
    found = settle(grid, labels, path, picked, earlier or {})
    for subject, words in dict(picks).items():
        pick = next(pick for pick in found.picks if subject in pick.subject)
        picked[pick.key] = next(c.value for c in pick.choices if c.words.startswith(words))
        found = settle(grid, labels, path, picked, earlier or {})
    return found


def confirmed(desk, export, picks=()):
    """The answers by way of the mapping file, which gives the same picks when opened again."""
    found = settled(desk, export, picks)
    assert not found.problems and all(pick.chosen for pick in found.picks)
    mapping_beside(export).write_text(tomlkit.dumps(found.keys), encoding="utf-8")
    assert settled(desk, export, earlier=found.keys).keys == found.keys
    return desk.read()


@pytest.mark.parametrize(
    ("table", "picks", "expected"),
    [
        (
            GERMAN,
            {"links": "The first", "rechts": "The second", "etwas": "3", "viel": "5"},
            {"Catch:Cost": 3, "Catch:Quiet": 5, "Cost:Quiet": 1},
        ),
        (
            "group,Catch vs Cost,Catch vs Quiet,Quiet vs Cost\nA,-2,0,4\n",
            {"answer a pair": "-3 is the second item by 4"},
            {"Catch:Cost": 1 / 3, "Catch:Quiet": 1, "Quiet:Cost": 5},
        ),
        (
            "group,Catch vs Cost,Catch vs Quiet,Quiet vs Cost\nA,-2,0,4\n",
            {"answer a pair": "Something else", "“4”": "The second item, 9"},
            {"Catch:Cost": 3, "Catch:Quiet": 1, "Quiet:Cost": 1 / 9},
        ),
        (
            "group,Catch vs Cost,Catch vs Quiet,Quiet vs Cost\n"
            "A,Cost much more,Quiet much more,Quiet much more\n",
            {},
            {"Catch:Cost": 1 / 5, "Catch:Quiet": 1 / 5, "Quiet:Cost": 5},
        ),
        (
            "group,Catch vs Cost,Quiett vs Cost,Catsh vs Quiet\nA,3,1/2,4\n",
            {},
            {"Catch:Cost": 3, "Quiet:Cost": 1 / 2, "Catch:Quiet": 4},
        ),
        (
            "group,Which is less important: Catch or Cost\nA,Left 3\n",
            {},
            {"Cost:Catch": 3},
        ),
        (
            "group,Children,Q1,Q2,Q3\nA,2,5,1,4\n",
            {"Children": "Not an answer"},
            {"Catch": 9, "Cost": 1, "Quiet": 7},
        ),
        (
            "group,Rank these - Catch,Rank these - Cost,Rank these - Quiet\nA,1,9,3\n",
            {},
            {"Catch": 9, "Cost": 1, "Quiet": 7},
        ),
        (
            "group,Catch,Cost,Quiet\nA,Extremely important,Not at all important,Sort of\n",
            {"Sort of": "A rating of 4"},
            {"Catch": 9, "Cost": 1, "Quiet": 4},
        ),
        (
            "group,Catch or Cost,How much,Quiet or Catch,How much\nA,Fang,3,Fang,5\n",
            {"Fang": "The item “Catch”"},
            {"Catch:Cost": 3, "Quiet:Catch": 1 / 5},
        ),
        ("group,Catch vs Cost\nA,Left 3\n", {"Left": "The other"}, {"Catch:Cost": 1 / 3}),
        (
            "group,Q1,Q2\nA,7,3\n",
            {"asked for": "Some ratings", "Q1": "Quiet", "Q2": "Cost (first) or Catch"},
            {"Quiet": 7, "Cost:Catch": 3},
        ),
    ],
)
def test_picks_make_a_mapping_that_reads_as_was_meant(desk, table, picks, expected):
    desk.outline(LAKE)
    said = desk.said(confirmed(desk, desk.write("export.csv", table), picks))
    assert next(iter(said.values())) == pytest.approx(expected)


def test_what_would_be_the_toss_of_a_coin_is_not_guessed(desk):
    desk.outline(LAKE)
    found = settled(desk, desk.write("a.csv", GERMAN))
    assert {p.subject.split("”")[0][1:] for p in found.picks if not p.chosen} == {
        *("links", "rechts", "etwas", "viel")
    }
    assert [pick.subject for pick in found.picks if pick.by_order] == ["F1", "F2", "F3"]
    named = desk.write("b.csv", "group,Which is less important: Catch or Cost\nA,Catch 3\n")
    assert [pick.chosen for pick in settled(desk, named).picks if pick.note] == [""]


def test_no_answer_in_one_column_cannot_take_away_a_side_in_another(desk):
    desk.outline(LAKE)
    table = "group,Catch or Cost,How much\nA,1,9\nB,2,3\nC,-1,\nD,1,-1\n"
    assert "cannot both" in settled(desk, desk.write("a.csv", table)).problems[0]


def test_a_real_export_of_two_questions_a_pair_takes_one_pick(desk, outside):
    lines = [f"- {issue}\n  - " + "\n  - ".join(items.split()) for issue, items in CITIES.items()]
    desk.outline("\n".join(["# Cities", *lines]))
    data = outside / "ahp" / "edible_cities" / "data"
    export = shutil.copyfile(data / "sosci_export.tsv", desk.folder / "export.tsv")
    frame = confirmed(desk, export, {"AU01": "clim (first) or bdiv"}).frame
    signed = pd.read_csv(data / "judgements.csv", index_col="respondent")
    expected = np.array(
        [signed.at[int(row.respondent), f"{row.item}_{row.other}"] for row in frame.itertuples()]
    )
    assert len(frame) == 1692
    np.testing.assert_allclose(frame["value"], np.where(expected < 0, -expected, 1 / expected))


def test_confirming_a_clear_export_changes_no_answer(desk, outside):
    desk.outline("# Fishery\n- Escapement\n- Harvest\n- Stability\n- Cost")
    folder = outside / "ahp" / "exports"
    ratios = pd.read_csv(folder / "expected.csv", dtype=str)["ratio"].dropna()
    exports = [*folder.glob("*.xlsx"), *set(folder.glob("*.csv")) - {folder / "expected.csv"}]
    assert len(exports) == 7
    for file in exports:
        export = shutil.copyfile(file, desk.folder / f"export{file.suffix}")
        values = confirmed(desk, export).frame["value"].dropna()
        assert sorted(values) == pytest.approx(sorted(float(Fraction(r)) for r in ratios))
        export.unlink()


def test_a_hand_written_mapping_is_the_starting_point(desk):
    desk.outline(LAKE)
    export = desk.write("a.csv", "Q1,Q2,Q3\n1,6,3\n2,4,-99\n")
    text = """stakeholder = "Guides"\nchoices = [6, 4, 2, 2, 4, 6]\nvalues = { "-99" = "" }
    pairs = [{ a = "Quiet", b = "Cost", column = "Q1" }, { a = "Catch", b = "Cost", column = "Q2" },
    { a = "Catch", b = "Quiet", column = "Q3" }]"""
    desk.write("a.mapping.toml", text)
    before = desk.said(desk.read())
    again = settled(desk, export, earlier=tomllib.loads(text))
    desk.write("a.mapping.toml", tomlkit.dumps(again.keys))
    assert desk.said(desk.read()) == before


def test_a_meaning_that_was_given_to_a_known_word_is_kept(desk):
    desk.outline(LAKE)
    export = desk.write("a.csv", "group,Catch or Cost,By how much?\nA,Cost,strongly\n")
    found = settled(desk, export, earlier={"values": {"strongly": 4}})
    assert [said.meaning for said in found.said(0)] == ['"Cost" matters 4 times as much as "Catch"']

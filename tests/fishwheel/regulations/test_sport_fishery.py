"""The sport-fishery template: its numbers follow from its tables, and its advice is sound."""

import tomllib

import pandas as pd
import pytest

import fishwheel
from fishwheel.study.locating import starting_points

LAKE = starting_points()["sport-fishery"]
STUDY = tomllib.loads((LAKE / "study.toml").read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def result():
    return fishwheel.run(LAKE, workers=1)


def estimates(method, file, **options):
    found = fishwheel.estimate(method, table=LAKE / file, **options)
    assert not found.warnings
    return found["estimates"].set_index("quantity")["estimate"]


def test_the_study_holds_what_its_creel_sheets_give():
    (sector,) = STUDY["sector"]
    last, effort = sector["last_year"], estimates("creel-effort", "days.csv")
    assert [4 * last["trips"], last["kept"]] == pytest.approx(list(effort[:2]), rel=0.002)
    fitted = estimates("bag-limit", "trips.csv", bag=last["bag"])["dispersion"]
    assert sector["dispersion"] == pytest.approx(fitted, rel=0.002)
    growth = estimates("von-bertalanffy", "lengths.csv").to_dict()
    assert STUDY["stock"]["length"] == pytest.approx(growth, rel=0.003)


def test_it_warns_only_that_the_answers_are_invented(result):
    (warning,) = result.warnings
    assert "illustrative" in warning


def test_the_winner_takes_a_real_harvest_where_today_is_too_risky(result):
    ranked = result["decision"].query("rule == 'geometric-mean'").set_index("strategy")
    harvest = result["risk"].query("state == 'all'").set_index("strategy")["mean_harvest"]
    assert not ranked["admissible"]["6 fish"]
    assert harvest[ranked["rank"].idxmin()] > 1000
    assert result["preferred"]["mean_harvest"].min() > 1000


def test_the_search_measures_a_regulation_as_the_study_does(result):
    columns = ["mean_harvest", "catch_per_trip", "large_fish", "days_open"]
    tried = result["candidates"].query("anglers_bag == 2 and anglers_days == 150")
    own = result["risk"].query("strategy == '2 fish' and state == 'all'")
    pd.testing.assert_frame_equal(*(t[columns].reset_index(drop=True) for t in (tried, own)))


def test_the_stakeholders_choice_is_spelled():
    found = fishwheel.search(LAKE, workers=1)
    most, chosen = found["preferred"]["spelling"][:2]
    assert most != chosen
    assert any(sentence.endswith(chosen) for sentence in found.answer)


@pytest.mark.parametrize("column", ["Harvest", "Mean_harvest", "Trips"])
def test_a_column_is_not_taken_for_the_simulated_measure_of_its_name(monkeypatch, column):
    monkeypatch.chdir(LAKE)
    table = pd.DataFrame({"strategy": [each["name"] for each in STUDY["strategy"]], column: 1})
    measure = {"Take fish home": {"measure": column, "worst": 0, "best": 9}}
    people = STUDY["stakeholders"] | {"measures": STUDY["stakeholders"]["measures"] | measure}
    with pytest.raises(fishwheel.InputError, match=f'"{column}" is both simulated and a column'):
        fishwheel.check(STUDY | {"stakeholders": people, "consequences": {"file": table}})

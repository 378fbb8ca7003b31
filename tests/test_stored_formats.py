"""Studies, answers and a saved result as the first release stored them. Never edit format-1."""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import fishwheel

FOLDER = Path(__file__).with_name("format-1")


@pytest.mark.parametrize("study", sorted(FOLDER.glob("*/study.toml")), ids=lambda s: s.parent.name)
def test_a_study_has_no_problem_in_any_variant(study):
    assert "No problems found." in str(fishwheel.check(study))


def test_a_given_stock_keeps_its_risks():
    plan = fishwheel.run(FOLDER / "blank")["risk"].set_index(["strategy", "state"])
    plan = plan.loc["plan", "all"]
    risks = plan[["risk_mean", "risk_worst_year", "risk_any"]].tolist()
    assert risks == pytest.approx([0.136, 0.240, 0.275], abs=0.005)
    assert plan["mean_harvest"] == pytest.approx(1826, rel=0.005)


def test_a_catch_age_study_keeps_its_fit():
    fit = fishwheel.fit(FOLDER / "chatanika", bootstrap=0)["fit"]
    assert fit["objective"].item() == pytest.approx(50.17174, abs=1e-5)


@pytest.mark.parametrize(("study", "expected"), [("seymour", 3139), ("bristol", 17.752)])
def test_a_forecast_stays_the_same(study, expected):
    forecast = fishwheel.forecast(FOLDER / study)["forecast"]
    assert forecast["estimate"].item() == pytest.approx(expected, rel=2e-4)


def test_stocks_without_a_fit_keep_their_quotas():
    harvests = fishwheel.forecast(FOLDER / "southeast")["forecast"]["harvest"].round()
    assert {2609, 316, 621, 726} <= set(harvests)


def test_an_outline_and_its_answers_keep_their_priorities():
    folder = FOLDER / "blank"
    issues = fishwheel.score(folder / "objectives.md", [folder / "answers.csv"])["issues"]
    means = np.cbrt([5 * 5 * 9, 9 * 1 / 3, 3 * 9 / 5])  # what each issue's three ratings are worth
    found = issues.loc[issues["rule"] == "geometric-mean", "global"]
    assert found.tolist() == pytest.approx(means / means.sum())


def test_a_saved_result_is_known_and_keeps_its_tables_and_columns(tmp_path):
    saved = shutil.copytree(FOLDER / "saved", tmp_path / "saved")
    result = fishwheel.pairwise(FOLDER / "matrix.csv")
    with pytest.raises(fishwheel.InputError, match="already holds a result"):
        result.save(saved)
    result.save(saved, overwrite=True)
    for frozen in (FOLDER / "saved").glob("*.csv"):
        assert set(pd.read_csv(frozen)) <= set(pd.read_csv(saved / frozen.name))
    priorities = pd.read_csv(saved / "priorities.csv")["priority"]
    assert priorities.tolist() == pytest.approx([0.6, 0.3, 0.1])

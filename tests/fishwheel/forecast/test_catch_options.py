"""The forecast of a given stock, and the catch options of any stock with ages."""

import math
import pickle
from statistics import NormalDist

import numpy as np
import pytest

import fishwheel
from surveys.errors import InputError

M, WEIGHT, LANDED, RECRUITS = 0.2, 2.0, 3.0, 1000.0
STOCK = {
    "ages": [1],
    "year": 2026,
    "fishing": "continuous",
    "natural_mortality": M,
    "maturity": 1,
    "selectivity": 1,
    "abundance": [5000],
    "weight": [WEIGHT],
    "catch_weight": [LANDED],
    "spawning": {"timing": 0.25, "female_share": 0.5},
    "last_f": 0.3,
    "past_recruits": [RECRUITS] * 3,
}
PLAN = {"name": "plan", "rule": "constant", "rate": 0.15, "rate_of": "F"}


def study(stock=None, **tables):
    return {"format": 1, "stock": STOCK | (stock or {}), **tables}


def baranov(numbers, f):
    """The year's catch, its spawners, and the next year's numbers."""
    z = f + M
    catch = LANDED * numbers * f / z * (1 - math.exp(-z))
    return catch, 0.5 * WEIGHT * numbers * math.exp(-z / 4), numbers * math.exp(-z) + RECRUITS


def test_a_stock_alone_is_forecast_at_spawning_time_and_said_to_be_exact():
    fishwheel.check(study())
    for command in fishwheel.forecast, fishwheel.run:
        result = pickle.loads(pickle.dumps(command(study())))
        row = result["forecast"].iloc[0]
        assert row["estimate"] == pytest.approx(baranov(5000, 0.3)[1])
        assert math.isnan(row["lower"])
        assert "at spawning time in 2026" in result.answer[0]
        assert any("no uncertainty" in warning for warning in result.warnings)
        assert result["catch_options"]["risk"].isna().all()


def test_a_cv_gives_the_lognormal_interval_and_the_rule_its_catch():
    rule = {"rule": "constant", "rate": 0.1, "rate_of": "F", "measure": "total"}
    result = fishwheel.forecast(study({"abundance": {"value": [5000], "cv": 0.3}}, forecast=rule))
    row, sd = result["forecast"].iloc[0], math.sqrt(math.log1p(0.09))
    limits = 10_000 * np.exp(np.array([-1.2816, 1.2816]) * sd)
    assert [row["estimate"], row["harvest"]] == pytest.approx([10_000, baranov(5000, 0.1)[0]])
    assert [row["lower"], row["upper"]] == pytest.approx(limits, rel=2e-3)
    assert not any("no uncertainty" in warning for warning in result.warnings)


def test_unseen_recruits_widen_the_interval():
    curve = {"curve": "beverton-holt", "steepness": 1, "r0": 800, "sigma": 0.5}
    stock = {"recruits_unseen": True, "recruitment": curve, "past_spawners": [4000]}
    stock |= {"ages": [1, 2], "weight": [WEIGHT] * 2, "catch_weight": LANDED}
    exact = study(stock | {"abundance": [0, 1]})
    assert math.isnan(fishwheel.forecast(exact)["forecast"]["lower"][0])
    stock["abundance"] = {"value": [0, 1], "cv": 0.1}
    row = fishwheel.forecast(study(stock, forecast={"measure": "total"}))["forecast"].iloc[0]
    expected = WEIGHT * 800 * np.exp(0.5 * np.array([-1.2816, 0, 1.2816]))
    assert row[["lower", "estimate", "upper"]].tolist() == pytest.approx(expected, rel=0.04)


def test_each_option_follows_baranov_after_the_interim_catch():
    interim, _, numbers = baranov(5000, 0.25)
    risk = {"years": 5, "measure": "total", "threshold": 8000, "interim_catch": interim}
    listed = {"f_options": [0.6], "catch_options": [baranov(numbers, 0.4)[0]]}
    result = fishwheel.run(study(risk=risk | {"paths": 20}, strategy=[PLAN], forecast=listed))
    table = result["catch_options"]
    assert table["option"].tolist()[:3] == ["no catch", "status quo F", "F = 0.6"]
    assert set(table["year"]) == {2027}
    for f, (_, row) in zip([0, 0.3, 0.6, 0.4, 0.15], table.iterrows(), strict=True):
        catch, spawners, after = baranov(numbers, f)
        later = baranov(after, f)[1]
        assert row[["mean_f", "catch", "spawners", "spawners_after", "change"]].tolist() == (
            pytest.approx([f, catch, spawners, later, later / spawners - 1], rel=1e-5)
        )
        assert row["risk"] == (WEIGHT * after < 8000)


def test_the_risk_is_that_of_one_catch_set_whatever_the_stock():
    stock = {"abundance": {"value": [5000], "cv": 0.3}, "fishing": "pulse"}
    risk = {"years": 1, "measure": "total", "threshold": 6000}
    result = fishwheel.forecast(study(stock, risk=risk, strategy=[PLAN]))
    row, sd = result["catch_options"].iloc[-1], math.sqrt(math.log1p(0.09))
    taken = 5000 * -math.expm1(-0.15)
    needed = (6000 / WEIGHT - RECRUITS) * math.exp(M) + taken
    assert row["catch"] == pytest.approx(LANDED * taken, rel=5e-3)
    chance = NormalDist(math.log(5000), sd).cdf(math.log(needed))
    assert row["risk"] == pytest.approx(chance, abs=0.005)


def test_a_catch_that_cannot_be_taken_is_warned_of():
    result = fishwheel.forecast(study(forecast={"catch_options": [1e6]}))
    assert result["catch_options"]["catch"].iloc[-1] < LANDED * 5000
    assert any('"catch of 1,000,000" cannot be taken' in text for text in result.warnings)


def test_with_no_recruitment_there_is_a_forecast_but_no_options():
    bare = study()
    del bare["stock"]["past_recruits"]
    result = fishwheel.forecast(bare)
    assert "catch_options" not in result.tables
    assert any("No catch options" in text and "young fish" in text for text in result.warnings)
    with pytest.raises(InputError, match="young fish"):
        fishwheel.forecast(bare | {"forecast": {"f_options": [0.1]}})


def test_a_fitted_stock_has_options_at_its_last_f(tmp_path):
    fishwheel.init("catch-age", tmp_path / "study")
    result = fishwheel.forecast(tmp_path / "study", bootstrap=0)
    table = result["catch_options"].set_index("option")
    points = fishwheel.per_recruit(tmp_path / "study", bootstrap=0)["reference_points"]
    last = points.set_index("point")["rate"]["last year"]
    assert table["mean_f"]["status quo F"] == pytest.approx(-math.log(1 - last), rel=0.01)
    assert table["catch"]["sliding rate"] == pytest.approx(result["forecast"]["harvest"][0])
    assert table.sort_values("catch")["spawners_after"].is_monotonic_decreasing

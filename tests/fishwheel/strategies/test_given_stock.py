"""A given stock's curve, tables and uncertainty."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import fishwheel
from tests.fishwheel.strategies.given import (
    MATURITY,
    NUMBERS,
    STEADY,
    STOCK,
    WEIGHT,
    M,
    by_year,
    start,
    study,
)

AGES = STOCK["ages"]
PER_RECRUIT = np.exp(-M * np.arange(4)) / [1, 1, 1, 1 - np.exp(-M)]
CURVE = {"curve": "beverton-holt", "steepness": 0.7, "r0": 1000, "sigma": 0.0}
WEIGHTS = pd.DataFrame(np.outer([0.9, 1, 1.1, 1.3], WEIGHT), range(2022, 2026), AGES)
COVARIANCE = np.outer(0.3 * NUMBERS, 0.3 * NUMBERS) * (0.6 ** abs(np.subtract.outer(AGES, AGES)))


def frame(rows):
    return pd.DataFrame(rows, columns=AGES)


def test_units_turn_numbers_and_weights_into_biomass():
    found = start(numbers_unit="millions", weight_unit="kg", biomass_unit="tonnes")
    assert (found.unit, found.stock.size("total")) == ("tonnes", 1000 * NUMBERS @ WEIGHT)


@pytest.mark.parametrize("form", ["beverton-holt", "ricker", "hockey-stick"])
@pytest.mark.parametrize("steepness", [0.4, 1])
@pytest.mark.parametrize(("share", "first_age"), [(1, 0), (0.2, 0), (0.2, 1)])
def test_the_curve_passes_through_r0_and_its_steepness(form, steepness, share, first_age):
    numbers = share * 1000 * PER_RECRUIT
    stock = {
        "ages": range(first_age, first_age + 4),
        "abundance": numbers,
        "spawning": {"timing": {"fishing": 0.0, "natural": 0.5}, "female_share": 0.5},
        "recruitment": CURVE | {"curve": form, "steepness": steepness},
    }
    total = by_year(study(stock, measure="total", years=1))["median"].iloc[0]
    recruits = (total - numbers[1:] @ WEIGHT[1:]) / WEIGHT[0]
    assert recruits == pytest.approx(1000 * (1 if share == 1 else steepness), rel=1e-6)


@pytest.mark.parametrize(("corrected", "median"), [(None, 1), (True, np.exp(-0.32))])
def test_the_curve_is_the_median_unless_it_is_corrected(corrected, median):
    curve = CURVE | {"steepness": 1, "sigma": 0.8, "bias_correction": corrected}
    stock = {"recruitment": curve, "weight": None, "natural_mortality": [9, 9, 9, 4.9]}
    stock |= {"abundance": [1000, 0, 0, 0], "maturity": 1}
    row = by_year(study(stock, years=1, paths=20_000)).iloc[0]
    known = stats.lognorm(0.8, scale=1000 * median).ppf([0.1, 0.5, 0.9])
    assert row[["lower", "median", "upper"]].tolist() == pytest.approx(known, rel=0.04)


def test_unseen_recruits_come_from_the_spawners_of_their_year_of_birth():
    unfished = 1000 * PER_RECRUIT @ (MATURITY * WEIGHT)
    stock = {"recruitment": CURVE, "recruits_unseen": True, "past_spawners": [9000, unfished / 5]}
    stock |= {"abundance": [0, 700, 500, 900]}
    assert start(**stock).stock.abundance[0, 0] == pytest.approx(700)
    left = np.array([700, 700, 1400]) * np.exp(-M)
    found = by_year(study(stock, years=1))["median"].iloc[0]
    assert found == pytest.approx(left @ (MATURITY * WEIGHT)[1:])


def test_a_state_that_ignores_the_curve_is_questioned():
    result = fishwheel.risk(study({"recruitment": CURVE}, tables={"state": STEADY}))
    assert "ignores the stock-recruit curve" in " ".join(result.warnings)


@pytest.mark.parametrize(
    ("given", "times"),
    [
        (WEIGHTS, 1.3),
        ({"file": WEIGHTS, "years": [2022, 2024]}, 1.0),
        ({"file": WEIGHTS, "years": {"from": 2024, "to": 2025}}, 1.2),
        ({"file": pd.DataFrame({"age": AGES, "kg": WEIGHT}), "column": "kg"}, 1.0),
        ({"value": pd.Series(WEIGHT, AGES)[::-1], "cv": pd.Series(0.0, AGES)}, 1.0),
    ],
)
def test_weights_from_tables(given, times):
    found = start(weight=given)
    assert found.stock.weight == pytest.approx(times * WEIGHT)
    assert not found.audit.warnings


def test_numbers_from_a_table_are_those_of_the_stocks_year():
    history = pd.DataFrame(np.outer([2, 1, 3], NUMBERS), range(2025, 2028), AGES)
    assert start(abundance={"file": history}).stock.abundance.tolist() == [NUMBERS.tolist()]


@pytest.mark.parametrize(("correlation", "shared"), [(None, 1), (0.0, 0), (0.5, 0.5)])
def test_a_cv_keeps_the_median_spawners_and_by_default_moves_all_ages_together(correlation, shared):
    cv = np.array([0.5, 0.3, 0.2, 0.2])
    draws = start(
        abundance={"value": NUMBERS, "cv": cv, "correlation": correlation}
    ).stock.abundance
    mean, spawning = draws.mean(axis=0), MATURITY * WEIGHT
    assert np.median(draws @ spawning) == pytest.approx(NUMBERS @ spawning)
    assert mean / mean.sum() == pytest.approx(NUMBERS / NUMBERS.sum(), rel=0.001)
    assert draws.std(axis=0) == pytest.approx(cv * mean, rel=0.005)
    assert np.corrcoef(np.log(draws).T)[0, 1:] == pytest.approx([shared] * 3, abs=0.03)


def test_the_risk_of_an_uncertain_stock_is_the_lognormal_tail():
    stock = {"abundance": {"value": NUMBERS, "cv": 0.4}, "weight": {"value": WEIGHT, "cv": 0.2}}
    stated = by_year(study(years=1))["median"].iloc[0]  # of the median numbers and mean weights
    known = stats.lognorm(np.log(1.16 * 1.04) ** 0.5, scale=stated / 1.04**0.5)
    found = by_year(study(stock, years=1, threshold=known.ppf(0.1), paths=10_000))
    assert found["risk"].iloc[0] == pytest.approx(0.1, abs=0.006)


@pytest.mark.parametrize("index", [None, AGES])
def test_draws_have_the_covariance_given(index):
    found = start(abundance={"value": NUMBERS, "covariance": pd.DataFrame(COVARIANCE, index, AGES)})
    scale = np.outer(0.3 * NUMBERS, 0.3 * NUMBERS)
    draws = found.stock.abundance * NUMBERS.sum() / found.stock.abundance.sum(axis=1).mean()
    assert np.cov(draws.T) / scale == pytest.approx(COVARIANCE / scale, abs=0.03)
    assert not found.audit.warnings


def test_shares_keep_their_means_within_their_bounds():
    curve = CURVE | {"steepness": {"value": 0.9, "cv": 0.1}}
    stock = start(maturity={"value": [0, 0.5, 0.9, 1], "cv": 0.15}, recruitment=curve).stock
    assert stock.maturity.mean(axis=0) == pytest.approx([0, 0.5, 0.9, 1], abs=1e-3)
    assert stock.maturity.std(axis=0) == pytest.approx([0, 0.075, 0.135, 0], abs=1e-3)
    steepness = stock.recruitment.curve.steepness(stock.counts("spawners") @ PER_RECRUIT)
    assert [steepness.mean(), steepness.std()] == pytest.approx([0.9, 0.09], abs=1e-3)
    assert stock.maturity.max() <= 1 and 0.2 < steepness.min() < steepness.max() <= 1


@pytest.mark.parametrize("fishing", ["pulse", "continuous"])
@pytest.mark.parametrize("sectors", [None, [{"name": "nets"}]])
def test_a_path_keeps_one_draw_of_everything(fishing, sectors):
    rows = {
        "abundance": np.outer([1, 1.5], NUMBERS),
        "natural_mortality": np.outer([1, 1.4], [M] * 4),
        "weight": np.outer([1, 0.9], WEIGHT),
        "catch_weight": np.outer([1.5, 0.8], WEIGHT),
        "spawning_weight": np.outer([0.8, 1.2], WEIGHT),
    }
    curves = pd.DataFrame({"steepness": [0.5, 0.9], "r0": [800, 1500]})

    def outcome(stock):
        rule = {"rule": "quota", "quota": 500}
        return by_year(study(stock | {"fishing": fishing}, rule, tables={"sector": sectors}))

    alone = [
        outcome({key: own[k] for key, own in rows.items()} | {"recruitment": CURVE | curve})
        for k, curve in enumerate(curves.to_dict("records"))
    ]
    curve = CURVE | {"steepness": {"draws": curves}, "r0": {"draws": curves["r0"]}}
    both = outcome(
        {key: {"draws": frame(own)} for key, own in rows.items()} | {"recruitment": curve}
    )
    limits = np.sort([each["median"] for each in alone], axis=0).T
    assert both[["lower", "upper"]].to_numpy() == pytest.approx(limits, rel=1e-6)


def changed(cells):
    matrix = COVARIANCE.copy()
    for place, value in cells.items():
        matrix[place] = value
    return {"abundance": {"value": NUMBERS, "covariance": frame(matrix)}}


@pytest.mark.parametrize(
    ("stock", "said"),
    [
        (changed({(1, 1): -5}), 'column "2": a variance cannot be negative'),
        (changed({(0, 2): 0}), 'column "3": this differs from its mirror'),
        (changed({(0, 1): 9e4, (1, 0): 9e4}), "correlation would pass 1"),
        (changed({(0, 2): -4e4, (2, 0): -4e4}), "contradict each other"),
        ({"weight": {"value": WEIGHT, "covariance": frame(COVARIANCE[:3])}}, "3 rows for 4 ages"),
        ({"weight": {"value": WEIGHT, "cv": 20}}, "Write 20% as 0.2"),
        ({"weight": {"value": WEIGHT, "cv": [0.1, 0.2]}}, "2 CVs for 4 ages"),
        ({"weight": {"value": WEIGHT, "years": [2025]}}, "years has no effect"),
        ({"weight": {"cv": 0.1}}, "gives no values"),
        ({"weight": {"value": WEIGHT, "sd": 0.1}}, "stock.weight.sd.*unknown key"),
        ({"weight": {"file": WEIGHTS, "years": [2019]}}, "no values for 2019"),
        ({"weight": WEIGHTS.replace(2.6, np.nan)}, "this is missing"),
        ({"maturity": WEIGHTS}, "above 1"),
        ({"maturity": {"draws": frame([WEIGHT])}}, "above 1"),
        ({"selectivity": [10, 50, 100, 80]}, "out of range"),
        ({"weight": {"draws": frame([WEIGHT])}, "abundance": frame([NUMBERS] * 2)}, "as many"),
        ({"weight": None, "catch_weight": WEIGHT}, "own weight too"),
        ({"weight_unit": "kg"}, "go together"),
        ({"spawning_weight": WEIGHT, "spawning_output": WEIGHT}, "takes its place"),
        ({"mean_f_ages": [3, 6]}, "from 1 to 4"),
        ({"recruitment": CURVE | {"steepness": 1.1}}, "steepness.*above 1"),
        ({"recruitment": CURVE | {"steepness": 0.2}}, "steepness.*too low"),
        ({"recruitment": CURVE | {"r0": [1, 2, 3, 4]}}, "one number"),
        ({"recruitment": CURVE | {"r0": 0}}, "above 0"),
        ({"recruitment": CURVE | {"r0": {"draws": frame([NUMBERS])}}}, "r0"),
        (
            {"recruitment": CURVE | {"sigma": {"draws": pd.Series([0.7], name="steepness")}}},
            "sigma",
        ),
        ({"recruitment": CURVE, "natural_mortality": 0}, "never dies"),
    ],
)
def test_bad_input_is_refused(stock, said):
    with pytest.raises(fishwheel.InputError, match=said):
        start(**stock)


@pytest.mark.parametrize(
    ("stock", "said"),
    [
        ({"catch_weight": 1000 * WEIGHT}, "catch_weight"),
        ({"spawning_weight": 2.2 * WEIGHT}, "spawning_weight"),
        ({"spawning_output": [0, 0.5, 15, 2]}, "the 15 at age 3"),
        ({"natural_mortality": [0.3, 2.5, 0.2, 0.2]}, "the 2.5 at age 2"),
        ({"recruitment": CURVE | {"r0": 1e6}}, "recruitment.r0"),
        ({"abundance": {"value": NUMBERS, "covariance": frame(np.eye(4) / 10)}}, "their logs"),
    ],
)
def test_slips_are_questioned(stock, said):
    assert said in " ".join(start(**stock).audit.warnings)

"""The public core, on a stock simulated here from its own equations."""

import pickle

import numpy as np
import pandas as pd
import pytest

from assess import Abundance, AgeComposition, CatchAgeModel, Closure, Constant, ModelError

AGES, YEARS = np.arange(2, 7), np.arange(2001, 2015)
MATURITY, WEIGHT = np.array([0.1, 0.5, 0.9, 1, 1]), np.array([0.2, 0.3, 0.45, 0.55, 0.6])
SELECTIVITY, SURVIVAL = 1 / (1 + np.exp(-1.5 * (AGES - 3.2))), 0.7
RATES = np.linspace(0.1, 0.35, len(YEARS))


def aged(left, recruits):
    survivors = SURVIVAL * left
    return np.array([recruits, *survivors[:-2], survivors[-2:].sum()])


def history():
    rows = [1000 * 0.6 ** np.arange(len(AGES))]
    recruits = np.random.default_rng(3).lognormal(7, 0.4, len(YEARS) - 1)
    for rate, young in zip(RATES, recruits, strict=False):
        rows.append(aged(rows[-1] * (1 - rate * SELECTIVITY), young))
    return np.array(rows)


NUMBERS = history()
CAUGHT = RATES[:, None] * SELECTIVITY * NUMBERS
SHARES, SPAWNERS = CAUGHT / CAUGHT.sum(axis=1, keepdims=True), NUMBERS @ (MATURITY * WEIGHT)


def model(survey=None, samples=None, **changes):
    settings = {
        "ages": AGES,
        "years": YEARS,
        "survival": SURVIVAL,
        "maturity": MATURITY,
        "weight": WEIGHT,
        "catch": CAUGHT @ WEIGHT,
        "sources": {
            "survey": survey or Abundance(SPAWNERS, cv=0.1, of="mature"),
            "ages": samples or AgeComposition(SHARES, sample_size=300, of="catch"),
        },
    }
    return CatchAgeModel(**settings | changes)


@pytest.fixture(scope="module")
def refits():
    return model().fit().bootstrap(300)


def test_exact_data_give_the_true_stock():
    fit = pickle.loads(pickle.dumps(model().fit()))
    assert fit.numbers.loc[YEARS, AGES].to_numpy() == pytest.approx(NUMBERS, rel=2e-3)
    assert fit.history().estimate.to_numpy() == pytest.approx(SPAWNERS, rel=1e-3)
    assert fit.parameters.estimate["selectivity_age50"] == pytest.approx(3.2, rel=1e-3)


def test_an_index_with_gaps_gives_its_catchability_and_the_numbers():
    index = pd.Series(0.01 * NUMBERS.sum(axis=1), YEARS).drop(2005).reindex(YEARS)
    survey = Abundance(index, cv=0.05, of="total", relative=True)
    fit = model(survey, weight=None, catch=CAUGHT.sum(axis=1), selectivity=SELECTIVITY).fit()
    assert fit.parameters.estimate["survey_catchability"] == pytest.approx(0.01, rel=5e-3)
    assert fit.history("total").estimate[2014] == pytest.approx(NUMBERS[-1].sum(), rel=5e-3)


def test_errors_and_intervals_match_the_scatter_of_fits_to_new_data(refits):
    rng, last = np.random.default_rng(1), []
    for _ in range(60):
        survey = Abundance(SPAWNERS * rng.lognormal(0, 0.1, len(YEARS)), cv=0.1, of="mature")
        samples = AgeComposition(rng.multinomial(300, SHARES) / 300, sample_size=300, of="catch")
        last.append(model(survey, samples).fit().history().estimate[2014])
    scatter, limits = np.std(last, ddof=1), refits.history().loc[2014]
    assert model().fit().history().se[2014] == pytest.approx(scatter, rel=0.25)
    assert limits.upper - limits.lower == pytest.approx(2 * 1.2816 * scatter, rel=0.25)


@pytest.mark.parametrize("rate", [0.0, 0.3])
def test_a_projection_follows_the_true_stock(refits, rate):
    rng, ends = np.random.default_rng(2), []
    for recruits in rng.choice(NUMBERS[:, 0], (2000, 9)):
        numbers = aged(NUMBERS[-1] - CAUGHT[-1], recruits[0])
        for young in recruits[1:]:
            share = rate * (numbers @ (MATURITY * WEIGHT)) / (numbers @ (SELECTIVITY * WEIGHT))
            numbers = aged(numbers * (1 - share * SELECTIVITY), young)
        ends.append(numbers @ (MATURITY * WEIGHT))
    threshold = np.quantile(ends, 0.3)
    outcome = refits.project(Constant(rate), years=8, threshold=threshold, recruitment="resampled")
    assert list(outcome.by_year.index) == list(range(2016, 2024))
    assert outcome.by_year.loc[2023, "median"] == pytest.approx(np.median(ends), rel=0.03)
    assert outcome.by_year.risk[2023] == pytest.approx(0.3, abs=0.06)
    assert outcome.risks.risk_worst_year == pytest.approx(outcome.by_year.risk.max())


def test_by_default_heavy_fishing_costs_a_projection_its_recruits(refits):
    fitted, resampled = (
        refits.project(Constant(0.7), years=25, threshold=1, paths=500, **kind).by_year.iloc[-1]
        for kind in ({}, {"recruitment": "resampled"})
    )
    assert fitted["lower"] < 0.5 * resampled["lower"]


def test_the_results_offer_just_what_the_manual_promises(refits):
    results = model().fit(), refits, refits.project(Closure(), years=1, threshold=1, paths=10)
    assert [[name for name in dir(each) if name[0] != "_"] for each in results] == [
        ["bootstrap", "history", "numbers", "parameters", "widening"],
        ["history", "project"],
        ["by_year", "risks"],
    ]


def test_a_survey_that_scatters_more_than_it_states_widens_the_errors_but_moves_nothing():
    noisy = SPAWNERS * np.exp(0.3 * (-1.0) ** YEARS)
    stock = model(Abundance(noisy, cv=0.1, of="mature"))
    widened, stated = stock.fit(), stock.fit(errors="stated")
    assert 3 < widened.widening.each["survey"] < 3.5 and widened.widening.each["ages"] == 1
    assert (stated.widening == 1).all(axis=None)
    assert widened.history().estimate.equals(stated.history().estimate)
    assert (widened.history().se > 1.3 * stated.history().se).all()
    with pytest.raises(ModelError, match="widened"):
        stock.fit(errors="wide")


def test_a_stock_that_the_data_leave_open_is_refused():
    index = Abundance(SPAWNERS, cv=0.1, of="mature", relative=True)
    with pytest.raises(ModelError, match="do not determine the size"):
        model(index, catch=0 * RATES).fit()


def test_a_catch_in_a_larger_unit_draws_a_warning():
    with pytest.warns(UserWarning, match="same unit"):
        model(catch=CAUGHT @ WEIGHT / 1000, selectivity=SELECTIVITY).fit()


def samples(shares=SHARES, size=100):
    return model(samples=AgeComposition(shares, sample_size=size, of="catch"))


def survey(values=SPAWNERS, cv=0.1, of="mature"):
    return model(Abundance(values, cv=cv, of=of))


@pytest.mark.parametrize(
    ("build", "words"),
    [
        (lambda: samples(200 * SHARES), "adds up to 200"),
        (lambda: samples(0.8 * SHARES), "adds up to 0.8"),
        (lambda: samples(np.where(AGES == 2, np.nan, SHARES)), "partly NaN"),
        (lambda: samples(SHARES[1:]), "each year and age"),
        (lambda: samples(SHARES[0]), "a row for each year"),
        (lambda: samples(pd.DataFrame(SHARES, YEARS, AGES[::-1].astype(str))), "model's ages"),
        (lambda: samples(size=np.where(YEARS == 2003, 0, 50)), "0 in 2003"),
        (lambda: survey(np.where(YEARS == 2003, -999, SPAWNERS)), "Write NaN"),
        (lambda: survey(0 * SPAWNERS), "no logarithm"),
        (lambda: survey(np.nan * SPAWNERS), "no observation"),
        (lambda: survey(pd.Series(SPAWNERS, YEARS + 1)), "model's years"),
        (lambda: survey(cv=15), "15% as 0.15"),
        (lambda: survey(cv=[0.1, 0.2]), "each year"),
        (lambda: survey(of="spawners"), "Choose from"),
        (lambda: model(survival=70), "survival has a value of 70"),
        (lambda: model(survival=[0.7, 0.7, 0.7, 0.7, 0]), "above 0"),
        (lambda: model(maturity=100 * MATURITY), "cannot be above 1"),
        (lambda: model(maturity=MATURITY[1:]), "each age"),
        (lambda: model(maturity=0), "0 at every age"),
        (lambda: model(weight=["heavy"] * 5), "only numbers"),
        (lambda: model(catch=np.nan * RATES), "missing"),
        (lambda: model(catch=-RATES), "negative"),
        (lambda: model(catch=CAUGHT), "each year"),
        (lambda: model(years=(2001, 2014)), "one at a time"),
        (lambda: model(ages=AGES[::-1]), "one at a time"),
        (lambda: model(sources=[SPAWNERS]), "by name"),
        (lambda: model(sources={}), "one data source"),
        (lambda: model().fit().bootstrap(1), "whole number from 20"),
        (lambda: model().fit().history("eggs"), "Choose from"),
    ],
)
def test_bad_input_is_refused_with_the_fix(build, words):
    with pytest.raises(ModelError, match=words):
        build()


@pytest.mark.parametrize(
    "change", [{"rule": 0.2}, {"years": 0}, {"threshold": np.nan}, {"paths": 0.5}, {"seed": -1}]
)
def test_a_bad_projection_is_refused(refits, change):
    with pytest.raises(ModelError, match=next(iter(change))):
        refits.project(**{"rule": Closure(), "years": 5, "threshold": 100} | change)

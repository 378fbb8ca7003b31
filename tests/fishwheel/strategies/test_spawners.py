"""The measure "spawners", against the equations written out again."""

import numpy as np
import pytest
from scipy.optimize import brentq

import fishwheel
from assess.catch_age.closed_loop.observer import Refitting
from fishwheel.analyses.stocks.kinds import study_stock
from fishwheel.study.loading import load_study
from tests.fishwheel.plain_template import init_plain
from tests.fishwheel.strategies.given import (
    MATURITY,
    NUMBERS,
    SELECTIVITY,
    WEIGHT,
    M,
    by_year,
    start,
    study,
)

AT_SPAWNING, IN_CATCH = WEIGHT * [1.3, 1.2, 1.1, 1.05], WEIGHT * [1.6, 1.3, 1.2, 1.1]
RICH = {
    "spawning_weight": AT_SPAWNING,
    "catch_weight": IN_CATCH,
    "spawning": {"timing": {"fishing": 0.4, "natural": 0.3}, "female_share": 0.5},
    "mean_f_ages": [2, 3],
    "last_f": 0.15,
}


def spawners(numbers, f, m=M):
    return 0.5 * numbers * np.exp(-0.4 * f * SELECTIVITY - 0.3 * m) @ (MATURITY * AT_SPAWNING)


def by_hand(rate, years=3, m=M, quotas=None, last_holds_f=False):
    """The rule sees last year's F, and the threshold the year's own."""
    numbers, f, judged, harvests = NUMBERS, 0.15 / 0.75, [], []

    def short(f):
        z = f * SELECTIVITY + m
        return harvests[-1] - numbers * f * SELECTIVITY / z * (1 - np.exp(-z)) @ IN_CATCH

    for year in range(years + 1):
        harvests.append(quotas[year] if quotas else rate * spawners(numbers, f, m))
        if year < years or not last_holds_f:
            f = brentq(short, 0, 5, xtol=1e-14)
        judged.append(spawners(numbers, f, m))
        left = numbers * np.exp(-f * SELECTIVITY - m)
        numbers = np.array([1000, *left[:2], left[2:].sum()])
    return judged[1:], np.mean(harvests[:-1])


@pytest.mark.parametrize(
    "more",
    [
        {},
        {"knowledge": {"kind": "survey", "cv": 0.0}},
        {"tables": {"sector": [{"name": "nets"}]}},
    ],
)
def test_the_threshold_meets_the_years_own_fishing_and_a_rule_the_last(more):
    result = fishwheel.risk(study(RICH, {"rule": "constant", "rate": 0.6}, **more))
    judged, harvest = by_hand(0.6, last_holds_f="knowledge" in more)
    medians = result["risk_by_year"].query("state == 'all'")["median"]
    assert medians.tolist() == pytest.approx(judged, rel=1e-6)
    assert result["risk"]["mean_harvest"].iloc[-1] == pytest.approx(harvest, rel=1e-6)


@pytest.mark.parametrize(
    ("quotas", "more"),
    [
        ([900, 1000, 1100, 1200], {}),
        ([1100] * 4, {"knowledge": {"kind": "survey", "cv": 0.3}}),
        ([900, 1000, 1100, 1200], {"tables": {"sector": [{"name": "nets"}]}}),
    ],
)
def test_the_last_year_s_spawners_meet_a_quota_s_rising_f(quotas, more):
    result = fishwheel.risk(study(RICH, {"rule": "quota", "quota": quotas}, **more))
    judged, harvest = by_hand(0, quotas=quotas)
    assert result["risk"]["final_median"].iloc[-1] == pytest.approx(judged[-1], rel=1e-6)
    assert judged[-1] < 0.97 * by_hand(0, quotas=quotas, last_holds_f=True)[0][-1]
    assert result.tables.get("sectors", {"harvest": [harvest]})["harvest"][0] == pytest.approx(
        harvest
    )


@pytest.mark.parametrize(("rate_of", "warned"), [(None, True), ("F", False), ("mature", False)])
def test_a_share_of_eggs_is_doubted_as_a_harvest(rate_of, warned):
    rule = {"rule": "constant", "rate": 0.1, "rate_of": rate_of}
    result = fishwheel.check(study({"spawning_output": MATURITY * WEIGHT / 50}, rule))
    assert ("eggs may be taken for a catch" in str(result.warnings)) == warned


def test_a_change_of_survival_thins_the_spawners_of_its_first_year():
    change = {"from": 2026, "survival_factor": 0.9}
    found = by_year(study(RICH, {"rule": "constant", "rate": 0.0, "change": change}))
    assert found["median"].tolist() == pytest.approx(by_hand(0, m=M - np.log(0.9))[0], rel=1e-6)


def test_a_search_judges_the_spawners():
    search = {"rule": "constant", "rate": {"from": 0.5, "to": 0.7, "by": 0.05}}
    document = study(RICH, tables={"search": search}, threshold=min(by_hand(0.62)[0]), limit=0.1)
    table = fishwheel.search(document)["candidates"]
    assert table.loc[table["risk_any"] == 0, "rate"].max() == pytest.approx(0.6)


def test_spawning_output_and_a_pulse_before_spawning():
    output, spawning = np.array([0, 0.2, 1, 3]), {"timing": "after-harvest"}
    stock = start(fishing="pulse", spawning_output=output, spawning=spawning, last_f=0.5).stock
    left = 1 - (1 - np.exp(-0.5)) * SELECTIVITY
    assert stock.size("spawners") == pytest.approx(NUMBERS * left @ output)
    assert stock.size("mature") == pytest.approx(NUMBERS * MATURITY @ WEIGHT)


def test_past_spawners_are_the_history_of_the_measure_that_they_count():
    own = study_stock(load_study(study(RICH | {"past_spawners": [1100, 1200]})))
    assert own.history("spawners")["estimate"].tolist() == [1100, 1200]
    assert own.history("mature") is None


def test_spawners_that_would_be_overcounted_are_questioned():
    assert not start(**RICH).audit.warnings
    assert "Add last_f" in start(**RICH | {"last_f": None}).audit.warnings[0]
    assert 'measure = "spawners"' in fishwheel.risk(study(RICH, measure=None)).warnings[0]


@pytest.fixture
def fitted(tmp_path):
    init_plain(tmp_path)
    text = (tmp_path / "study.toml").read_text().split("[forecast]")[0]
    text = text.replace("[stock]\n", "[stock]\nspawning = { timing = 0.5, female_share = 0.4 }\n")
    text += '[risk]\nyears = 2\nthreshold = 300\nmeasure = "spawners"\npaths = 20\n'
    text += '[[state]]\nname = "s"\nrecruitment = { kind = "constant", value = "median" }\n'
    text += '[[strategy]]\nname = "flat"\nrule = "constant"\nrate = 0.5\n'
    (tmp_path / "study.toml").write_text(text)
    return tmp_path / "study.toml"


def test_a_fitted_stock_counts_them_as_its_model_does(fitted):
    own = study_stock(load_study(fitted), bootstrap=0)
    fish, stock = own.fit().variants[0].fit.population, own.start().stock
    counts = 0.4 * 0.7**0.5 * stock.maturity[0] * stock.weight
    assert own.history("spawners")["estimate"].tolist() == pytest.approx(fish.left[0] @ counts)
    coming = stock.abundance[0] * fish.left[0, -1] / fish.numbers[0, -1] @ counts
    forecast = fishwheel.forecast(fitted, bootstrap=0)
    assert [stock.size("spawners"), forecast["forecast"]["estimate"][0]] == pytest.approx(
        [coming] * 2
    )
    assert "spawning stock at spawning" in forecast.answer[0]
    counted = forecast["forecast_at_age"]["counted"]
    assert counted @ stock.weight == pytest.approx(coming)


def test_a_manager_who_refits_follows_the_true_spawners(fitted, monkeypatch):
    seen, watch = [], Refitting.watch

    def spied(self, truth, measures):
        look = watch(self, truth, measures)

        def noted(year):
            perception = look(year)
            seen.append(np.median(perception.measures[0] / truth.measure("spawners", year)))
            return perception

        return noted

    monkeypatch.setattr(Refitting, "watch", spied)
    fitted.write_text(fitted.read_text() + 'knowledge = { kind = "assessment" }\n')
    fishwheel.risk(fitted, bootstrap=0, workers=1)
    assert seen == pytest.approx([1, 1], abs=0.1)


def test_an_average_of_unlike_spawners_is_refused(fitted):
    variants = '[[variant]]\nname = "a"\n[[variant]]\nname = "b"\nstock.spawning.timing = 0.1\n'
    variants += '[[variant]]\nname = "both"\naverage = ["a", "b"]\n'
    fitted.write_text(fitted.read_text() + variants)
    with pytest.raises(fishwheel.InputError, match="in different ways"):
        fishwheel.risk(fitted, bootstrap=0, variant="both")

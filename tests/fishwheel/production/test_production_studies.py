"""A stock with no ages, from its study file to the decision."""

import pickle
import tomllib

import numpy as np
import pandas as pd
import pytest

import fishwheel
from fishwheel.study.locating import starting_points
from surveys.errors import InputError

TEMPLATE = starting_points()["production"]
YEARS = np.arange(2000, 2024)
THERE_AND_BACK = np.interp(YEARS, [2000, 2012, 2015, 2023], [0.05, 0.4, 0.05, 0.1])
RISK = {"years": 5, "threshold": 300, "paths": 500}
FLAT = [{"name": "flat", "rule": "constant", "rate": 0.2}]


def table(values, years=YEARS):
    return pd.DataFrame({"year": years, "value": values})


def simulated(rates=THERE_AND_BACK):
    """The catches and a noisy index of a Schaefer stock with r = 0.4 and K = 1,000."""
    biomass = [1000.0]
    for rate in rates[:-1]:
        biomass.append(biomass[-1] * (1 + 0.4 * (1 - biomass[-1] / 1000) - rate))
    return rates * biomass, np.random.default_rng(2).lognormal(-3, 0.1, len(rates)) * biomass


CATCH, INDEX = simulated()
FADING = INDEX * 0.7 ** (YEARS - 2017).clip(0)


def study(tables=None, **keys):
    own = {"catch": table(CATCH), "index": [table(INDEX)], "process_error": False}
    return {"format": 1, "production": own | keys, **(tables or {})}


def verdicts(**keys):
    return fishwheel.diagnose(study(**keys))["diagnostics"].set_index("check")["verdict"]


def test_the_template_leads_to_a_decision_with_no_doubt_of_its_fit(tmp_path):
    result = pickle.loads(pickle.dumps(fishwheel.run(TEMPLATE)))
    assert not result.alerts
    assert set(result["diagnostics"]["verdict"]) == {"pass"}
    assert list(result["recommendation"]["strategy"]) == ["sliding rate"]
    found = result["parameters"].set_index("name")
    assert found.loc["K", "lower"] < 20_000 < found.loc["K", "upper"]  # as it was simulated
    half = f"{found.loc['Bmsy', 'estimate'] / 2:,.0f} tonnes (50% of Bmsy)"
    assert half in " ".join(result.answer)
    result.save(tmp_path)
    assert {"kobe", "fit", "priors", "memo"} <= {path.stem for path in tmp_path.rglob("*")}


def test_effort_stands_for_the_catch_over_it_and_gaps_are_allowed():
    effort = table(CATCH / INDEX).drop(index=[3, 4, 10])
    residuals = fishwheel.fit(study(index={"file": effort, "effort": True}))["residuals"]
    assert list(residuals["observed"]) == pytest.approx(INDEX[effort.index])


def test_a_future_with_no_chance_in_it_is_never_silent():
    calm, rough = (
        fishwheel.risk(study({"risk": RISK, "strategy": FLAT}, **keys))
        for keys in ({}, {"process_sd": 0.3})
    )
    assert any("no good or bad years" in text for text in calm.warnings)
    assert not any("no good or bad years" in text for text in rough.warnings)
    assert calm["risk"]["risk_any"][0] < 0.01 < 0.1 < rough["risk"]["risk_any"][0]


def test_a_state_may_follow_a_variant_under_the_studys_own_refits():
    states = [{"name": "own", "probability": 0.5}]
    states += [{"name": "slow", "probability": 0.5, "variant": "slow"}]
    tables = {
        "risk": RISK | {"knowledge": "assessment", "paths": 100},
        "strategy": FLAT,
        "state": states,
        "variant": [{"name": "slow", "production": {"r": 0.15}}],
    }
    result = fishwheel.risk(study(tables))
    assert list(result["refits"]["fits"]) == [500, 500]
    assert not result["refits"]["failed_fits"].any()
    final = result["risk"].set_index("state")["final_median"]
    assert final["slow"] > 1.2 * final["own"]  # a slower stock must be larger to have lasted


def test_f_is_the_catch_over_the_biomass_and_follows_an_interim_catch():
    at_fmsy = [{"name": "Fmsy", "rule": "constant", "rate": "Fmsy", "rate_of": "F"}]
    risk = RISK | {"interim_catch": 50, "years": 60}
    result = fishwheel.run(study({"risk": risk, "strategy": at_fmsy}))
    found, fishing = result["parameters"].set_index("name")["estimate"], result["fishing"]
    assert fishing["harvest"].iloc[0] == pytest.approx(50)
    assert fishing["mean_f"].iloc[-1] == pytest.approx(found["r"] / 2)
    assert result["risk"]["final_median"][0] == pytest.approx(found["K"] / 2, rel=0.05)


def test_an_index_that_never_answers_to_the_catch_bars_the_advice():
    flat = table(np.random.default_rng(1).lognormal(0, 0.1, len(YEARS)))
    result = fishwheel.run(study({"risk": RISK, "strategy": FLAT}, index=[flat]))
    assert "not identifiable" in result.alerts[0]
    assert "do not determine the size" in result.answer[0]
    assert result["recommendation"].empty
    assert fishwheel.forecast(study(index=[flat]))["forecast"]["estimate"].isna().all()
    found = verdicts(index=[flat], K={"prior": {"median": 20_000, "log_sd": 0.5}})
    assert (found["data or priors"], found["contrast"]) == ("fail", "caution")


def test_the_default_prior_does_not_hide_that_a_stock_was_hardly_fished():
    catch, index = simulated(THERE_AND_BACK / 100)
    keys = {"catch": table(catch), "index": [table(index)], "process_error": True}
    assert verdicts(**keys)["identifiability"] == "fail"
    assert verdicts(**keys, K={"upper": 40 * catch.max()})["bounds"] == "fail"


def test_a_lower_bound_far_under_the_catches_changes_nothing():
    usual, wide = (fishwheel.fit(study(**keys)) for keys in ({}, {"K": {"lower": 1e-3}}))
    assert list(wide["intervals"]["upper"]) == pytest.approx(usual["intervals"]["upper"], rel=0.05)


@pytest.mark.parametrize("command", [fishwheel.fit, fishwheel.diagnose, fishwheel.forecast])
def test_the_classic_fit_warns_once_of_its_intervals(command):
    assert sum("intervals are too narrow" in text for text in command(study()).warnings) == 1


def test_sound_data_are_faulted_only_for_being_fitted_without_process_error():
    found = verdicts()
    assert list(found.index[found.isin(["caution", "fail"])]) == ["process error"]


@pytest.mark.parametrize(
    ("check", "keys"),
    [
        ("indices agree", {"index": [table(INDEX), table(INDEX * 1.05 ** (YEARS - 2000))]}),
        ("residual runs test", {"index": [table(INDEX * np.exp(0.4 * np.sin(YEARS / 1.7)))]}),
        ("priors against the data", {"r": {"prior": {"median": 0.1, "log_sd": 0.3}}}),
        ("stock size", {"index": [table(INDEX)[:16]], "process_error": True}),
        ("bounds", {"r": {"upper": 0.2}}),
        ("data or priors", {"r": 0.4}),
        ("unfished start", {"catch": table(CATCH)[7:]}),
        ("recent index", {"index": [table(INDEX)[:-5]]}),
        ("retrospective (Mohn's rho)", {"index": [table(FADING)], "process_error": True}),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_fault_is_found(check, keys):
    assert verdicts(**keys)[check] in ("caution", "fail")


def test_a_one_way_trip_is_named():
    catch, index = simulated(np.linspace(0.03, 0.35, len(YEARS)))
    warnings = fishwheel.diagnose(study(catch=table(catch), index=[table(index)])).warnings
    assert any("one-way trip" in text for text in warnings)


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({"catch": table(CATCH).drop(index=5)}, "no catch for 2005"),
        ({"catch": table(0 * CATCH)}, "every catch is 0"),
        ({"index": [table(INDEX * (YEARS != 2003))]}, "2003 is 0"),
        ({"index": [table(INDEX, YEARS - 100)]}, "0 values from 2000"),
        ({"index": [table(INDEX)[:4]]}, "only 4 years"),
        ({"index": {"file": table(INDEX, YEARS + 1), "timing": 0.5}}, "needs the catch of 2024"),
        ({"K": {"prior": {"median": 1, "log_sd": 0.5}}}, "Check its unit"),
        ({"r": {"median": 0.3, "log_sd": 0.5}}, "belong in a prior"),
        ({"r": {"lower": 0.5, "upper": 0.2}}, "leave no room"),
        ({"initial_depletion": 80}, "write 40% as 0.4"),
        ({"process_sd": {"upper": 0.2}}, "for the future alone"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_data_and_priors_are_refused(keys, said):
    with pytest.raises(InputError, match=said):
        fishwheel.check(study(**keys))


@pytest.mark.parametrize(
    ("added", "said"),
    [
        ("[forecast]\nmeasure = 'mature'", "needs ages"),
        ("[risk]\nyears = 5\nthreshold = 1\nmeasure = 'spawners'", "needs ages"),
        ("[[state]]\nname = 'a'\nsurvival = 0.5", "Use productivity"),
        ("[[sector]]\nname = 'a'", r"without \[stock\]"),
        ("[salmon]", "has one stock"),
    ],
)
def test_what_needs_ages_is_refused(added, said):
    with pytest.raises(InputError, match=said):
        fishwheel.check(study({"risk": RISK, "strategy": FLAT} | tomllib.loads(added)))


@pytest.mark.parametrize("command", [fishwheel.per_recruit, fishwheel.compare])
def test_commands_that_need_ages_are_refused(command):
    with pytest.raises(InputError, match=r"with ages|only catch-age"):
        command(TEMPLATE)

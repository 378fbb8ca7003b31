"""Levels that are written as shares of the unfished stock, of Bmsy and of Fmsy."""

import pickle
import tomllib

import pandas as pd
import pytest

import fishwheel
from fishwheel.study.schema.shares import read_relative
from surveys.errors import InputError

UNFISHED = 2000 / (1 - 0.8)  # of one age that gathers its survivors, at the mean recruitment


def study(threshold="40% of unfished", stock=None, more=None, **rule):
    return {
        "format": 1,
        "stock": {"ages": [1], "survival": 0.8, "maturity": 1, "selectivity": 1, "year": 2026}
        | {"abundance": [5000]}
        | ({"past_recruits": [500, 1000, 4500]} if stock is None else stock),
        "risk": {"years": 3, "threshold": threshold, "paths": 200},
        "strategy": [{"name": "plan"} | (rule or {"rule": "constant", "rate": 0.3})],
    } | (more or {})


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("40 % unfished", "40% of unfished"),
        ("40%B0", "40% of unfished"),
        ("0.4 x SSB_0", "40% of unfished"),
        ("12.5 percent of the Unfished Stock", "12.5% of unfished"),
        ("80% of B_MSY", "80% of Bmsy"),
        ("SBmsy", "Bmsy"),
        ("75% F MSY", "75% of Fmsy"),
    ],
)
def test_usual_spellings_are_read(text, meant):
    assert repr(pickle.loads(pickle.dumps(read_relative(text)))) == meant


def test_shares_give_what_their_numbers_give_and_both_are_reported():
    shares = study(rule="sliding", points=[["20% of unfished", 0.1], [6000, 0.4]])
    numbers = study(0.4 * UNFISHED, rule="sliding", points=[[0.2 * UNFISHED, 0.1], [6000, 0.4]])
    result = fishwheel.risk(shares)
    pd.testing.assert_frame_equal(result["risk"], fishwheel.risk(numbers)["risk"])
    assert 0 < result["risk"]["risk_any"].iloc[0] < 1
    said = " ".join(result.answer)
    assert "below 4,000 fish (40% of unfished)" in said
    assert "By the mean past recruitment" in said
    assert "the unfished mature stock is 10,000 fish" in said
    assert "20% of unfished is 2,000 fish" in said


def test_a_search_spans_shares():
    span = {"from": "10% of unfished", "to": "50% of unfished", "by": "20% of unfished"}
    searched = study(more={"search": {"rule": "constant", "rate": 0.3, "threshold": span}})
    fishwheel.check(searched)
    tried = fishwheel.search(searched)["candidates"]["threshold"]
    assert sorted(tried) == pytest.approx([1000, 3000, 5000])


@pytest.mark.parametrize(
    ("bad", "message"),
    [
        (study("40%"), 'is no stock size.*"40% of unfished"'),
        (study("40 of unfished"), 'reads as 4000% of unfished.*"40% of unfished"'),
        (study("0.4% of unfished"), '"40% of unfished"'),
        (study("Fmsy"), "is no stock size"),
        (study("80% of Bmsy"), "risk.threshold.*no stock-recruit curve.*of unfished"),
        (study(stock={}), "no past recruits"),
        (study(rule="steps", steps=[[100, "Bmsy"]]), "is no rate"),
        (study(rule="constant", rate="Fmsy"), 'Add rate_of = "F"'),
        (
            study(rule="steps", steps=[["50% of unfished", 0.1], [4000, 0.2]]),
            "4,000 follows 5,000",
        ),
    ],
)
def test_a_share_with_no_meaning_is_refused(bad, message):
    for command in fishwheel.check, fishwheel.risk:
        with pytest.raises(InputError, match=f"(?s){message}"):
            command(bad)


def template(kind, folder):
    fishwheel.init(kind, folder / kind)
    return tomllib.loads((folder / kind / "study.toml").read_text())


def test_a_step_of_regulations_may_begin_at_a_share(tmp_path, monkeypatch):
    lake = template("sport-fishery", tmp_path)
    monkeypatch.chdir(tmp_path / "sport-fishery")
    lake = {key: lake[key] for key in ("format", "stock", "risk", "sector", "state")}
    lake["stock"]["recruitment"] = {"curve": "ricker", "steepness": 0.7, "r0": 900, "sigma": 0}
    lake["risk"]["paths"] = 20
    unfished = fishwheel.per_recruit(lake)["reference_points"]["spawners"][0]
    step = {"from": "30% of unfished", "regulations": {lake["sector"][0]["name"]: {"bag": 2}}}
    lake["strategy"] = [{"name": "stepped", "rule": "regulations", "step": [step]}]
    assert f"below {0.3 * unfished:.4g}: closed" in fishwheel.risk(lake)["strategies"]["rule"][0]


def test_a_fitted_stock_has_the_unfished_size_of_its_mean_recruits(tmp_path, monkeypatch):
    fitted = template("catch-age", tmp_path)
    monkeypatch.chdir(tmp_path / "catch-age")
    fitted["stock"].pop("recruitment", None)
    fitted["risk"] |= {"threshold": "80% of Bmsy", "paths": 20}
    with pytest.raises(InputError, match="no stock-recruit curve"):
        fishwheel.check(fitted)
    fitted["risk"]["threshold"] = "40% of unfished"
    recruits = fishwheel.fit(fitted, bootstrap=0)["series"]["recruits"].mean()
    each = fishwheel.per_recruit(fitted, bootstrap=0)["reference_points"]["spawners_per_recruit"][0]
    said = " ".join(fishwheel.risk(fitted, bootstrap=0).answer)
    assert f"40% of unfished is {0.4 * recruits * each:,.0f} tonnes" in said


def test_a_stock_with_no_model_has_no_shares():
    stock = {"name": "bay", "estimate": 9, "rule": "escapement", "escapement": "40% of unfished"}
    listed = {"format": 1, "forecast": {"year": 2026, "unit": "fish", "stock": [stock]}}
    with pytest.raises(InputError, match="no such reference point"):
        fishwheel.forecast(listed)

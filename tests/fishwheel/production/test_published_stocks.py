"""The three stocks of Polacheck, Hilborn and Punt (1993), and Meyer and Millar's albacore."""

import json
import math

import pandas as pd
import pytest

import fishwheel


@pytest.fixture(scope="module")
def reference(outside):
    return json.loads((outside / "surplus_production/reference.json").read_text("utf-8"))


def fitted(outside, name, timing=0.0, **keys):
    data = pd.read_csv(outside / f"surplus_production/{name}.csv")
    catch, index = data.rename(columns={"catch": "value"}), {"file": data, "column": "cpue"}
    table = {"catch": catch, "index": [index | {"timing": timing}], **keys}
    return fishwheel.fit({"format": 1, "production": table})


@pytest.mark.parametrize(
    ("name", "timing"), [("albacore", 0.0), ("hake", 0.0), ("lobster", 0.0), ("hake", 0.5)]
)
def test_the_classic_fit_reaches_the_reference_optimum(outside, reference, name, timing):
    known = reference[f"observation_error_{'mid_year' if timing else 'start_of_year'}"][name]
    result = fitted(outside, name, timing, process_error=False)
    found = result["parameters"].set_index("name")["estimate"]
    assert not result.alerts
    assert result["fit"]["objective"][0] == pytest.approx(known["nll"], abs=1e-6)
    assert list(found[["r", "K", "MSY", "q[cpue]", "observation_sd[cpue]"]]) == pytest.approx(
        [known[key] for key in ("r", "K", "MSY", "q", "sigma")], rel=1e-4
    )
    assert result["series"]["biomass"].iloc[-1] == pytest.approx(known["B_after_last_year"], 1e-4)


def test_albacore_with_the_published_priors_gives_the_published_means(outside, reference):
    def lognormal(mean, precision, lower, upper):
        prior = {"median": math.exp(mean), "log_sd": precision**-0.5}
        return {"prior": prior, "lower": lower, "upper": upper}

    result = fitted(
        outside,
        "albacore",
        K=lognormal(5.042905, 3.7603664, 10, 1000),
        r=lognormal(-1.38, 3.845, 0.01, 1.2),
        process_sd={"prior": {"shape": 3.785518, "scale": 0.010223}},
        observation_sd={"prior": {"shape": 1.708603, "scale": 0.008613854}},
    )
    found, known = result["parameters"].set_index("name"), reference["albacore_state_space"]
    for name in "K", "r", "MSY":
        assert found.loc[name, "mean"] == pytest.approx(known["published_means"][name], rel=0.05)
        assert found.loc[name, "se"] == pytest.approx(known["recomputed"][name]["sd"], rel=0.15)

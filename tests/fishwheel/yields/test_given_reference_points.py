"""Reference points of a given stock with its own weights, spawning and curve."""

import json
import math

import numpy as np
import pytest

import fishwheel
from surveys.errors import InputError

S, R0, H = 0.8, 1000.0, 0.75
COMPENSATION = 4 * H / (1 - H)
CURVE = {"curve": "beverton-holt", "steepness": H, "r0": R0, "sigma": 0.5}


def study(**keys):
    stock = {"ages": [1], "survival": S, "maturity": 1, "selectivity": 1, "year": 2026}
    return {"format": 1, "stock": stock | {"abundance": [3000], "recruitment": CURVE} | keys}


def points(given, **options):
    return fishwheel.per_recruit(given, **options)["reference_points"].set_index("point")


def levels(given, threshold):
    rule = {"name": "MSY", "rule": "constant", "rate": "Fmsy", "rate_of": "F"}
    risk = {"years": 1, "measure": "spawners", "threshold": threshold, "paths": 10}
    return " ".join(fishwheel.risk(given | {"risk": risk, "strategy": [rule]}).answer)


def test_msy_of_one_age_has_its_closed_form():
    # N = (α / (1 - S + S u) - 1) / β, and u N is largest where (1 - S + S u)² = α (1 - S).
    rate = (1 - S) * (math.sqrt(COMPENSATION) - 1) / S
    numbers = R0 / (1 - S) * (math.sqrt(COMPENSATION) - 1) / (COMPENSATION - 1)
    spawning = {"female_share": 0.5, "timing": {"fishing": 0, "natural": 0.25}}
    given = study(weight=[2], catch_weight=[3], spawning_output=[7], spawning=spawning)
    each, found = 0.5 * 7 * S**0.25, points(given)
    assert found["spawners"]["unfished"] == pytest.approx(each * R0 / (1 - S))
    assert found.loc["MSY", ["rate", "mean_f", "yield", "spawners"]].tolist() == pytest.approx(
        [rate, -math.log(1 - rate), 3 * rate * numbers, each * numbers]
    )
    said = levels(given, "80% of Bmsy")
    assert f"80% of Bmsy is {0.8 * each * numbers:,.0f}" in said
    assert f"Fmsy is {-math.log(1 - rate):.3f}" in said


def test_fishing_at_fmsy_settles_at_bmsy():
    given = study(
        ages=[0, 1, 2, 3],
        abundance=[900, 700, 500, 800],
        fishing="continuous",
        survival=[0.6, 0.7, 0.8, 0.8],
        maturity=[0, 0.2, 0.8, 1],
        selectivity=[0.05, 0.3, 0.8, 0.6],
        weight=[0.1, 0.5, 1, 2],
        catch_weight=[0.3, 0.7, 1.3, 2.2],
        spawning={"timing": 0.25, "female_share": 0.5},
        mean_f_ages=[1, 3],
        recruitment=CURVE | {"sigma": 0},
    )
    rule = {"name": "MSY", "rule": "constant", "rate": "Fmsy", "rate_of": "F"}
    risk = {"years": 120, "measure": "spawners", "threshold": "50% of Bmsy", "paths": 2}
    result, best = fishwheel.risk(given | {"risk": risk, "strategy": [rule]}), points(given)
    assert result["risk"]["final_median"].iloc[0] == pytest.approx(best["spawners"]["MSY"])
    assert best["mean_f"]["MSY"] == pytest.approx(best["rate"]["MSY"] * 1.7 / 3)


def test_uncertain_biology_gives_intervals_about_the_stated_values():
    result = fishwheel.per_recruit(study(recruitment=CURVE | {"r0": {"value": R0, "cv": 0.2}}))
    row = result["intervals"].set_index(["point", "quantity"]).loc[("unfished", "spawners")]
    sd = math.sqrt(math.log1p(0.2**2))
    limits = R0 / (1 - S) * np.exp(np.array([-1.2816, 1.2816]) * sd - sd**2 / 2)
    assert row["estimate"] == pytest.approx(R0 / (1 - S))
    assert [row["lower"], row["upper"]] == pytest.approx(limits, rel=0.02)


@pytest.mark.parametrize("timing", [0, 1])
def test_steepness_one_with_no_peak_has_no_bmsy(timing):
    given = study(
        ages=list(range(1, 11)),
        abundance=[500] * 10,
        fishing="continuous",
        maturity=[0] * 9 + [1],
        spawning={"timing": timing},
        recruitment=CURVE | {"steepness": 1},
    )
    assert math.isnan(points(given)["rate"]["MSY"])
    with pytest.raises(InputError, match=r"steepness of 1.*yield rises.*40% of unfished"):
        levels(given, "Bmsy")


def test_the_msy_of_stock_synthesis(outside):
    known = json.loads((outside / "assessments/ss3/reference.json").read_text())
    stock = {
        "ages": list(range(21)),
        "year": 2023,
        "fishing": "continuous",
        "natural_mortality": known["M"],
        "abundance": known["numbers_2023_both_sexes"],
        "maturity": 1,
        "selectivity": [f / known["F_multiplier_2022"] for f in known["F_at_age_2022"]],
        "weight": known["start_of_year_weight"],
        "catch_weight": known["catch_weight"],
        "spawning_output": known["spawning_output_per_female"],
        "spawning": {"female_share": 0.5},
        "recruitment": CURVE | {"steepness": known["steepness"], "r0": known["R0"]},
    }
    found = points({"format": 1, "stock": stock})
    assert found["spawners"]["unfished"] == pytest.approx(known["ssb_unfished"], rel=1e-4)
    assert found.loc["MSY", ["yield", "rate", "spawners"]].tolist() == pytest.approx(
        [known["msy"], known["F_msy"], known["ssb_msy"]], rel=1e-4
    )


def test_the_spr_points_of_haddock(outside):
    known = json.loads((outside / "assessments/asap/reference.json").read_text())["haddock"]
    stock = {
        "ages": list(range(1, 10)),
        "year": 2018,
        "fishing": "continuous",
        "natural_mortality": known["M_2018"],
        "abundance": known["numbers_2018"],
        "maturity": known["maturity_2018"],
        "selectivity": known["F_at_age_2018"],
        "weight": known["catch_weight_2018"],
        "spawning_weight": known["spawning_weight_2018"],
        "spawning": {"timing": known["spawning_fraction_of_year"]},
        "mean_f_ages": known["F_report_ages"],
    }
    found = points({"format": 1, "stock": stock})["mean_f"]
    assert [found["SPR 40%"], found["SPR 30%"]] == pytest.approx(
        [known["F40"], known["F30"]], rel=1e-4
    )

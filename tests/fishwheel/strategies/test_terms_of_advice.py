"""Rules in F, interim catches and schedules of quotas, against the equations written by hand."""

import json

import numpy as np
import pytest
from scipy.optimize import brentq

from fishwheel import InputError, risk, run, search
from fishwheel.wording import amount

NUMBERS, WEIGHT = np.array([1000.0, 600, 300, 400]), np.array([0.5, 1.0, 2.0, 3.0])
SELECTIVITY, MATURITY = np.array([0.1, 0.5, 0.9, 0.7]), np.array([0, 0.5, 1, 1])
M, RECRUITS = 0.2, 900.0
SECTORS = [
    {"name": "nets", "selectivity": [0.6, 1, 0.4, 0.1]},
    {"name": "lines", "selectivity": [0, 0.2, 0.8, 1], "voluntary_release": 0.3}
    | {"release_mortality": 0.4},
]
SHARES = {"nets": 0.3, "lines": 0.7}


def study(*strategies, fishing="continuous", mean_f_ages=(2, 4), tables=None, **keys):
    stock = {"ages": [1, 2, 3, 4], "year": 2030, "fishing": fishing, "natural_mortality": M}
    arrays = {"abundance": NUMBERS, "weight": WEIGHT, "selectivity": SELECTIVITY}
    stock |= {name: each.tolist() for name, each in (arrays | {"maturity": MATURITY}).items()}
    return {
        "format": 1,
        "stock": stock | ({"mean_f_ages": list(mean_f_ages)} if mean_f_ages else {}),
        "risk": {"years": 3, "threshold": 1500, "paths": 100} | keys,
        "state": [{"name": "steady", "recruitment": {"kind": "constant", "value": RECRUITS}}],
        "strategy": [{"name": f"s{place}"} | own for place, own in enumerate(strategies)],
    } | (tables or {})


def in_f(f, **keys):
    return {"rule": "constant", "rate": f, "rate_of": "F"} | keys


def mixed(result, table, strategy="s0"):
    return result[table].query("state == 'all' and strategy == @strategy")


def baranov(numbers, mean_f):
    """The catch, and next year's numbers."""
    f = mean_f * SELECTIVITY / SELECTIVITY[1:].mean()
    left = numbers * np.exp(-f - M)
    catch = WEIGHT @ (f / (f + M) * (numbers - left))
    return catch, np.array([RECRUITS, left[0], left[1], left[2] + left[3]])


def f_taking(catch, numbers):
    return brentq(lambda f: baranov(numbers, f)[0] - catch, 0, 5, xtol=1e-13)


def mature(numbers):
    return numbers @ (WEIGHT * MATURITY)


@pytest.mark.parametrize("f", [0.2, 1.4])
def test_a_constant_f_follows_baranov(f):
    result = risk(study({"rule": "constant", "rate": f}, rate_of="F"))
    numbers, catches, stocks = NUMBERS, [], []
    for _ in range(3):
        catch, numbers = baranov(numbers, f)
        catches.append(catch)
        stocks.append(mature(numbers))
    assert mixed(result, "fishing")["harvest"].tolist() == pytest.approx(catches)
    assert mixed(result, "risk_by_year")["median"].tolist() == pytest.approx(stocks)
    assert mixed(result, "f_at_age")["f"].tolist() == pytest.approx([*f * SELECTIVITY / 0.7] * 3)
    assert result["strategies"]["rule"].tolist() == [f"F = {f}"]


@pytest.mark.parametrize("fishing", ["pulse", "continuous"])
@pytest.mark.parametrize("ages", [None, (1, 3)])
@pytest.mark.parametrize("sectors", [False, True])
def test_with_perfect_knowledge_the_f_is_the_rules(fishing, ages, sectors):
    keys = {"tables": {"sector": SECTORS}, "shares": SHARES} if sectors else {}
    rules = in_f(0.0), in_f(0.05), in_f(1.1)
    result = risk(study(*rules, fishing=fishing, mean_f_ages=ages, **keys))
    for name, f in ("s0", 0), ("s1", 0.05), ("s2", 1.1):
        assert mixed(result, "fishing", name)["mean_f"].tolist() == pytest.approx([f] * 3)
    at_age = mixed(result, "f_at_age", "s2")["f"].to_numpy()[:4]
    assert (at_age[:3].mean() if ages else at_age.max()) == pytest.approx(1.1)
    left = NUMBERS * np.exp(-at_age - M)
    after = mature(np.array([RECRUITS, left[0], left[1], left[2] + left[3]]))
    assert mixed(result, "risk_by_year", "s2")["median"].iloc[0] == pytest.approx(after)


def test_a_late_and_biased_survey_misses_the_f():
    survey = {"kind": "survey", "cv": 0, "bias": 1.3, "lag": 1}
    fishing = mixed(risk(study(in_f(0.3, knowledge=survey))), "fishing")
    catch = 1.3 * baranov(NUMBERS, 0.3)[0]
    first = f_taking(catch, NUMBERS)
    second = baranov(NUMBERS, first)[1]
    assert fishing["harvest"].tolist() == pytest.approx(
        [catch, catch, 1.3 * baranov(second, 0.3)[0]]
    )
    assert fishing["mean_f"].tolist()[:2] == pytest.approx([first, f_taking(catch, second)])
    assert first > 0.39


def test_steps_and_slopes_read_the_stock_and_set_f():
    sliding = {"rule": "sliding", "points": [[0, 0], [4200, 1.2]]}
    steps = {"rule": "steps", "steps": [[500, 0.1], [2000, 1.5]]}
    result = risk(study(sliding, steps, rate_of="F"))
    assert mature(NUMBERS) == 2100
    assert mixed(result, "fishing")["mean_f"].iloc[0] == pytest.approx(0.6)
    assert mixed(result, "fishing", "s1")["mean_f"].tolist()[:2] == pytest.approx([1.5, 0.1])
    assert result["strategies"]["rule"][0].startswith("F = 0 sliding to 1.2 below 4,200")


def test_interim_years_count_in_no_strategys_risk_or_harvest():
    rules = {"rule": "closure"}, in_f(0.1, max_decrease=0.25, implementation={"bias": 1.1})
    result = risk(study(*rules, interim_catch=[1200, 600], limit=0.1, threshold=2200))
    numbers, stocks = NUMBERS, []
    for catch in 1200, 600, 0:
        numbers = baranov(numbers, f_taking(catch, numbers))[1]
        stocks.append(mature(numbers))
    by_year, closed = mixed(result, "risk_by_year"), mixed(result, "risk").iloc[0]
    assert by_year["year"].tolist() == [2031, 2032, 2033, 2034, 2035]
    assert by_year["interim"].tolist() == [True, True, False, False, False]
    assert by_year["median"].tolist()[:3] == pytest.approx(stocks)
    assert stocks[1] < 2200 < stocks[2] and by_year["risk"].tolist()[1:3] == [1, 0]
    assert closed[["risk_any", "mean_harvest", "closed_share"]].tolist() == [0, 0, 1]
    assert any("in 2031 is already" in warning for warning in result.warnings)
    limited = mixed(result, "fishing", "s1")["harvest"].tolist()
    assert limited[:3] == pytest.approx([1200, 600, 1.1 * 450])


def test_sectors_fish_the_interim_alike_under_every_strategy():
    rules = {"rule": "closure"}, {"rule": "quota", "quota": 100, "shares": {"nets": 1}}
    result = risk(study(*rules, interim_catch=800, shares=SHARES, tables={"sector": SECTORS}))
    first, second = (mixed(result, "f_at_age", name)["f"].tolist()[:4] for name in ("s0", "s1"))
    assert first == second and min(first) > 0
    assert mixed(result, "sectors", "s1")["harvest"].tolist() == pytest.approx([100, 0])


def test_a_schedule_starts_after_the_interim_and_its_last_quota_holds():
    result = risk(study({"rule": "quota", "quota": [300, 200]}, interim_catch=400))
    assert mixed(result, "fishing")["harvest"].tolist() == pytest.approx([400, 300, 200, 200])
    assert mixed(result, "risk")["mean_harvest"].iloc[0] == pytest.approx(700 / 3)
    assert not result.warnings


def test_a_catch_that_cannot_be_taken_is_reported():
    result = risk(study({"rule": "quota", "quota": [10, 9000]}, interim_catch=5000))
    assert mixed(result, "fishing")["shortfall_chance"].tolist() == [1, 0, 1, 1]
    said = " ".join(result.warnings)
    assert "5,000 units of weight cannot be taken in 2030 in 100% of futures" in said
    assert '"s0" falls short in 100% of futures in 2032' in said


def test_an_f_like_a_percentage_and_catches_in_another_unit_are_doubted():
    schedule = {"rule": "quota", "quota": [300, 0.3]}
    said = " ".join(risk(study(in_f(2.5), schedule, interim_catch=0.4)).warnings)
    assert "write 0.025" in said and said.count("Check the unit") == 2


@pytest.mark.parametrize("interim", [[], [500]])
def test_the_memo_gives_the_catch_at_f_in_the_first_year_governed(interim):
    keys = {"interim_catch": interim} if interim else {}
    result = run(study(in_f(0.2), limit=0.1, **keys))
    numbers = baranov(NUMBERS, f_taking(500, NUMBERS))[1] if interim else NUMBERS
    said, catch = " ".join(map(str, result.answer)), baranov(numbers, 0.2)[0]
    assert f"In {2030 + len(interim)} it allows {amount(catch)} units of weight" in said
    assert f"is put at {amount(mature(numbers))}" in said
    assert "F = 0.2" in said and "20%" not in said


def test_after_an_interim_the_memos_rate_is_of_the_stock_that_it_leaves():
    rule = {"rule": "constant", "rate": 0.1, "rate_of": "total"}
    said = " ".join(map(str, run(study(rule, limit=0.1, interim_catch=500)).answer))
    total = WEIGHT @ baranov(NUMBERS, f_taking(500, NUMBERS))[1]
    assert f"In 2031 it allows {amount(0.1 * total)} units of weight, 10% of the" in said


def test_a_search_in_f_finds_the_highest_f_that_keeps_the_stock():
    span = {"search": {"rule": "constant", "rate": {"from": 0.1, "to": 1.5, "by": 0.1}}}
    keys = {"rate_of": "F", "limit": 0.1, "years": 1, "threshold": 1300, "interim_catch": 300}
    best = search(study(tables=span, **keys))["preferred"].iloc[0]
    numbers = baranov(NUMBERS, f_taking(300, NUMBERS))[1]
    f = int(10 * brentq(lambda f: mature(baranov(numbers, f)[1]) - 1300, 0, 5)) / 10
    assert f > 1 and best["strategy"] == f"F = {f}"
    assert best["mean_harvest"] == pytest.approx(baranov(numbers, f)[0])


@pytest.mark.parametrize(
    ("strategy", "keys", "said"),
    [
        ({"rule": "constant", "rate": 1.2}, {}, "a rate is a fraction"),
        (in_f(20), {}, "F is a yearly rate from 0 to 5"),
        ({"rule": "quota", "quota": 5, "rate_of": "F"}, {}, "no effect"),
        ({"rule": "quota", "quota": 5}, {"rate_of": "F"}, "no strategy takes it"),
        ({"rule": "quota", "quota": []}, {}, "an amount for each year"),
        ({"rule": "quota", "quota": [5, -1]}, {}, "-1 is out of range"),
        (in_f(0.2), {"interim_catch": [5, "x"]}, "x is not a number"),
        (in_f(0.2), {"mean_f_ages": (2, 9)}, "ages run from 1 to 4"),
        (in_f(0.2), {"mean_f_ages": (2, 3, 4)}, "the first age and the last"),
        (in_f(0.2, max_increase=0.1), {"interim_catch": 5, "last_harvest": 4}, "start from"),
        (in_f(0.2, change={"from": 2030, "productivity": 2}), {"interim_catch": 5}, "interim year"),
        (in_f(0.2, shares=SHARES), {"interim_catch": 5, "tables": {"sector": SECTORS}}, "divide"),
    ],
)
def test_what_is_refused(strategy, keys, said):
    with pytest.raises(InputError, match=said):
        risk(study(strategy, **keys))


def test_another_assessments_f_gives_its_catch_and_its_survivors(outside):
    known = json.loads((outside / "assessments/ss3/reference.json").read_text())
    f = np.array(known["F_at_age_2022"])
    own = study(in_f(f[5:16].mean()), mean_f_ages=(5, 15), years=1)
    own["stock"] |= {
        "ages": list(range(21)),
        "natural_mortality": known["M"],
        "abundance": known["numbers_2022_both_sexes"],
        "selectivity": (f / f.max()).tolist(),
        "weight": known["catch_weight"],
        "maturity": [0] + [1] * 20,
    }
    result = risk(own)
    assert mixed(result, "fishing")["harvest"].iloc[0] == pytest.approx(known["catch_2022"], 1e-3)
    survivors = np.dot(known["numbers_2023_both_sexes"][1:], known["catch_weight"][1:])
    assert mixed(result, "risk")["final_median"].iloc[0] == pytest.approx(survivors, 1e-4)


def test_another_assessments_catch_gives_its_f(outside):
    known = json.loads((outside / "assessments/asap/reference.json").read_text())["haddock"]
    f, catch = np.array(known["F_at_age_2018"]), known["catch_predicted_2018"]
    own = study({"rule": "closure"}, mean_f_ages=known["F_report_ages"], interim_catch=catch)
    own["stock"] |= {
        "ages": list(range(1, 10)),
        "abundance": known["numbers_2018"],
        "selectivity": (f / f.max()).tolist(),
        "weight": known["catch_weight_2018"],
        "maturity": known["maturity_2018"],
    }
    result = risk(own)
    assert mixed(result, "fishing")["mean_f"].iloc[0] == pytest.approx(known["F_report_2018"], 1e-4)
    assert mixed(result, "f_at_age")["f"].tolist()[:9] == pytest.approx(f, 1e-4)

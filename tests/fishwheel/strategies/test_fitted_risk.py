import json
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from fishwheel import fit, forecast, risk
from fishwheel.analyses.stocks.kinds import study_stock
from fishwheel.analyses.strategies.analysis import evaluate
from fishwheel.audit import Audit
from fishwheel.reports.strategies.report import risk_result
from fishwheel.study.loading import load_study

EXACT = json.loads((Path(__file__).parents[2] / "assess/strategies/chatanika.json").read_text())
RESAMPLED = '[[state]]\nname = "as in the past"\n'
PLAN = """
[[strategy]]
name = "plan"
rule = "steps"
steps = [[10000, 0.10], [15000, 0.125], [20000, 0.15]]
"""


@pytest.fixture
def chatanika(tmp_path):
    """The bundled fit, with the given keys of [risk] and the tables that follow it."""
    source = load_study("chatanika").path
    shutil.copytree(source.parent, tmp_path / "study")

    def write(keys="", more="", years=4):
        fit = source.read_text(encoding="utf-8").split("\n[risk]")[0]
        head = f'[risk]\nyears = {years}\nmeasure = "mature_exploitable"\nthreshold = 10000'
        text = "\n".join([fit, head, keys, PLAN, more])
        (tmp_path / "study" / "study.toml").write_text(text, encoding="utf-8")
        return tmp_path / "study"

    return write


def test_from_the_raw_data_to_the_exact_enumeration(chatanika):
    study = chatanika('paths = 40000\ncompare_variants = ["as-stated"]', RESAMPLED)
    result = risk(study, bootstrap=0)
    exact = EXACT["old fish drop out"]["risk"]["mature_3"]["policy_of_exploitable"]
    by_year = result["risk_by_year"].query("state == 'all'")
    assert by_year["year"].tolist() == [1994, 1995, 1996, 1997]
    assert by_year["risk"].tolist() == pytest.approx(exact["by_year"][1:], abs=0.01)
    as_stated = EXACT["plus group"]["risk"]["mature_3"]["policy_of_exploitable"]["any_year"]
    compared = result["risk_by_variant"]["risk_any"].tolist()
    assert compared == pytest.approx([exact["any_year"], as_stated], abs=0.02)
    assert any("leave out the fit's uncertainty" in warning for warning in result.warnings)


def test_the_fits_uncertainty_enters_path_by_path(chatanika):
    steady = '[[state]]\nname = "steady"\nrecruitment = { kind = "constant", value = "mean" }'
    study = load_study(chatanika("paths = 400", steady)).with_stated_errors()
    certain, doubtful = (risk(study, bootstrap=n)["risk_by_year"] for n in (0, 200))
    assert (certain["upper"] == certain["lower"]).all()
    assert (doubtful["upper"] > 1.1 * doubtful["lower"]).all()
    assert doubtful["median"].tolist() == pytest.approx(certain["median"].tolist(), rel=0.08)


def test_the_stated_error_covers_the_refits_as_well_as_the_paths(chatanika):
    study = load_study(chatanika("paths = 10000", RESAMPLED))
    runs = [
        evaluate(study_stock(study, seed=seed, bootstrap=40)).overall.iloc[0] for seed in range(25)
    ]
    scatter = np.std([run["risk_mean"] for run in runs], ddof=1)
    assert np.mean([run["risk_mean_error"] for run in runs]) == pytest.approx(scatter, rel=0.4)
    assert scatter > 2 * np.sqrt(0.25 / 10000)


def test_a_state_may_be_another_variant_of_the_fit(chatanika):
    alone = risk(chatanika("paths = 500", RESAMPLED), variant="base", bootstrap=50)["risk"].iloc[0]
    as_state = chatanika("paths = 500", RESAMPLED + 'variant = "base"')
    assert risk(as_state, bootstrap=50)["risk"].iloc[0].equals(alone)


def test_a_fit_that_cannot_be_trusted_gives_no_advice(chatanika, monkeypatch):
    doubted = Audit(alerts=("The fit did not converge.",))
    monkeypatch.setattr("fishwheel.analyses.assessment.analysis.fit_audit", lambda _: doubted)
    result = risk(chatanika("paths = 100\nlimit = 0.9"), bootstrap=0)
    assert result.alerts[0] == "The fit did not converge."
    assert result.answer[0].startswith("No strategy is recommended")


def test_simulated_assessments_are_counted_and_do_not_depend_on_workers(chatanika):
    informed = PLAN.replace('"plan"', '"informed"') + 'knowledge = "perfect"'
    study = chatanika('paths = 120\nknowledge = "assessment"', informed)
    one, two = (risk(study, bootstrap=50, workers=workers) for workers in (1, 2))
    assert one.to_json() == two.to_json()
    (refits,) = one["refits"].to_dict("records")
    assert refits["strategy"] == "plan"
    assert 120 * 3 <= refits["fits"] <= 120 * 4  # the first year may rest on the real fit
    open_loop = risk(chatanika("paths = 120"), bootstrap=50)["risk"]
    assert one["risk"]["mean_harvest"].iloc[-1] == open_loop["mean_harvest"].iloc[-1]
    assert one["risk"]["mean_harvest"].iloc[0] != open_loop["mean_harvest"].iloc[0]


@pytest.mark.parametrize(("failed", "serious"), [(4, False), (6, True)])
def test_many_failed_refits_withhold_the_advice(chatanika, failed, serious):
    evaluation = evaluate(study_stock(load_study(chatanika("paths = 10\nlimit = 1")), bootstrap=0))
    counted = replace(evaluation.tallies[0], fits=(100,), failed_fits=(failed,))
    result = risk_result(replace(evaluation, tallies=(counted,)))
    said = result.alerts if serious else result.warnings
    assert any(f"{failed} of 100 simulated assessments failed" in text for text in said)
    assert result.answer[0].startswith("No strategy is recommended") == serious


def test_a_refitted_assessment_errs_alike_in_f_and_in_the_rate_that_gives_it(chatanika):
    rule = '[[strategy]]\nname = "{0}"\nrule = "constant"\nrate_of = "{0}"\nrate = {1}\n'
    rules = rule.format("F", 0.3) + rule.format("exploitable", 1 - np.exp(-0.3))
    study = chatanika('paths = 10\nknowledge = "assessment"', RESAMPLED + rules, years=2)
    fishing = risk(study, bootstrap=0)["fishing"].query("state == 'all'").set_index("strategy")
    in_f, in_rate = (fishing.loc[name, "mean_f"].tolist() for name in ("F", "exploitable"))
    assert in_f == pytest.approx(in_rate, rel=0.01)
    assert in_f[0] == pytest.approx(0.3, abs=0.01) and abs(in_f[1] - 0.3) > 0.01


def test_the_forecast_and_the_past_years_in_f(chatanika):
    path = chatanika(more='[forecast]\nrule = "constant"\nrate = 1.2\nrate_of = "F"') / "study.toml"
    text = path.read_text(encoding="utf-8")
    path.write_text(text.replace("\n[stock]\n", "\n[stock]\nmean_f_ages = [5, 7]\n"), "utf-8")
    past = fit(path, bootstrap=0)
    ages = past["at_age"].query("5 <= age <= 7")
    by_hand = (-np.log(1 - ages["catch"] / ages["numbers"])).groupby(ages["year"]).mean()
    assert past["series"]["mean_f"].tolist() == pytest.approx(by_hand.tolist())
    result = forecast(path, bootstrap=0)
    ages = result["forecast_at_age"].query("5 <= age <= 7")
    assert -np.log(1 - ages["harvest"] / ages["numbers"]).mean() == pytest.approx(1.2)
    assert "at F = 1.2" in " ".join(result.answer)

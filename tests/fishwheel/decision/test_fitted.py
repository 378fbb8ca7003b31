"""The main job on a fitted stock."""

import json
import runpy
from pathlib import Path

import pytest
from pytest import approx

import fishwheel
from fishwheel.analyses.assessment.analysis import Assessment
from fishwheel.audit import Audit

EXAMPLE = Path(__file__).parents[3] / "examples" / "manager.py"


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    """The manager's example, run in an empty folder: its result and its report."""
    folder = tmp_path_factory.mktemp("example")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        result = runpy.run_path(str(EXAMPLE), run_name="__main__")["result"]
    return result, folder / "manager-results" / "report.html"


def test_the_main_job_has_the_tables_of_every_step(example):
    tables = json.loads(example[0].to_json())
    steps = ("fit", "series", "diagnostics", "risk", "preferred", "support", "decision")
    assert [name for name in steps if not tables.get(name)] == []
    assert tables["fit"][0]["objective"] == approx(50.17174, abs=1e-5)
    assert tables["recommendation"][0]["strategy"] == tables["decision"][0]["strategy"]
    assert tables["decision"][0]["admissible"] is True


def test_its_first_screen_gives_the_risk_averaged_over_the_variants(example):
    result = example[0]
    risks = result["risk_by_variant"].set_index(["variant", "strategy"])["risk_worst_year"]
    averaged = risks["average", result["recommendation"]["strategy"].iloc[0]]
    said = f'Averaged over 4 model variants ("average"), its risk is {averaged:.1%}'
    assert any(said in line for line in result.answer)


def test_its_risks_are_those_of_the_risk_command(example):
    assert example[0]["risk"].equals(fishwheel.risk("chatanika")["risk"])


def test_its_report_compares_the_weighting_schemes_on_a_phone(example, browser):
    page = browser.new_page(viewport={"width": 390, "height": 844})
    page.goto(example[1].as_uri())
    section = page.locator("section", has=page.locator("h2", has_text="choice of variant"))
    schemes = {"base", "inverse-variance", "perception", "combined"}
    assert schemes <= set(section.locator("th").all_inner_texts())
    assert page.locator("figure svg:visible").count() >= 5
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    page.close()


def test_a_fit_that_did_not_converge_gives_no_advice(monkeypatch, tmp_path):
    monkeypatch.setattr(Assessment, "converged", False)
    result = fishwheel.run("chatanika", bootstrap=0)
    assert result.answer[0].startswith("No advice can be given")
    assert result["decision"].empty and result["recommendation"].empty
    assert "risk" not in result.tables
    assert "Recommended" not in result.save(tmp_path).read_text(encoding="utf-8")


def test_risks_that_cannot_be_trusted_rank_nothing(monkeypatch):
    doubted = Audit(alerts=("The data cannot fix the stock's size.",))
    monkeypatch.setattr("fishwheel.analyses.assessment.analysis.fit_audit", lambda _: doubted)
    result = fishwheel.run("chatanika", bootstrap=0)
    assert "The data cannot fix the stock's size." in result.alerts
    assert result["decision"].empty and result["recommendation"].empty


def test_a_failed_diagnostic_stands_above_the_recommendation(monkeypatch, tmp_path):
    failed = Audit(alerts=("Mohn's rho is 0.6",))
    monkeypatch.setattr(
        "fishwheel.analyses.diagnosis.analysis.check_findings", lambda *_, **__: failed
    )
    result = fishwheel.run("chatanika", bootstrap=20)
    for text in (str(result), result.save(tmp_path).read_text(encoding="utf-8")):
        assert text.index("rho is 0.6") < text.index("Recommended strategy")


def test_a_study_with_no_strategies_leads_with_its_forecast_and_ranks_nothing():
    result = fishwheel.run("kamishak-1995", bootstrap=20)
    alone = fishwheel.forecast("kamishak-1995", bootstrap=20)
    assert result.answer == alone.answer[:-1] and result["forecast"].equals(alone["forecast"])
    assert "catch_options" in alone.tables and "catch_options" not in result.tables
    assert result["decision"].empty

import json

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

import fishwheel
from fishwheel.analyses.assessment.analysis import assess_study
from fishwheel.analyses.forecast.fitted import FittedForecast
from fishwheel.cli.main import cli
from fishwheel.reports.forecast.fitted import fitted_result
from fishwheel.study.loading import load_study

TONNES_PER_TON = 0.90718474


@pytest.fixture
def changed(tmp_path):
    """A bundled study under a variant with these lines."""

    def write(*lines, name="craig"):
        folder = tmp_path / str(len(list(tmp_path.iterdir())))
        fishwheel.init(name, folder)
        with (folder / "study.toml").open("a", encoding="utf-8") as file:
            file.write("\n".join(["", "[[variant]]", 'name = "changed"', *lines]))
        return load_study(folder, variant="changed")

    return write


def test_the_interval_pairs_every_refit_with_every_past_recruitment():
    study = load_study("sitka")
    assessment = assess_study(study, bootstrap=120)
    result, stock = fitted_result(FittedForecast(assessment, 0.9)), assessment.stock()
    sizes = np.array(
        [
            np.sum([recruits, *numbers[1:]] * maturity * stock.weight)
            for numbers, maturity, past in zip(
                stock.abundance, stock.maturity, stock.past_recruits, strict=True
            )
            for recruits in past
        ]
    )
    row = result["forecast"].iloc[0]
    assert [row["lower"], row["upper"]] == pytest.approx(np.quantile(sizes, [0.05, 0.95]), rel=0.01)
    in_step = np.histogram(sizes, [0, 7500, 45000, np.inf])[0] / len(sizes)
    assert list(result["rule_steps"]["chance"]) == pytest.approx(in_step)
    assert list(result["rule_steps"]["holds_forecast"]) == [False, True, False]
    refits_alone = (stock.abundance * stock.counts("mature")).sum(axis=1)
    assert row["upper"] - row["lower"] > 1.5 * np.ptp(np.quantile(refits_alone, [0.05, 0.95]))


def test_recruits_from_a_curve_scatter_as_they_have_about_it(changed):
    study = changed(
        'stock.recruitment = { curve = "ricker", lambda = 0.001 }', 'stock.next_recruits = "curve"'
    )
    variant = assess_study(study, bootstrap=0).variants[0]
    fish, fitted = variant.fit.population, variant.fit.estimates
    spawners, recruits = fish.spawners[0], fish.recruits[0]
    curve = fitted["recruitment_alpha"] * spawners * np.exp(-fitted["recruitment_beta"] * spawners)
    expected = curve[-3] * recruits[3:] / curve[:-3]
    assert variant.read.next_year.possible_recruits(fish)[0] == pytest.approx(expected)


def test_an_average_mixes_its_variants_by_weight(changed):
    def closed(study):
        return fitted_result(FittedForecast(assess_study(study, bootstrap=400), 0.8))

    parts = ["equal-weights", "min-max-given"]  # one below Craig's threshold, one far above
    study = changed(f"average = {json.dumps(parts)}", "weights = [0.8, 0.2]")
    mixed, low, high = closed(study), *(closed(study.with_variant(name)) for name in parts)
    for table, column, tolerance in ("forecast", "estimate", 1e-6), ("rule_steps", "chance", 0.06):
        expected = 0.8 * low[table][column][0] + 0.2 * high[table][column][0]
        assert mixed[table][column][0] == pytest.approx(expected, abs=tolerance)
    assert mixed["forecast_by_variant"]["harvest"][0] == 0 < mixed["forecast"]["harvest"][0]


def test_workers_change_nothing():
    one, two = (fishwheel.forecast("craig", bootstrap=260, workers=n) for n in (1, 2))
    for name, table in one.tables.items():
        pd.testing.assert_frame_equal(table, two[name])


def test_changing_units_changes_no_rate(changed):
    study = changed(
        'stock = { biomass_unit = "tonnes", numbers_unit = "thousands" }',
        f"source.eggs.eggs_per_biomass = {1e8 / TONNES_PER_TON}",
        f"forecast.points = [[{5000 * TONNES_PER_TON}, 0.1], [{30000 * TONNES_PER_TON}, 0.2]]",
    )
    tons, tonnes = (fishwheel.forecast(s, bootstrap=0)["forecast"] for s in ("craig", study))
    assert tonnes["estimate"][0] == pytest.approx(tons["estimate"][0] * TONNES_PER_TON, rel=1e-5)
    assert tonnes["rate"][0] == pytest.approx(tons["rate"][0], rel=1e-5)


def test_a_rate_can_be_a_share_of_another_measure(changed):
    rule = 'forecast = { rule = "constant", rate = 0.1, threshold = 6000, rate_of = "total" }'
    result = fishwheel.forecast(changed(rule), bootstrap=0)
    total = fishwheel.forecast(changed('forecast.measure = "total"'), bootstrap=0)["forecast"]
    assert result["forecast"]["harvest"][0] == pytest.approx(0.1 * total["estimate"][0])
    assert result["forecast"]["rate"][0] == pytest.approx(0.1)
    assert "10% of the whole stock" in result.answer[1]
    assert "above the step at 6,000" in result.answer[-2]


def test_without_a_rule_or_refits_the_rest_is_null(changed):
    study = changed('without = ["forecast"]')
    words = ["forecast", str(study.path), "--variant", "changed", "--bootstrap", "0", "--json"]
    tables = json.loads(CliRunner().invoke(cli, words).stdout)
    (row,) = tables["forecast"]
    assert row["estimate"] == pytest.approx(6242, abs=1)
    assert [row[name] for name in ("lower", "upper", "rate", "harvest")] == [None] * 4
    assert any("no interval" in warning["message"] for warning in tables["warnings"])


def test_a_fit_that_cannot_size_the_stock_gives_no_advice(changed, tmp_path):
    study = changed(
        "source.eggs.catchability = { start = 1 }",
        'fleet.seine = { removals = "at-age", unit = "fish" }',  # a catch too small to matter
    )
    result = fishwheel.forecast(study, bootstrap=50)
    assert result.alerts
    assert result["forecast"][["estimate", "lower", "rate", "harvest"]].isna().all(axis=None)
    assert result["allocation"]["harvest"].isna().all()
    assert result["forecast_by_variant"]["harvest"].isna().all()
    assert "no harvest advice" in result.save(tmp_path / "report").read_text(encoding="utf-8")


def test_a_closed_fishery_gives_the_chance_that_it_could_have_opened(tmp_path):
    result = fishwheel.forecast("seymour", variant="report-survival", bootstrap=100)
    assert result["forecast"][["rate", "harvest"]].iloc[0].tolist() == [0, 0]
    assert f"is {1 - result['rule_steps']['chance'][0]:.0%}." in result.answer[2]
    assert "0.8% below the step at 3,000" in result.answer[3]
    assert result.save(tmp_path / "report").read_text(encoding="utf-8").count("<svg") >= 2


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("forecast.year = 2000", "year has no effect"),
        ("forecast.shares.bait = 0.5", "sum to 0.65"),
        ('forecast = { rule = "quota", quota = 5, rate_of = "total" }', "sets no rate"),
        ('without = ["forecast.rule"]', "points has no effect without a rule"),
    ],
)
def test_idle_or_wrong_keys_are_refused(changed, line, message):
    with pytest.raises(fishwheel.InputError, match=message):
        changed(line)


def test_a_salmon_study_is_handed_on_and_takes_no_forecast_table(changed):
    assert fishwheel.forecast("bristol")["forecast"]["estimate"][0] == pytest.approx(17.8, abs=0.05)
    study = changed('forecast = { rule = "constant", rate = 0.1 }', name="bristol")
    with pytest.raises(fishwheel.InputError, match="no effect in a salmon study"):
        fishwheel.forecast(study)


def test_a_study_with_nothing_to_forecast_says_what_it_needs():
    outcome = CliRunner().invoke(cli, ["forecast", "kenai"])
    assert outcome.exit_code == 2
    assert "nothing to forecast from" in outcome.stderr


def test_a_survey_has_no_selectivity_to_fit_at_ages_that_it_never_reports(changed):
    study = changed(
        "without = ['source.\"spawner ages\".of']",
        'source."spawner ages".selectivity = { curve = "by-age", full_age = 5 }',
        'source."spawner ages".ages = [4, 5, 6, 7, 8]',
        "stock.maturity = [0.3, 0.9, 1, 1, 1, 1]",
    )
    path = study.file("spawning_age_composition.csv")
    older = pd.read_csv(path, index_col="year").drop(columns="3")
    older.div(older.sum(axis=1), axis=0).to_csv(path)
    names = fishwheel.fit(study, bootstrap=0)["parameters"]["name"]
    assert [name[-1] for name in names if "ages_selectivity" in name] == ["4", "6", "7", "8"]


def test_the_harvest_by_age_is_that_of_the_report():
    result = fishwheel.forecast("kamishak-1995", bootstrap=0)
    harvest = result["forecast_at_age"].set_index("age")["harvest"]
    assert list(harvest[[3, 5, 6, 7, 8]]) == pytest.approx([226, 94, 160, 2042, 287], rel=0.05)
    assert harvest.sum() == pytest.approx(result["forecast"]["harvest"].item())


def test_a_rate_of_another_measure_is_taken_from_that_measures_ages(changed):
    study = changed('forecast.rate_of = "total"')
    forecast = FittedForecast(assess_study(study, bootstrap=0), 0.8)
    ages = forecast.at_age
    biomass = ages["estimate"] * ages["numbers"] / ages["counted"]
    assert list(ages["harvest"]) == pytest.approx(
        list(forecast.season.harvest * biomass / biomass.sum())
    )

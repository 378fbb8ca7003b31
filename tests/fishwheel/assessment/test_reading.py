"""Study files for the catch-age model: what is refused, and what means the same."""

import numpy as np
import pandas as pd
import pytest

import fishwheel
from assess.catch_age.fitting import engine

SURVEY = 'observes = "biomass"  '
FLEET = 'selectivity = { curve = "logistic" }'
KILOGRAMS = [0.12, 0.2, 0.29, 0.37, 0.44, 0.5, 0.56]
GRAMS = [120, 200, 290, 370, 440, 500, 560]


def edit_table(study, file, change):
    path = study.folder / file
    change(pd.read_csv(path, index_col="year").astype(float)).to_csv(path)


def with_cell(year, column, value):
    def change(table):
        table.loc[year, column] = value
        return table

    return change


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("survival = 0.7 ", "survival = 70 ", ["line 12", "stock.survival", "fractions"]),
        (
            "survival = 0.7 ",
            "survival = { start = 0.9, upper = 0.8 } ",
            ["survival.start", "bounds"],
        ),
        ("survival = 0.7 ", "survival = { strat = 0.7 } ", ['Did you mean "start"']),
        ("survival = 0.7 ", "survival = { blocks = [1990] } ", ["blocks", "2011 to 2025"]),
        ("survival = 0.7 ", "", ["either survival or natural_mortality"]),
        ("[0.1, 0.5, 0.9, 1, 1, 1, 1]", "[0.1, 1]", ["2 values for 7 ages"]),
        ("[2010, 2025]", "[2025, 2010]", ["stock.years", "in that order"]),
        ('weight_unit = "kg"', "", ["weights need their units"]),
        ('\nunit = "tonnes"', "", ["say what the catch is counted in"]),
        ('"catch.csv"', '"cach.csv"', ["cach.csv"]),
        (FLEET, 'selectivity = { curve = "logistic", full_age = 4 }', ["full_age has no effect"]),
        ('cv = "cv"', "sample_size = 50", ["sample_size", "no effect"]),
        ('cv = "cv"', "", ["likelihood weights need"]),
        ('residual = "log"', 'residual = "multinomial"', ["does not go with", '"log"']),
        ('of = "mature"\nfile = "survey.csv"', 'file = "survey.csv"', ["which fish it sees"]),
        ('unit = "counts"  ', "  ", ["needs sample sizes"]),
        (
            'unit = "counts"  ',
            'sample_size = 9\nunit = "percent"',
            ["catch_ages.csv", "add up to 100"],
        ),
        ('name = "survey ages"', 'name = "survey"', ["is taken"]),
        ("plus_group = true", 'fishing = "continuous"', ["rates are estimated", "harvest"]),
        ('catch = "catch.csv"', "", ["unit", "no effect"]),
        ("plus_group = true", "first_year_abundance = { 12 = 0 }", ["one of the ages"]),
        ('cv = "cv"', "cv = 15", ["cv", "Write 15% as 0.15"]),
        ('cv = "cv"', 'log_se = "value"', ["log_se", "use se"]),
        ("survival = 0.7 ", "natural_mortality = 35 ", ["natural_mortality", "percentage"]),
        (
            "survival = 0.7 ",
            "survival = { prior = { mean = 70, sd = 10 } } ",
            ["survival.prior", "70 is outside the bounds"],
        ),
        ("[0.1, 0.5, 0.9, 1, 1, 1, 1]", "0", ["maturity", "0 at every age"]),
        (FLEET, 'selectivity = { curve = "logistic", age50 = 50 }', ["age50", "past the last age"]),
        ("plus_group = true", f"forecast_weight = {GRAMS}", ["forecast_weight", "1,000 times"]),
        (FLEET, f"{FLEET}\nweight = {GRAMS}", ["fleet", "1,000 times", '"kg"']),
    ],
)
def test_a_bad_study_file_is_refused_with_its_place_and_the_fix(template, old, new, said):
    message = template.replace(old, new).problems()
    assert all(words in message for words in said), message


@pytest.mark.parametrize(
    ("file", "change", "said"),
    [
        ("catch.csv", with_cell(2012, "value", np.nan), ["line 4", "catch of 2012", "Write 0"]),
        ("catch.csv", lambda table: table.drop(2012), ["catch of 2012 is missing"]),
        ("catch.csv", with_cell(2012, "value", -9), ["line 4", "-9"]),
        ("survey.csv", with_cell(2013, "value", 0), ["line 5", "2013", 'zeros = "omit"', "plain"]),
        ("survey.csv", with_cell(2013, "cv", np.nan), ["line 5", "needs an error"]),
        ("survey.csv", lambda table: table.set_axis(table.index - 100), ["no observation"]),
        ("catch_ages.csv", with_cell(2011, "4", np.nan), ["line 3", "this age is empty"]),
        ("catch_ages.csv", with_cell(2011, "4", 0.5), ["line 3", "not a count"]),
        ("catch_ages.csv", lambda table: table.drop(columns="2"), ["but the stock has ages"]),
    ],
)
def test_bad_data_are_refused_by_cell(template, file, change, said):
    edit_table(template, file, change)
    message = template.problems()
    assert all(words in message for words in [file, *said]), message


def test_all_problems_are_listed_at_once(template):
    edit_table(template, "catch.csv", with_cell(2012, "value", np.nan))
    edit_table(template, "survey.csv", with_cell(2013, "value", 0))
    assert len(template.replace("survival = 0.7 ", "survival = 7 ").problems().splitlines()) == 3


def test_a_year_with_no_catch_and_no_sample_has_no_composition_term(template):
    edit_table(template, "catch.csv", with_cell(2012, "value", 0))
    edit_table(template, "catch_ages.csv", with_cell(2012, slice(None), np.nan))
    result = template.fit(bootstrap=50)
    assert result["residuals"].query("source == 'catch ages' and year == 2012").empty
    assert result["series"].set_index("year")["harvest"][2012] == 0
    assert np.isfinite(result["intervals"][["lower", "upper"]]).all(axis=None)


def test_an_omitted_zero_is_a_year_without_a_survey(template):
    edit_table(template, "survey.csv", with_cell(2013, "value", 0))
    omitted = template.replace('cv = "cv"', 'zeros = "omit"\ncv = "cv"').fit()["fit"]
    edit_table(template, "survey.csv", lambda table: table.drop(2013))
    assert template.fit()["fit"]["objective"].item() == omitted["objective"].item()


def test_data_outside_the_years_are_mentioned(template):
    result = template.replace("[2010, 2025]", "[2010, 2024]").fit()
    for file in "survey.csv", "catch.csv":
        assert any(file in warning and "2025" in warning for warning in result.warnings)


def test_one_year_of_weights_in_another_unit_is_refused(template):
    weights = pd.DataFrame([KILOGRAMS] * 15 + [GRAMS], range(2010, 2026), range(2, 9))
    weights.to_csv(template.folder / "weights.csv", index_label="year")
    message = template.replace(str(KILOGRAMS), '"weights.csv"').problems()
    assert "weights of 2025 are 1,000 times" in message


@pytest.mark.parametrize(
    ("given", "said"),
    [
        ('"next.csv"', "no values for 2026. Add them."),
        ('{ file = "next.csv", empty = "zero" }', "no fish weighs anything in 2026"),
    ],
)
def test_forecast_weights_of_another_year_are_never_a_stock_of_nothing(template, given, said):
    weights = pd.DataFrame([KILOGRAMS], [2025], range(2, 9))
    weights.to_csv(template.folder / "next.csv", index_label="year")
    assert said in template.replace("plus_group = true", f"forecast_weight = {given}").problems()


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ('cv = "cv"', 'se = "cv"', "use cv"),
        ('"log"\nweights = "likelihood"', '"log"', 'but not "survey"'),
    ],
)
def test_a_likely_slip_in_the_weighting_is_mentioned(template, old, new, said):
    assert not template.fit().warnings
    assert any(said in warning for warning in template.replace(old, new).fit().warnings)


def test_percentages_read_as_counts_are_mentioned(template):
    edit_table(template, "catch_ages.csv", lambda t: (100 * t.div(t.sum(axis=1), axis=0)).round())
    assert any("If these are percentages" in warning for warning in template.fit().warnings)


def test_other_units_give_the_same_stock(template):
    tonnes = template.fit()["series"]
    edit_table(template, "catch.csv", lambda table: table * 1000)
    template.replace('\nunit = "tonnes"', '\nunit = "kg"').replace(
        SURVEY, f'unit = "tonnes"\n{SURVEY}'
    )
    template.replace('biomass_unit = "tonnes"', 'biomass_unit = "short tons"')
    tons = template.replace('"thousands"', '"fish"').fit()["series"]
    np.testing.assert_allclose(tons["mature"] * 0.90718474, tonnes["mature"], rtol=1e-3)
    np.testing.assert_allclose(tons["recruits"], tonnes["recruits"] * 1000, rtol=1e-3)


def test_a_mortality_rate_is_a_survival(template):
    before = template.fit()["fit"]["objective"].item()
    template.replace("survival = 0.7 ", f"natural_mortality = {-np.log(0.7)} ")
    assert template.fit()["fit"]["objective"].item() == pytest.approx(before)


def test_likelihood_weights_are_half_the_inverse_variance(template):
    survey = template.fit()["residuals"].query("source == 'survey'")
    assert list(survey["weight"]) == pytest.approx([0.5 / np.log(1 + 0.2**2)] * 16)


def test_a_stock_whose_size_is_not_determined_gets_no_estimate_and_no_advice(template):
    edit_table(template, "catch.csv", lambda table: table * 0)
    result = template.replace(SURVEY, 'observes = "biomass-index"  ').fit()
    assert "not identifiable" in result.alerts[0] and "absolute abundance" in result.alerts[0]
    assert "no estimate" in result.answer[0]
    assert not result["fit"]["identifiable"].item()
    barred = fishwheel.run(template.folder)
    assert barred["decision"].empty and "do not determine the size" in barred.answer[0]


def test_recruits_that_nothing_has_seen_give_no_forecast_until_a_curve_sets_them(template):
    template.replace("[0.1, 0.5,", "[0, 0.5,")
    template.replace(FLEET, "selectivity = [0, 0.3, 0.7, 0.9, 1, 1, 1]")
    for file in "catch_ages.csv", "survey_ages.csv":
        edit_table(template, file, with_cell(slice(None), "2", 0))
    result = fishwheel.forecast(template.folder, bootstrap=0)
    assert "do not determine recruits_2025," in result.alerts[0]
    assert result["forecast"][["estimate", "harvest"]].isna().all(axis=None)

    template.replace("plus_group = true", 'recruitment = { curve = "ricker", sigma = 0.6 }')
    first, second = (
        fishwheel.forecast(template.folder, bootstrap=0, seed=seed)["forecast"]["estimate"].item()
        for seed in (1, 2)
    )
    assert first == pytest.approx(second, rel=1e-4)


def test_last_years_with_no_samples_are_named_as_the_reason(template):
    for file in "catch_ages.csv", "survey_ages.csv", "survey.csv":
        edit_table(template, file, lambda table: table.loc[:2023])
    assert "recruits_2024 and recruits_2025" in template.fit().alerts[0]
    checks = fishwheel.diagnose(template.folder, bootstrap=0)["diagnostics"].set_index("check")
    assert "Add age samples" in checks["remedy"]["identifiability"]


def test_a_survey_in_kilograms_for_tonnes_is_mentioned(template):
    edit_table(template, "survey.csv", lambda table: table * [1000, 1])
    assert any("check the units" in warning for warning in template.fit().warnings)


def test_a_fit_that_did_not_converge_is_never_advice(template, monkeypatch):
    monkeypatch.setattr(engine, "_ROUNDS", 1)
    result = template.fit(bootstrap=100)
    assert not result["fit"]["converged"].item()
    assert "did not converge" in result.alerts[0]
    assert result["parameters"]["se"].isna().all()
    assert fishwheel.run(template.folder)["decision"].empty
    assert "did not converge" in fishwheel.risk(template.folder).alerts[0]


def test_a_faulty_cell_keeps_its_place_and_its_fix(template):
    template.replace("2011,350", "2011,", file="catch.csv")
    with pytest.raises(fishwheel.InputError) as caught:
        template.fit()
    (problem,) = caught.value.problems
    assert problem.file.endswith("catch.csv") and problem.line == 3
    assert problem.message == "the catch of 2011 is missing."
    assert problem.fix.startswith("Write 0 if none was taken")


def test_next_years_weights_are_among_the_files_read():
    read = {path.name for path in fishwheel.fit("sitka", bootstrap=0).inputs}
    assert "forecast_weight_at_age.csv" in read

"""Importing reports of simulated stocks, whose truth is known."""

import pickle
import re
import tomllib

import numpy as np
import pytest

import fishwheel
from benchmarks.importing import R0, RICKER, STEEPNESS, Model, Simulation, report

TEXT = report(Simulation(Model()))


def imported(tmp_path, text, name="Report.sso", **options):
    (tmp_path / name).write_text(text)
    result = fishwheel.import_assessment(tmp_path / name, tmp_path / "study", **options)
    return result, tomllib.loads((tmp_path / "study/study.toml").read_text(encoding="utf-8"))


def projected(study):
    """The spawners under the source's catches and without chance, from the second year on."""
    exact = tomllib.loads((study / "study.toml").read_text(encoding="utf-8"))
    stock, curve = exact["stock"], exact["stock"]["recruitment"]
    stock["abundance"] = stock["abundance"]["value"]
    curve |= {"sigma": 0, "r0": curve["r0"]["value"]}
    rows = fishwheel.risk(exact)["risk_by_year"]
    rows = rows[(rows["strategy"] == "source forecast catches") & (rows["state"] == "all")]
    return rows["median"].tolist()


@pytest.mark.parametrize(
    "model",
    [
        Model(),
        Model(old=True, fleets=3),
        Model(natural=(0.3,), fleets=1, forecast=0),
        Model(spawning_time=0.5, released=0.3),
        Model(curve=2),
        Model(old=True, spawning_time=0.375),
        Model(old=True, natural=(0.3,), spawning_time=0.5),
    ],
)
def test_the_spawners_curve_and_next_numbers_are_the_simulated_ones(tmp_path, model):
    result, study = imported(tmp_path, report(Simulation(model)))
    truth = Simulation(Model(**vars(model) | {"forecast": 1}))
    series, stock = result["series"], study["stock"]
    assert len(series) >= model.years
    assert series["spawners"].tolist() == pytest.approx(truth.spawners[: len(series)], rel=1e-4)
    assert stock["year"] == truth.years[-1]
    assert stock["abundance"]["value"][1:] == pytest.approx(truth.numbers[-1].sum(0)[1:], rel=1e-4)
    steepness = 0.2 * np.exp(0.8 * RICKER) if model.curve == 2 else STEEPNESS
    assert stock["recruitment"]["steepness"] == pytest.approx(steepness, rel=1e-4)
    assert stock["recruitment"]["r0"] == pytest.approx({"value": R0, "cv": 0.05}, rel=1e-4)
    assert not result.warnings
    assert not result.alerts


def test_the_source_s_catches_give_its_forecast(tmp_path):
    truth = Simulation(Model(spawning_time=0.25, released=0.2))
    imported(tmp_path, report(truth))
    assert projected(tmp_path / "study")[:2] == pytest.approx(truth.spawners[-2:], rel=1e-3)


def test_the_cvs_at_age_give_the_spawners_the_source_s_cv(tmp_path):
    stock = imported(tmp_path, TEXT)[1]["stock"]
    spawners = np.multiply(stock["abundance"]["value"], stock["spawning_output"])
    errors = spawners * stock["abundance"]["cv"]
    correlation = np.where(np.eye(len(errors)), 1, stock["abundance"]["correlation"])
    assert np.sqrt(errors @ correlation @ errors) / spawners.sum() == pytest.approx(0.2, rel=0.01)
    assert stock["abundance"]["cv"][1] == 0.35


def test_sexes_that_die_differently_keep_their_spawners_and_draw_a_warning(tmp_path):
    truth = Simulation(Model(natural=(0.2, 0.35), spawning_time=0.3))
    result = imported(tmp_path, report(truth))[0]
    assert result["series"]["spawners"].tolist() == pytest.approx(truth.spawners[:16], rel=1e-4)
    assert "sexes die at different rates" in result.warnings[0]


def test_another_curve_is_named_and_left_out(tmp_path):
    result, study = imported(tmp_path, report(Simulation(Model(curve=8))))
    assert "Shepherd" in result.warnings[0]
    assert "recruitment" not in study["stock"]


def test_spawners_in_eggs_are_not_called_tonnes(tmp_path):
    biology = "\nBIOLOGY\nGP Bin Wt_F Fec\n1 1 0.5 70\n1 2 0.9 160\n\nBiology_at"
    result, study = imported(tmp_path, TEXT.replace("\nBiology_at", biology))
    assert "eggs" in result.warnings[0]
    assert "egg units in 1916" in str(result)
    study["risk"] |= {"paths": 50, "years": 1}
    assert "(spawners: egg units)" in str(fishwheel.risk(study))


def test_the_ages_of_mean_f_and_a_steep_gradient_are_read_from_a_report_with_tabs(tmp_path):
    text = TEXT.replace("\nDEFINITIONS", "\nConvergence_Level: 35.2 is_final\nDEFINITIONS")
    text = text.replace("\nLabel Value", "\nF_report_basis: _with_F=Z-M;_for_ages_3_5\nLabel Value")
    result, study = imported(tmp_path, text.replace("Y Dyn", "Y_").replace(" ", "\t"))
    assert study["stock"]["mean_f_ages"] == [3, 5]
    assert ["gradient is 35.2" in warning for warning in result.warnings] == [True]


@pytest.mark.parametrize(
    ("old", "new", "named"),
    [
        ("\n1 1902 TIME 1", "\n1 1902 TIME 2", "line 57: the assessment has 2 seasons"),
        ("\n1 1902 TIME 1", "\n2 1902 TIME 1", "2 areas"),
        ("\n1 1 1 1 1902 1 B", "\n1 2 1 1 1902 1 B", "2 growth patterns"),
        ("3 SR_sigmaR", "4 Herm_Infl_age 5 _\n3 SR_sigmaR", "change sex"),
        ("\nCATCH_AT_AGE", "\nSOMETHING_ELSE", "lacks the table CATCH_AT_AGE"),
        ("1902 1 B TIME ", "1902 1 B TIME x", "line .*not a possible amount"),
    ],
)
def test_what_cannot_be_represented_is_refused_by_name(tmp_path, old, new, named):
    assert old in TEXT
    with pytest.raises(fishwheel.InputError, match=named):
        imported(tmp_path, TEXT.replace(old, new))
    assert not (tmp_path / "study").exists()


def test_a_report_cut_at_any_line_or_inside_one_is_refused(tmp_path):
    ends = [match.end() for match in re.finditer("\n", TEXT)][:-1]
    for end in [*ends[::5], *ends[-4:], *range(40, len(TEXT) - 50, 997)]:
        with pytest.raises(fishwheel.InputError, match=r"Report.sso, line \d+: .*cut off"):
            imported(tmp_path, TEXT[:end])


def test_a_name_cannot_break_out_of_the_study_and_no_file_is_replaced(tmp_path):
    name = "a' = \u2028[risk] #\x7f \U0001f41f.sso"
    result, study = imported(tmp_path, TEXT, name)
    assert study["title"] == "Stock from a' = [risk] #\\x7f \U0001f41f.sso"
    assert pickle.loads(pickle.dumps(result)).save(tmp_path / "report").exists()
    (tmp_path / "study/study.toml").write_text("mine")
    with pytest.raises(fishwheel.InputError, match="already exists"):
        imported(tmp_path, TEXT)
    assert (tmp_path / "study/study.toml").read_text() == "mine"


@pytest.mark.parametrize(
    "asked",
    [
        {"source": [{"name": "a", "observes": "lengths", "file": "a.csv", "residual": "log"}]},
        {"source": [{"name": "a", "observes": "ages", "file": "a.csv", "sex": "female"}]},
        {"stock": {"sexes": 2}},
        {"stock": {"length_bins": [10, 20]}},
    ],
)
def test_lengths_and_sexes_as_data_point_to_import(asked):
    with pytest.raises(fishwheel.InputError, match=r"not supported as fitted .* fishwheel import"):
        fishwheel.check({"format": 1, "title": "A stock"} | asked)


def test_a_real_report_gives_its_forecast_and_its_msy(outside, tmp_path):
    fishwheel.import_assessment(outside / "assessments/ss3/Report.sso", tmp_path)
    spawners = projected(tmp_path)
    assert (spawners[0], spawners[8]) == pytest.approx((11_179.8, 20_529.6), rel=1e-4)
    with_chance = fishwheel.risk(tmp_path)["risk_by_year"].query("year == 2024")
    assert with_chance["median"].iloc[-1] == pytest.approx(11_179.8, rel=0.005)
    points = fishwheel.per_recruit(tmp_path)["reference_points"].set_index("point")
    assert points.loc["MSY", "yield"] == pytest.approx(4962.01, rel=1e-4)


def test_recruits_that_settle_at_age_1_and_a_failed_forecast(tmp_path):
    text = re.sub(r"(B (TIME|FORE)) \S+", r"\1 0", TEXT)
    text = re.sub(r"(1918 1 B FORE 0) \S+", r"\1 -1.#IND", text)
    result, study = imported(tmp_path, text)
    assert (study["stock"]["ages"][0], result.warnings) == (1, ())
    survivors = R0 * np.exp(-0.25)
    assert study["stock"]["recruitment"]["r0"]["value"] == pytest.approx(survivors, rel=0.03)

"""Importing one small stock as ASAP, FLR, TAF and SAM write it."""

import gzip
import tomllib

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

import fishwheel
from fishwheel.cli.main import cli

YEARS, AGES, TIME = range(2001, 2013), [1, 2, 3, 4], 0.25


def table(row):
    return pd.DataFrame(np.broadcast_to(row, (12, 4)), pd.Index(YEARS, name="Year"), AGES)


M, MATURITY = table([0.4, 0.3, 0.2, 0.2]), table([0, 0.4, 0.9, 1])
WEIGHT, CATCH_WEIGHT = table([0.2, 0.6, 1.1, 1.9]), table([0.3, 0.7, 1.2, 2])
F = table(np.outer(np.linspace(0.2, 0.5, 12), [0.1, 0.6, 1, 0.9]))
ROWS = [np.array([900.0, 500, 300, 400])]
for each in YEARS:
    a, b, c, d = ROWS[-1] * np.exp(-(F + M).loc[each])
    ROWS.append(np.array([800 + 200 * np.sin(each), a, b, c + d]))
N, NEXT = table(ROWS[:-1]), ROWS[-1]
SSB = (N * WEIGHT * MATURITY * np.exp(-TIME * (F + M))).sum(axis=1)
CATCH = N * F / (F + M) * (1 - np.exp(-F - M))
TAF = {
    "output/natage": N,
    "output/fatage": F,
    "data/natmort": M,
    "data/maturity": MATURITY,
    "data/wstock": WEIGHT,
    "data/wcatch": CATCH_WEIGHT,
    "data/propf": table(TIME),
    "data/propm": table(TIME),
    "data/catage": CATCH,
    "output/summary": pd.DataFrame({"SSB": SSB, "Fbar": F[[2, 3]].mean(axis=1).round(3)}),
}


def imported(source, **options):
    folder = source.parent / "study"
    result = fishwheel.import_assessment(source, folder, **options)
    return result, tomllib.loads((folder / "study.toml").read_text())["stock"]


def assert_is_the_stock(result, stock):
    assert result["series"]["spawners"].tolist() == pytest.approx(SSB.tolist(), rel=1e-5)
    assert (stock["year"], stock["plus_group"]) == (2013, True)
    assert stock["abundance"]["value"][1:] == pytest.approx(NEXT[1:], rel=1e-5)
    assert stock["selectivity"] == pytest.approx([0.1, 0.6, 1, 0.9], rel=1e-5)
    assert stock["spawning"]["timing"] == TIME
    assert not result.alerts


def folder_of(tmp_path, changes=()):
    for name, frame in (TAF | dict(changes)).items():
        if frame is not None:
            path = tmp_path / "source" / f"{name}.csv"
            path.parent.mkdir(parents=True, exist_ok=True)
            frame.to_csv(path)
    return tmp_path / "source"


def test_a_taf_folder_without_uncertainty_says_so_in_later_reports_too(tmp_path):
    long = WEIGHT.rename_axis(columns="Age").stack().rename("Value")
    changes = {"data/wstock": long, "data/maturity": MATURITY[[2, 3, 4]], "report/natage": N * 9}
    result, stock = imported(folder_of(tmp_path, changes))
    assert_is_the_stock(result, stock)
    assert (stock["mean_f_ages"], stock["last_f"]) == ([2, 3], pytest.approx(0.4))
    path = tmp_path / "study/study.toml"
    path.write_text(path.read_text().replace("[risk]", "[risk]\npaths = 100"))
    later = fishwheel.forecast(path), fishwheel.run(path)
    for each in (result, *later):
        assert sum("are too low" in said or "too narrow" in said for said in each.warnings) == 1
    assert all("a trial and not advice" in str(each.warnings) for each in later)
    path.write_text(path.read_text().replace("# PLACEHOLDER", "#"))
    assert "a trial" not in str(fishwheel.check(path).warnings)


def test_sam_s_tables_with_lowestoft_files_and_bounds(tmp_path):
    (source := tmp_path / "run").mkdir()
    bounds = SSB.to_numpy()[:, None] * np.exp([0, -1.96 * 0.1, 1.96 * 0.1])
    summary = pd.DataFrame(bounds, YEARS, ["SSB", "Low", "High"])
    for name, frame in {"ntable": N, "faytable": F, "summary": summary}.items():
        frame.to_csv(source / f"{name}.csv", index_label="", quoting=2)
    data = {"nm": M, "mo": MATURITY, "sw": WEIGHT, "cw": CATCH_WEIGHT, "cn": CATCH[:-1]}
    for name, frame in (data | {"pf": table(TIME), "pm": table(TIME)}).items():
        rows = frame.to_csv(sep=" ", header=False, index=False, lineterminator="\n")
        (source / f"{name}.dat").write_text(f"Title\n1 2\n2001 {frame.index[-1]}\n1 4\n1\n{rows}")
    result, stock = imported(source)
    assert (stock["year"], result.warnings) == (2012, ())
    assert stock["abundance"]["value"] == pytest.approx(N.loc[2012].tolist())
    assert "a CV of 10%" in str(result)


def test_what_is_missing_is_asked_for_and_a_wrong_answer_is_noticed(tmp_path):
    source = folder_of(tmp_path, dict.fromkeys(["data/natmort", "data/propf", "data/propm"]))
    command = ["import", str(source), str(tmp_path / "wrong")]
    outcome = CliRunner().invoke(cli, command)
    assert (outcome.exit_code, "--natural-mortality" in outcome.output) == (2, True)
    said = " ".join(
        CliRunner().invoke(cli, [*command, "--natural-mortality", "0.6"]).output.split()
    )
    for words in ("does not reproduce", "--spawning-time", "above the survivors"):
        assert words in said
    assert_is_the_stock(*imported(source, natural_mortality=M.iloc[0], spawning_time=TIME))


@pytest.mark.parametrize(
    ("factor", "warned", "alerted"), [(1.001, 0, 0), (1.005, 1, 0), (1.1, 0, 1)]
)
def test_a_gap_from_the_source_is_a_warning_or_an_alert(tmp_path, factor, warned, alerted):
    result = imported(folder_of(tmp_path, {"data/wstock": WEIGHT * factor}))[0]
    assert sum("does not reproduce" in each for each in result.warnings) == warned
    assert len(result.alerts) == alerted


@pytest.mark.parametrize("order", ["{} Low High", "{} High Low", "Low {} High"])
def test_bare_bounds_go_with_their_estimate_in_any_order(tmp_path, order):
    def bounded(name, values, cv):
        ends = {"{}": 0, "Low": -1.96 * cv, "High": 1.96 * cv}
        return [(values * np.exp(ends[end])).rename(end.format(name)) for end in order.split()]

    summary = pd.concat([*bounded("R", N[1], 0.4), *bounded("SSB", SSB, 0.1)], axis=1)
    result, stock = imported(folder_of(tmp_path, {"output/summary": summary}), year=2012)
    assert "a CV of 10%" in str(result)
    assert stock["abundance"]["cv"][0] == pytest.approx(np.sqrt(np.expm1(0.4**2)), abs=1e-3)


def test_weights_that_no_total_confirms_are_doubted_or_refused(tmp_path):
    with pytest.raises(fishwheel.InputError, match=r"wcatch.csv: .* 1,000 times those of the"):
        imported(folder_of(tmp_path, {"data/wcatch": CATCH_WEIGHT * 1000}))
    grams = {"data/wcatch": WEIGHT * 1000, "data/wstock": WEIGHT * 1000, "output/summary": None}
    assert "weigh 1,900 kg" in str(imported(folder_of(tmp_path / "grams", grams))[0].warnings)


def test_process_error_and_missing_catch_weights_are_stated(tmp_path):
    noisy = N.mul(np.resize([0.97, 1.03], 12), axis=0)
    changes = {"output/natage": noisy, "data/wcatch": CATCH_WEIGHT[[1, 2, 3]]}
    said = " ".join(imported(folder_of(tmp_path, changes))[0]["assumptions"]["assumption"])
    assert "stray 6%" in said
    assert "no weight in the catch (4)" in said


def test_weights_in_grams_are_noticed(tmp_path):
    grams = {"data/wstock": WEIGHT * 1000, "data/wcatch": CATCH_WEIGHT * 1000}
    result, stock = imported(folder_of(tmp_path, grams))
    assert_is_the_stock(result, stock)
    assert "weights were divided" in result.warnings[0]


def test_an_earlier_year_starts_from_its_numbers(tmp_path):
    with pytest.raises(fishwheel.InputError, match="Choose from 2002 to 2013"):
        imported(folder_of(tmp_path), year=2014)
    stock = imported(folder_of(tmp_path), year=2010)[1]
    assert stock["abundance"]["value"] == pytest.approx(N.loc[2010].tolist())
    assert stock["past_spawners"] == pytest.approx(SSB.loc[:2009].tolist())


@pytest.mark.parametrize(
    ("changes", "named"),
    [
        ({"output/natage": pd.concat({1: N, 2: N}, names=["Step"]).swaplevel()}, "2 seasons"),
        ({"output/natage": None}, "no table of the fitted numbers"),
        ({"model/a/nm": M, "model/b/nm": M, "data/natmort": None}, "could be meant"),
        *(({name: frame[:-2]}, "cut off") for name, frame in TAF.items() if "wcatch" not in name),
    ],
)
def test_a_folder_is_refused_with_the_reason(tmp_path, changes, named):
    with pytest.raises(fishwheel.InputError, match=named):
        imported(folder_of(tmp_path, changes))


def flstock(harvest=F, scales=(1,)):
    slots = {
        "catch.n": CATCH,
        "catch.wt": CATCH_WEIGHT,
        "stock.wt": WEIGHT,
        "m": M,
        "mat": MATURITY,
    }
    slots |= {"harvest": harvest, "harvest.spwn": table(TIME), "m.spwn": table(TIME)}
    frames = {("stock.n", at): N * scale for at, scale in enumerate(scales, 1)}
    frames |= {(slot, 1): frame for slot, frame in slots.items()}
    rows = pd.concat(frames).stack(future_stack=True).rename_axis(["slot", "iter", "year", "age"])
    return rows.reset_index(name="data").assign(unit="unique", season="all", area="unique")


@pytest.mark.parametrize("harvest", [F, CATCH / N], ids=["F", "harvest rate"])
def test_an_flstock_with_quotes_and_row_names(tmp_path, harvest):
    flstock(harvest).to_csv(tmp_path / "stock.csv", quoting=2)
    assert_is_the_stock(*imported(tmp_path / "stock.csv"))


def test_an_flstock_s_own_units_are_heeded(tmp_path):
    frame = flstock(CATCH / N).query("slot != 'catch.n'")
    frame = frame.assign(units=frame["slot"].map({"harvest": "hr", "stock.n": "10^6"}))
    result = fishwheel.import_assessment(frame, tmp_path)
    assert result["series"]["spawners"].tolist() == pytest.approx(SSB.tolist(), rel=1e-5)
    assert 'the unit of stock.n is "10^6"' in str(result.warnings)


def test_an_flstock_s_unset_slots_are_supplied_and_a_stale_total_is_passed_over(tmp_path):
    frame = flstock()
    frame.loc[frame["slot"].isin(["m", "m.spwn", "harvest.spwn"]), "data"] = np.nan
    total = frame.query("slot == 'mat' and age == 4 and year < 2008").assign(
        slot="catch", age="all"
    )
    pd.concat([frame, total]).to_csv(source := tmp_path / "stock.csv", na_rep="NA")
    with pytest.raises(fishwheel.InputError, match="--natural-mortality"):
        imported(source)
    assert_is_the_stock(*imported(source, natural_mortality=M.iloc[0], spawning_time=TIME))


def test_iters_of_mortality_alone_leave_the_size_without_uncertainty(tmp_path):
    other = flstock().query("slot == 'm'").assign(iter=2, data=0.3)
    result = fishwheel.import_assessment(pd.concat([flstock(), other]), tmp_path)
    assert "risks are too low" in str(result.warnings)


def test_the_iters_of_an_flstock_s_frame_become_draws(tmp_path):
    fishwheel.import_assessment(flstock(scales=(0.8, 1, 1.2)), tmp_path, mean_f_ages=(2, 3))
    draws = pd.read_csv(tmp_path / "abundance.csv").to_numpy()
    assert draws[:, 1:] == pytest.approx(np.outer([0.8, 1, 1.2], NEXT[1:]), rel=1e-5)
    assert "last_f = 0.4 " in (tmp_path / "study.toml").read_text()


@pytest.mark.parametrize(
    ("frame", "named"),
    [
        (pd.concat([flstock(), flstock().assign(area="north")]), "2 areas"),
        (pd.concat([flstock().assign(unit=sex) for sex in "FM"]), "2 units, such as sexes"),
        (flstock(F * np.nan), "no fit"),
        (flstock(F.replace(F.loc[2012, 4], np.nan)), "age 4 in 2012"),
        (flstock()[:-1], "cut off"),
        (flstock()[:-48], "cut off"),
    ],
)
def test_an_flstock_is_refused_with_the_reason(tmp_path, frame, named):
    with pytest.raises(fishwheel.InputError, match=named):
        fishwheel.import_assessment(frame, tmp_path)


def in_r(value):
    if isinstance(value, dict):
        items = ",\n".join(f"{key} = {in_r(each)}" for key, each in value.items())
        return f'structure(list(\n{items}), .Names = c("x"))'
    numbers = ", ".join(f"{each:.6e}" for each in np.ravel(value, order="F"))
    return f"structure(c({numbers}), .Names = NULL)" if np.ndim(value) else numbers


def rdat():
    """Two fleets, of which the second discards a quarter of all F at half the weight."""
    weights = {"WAA.jan1": WEIGHT, "WAA.ssb": WEIGHT, "WAA.catch.all": CATCH_WEIGHT}
    rates = {}
    for fleet, landed, discarded in (("fleet1", 0.5, 0), ("fleet2", 0.25, 0.25)):
        weights |= {f"WAA.catch.{fleet}": CATCH_WEIGHT, f"WAA.discard.{fleet}": CATCH_WEIGHT / 2}
        rates |= {f"FAA.directed.{fleet}": F * landed, f"FAA.discarded.{fleet}": F * discarded}
    options = {"Freport.agemin": 2, "Freport.agemax": 3, "Freport.wtopt": 1}
    run = {
        "parms": {"styr": 2001, "endyr": 2012, "nages": 4},
        "options": options | {"isfecund": 0, "frac.yr.spawn": TIME},
        "SR.parms": {"SR.alpha": 1000, "SR.beta": 200, "SR.steepness": 0.8},
        "SR.resids": {"logR.dev": [0.3, -0.3] * 6},
    }
    run |= {"WAA.mats": weights, "fleet.FAA": rates, "SSB": SSB, "maturity": MATURITY}
    return f"### A run\n{in_r(run | {'N.age': N, 'F.age': F, 'M.age': M})}\n"


def test_asap_with_fleets_discards_a_curve_and_standard_deviations(tmp_path):
    (tmp_path / "run.rdat").write_text(rdat())
    (tmp_path / "RUN.STD").write_text("".join(f"7 SSB {each} {each / 10}\n" for each in SSB))
    result, stock = imported(tmp_path / "run.rdat")
    assert_is_the_stock(result, stock)
    assert stock["catch_weight"] == pytest.approx(0.875 * CATCH_WEIGHT.iloc[0], rel=1e-5)
    assert all(0.1 < cv < 0.2 for cv in stock["abundance"]["cv"])
    survivors = np.exp(-np.array([0, 0.4, 0.7, 0.9])) / [1, 1, 1, 1 - np.exp(-0.2)]
    per_recruit = survivors @ (WEIGHT * MATURITY * np.exp(-TIME * M)).iloc[0]
    assert stock["recruitment"]["r0"] == pytest.approx(1000 - 200 / per_recruit)
    assert (stock["recruitment"]["sigma"], result.warnings) == (0.3, ())


@pytest.mark.parametrize(
    ("data", "named"),
    [
        (rdat()[:5000].encode(), r"line \d+: the file is cut off"),
        (rdat()[:-2].encode(), "cut off"),
        (b'list(a = 1,\n b = print("x"))', 'line 2: "print" does not belong'),
        (b"list(" * 50_000, "limit of 30 deep"),
        (b"list(input = 1:3, rep = c(1, NA))", "WHAM"),
        (gzip.compress(b"X\n"), "binary file"),
        (b"# ASAP VERSION 3.0\n# Number of Years\n12\n", "no fitted stock"),
        (b"year,value\n2001,3\n", "line 1: this is not an assessment"),
    ],
    ids=range(8),
)
def test_other_files_are_refused_with_the_place_and_the_fix(tmp_path, data, named):
    (tmp_path / "run.rdat").write_bytes(data)
    with pytest.raises(fishwheel.InputError, match=named) as caught:
        imported(tmp_path / "run.rdat")
    assert caught.value.problems[0].fix


@pytest.mark.parametrize(
    ("source", "printed"),
    [
        ("ss3/Report.sso", {2011: 26_071.4, 2022: 9552.99}),
        ("asap/BASE_3.RDAT", {1931: 132_573.4, 2018: 575_636.9}),
        ("flstock/ple4.csv", {1957: 342_223.2, 2017: 913_289.6}),
        ("taf_cod", {1963: 151_903.4, 2016: 161_135.4}),
    ],
)
def test_real_assessments_give_their_spawners_and_run(outside, tmp_path, source, printed):
    result = fishwheel.import_assessment(outside / "assessments" / source, tmp_path)
    series = result["series"].set_index("year")
    assert series["spawners"][list(printed)].to_dict() == pytest.approx(printed, rel=0.002)
    assert series["difference"].abs().max() < 0.002
    study = tomllib.loads((tmp_path / "study.toml").read_text())
    study["risk"]["paths"] = 200
    study["stock"]["abundance"] = study["stock"]["abundance"]["value"]  # one draw, for speed
    study.pop("variant", None)
    assert {"catch_options", "risk"} <= set(fishwheel.run(study))


def test_later_reports_repeat_a_gap_from_the_source_and_its_process_error(tmp_path):
    noisy = N * np.exp(np.random.default_rng(1).normal(0, 0.15, N.shape))
    result, _ = imported(folder_of(tmp_path, {"output/natage": noisy}))
    path = tmp_path / "study/study.toml"
    path.write_text(path.read_text().replace("[risk]", "[risk]\npaths = 100"))
    for later in fishwheel.forecast(path), fishwheel.run(path):
        assert result.alerts[0].message in later.alerts
        assert "does not reproduce" in str(later.alerts)
        assert "(process error)" in str(later.warnings)

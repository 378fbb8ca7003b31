import inspect
import json

import pandas as pd
import pytest
from click.testing import CliRunner

import fishwheel
from fishwheel.api.calls import ANALYSES
from fishwheel.cli.main import cli
from fishwheel.inputs.reproduction.calls import Analysis
from fishwheel.reports.result import Result
from fishwheel.study.loading import Study
from surveys.errors import InputError

CREEL = """
[[check]]
quantity = "Harvest"
analysis = "estimate"
options = { method = "creel" }
files = { totals = "totals.csv", ages = "ages.csv" }
table = "at_age"
column = "estimate"
"""
ONE = CREEL + "where = { year = 2001, age = 3 }\n"
GOOD = ONE + "published = 300\ntolerance = 0\n"
STAKEHOLDERS = 'format = 1\n[stakeholders]\nhierarchy = "goals.md"\nanswers = ["answers.csv"]'


@pytest.fixture
def study(tmp_path):
    folder = tmp_path / "lake"
    folder.mkdir()
    (folder / "totals.csv").write_text("year,value,se\n2001,1000,100\n2002,200,10\n")
    (folder / "ages.csv").write_text("year,3,4+\n2001,30,70\n2002,5,5\n")
    (folder / "printed.csv").write_text(
        "season,age,fish\n2001,3,300\n2001,4+,710\n2002,3,\n2002,4+,100\ntotal,,1200\n"
    )

    def write(text):
        (folder / "reproduce.toml").write_text(text)
        return folder

    return write


@pytest.mark.parametrize(
    ("keys", "computed", "status"),
    [
        (ONE + "published = 300.4\ntolerance = 0.4", 300, "matches"),
        (ONE + "published = 300.5\ntolerance = 0.4", 300, "differs"),
        (ONE + "published = 303\nrelative_tolerance = 0.01", 300, "matches"),
        (ONE + "published = 304\nrelative_tolerance = 0.01", 300, "differs"),
        (ONE + "published = 0.3\ntolerance = 0\nscale = 0.001", 0.3, "matches"),
        (ONE + 'published = 300\nreproducible = false\nreason = "Lost."', 300, "not reproducible"),
        (CREEL + 'aggregate = "max"\npublished = 700\ntolerance = 0', 700, "matches"),
        (CREEL + 'aggregate = "count"\npublished = 4\ntolerance = 0', 4, "matches"),
        (
            CREEL + 'aggregate = "sum"\nwhere = { age = [3, 4] }\ntolerance = 0\npublished = '
            '{ file = "printed.csv", column = "fish", where = { season = "total" } }',
            1200,
            "matches",
        ),
    ],
)
def test_status(study, keys, computed, status):
    result = fishwheel.reproduce(study(keys))
    (row,) = json.loads(result.to_json())["checks"]
    assert (row["study"], row["computed"], row["status"]) == (
        "lake",
        pytest.approx(computed),
        status,
    )
    assert (row["reason"] is None) == (status == "matches")
    assert bool(result.alerts) == (status == "differs")


@pytest.mark.parametrize(
    ("keys", "closeness", "counted_as"),
    [
        ("published = 0.301\nscale = 0.001002", "exact", "exact"),  # of 0.3006
        ("published = 0.30\nscale = 0.001002", "exact", "exact"),
        ("published = 0.300\nscale = 0.001002", "close", "close"),
        ("published = 3.0e2\nscale = 1.01", "exact", "exact"),
        ("published = 300\nscale = 1.01", "close", "close"),
        ("published = 300\nscale = 1.01\nrounding = 10", "exact", "exact"),
        ("published = 315", "close", "close"),
        ("published = 285", "approximate", "approximate"),
        ('published = 315\ncalibrated = "Tuned."', "close", "calibrated"),
        ('published = 0\nscale = 0\ncalibrated = "Tuned."', "exact", "zero"),
        ("published = 0\nscale = 0.01", "approximate", "approximate"),
        ('published = 400\ncalibrated = "Tuned."', None, "differs"),
    ],
)
def test_closeness(study, keys, closeness, counted_as):
    result = fishwheel.reproduce(study(f"{ONE}tolerance = 20\n{keys}"))
    (row,) = json.loads(result.to_json())["checks"]
    assert (row["closeness"], row["counted_as"]) == (closeness, counted_as)
    assert row["calibrated"] == ("Tuned." if "Tuned" in keys else None)
    assert ("Tuned." in str(result)) == (counted_as == "calibrated")
    assert f"{int(counted_as == closeness)} of them independently" in result.answer[0]


def test_a_table_gives_each_figure_the_rounding_that_it_was_typed_with(study):
    published = '{ file = "printed.csv", column = "fish", match = { year = "year" } }'
    keys = f"where = {{ age = 3 }}\nscale = 0.00101\ntolerance = 1\npublished = {published}"
    folder = study(CREEL + keys)
    (folder / "printed.csv").write_text("year;fish\n2001;0,30\n2002;0,100\n")
    assert fishwheel.reproduce(folder)["checks"]["closeness"].tolist() == ["exact", "close"]


def test_a_series_gives_a_row_for_each_published_figure(study, tmp_path):
    folder = study(
        CREEL + 'tolerance = 1\nreason = "A misprint."\n[check.published]\nfile = "printed.csv"\n'
        'column = "fish"\nwhere = { season = [2001, 2002] }\n'
        'match = { year = "season", age = "age" }\n'
        '[[check]]\nquantity = "Ranks"\nreproducible = false\nreason = "Never printed."\n'
    )
    outcome = CliRunner().invoke(cli, ["reproduce", str(folder), "-o", str(tmp_path / "out")])
    assert "2 of 4 match" in outcome.stdout and "A misprint." in outcome.stdout
    checks = pd.read_csv(tmp_path / "out" / "checks.csv")
    assert checks[["quantity", "status"]].to_numpy().tolist() == [
        ["Harvest, 2001, age 3", "matches"],
        ["Harvest, 2001, age 4+", "differs"],
        ["Harvest, 2002, age 4+", "matches"],
        ["Ranks", "not reproducible"],
    ]


def test_a_changed_input_changes_the_verdict(study):
    folder = study(GOOD)
    (folder / "ages.csv").write_text("year,3,4+\n2001,31,69\n")
    assert fishwheel.reproduce(folder)["checks"]["status"].item() == "differs"


def test_an_analysis_runs_once_on_the_study_for_each_set_of_options(study, monkeypatch):
    calls = []

    def count(study: Study, *, variant: str | None = None, seed: int = 1) -> Result:
        calls.append((study.path.name, variant, seed))
        return Result(title="", tables={"t": pd.DataFrame({"x": [1.0, None]})})

    monkeypatch.setitem(ANALYSES, "count", Analysis(count))
    check = '[[check]]\nquantity = "x"\nanalysis = "count"\ntable = "t"\ncolumn = "x"\n'
    check += 'aggregate = "sum"\npublished = 1\ntolerance = 9\n'
    folder = study(check * 3 + 'options = { variant = "b" }')
    (folder / "study.toml").write_text(STAKEHOLDERS)
    result = fishwheel.reproduce(folder, seed=7)
    assert calls == [("study.toml", None, 7), ("study.toml", "b", 7)]
    assert set(result["checks"]["status"]) == {"differs"}  # a missing value is never summed away


@pytest.mark.parametrize(("line", "widened"), [("", False), ('errors = "widened"', True)])
def test_errors_are_as_stated_unless_the_study_chooses(tmp_path, line, widened):
    path = fishwheel.init("chatanika", tmp_path)
    path.write_text(path.read_text("utf-8").replace("[fit]", f"[fit]\n{line}"), "utf-8")
    (tmp_path / "reproduce.toml").write_text(
        '[[check]]\nquantity = "x"\nanalysis = "fit"\ntable = "sources"\ncolumn = "widening"\n'
        'options = { variant = "base", bootstrap = 0 }\nwhere = { source = "mark-recapture" }\n'
        "published = 1\ntolerance = 0"
    )
    assert (fishwheel.reproduce(tmp_path)["checks"]["computed"].item() > 1) == widened


def test_without_a_name_every_bundled_study_with_checks_is_done(study, tmp_path, monkeypatch):
    (study(GOOD) / "study.toml").write_text("format = 1")
    for name in ("pond", "plain"):
        (tmp_path / name).mkdir()
        (tmp_path / name / "study.toml").write_text("format = 1")
    lost = '[[check]]\nquantity = "x"\nreproducible = false\nreason = "Lost."'
    (tmp_path / "pond" / "reproduce.toml").write_text(lost)
    monkeypatch.setattr("fishwheel.study.locating.bundled_folder", lambda: tmp_path)
    result = fishwheel.reproduce()
    assert result["checks"]["study"].tolist() == ["lake", "pond"] and "By study" in str(result)
    with pytest.raises(InputError, match=r"no reproduce\.toml"):
        fishwheel.reproduce("plain")


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("tolerance", "tolerence", 'mean "tolerance"'),
        ("tolerance = 0", 'tolerance = 0\ncalibrated = ""', "calibrated"),
        ("tolerance = 0", "tolerance = 0\ncalibrated = true", "calibrated"),
        ("tolerance = 0", "tolerance = 0\nrounding = 0", "rounding"),
        ("tolerance = 0", "", "either tolerance"),
        ('analysis = "estimate"', 'analysis = "estimat"', 'mean "estimate"'),
        ('analysis = "estimate"', 'analysis = "InputError"', "no analysis"),
        ('analysis = "estimate"', 'analysis = "import_module"', "no analysis"),
        ('analysis = "estimate"', 'analysis = "reproduce"', "no analysis"),
        ('analysis = "estimate"', 'analysis = "merge"', "no analysis"),
        ('analysis = "estimate"', 'analysis = "mapping"', "no analysis"),
        ('analysis = "estimate"', 'analysis = "init"', "no analysis"),
        ('"creel"', '"creal"', 'mean "creel"'),
        ('"creel"', '"creel", levle = 0.8', 'mean "level"'),
        ('"creel"', '"creel", level = "high"', "number"),
        ('"creel"', '"creel", sample_sizes = "x.csv"', "to files"),
        ('"ages.csv"', '"ages.csv", level = "x.csv"', "to options"),
        ('"ages.csv"', '["ages.csv"]', "valid string"),
        (', ages = "ages.csv"', "", 'needs "ages"'),
        ('"at_age"', '"at_ages"', 'mean "at_age"'),
        ('column = "estimate"', 'column = "estimates"', 'mean "estimate"'),
        (", age = 3", "", "2 rows"),
        ("2001", "1999", "0 rows"),
        ("300", '{ file = "printed.csv", column = "fish" }', "4 figures"),
    ],
)
def test_a_faulty_check_is_named_by_its_line(study, old, new, cause):
    with pytest.raises(InputError, match=rf"reproduce\.toml, line \d+.*{cause}"):
        fishwheel.reproduce(study(GOOD.replace(old, new)))


def test_a_check_may_call_every_public_analysis_that_writes_nothing():
    public = {name for name in fishwheel.__all__ if inspect.isfunction(getattr(fishwheel, name))}
    writers = {"import_assessment", "init", "mapping", "merge", "questionnaire"}
    assert set(ANALYSES) == public - writers - {"reproduce"}


@pytest.mark.parametrize("name", sorted((ANALYSES | ANALYSES["estimate"]).keys() - {"estimate"}))
def test_every_argument_that_takes_a_path_is_listed_as_a_file(name):
    analysis = (ANALYSES | ANALYSES["estimate"])[name]
    parameters = inspect.signature(analysis.function).parameters
    paths = {key for key, parameter in parameters.items() if "Path" in str(parameter.annotation)}
    assert paths - {"study"} <= {*analysis.files, *analysis.file_lists} <= set(parameters)

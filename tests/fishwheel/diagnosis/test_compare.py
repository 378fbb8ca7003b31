"""Chatanika's comparisons, against an independent implementation's values."""

import json

import pytest
from click.testing import CliRunner

import fishwheel
from fishwheel.cli.main import cli

# λ of mark-recapture, λ of harvest, the objective, and fitted above observed in percent.
LAMBDAS = [
    (1e11, 1e-3, 95.65988, -3.03),
    (1e10, 1e-6, 77.33489, -1.32),
    (1e9, 1e-3, 71.0695, 5.72),
    (1e9, 1e-4, 71.06949, 5.72),
    (1e8, 1e-6, 69.82017, 21.1),
]


@pytest.fixture(scope="module")
def compared():
    return fishwheel.compare("chatanika", variants=["base", "perception"], zero_gaps=True)


def test_mean_squared_errors_and_residual_tests(compared):
    tests = compared["residual_tests"].query("variant == 'perception'")
    assert list(tests["mse"]) == pytest.approx([9.03144e-5, 0.100294, 0.885167], rel=1e-4)
    yearly = tests[["trend_r", "trend_t", "durbin_watson"]].to_numpy()[:2].ravel()
    expected = [-0.84568, -3.54328, 0.40975, -0.17297, -0.39269, 2.40480]
    assert list(yearly) == pytest.approx(expected, abs=1e-3)


def test_lehmanns_test(compared):
    tests = compared["lehmann"].head(2)
    assert list(tests["t"]) == pytest.approx([8.1488, 1.84105], abs=1e-3)
    assert list(tests["closer"]) == ["perception", "neither"]


def test_by_default_a_closed_year_is_no_observation():
    tests = fishwheel.compare("chatanika", variants=["perception", "base"])["residual_tests"]
    assert tests["years"][0] == 6
    assert tests["mse"][0] == pytest.approx(0.0006322008 / 6, rel=1e-4)


def test_the_weights_are_those_of_the_study(compared):
    ages = compared["weights"].query("variant == 'perception' and source == 'ages'")
    assert list(ages["weight"]) == pytest.approx([0.6] * 5 + [1, 1])


@pytest.mark.parametrize(("survey", "harvest", "objective", "percent"), LAMBDAS)
def test_other_lambdas(survey, harvest, objective, percent):
    lambdas = {"mark-recapture": [survey], "harvest": [harvest, 1]}
    result = fishwheel.compare("chatanika", variants=["base"], lambdas=lambdas)
    assert result["variants"]["objective"][0] == pytest.approx(objective, abs=2e-5)
    assert 100 * result["residual_tests"]["mean_deviation"][1] == pytest.approx(percent, abs=0.02)


def test_the_command_tries_every_combination(tmp_path):
    arguments = ["--lambda", "harvest=1e-6,1e-4", "--lambda", "ages=0.01,0.1", "--json"]
    printed = CliRunner().invoke(
        cli, ["compare", "chatanika", *arguments, "-o", str(tmp_path / "o")]
    )
    fits = json.loads(printed.stdout)["variants"]
    assert len({(row["lambda_harvest"], row["lambda_ages"]) for row in fits}) == 4
    assert fits[0]["objective"] == pytest.approx(50.17174, abs=1e-5)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--lambda", "harvst=1,2"], 'Did you mean "harvest"'),
        (["--lambda", "harvest=a"], "write it as in"),
        (["--lambda", "harvest=-1,2"], "Give 0 or more"),
        (["--lambda", "harvest=nan,2"], "Give 0 or more"),
        (["--lambda", "harvest=" + ",".join(map(str, range(201)))], "the limit is 200"),
        (["--variant", "base"], "two or more fits"),
    ],
)
def test_bad_requests_are_refused(arguments, message):
    printed = CliRunner().invoke(cli, ["compare", "chatanika", *arguments])
    assert printed.exit_code == 2
    assert message in printed.stderr

"""Other people's exports, read as they come."""

import shutil
from fractions import Fraction
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import fishwheel
from decide.outline import parse_outline
from surveys.answers.reading import read_answers

CRITERIA = parse_outline("# Fishery\n- Escapement\n- Harvest\n- Stability\n- Cost")
CITIES = {
    "envi": ("env", "clim", "bdiv", "ciec"),
    "soci": ("soc", "kedu", "comm", "part"),
    "econ": ("eco", "qual", "lvcs", "affo"),
}


@pytest.mark.parametrize(
    "name",
    [
        "google_forms.csv",
        "google_forms_two_step.csv",
        "kobo.csv",
        "microsoft_forms.xlsx",
        "qualtrics.csv",
        "qualtrics_legacy.csv",
        "surveymonkey.csv",
    ],
)
def test_every_sample_gives_the_expected_answers(outside, tmp_path, name):
    folder = outside / "ahp" / "exports"
    export = shutil.copyfile(folder / name, tmp_path / name)
    expected = pd.read_csv(folder / "expected.csv", dtype=str, keep_default_na=False)
    groups = expected["group"].str.lower()
    if name.startswith("qualtrics"):  # the export holds only the numbers of the groups
        groups = pd.Series(pd.factorize(groups)[0] + 1).astype(str)
    frame = read_answers(export, CRITERIA).frame
    found = {
        (row.respondent, row.stakeholder.lower(), row.item, row.other): row.value
        for row in frame.dropna().itertuples()
    }
    assert len(frame) == len(expected)
    assert found == {
        (row.respondent, group, row.left, row.right): float(Fraction(row.ratio))
        for row, group in zip(expected.itertuples(), groups, strict=True)
        if row.ratio
    }


def test_edible_cities_from_its_raw_export(outside, tmp_path):
    folder = outside / "ahp" / "edible_cities"
    lines = ["# crit"]
    for issue, (_, *items) in CITIES.items():
        lines += [f"- {issue}", *(f"  - {item}" for item in items)]
    outline = tmp_path / "cities.md"
    outline.write_text("\n".join(lines), encoding="utf-8")
    result = fishwheel.score(
        outline,
        folder / "data" / "sosci_export.tsv",
        mapping=Path(__file__).with_name("edible_cities.mapping.toml"),
        max_cr=0.1,
    )
    published = pd.read_csv(folder / "published" / "individual.csv", index_col="respondent")
    nodes = {"crit": "crit"} | {issue: names[0] for issue, names in CITIES.items()}
    found = result["consistency"]
    expected = [
        published.at[int(r.respondent), f"cr_{nodes[r.parent]}"] for r in found.itertuples()
    ]
    assert len(found) == 564
    np.testing.assert_allclose(found["cr"], expected, rtol=0, atol=1e-9)
    weights = pd.read_csv(folder / "published" / "group_weights.csv", index_col="item")
    issues = result["issues"].query("rule == 'geometric-mean'").set_index("issue")
    assert len(weights) == 12
    np.testing.assert_allclose(
        issues.loc[weights.index, "local"], weights["local_weight"], rtol=0, atol=1e-7
    )
    below = weights.dropna()
    np.testing.assert_allclose(
        issues.loc[below.index, "global"], below["global_weight"], rtol=0, atol=1e-7
    )

"""What an import made up, until its user takes it over."""

import json
import re

import pytest

import fishwheel
from fishwheel.study.editing import document_of, with_values


@pytest.fixture
def source(tmp_path):
    tables = {"natage": "1000,600", "fatage": "0.1,0.3", "wstock": "0.5,2", "maturity": "0,1"}
    (tmp_path / "run").mkdir()
    for name, row in tables.items():
        rows = "".join(f"{year},{row}\n" for year in range(2020, 2024))
        (tmp_path / "run" / f"{name}.csv").write_text(f"Year,1,2\n{rows}")
    return tmp_path / "run"


def marked(data):
    return re.findall(r"(?m)^([\w.]*).*# PLACEHOLDER", data.decode())


def test_only_a_changed_value_loses_its_mark(source, tmp_path):
    fishwheel.import_assessment(source, tmp_path / "study", natural_mortality=0.2)
    data = (tmp_path / "study/study.toml").read_bytes()
    assert marked(data) == ["abundance.cv", "", "threshold", "limit", ""]
    changes = {("risk", "threshold"): 500, ("risk", "limit"): 0.1, ("risk", "years"): 5}
    assert marked(with_values(data, changes)) == ["abundance.cv", "", "limit", ""]
    assert "abundance.cv" not in marked(with_values(data, {("stock", "abundance", "cv"): 0.2}))


def test_the_rest_can_be_accepted_but_a_missing_uncertainty_cannot(app, source):
    fishwheel.import_assessment(source, app.folder / "adopted", natural_mortality=0.2)
    path, address = app.folder / "adopted/study.toml", "study/adopted/"
    before = path.read_bytes()

    def press(action):
        page = app.client.get(f"{address}strategies").text
        assert f"{address}{action}" in page
        seen = json.loads(re.search("data-seen='(.*?)'", page)[1])
        change = re.search(r'name="change" value="(\d+)"', page)
        fields = {"seen": seen, "change": change and change[1]}
        app.client.post(address + action, json=fields).raise_for_status()
        return app.client.get(f"{address}findings").text

    said = press("strategies/adopt")
    assert "a trial" not in said
    assert "risks are too low" in said
    after = path.read_bytes()
    assert document_of(after) == document_of(before)
    assert "a trial" in press("undo")
    assert path.read_bytes() == before

"""Every command's result can be shown in a notebook, pickled and drawn."""

import copy
import pickle
from functools import partial

import pytest
from matplotlib.figure import Figure

import fishwheel
from fishwheel.reports.blocks import named_figures
from fishwheel.study.locating import bundled_folder
from surveys.findings import Finding

KENAI = bundled_folder() / "kenai" / "hierarchy.md"
# Illustrative numbers.
FILES = {
    "matrix.csv": ",a,b,c\na,1,3,5\nb,,1,3\nc,,,1\n",
    "samples.csv": "caught,recaptured\n50,0\n60,5\n55,9\n70,16\n",
    "totals.csv": "year,value,se\n2001,900,80\n2002,700,60\n",
    "ages.csv": "year,3,4,5\n2001,20,50,30\n2002,35,40,25\n",
    "lengths.csv": "age,length\n1,20\n2,34\n3,43\n4,51\n5,55\n6,59\n7,60\n",
    "catch.csv": "age,catch\n2,40\n3,200\n4,118\n5,75\n6,41\n7,27\n",
    "quadrats.csv": "transect,diver,visual_eggs\n1,a,30\n1,a,50\n2,a,20\n2,a,70\n3,a,40\n3,a,10\n",
    "transects.csv": "transect,length_m\n1,50\n2,60\n3,40\n",
    "calibration.csv": "diver,visual_eggs,lab_eggs\na,30,35\na,50,52\na,20,26\n",
    "natage.csv": "Year,1,2+\n2022,1000,600\n2023,900,1100\n",
    "fatage.csv": "Year,1,2+\n2022,0.1,0.3\n2023,0.1,0.3\n",
    "wstock.csv": "Year,1,2+\n2022,0.5,2\n2023,0.5,2\n",
    "maturity.csv": "Year,1,2+\n2022,0,1\n2023,0,1\n",
    "pinks.csv": "year,run,fry\n"
    + "".join(f"{2000 + n},{50 + 9 * n + n * n % 7},{5 + n}\n" for n in range(12)),
    "returns.csv": "river,year,1.2,1.3\n"
    + "".join(f"A,{1990 + n},{90 + n * n % 31},{60 + n * n % 17}\n" for n in range(25)),
}
DIVE = {name: f"{name}.csv" for name in ("quadrats", "transects", "calibration")}
CALLS = [
    partial(fishwheel.check, "kenai"),
    partial(fishwheel.compare, "chatanika", variants=["base", "perception"]),
    partial(fishwheel.diagnose, "craig", bootstrap=20),
    partial(fishwheel.estimate, "chapman", marked=109, caught=177, recaptured=57),
    partial(fishwheel.estimate, "schnabel", table="samples.csv"),
    partial(fishwheel.estimate, "creel", totals="totals.csv", ages="ages.csv"),
    partial(fishwheel.estimate, "creel-effort", table=KENAI.parents[1] / "chatanika" / "creel.csv"),
    partial(fishwheel.estimate, "von-bertalanffy", table="lengths.csv"),
    partial(fishwheel.estimate, "catch-curve", table="catch.csv"),
    partial(fishwheel.estimate, "natural-mortality", max_age=13, k=0.1),
    partial(fishwheel.estimate, "dive", shoreline=1000, **DIVE),
    partial(fishwheel.fit, "chatanika", bootstrap=20),
    partial(fishwheel.forecast, "sitka", bootstrap=20),
    partial(fishwheel.forecast, "southeast"),
    partial(fishwheel.import_assessment, ".", "imported", natural_mortality=0.2),
    partial(fishwheel.merge, [KENAI, KENAI.parents[1] / "sitka" / "objectives.md"]),
    partial(fishwheel.pairwise, "matrix.csv"),
    partial(fishwheel.per_recruit, "sitka", curve="ricker", bootstrap=20),
    partial(fishwheel.questionnaire, KENAI, "form.txt"),
    partial(fishwheel.regress, "pinks.csv", y="run", x="fry"),
    partial(fishwheel.reproduce, "southeast"),
    partial(fishwheel.risk, "sitka", bootstrap=20),
    partial(fishwheel.run, "bristol"),
    partial(fishwheel.run, "chatanika", bootstrap=20),
    partial(fishwheel.runs, "returns.csv", hindcast=(2012, 2014)),
    partial(fishwheel.score, "kenai"),
    partial(fishwheel.search, "chatanika", bootstrap=20),
]


def test_no_command_is_left_out():
    functions = {name for name in fishwheel.__all__ if name.islower()}
    assert functions - {call.func.__name__ for call in CALLS} <= {"init", "mapping"}


@pytest.mark.parametrize("call", CALLS, ids=lambda call: call.func.__name__)
def test_a_result_is_shown_briefly_and_survives_pickling(call, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    result = call()
    assert len(repr(result)) < 2_000 and len(result._repr_html_()) < 40_000
    restored = copy.deepcopy(pickle.loads(pickle.dumps(result)))
    assert (str(restored), restored._repr_html_()) == (str(result), result._repr_html_())
    assert all(restored[name].equals(table) for name, table in result.items())
    findings = (*restored.warnings, *restored.alerts)
    assert all(isinstance(finding, Finding) for finding in findings)
    assert list(map(vars, findings)) == list(map(vars, (*result.warnings, *result.alerts)))
    for plot in named_figures(restored).values():  # laying each out would take far longer
        plot.draw(figure := Figure())
        assert any(axes.has_data() for axes in figure.axes)

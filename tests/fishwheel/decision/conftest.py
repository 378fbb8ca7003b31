import pytest

import fishwheel

# Two states with no chance in them, so that every number can be worked out by hand. Nobody
# survives a year, so each year's stock is its recruitment: 100, then 40 and 100 in the "early"
# state, or 100 and 40 in the "late" one, or 100 and 100 in the "good" one.
POND = """
format = 1
title = "Pond"

[stock]
ages = [1]
survival = 0
maturity = 1
selectivity = 1
year = 2026
abundance = [100]

[risk]
years = 2
threshold = 50
limit = 0.35
paths = 10

[[state]]
name = "early"
probability = 0.3
recruitment = { kind = "scripted", values = [40, 100] }

[[state]]
name = "late"
probability = 0.2
recruitment = { kind = "scripted", values = [100, 40] }

[[state]]
name = "good"
probability = 0.5
recruitment = { kind = "constant", value = 100 }

[[strategy]]
name = "steady"
rule = "constant"
rate = 0.2

[[strategy]]
name = "bold"
rule = "steps"
steps = [[50, 0.5]]

[[strategy]]
name = "timid"
rule = "steps"
steps = [[50, 0.1]]

[stakeholders]
hierarchy = "objectives.md"
answers = ["answers.csv"]
[stakeholders.measures]
Catch = { measure = "mean_harvest", worst = 0, best = 50 }
Open = { measure = "closed_share", worst = 0.25, best = 0 }
"""
POND_ANSWERS = """stakeholder,parent,a,b,ratio
Netters,Pond,Catch,Open,3
Guides,Pond,Catch,Open,1/4
"""


def edited(path, changes):
    text = path.read_text(encoding="utf-8")
    for old, new in changes.items():
        assert old in text
        text = text.replace(old, new)
    path.write_text(text, encoding="utf-8")
    return path


@pytest.fixture
def pond(tmp_path):
    """Writes the pond study, with some of its text replaced."""

    def write(changes=None, *, issues="", answers=""):
        (tmp_path / "objectives.md").write_text("# Pond\n- Catch\n- Open\n" + issues)
        (tmp_path / "answers.csv").write_text(POND_ANSWERS + answers)
        (tmp_path / "study.toml").write_text(POND)
        return edited(tmp_path / "study.toml", changes or {})

    return write


@pytest.fixture(scope="session")
def lake(tmp_path_factory):
    """Writes the blank template, with some of its text replaced."""

    def write(changes=None, *, add="", stakeholders=True):
        path = fishwheel.init("blank", tmp_path_factory.mktemp("lake"))
        text = path.read_text(encoding="utf-8")
        text = text if stakeholders else text.partition("\n[stakeholders]")[0]
        path.write_text(f"{text}\n{add}", encoding="utf-8")
        return edited(path, changes or {})

    return write

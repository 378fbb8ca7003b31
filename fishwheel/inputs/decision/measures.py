"""The measures that can stand for an issue: simulated ones, and known facts."""

import math
from collections.abc import Collection

import pandas as pd

from decide.arrays import Floats
from decide.choice.values import Consequences, ValueFunction
from decide.labels import label_key
from fishwheel.inputs.facilitation.scoring import stakeholders_section
from fishwheel.inputs.regulations.measures import sector_measure, sector_measure_names
from fishwheel.study.loading import Study
from surveys.errors import Problems, suggest

MORE_IS_BETTER = {
    "risk_mean": False,
    "risk_worst_year": False,
    "risk_any": False,
    "mean_harvest": True,
    "closed_share": False,
    "final_median": True,
    "catch_variability": False,
    "lean_share": False,
    "shortfall_depth": False,
    "rebuild_chance": True,
    "years_to_rebuild": False,
}
BY_SECTOR = {  # None: that depends on who is asked
    "harvest": True,
    "kept": True,
    "released": None,
    "dead_releases": False,
    "trips": None,
    "catch_per_trip": True,
    "large_fish": True,
    "days_open": True,
}
FRACTIONS = (
    "risk_mean",
    "risk_worst_year",
    "risk_any",
    "closed_share",
    "lean_share",
    "shortfall_depth",
    "rebuild_chance",
)


def simulated_measures(study: Study) -> dict[str, bool | None]:
    """Each measure that the study's simulation gives, and whether more of it is better."""
    named = sector_measure_names(study)
    by_sector = {name: BY_SECTOR[measure] for name, (measure, _) in named.items()}
    return {**MORE_IS_BETTER, **by_sector} if study.risk else {}


def consequences_of(table: pd.DataFrame) -> Consequences:
    """The measures in rows of a risk table."""
    names = [name for name in MORE_IS_BETTER if name in table]
    names += [name for name in table.columns if name.partition(" (")[0] in BY_SECTOR]
    return {name: table[name].to_numpy(float) for name in names}


def bounds_of(measure: str, figures: Floats) -> tuple[float, float]:
    """What its figures cannot lie outside."""
    return -math.inf if (figures < 0).any() else 0.0, 1.0 if measure in FRACTIONS else math.inf


def value_function(study: Study, issue: str, facts: Collection[str]) -> ValueFunction:
    """An issue's line in [stakeholders.measures]; `facts` are the consequence table's columns."""
    section = stakeholders_section(study).measures[issue]
    place, simulated = ("stakeholders", "measures", issue), simulated_measures(study)
    known = {label_key(name): name for name in (*simulated, *facts)}
    measure = sector_measure(study, place, section) or known.get(label_key(section.measure))
    if measure is None:
        tables = ["the risk table"] * bool(simulated) + ["the consequence table"] * bool(facts)
        why = f'"{section.measure}" is not a column of {" or ".join(tables) or "any table"}.'
        raise study.problem((*place, "measure"), why, suggest(section.measure, known.values()))
    written = measure if section.sector else section.measure  # "harvest" stands for mean_harvest
    columns = [name for name in facts if label_key(name) in map(label_key, (written, measure))]
    if columns and label_key(measure) in map(label_key, simulated):
        why = f'"{columns[0]}" is both simulated and a column of the consequence table.'
        raise study.problem((*place, "measure"), why, "Rename that column.")
    if measure == "lean_share" and study.risk and study.risk.worthwhile_harvest is None:
        why = "nothing says what harvest is worthwhile."
        raise study.problem((*place, "measure"), why, "Add worthwhile_harvest to [risk].")
    if pairs := section.points or section.steps:
        levels = [("points" if section.points else "steps", figure) for figure, _ in pairs]
        function = ValueFunction.through(measure, pairs, stepped=section.points is None)
    else:
        function = ValueFunction(measure, section.worst or 0.0, section.best or 0.0)
        levels = [("worst", function.worst), ("best", function.best)]
    problems = Problems()
    for key, level in levels if measure in FRACTIONS and simulated else ():
        if not 0 <= level <= 1:
            why = f"{measure} is a fraction from 0 to 1, not {level:g}."
            problems.add(*study.problem((*place, key), why, "Write 25% as 0.25.").problems)
    problems.refuse()
    return function

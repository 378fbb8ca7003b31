"""The .rdat file of an ASAP 3 run, and the .std file beside it."""

from pathlib import Path

import numpy as np
import pandas as pd

from surveys.assessments.assessment import (
    THOUSANDS_AND_KG,
    Array,
    Assessment,
    Printed,
    SourceCurve,
    everywhere,
    positive,
)
from surveys.assessments.r_text import Node, parse_r
from surveys.assessments.synthesis_report import number
from surveys.errors import InputError
from surveys.findings import Finding, Place
from surveys.tables import limits
from surveys.tables.text import read_text

_FIX = "Use the .rdat file of an ASAP 3 run that finished, just as it was written."


class _Run:
    """The values of a run, by paths such as `parms/styr`."""

    def __init__(self, root: Node, name: str) -> None:
        self._root, self.place = root, Place(name)
        if not self.has("WAA.mats"):
            raise InputError.at(
                self.place.on_line(root.line),
                "these R data are not ASAP's; those of WHAM, BAM and others are not read.",
                "Save its numbers, F and biology at age as tables, and import their folder.",
            )
        first, last, ages = (self.number(f"parms/{key}") for key in ("styr", "endyr", "nages"))
        if not (0 <= first <= last < min(first + limits.MAX_YEARS, 9999) and 1 < ages <= 200):
            raise self.problem("parms", "holds impossible years or ages")
        self.years, self.ages = range(int(first), int(last) + 1), range(1, int(ages) + 1)

    def _find(self, path: str) -> float | str | Node | None:
        found: float | str | Node | None = self._root
        for key in path.split("/"):
            found = found.named.get(key) if isinstance(found, Node) else None
        return found

    def has(self, path: str) -> bool:
        return self._find(path) is not None

    def problem(self, path: str, what: str) -> InputError:
        found = self._find(path)
        place = self.place.on_line(found.line) if isinstance(found, Node) else self.place
        return InputError.at(place, f"{path.replace('/', '$')} {what}.", _FIX)

    def values(self, path: str, count: int) -> Array:
        found = self._find(path)
        items = found.items if isinstance(found, Node) else [found]
        if len(items) != count or not all(isinstance(item, float) for item in items):
            raise self.problem(path, "is missing, or has the wrong count of numbers")
        return np.array(items, dtype=float)

    def number(self, path: str) -> float:
        return float(self.values(path, 1)[0])

    def by_year(self, path: str) -> pd.Series:
        return pd.Series(self.values(path, len(self.years)), self.years)

    def at_age(self, path: str) -> pd.DataFrame:
        values = self.values(path, len(self.years) * len(self.ages))
        if not ((values >= 0) & (values < 1e18)).all():
            raise self.problem(path, "holds a missing or impossible value")
        return pd.DataFrame(values.reshape(len(self.ages), -1).T, self.years, self.ages)


def read_asap(text: str, path: Path) -> Assessment:
    """The stock in the text of an .rdat file."""
    run = _Run(parse_r(text, path.name), path.name)
    numbers, maturity = run.at_age("N.age"), run.at_age("maturity")
    time, in_eggs = run.number("options/frac.yr.spawn"), run.number("options/isfecund") == 1
    youngest, oldest = (run.number(f"options/Freport.age{end}") for end in ("min", "max"))
    if not (0 <= time <= 1 and 1 <= youngest <= oldest <= run.ages[-1]):
        raise run.problem("options", "holds an impossible time of spawning or ages for mean F")
    spawners = run.by_year("SSB")
    beside = [each for each in path.parent.iterdir() if each.name.lower() == _std_name(path)]
    words = [line.split() for each in beside[:1] for line in read_text(each).splitlines()]
    spawners_cv = _cv(words, "SSB", spawners)
    warnings = []
    if beside and spawners_cv.empty:
        warnings.append(
            Finding(
                "its spawning biomass is missing or is not this run's, so it was not used.",
                "Put the .std file of the same run beside the .rdat file.",
                at=beside[0].name,
            )
        )
    weighted = run.number("options/Freport.wtopt") != 1
    return Assessment(
        program="ASAP",
        files=(path, *beside[:1]),
        last_year=run.years[-1],
        numbers=numbers,
        fishing=run.at_age("F.age"),
        natural=run.at_age("M.age"),
        maturity=maturity.clip(upper=1),
        weight=run.at_age("WAA.mats/WAA.jan1"),
        catch_weight=_catch_weight(run),
        output=maturity if in_eggs else maturity * run.at_age("WAA.mats/WAA.ssb"),
        fishing_before=everywhere(time, numbers),
        natural_before=everywhere(time, numbers),
        in_eggs=in_eggs,
        mean_f_ages=(int(youngest), int(oldest)),
        curve=_curve(run),
        printed=Printed(
            spawners=positive(spawners),
            spawners_cv=spawners_cv,
            recruits_cv=_cv(words, "recruits", numbers[1]),
        ),
        assumptions=(
            THOUSANDS_AND_KG,
            "The fleets are merged, and a catch includes dead discards.",
            *["The source weights its mean F by the stock; here it is a plain mean."] * weighted,
        ),
        warnings=tuple(warnings),
    )


def _std_name(path: Path) -> str:
    return f"{path.stem.lower()}.std"


def _cv(lines: list[list[str]], name: str, values: pd.Series) -> pd.Series:
    """From ADMB's rows of index, name, value and sd, if the values are these."""
    rows = np.array([[number(w) for w in row[2:]] for row in lines if row[1:-2] == [name]])
    if len(rows) != len(values) or not np.allclose(rows[:, 0], values, rtol=1e-3):
        return pd.Series(dtype=float)
    return positive(rows[:, 1] / values)


def _catch_weight(run: _Run) -> pd.DataFrame:
    """The weights of each fleet's landings and discards, in proportion to their F."""
    overall = run.at_age("WAA.mats/WAA.catch.all")
    fishing = weighted = everywhere(0, overall)
    fleet = 1
    while run.has(f"fleet.FAA/FAA.directed.fleet{fleet}"):
        for part, kind in (("directed", "catch"), ("discarded", "discard")):
            rate = run.at_age(f"fleet.FAA/FAA.{part}.fleet{fleet}")
            weight = run.at_age(f"WAA.mats/WAA.{kind}.fleet{fleet}")
            fishing, weighted = fishing + rate, weighted + rate * weight
        fleet += 1
    return (weighted / fishing).fillna(overall)


def _curve(run: _Run) -> SourceCurve | None:
    """ASAP's is R = aS / (b + S). A steepness of 1 says nothing of spawners, so it is no curve."""
    top, half, steepness = (
        run.number(f"SR.parms/SR.{key}") for key in ("alpha", "beta", "steepness")
    )
    if not (top > 0 and half > 0 and steepness < 0.99):
        return None
    deviations = run.by_year("SR.resids/logR.dev")
    sigma = float(np.sqrt((deviations**2).mean()))
    return SourceCurve(
        form="beverton-holt", alpha=top / half, beta=1 / half, sigma=sigma, is_mean=False
    )

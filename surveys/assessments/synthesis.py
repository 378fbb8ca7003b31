"""A Stock Synthesis report, with its sexes and fleets merged.

F at age is solved from the dead catch at age. Every version prints that, and it means the same
with discards and with any method for F.
"""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from surveys.assessments.assessment import (
    Assessment,
    Printed,
    everywhere,
    fishing_mortality,
    positive,
    unsupported,
)
from surveys.assessments.synthesis_estimates import Estimates
from surveys.assessments.synthesis_report import Report, Rows
from surveys.assessments.synthesis_settings import EMPIRICAL, in_eggs, mean_f_ages, spawning_time
from surveys.findings import Finding


@dataclass(frozen=True, eq=False)
class _Fish:
    """One sex, or both together."""

    numbers: pd.DataFrame
    natural: pd.DataFrame
    weight: pd.DataFrame
    catch: pd.DataFrame
    catch_biomass: pd.DataFrame

    @property
    def fishing(self) -> pd.DataFrame:
        caught = (self.catch / self.numbers).mask(self.numbers == 0, 0.0)
        return everywhere(fishing_mortality(caught, self.natural), self.numbers)

    def surviving(self, time: float) -> pd.DataFrame:
        deaths = time * (self.natural + self.fishing) if time else 0.0
        return everywhere(np.exp(-deaths), self.numbers)


@dataclass(frozen=True, eq=False)
class _Years:
    """Puts each table under the years and ages of the numbers."""

    like: pd.DataFrame
    fitted: list[int]

    def matching(self, rows: Rows) -> pd.DataFrame:
        frame = rows.at_age(self.fitted)
        if frame.shape[1] != self.like.shape[1]:
            raise rows.problem(0, "the ages are not those of NUMBERS_AT_AGE")
        return frame.reindex(self.like.index)

    def filled(self, rows: Rows) -> pd.DataFrame:
        """Biology in every year. A year that is left out, or all 0, is like the one before."""
        frame = self.matching(rows)
        frame = frame.where(frame.sum(axis=1) > 0, axis=0).ffill().bfill()
        if frame.isna().any(axis=None):
            raise rows.problem(0, "the rows for a sex or a fleet are missing")
        return frame


def read_synthesis(text: str, path: Path) -> Assessment:
    """The stock in the text of a Report.sso."""
    report = Report(text, path.name)
    series = report.table("TIME_SERIES").where("era", "TIME", "FORE")
    _refuse_several(series, {"area": "areas", "seas": "seasons"})
    rows = report.table("NUMBERS_AT_AGE").where("beg/mid", "B").where("era", "TIME", "FORE")
    _refuse_several(rows, {"bio_pattern": "growth patterns (morphs)"})
    _refuse_several(rows, {"platoon": "growth platoons", "submorph": "growth platoons"})
    _refuse_several(rows.where("sex", "1"), {"morph": "growth morphs or times of settlement"})
    estimates = Estimates(report)
    if estimates.parameter("Herm").size:
        raise unsupported(path.name, "fish that change sex (hermaphroditism)")
    years, fitted = series.years(), series.where("era", "TIME").years()
    if not fitted or years != list(range(years[0], years[0] + len(years))):
        raise series.problem(0, "the years do not follow one another")
    females = rows.where("sex", "1").at_age(fitted)
    later = females.index[(females.index > fitted[-1]) & (females.sum(axis=1) > 0)]
    like = females.reindex(years[: len(fitted) + len(later)])
    span = _Years(like, fitted)
    selex = report.table("AGE_SELEX", "Fecund", "bodywt")
    sexes = [_sex(report, rows, selex, sex, span) for sex in sorted(set(rows.words("sex")))]
    stock = _merged(sexes)
    if stock.numbers.loc[fitted].isna().any(axis=None) or not stock.numbers.gt(0).any(axis=None):
        raise rows.problem(0, "some years are missing")
    youngest = int(stock.numbers.sum().gt(0).argmax())  # recruits may settle in a later year
    fecundity = span.filled(selex.where("factor", "Fecund").where("sex", "1"))
    spawners = positive(pd.Series(series.numbers("spawnbio"), years))
    time, inferred = spawning_time(report), False
    if np.isnan(time):
        time, inferred = _time_that_gives(spawners, sexes, fecundity, estimates), True
    female = (sexes[0].numbers / stock.numbers).fillna(1 / len(sexes))
    output = fecundity * female * sexes[0].surviving(time) / stock.surviving(time)
    share = float(female[youngest].loc[fitted[-1]].round(4))
    if len(sexes) == 1:
        counted = spawners / (stock.numbers * stock.surviving(time) * output).sum(axis=1)
        share = estimates.female_share(float(counted.median()))
        output *= share
    if not share:
        raise rows.problem(0, "no recruits are female")
    dead = _over_fleets(series, "dead(b)")
    scale = (dead / stock.catch_biomass.sum(axis=1)).replace([0, np.inf], np.nan).fillna(1.0)
    caught_weight = (stock.catch_biomass / stock.catch).mul(scale.reindex(like.index), axis=0)
    curve, curve_warnings = estimates.curve(stock.numbers[youngest].loc[fitted], youngest)
    ages = list(like.columns[youngest:])
    return Assessment(
        program="Stock Synthesis",
        files=(path,),
        last_year=fitted[-1],
        numbers=stock.numbers[ages],
        fishing=stock.fishing[ages],
        natural=stock.natural[ages],
        maturity=_maturity(report, fecundity, sexes[0].weight)[ages],
        weight=stock.weight[ages],
        catch_weight=caught_weight.fillna(stock.weight)[ages],
        output=output[ages] / share,
        fishing_before=everywhere(time, like[ages]),
        natural_before=everywhere(time, like[ages]),
        female_share=share,
        in_eggs=in_eggs(report, fecundity / sexes[0].weight),
        mean_f_ages=mean_f_ages(report, youngest, like.shape[1] - 1),
        curve=curve,
        natural_cv=estimates.cv("NatM"),
        printed=Printed(
            spawners=spawners,
            spawners_cv=estimates.yearly_cv("SSB|SPB"),
            recruits_cv=estimates.yearly_cv("Recr").rename(lambda year: year + youngest),
            full_f=positive(_over_fleets(series, "f")),
            forecast_catch=dead.loc[fitted[-1] + 1 :].dropna(),
        ),
        assumptions=(
            "Numbers are thousands, weights kg and biomass tonnes, as is usual in this program.",
            *(["The sexes are merged, and spawners are females only."] * (share < 1)),
            "The fleets are merged, and a catch includes dead discards.",
            *[f"Spawning is {time:g} of the way through the year, as its spawners imply."]
            * inferred,
            *["Its catch is taken at mid-year (Pope); here, all through the year."]
            * any(name.startswith("hrate:") for name in series.headings),
        ),
        warnings=(
            *curve_warnings,
            *_unlike_sexes(female[ages].iloc[len(fitted) - 1]),
            *estimates.unconverged(),
        ),
    )


def _refuse_several(rows: Rows, kinds: dict[str, str]) -> None:
    for column, kind in kinds.items():
        if column in rows.headings and len(found := set(words := rows.words(column))) > 1:
            second = next(at for at, word in enumerate(words) if word != words[0])
            raise unsupported(rows.place.on_line(rows.lines[second]), f"{len(found)} {kind}")


def _in_last_year(report: Report, sex: str, column: str, like: pd.DataFrame) -> pd.DataFrame:
    rows = report.table("Biology_at_age").where("sex", sex)
    if len(rows.rows) != like.shape[1]:
        raise rows.problem(0, "the ages are not those of NUMBERS_AT_AGE")
    return everywhere(rows.numbers(column), like)


def _sex(report: Report, numbers: Rows, selex: Rows, sex: str, span: _Years) -> _Fish:
    own, like = numbers.where("sex", sex), span.like
    natural = _in_last_year(report, sex, "m", like)
    if (
        report.has("Natural_Mortality")
        and "yr" in (rows := report.table("Natural_Mortality")).headings
    ):
        natural = span.filled(rows.where("sex", sex).where("beg/mid", "B"))
    weight = _in_last_year(report, sex, "wt_beg", like)
    if report.has(title := "MEAN_BODY_WT(Begin)"):
        weight = span.filled(report.table(title).where("morph", own.words("morph")[0]))
    catches = report.table("CATCH_AT_AGE").where("sex", sex).where("era", "TIME", "FORE")
    if not catches.rows:
        raise catches.problem(0, "the rows for a sex are missing")
    weights = selex.where("factor", "bodywt").where("sex", sex)
    catch = biomass = everywhere(0, like)
    for fleet in sorted(set(catches.words("fleet"))):
        taken = span.matching(catches.where("fleet", fleet))
        catch = catch + taken
        if taken.gt(0).any(axis=None):
            biomass = biomass + taken * span.filled(weights.where("fleet", fleet))
    return _Fish(span.matching(own), natural, weight, catch, biomass)


def _merged(sexes: list[_Fish]) -> _Fish:
    def total(frames: list[pd.DataFrame]) -> pd.DataFrame:
        return sum(frames[1:], frames[0])

    numbers = total([sex.numbers for sex in sexes])
    shares = [(sex, (sex.numbers / numbers).fillna(1 / len(sexes))) for sex in sexes]
    survival = total([share * np.exp(-sex.natural) for sex, share in shares])
    return _Fish(
        numbers,
        everywhere(-np.log(survival), numbers),
        total([share * sex.weight for sex, share in shares]),
        total([sex.catch for sex in sexes]),
        total([sex.catch_biomass for sex in sexes]),
    )


def _over_fleets(series: Rows, quantity: str) -> pd.Series:
    columns = [name for name in series.headings if name.startswith(f"{quantity}:")]
    return pd.Series(np.sum([series.numbers(name) for name in columns], axis=0), series.years())


def _time_that_gives(
    spawners: pd.Series, sexes: list[_Fish], fecundity: pd.DataFrame, estimates: Estimates
) -> float:
    """The start or middle of a month that comes nearest to the source's spawners."""
    output, deaths = sexes[0].numbers * fecundity, sexes[0].natural + sexes[0].fishing

    def gap(time: float) -> float:
        counted = spawners / (output * np.exp(-time * deaths)).sum(axis=1, skipna=False)
        share = estimates.female_share(float(counted.median())) if len(sexes) == 1 else 1.0
        return float((counted / share - 1).abs().mean())

    return min((half / 24 for half in range(24)), key=gap)


def _maturity(report: Report, fecundity: pd.DataFrame, weight: pd.DataFrame) -> pd.DataFrame:
    """The share mature; where only its product with fecundity was given, that over weight."""
    by_length, by_age = (
        _in_last_year(report, "1", name, weight) for name in ("len_mat", "age_mat")
    )
    maturity = by_length * by_age
    if report.setting("DEFINITIONS", EMPIRICAL) == 1 or not (
        ((maturity >= 0) & (maturity < 1.001)).all(axis=None) and maturity.gt(0).any(axis=None)
    ):
        maturity = (fecundity / weight).fillna(0.0)
    return maturity.clip(0, 1)


def _unlike_sexes(female: pd.Series) -> list[str]:
    if female.max() - female.min() < 0.02:
        return []
    return [
        Finding(
            f"The sexes die at different rates: females are {female.min():.0%} to "
            f"{female.max():.0%} of each age. These shares are held fixed, so long projections "
            "and reference points drift from the source's.",
            "Compare them with the source's before relying on them.",
        )
    ]

"""What an import assumes, and where it falls short of its source."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from fishwheel.analyses.importing.tables import compared
from fishwheel.audit import Audit
from fishwheel.inputs.importing import CORRELATION, Start
from fishwheel.wording import CURVES, amount
from surveys.assessments.assessment import Array, Assessment, Supplied
from surveys.findings import Finding

CLOSE, FAR = 0.002, 0.02  # gaps from the source's own figures: a warning, and an alert
_DRIFT = 0.05  # a year, between survivors and next year's numbers; process error is far less
_SCATTER = 0.02  # between the same two; rounding leaves less
_FEW_DRAWS = 100
_IN_EGGS = Finding(
    "The source counts spawners by their eggs or other output, not by weight.",
    "Give thresholds in the source's own unit, or as shares. Catches are still in tonnes.",
)


def import_findings(
    source: Assessment, start: Start, series: pd.DataFrame, supplied: Supplied
) -> Audit:
    """The reader's warnings, and those of comparing with the source."""
    audit = _gap(series) + Audit(inputs=source.files, warnings=source.warnings)
    return audit.noting([_IN_EGGS] * source.in_eggs).noting(
        [*_drift(source), *_certainty(start), *_unused(source, supplied), *_later(source, start)]
    )


def lasting_findings(source: Assessment, series: pd.DataFrame) -> Audit:
    """Those that bear on every later result, and that the study's numbers alone cannot show."""
    return _gap(series).noting([*_drift(source), *_process_error(source)])


def _gap(series: pd.DataFrame) -> Audit:
    gaps, (ours, theirs) = series["difference"].abs(), compared(series)
    if gaps.isna().all():
        why = "The source has no spawning biomass of its own, so nothing confirms the import."
        return Audit(warnings=(Finding(why, "Compare the table series with its report."),))
    if gaps.max() <= CLOSE:
        return Audit()
    row = series.iloc[int(np.nanargmax(gaps))]
    finding = Finding(
        f"The import does not reproduce the source's {'spawning ' * (ours == 'spawners')}biomass "
        f"in {(gaps > CLOSE).sum()} of {gaps.count()} years. The gap is {row['difference']:+.1%} "
        f"in {row['year']:.0f}: {amount(row[ours])} against {amount(row[theirs])}.",
        "Check the time of spawning, the weights, the maturity and the units, and that all the "
        "tables come from one run.",
    )
    return Audit(alerts=(finding,)) if gaps.max() > FAR else Audit(warnings=(finding,))


def _survival_ratios(source: Assessment) -> Array:
    """Each year's numbers over the survivors of the year before, short of the oldest age."""
    left = (source.numbers * np.exp(-source.fishing - source.natural)).to_numpy()[:-1, :-2]
    ratios = source.numbers.to_numpy()[1:, 1:-1] / left
    return np.asarray(ratios[np.isfinite(ratios) & (ratios > 0)])


def _drift(source: Assessment) -> Iterator[Finding]:
    ratios = _survival_ratios(source)
    if ratios.size and abs(drift := np.median(ratios) - 1) > _DRIFT:
        yield Finding(
            f"The source's numbers are typically {abs(drift):.0%} "
            f"{'above' if drift > 0 else 'below'} the survivors of the year before, so this "
            "projection will not behave like its model.",
            "Check that natural mortality and F are those of the fit.",
        )


def _process_error(source: Assessment) -> Iterator[str]:
    misses = np.abs(np.log(_survival_ratios(source)))
    if misses.size and (miss := np.median(misses)) > _SCATTER:
        yield (
            f"The source's numbers typically stray {miss:.0%} from the survivors of the year "
            "before (process error). The projection has none, so its risks are somewhat too low."
        )


def _certainty(start: Start) -> Iterator[Finding]:
    if "abundance" in start.draws:
        if (count := len(start.draws["abundance"])) < _FEW_DRAWS:
            why = f"The source has only {count} iters, too few to show small risks."
            yield Finding(why, "Export several hundred.")
    elif start.cv is None:
        yield Finding(
            "The source gives no uncertainty for the stock's size, so the risks are too low.",
            "Give abundance a cv in the study: the CV of the last year's spawning biomass, from "
            "the assessment's report.",
        )


def _unused(source: Assessment, supplied: Supplied) -> Iterator[Finding]:
    for name in ("natural_mortality", "spawning_time"):
        if getattr(supplied, name) is not None and name not in source.lacked:
            why = f"--{name.replace('_', '-')} was not used, as the source has its own."
            yield Finding(why, "The fitted numbers hold only with that one.")


def _later(source: Assessment, start: Start) -> Iterator[Finding]:
    if start.year > source.last_year + 1:
        yield Finding(
            f"The numbers of {start.year} are the source's projection: they rest on the catches "
            f"and recruits that it assumed after {source.last_year}.",
            f"To choose those catches, start in {source.last_year + 1} and set interim_catch.",
        )


def assumptions(source: Assessment, start: Start) -> Iterator[str]:
    """Each a sentence or two, for the result and the study file."""
    yield from source.assumptions
    youngest, oldest = source.ages[0], source.ages[-1]
    yield f"Age {oldest} is {'a' if source.plus_group else 'not a'} plus group."
    origin = f"the survivors of {start.year - 1}" if start.projected else "the source's"
    unseen = f", except that age {youngest} is simulated" if start.recruits_unseen else ""
    yield (
        f"The last year with a catch is {source.last_year}, and any later one is a projection. "
        f"The study starts in {start.year} (--year), with numbers that are {origin}{unseen}."
    )
    yield (
        f"Stock weights, maturity and natural mortality stay as {_span(start.biology_years)}, "
        f"and selectivity and catch weights as {_span(start.fishing_years)}."
    )
    if any(
        shares.nunique(axis=1).max() > 1
        for shares in (source.fishing_before, source.natural_before)
    ):
        yield "The time of spawning differs by age; the study uses the spawners' mean."
    if source.mean_f_ages:
        yield "F is the mean over ages {} to {}.".format(*source.mean_f_ages)
    else:
        yield "F is the largest F at age, as no ages for a mean are known (--mean-f-ages)."
    if curve := source.curve:
        yield (
            f"Recruits follow the source's {CURVES[curve.form]} curve, as their "
            f"{'mean' if curve.is_mean else 'median'}. Its steepness and R0 are restated for "
            "the study's biology."
        )
    else:
        yield (
            "No stock-recruit curve is imported. The states of recruitment are placeholders made "
            "from past recruits and spawners, and so is any MSY that follows from them."
        )
    yield from _process_error(source)
    if start.draws:
        yield f"The iters are the draws of {', '.join(start.draws)}; the rest is their mean."
    if start.cv is not None:
        yield (
            f"The CVs at age are set to give the spawners a CV of {start.spawners_cv:.0%}, from "
            f"the source's. Ages are assumed to be correlated by {CORRELATION:g}, and "
            "independent of the biology, which is exact unless the study gives it a cv."
        )


def _span(years: range) -> str:
    return f"in {years[0]}" if len(years) == 1 else f"the mean of {years[0]} to {years[-1]}"

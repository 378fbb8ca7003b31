"""Diagnoses as tidy tables, each with a block of rows for each variant."""

from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np
import pandas as pd

from assess.diagnostics.misfit import Misfit
from assess.diagnostics.revisions import chance
from assess.diagnostics.series import durbin_watson, runs_test, trend
from fishwheel.analyses.diagnosis.analysis import VariantDiagnosis
from fishwheel.analyses.diagnosis.checks.check import Check
from fishwheel.analyses.diagnosis.evidence import Evidence

Row = tuple[object, ...]

RESIDUAL_TESTS = (
    "source",
    "years",
    "mse",
    "mean_deviation",
    "scatter",
    "runs_p",
    "trend_r",
    "trend_t",
    "trend_p",
    "durbin_watson",
)


def diagnosis_tables(diagnoses: Sequence[VariantDiagnosis]) -> dict[str, pd.DataFrame]:
    """Every table of the `diagnose` command."""

    def stacked(rows: Callable[[Evidence], Iterable[Row]], *columns: str) -> pd.DataFrame:
        found = [
            (*row, d.variant.name) for d in diagnoses if d.evidence for row in rows(d.evidence)
        ]
        return pd.DataFrame(found, columns=[*columns, "variant"])

    return {
        "diagnostics": checks_table((d.variant.name, c) for d in diagnoses for c in d.checks),
        "retrospective": stacked(_peels, "last_year", "year", "stock", "is_forecast", "change"),
        "profiles": stacked(_profiles, "profile", "held", "stock", "source", "worsening"),
        "residual_tests": stacked(
            lambda evidence: map(residual_tests, evidence.baseline.misfits), *RESIDUAL_TESTS
        ),
        "sensitivity": stacked(_sensitivity, "kind", "what", "factor", "stock", "change", "chance"),
        "jitter": stacked(_optima, "objective", "converged", "stock", "worsening"),
    }


def checks_table(checks: Iterable[tuple[str | None, Check]]) -> pd.DataFrame:
    """The table `diagnostics`, from each check with the name of its variant."""
    rows = [
        (c.name, float(c.value), c.verdict, c.finding, c.remedy if c.faulty else "", variant)
        for variant, c in checks
    ]
    return pd.DataFrame(rows, columns=["check", "value", "verdict", "finding", "remedy", "variant"])


def residual_tests(misfit: Misfit, *, zero_gaps: bool = False) -> Row:
    """One source's row. But for the runs test, every observed year counts, whatever its weight."""
    yearly = misfit.yearly
    line = trend(np.nan_to_num(yearly) if zero_gaps else yearly)
    return (
        misfit.name,
        int(np.isfinite(yearly).sum()),
        misfit.mse,
        misfit.mean_deviation,
        misfit.scatter()[0],
        runs_test(misfit.counted_yearly),
        line.r,
        line.t,
        line.p,
        durbin_watson(yearly),
    )


def _peels(evidence: Evidence) -> Iterator[Row]:
    years, full = evidence.variant.fit.model.fished_years, evidence.baseline.series
    yield from ((years[-1], y, stock, False, 0.0) for y, stock in zip(years, full, strict=True))
    for last, peel in evidence.peels.items():
        for year, stock, now in zip(years, [*peel.series, peel.forecast], full, strict=False):
            yield last, year, stock, year > last, stock / now - 1 if now else np.nan


def _profiles(evidence: Evidence) -> Iterator[Row]:
    for profile in evidence.profiles:
        for source, worsening in (*profile.worsening.items(), ("all sources", profile.total)):
            for held, stock, value in zip(profile.held, profile.stock, worsening, strict=True):
                yield profile.name, held, stock, source, value


def _sensitivity(evidence: Evidence) -> Iterator[Row]:
    refits = [
        *(("without source", name, 0.0, r) for name, r in evidence.without_source.items()),
        *(("without year", str(year), 0.0, r) for year, r in evidence.without_year.items()),
        *(("lambda", name, factor, r) for (name, factor), r in evidence.reweighted.items()),
    ]
    for *what, refit in refits:
        yield *what, refit.series[-1], refit.change, chance(evidence.baseline, [refit])


def _optima(evidence: Evidence) -> Iterator[Row]:
    optima = evidence.optima
    return zip(optima.objective, optima.converged, optima.stock, optima.worsening, strict=True)

"""Fitting several variants and weightings of one study."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import pandas as pd

from assess.chunks import serial
from fishwheel.analyses.assessment.variant import fit_variant
from fishwheel.analyses.comparison.tables import comparison_tables
from fishwheel.audit import Audit
from fishwheel.inputs.comparison import read_trials
from fishwheel.inputs.shares import judged_measure
from fishwheel.study.loading import Study
from fishwheel.wording import listed
from surveys.findings import Finding


@dataclass(frozen=True, eq=False)
class FitComparison:
    """The fits side by side, with their stocks counted by `measure`."""

    study: Study
    measure: str
    tables: Mapping[str, pd.DataFrame]
    seed: int
    audit: Audit


def compare_fits(
    study: Study,
    variants: Sequence[str],
    lambdas: Mapping[str, Sequence[float]],
    *,
    zero_gaps: bool,
    seed: int,
) -> FitComparison:
    """Fit each variant with each combination of λ, with no refits."""
    fits = {
        name: fit_variant(trial, share=1.0, refits=0, seed=seed, stream=0, runner=serial)
        for name, trial in read_trials(study, variants, lambdas).items()
    }
    audit = sum((fit.read.audit for fit in fits.values()), Audit())
    if unsound := [f'"{name}"' for name, fit in fits.items() if not fit.sound]:
        why = f"No sound fit, so no numbers, for {listed(unsound)}."
        audit = audit.noting([Finding(why, "Diagnose it.")])
    measure = judged_measure(study)
    tables = comparison_tables(fits, measure, list(lambdas), zero_gaps=zero_gaps)
    return FitComparison(study, measure, tables, seed, audit)

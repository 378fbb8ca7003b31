"""The reference points of a stock whose numbers are given, or of a fit."""

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from assess.catch_age.draws import Draws
from assess.chunks import generator
from fishwheel.analyses.assessment.analysis import Assessment
from fishwheel.analyses.yields.cases import VariantCases, blaming, fitted_cases, given_cases
from fishwheel.analyses.yields.findings import yield_warnings
from fishwheel.analyses.yields.tables import yield_tables
from fishwheel.audit import Audit
from fishwheel.inputs.stocks.given import read_stock
from fishwheel.inputs.yields import Targets
from fishwheel.study.loading import Study
from fishwheel.study.schema.stock import GivenStock
from surveys.errors import InputError
from surveys.findings import as_finding

_CURVE_STREAM = 104


@dataclass(frozen=True, kw_only=True, eq=False)
class Yields:
    """What steady fishing gives and leaves."""

    study: Study
    targets: Targets
    tables: Mapping[str, pd.DataFrame]
    pulse: bool  # whether a rate is a share of the exploitable fish, rather than an F
    unit: str  # of the stock and the yield
    year: int  # of the stock's latest size
    assessment: Assessment | None = None
    audit: Audit


def given_yields(study: Study, targets: Targets, *, bootstrap: int | None = None) -> Yields:
    """The reference points of a study that has no fit."""
    section = study.stock
    if not isinstance(section, GivenStock):
        raise InputError.at(study.path, "this needs a [stock], with ages. The study has none.")
    if bootstrap is not None:
        raise InputError.of("--bootstrap has no effect: this study has no fit.", "Remove it.")
    with blaming(study):
        given = read_stock(study, section)
        drawn = given_cases(study, given.varied, targets) if given.varied else ()
        variants = [VariantCases(1.0, given_cases(study, given.best, targets), drawn)]
        tables = yield_tables(variants, targets)
    read = Audit(inputs=(study.path,)) + given.audit
    return Yields(
        study=study,
        targets=targets,
        tables=tables,
        pulse=given.stock.fishing == "pulse",
        unit=given.unit,
        year=section.year,
        audit=read.noting(yield_warnings(study, variants, tables)),
    )


def fitted_yields(assessment: Assessment, targets: Targets) -> Yields:
    """The variants' weighted mean of each reference point, with intervals from their refits."""
    study = assessment.study
    check_converged(assessment)
    with blaming(study):
        variants = _variant_cases(assessment, targets)
        tables = yield_tables(variants, targets)
    return Yields(
        study=study,
        targets=targets,
        tables=tables,
        pulse=assessment.weightiest.fit.model.fishing == "pulse",
        unit=assessment.unit,
        year=assessment.years[-1],
        assessment=assessment,
        audit=assessment.audit.noting(yield_warnings(study, variants, tables)),
    )


def check_converged(assessment: Assessment) -> None:
    """Refuse the reference points of a fit that is not sound."""
    if not assessment.converged:
        alert = as_finding(assessment.audit.alerts[0])
        why = f"there are no reference points. {alert.message}"
        raise InputError.at(assessment.study.path, why, alert.fix)


def _variant_cases(assessment: Assessment, targets: Targets) -> list[VariantCases]:
    rng, variants = generator(assessment.seed, _CURVE_STREAM), []
    for variant in assessment.variants:
        study, next_year = variant.study, variant.read.next_year
        cases, drawn = fitted_cases(study, Draws.of(variant.fit), next_year, targets), []
        if assessment.refits > 1 and variant.refits:
            drawn = fitted_cases(study, variant.draws, next_year, targets, rng)
        variants.append(VariantCases(variant.share, cases, drawn))
    kinds = {(v.cases[0].equilibrium.stock.fishing, *(c.name for c in v.cases)) for v in variants}
    if len(kinds) > 1:
        raise InputError.at(
            assessment.study.path,
            f'the variants in "{assessment.study.variant}" differ in their fishing or their '
            "stock-recruit curves, so their reference points cannot be averaged.",
            "Choose one.",
        )
    return variants

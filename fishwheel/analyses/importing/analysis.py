"""Reading an assessment, recomputing its spawners, and making a study that passes `check`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from io import BytesIO
from pathlib import Path

import numpy as np
import pandas as pd

from fishwheel.analyses.importing.findings import assumptions, import_findings, lasting_findings
from fishwheel.analyses.importing.study_file import study_files
from fishwheel.analyses.importing.tables import series_table
from fishwheel.analyses.studies import load_checked
from fishwheel.audit import Audit
from fishwheel.inputs.importing import EGG_UNITS, Start, starting_values, with_mean_f_ages
from fishwheel.study.editing import document_of
from fishwheel.study.locating import STUDY_FILE
from surveys.assessments.assessment import Supplied
from surveys.assessments.reading import read_assessment
from surveys.errors import InputError
from surveys.findings import Finding
from surveys.tables.frames import TableLike


@dataclass(frozen=True, kw_only=True, eq=False)
class ImportedStudy:
    """The files of the new study, and how they came about."""

    title: str
    program: str
    spawners_unit: str
    start: Start
    series: pd.DataFrame
    assumptions: tuple[str, ...]
    files: Mapping[str, bytes]
    audit: Audit


def import_study(
    source: TableLike, supplied: Supplied, mean_f_ages: Sequence[int] | None
) -> ImportedStudy:
    """Nothing is written to the study's folder yet."""
    name = Path(source).absolute().name if isinstance(source, str | Path) else "a data frame"
    assessment = with_mean_f_ages(read_assessment(source, supplied), mean_f_ages)
    with np.errstate(all="ignore"):  # whatever is not a number is refused by the check below
        start = starting_values(assessment, supplied.year)
        series = series_table(assessment, start.year)
        audit = import_findings(assessment, start, series, supplied)
        lasting = lasting_findings(assessment, series)
    title = f"Stock from {name[:100]}"
    assumed = tuple(assumptions(assessment, start))
    notes = {"Warning": (*audit.alerts, *audit.warnings), "Assumed": assumed}
    files = study_files(title, assessment, start, series, notes, lasting)
    _check(files, name)
    return ImportedStudy(
        title=title,
        program=assessment.program,
        spawners_unit=EGG_UNITS if assessment.in_eggs else "tonnes",
        start=start,
        series=series,
        assumptions=assumed,
        files=files,
        audit=audit,
    )


def _check(files: Mapping[str, bytes], name: str) -> None:
    """A study that would be refused is not written, and the source is named as the cause."""
    study = document_of(files[STUDY_FILE])
    for value in study["stock"].values():
        if isinstance(value, dict) and "draws" in value:
            value["draws"] = pd.read_csv(BytesIO(files[value["draws"]]))
    try:
        load_checked(study, variant=None)
    except InputError as error:
        fix = "Check that the run finished and converged."
        raise InputError(
            *(
                Finding(f"it gives an impossible {p.key or 'stock'}: {p.message}", fix, at=name)
                for p in error.problems
            )
        ) from None

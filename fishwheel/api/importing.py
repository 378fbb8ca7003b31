"""Starting a study from another program's assessment."""

from collections.abc import Sequence
from pathlib import Path

from fishwheel.analyses.importing.analysis import import_study
from fishwheel.inputs.importing import supplied_values
from fishwheel.reports.importing import importing_result
from fishwheel.reports.result import Result
from fishwheel.study.copying import write_study
from surveys.tables.frames import TableLike


def import_assessment(
    source: TableLike,
    folder: str | Path,
    *,
    year: int | None = None,
    natural_mortality: float | Sequence[float] | None = None,
    spawning_time: float | None = None,
    mean_f_ages: Sequence[int] | None = None,
) -> Result:
    """Write a study from a Report.sso, an ASAP .rdat, an FLStock's table or a TAF or SAM folder.

    `year` is the first to project. `natural_mortality` and `spawning_time` supply what the source
    lacks. No existing file is replaced. The table `series` sets the spawners of the imported
    numbers and biology beside the source's own.
    """
    supplied = supplied_values(year, natural_mortality, spawning_time)
    imported = import_study(source, supplied, mean_f_ages)
    return importing_result(imported, write_study(imported.files, Path(folder)))

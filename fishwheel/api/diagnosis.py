"""The `diagnose` analysis."""

from fishwheel.analyses.stocks.kinds import fitted_stock
from fishwheel.execution.progress import ProgressOption
from fishwheel.execution.runner import open_runner
from fishwheel.reports.fits import diagnosis_result
from fishwheel.reports.result import Result
from fishwheel.study.loading import StudyLike, load_study


def diagnose(
    study: StudyLike,
    *,
    variant: str | None = None,
    bootstrap: int | None = None,
    seed: int = 1,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: ProgressOption = False,
) -> Result:
    """Check whether a study's fit can be trusted.

    The table `diagnostics` gives each check's value, verdict, finding and remedy.
    """
    loaded = load_study(study, variant=variant)
    with open_runner(workers=workers, scheduler=scheduler, progress=progress) as runner:
        stock = fitted_stock(loaded, bootstrap=bootstrap, seed=seed, runner=runner)
        diagnosis = stock.diagnose(thorough=True)
    return diagnosis_result(diagnosis)

"""The `forecast` analysis."""

from fishwheel.analyses.forecast.analysis import outlook_of
from fishwheel.analyses.stocks.kinds import study_stock
from fishwheel.execution.progress import ProgressOption
from fishwheel.execution.runner import open_runner
from fishwheel.inputs.levels import check_level
from fishwheel.reports.forecast.report import outlook_result
from fishwheel.reports.result import Result
from fishwheel.study.loading import StudyLike, load_study


def forecast(
    study: StudyLike,
    *,
    variant: str | None = None,
    bootstrap: int | None = None,
    level: float = 0.8,
    seed: int = 1,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: ProgressOption = False,
) -> Result:
    """Next season's stock with its interval, and the harvest that the study's rule allows.

    The table `forecast` has a row for each stock. Its `rate` and `harvest` are missing if the
    study has no rule, and every figure is missing if the fit is not sound. Any of the quick
    diagnostics that the fit fails is among the alerts. A stock with ages also has
    `catch_options`.
    """
    check_level(level)
    loaded = load_study(study, variant=variant)
    with open_runner(workers=workers, scheduler=scheduler, progress=progress) as runner:
        stock = study_stock(loaded, bootstrap=bootstrap, seed=seed, runner=runner)
        return outlook_result(outlook_of(stock, level))

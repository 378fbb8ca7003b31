"""The `fit` analysis."""

from fishwheel.analyses.stocks.kinds import fitted_stock
from fishwheel.execution.progress import ProgressOption
from fishwheel.execution.runner import open_runner
from fishwheel.inputs.levels import check_level
from fishwheel.reports.fits import fit_result
from fishwheel.reports.result import Result
from fishwheel.study.loading import StudyLike, load_study


def fit(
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
    """Fit a study's model of its stock; intervals hold `level` of `bootstrap` refits or draws."""
    check_level(level)
    loaded = load_study(study, variant=variant)
    with open_runner(workers=workers, scheduler=scheduler, progress=progress) as runner:
        fitted = fitted_stock(loaded, bootstrap=bootstrap, seed=seed, runner=runner).fit()
    return fit_result(fitted, level)

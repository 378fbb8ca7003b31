"""The analyses that test strategies."""

from fishwheel.analyses.search.analysis import search_stock
from fishwheel.analyses.stocks.kinds import study_stock
from fishwheel.analyses.strategies.analysis import evaluate
from fishwheel.execution.progress import ProgressOption
from fishwheel.execution.runner import open_runner
from fishwheel.reports.result import Result
from fishwheel.reports.search import search_result
from fishwheel.reports.strategies.report import risk_result
from fishwheel.study.loading import StudyLike, load_study


def risk(
    study: StudyLike,
    *,
    variant: str | None = None,
    bootstrap: int | None = None,
    seed: int = 1,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: ProgressOption = False,
) -> Result:
    """Each strategy's harvest, and its chance of a stock below the threshold, in every state.

    Tables: `risk`, `risk_by_year`, `fishing`, `strategies` and `states`; `f_at_age` for a stock
    with ages; also `sectors` when the study has any, `risk_by_variant` when it compares variants,
    `recruitment` when a state's is fitted, and `refits` when a strategy acts on a simulated
    assessment.
    """
    loaded = load_study(study, variant=variant)
    with open_runner(workers=workers, scheduler=scheduler, progress=progress) as runner:
        stock = study_stock(loaded, bootstrap=bootstrap, seed=seed, runner=runner)
        return risk_result(evaluate(stock))


def search(
    study: StudyLike,
    *,
    variant: str | None = None,
    bootstrap: int | None = None,
    seed: int = 1,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: ProgressOption = False,
) -> Result:
    """The best admissible rules among those that the study's [search] table spans.

    Tables: `preferred`, `frontier`, `candidates`, `regret` and `information`.
    """
    loaded = load_study(study, variant=variant)
    with open_runner(workers=workers, scheduler=scheduler, progress=progress) as runner:
        stock = study_stock(loaded, bootstrap=bootstrap, seed=seed, runner=runner)
        return search_result(search_stock(stock))

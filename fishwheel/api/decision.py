"""The main job: all that a study describes, ending in the decision table."""

from fishwheel.analyses.decision.main_job import main_job
from fishwheel.analyses.stocks.kinds import study_stock
from fishwheel.analyses.studies import load_checked
from fishwheel.execution.memory import Memory
from fishwheel.execution.progress import ProgressOption
from fishwheel.execution.runner import open_runner
from fishwheel.reports.decision.report import main_job_result, ranking_result
from fishwheel.reports.result import Result
from fishwheel.study.loading import StudyLike


def run(
    study: StudyLike,
    *,
    variant: str | None = None,
    bootstrap: int | None = None,
    seed: int = 1,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: ProgressOption = False,
) -> Result:
    """Fit, diagnose, forecast, test and rank: whichever of these the study describes.

    The result has the tables of each of those analyses, then `support` (each stakeholder's score
    for each strategy) and `decision` (the ranking under each group rule). `recommendation` has one
    row, or none when no strategy is admissible or the numbers cannot be trusted.
    """
    with open_runner(workers=workers, scheduler=scheduler, progress=progress) as runner:
        loaded, _ = load_checked(study, variant=variant)  # the analyses repeat its notes
        stock = study_stock(loaded, bootstrap=bootstrap, seed=seed, runner=runner)
        return main_job_result(main_job(stock))


def rerun(
    study: StudyLike,
    memory: Memory,
    *,
    variant: str | None = None,
    seed: int = 1,
    progress: ProgressOption = False,
) -> Result:
    """What `run` gives, without doing again any of the work that `memory` holds."""
    with open_runner(progress=progress, memory=memory) as runner:
        loaded, _ = load_checked(study, variant=variant)
        return main_job_result(main_job(study_stock(loaded, seed=seed, runner=runner)))


def rerank(study: StudyLike, memory: Memory) -> Result:
    """The answer and the main tables of `rerun` alone, quickly enough to follow every reply."""
    with open_runner(memory=memory) as runner:
        loaded, _ = load_checked(study, variant=None)
        return ranking_result(main_job(study_stock(loaded, runner=runner), brief=True))

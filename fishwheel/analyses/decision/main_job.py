"""The main job: every analysis that a study describes."""

from dataclasses import dataclass, replace

from fishwheel.analyses.decision.advice import Advice
from fishwheel.analyses.decision.analysis import Decision
from fishwheel.analyses.facilitation.analysis import Facilitation, analyse_study
from fishwheel.analyses.forecast.analysis import Outlook, asks_for_options, outlook_of
from fishwheel.analyses.search.analysis import Search, search_rules, search_stock
from fishwheel.analyses.search.preferences import study_preferences
from fishwheel.analyses.stocks.stock import Diagnosed, Fitted, StudyStock
from fishwheel.analyses.strategies.analysis import Evaluation, evaluate
from fishwheel.inputs.levels import LEVEL
from fishwheel.study.loading import Study


@dataclass(frozen=True, eq=False)
class MainJob:
    """None stands for what the study does not describe, or what cannot be trusted."""

    study: Study
    seed: int
    fit: Fitted | None
    forecast: Outlook | None = None
    diagnosis: Diagnosed | None = None
    evaluation: Evaluation | None = None
    search: Search | None = None
    advice: Advice | None = None
    facilitation: Facilitation | None = None  # ranks the options, where nothing is simulated


def main_job(stock: StudyStock, *, brief: bool = False) -> MainJob:
    """Fit, forecast, test and rank, stopping at a step whose numbers cannot be trusted.

    If `brief`, strategies are ranked with no search for others and no variants compared.
    """
    study = stock.study
    job = MainJob(study, stock.seed, stock.fit())
    if job.fit is not None and not job.fit.converged:
        return job
    if asks_for_options(study):
        job = replace(job, forecast=outlook_of(stock, LEVEL))
    elif stock.has_forecast:
        job = replace(job, forecast=Outlook(stock.forecast(LEVEL)))
    job = replace(job, diagnosis=stock.diagnose())
    if study.consequences is not None and study.risk is None:
        return replace(job, advice=Advice.of(Decision.of(study, None, stock.seed), stock))
    if study.strategy:
        return _decided(job, stock, brief)
    if study.search is not None:
        return replace(job, search=search_stock(stock))
    if study.stakeholders is not None:
        return replace(job, facilitation=analyse_study(study, seed=stock.seed))
    return job


def _decided(job: MainJob, stock: StudyStock, brief: bool) -> MainJob:
    study, evaluation = job.study, evaluate(stock, compare=not brief)
    if not evaluation.trusted:
        return replace(job, evaluation=evaluation)
    decision, search = Decision.of(study, evaluation, stock.seed), None
    if study.search is not None and not brief:
        search = search_rules(
            evaluation.design, study_preferences(study, decision.values), stock.runner
        )
    return replace(job, evaluation=evaluation, search=search, advice=Advice.of(decision, stock))

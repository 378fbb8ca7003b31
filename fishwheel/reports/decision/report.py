"""The main job's report: the decision first, and the analyses behind it as chapters."""

from collections.abc import Mapping
from dataclasses import replace

from fishwheel.analyses.decision.advice import Advice
from fishwheel.analyses.decision.main_job import MainJob
from fishwheel.analyses.decision.tables import (
    decision_tables,
    no_decision,
    ranked_options,
    ranking_tables,
)
from fishwheel.reports.chapters import DIAGNOSIS, FIT, FORECAST, SEARCH, Chapter, with_chapters
from fishwheel.reports.decision.answer import decision_answer, invented, worth_considering
from fishwheel.reports.decision.memo import memo_sections
from fishwheel.reports.decision.method import method_section
from fishwheel.reports.decision.sections import decision_sections
from fishwheel.reports.facilitation.report import facilitation_result
from fishwheel.reports.fits import diagnosis_result, fit_result
from fishwheel.reports.forecast.report import outlook_result
from fishwheel.reports.result import Result
from fishwheel.reports.search import search_result
from fishwheel.reports.strategies.report import risk_result
from fishwheel.wording import Labelled

_NOT_CONVERGED = "No advice can be given, because the model's fit to the data did not converge."
_UNIDENTIFIED = "No advice can be given, because the data do not determine the size of the stock."
_LOOK_INTO_FIT = Labelled(
    "What to do",
    "Have the fit looked into, with fishwheel fit and fishwheel diagnose. "
    "No forecast, risk or ranking was worked out from it.",
)
_OWN_RULE = (
    "This part applies the rule that the study gives its forecast, which need not be the "
    "recommended strategy. That strategy's harvest is at the top of the report."
)


def main_job_result(job: MainJob) -> Result:
    """Everything that `run` reports."""
    study, result = job.study, _assembled(job, _chapters(job))
    sections = list(result.sections)
    if study.description and sections:
        about = f"About this study: {study.description}"
        sections[0] = replace(sections[0], blocks=(*sections[0].blocks, about))
    result = replace(
        result,
        warnings=(*study.notes, *result.warnings),
        sections=tuple(sections),
        inputs=tuple(dict.fromkeys((study.path, *result.inputs))),
        settings={"seed": str(job.seed), **result.settings},
    )
    return replace(result, memo=memo_sections(job, result))


def ranking_result(job: MainJob) -> Result:
    """The answer and its main tables, without what is slow to work out: how firm they are."""
    if job.advice is None:
        return main_job_result(job)
    decision = job.advice.decision
    audit = job.evaluation.audit + decision.audit if job.evaluation else decision.audit
    return Result(
        title=job.study.title,
        tables=ranking_tables(job.advice),
        answer=(*decision_answer(job.advice, brief=True), *invented(job.study)),
        sections=tuple(decision_sections(job.advice, brief=True)),
        **vars(audit),
    )


def _chapters(job: MainJob) -> dict[Chapter, Result]:
    chapters = {
        SEARCH: None if job.search is None else search_result(job.search),
        FORECAST: None if job.forecast is None else outlook_result(job.forecast),
        FIT: None if job.fit is None else fit_result(job.fit),
        DIAGNOSIS: None if job.diagnosis is None else diagnosis_result(job.diagnosis),
    }
    return {chapter: result for chapter, result in chapters.items() if result is not None}


def _assembled(job: MainJob, chapters: dict[Chapter, Result]) -> Result:
    if job.advice is not None:
        bare = Result(title=job.study.title, tables={})
        return _decided(
            job.advice, bare if job.evaluation is None else risk_result(job.evaluation), chapters
        )
    if job.facilitation is not None:
        lead = facilitation_result(job.facilitation)
        tables = {**lead.tables, **ranked_options(lead.tables)}
        return with_chapters(replace(lead, tables=tables), chapters)
    if job.evaluation is not None:
        lead = risk_result(job.evaluation)
    elif job.fit is not None and not job.fit.converged:
        reason = _UNIDENTIFIED if job.fit.unidentified else _NOT_CONVERGED
        lead = Result(title=job.study.title, tables={}, answer=(reason, _LOOK_INTO_FIT))
    else:
        lead = chapters.pop(next(iter(chapters)))
    return with_chapters(replace(lead, tables={**lead.tables, **no_decision()}), chapters)


def _decided(advice: Advice, risks: Result, chapters: Mapping[Chapter, Result]) -> Result:
    """`risks` is the evaluation's own result, whose tables and findings are kept."""
    decision = advice.decision
    answer, audit = list(decision_answer(advice)), decision.audit
    if SEARCH in chapters and not chapters[SEARCH].alerts:
        answer += worth_considering(decision, chapters[SEARCH]["preferred"])
    if FORECAST in chapters:
        forecast = chapters[FORECAST]
        if advice.next_harvest is None:
            answer.append(Labelled("Next season", forecast.answer[0]))
        elif forecast["forecast"]["harvest"].notna().any():
            chapters = {
                **chapters,
                FORECAST: replace(forecast, answer=(_OWN_RULE, *forecast.answer)),
            }
    lead = replace(
        risks,
        tables={**risks.tables, **decision_tables(advice)},
        answer=(*answer, *invented(decision.study)),
        sections=tuple(decision_sections(advice)),
        **{name: getattr(risks, name) + added for name, added in vars(audit).items()},
    )
    return with_chapters(lead, chapters, [method_section(decision)])

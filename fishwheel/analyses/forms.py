"""The ranges that a study's questionnaire shows: each issue's worst and best, in its own units."""

from dataclasses import replace
from functools import partial

from decide.choice.values import ValueFunction
from fishwheel.analyses.stocks.kinds import study_stock
from fishwheel.inputs.decision.measures import FRACTIONS
from fishwheel.inputs.forms.subject import Subject
from fishwheel.inputs.regulations.measures import of_sector, sector_measure_names
from fishwheel.study.schema.risk import RiskSection
from fishwheel.study.schema.shares import relatives
from surveys.questionnaires.wording import Wording

_AMOUNTS = ("mean_harvest", "final_median")
_SHARES = (*FRACTIONS, "catch_variability")


def issue_ranges(subject: Subject, say: Wording) -> dict[str, str]:
    """By leaf issue, in the respondents' words; none unless some issue has a measure."""
    if not (subject.study and subject.functions):
        return {}
    stock, risk = study_stock(subject.study), subject.study.risk
    unit = stock.unit if risk else ""
    if any(relatives(risk)):
        risk = replace(stock, bootstrap=0).levels.study.risk
    ranges = dict.fromkeys(subject.asked.leaves, say("rated_range"))
    of_sectors = sector_measure_names(subject.study)
    for leaf, function in subject.functions.items():
        if risk and function.measure not in subject.facts:
            name, sector = of_sectors.get(function.measure, (function.measure, None))
            whole = replace(function, measure=of_sector(name, None))
            ranges[leaf] = _simulated(whole, sector, risk, unit, say)
        else:
            worst, best = say.number(function.worst), say.number(function.best)
            ranges[leaf] = say("range", measure=function.measure, worst=worst, best=best)
    return ranges


def _simulated(
    function: ValueFunction, sector: str | None, risk: RiskSection, unit: str, say: Wording
) -> str:
    amount = partial(say.amount, unit=unit)
    name, target = function.measure, risk.threshold if risk.target is None else risk.target
    level = {
        "lean_share": risk.worthwhile_harvest or 0,
        "rebuild_chance": target,
        "years_to_rebuild": target,
    }.get(name, risk.threshold)
    written = amount if name in _AMOUNTS else say.percent if name in _SHARES else say.number
    measure = say(name, level=amount(level), years=risk.years) + (f" ({sector})" if sector else "")
    return say("range", measure=measure, worst=written(function.worst), best=written(function.best))

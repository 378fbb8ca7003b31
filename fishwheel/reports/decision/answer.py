"""The report's first screen: what to do, why, what it risks, who would object, how firm it is."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from decide.labels import quoted
from fishwheel.analyses.decision.advice import Advice
from fishwheel.analyses.decision.analysis import Decision
from fishwheel.analyses.strategies.design import Design
from fishwheel.reports.decision.action import action_lines
from fishwheel.reports.decision.firmness import firmness_sentences
from fishwheel.reports.decision.objections import objections
from fishwheel.reports.decision.risks import rebuilding, risk_lines, risk_sentences
from fishwheel.reports.decision.wording import labelled, points
from fishwheel.reports.strategies.assumptions import assumptions
from fishwheel.study.loading import Study
from fishwheel.wording import Labelled, amount, chance, listed, risk_chance

INVENTED = "Illustration only"


def decision_answer(advice: Advice, *, brief: bool = False) -> tuple[str, ...]:
    """The headline, then a labelled line for each question; if `brief`, not how firm it is."""
    decision = advice.decision
    chosen, evaluation = decision.recommended, decision.evaluation
    if chosen is None:
        assert evaluation is not None  # with nothing simulated, every strategy is admissible
        explain = _none_admissible if decision.has_criterion else _no_criterion
        design = evaluation.design
        return (*explain(advice, design), *assumptions(design, evaluation.strategies))
    lines = (
        *action_lines(advice, chosen),
        why(decision, chosen),
        *risk_lines(advice, chosen),
        Labelled("Who would object", " ".join(objections(decision, chosen))),
        labelled("How firm it is", () if brief else firmness_sentences(advice, chosen)),
    )
    return (headline(decision, chosen), *(line for line in lines if line.text))


def worth_considering(decision: Decision, preferred: pd.DataFrame) -> Iterator[str]:
    """A line on the search's best rule, if it clearly beats the study's own strategies."""
    if (row := decision.better_rule(preferred)) is None or decision.evaluation is None:
        return
    score, unit = row["score"], decision.evaluation.design.model.unit
    merit = f"scores {points(score)}" if decision.model else f"gives {amount(score)} {unit} a year"
    rates = f" (shares of {row['rate_of']})" if pd.notna(row["rate_of"]) else ""
    yield Labelled(
        "Worth considering",
        "",
        f"The search found a rule, {row['strategy']}{rates}, that {merit} "
        f"at a risk of {risk_chance(row['risk_worst_year'])}.",
    )


def headline(decision: Decision, chosen: int) -> str:
    """The recommended strategy, or those that tie."""
    name, risk, ranks = decision.names[chosen], decision.ranking.risk, decision.ranking.ranks
    tied = [rival for rival in decision.ranking.rivals if ranks[rival] == 1]
    if not tied:
        return f'Recommended strategy: "{name}".'
    equals = quoted(decision.names[each] for each in (chosen, *tied))
    safer = "safest" if len(tied) > 1 else "safer"
    settled = f'; "{name}" is the {safer}' if risk[chosen] < risk[tied[0]] else ""
    return f"{equals} tie for first place{settled}."


def why(decision: Decision, chosen: int) -> Labelled:
    """The winner against its rivals, and against those that are too risky."""
    return labelled("Why", _reasons(decision, chosen))


def _reasons(decision: Decision, chosen: int) -> Iterator[str]:
    ranking, names, rivals = decision.ranking, decision.names, decision.ranking.rivals
    within = "" if decision.limit is None else f" within the {chance(decision.limit)} risk limit"
    if not rivals:
        yield f"It is the only strategy{within}."
    elif decision.model is None:
        yield f"Of the {len(rivals) + 1} strategies{within}, none gives more harvest."
    else:
        yield f"Of the {len(rivals) + 1} strategies{within}, none suits the stakeholders better."
        yield (
            f"It scores {points(ranking.scores[chosen])} out of 100, against "
            f'{points(ranking.scores[rivals[0]])} for "{names[rivals[0]]}"'
            f"{_advantage(decision, chosen, rivals[0])}."
        )
    if decision.evaluation is not None:
        harvest, unit = (
            decision.consequences["mean_harvest"][chosen],
            decision.evaluation.design.model.unit,
        )
        yield (
            f"It gives {amount(harvest)} {unit} a year on average."
            if harvest
            else "It takes nothing."
        )
    if better := np.flatnonzero(
        ~ranking.admissible & (ranking.scores > ranking.scores[chosen])
    ).tolist():
        does = "would give more" if decision.model is None else "would score higher"
        verb = "is" if len(better) == 1 else "are"
        yield f"{quoted((names[k] for k in better), most=2)} {does}, but {verb} too risky."


def _advantage(decision: Decision, chosen: int, rival: int) -> str:
    """The issue on which the winner gains most over its rival."""
    if decision.model is None or decision.ranking.ranks[rival] == 1:
        return ""
    issue = decision.model.main_advantage(decision.consequences, chosen, rival)
    return f', mainly by doing better on "{issue}"'


def _none_admissible(advice: Advice, design: Design) -> Iterator[str]:
    decision = advice.decision
    closest, limit = decision.ranking.order[0], chance(decision.limit or 0)
    yield "No strategy is admissible, so none is recommended."
    yield Labelled("Why", f"Every strategy is over the {limit} risk limit.")
    risk, *more = risk_sentences(advice, design, closest)
    yield Labelled("The closest", f'"{decision.names[closest]}". {risk}', " ".join(more))
    yield labelled("Rebuilding", rebuilding(advice, design, closest))
    if advice.yardsticks and advice.yardsticks.closure.risk_worst_year > (decision.limit or 0):
        remedy = "Even with no harvest the limit is not met. Reconsider the limit or the threshold."
    else:
        remedy = "Add more cautious strategies, a closure among them, and run the study again."
    yield Labelled("What to do", remedy)


def _no_criterion(advice: Advice, design: Design) -> Iterator[str]:
    decision, unit = advice.decision, design.model.unit
    harvest, risk = decision.consequences["mean_harvest"], decision.ranking.risk
    yield "No strategy is recommended, as the study does not say how much risk is acceptable."
    for lead, k in (
        ("Most harvest", decision.ranking.order[0]),
        ("The safest", int(risk.argmin())),
    ):
        gives = f'"{decision.names[k]}" gives {amount(harvest[k])} {unit} a year.'
        yield Labelled(lead, gives, " ".join(risk_sentences(advice, design, k)))
    yield Labelled(
        "What to do", "Set limit under [risk], or add [stakeholders], and run the study again."
    )


def invented(study: Study) -> tuple[str, ...]:
    """A line on what is only an illustration, if anything is."""
    parts = []
    if study.salmon is not None and study.salmon.illustrative:
        parts += ["the escapement goal", "the strategies"]
    if study.stakeholders is not None and study.stakeholders.illustrative:
        parts.append("the stakeholders' answers")
    if not parts:
        return ()
    return (Labelled(INVENTED, f"In this study {listed(parts)} are invented."),)

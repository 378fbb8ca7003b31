"""What a strategy risks, and what should give a board pause before adopting it."""

import math
from collections.abc import Iterator

import numpy as np

from fishwheel.analyses.decision.advice import Advice
from fishwheel.analyses.decision.analysis import Decision
from fishwheel.analyses.strategies.design import Design
from fishwheel.reports.decision.wording import labelled, odds, points
from fishwheel.reports.strategies.assumptions import assumptions, below, none_below
from fishwheel.wording import Labelled, amount, chance, listed, risk_chance

TAKE_CARE = "Take care"


def risk_lines(advice: Advice, chosen: int) -> Iterator[Labelled]:
    """The risk, what it assumes, and any sign that the winner is an absurd one."""
    if (evaluation := advice.decision.evaluation) is None:
        if sentences := list(_worst_state(advice.decision, chosen)):
            yield labelled("What it risks", sentences)
        return
    design = evaluation.design
    yield labelled("What it risks", risk_sentences(advice, design, chosen))
    yield from assumptions(design, [evaluation.strategies[chosen]])
    if reasons := " ".join(_reasons_for_care(advice, design, chosen)):
        yield Labelled(TAKE_CARE, reasons)


def _worst_state(decision: Decision, chosen: int) -> Iterator[str]:
    """With no stock: the figures that the average over the states of nature hides."""
    model, outcomes = decision.model, decision.outcomes
    assert model is not None  # nothing else could rank the strategies
    known = [outcomes.mixed(certain) for certain in np.eye(len(outcomes.states))]
    scores = np.array([model.scores(figures) for figures in known])
    worst = int(np.where(outcomes.probabilities > 0, scores[:, chosen], np.inf).argmin())
    measures = dict.fromkeys(function.measure for function in model.functions.values())
    pairs = (
        (each, amount(known[worst][each][chosen]), amount(decision.consequences[each][chosen]))
        for each in measures
    )
    moves = [f"{each} is {then} instead of {mean}" for each, then, mean in pairs if then != mean]
    if not moves:
        return
    yield (
        f'If "{outcomes.states[worst]}" proves true, a chance of '
        f"{chance(outcomes.probabilities[worst])}, {listed(moves)}."
    )
    if scores[worst, best := int(scores[worst].argmax())] > scores[worst, chosen] + 1e-9:
        yield f'"{decision.names[best]}" would then have been the better choice.'
    yield "No stock was simulated: the figures are taken as given."


def risk_sentences(advice: Advice, design: Design, strategy: int) -> Iterator[str]:
    """Overall and in the worst state of nature, each beside the risk with no fishing."""
    decision, yardsticks = advice.decision, advice.yardsticks
    outcomes = decision.outcomes
    assert outcomes.simulated is not None and yardsticks is not None
    yearly = outcomes.probabilities @ outcomes.simulated.yearly_risk[strategy]
    risk, fishes = decision.ranking.risk[strategy], decision.consequences["mean_harvest"][strategy]
    if risk == 0:
        yield none_below(design)
    else:
        year = design.judged_years[int(yearly.argmax())]
        when = f"In the worst year, {year}" if len(yearly) > 1 else f"In {year}"
        yield f"{when}, the chance that {below(design)} is {risk_chance(risk)}{odds(risk)}."
        if fishes:
            yield f"With no fishing it would be {risk_chance(yardsticks.closure.risk_worst_year)}."
    by_state = outcomes.simulated.yearly_risk[strategy].max(axis=1)
    if by_state[worst := int(by_state.argmax())] > risk + 0.005:
        closed = f", against {risk_chance(yardsticks.closure_by_state[worst])} with no fishing"
        yield (
            f'If "{outcomes.states[worst]}" proves true, the strategy\'s risk is '
            f"{risk_chance(by_state[worst])}{closed if fishes else ''}."
        )


def rebuilding(advice: Advice, design: Design, strategy: int) -> Iterator[str]:
    """How soon the stock is more likely than not at its target, and how soon with no fishing."""
    figures, model = advice.decision.consequences, design.model
    before = design.judged_years[0] - 1

    def when(years: float) -> str:
        return "no year tested" if math.isnan(years) else f"{before + years:.0f}"

    def at_last(chance: float) -> str:
        return f"the chance in {before + design.risk.years} is {risk_chance(chance)}."

    outcomes = advice.decision.outcomes
    assert outcomes.simulated is not None
    first, last = (outcomes.probabilities @ outcomes.simulated.yearly_rebuilt[strategy])[[0, -1]]
    opening = (
        f"Under it, the chance that the {model.measure} is at least "
        f"{amount(design.experiment.levels.target)} {model.unit}"
    )
    if first >= 0.5 and last < first:  # a stock in decline does not "reach" its target
        yield (
            f"{opening} falls, from {risk_chance(first)} in {before + 1} to {risk_chance(last)} "
            f"in {before + design.risk.years}."
        )
        return
    yield (
        f"{opening} reaches a half in {when(figures['years_to_rebuild'][strategy])}; "
        + at_last(figures["rebuild_chance"][strategy])
    )
    if figures["mean_harvest"][strategy] and advice.yardsticks is not None:
        closure = advice.yardsticks.closure
        yield (
            f"With no fishing it does in {when(closure.years_to_rebuild)}; "
            + at_last(closure.rebuild_chance)
        )


def _reasons_for_care(advice: Advice, design: Design, chosen: int) -> Iterator[str]:
    decision, model = advice.decision, design.model
    for rival in advice.safer_and_richer[:1]:
        harvest = amount(decision.consequences["mean_harvest"][rival])
        risk = risk_chance(decision.ranking.risk[rival])
        yield (
            f'"{decision.names[rival]}" has both less risk ({risk}) and more catch '
            f"({harvest} {model.unit} on average)."
        )
    if advice.fishes_below_threshold:
        read = model.rates_of or f"the {model.measure}"
        yield f"The rule keeps fishing when {read} is below the threshold."
    if (score := advice.winning_token) is not None and decision.model is not None:
        verb = "beat" if score > decision.ranking.scores[chosen] else "all but match"
        yield f"A token harvest of next to nothing would {verb} it, scoring {points(score)}."
        if any(each.measure == "closed_share" for each in decision.model.functions.values()):
            yield "Any catch counts as an open year in closed_share: use lean_share instead."
        else:
            yield "Check that the measures give a real catch its worth."

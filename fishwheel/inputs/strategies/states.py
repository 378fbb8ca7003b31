"""A study's states of nature: how likely each is, and how an age-structured stock fares in it."""

from dataclasses import dataclass, field, replace

import numpy as np

from assess.strategies.stock import Stock
from assess.strategies.strategy import Change
from fishwheel.audit import Audit
from fishwheel.inputs.facilitation.panel import panel_weights
from fishwheel.study.loading import Study
from fishwheel.study.schema.state import RecruitmentSection, StateSection
from fishwheel.study.schema.strategy import StrategySection

_SUM_WITHIN = 1e-5  # lets three states have 0.333333 each


@dataclass(frozen=True)
class Probabilities:
    """The states' probabilities, in their order, and where they came from."""

    values: tuple[float, ...]
    audit: Audit = field(default_factory=Audit)


def study_states(study: Study) -> list[StateSection]:
    """The study's states; with none, one in which the future is like the past."""
    recruitment = RecruitmentSection(kind="fitted") if study.source else None
    return list(study.state) or [StateSection(name="as in the past", recruitment=recruitment)]


def state_probabilities(study: Study) -> Probabilities:
    """From the states themselves, or from the panel that [risk] names."""
    states = study_states(study)
    given = [state.probability for state in states]
    if study.risk and study.risk.probabilities:
        return _from_panel(study, states, study.risk.probabilities.panel)
    if given == [None]:
        return Probabilities((1.0,))
    if None in given:
        raise study.problem(
            ("state", given.index(None)), "this state has no probability.", "Give every state one."
        )
    values = [value or 0.0 for value in given]
    if abs(sum(values) - 1) > _SUM_WITHIN:
        raise study.problem(
            ("state", len(states) - 1, "probability"),
            f"the states' probabilities sum to {sum(values):.6g}.",
            "Make them sum to 1.",
        )
    return Probabilities(tuple(value / sum(values) for value in values))


def _from_panel(study: Study, states: list[StateSection], panel: str) -> Probabilities:
    for place, state in enumerate(states):
        if state.probability is not None:
            raise study.problem(
                ("state", place, "probability"),
                f'it has no effect, as the panel "{panel}" sets the probabilities.',
                "Remove it.",
            )
    judged = panel_weights(study, panel, [state.name for state in states])
    values = tuple(float(judged.weights[state.name]) for state in states)
    return Probabilities(values, judged.audit)


def stock_in_state(study: Study, place: int, state: StateSection, stock: Stock) -> Stock:
    """The stock with the state's own survival."""
    if state.survival_factor is not None:
        survival = stock.survival * state.survival_factor
        if np.median(survival, axis=0).max() > 1:
            raise study.problem(
                ("state", place, "survival_factor"), "it raises survival above 1.", "Lower it."
            )
        return replace(stock, survival=survival.clip(max=1))
    if state.survival is None:
        return stock
    if isinstance(state.survival, list) and len(state.survival) != len(stock.ages):
        raise study.problem(
            ("state", place, "survival"),
            f"{len(state.survival)} values for {len(stock.ages)} ages.",
            "Give one for each age.",
        )
    return replace(stock, survival=np.full((1, len(stock.ages)), state.survival))


def strategy_change(study: Study, section: StrategySection, first_year: int) -> Change | None:
    """What a strategy does to the stock itself, with its year counted from the first harvest."""
    if (change := section.change) is None or study.risk is None:
        return None
    start = first_year + len(study.risk.interim_catches)
    last_year = start + study.risk.years - bool(study.salmon)
    if not start <= change.from_ <= last_year:
        raise study.problem(
            ("strategy", study.strategy.index(section), "change", "from"),
            f"{change.from_} is an interim year, which is the same under every strategy."
            if first_year <= change.from_ < start
            else f"{change.from_} is outside the projection.",
            f"Give a year from {start} to {last_year}.",
        )
    return Change(
        after=change.from_ - first_year,
        productivity=1.0 if change.productivity is None else change.productivity,
        survival=change.survival_factor or 1.0,
    )

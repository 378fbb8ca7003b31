"""A decision made ready to adopt: next season's harvest, and what speaks against the winner."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from assess.strategies.regulated import Regulations
from assess.strategies.strategy import Strategy
from fishwheel.analyses.decision.analysis import Decision
from fishwheel.analyses.decision.firmness import Firmness
from fishwheel.analyses.decision.yardsticks import Yardsticks
from fishwheel.analyses.stocks.stock import StudyStock
from fishwheel.analyses.strategies.design import Design
from fishwheel.analyses.strategies.next_harvest import NextHarvest, next_harvests

_JUST_UNDER = 1 - 1e-9


@dataclass(frozen=True, eq=False)
class Advice:
    """With nothing simulated there are no yardsticks and no harvests."""

    decision: Decision
    firmness: Firmness
    yardsticks: Yardsticks | None = None
    harvests: tuple[NextHarvest, ...] = ()  # by strategy

    @classmethod
    def of(cls, decision: Decision, stock: StudyStock) -> Self:
        """Try the yardsticks, and apply each strategy to the coming season."""
        if (evaluation := decision.evaluation) is None:
            return cls(decision, Firmness(decision))
        harvests = next_harvests(evaluation.design, evaluation.strategies, stock)
        yardsticks = Yardsticks.of(decision, evaluation, stock.runner)
        return cls(decision, Firmness(decision), yardsticks, harvests)

    @property
    def next_harvest(self) -> NextHarvest | None:
        """The recommended strategy's."""
        chosen = self.decision.recommended
        return self.harvests[chosen] if self.harvests and chosen is not None else None

    @property
    def safer_and_richer(self) -> list[int]:
        """The strategies with both less risk and more harvest than the recommended one."""
        decision, chosen = self.decision, self.decision.recommended
        if chosen is None or decision.evaluation is None:
            return []
        risk, harvest = decision.ranking.risk, decision.consequences["mean_harvest"]
        both = (risk < risk[chosen] * _JUST_UNDER) & (harvest * _JUST_UNDER > harvest[chosen])
        return [k for k in decision.ranking.order if both[k]]

    @property
    def fishes_below_threshold(self) -> bool:
        """Whether the recommended rule allows a harvest of a stock that is seen to be too small."""
        evaluation, chosen = self.decision.evaluation, self.decision.recommended
        if chosen is None or evaluation is None:
            return False
        return _fishes_below(evaluation.strategies[chosen], evaluation.design)

    @property
    def winning_token(self) -> float | None:
        """A token harvest's score, if it beats the winner, or matches one that takes fish."""
        decision, chosen = self.decision, self.decision.recommended
        if chosen is None or self.yardsticks is None or self.yardsticks.token_score is None:
            return None
        # A token always matches a closure, and a winner that it matches is little more than one.
        closed = decision.consequences["mean_harvest"][chosen] == 0
        bar = decision.ranking.scores[chosen] + (decision.margin if closed else -decision.margin)
        return self.yardsticks.token_score if self.yardsticks.token_score > bar else None


def _fishes_below(strategy: Strategy, design: Design) -> bool:
    threshold, fishery = design.risk.threshold, design.model.fishery
    tops = [tier.level for tier in strategy.rule.tiers() if 0 < tier.level < threshold]
    stocks = np.array([*tops, threshold]) * _JUST_UNDER
    if fishery is not None and isinstance(rule := strategy.rule, Regulations):
        return threshold > 0 and any(rule.is_open(stock, fishery.names) for stock in stocks)
    return threshold > 0 and bool(strategy.rule.harvest(stocks).any())

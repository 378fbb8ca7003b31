"""One stock's next season, whatever it was forecast from, and what its rule allows."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from assess.predictive import Spread, tier_chances
from assess.strategies.rules import Rule, rate_at


@dataclass(frozen=True, kw_only=True, eq=False)
class Season:
    """A forecast and the rule that acts on it. An estimate of NaN is no forecast."""

    stock: str
    year: int
    unit: str
    estimate: float
    spread: Spread | None
    level: float
    rule: Rule | None
    shares: Mapping[str, float] | None
    base: float | None = None  # what the rule's rates are shares of; by default, the estimate
    catch_at: Callable[[float], float] | None = None  # what a mean F takes, for a rule in F

    @property
    def limits(self) -> tuple[float, float]:
        """The interval; NaN where none can be determined."""
        if self.spread is None:
            return math.nan, math.nan
        tail = (1 - self.level) / 2
        return self.spread.quantile(tail), self.spread.quantile(1 - tail)

    @property
    def harvest(self) -> float:
        if self.rule is None or math.isnan(self.estimate):
            return math.nan
        return self.harvest_if(self.estimate)

    def harvest_if(self, size: float) -> float:
        """What the rule would allow were the stock of this size, and of the same ages."""
        assert self.rule is not None
        scale = size / self.estimate if self.estimate else 1.0
        if self.rule.in_f and self.catch_at is not None:
            return scale * self.catch_at(float(rate_at(self.rule, size)))
        return float(self.rule.harvest(size, None if self.base is None else scale * self.base))

    @property
    def rate(self) -> float:
        """The harvest as a share of what the rule's rates are shares of."""
        base = self.estimate if self.base is None else self.base
        return self.harvest / base if base else self.harvest * 0.0

    @property
    def steps(self) -> pd.DataFrame:
        """The rule's steps, each with the chance that the stock lies in it."""
        columns = ["step", "from", "to", "chance", "holds_forecast"]
        if self.rule is None or math.isnan(self.estimate):
            return pd.DataFrame(columns=columns)
        tiers = self.rule.tiers()
        levels = [float(tier.level) for tier in tiers]
        values = (
            [tier.name for tier in tiers],
            levels,
            [*levels[1:], math.nan],
            math.nan if self.spread is None else tier_chances(self.spread, self.rule),
            np.arange(len(tiers)) == self.rule.tier_of(self.estimate),
        )
        return pd.DataFrame(dict(zip(columns, values, strict=True)))

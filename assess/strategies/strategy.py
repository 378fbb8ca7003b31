"""A strategy, a state of nature, and the dynamics that play one against the other."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, Protocol

import numpy as np

from assess.strategies.futures import Chunk, Paths, Stream
from assess.strategies.observers import Observer
from assess.strategies.regulated import Allocation
from assess.strategies.rules import Rule
from assess.strategies.stock import Array, Measure, Rows


@dataclass(frozen=True, kw_only=True)
class Change:
    """What a strategy does to the stock itself, such as by habitat work, from one year on."""

    after: int  # years from the first harvest
    productivity: float = 1.0  # multiplies the recruits of that year and later
    survival: float = 1.0  # multiplies natural survival, up to 1


class Orders(NamedTuple):
    """One year's decision, by path."""

    amount: Array  # the harvest allowed; under regulations, the stock that rates are shares of
    step: Rows | None = None  # under regulations, which of their `sets` is in force
    error: Array | None = None  # fishing done ÷ fishing meant

    @property
    def attempted(self) -> Array:
        """The harvest that is sought, under a rule that sets one."""
        return self.amount if self.error is None else self.amount * self.error


@dataclass(frozen=True, kw_only=True)
class Strategy:
    """A rule, what it is told of the stock, and how faithfully it is carried out."""

    name: str
    rule: Rule
    rate_of: Measure | None = None  # by default, the measure that the rule reads
    observer: Observer | None = None  # None is perfect knowledge
    # After a failed fit, act on the last estimate (closed if there is none), or close.
    fallback: Literal["last", "close"] = "last"
    implementation_cv: float = 0.0
    implementation_bias: float = 1.0  # harvest taken ÷ harvest allowed, on average
    max_increase: float | None = None  # as a fraction of last year's allowed harvest
    max_decrease: float | None = None
    last_harvest: float = 0.0  # allowed in the year before the first
    allocation: Allocation = field(default_factory=Allocation)
    change: Change | None = None

    @property
    def refits(self) -> bool:
        """Whether a model is fitted in every simulated year."""
        return self.observer is not None and self.observer.refits

    def allowed(self, seen: Array, base: Array | None = None, last: Array | None = None) -> Array:
        """The rule's harvest, `limited`."""
        return self.limited(self.rule.harvest(seen, base), last)

    def limited(self, allowed: Array, last: Array | None = None) -> Array:
        """A harvest held within the limits on change from the `last` allowed.

        The limits never keep open a fishery that the rule closes, nor hold back a reopening.
        """
        if self.max_increase is None and self.max_decrease is None:
            return allowed
        before = np.full_like(allowed, self.last_harvest) if last is None else last
        least = 0.0 if self.max_decrease is None else before * (1 - self.max_decrease)
        most = np.inf if self.max_increase is None else before * (1 + self.max_increase)
        return np.where((allowed > 0) & (before > 0), np.clip(allowed, least, most), allowed)

    def productivity(self, year: int) -> float:
        """What its change multiplies this year's recruits by."""
        return self.change.productivity if self.change and year >= self.change.after else 1.0

    def errors(self, chunk: Chunk) -> Array | None:
        """Harvest attempted ÷ harvest allowed, paths × years; None when they are equal."""
        if self.implementation_cv == 0 and self.implementation_bias == 1:
            return None
        return self.implementation_bias * chunk.errors(
            Stream.IMPLEMENTATION, self.implementation_cv
        )


class Dynamics(Protocol):
    """Any model of how a stock answers to harvest. It is immutable and can be pickled."""

    def simulate(self, strategies: Sequence[Strategy], chunk: Chunk) -> Iterator[Paths]:
        """Each strategy's paths in turn, all on the random numbers of `chunk`."""


@dataclass(frozen=True)
class State:
    """One account of how nature works, and how likely it is."""

    name: str
    probability: float
    dynamics: Dynamics

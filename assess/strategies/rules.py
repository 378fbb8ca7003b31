"""Harvest rules: from the size of a stock, as the manager sees it, to the harvest allowed.

A rule works alike on one forecast and on an array of simulated stocks. To add one, subclass
`Rule` here and list it in `RULES`; its fields are the keys that spell it in a study file.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from assess.errors import ModelError
from assess.strategies.stock import Array

# A stock that is on a level but for the rounding of a sum has reached it.
REACHED = 1 - 1e-12
MOST_F = 5.0  # leaves under 1% of the fish; anything larger is a percentage

Levels = tuple[tuple[float, float], ...]  # (stock size, rate), by rising size


class OutOfOrderError(ModelError):
    """A rule's stock sizes do not rise from one step to the next."""


@dataclass(frozen=True)
class Tier:
    """One step of a rule: it applies from `level` up to the next tier's level."""

    level: float
    name: str


CLOSED = Tier(0.0, "closed")


class Rule(ABC):
    """What every harvest rule can do."""

    sets_rate: ClassVar[bool] = True  # False: it sets an amount, and `base` plays no part
    in_f: bool = False  # its rates are mean F, which only a stock can turn into a harvest

    @abstractmethod
    def _harvest(self, stock: Array, base: Array) -> Array: ...

    @abstractmethod
    def _tiers(self) -> list[Tier]: ...

    def harvest(self, stock: ArrayLike, base: ArrayLike | None = None) -> Array:
        """The harvest allowed. A rate is a share of `base`, by default the stock itself.

        >>> Steps(((8000, 0.10), (20000, 0.15))).harvest([7999, 8000, 22000]).tolist()
        [0.0, 800.0, 3300.0]
        """
        size = np.asarray(stock, dtype=float)
        return self._harvest(size, size if base is None else np.asarray(base, dtype=float))

    def share(self, stock: ArrayLike) -> Array:
        """The harvest allowed as a share of the stock; 0 where there is no stock."""
        size = np.asarray(stock, dtype=float)
        return self.harvest(size) / np.where(size > 0, size, 1.0)

    def tiers(self) -> tuple[Tier, ...]:
        """The rule's steps, named, from a stock of nothing upward."""
        by_level = {tier.level: tier for tier in (CLOSED, *self._tiers())}
        return tuple(by_level.values())

    def tier_of(self, stock: ArrayLike) -> np.ndarray:
        """The position in `tiers()` of the step that each stock size falls in."""
        levels = [tier.level * REACHED for tier in self.tiers()[1:]]
        return np.asarray(np.searchsorted(levels, np.asarray(stock, dtype=float), side="right"))

    def __str__(self) -> str:
        """
        >>> print(Sliding(((25000, 0.12), (45000, 0.20))))
        closed below 25,000; 12% sliding to 20% from 25,000; 20% from 45,000
        """
        first, *rest = self.tiers()
        if not rest:
            return first.name
        later = (f"{tier.name} from {amount_text(tier.level)}" for tier in rest)
        return "; ".join([f"{first.name} below {amount_text(rest[0].level)}", *later])


@dataclass(frozen=True)
class Closure(Rule):
    """No harvest."""

    sets_rate = False

    def _harvest(self, stock: Array, base: Array) -> Array:
        return np.zeros_like(stock)

    def _tiers(self) -> list[Tier]:
        return []


@dataclass(frozen=True)
class _RateRule(Rule):
    in_f: bool = field(default=False, kw_only=True, repr=False)


@dataclass(frozen=True)
class Constant(_RateRule):
    """One rate, closed below `threshold`."""

    rate: float
    threshold: float = 0.0

    def __post_init__(self) -> None:
        _check_levels(((self.threshold, self.rate),), self.in_f)

    def _harvest(self, stock: Array, base: Array) -> Array:
        return self.rate * base * (stock >= self.threshold * REACHED)

    def _tiers(self) -> list[Tier]:
        return [Tier(self.threshold, _rate(self.rate, self.in_f))]


@dataclass(frozen=True)
class Steps(_RateRule):
    """Closed below the first step; each step's rate applies from its level up."""

    steps: Levels

    def __post_init__(self) -> None:
        _check_levels(self.steps, self.in_f)

    def _harvest(self, stock: Array, base: Array) -> Array:
        # Counting the levels reached is several times faster than a search for so few.
        reached = np.zeros(stock.shape, dtype=np.min_scalar_type(len(self.steps)))
        for level, _ in self.steps:
            reached += stock >= level * REACHED
        rates = np.array([0.0, *(rate for _, rate in self.steps)])
        return np.asarray(rates.take(reached) * base)

    def _tiers(self) -> list[Tier]:
        return [Tier(level, _rate(rate, self.in_f)) for level, rate in self.steps]


@dataclass(frozen=True)
class Sliding(_RateRule):
    """Closed below the first point, a straight line between points, level after the last.

    Southeast Alaska's min(20, 8 + 2 F / H) percent from the threshold H is ((H, 0.1), (6H, 0.2)).

    >>> round(float(Sliding(((7500, 0.10), (45000, 0.20))).harvest(19689)))
    2609
    """

    points: Levels

    def __post_init__(self) -> None:
        _check_levels(self.points, self.in_f)
        if len(self.points) < 2:
            raise ModelError("a sliding rate needs at least two points, each [stock size, rate].")

    def _harvest(self, stock: Array, base: Array) -> Array:
        levels, rates = zip(*self.points, strict=True)
        return np.asarray(np.interp(stock, levels, rates) * base * (stock >= levels[0] * REACHED))

    def _tiers(self) -> list[Tier]:
        ends = pairwise([*self.points, self.points[-1]])
        return [Tier(level, self._slope(low, high)) for (level, low), (_, high) in ends]

    def _slope(self, low: float, high: float) -> str:
        if low == high:
            return _rate(low, self.in_f)
        if self.in_f:
            return f"F = {low:.4g} sliding to {high:.4g}"
        return f"{_percent(low)} sliding to {_percent(high)}"


@dataclass(frozen=True)
class Quota(Rule):
    """A fixed harvest: min(quota, max_rate × stock), closed below `threshold`.

    Several quotas are a schedule, one for each year, whose last holds from then on.

    >>> print(Quota((900, 700, 500)))
    quotas of 900, 700 and then 500
    """

    sets_rate = False

    quota: float | tuple[float, ...]
    threshold: float = 0.0
    max_rate: float | None = None

    def __post_init__(self) -> None:
        if not self._schedule:
            raise ModelError("give a quota for each year, as in [900, 700, 500].")
        for quota in self._schedule:
            _check_amount(quota, "quota")
        _check_amount(self.threshold, "threshold")
        _check_cap(self.max_rate)

    @property
    def _schedule(self) -> tuple[float, ...]:
        return tuple(np.atleast_1d(self.quota).tolist())

    def _harvest(self, stock: Array, base: Array) -> Array:
        cap = np.inf if self.max_rate is None else self.max_rate * stock
        return np.asarray(np.minimum(self._schedule[0], cap) * (stock >= self.threshold * REACHED))

    def _tiers(self) -> list[Tier]:
        *earlier, quota = self._schedule
        if earlier:
            name = f"quotas of {', '.join(map(amount_text, earlier))} and then {amount_text(quota)}"
            cap = "" if self.max_rate is None else f" (at most {_percent(self.max_rate)})"
            return [Tier(self.threshold, name + cap)]
        name = f"a quota of {amount_text(quota)}"
        if self.max_rate is None or quota <= self.max_rate * self.threshold:
            return [Tier(self.threshold, name)]
        return [Tier(self.threshold, _rate(self.max_rate)), Tier(quota / self.max_rate, name)]


@dataclass(frozen=True)
class Escapement(Rule):
    """All that exceeds a goal: min(stock - escapement, max_rate × stock), or nothing."""

    sets_rate = False

    escapement: float
    max_rate: float | None = None

    def __post_init__(self) -> None:
        _check_amount(self.escapement, "escapement")
        _check_cap(self.max_rate)

    def _harvest(self, stock: Array, base: Array) -> Array:
        surplus = np.where(stock * REACHED > self.escapement, stock - self.escapement, 0.0)
        return surplus if self.max_rate is None else np.minimum(surplus, self.max_rate * stock)

    def _tiers(self) -> list[Tier]:
        tiers = [Tier(self.escapement, "the whole surplus")]
        if self.max_rate is not None and self.max_rate < 1:
            tiers.append(Tier(self.escapement / (1 - self.max_rate), _rate(self.max_rate)))
        return tiers


RULES: dict[str, type[Rule]] = {
    "constant": Constant,
    "steps": Steps,
    "sliding": Sliding,
    "quota": Quota,
    "escapement": Escapement,
    "closure": Closure,
}


def rate_at(rule: Rule, stock: ArrayLike) -> Array:
    """The rate, or the F, of a rule that sets one."""
    return rule.harvest(stock, 1.0)


def in_year(rule: Rule, year: int) -> Rule:
    """The rule as it stands so many years after it began."""
    if isinstance(rule, Quota) and len(quotas := rule._schedule) > 1:
        return replace(rule, quota=quotas[min(year, len(quotas) - 1)])
    return rule


def out_of_scale(levels: Iterable[float], stock: float) -> bool:
    """Whether every level above 0 is over 100 times the stock, or every one under a hundredth.

    >>> out_of_scale([0, 7.5, 45], 20_000), out_of_scale([0, 7.5, 4500], 20_000)
    (True, False)
    """
    ratios = [level / stock for level in levels if level > 0 and stock > 0]
    return bool(ratios) and (min(ratios) > 100 or max(ratios) < 0.01)


def _check_levels(levels: Levels, in_f: bool) -> None:
    if not levels or any(len(pair) != 2 for pair in levels):
        raise ModelError("give each step as [stock size, rate], as in [[10000, 0.1]].")
    for level, rate in levels:
        _check_amount(level, "stock size")
        if in_f and not 0 <= rate <= MOST_F:
            raise ModelError(f"F is a yearly rate from 0 to {MOST_F:g}, such as 0.2, not {rate:g}.")
        if not in_f and not 0 <= rate <= 1:
            raise ModelError(f"a rate is a fraction from 0 to 1, not {rate:g}. Write 15% as 0.15.")
    check_rising([level for level, _ in levels])


def check_rising(levels: Iterable[float]) -> None:
    """Refuse the stock sizes of steps that are out of order."""
    for lower, upper in pairwise(levels):
        if upper <= lower:
            raise OutOfOrderError(
                f"list the stock sizes from the lowest up, each once: {amount_text(upper)} "
                f"follows {amount_text(lower)}."
            )


def _check_amount(amount: float, name: str) -> None:
    if not 0 <= amount < np.inf:
        raise ModelError(f"the {name} must be 0 or more, not {amount:g}.")


def _check_cap(max_rate: float | None) -> None:
    if max_rate is not None and not 0 < max_rate <= 1:
        raise ModelError(f"max_rate is a fraction above 0 and at most 1, not {max_rate:g}.")


def amount_text(value: float) -> str:
    return f"{value:,.0f}" if value >= 1000 else f"{value:.4g}"


def _percent(rate: float) -> str:
    return f"{100 * rate:.4g}%"


def _rate(rate: float, in_f: bool = False) -> str:
    if not rate:
        return CLOSED.name
    return f"F = {rate:.4g}" if in_f else _percent(rate)

"""What a strategy can do beyond setting one harvest: regulate sectors, and divide among them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from assess.errors import ModelError
from assess.regulations.regulation import CLOSED, NO_LIMITS, Regulation
from assess.regulations.sector import Sector
from assess.strategies.rules import REACHED, Rule, Tier, amount_text, check_rising
from assess.strategies.stock import Array

BySector = Mapping[str, Regulation]  # a sector that is left out has no limits


def regulation_words(regulations: BySector) -> str:
    """
    >>> regulation_words({"sport": Regulation(bag=2), "nets": Regulation(quota=500)})
    'sport (2 fish a trip) and nets (a quota of 500)'
    """
    if len(regulations) == 1:
        return "{1} for {0}".format(*next(iter(regulations.items())))
    parts = [f"{name} ({regulation})" for name, regulation in regulations.items()]
    return f"{', '.join(parts[:-1])} and {parts[-1]}" if parts else str(NO_LIMITS)


def _size(level: float) -> str:
    """In full if someone wrote it, and rounded if it was worked out."""
    return f"{level:,.10g}" if level == round(level, 4) else amount_text(level)


@dataclass(frozen=True)
class Regulations(Rule):
    """Closed below the first step; each step's regulations apply from its level up.

    It sets no harvest: that comes of the trips that are made and the fish that are there.
    """

    sets_rate = False

    steps: tuple[tuple[float, BySector], ...]

    def __post_init__(self) -> None:
        if not self.steps or self.steps[0][0] < 0:
            raise ModelError("regulations apply from a stock size of 0 or more.")
        check_rising([level for level, _ in self.steps])

    def _harvest(self, stock: Array, base: Array) -> Array:
        raise ModelError("Regulations set no harvest of their own; they need sectors.")

    def _tiers(self) -> list[Tier]:
        return [Tier(level, regulation_words(own)) for level, own in self.steps]

    def tier_of(self, stock: ArrayLike) -> np.ndarray:
        reached = np.zeros(np.shape(stock), np.int64)
        for level in (level for level, _ in self.steps if level > 0):
            reached += np.asarray(stock) >= level * REACHED
        return reached

    def __str__(self) -> str:
        """
        >>> print(Regulations(((800, {"anglers": Regulation(bag=1)}), (2000, {}))))
        below 800: closed; from 800: 1 fish a trip for anglers; from 2,000: no limits
        """
        first, *rest = self.tiers()
        if not rest:
            return first.name
        later = (f"from {_size(tier.level)}: {tier.name}" for tier in rest)
        return "; ".join([f"below {_size(rest[0].level)}: {first.name}", *later])

    @property
    def reads_stock(self) -> bool:
        """Whether it matters what the manager sees."""
        rates = (own.rate for _, each in self.steps for own in each.values())
        return len(self.tiers()) > 1 or any(rates)

    def naming(self, sectors: Sequence[str]) -> "Regulations":
        """The same, but saying which of these sectors have no limits."""
        unlimited = dict.fromkeys(sectors, NO_LIMITS)
        return Regulations(tuple((level, unlimited | dict(own)) for level, own in self.steps))

    def is_open(self, stock: float, sectors: Sequence[str]) -> bool:
        """Whether any of these sectors may fish a stock of this size."""
        return not all(own.closed for own in self.sets(sectors)[int(self.tier_of(stock))])

    def sets(self, sectors: Sequence[str]) -> list[list[Regulation]]:
        """Each sector's regulation in each of `tiers()`, and last of all in a closure."""
        closure = [[CLOSED] * len(sectors)]
        listed = [[own.get(name, NO_LIMITS) for name in sectors] for _, own in self.steps]
        return [*(closure if self.steps[0][0] > 0 else []), *listed, *closure]


@dataclass(frozen=True, kw_only=True)
class Allocation:
    """How a rule's harvest is divided: fixed amounts as far as it goes, and the rest by shares."""

    served_first: Mapping[str, float] = field(default_factory=dict)
    shares: Mapping[str, float] | None = None  # by default, the sectors' own
    limits: BySector = field(default_factory=dict)  # on length

    def divide(self, harvest: Array, sectors: Sequence[Sector]) -> list[Array]:
        """The fixed amounts, if there are any, and then the shares: each sectors × paths."""
        given = self.shares or {sector.name: sector.share for sector in sectors}
        shares = np.array([[given.get(sector.name, 0.0)] for sector in sectors])
        shares = shares / shares.sum()
        amounts = np.array([[self.served_first.get(sector.name, 0.0)] for sector in sectors])
        if not amounts.any():
            return [shares * harvest]
        served = np.minimum(harvest, amounts.sum())
        return [amounts / amounts.sum() * served, shares * (harvest - served)]

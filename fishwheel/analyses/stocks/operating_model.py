"""What a study's strategies are tested on, whatever its kind of stock."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import pandas as pd

from assess.regulations.sector import Fishery
from assess.strategies.stock import FleetMix
from assess.strategies.strategy import Dynamics
from fishwheel.audit import Audit


@dataclass(frozen=True, kw_only=True, eq=False)
class OperatingModel:
    """The stock's dynamics in each state of nature, and the words that describe them."""

    dynamics: Mapping[str, Dynamics]  # by the state's name
    first_year: int  # of the first harvest
    judged_after: int = 1  # years from a harvest to the stock judged; 0 for a run's escapement
    unit: str  # of the stock and the harvest: "fish", "short tons"
    measure: str  # what the threshold applies to: "mature stock", "escapement"
    rates_of: str | None = None  # what every rate is a share of, if no `rate_of` applies: "the run"
    ages: tuple[int, ...] = ()  # of F at age
    mean_f: str = "the harvest over the stock"  # what a rule's F is
    history: pd.DataFrame | None = None  # of the measure: year, estimate, lower, upper
    refits: int | None = None  # of the fit behind the stock, if there is one
    start: str  # "the fit shows" how uncertain the first stock is; empty if it is exact
    fleet_mix: FleetMix | None = None
    fishery: Fishery | None = None  # in the first state; the others have the same sectors
    recruitment: Mapping[str, str] = field(default_factory=dict)  # by state: "recruitment is …"
    unlinked: frozenset[str] = frozenset()  # the states whose recruits ignore their spawners
    audit: Audit

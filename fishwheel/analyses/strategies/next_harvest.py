"""What a strategy allows in the first year that it governs."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from assess.strategies.futures import Chunk, Paths
from assess.strategies.regulated import Regulations
from assess.strategies.rules import Closure, Constant, rate_at
from assess.strategies.stock import Array, Measure
from assess.strategies.strategy import Strategy
from assess.strategies.tally import mixed_quantiles
from fishwheel.analyses.stocks.stock import StudyStock
from fishwheel.analyses.strategies.design import Design
from fishwheel.inputs.levels import LEVEL

_PATHS = 2000
_TOKEN_RATE = 1e-6  # which no stock fails to give, so that its harvest shows what it is a share of


@dataclass(frozen=True)
class NextHarvest:
    """On the stock as it is now estimated, or as it is expected after any interim catch."""

    year: int
    stock: float  # the measure that the rule reads
    limits: tuple[float, float]  # its interval; NaN if it has none
    base: float  # what the rule's rates are shares of
    by_rule: float  # before any limit on change
    harvest: float  # NaN under regulations, which set none


def next_harvests(
    design: Design, strategies: tuple[Strategy, ...], stock: StudyStock
) -> tuple[NextHarvest, ...]:
    """One for each strategy; none if the stock's size is unknown."""
    read, interim = design.risk.measure, design.experiment.interim.years
    size, lower, upper = _after_interim(design) if interim else stock.next_size(read)

    @cache
    def base(measure: Measure) -> float:
        if measure == read:
            return size
        if not interim:
            return stock.next_size(measure)[0]
        token = Strategy(name="token", rule=Constant(_TOKEN_RATE), rate_of=measure)
        return _median(design, [p.harvest[:, -1] for p in _paths(design, token, 1)]) / _TOKEN_RATE

    def harvest_of(strategy: Strategy) -> NextHarvest:
        rule, of, by_rule = strategy.rule, base(strategy.rate_of or read), np.nan
        if rule.in_f:
            by_rule = _catch_at(design, strategy, size)
        elif not isinstance(rule, Regulations):
            by_rule = float(rule.harvest(size, of))
        allowed = float(strategy.limited(np.array([by_rule]))[0])
        return NextHarvest(design.first_year, size, (lower, upper), of, by_rule, allowed)

    return tuple(map(harvest_of, strategies)) if np.isfinite(size) else ()


def _after_interim(design: Design) -> tuple[float, float, float]:
    closure = Strategy(name="closure", rule=Closure())
    sizes = np.array([paths.stock[:, -1] for paths in _paths(design, closure, 0)])
    levels = [0.5, (1 - LEVEL) / 2, (1 + LEVEL) / 2]
    size, lower, upper = mixed_quantiles(sizes, design.experiment.probabilities, levels).tolist()
    return (size, lower, upper) if upper > lower else (size, np.nan, np.nan)


def _catch_at(design: Design, strategy: Strategy, size: float) -> float:
    """The middle future's catch at the rule's F, scaled to a stock of this size."""
    rule = Constant(float(rate_at(strategy.rule, size)), in_f=True)
    exact = Strategy(name=strategy.name, rule=rule, allocation=strategy.allocation)
    futures = _paths(design, exact, 1)
    catch = _median(design, [paths.harvest[:, -1] for paths in futures])
    starts = [paths.start for paths in futures if paths.start is not None]
    if design.experiment.interim.years or not starts:
        return catch
    return catch * size / (_median(design, starts) or 1.0)


def _paths(design: Design, strategy: Strategy, years: int) -> list[Paths]:
    """In each state, through the interim and so many years more."""
    experiment, interim = design.experiment, design.experiment.interim
    size, years = min(experiment.paths, _PATHS), interim.years + years
    chunk = Chunk(seed=experiment.seed, start=0, size=size, years=years, interim=interim)
    return [next(state.dynamics.simulate([strategy], chunk)) for state in experiment.states]


def _median(design: Design, by_state: list[Array]) -> float:
    return float(mixed_quantiles(np.array(by_state), design.experiment.probabilities, [0.5])[0])

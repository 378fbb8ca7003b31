"""Catch options: what each catch, in the first year that is still open, does to the spawners.

An option's catch is what its rule allows of the stock as it is estimated. That one catch is then
set in every future, so that doubt about the stock shows as risk.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from assess.predictive import Sample
from assess.strategies.futures import BLOCK, Chunk, Paths
from assess.strategies.projection import AgeDynamics, Projection
from assess.strategies.regulated import Regulations
from assess.strategies.rules import REACHED, Quota
from assess.strategies.stock import Array
from assess.strategies.strategy import Strategy
from fishwheel.analyses.stocks.aged import AgedStock
from fishwheel.analyses.strategies.design import Design, design_for, design_of
from fishwheel.analyses.strategies.next_harvest import next_harvests
from fishwheel.audit import Audit
from fishwheel.inputs.shares import forecast_measure
from fishwheel.study.schema.forecast import ForecastSection
from fishwheel.study.schema.risk import RiskSection
from fishwheel.study.schema.shares import FMSY
from fishwheel.study.schema.strategy import StrategySection
from fishwheel.wording import amount, quoted
from surveys.findings import Finding

NO_CATCH, STATUS_QUO = "no catch", "status quo F"
_SHORT = 0.99  # of a catch: to take less is to fall short of it
_OFTEN = 0.05  # of the futures


@dataclass(frozen=True, eq=False)
class CatchOptions:
    """The table `catch_options`, and the experiment behind it."""

    design: Design
    table: pd.DataFrame
    level: float
    audit: Audit


def catch_options(stock: AgedStock, level: float) -> CatchOptions:
    """Each option's catch and mean F, the spawners then and a year on, and the risk."""
    design = _design(stock)
    options, futures, rows, short = tuple(_options(stock, design)), _Futures(design), [], []
    year, tail = design.experiment.interim.years, (1 - level) / 2
    for strategy, allowed in zip(options, next_harvests(design, options, stock), strict=True):
        paths, catch = futures.run(_as_set(strategy, allowed.harvest)), allowed.harvest
        gaps = [own.harvest[:, year] - _SHORT * _known(own.sought)[:, year] for own in paths]
        falls_short = futures.sample(gaps).below(0.0)
        short += [strategy.name] if falls_short >= _OFTEN else []
        if np.isnan(catch) or falls_short > 0.5:
            catch = futures.median([own.harvest[:, year] for own in paths])
        now = futures.median([_known(own.spawners)[:, year] for own in paths])
        after = futures.sample([_known(own.spawners)[:, year + 1] for own in paths])
        judged = futures.sample([own.stock[:, year] for own in paths])
        threshold = design.risk.threshold * REACHED
        rows.append(
            {
                "option": strategy.name,
                "year": design.first_year,
                "catch": catch,
                "mean_f": futures.median([_known(own.mean_f)[:, year] for own in paths]),
                "spawners": now,
                "spawners_after": after.quantile(0.5),
                "lower": after.quantile(tail),
                "upper": after.quantile(1 - tail),
                "change": after.quantile(0.5) / now - 1 if now else np.nan,
                "risk": judged.below(threshold) if stock.study.risk else np.nan,
            }
        )
    audit = design.audit.noting(_findings(design, short))
    return CatchOptions(design, pd.DataFrame(rows), level, audit)


def _design(stock: AgedStock) -> Design:
    study = stock.levels.study
    if study.risk and study.strategy:
        return design_of(stock)
    risk = study.risk or RiskSection(years=1, measure=forecast_measure(study), threshold=0)
    return design_for(stock, risk)


def _options(stock: AgedStock, design: Design) -> Iterator[Strategy]:
    def option(name: str, **keys: Any) -> Strategy:
        strategy = design.strategy(StrategySection.model_construct(name=name, **keys))
        return replace(strategy, max_increase=None, max_decrease=None)

    listed = design.study.forecast or ForecastSection()
    named = dict(zip((STATUS_QUO, FMSY), stock.usual_fs(), strict=True))
    for place, f in enumerate(listed.f_options):
        share = design.levels.at("forecast", "f_options", place)
        named[repr(share.written) if share else f"F = {f:g}"] = f
    options = [option(NO_CATCH, rule="closure")]
    options += [
        option(name, rule="constant", rate=f, rate_of="F")
        for name, f in named.items()
        if f is not None
    ]
    options += [
        option(f"catch of {amount(catch)}", rule="quota", quota=catch)
        for catch in listed.catch_options
    ]
    yield from options
    taken = {option.name for option in options}
    for own in design.strategies():
        yield replace(own, name=f"{own.name} (the strategy)") if own.name in taken else own


def _as_set(strategy: Strategy, catch: float) -> Strategy:
    """The strategy with its catch fixed. Regulations fix none, and stay as they are."""
    if isinstance(strategy.rule, Regulations):
        return replace(strategy, observer=None) if strategy.refits else strategy
    unlimited = replace(strategy, max_increase=None, max_decrease=None)
    return replace(unlimited, rule=Quota(catch), rate_of=None, observer=None)


def _findings(design: Design, short: list[str]) -> Iterator[Finding]:
    study = design.study
    if design.experiment.interim.years and study.forecast and study.forecast.rule:
        why = f"this is applied to {design.model.first_year}, for which [risk] assumes a catch."
        fix = f"For its catch in {design.first_year}, make it a [[strategy]]."
        yield study.finding("forecast.rule", why, fix)
    if short:
        yield Finding(
            f"The catch of {quoted(short)} cannot be taken in {_OFTEN:.0%} of futures or more. "
            "There the fishery takes what it can."
        )


def _known(values: Array | None) -> Array:
    assert values is not None
    return values


class _Futures:
    """Those of every state, to the year after the option's."""

    def __init__(self, design: Design) -> None:
        experiment, self.projections = design.experiment, []
        paths, interim = min(experiment.paths, BLOCK), experiment.interim
        chunk = Chunk(
            seed=experiment.seed,
            start=0,
            size=paths,
            detailed=paths,
            years=interim.years + 1,
            interim=interim,
        )
        for state in experiment.states:
            assert isinstance(state.dynamics, AgeDynamics)
            self.projections.append(Projection(replace(state.dynamics, with_spawners=True), chunk))
        self.probabilities = experiment.probabilities

    def run(self, strategy: Strategy) -> list[Paths]:
        return [projection.run(strategy) for projection in self.projections]

    def sample(self, by_state: list[Array]) -> Sample:
        return Sample.mixture(by_state, self.probabilities)

    def median(self, by_state: list[Array]) -> float:
        return self.sample(by_state).quantile(0.5)

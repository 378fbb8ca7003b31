"""A stock whose numbers at age come from elsewhere."""

from dataclasses import replace
from functools import cached_property

import numpy as np
import pandas as pd

from assess.strategies.futures import BLOCK, Chunk
from assess.strategies.projection import AgeDynamics, Projection
from assess.strategies.stock import Array, Measure, Stock
from fishwheel.analyses.forecast.given import GivenForecast
from fishwheel.analyses.stocks.aged import AgedStock, Start
from fishwheel.analyses.yields.cases import VariantCases, given_case
from fishwheel.audit import Audit
from fishwheel.inputs.decision.anchors import anchors_against_stock
from fishwheel.inputs.regulations.fishery import read_fishery
from fishwheel.inputs.shares import forecast_measure
from fishwheel.inputs.stocks.given import GivenNumbers, read_stock
from fishwheel.inputs.strategies.recruitment import state_recruitment
from fishwheel.inputs.strategies.slips import recruit_slips
from fishwheel.inputs.strategies.states import stock_in_state, study_states
from fishwheel.inputs.variants import weighted_variants
from fishwheel.study.schema.state import StateSection
from fishwheel.study.schema.stock import GivenStock
from surveys.errors import Problems


class GivenNumbersStock(AgedStock):
    """[stock] with no [[source]]."""

    tables = frozenset({"stock", "source", "salmon", "risk", "state", "sector", "strategy"})

    @cached_property
    def _given(self) -> GivenNumbers:
        assert isinstance(self.study.stock, GivenStock)
        return read_stock(self.study, self.study.stock)

    @property
    def unit(self) -> str:
        return self._given.unit

    def check(self) -> Audit:
        study, stock, audit, problems = self.study, self._given.stock, self._given.audit, Problems()
        for place, state in enumerate(study_states(study)):
            if state.variant is None:
                with problems.gathered():
                    stock_in_state(study, place, state, stock)
                with problems.gathered():
                    audit = audit.noting(read_fishery(study, stock, None, place)[1])
            if state.variant is None and study.risk:
                with problems.gathered():
                    recruitment = state_recruitment(study, place, state, stock)
                    audit = audit.noting(recruit_slips(study, place, state, recruitment, stock))
        with problems.gathered():
            self.check_changes(stock.year)
        problems.refuse()
        if study.risk:
            audit = audit.noting(
                self.scale_slips(study.risk, Start(stock, self._given.unit, audit))
            )
        return audit.noting(anchors_against_stock(study, stock.size("total")))

    def check_forecast(self) -> Audit:
        return super().check_forecast() if self._lists_stocks else Audit()

    @property
    def _lists_stocks(self) -> bool:
        return bool(self.study.forecast and self.study.forecast.stock)

    def forecast(self, level: float) -> object:
        if self._lists_stocks:
            return super().forecast(level)
        start, measure = self.start(), forecast_measure(self.study)
        return GivenForecast(
            levels=self.levels,
            level=level,
            best=self._estimate(measure),
            drawn=self._first_amounts(measure),
            exact=not start.uncertainty,
            unit=start.unit,
            history=self.history(measure),
            seed=self.seed,
            read=start.audit,
        )

    def next_size(self, measure: Measure) -> tuple[float, float, float]:
        return self._estimate(measure).size(measure), *super().next_size(measure)[1:]

    def _estimate(self, measure: Measure) -> Stock:
        """The stated stock. From a file of draws, their mean ages at their median size."""
        assert isinstance(self.study.stock, GivenStock)
        best, size = self._given.best, self._given.best.size(measure)
        if not (self.study.stock.abundance.draws and size):
            return best
        return replace(best, abundance=best.abundance * (self._given.stock.size(measure) / size))

    def _first_amounts(self, measure: Measure) -> Array:
        """What each age may add to the measure. Unseen recruits vary as the stock's own do."""
        stock = self._given.stock
        if not stock.recruits_unseen or (stock.recruitment is None and stock.past_recruits is None):
            return np.asarray(stock.abundance * stock.counts(measure))
        recruitment = state_recruitment(self.study, 0, StateSection(name="own"), stock)
        chunk = Chunk(seed=self.seed, start=0, size=max(stock.draws, BLOCK), years=1)
        futures = Projection(AgeDynamics(stock=stock, recruitment=recruitment), chunk)
        return np.asarray(futures.first_numbers() * stock.counts(measure)[futures.rows])

    def start(self) -> Start:
        if len(weighted_variants(self.study).variants) > 1:
            raise self.study.problem(
                ("variant",),
                "stocks that are given cannot be averaged.",
                'Make each variant a [[state]] instead, with variant = "its name" and a '
                "probability.",
            )
        return Start(self._given.stock, self._given.unit, self._given.audit)

    def steady_cases(self) -> list[VariantCases]:
        return [VariantCases(1.0, [given_case(self._given.best)])]

    def history(self, measure: Measure) -> pd.DataFrame | None:
        stock = self._given.stock
        if measure not in ("spawners", stock.past_measure) or stock.past_spawners is None:
            return None
        past = stock.past_spawners[0]
        years = range(stock.year - len(past), stock.year)
        return pd.DataFrame({"year": years, "estimate": past, "lower": past, "upper": past})

"""A stock whose numbers at age come from elsewhere."""

from functools import cached_property

import pandas as pd

from assess.strategies.stock import Measure
from fishwheel.analyses.stocks.aged import AgedStock, Start
from fishwheel.analyses.yields.cases import VariantCases, given_case
from fishwheel.audit import Audit
from fishwheel.inputs.decision.anchors import anchors_against_stock
from fishwheel.inputs.regulations.fishery import read_fishery
from fishwheel.inputs.stocks.given import GivenNumbers, read_stock
from fishwheel.inputs.strategies.recruitment import state_recruitment
from fishwheel.inputs.strategies.slips import recruit_slips
from fishwheel.inputs.strategies.states import stock_in_state, study_states
from fishwheel.inputs.variants import weighted_variants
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
        return [VariantCases(1.0, [given_case(self._given.stock)])]

    def history(self, measure: Measure) -> pd.DataFrame | None:
        stock = self._given.stock
        if measure not in ("spawners", stock.past_measure) or stock.past_spawners is None:
            return None
        past = stock.past_spawners[0]
        years = range(stock.year - len(past), stock.year)
        return pd.DataFrame({"year": years, "estimate": past, "lower": past, "upper": past})

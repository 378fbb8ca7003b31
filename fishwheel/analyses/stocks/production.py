"""A stock with no ages, whose biomass is fitted to its catches and indices."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property

import numpy as np

from assess.production.closed_loop import Refitting
from assess.production.dynamics import ProductionDynamics
from assess.strategies.observers import Observer
from assess.strategies.stock import Array, Measure
from fishwheel.analyses.production.analysis import ProductionFit, fit_study
from fishwheel.analyses.production.diagnosis import ProductionDiagnosis, diagnose_production
from fishwheel.analyses.production.forecast import ProductionForecast
from fishwheel.analyses.stocks.operating_model import OperatingModel
from fishwheel.analyses.stocks.stock import StudyStock
from fishwheel.audit import Audit
from fishwheel.inputs.levels import LEVEL
from fishwheel.inputs.production.checking import keys_needing_ages, measure_problems
from fishwheel.inputs.production.model import read_production
from fishwheel.inputs.strategies.slips import scale_slips
from fishwheel.inputs.strategies.states import study_states
from fishwheel.study.schema.risk import RiskSection
from surveys.errors import InputError
from surveys.findings import Finding

_NO_CHANCE = Finding(
    "With process_error = false the future has no good or bad years, so the risks are too low.",
    "Set process_error = true, or give the future its own, as with process_sd = 0.1.",
)


class ProductionStock(StudyStock):
    """[production]"""

    tables = frozenset({"production", "risk", "strategy"})
    fitted = True

    @cached_property
    def _fit(self) -> ProductionFit:
        return fit_study(self.study, draws=self.bootstrap, seed=self.seed, runner=self.runner)

    @cached_property
    def _diagnosis(self) -> ProductionDiagnosis:
        return diagnose_production(self._fit)

    @property
    def _frame(self) -> tuple[object, ...]:
        """What the stocks of all states must have in common."""
        return self.unit, *self._fit.fit.model.years

    @property
    def unit(self) -> str:
        assert self.study.production is not None
        return self.study.production.unit

    def check(self) -> Audit:
        read = read_production(self.study)
        self.check_changes(int(read.model.years[-1]))
        return read.audit

    def check_forecast(self) -> Audit:
        if section := self.study.forecast:
            for problem in measure_problems(self.study, ("forecast",), section):
                raise problem
        return super().check_forecast()

    def unsuited_keys(self) -> Iterator[InputError]:
        yield from super().unsuited_keys()
        yield from keys_needing_ages(self.study)

    def fit(self) -> ProductionFit:
        return self._fit

    def diagnose(self, *, thorough: bool = False) -> ProductionDiagnosis:
        return self._diagnosis

    def forecast(self, level: float) -> ProductionForecast:
        self.check_forecast()
        return ProductionForecast(self._fit, self.levels, level, self.failed_checks())

    def next_size(self, measure: Measure) -> tuple[float, float, float]:
        last = self._fit.history("biomass", LEVEL).iloc[-1]
        return float(last["estimate"]), float(last["lower"]), float(last["upper"])

    def reference_sizes(self, measure: Measure) -> Mapping[str, float]:
        known = self._fit.fit.central.quantities
        names = {"unfished": "K", "Bmsy": "Bmsy", "Fmsy": "Fmsy"}
        return {word: float(np.median(known[name])) for word, name in names.items()}

    def dynamics(self, risk: RiskSection, rivals: Mapping[str, StudyStock]) -> OperatingModel:
        main, dynamics = self._fit, {}
        audit = main.audit
        for place, state in enumerate(study_states(self.study)):
            own = self._alike(place, rivals.get(state.variant or "", self))
            if own is not main:
                added = tuple(text for text in own.audit.warnings if text not in audit.warnings)
                audit += replace(own.audit, warnings=added).within(f'Variant "{state.variant}"')
            process_sd = _future_sd(own)
            audit = audit.noting([] if process_sd.any() else [_NO_CHANCE])
            dynamics[state.name] = ProductionDynamics(
                draws=own.fit.draws,
                process_sd=process_sd,
                max_exploitation=risk.max_exploitation,
                productivity=state.productivity,
                survey_bias=state.survey_bias,
            )
        past = main.fit.biomass
        slips = scale_slips(self.levels.study, risk, past[-1], "biomass", self.unit, past.min())
        return OperatingModel(
            dynamics=dynamics,
            first_year=int(main.fit.model.years[-1]),
            unit=self.unit,
            measure="biomass",
            rates_of="the biomass",
            mean_f="the catch over the biomass",
            history=main.history("biomass", LEVEL).iloc[:-1],
            refits=main.draws,
            start="the fit shows",
            audit=audit.noting(slips),
        )

    def assessor(self) -> Observer:
        return Refitting.of(self._fit.fit)

    def _alike(self, place: int, rival: StudyStock) -> ProductionFit:
        """The fit of a state's variant."""
        if isinstance(rival, ProductionStock) and rival._frame == self._frame:
            return rival.fit()
        why = "that variant has another kind of stock, unit or years of catch than the study."
        fix = "Choose one that differs only in its assumptions."
        raise self.study.problem(("state", place, "variant"), why, fix)


def _future_sd(fitted: ProductionFit) -> Array:
    return fitted.fit.draws.quantities["process_sd"] + (fitted.read.future_sd or 0.0)

"""A stock whose numbers at age are fitted to its data."""

from functools import cached_property

import pandas as pd

from assess.catch_age.draws import Draws
from assess.strategies.observers import Observer
from assess.strategies.stock import Measure
from fishwheel.analyses.assessment.analysis import Assessment, assess_study
from fishwheel.analyses.diagnosis.analysis import Diagnosis, diagnose_assessment
from fishwheel.analyses.forecast.fitted import FittedForecast
from fishwheel.analyses.stocks.aged import AgedStock, Start
from fishwheel.analyses.yields.analysis import check_converged
from fishwheel.analyses.yields.cases import VariantCases, fitted_case
from fishwheel.analyses.yields.references import without_curve
from fishwheel.audit import Audit
from fishwheel.inputs.assessment.model import read_model
from fishwheel.inputs.levels import LEVEL
from fishwheel.inputs.regulations.fishery import check_before_fitting
from fishwheel.inputs.shares import judged_measure, lacking_problem, written_shares
from fishwheel.inputs.strategies.checking import practices
from fishwheel.inputs.units import Units
from fishwheel.study.schema.shares import UNFISHED
from fishwheel.study.schema.stock import FittedStock

_NO_REFITS = "With no refits, the risks leave out the fit's uncertainty and are too low."


class CatchAgeStock(AgedStock):
    """[stock] with [[fleet]] and [[source]]."""

    tables = frozenset({"stock", "source", "fleet", "fit", "panel"})
    fitted = True

    @cached_property
    def _assessment(self) -> Assessment:
        return assess_study(
            self.study, bootstrap=self.bootstrap, seed=self.seed, runner=self.runner
        )

    @cached_property
    def _diagnosis(self) -> Diagnosis:
        return diagnose_assessment(self.fit(), seed=self.seed, runner=self.runner, thorough=False)

    @property
    def unit(self) -> str:
        stock = self.study.stock
        assert isinstance(stock, FittedStock)
        return Units(stock.numbers_unit, stock.biomass_unit).measure

    def check(self) -> Audit:
        if self.study.stock is None:
            return Audit()
        read = read_model(self.study)
        self.check_changes(read.model.years[-1] + 1)
        return read.audit.noting(check_before_fitting(self.study, read.model.ages))

    def fit(self) -> Assessment:
        return self._assessment

    def diagnose(self, *, thorough: bool = False) -> Diagnosis:
        if thorough:
            return diagnose_assessment(
                self.fit(), seed=self.seed, runner=self.runner, thorough=True
            )
        return self._diagnosis

    def forecast(self, level: float) -> FittedForecast:
        self.check_forecast()
        return FittedForecast(self.fit(), level, self.failed_checks(), levels=self.levels)

    def next_size(self, measure: Measure) -> tuple[float, float, float]:
        season = FittedForecast(self.fit(), LEVEL, of=measure, levels=self.levels).season
        return season.estimate, *season.limits

    def start(self) -> Start:
        fit = self.fit()
        audit = fit.audit if fit.refits > 1 else fit.audit.noting([_NO_REFITS])
        counted = {(v.fit.model.spawning, v.fit.model.female_share) for v in fit.variants}
        used = {own.rate_of for _, own in practices(self.study)} | {judged_measure(self.study)}
        if len(counted) > 1 and "spawners" in used:
            why = "the variants that are averaged count their spawners in different ways."
            raise self.study.problem("risk", why, "Give them the same spawning in [stock].")
        return Start(fit.stock(), fit.unit, audit, fit.refits, fit.fleet_mix)

    def check_levels(self) -> Audit:
        study, stock = self.study, self.study.stock
        assert stock is None or isinstance(stock, FittedStock)
        curve = stock and stock.recruitment and stock.recruitment.curve != "mean"
        if not curve and not (study.variant_section and study.variant_section.average):
            for place, share in written_shares(study):
                if share.of != UNFISHED:
                    raise lacking_problem(study, place, share, *without_curve(share.of))
        return super().check_levels()

    def steady_cases(self) -> list[VariantCases]:
        check_converged(self.fit())
        return [
            VariantCases(v.share, [fitted_case(Draws.of(v.fit), v.read.next_year)])
            for v in self.fit().variants
        ]

    def history(self, measure: Measure) -> pd.DataFrame:
        return self.fit().history(measure)

    def assessor(self) -> Observer:
        return self.fit().observer()

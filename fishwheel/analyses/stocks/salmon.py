"""A salmon stock: a run that is forecast, and whose escapement spawns the later ones."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from assess.salmon.run_forecast import LEVEL
from assess.strategies.stock import Measure
from fishwheel.analyses.salmon.dynamics import salmon_dynamics
from fishwheel.analyses.salmon.forecast import SalmonForecast, forecast_salmon
from fishwheel.analyses.salmon.stock import salmon_stock
from fishwheel.analyses.stocks.operating_model import OperatingModel
from fishwheel.analyses.stocks.stock import StudyStock
from fishwheel.audit import Audit
from fishwheel.inputs.salmon.plan import study_plan
from fishwheel.inputs.strategies.checking import practices
from fishwheel.study.schema.risk import RiskSection
from surveys.errors import InputError, Problems


class SalmonRunStock(StudyStock):
    """[salmon], with returns or [[regression]] tables."""

    tables = frozenset({"salmon", "regression", "risk", "state", "strategy", "panel"})

    @property
    def unit(self) -> str:
        return self.study.salmon.unit if self.study.salmon else ""

    def check(self) -> Audit:
        study, problems = self.levels.study, Problems()
        with problems.gathered():
            study_plan(study)
        with problems.gathered():
            read = self.dynamics(study.risk, {}) if study.risk else salmon_stock(study, LEVEL)
            if isinstance(read, OperatingModel):
                self.check_changes(read.first_year)
        problems.refuse()
        return read.audit

    def check_forecast(self) -> Audit:
        if self.study.forecast is not None:
            why = "this has no effect in a salmon study."
            raise self.study.problem("forecast", why, 'Remove it, and set plan = "…" in [salmon].')
        return self.check_levels()

    def unsuited_keys(self) -> Iterator[InputError]:
        yield from super().unsuited_keys()
        for place, section in practices(self.study):
            for key in sorted({"measure", "rate_of"} & section.model_fields_set):
                why = "it has no effect on salmon, whose rules read the run."
                yield self.study.problem((*place, key), why, "Remove it.")
        if self.study.risk and self.study.risk.interim_catches:
            why = "salmon have no interim year: the rules govern the run that is forecast."
            yield self.study.problem("risk.interim_catch", why, "Remove it.")

    @property
    def has_forecast(self) -> bool:
        return True

    def forecast(self, level: float) -> SalmonForecast:
        self.check_forecast()
        forecast = forecast_salmon(self.study, seed=self.seed, level=level)
        return replace(forecast, audit=Audit(warnings=self.study.notes) + forecast.audit)

    def next_size(self, measure: Measure) -> tuple[float, float, float]:
        run = salmon_stock(self.study, LEVEL).forecast
        return max(run.value, 0.0), max(run.lower, 0.0), max(run.upper, 0.0)

    def dynamics(self, risk: RiskSection, rivals: Mapping[str, StudyStock]) -> OperatingModel:
        return salmon_dynamics(self.study, risk, seed=self.seed)

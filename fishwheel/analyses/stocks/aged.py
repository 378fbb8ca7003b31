"""What stocks with ages share, whether their numbers are given or fitted."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from assess.strategies.projection import AgeDynamics
from assess.strategies.recruitment.kind import Recruitment
from assess.strategies.stock import FleetMix, Measure, Stock
from fishwheel.analyses.stocks.operating_model import OperatingModel
from fishwheel.analyses.stocks.stock import StudyStock
from fishwheel.analyses.yields.cases import VariantCases, blaming
from fishwheel.analyses.yields.references import References
from fishwheel.audit import Audit
from fishwheel.inputs.levels import LEVEL
from fishwheel.inputs.regulations.checking import names_sectors
from fishwheel.inputs.regulations.fishery import read_fishery
from fishwheel.inputs.strategies.recruitment import (
    recruitment_warnings,
    recruitment_words,
    state_recruitment,
)
from fishwheel.inputs.strategies.slips import recruit_slips, scale_slips
from fishwheel.inputs.strategies.states import stock_in_state, study_states
from fishwheel.study.schema.risk import RiskSection
from fishwheel.study.schema.shares import FMSY
from fishwheel.wording import MEASURES, mean_f_words
from surveys.errors import InputError
from surveys.findings import Finding


@dataclass(frozen=True)
class Start:
    """Where a projection starts."""

    stock: Stock
    unit: str
    audit: Audit
    refits: int | None = None  # if the stock's draws are those of a fit
    fleet_mix: FleetMix | None = None

    @property
    def uncertainty(self) -> str:
        """In words; empty if the stock is taken as exact."""
        stock, seen = self.stock, int(self.stock.recruits_unseen and self.refits is None)
        sizes = [stock.abundance * stock.counts(measure) for measure in ("total", "spawners")]
        if not np.ptp(np.array(sizes)[..., seen:], axis=1).any():
            return ""
        return "its draws show" if self.refits is None else "the fit shows"

    @property
    def frame(self) -> tuple[object, ...]:
        """What the stocks of all states must have in common."""
        stock = self.stock
        return stock.ages, stock.mean_f_ages, stock.year, self.unit, stock.weight is None


class AgedStock(StudyStock, ABC):
    """A stock that is projected age by age."""

    @abstractmethod
    def start(self) -> Start:
        """Its numbers and biology in the first year of a projection."""

    @abstractmethod
    def history(self, measure: Measure) -> pd.DataFrame | None:
        """The measure in past years, if known: year, estimate, lower, upper."""

    @abstractmethod
    def steady_cases(self) -> list[VariantCases]:
        """The equilibrium of its best estimate, in each variant that it averages."""

    @cached_property
    def _references(self) -> References:
        with blaming(self.study):
            return References(self.steady_cases())

    def reference_sizes(self, measure: Measure) -> Mapping[str, float]:
        return self._references.sizes(measure)

    def usual_fs(self) -> tuple[float | None, float | None]:
        """The mean F of last year and of MSY, where the stock has them."""
        try:
            return self._references.last_f, self.reference_sizes("total").get(FMSY)
        except InputError:  # it has no steady state
            return None, None

    def reference_basis(self) -> str:
        return self._references.basis

    def lacks_reference(self, name: str) -> tuple[str, str]:
        return self._references.lacking(name)

    def next_size(self, measure: Measure) -> tuple[float, float, float]:
        stock = self.start().stock
        sizes = (stock.abundance * stock.counts(measure)).sum(axis=1)
        tail = (1 - LEVEL) / 2
        lower, upper = np.quantile(sizes, [tail, 1 - tail]) if np.ptp(sizes) else (np.nan, np.nan)
        return stock.size(measure), float(lower), float(upper)

    def dynamics(self, risk: RiskSection, rivals: Mapping[str, StudyStock]) -> OperatingModel:
        study, main = self.study, self.start()
        starts = {name: s.start() for name, s in rivals.items() if isinstance(s, AgedStock)}
        dynamics, audit = {}, main.audit
        made: dict[tuple[str | None, str], Recruitment] = {}  # a posterior is slow to sample
        for place, state in enumerate(study_states(study)):
            start = starts.get(state.variant or "") if state.variant in rivals else main
            if start is None or start.frame != main.frame:
                raise study.problem(
                    ("state", place, "variant"),
                    "that variant has other ages, units or years than the study.",
                    "Choose one that differs only in its assumptions.",
                )
            stock = stock_in_state(study, place, state, start.stock)
            alike = state.variant, repr(state.recruitment)
            if alike not in made:
                made[alike] = state_recruitment(study, place, state, start.stock, self.runner)
            recruitment = made[alike]
            audit = audit.noting(recruitment_warnings(state, recruitment, stock))
            audit = audit.noting(recruit_slips(study, place, state, recruitment, start.stock))
            fishery, doubts = read_fishery(study, start.stock, start.fleet_mix, place)
            audit = audit.noting(doubts)
            dynamics[state.name] = AgeDynamics(
                stock=stock,
                recruitment=recruitment,
                measure=risk.measure,
                max_exploitation=risk.max_exploitation,
                productivity=state.productivity,
                survey_bias=state.survey_bias,
                bootstrapped=(start.refits or 0) > 1,
                fishery=fishery,
            )
        dynamics = self._with_same_sectors(dynamics)
        for name, start in starts.items():
            own = tuple(text for text in start.audit.warnings if text not in main.audit.warnings)
            audit += replace(start.audit, warnings=own).within(f'Variant "{name}"')
        return OperatingModel(
            dynamics=dynamics,
            first_year=main.stock.year,
            unit=main.unit,
            measure=MEASURES[risk.measure],
            ages=main.stock.ages,
            mean_f=mean_f_words(main.stock.mean_f_ages),
            history=self.history(risk.measure),
            refits=main.refits,
            start=main.uncertainty,
            fleet_mix=main.fleet_mix,
            fishery=next(iter(dynamics.values())).fishery,
            recruitment={
                name: recruitment_words(own.recruitment) for name, own in dynamics.items()
            },
            unlinked=frozenset(
                name for name, own in dynamics.items() if not own.recruitment.linked
            ),
            audit=audit.noting(self.scale_slips(risk, main)),
        )

    def _with_same_sectors(self, dynamics: dict[str, AgeDynamics]) -> dict[str, AgeDynamics]:
        """Where states have different fleets and nothing names one, each state's fish as one."""
        names = [own.fishery.names if own.fishery else () for own in dynamics.values()]
        if len(set(names)) == 1:
            return dynamics
        if names_sectors(self.study):
            place = next(place for place, own in enumerate(names) if own != names[0])
            why = "this state has other fleets than the first, so their sectors would differ."
            raise self.study.problem(("state", place), why, "Give its variant the same fleets.")
        return {name: replace(own, fishery=None) for name, own in dynamics.items()}

    def scale_slips(self, risk: RiskSection, start: Start) -> Iterator[Finding]:
        """Whether the threshold or a rule seems to be in another unit than the stock."""
        past, size = self.history(risk.measure), start.stock.size(risk.measure)
        lowest = size if past is None else past["estimate"].min()
        return scale_slips(self.study, risk, size, MEASURES[risk.measure], start.unit, lowest)

"""From a study file to the experiment that its strategies are put through."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from assess.errors import ModelError
from assess.strategies.futures import Interim
from assess.strategies.observers import Observer, Survey
from assess.strategies.regulated import Allocation, Regulations
from assess.strategies.rules import Rule
from assess.strategies.simulation import Experiment
from assess.strategies.strategy import State, Strategy
from fishwheel.analyses.stocks.kinds import variant_stock
from fishwheel.analyses.stocks.operating_model import OperatingModel
from fishwheel.analyses.stocks.stock import StudyStock
from fishwheel.audit import Audit
from fishwheel.inputs.shares import Levels
from fishwheel.inputs.strategies.checking import (
    OF_A_SET_HARVEST,
    checked_risk,
    knowledge,
    practice,
    practised,
)
from fishwheel.inputs.strategies.slips import key_slips
from fishwheel.inputs.strategies.states import state_probabilities, strategy_change, study_states
from fishwheel.study.loading import Study
from fishwheel.study.schema.risk import RiskSection
from fishwheel.study.schema.strategy import (
    ImplementationSection,
    KnowledgeSection,
    Practice,
    StrategySection,
)
from fishwheel.wording import MEASURES

REFITTING_PATHS = 500  # the default, where every year of every path costs a fit


@dataclass(frozen=True, kw_only=True, eq=False)
class Design:
    """All that a study settles before any strategy is tried."""

    study: Study  # with a number for each share
    levels: Levels
    risk: RiskSection
    model: OperatingModel
    experiment: Experiment
    assessor: Observer | None  # refits the model, for knowledge = "assessment"
    audit: Audit

    @property
    def first_year(self) -> int:
        """Of the harvests that the strategies govern, which follow any interim catch."""
        return self.model.first_year + self.experiment.interim.years

    @property
    def judged_years(self) -> range:
        """Those whose stock counts in the risks: one for each of those harvests."""
        first = self.first_year + self.model.judged_after
        return range(first, first + self.risk.years)

    def strategies(self) -> tuple[Strategy, ...]:
        """The study's own."""
        return tuple(self.strategy(section) for section in self.study.strategy)

    def strategy(self, section: StrategySection) -> Strategy:
        """The one that a table spells."""
        strategy = self._applied(section.name, section.build(), section)
        if section.rule != "regulations" and section.regulations:
            limits = {name: own.build() for name, own in section.regulations.items()}
            strategy = replace(strategy, allocation=replace(strategy.allocation, limits=limits))
        return replace(strategy, change=strategy_change(self.study, section, self.model.first_year))

    def _applied(self, name: str, rule: Rule, section: Practice) -> Strategy:
        """A rule, applied as its table says, or else as [risk] does."""
        keys = practice(section, self.risk)
        if isinstance(rule, Regulations):
            keys = keys.model_copy(update=dict.fromkeys(OF_A_SET_HARVEST))
            rule = rule.naming(self.model.fishery.names if self.model.fishery else ())
        known = keys.knowledge or KnowledgeSection(kind="perfect")
        errors = keys.implementation or ImplementationSection()
        survey = Survey(cv=known.cv, bias=known.bias, lag=known.lag, every=known.every)
        observers = {"perfect": None, "survey": survey, "assessment": self.assessor}
        return Strategy(
            name=name,
            rule=rule,
            rate_of=keys.rate_of if rule.sets_rate and keys.rate_of != "F" else None,
            observer=observers[known.kind],
            fallback=known.fallback,
            implementation_cv=errors.cv,
            implementation_bias=errors.bias,
            max_increase=keys.max_increase,
            max_decrease=keys.max_decrease,
            last_harvest=(self.risk.last_harvest or 0.0, *self.risk.interim_catches)[-1],
            allocation=Allocation(shares=keys.shares, served_first=keys.served_first or {}),
        )

    def rate_of(self, strategy: Strategy) -> str:
        """What the strategy's rates are shares of, in words; empty if it has no such rate."""
        if strategy.rule.in_f:
            return ""
        if not strategy.rule.sets_rate and getattr(strategy.rule, "max_rate", None) is None:
            return ""
        return self.model.rates_of or f"the {MEASURES[strategy.rate_of or self.risk.measure]}"

    def check_size(self, strategies: Sequence[Strategy], paths: int, table: str) -> None:
        """Refuse more work than the limits allow, pointing at the table's `paths`."""
        try:
            replace(self.experiment, paths=paths).check_size(strategies)
        except ModelError as error:
            raise self.study.problem((table, "paths"), str(error)) from None


def design_of(stock: StudyStock) -> Design:
    """Check the stock's study, and build its states of nature."""
    checked_risk(stock.study, stock.unsuited_keys())  # no fault should wait for a fit
    return design_for(stock, checked_risk(stock.levels.study))


def design_for(stock: StudyStock, risk: RiskSection) -> Design:
    """The same under any [risk], which is taken as it is."""
    study = stock.levels.study
    probabilities, states = state_probabilities(study), study_states(study)
    named = {state.variant for state in states} - {study.variant}
    rivals = {
        name: variant_stock(stock, name, stock.bootstrap)
        for name in study.variants
        if name in named
    }
    model = stock.dynamics(risk, rivals)
    refits = any(knowledge(section, risk) == "assessment" for _, section in practised(study))
    paths = REFITTING_PATHS if refits and "paths" not in risk.model_fields_set else risk.paths
    return Design(
        study=study,
        levels=stock.levels,
        risk=risk,
        model=model,
        experiment=Experiment(
            states=tuple(
                State(state.name, probability, model.dynamics[state.name])
                for state, probability in zip(states, probabilities.values, strict=True)
            ),
            years=risk.years,
            interim=_interim(study, risk),
            threshold=risk.threshold,
            target=risk.target,
            worthwhile_harvest=risk.worthwhile_harvest or 0.0,
            paths=paths,
            seed=stock.seed,
        ),
        assessor=stock.assessor() if refits else None,
        audit=Audit(inputs=(study.path,)).noting(key_slips(study, risk) if study.risk else ())
        + model.audit
        + probabilities.audit,
    )


def _interim(study: Study, risk: RiskSection) -> Interim:
    """Sectors divide it as [risk] says, and keep to last year's limits on length."""
    limits = {own.name: own.last_year.build() for own in study.sector if own.last_year}
    limits = {name: replace(own, bag=None) for name, own in limits.items() if own.bag != 0}
    allocation = Allocation(shares=risk.shares, served_first=risk.served_first or {}, limits=limits)
    return Interim(risk.interim_catches, allocation)

"""A study's strategies against its states of nature: the numbers."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from itertools import product

import numpy as np
import pandas as pd

from assess.chunks import Runner
from assess.errors import ModelError
from assess.strategies.choice import best, within
from assess.strategies.simulation import simulate
from assess.strategies.stock import Array
from assess.strategies.strategy import Strategy
from assess.strategies.tally import FAN, Tally
from assess.strategies.yearly import yearly_means
from fishwheel.analyses.stocks.kinds import variant_stock
from fishwheel.analyses.stocks.stock import StudyStock
from fishwheel.analyses.strategies.descriptions import (
    FALLBACKS,
    knowledge_words,
    practice_words,
    rule_words,
)
from fishwheel.analyses.strategies.design import Design, design_of
from fishwheel.analyses.strategies.findings import (
    failed_fits,
    horizon_findings,
    precision_findings,
)
from fishwheel.analyses.strategies.fishing import (
    f_at_age_table,
    fishing_table,
    interim_findings,
    shortfall_findings,
)
from fishwheel.analyses.strategies.recruitment import range_findings, recruitment_table
from fishwheel.analyses.strategies.sectors import sector_consequences, sector_table
from fishwheel.audit import Audit
from fishwheel.wording import quoted

ALL = "all"
# A compared variant shows how far the answer moves, which takes fewer refits and paths.
VARIANT_REFITS = 200
VARIANT_PATHS = 5000
VARIANT_REFITTING_PATHS = 200


@dataclass(frozen=True, kw_only=True, eq=False)
class Evaluation:
    """Every strategy's risk and harvest, in each state and in state "all", which mixes them."""

    design: Design
    strategies: tuple[Strategy, ...]
    tallies: tuple[Tally, ...]
    compared: tuple[Evaluation, ...] = ()  # the same under other variants
    uncompared: tuple[str, ...] = ()  # why a variant could not be
    failed_checks: Audit = field(default_factory=Audit)  # of the fit

    @property
    def probabilities(self) -> dict[str, float]:
        """By the state's name."""
        return {state.name: state.probability for state in self.design.experiment.states}

    @property
    def years(self) -> list[int]:
        """Those whose stock is judged."""
        return list(self.design.judged_years)

    @cached_property
    def risk(self) -> pd.DataFrame:
        """strategy, state, the fields of `Risks`, and what the strategy's rates are shares of."""
        table = pd.DataFrame(
            [
                {"strategy": strategy.name, "state": state, **asdict(tally.risks(weights))}
                | {"rate_of": self.design.rate_of(strategy) or None}
                for strategy, tally, state, weights in self._cells()
            ]
        )
        table = table.assign(rebuild_year=table["years_to_rebuild"] + self.years[0] - 1)
        return table.assign(**sector_consequences(self.design, self._sector_means))

    @cached_property
    def sectors(self) -> pd.DataFrame:
        """strategy, state, sector, and its yearly means; empty with no sectors."""
        cells = self.risk[["strategy", "state"]]
        return sector_table(self.design.model.fishery, self._sector_means, cells)

    @cached_property
    def _sector_means(self) -> Array:
        cells = self._cells()
        return np.array([np.tensordot(w, tally.sector_means(), 1) for _, tally, _, w in cells])

    @cached_property
    def overall(self) -> pd.DataFrame:
        """The rows of state "all", one for each strategy, and whether it is `admissible`."""
        rows = self.risk[self.risk["state"] == ALL].reset_index(drop=True)
        risk = rows["risk_worst_year"].to_numpy()
        return rows.assign(admissible=within(risk, self.design.risk.limit))

    @cached_property
    def by_year(self) -> pd.DataFrame:
        """strategy, state, year, its risk, and the stock's 10th to 90th percentiles.

        After an interim catch there is also `interim`, true for the stock that no strategy governs.
        """
        names, judged = [strategy.name for strategy in self.strategies], self.design.judged_years
        interim = self.design.experiment.interim.years
        cells = product(names, [*self.probabilities, ALL], range(judged[0] - interim, judged.stop))
        table = pd.DataFrame(list(cells), columns=["strategy", "state", "year"])
        risks = [
            np.append(yearly_means(tally.yearly, "interim_risk", mix), tally.risk_by_year(mix))
            for _, tally, _, mix in self._cells()
        ]
        fans = np.concatenate([tally.fans[:, 1:] for tally in self.tallies]).reshape(-1, len(FAN))
        table = table.assign(risk=np.concatenate(risks), **dict(zip(FAN, fans.T, strict=True)))
        return table.assign(interim=table["year"] < judged[0]) if interim else table

    @cached_property
    def fishing(self) -> pd.DataFrame:
        """strategy, state, the year of each harvest, and its means over the futures."""
        return fishing_table(self.design, self._cells())

    @cached_property
    def descriptions(self) -> pd.DataFrame:
        """Each strategy in words, and whether it is admissible."""
        described = [section.description or None for section in self.design.study.strategy]
        return pd.DataFrame(
            {
                "strategy": [strategy.name for strategy in self.strategies],
                "rule": [rule_words(self.design, strategy) for strategy in self.strategies],
                "rate_of": self.overall["rate_of"],
                "acts_on": [knowledge_words(strategy) for strategy in self.strategies],
                "harvest": [practice_words(strategy) or None for strategy in self.strategies],
                "admissible": self.overall["admissible"],
            }
            | ({"description": described} if any(described) else {})
        )

    @cached_property
    def refits(self) -> pd.DataFrame:
        """How many yearly assessments were fitted, and how many failed, by strategy and state."""
        rows = [
            (strategy.name, *counts, FALLBACKS[strategy.fallback])
            for strategy, tally in zip(self.strategies, self.tallies, strict=True)
            if strategy.refits
            for counts in zip(self.probabilities, tally.fits, tally.failed_fits, strict=True)
        ]
        return pd.DataFrame(rows, columns=["strategy", "state", "fits", "failed_fits", "fallback"])

    @cached_property
    def recruitment(self) -> pd.DataFrame:
        """The posterior and the prior of each fitted recruitment."""
        return recruitment_table(self.design.model)

    @cached_property
    def by_variant(self) -> pd.DataFrame:
        """`overall` under this variant and each compared one; `reliable` is false after alerts."""
        frames = [
            each.overall.assign(variant=each.variant, reliable=not each.design.audit.alerts)
            for each in (self, *self.compared)
        ]
        table = pd.concat(frames, ignore_index=True).drop(columns="state")
        return table[["variant", *(column for column in table if column != "variant")]]

    @property
    def variant(self) -> str:
        """The variant's name, or what stands for it."""
        return self.design.study.variant or "as written"

    @property
    def most_harvest(self) -> int | None:
        """The position of the admissible strategy with the largest harvest, if there is one."""
        columns = ("mean_harvest", "risk_worst_year", "admissible")
        harvest, risk, admissible = (self.overall[column].to_numpy() for column in columns)
        return best(harvest, risk, admissible)

    @property
    def trusted(self) -> bool:
        """Whether nothing speaks against acting on these numbers."""
        return not (self.design.audit + self._failures()).alerts

    @cached_property
    def audit(self) -> Audit:
        audit = self.design.audit + self._failures() + self.failed_checks
        audit = audit.noting(precision_findings(self.design, self.overall))
        mixed = self.by_year[self.by_year["state"] == ALL]
        audit = audit.noting(horizon_findings(self.design, mixed[mixed["year"] >= self.years[0]]))
        audit = audit.noting(interim_findings(self.design, mixed))
        fishing = self.fishing[self.fishing["state"] == ALL]
        audit = audit.noting(shortfall_findings(self.design, self.strategies, fishing))
        audit = audit.noting(range_findings(self.design.model, self._admitted()))
        if doubtful := [each.variant for each in self.compared if each.design.audit.alerts]:
            why = f"Under {quoted(doubtful)} the fit cannot be trusted, so nor can the risks."
            audit = audit.noting([why])
        files = (replace(each.design.audit, warnings=(), alerts=()) for each in self.compared)
        return sum(files, audit).noting(self.uncompared)

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """The tidy tables, by the names that they are saved under."""
        tables = {
            "risk": self.risk,
            "risk_by_year": self.by_year,
            "strategies": self.descriptions,
            "states": pd.DataFrame(self.probabilities.items(), columns=["state", "probability"]),
        }
        tables["fishing"] = self.fishing
        if self.design.model.ages:
            tables["f_at_age"] = f_at_age_table(self.design, self._cells())
        if not self.sectors.empty:
            tables["sectors"] = self.sectors
        if self.compared:
            tables["risk_by_variant"] = self.by_variant
        if not self.refits.empty:
            tables["refits"] = self.refits
        if not self.recruitment.empty:
            tables["recruitment"] = self.recruitment
        return tables

    def _admitted(self) -> list[tuple[str, Tally]]:
        rows = self.overall[self.overall["admissible"]]
        return [(self.strategies[place].name, self.tallies[place]) for place in rows.index]

    def _failures(self) -> Audit:
        audits = (
            failed_fits(f'"{strategy.name}"', strategy, sum(tally.failed_fits), sum(tally.fits))
            for strategy, tally in zip(self.strategies, self.tallies, strict=True)
        )
        return sum(audits, Audit())

    def _cells(self) -> Iterator[tuple[Strategy, Tally, str, Sequence[float]]]:
        experiment = self.design.experiment
        for strategy, tally in zip(self.strategies, self.tallies, strict=True):
            for place, state in enumerate(experiment.states):
                yield strategy, tally, state.name, experiment.alone(place)
            yield strategy, tally, ALL, experiment.probabilities


def evaluate(stock: StudyStock, *, compare: bool = True) -> Evaluation:
    """Test the strategies of the stock's study, and `compare` the variants that it asks for."""
    study = stock.study
    if study.risk is not None and not study.strategy:
        raise study.problem("risk", "there is no [[strategy]] to test.", "Add one.")
    design = design_of(stock)
    evaluation = _evaluated(design, stock.runner)
    chosen, refits = compare and design.risk.compare_variants, design.model.refits
    refits = None if refits is None else min(refits, VARIANT_REFITS)
    compared, uncompared = [], []
    for name in study.variants if chosen is True else chosen or ():
        if name != study.variant:
            try:
                compared.append(_compared(variant_stock(stock, name, refits)))
            except ModelError as error:
                uncompared.append(f'Variant "{name}" is left out of the comparison: {error}')
    return replace(
        evaluation,
        compared=tuple(compared),
        uncompared=tuple(uncompared),
        failed_checks=stock.failed_checks(),
    )


def _evaluated(design: Design, runner: Runner, *, fan: bool = True) -> Evaluation:
    strategies = design.strategies()
    design.check_size(strategies, design.experiment.paths, "risk")
    tallies = simulate(design.experiment, strategies, runner=runner, fan=fan)
    return Evaluation(design=design, strategies=strategies, tallies=tuple(tallies))


def _compared(stock: StudyStock) -> Evaluation:
    design = design_of(stock)
    most = VARIANT_PATHS if design.assessor is None else VARIANT_REFITTING_PATHS
    fewer = replace(design.experiment, paths=min(design.experiment.paths, most))
    return _evaluated(replace(design, experiment=fewer), stock.runner, fan=False)

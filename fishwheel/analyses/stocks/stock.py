"""What the commands ask of a study's stock, whatever its kind."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import ClassVar, Protocol

from assess.chunks import Runner, serial
from assess.strategies.observers import Observer
from assess.strategies.stock import Measure
from fishwheel.analyses.forecast.listed import forecast_listed
from fishwheel.analyses.stocks.operating_model import OperatingModel
from fishwheel.audit import Audit
from fishwheel.inputs.forecast import read_listed
from fishwheel.inputs.levels import LEVEL
from fishwheel.inputs.regulations.checking import sector_problems
from fishwheel.inputs.shares import Levels, misplaced_rates, read_levels, written_shares
from fishwheel.inputs.strategies.checking import practices
from fishwheel.inputs.strategies.states import strategy_change
from fishwheel.study.loading import Study
from fishwheel.study.schema.risk import RiskSection
from surveys.errors import InputError
from surveys.findings import Finding

_SEE_DIAGNOSE = Finding(
    "The fit fails a check.", "For the figures and a remedy, use fishwheel diagnose."
)


class Fitted(Protocol):
    """A fit of any kind, which `reports.fits` knows."""

    @property
    def converged(self) -> bool:
        """Whether it is sound enough to give advice."""

    @property
    def unidentified(self) -> bool:
        """Whether it is not, because the data leave the stock's size open."""


class Diagnosed(Protocol):
    """The checks of such a fit."""

    @property
    def assessment(self) -> Fitted: ...
    @property
    def audit(self) -> Audit: ...


@dataclass(frozen=True, eq=False)
class StudyStock:
    """A kind of stock overrides what it can do: check, fit, forecast, and give its dynamics.

    This class is the kind with no model, whose [forecast] lists stocks known only by a survey.
    """

    study: Study
    seed: int = 1
    bootstrap: int | None = None
    runner: Runner = serial

    tables: ClassVar[frozenset[str]] = frozenset()  # of the study file, that `check` reads
    fitted: ClassVar[bool] = False  # whether `fit` gives anything

    @property
    def unit(self) -> str:
        """Of the stock and the harvest, in words, with nothing fitted; empty if it has none."""
        return ""

    def check(self) -> Audit:
        """Read every file of the stock, without any long work; raise all the problems."""
        return Audit()

    def check_forecast(self) -> Audit:
        """The same for [forecast]."""
        if self.study.forecast is None:
            return Audit()
        if self.study.forecast.lists_options and self.study.stock is None:
            why = "catch options are worked out only for a stock with ages."
            raise self.study.problem("forecast", why, "Make each option a [[strategy]] instead.")
        if self.fitted:
            if self.study.forecast.stock:
                why = "a fitted study forecasts its own stock."
                fix = "Move other stocks to a study of their own."
                raise self.study.problem("forecast.stock", why, fix)
            return Audit()
        if not self.study.forecast.stock:
            why = "there is nothing to forecast from."
            raise self.study.problem(
                "forecast", why, "Add a [[forecast.stock]], or [[source]] to fit."
            )
        self.check_levels()
        stocks = read_listed(self.study, self.study.forecast, LEVEL)
        return sum((stock.audit for stock in stocks), Audit())

    def check_levels(self) -> Audit:
        """Refuse a share that cannot be worked out, as far as that shows with nothing fitted."""
        if not self.fitted:
            _ = self.levels
        elif found := [p for error in misplaced_rates(self.study) for p in error.problems]:
            raise InputError(*found)
        return Audit()

    @cached_property
    def levels(self) -> Levels:
        """The study with a number for each share, such as "40% of unfished"."""
        if not any(written_shares(self.study)):
            return Levels(self.study)
        levels = read_levels(self.study, cache(self.reference_sizes), self.lacks_reference)
        return replace(levels, basis=self.reference_basis())

    def reference_sizes(self, measure: Measure) -> Mapping[str, float]:
        """Those that it has of "unfished" and "Bmsy", in the measure, and "Fmsy"."""
        return {}

    def reference_basis(self) -> str:
        """What those rest on, to follow "By"."""
        return "the fitted model"

    def lacks_reference(self, name: str) -> tuple[str, str]:
        """Why it has no such reference point, to follow "as"; and the fix."""
        return "this kind of stock has no such reference point", "Write a number."

    def unsuited_keys(self) -> Iterator[InputError]:
        """Keys of [risk] and the strategies that this kind of stock cannot use."""
        for place, section in practices(self.study):
            if section.knowledge and section.knowledge.kind == "assessment" and not self.fitted:
                why = "there is no catch-age model or [production] to refit."
                fix = 'Use { kind = "survey", cv = 0.3 }, say.'
                yield self.study.problem((*place, "knowledge"), why, fix)
        yield from sector_problems(self.study)

    def check_changes(self, first_year: int) -> None:
        """Refuse a strategy's change to the stock in a year that is not projected."""
        for section in self.study.strategy:
            strategy_change(self.study, section, first_year)

    def fit(self) -> Fitted | None:
        """The model fitted to the stock's data. The work is done once."""
        return None

    def diagnose(self, *, thorough: bool = False) -> Diagnosed | None:
        """The quick checks of that fit, or all of them."""
        return None

    def failed_checks(self) -> Audit:
        """What those checks hold against it. They stand beside any advice, without barring it."""
        diagnosis = self.diagnose()
        if diagnosis is None or not diagnosis.assessment.converged:
            return Audit()
        return diagnosis.audit.noting([_SEE_DIAGNOSE] if diagnosis.audit.alerts else [])

    @property
    def has_forecast(self) -> bool:
        """Whether the main job includes a forecast."""
        return self.study.forecast is not None

    def forecast(self, level: float) -> object:
        """Next season, as a value that `reports.forecast.report` knows."""
        self.check_forecast()
        return forecast_listed(self.study, level)

    def next_size(self, measure: Measure) -> tuple[float, float, float]:
        """What a rule reads in the first year, and its interval; NaN for what is not known."""
        return math.nan, math.nan, math.nan

    def dynamics(self, risk: RiskSection, rivals: Mapping[str, StudyStock]) -> OperatingModel:
        """How it answers to harvest in each state. `rivals` are the variants that states name."""
        why = "there is no stock to test strategies on."
        raise self.study.problem("risk", why, "Add [stock] or [salmon].")

    def assessor(self) -> Observer | None:
        """The manager who refits the model in every simulated year."""
        return None

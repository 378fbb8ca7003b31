"""What the forecasts of stocks with ages share, whether their numbers are given or fitted."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
import pandas as pd

from assess.predictive import Sample
from assess.season import Season
from assess.strategies.rules import rate_at
from assess.strategies.stock import Array
from fishwheel.inputs.shares import forecast_measure
from fishwheel.study.loading import Study
from fishwheel.study.schema.forecast import ForecastSection


class AgedForecast(ABC):
    """B = sum of N[a] c[a] over ages, where c is what one fish adds to the measure."""

    level: float

    @property
    @abstractmethod
    def study(self) -> Study: ...

    @cached_property
    @abstractmethod
    def season(self) -> Season: ...

    @cached_property
    @abstractmethod
    def at_age(self) -> pd.DataFrame:
        """By age: all fish, those that the measure counts, what they add to it, and harvest."""

    @abstractmethod
    def _by_age(self, measure: str) -> Array:
        """What each age adds to a measure, in the estimate."""

    @abstractmethod
    def _sample(self, ages: slice) -> Sample:
        """What these ages may add to the forecast."""

    @abstractmethod
    def _catch_at_age(self, mean_f: float) -> Array: ...

    @property
    def section(self) -> ForecastSection:
        return self.study.forecast or ForecastSection()

    @property
    def measure(self) -> str:
        """What is forecast: by default, what the study's risks are judged on."""
        return forecast_measure(self.study)

    def _unknown(self, year: int, unit: str) -> Season:
        return Season(
            stock=self.study.title,
            year=year,
            unit=unit,
            estimate=math.nan,
            spread=None,
            level=self.level,
            rule=self.section.harvest_rule(),
            shares=self.section.shares,
        )

    def _estimated(self, season: Season, *, spread: bool) -> Season:
        rate_of = self.section.rate_of
        return replace(
            season,
            estimate=float(self._by_age(self.measure).sum()),
            spread=self._sample(slice(None)) if spread else None,
            base=None if rate_of in (None, "F") else float(self._by_age(str(rate_of)).sum()),
            catch_at=self._catch_at,
        )

    def _at_age(self, ages: Sequence[int], numbers: Array, counted: Array) -> pd.DataFrame:
        estimate = self._by_age(self.measure)
        limits = np.full((len(ages), 2), np.nan)
        if self.season.spread is not None:
            spreads = (self._sample(slice(place, place + 1)) for place in range(len(ages)))
            limits = np.array([replace(self.season, spread=spread).limits for spread in spreads])
        return pd.DataFrame(
            {
                "age": ages,
                "numbers": numbers,
                "counted": counted,
                "estimate": estimate,
                "lower": limits[:, 0],
                "upper": limits[:, 1],
                "share": estimate / (estimate.sum() or math.nan),
                "harvest": self._harvest_at_age(),
            }
        )

    def _harvest_at_age(self) -> Array:
        season = self.season
        if season.rule is not None and season.rule.in_f:
            return self._catch_at_age(float(rate_at(season.rule, season.estimate)))
        return season.rate * self._by_age(self.section.rate_of or self.measure)

    def _catch_at(self, mean_f: float) -> float:
        return float(self._catch_at_age(mean_f).sum())

"""A study's assessment: one fitted variant, or the weighted average of several."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
import pandas as pd

from assess.catch_age import averaging
from assess.catch_age.ceiling import with_ceiling
from assess.catch_age.closed_loop.observer import Refitting
from assess.catch_age.model import Array
from assess.catch_age.next_year import fleet_mix
from assess.catch_age.population import Population
from assess.catch_age.uncertainty.bootstrap import MOST_REFITS
from assess.chunks import Runner, serial
from assess.strategies.stock import FleetMix, Stock
from fishwheel.analyses.assessment.findings import fit_audit
from fishwheel.analyses.assessment.variant import VariantFit, fit_variant, settings
from fishwheel.audit import Audit
from fishwheel.inputs.units import Units
from fishwheel.inputs.variants import weighted_variants
from fishwheel.study.loading import Study
from surveys.errors import InputError

StockQuantity = Callable[[VariantFit, Population], Array]  # its first axis is the draw


@dataclass(frozen=True, eq=False)
class Assessment:
    """The fitted variants of a study. Each has refits in proportion to its share."""

    study: Study
    variants: tuple[VariantFit, ...]
    seed: int
    panel_audit: Audit  # of the panel that weighed the variants, if one did

    @cached_property
    def audit(self) -> Audit:
        return fit_audit(self.variants) + self.panel_audit

    @property
    def converged(self) -> bool:
        """Whether every variant found one optimum that fixes the stock's size."""
        return all(variant.sound for variant in self.variants)

    @property
    def unidentified(self) -> bool:
        """Whether a variant found its optimum, but the data leave the stock's size open."""
        return any(variant.fit.converged and not variant.sound for variant in self.variants)

    @property
    def units(self) -> Units:
        return self.variants[0].read.units

    @property
    def unit(self) -> str:
        return self.units.measure

    @property
    def years(self) -> tuple[int, ...]:
        return self.variants[0].fit.model.fished_years

    @property
    def refits(self) -> int:
        """How many refits stand behind the intervals."""
        return sum(len(v.refits.draws) for v in self.variants if v.refits)

    @property
    def weightiest(self) -> VariantFit:
        return max(self.variants, key=lambda variant: variant.share)

    @property
    def fleet_mix(self) -> FleetMix | None:
        """How the future is fished; of an average, in its weightiest variant."""
        return fleet_mix(self.weightiest.fit.population)

    def estimate(self, quantity: StockQuantity) -> Array:
        """The variants' weighted mean of a quantity."""
        estimates = [quantity(variant, variant.fit.population)[0] for variant in self.variants]
        return averaging.weighted_mean(estimates, [variant.share for variant in self.variants])

    def drawn(self, quantity: StockQuantity) -> Array:
        """The same quantity in every refit of every variant."""
        return np.concatenate([v.draws.gather(partial(quantity, v)) for v in self.variants])

    def interval(self, quantity: StockQuantity, level: float = averaging.LEVEL) -> Array:
        """Its lower and upper limits over the refits; NaN if there are none."""
        limits = averaging.interval(self.drawn(quantity), level)
        return limits if self.refits > 1 else limits * np.nan

    def history(self, measure: str, level: float = averaging.LEVEL) -> pd.DataFrame:
        """A measure of the stock by year, with its interval."""
        lower, upper = self.interval(lambda _, stock: stock.measure(measure), level)
        estimate = self.estimate(lambda _, stock: stock.measure(measure))
        return pd.DataFrame(
            {"year": self.years, "estimate": estimate, "lower": lower, "upper": upper}
        )

    def stock(self) -> Stock:
        """Where a projection starts: a row for each refit."""
        stocks = [
            with_ceiling(
                variant.draws.stock(variant.read.next_year),
                variant.fit.population,
                on_draws=settings(variant.study).errors != "stated",
            )
            for variant in self.variants
        ]
        if not averaging.can_pool(stocks):
            raise _mismatch(
                self.study, "plus_group, fishing, weights or next_season", "projected together"
            )
        if not self.refits and len({variant.share for variant in self.variants}) > 1:
            raise InputError.of(
                "An average with unequal weights needs refits.", "Raise --bootstrap."
            )
        return averaging.pooled_stock(stocks)

    def observer(self) -> Refitting:
        """The manager who refits this model each year; of an average, its weightiest variant."""
        return Refitting.of(self.weightiest.uncertainty, self.weightiest.read.next_year)


def assess_study(
    study: Study, *, bootstrap: int | None = None, seed: int = 1, runner: Runner = serial
) -> Assessment:
    """Fit a study, and refit it `bootstrap` times; by default, as often as its [fit] says."""
    refits = settings(study).bootstrap if bootstrap is None else bootstrap
    if not 0 <= refits <= MOST_REFITS:
        raise InputError(f"Ask for 0 to {MOST_REFITS:,} refits, not {refits:,}.")
    weighted = weighted_variants(study)
    counts = averaging.split_refits(refits, weighted.shares)
    parts = [p for p in zip(weighted.variants, weighted.shares, counts, strict=True) if p[1] > 0]
    variants = tuple(
        fit_variant(part, share=share, refits=count, seed=seed, stream=place, runner=runner)
        for place, (part, share, count) in enumerate(parts)
    )
    if len({(v.fit.model.fished_years, v.fit.model.ages, v.read.units) for v in variants}) > 1:
        raise _mismatch(study, "years, ages or units", "averaged")
    return Assessment(study, variants, seed, weighted.audit)


def _mismatch(study: Study, what: str, purpose: str) -> InputError:
    return InputError.at(
        study.path,
        f'the variants in "{study.variant}" differ in {what}, so they cannot be {purpose}.',
        "Average variants that agree in these.",
    )

"""A study's production model, fitted."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from assess.chunks import Runner
from assess.production.fit import Fit, fit_production
from assess.production.sampling import DRAWS
from assess.strategies.stock import Array
from fishwheel.analyses.diagnosis.checks.check import Check
from fishwheel.analyses.production.soundness import NO_PROCESS_ERROR, identifiability, mixing
from fishwheel.audit import Audit
from fishwheel.inputs.production.model import StudyProduction, read_production
from fishwheel.inputs.variants import weighted_variants
from fishwheel.study.loading import Study
from surveys.errors import InputError
from surveys.findings import Finding

MOST_DRAWS = 20_000


@dataclass(frozen=True, eq=False)
class ProductionFit:
    """The fit, with the two checks without which it gives no advice."""

    study: Study
    read: StudyProduction
    fit: Fit
    seed: int

    @cached_property
    def soundness(self) -> tuple[Check, Check]:
        """Whether the chains converged, and whether anything fixes the stock's size."""
        return mixing(self.fit), identifiability(self.fit, self.read.unit)

    @property
    def converged(self) -> bool:
        return all(check.verdict != "fail" for check in self.soundness)

    @property
    def unidentified(self) -> bool:
        return self.soundness[1].verdict == "fail"

    @property
    def draws(self) -> int:
        return len(self.fit.draws.values)

    @cached_property
    def audit(self) -> Audit:
        exact = [NO_PROCESS_ERROR] if self.converged and not self.fit.model.process_sd else []
        own = [check for check in (*self.soundness, *exact) if check.already_said]

        def said(verdict: str) -> list[Finding]:
            return [Finding(c.finding, c.remedy) for c in own if c.verdict == verdict]

        return self.read.audit.noting(said("caution"), alerts=said("fail"))

    def history(self, series: str, level: float) -> pd.DataFrame:
        """One of `Stocks.series` by year, to the year after the last catch, with its interval."""
        lower, upper = limits(self.fit.draws.series[series], level)
        estimate = np.median(self.fit.central.series[series], axis=0)
        columns = {"estimate": estimate, "lower": lower, "upper": upper}
        return pd.DataFrame({"year": self.fit.model.years, **columns})


def limits(drawn: Array, level: float) -> Array:
    """The interval that holds `level` of the draws, which run down the first axis."""
    return np.asarray(np.quantile(drawn, [(1 - level) / 2, (1 + level) / 2], axis=0))


def fit_study(study: Study, *, draws: int | None, seed: int, runner: Runner) -> ProductionFit:
    """Read and fit. Asking for fewer `draws` than usual would save nothing, and is not heeded."""
    if not 0 <= (draws or 0) <= MOST_DRAWS:
        raise InputError(f"Ask for 0 to {MOST_DRAWS:,} draws, not {draws:,}.")
    if len(weighted_variants(study).variants) > 1:
        fix = 'Make each variant a [[state]] instead, with variant = "its name" and a probability.'
        raise study.problem(("variant",), "production models cannot be averaged.", fix)
    read = read_production(study)
    fit = fit_production(read.model, seed=seed, draws=max(draws or 0, DRAWS), runner=runner)
    return ProductionFit(study, read, fit, seed)

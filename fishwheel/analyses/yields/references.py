"""The reference points of a stock with ages, of which a study's levels may be shares."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from assess.catch_age.model import Array
from assess.catch_age.steady.reference_points import rate_of_msy
from assess.strategies.stock import Measure
from fishwheel.analyses.yields.cases import Case, VariantCases
from fishwheel.study.schema.shares import BMSY, FMSY, UNFISHED

_GIVE_CURVE = 'Give [stock] a recruitment with curve = "beverton-holt"'


@dataclass(frozen=True, eq=False)
class References:
    """Steady states of the best estimate; of an average, the variants' weighted mean."""

    variants: Sequence[VariantCases]

    @property
    def basis(self) -> str:
        """Where the recruits come from, in words."""
        cases = [variant.cases[0] for variant in self.variants]
        names = dict.fromkeys(case.name or "mean past recruitment" for case in cases)
        doubt = ""
        if not all(case.equilibrium.curve for case in cases):
            doubt = " (too low a guide if fishing has cut recruitment)"
        elif any(case.level_throughout for case in cases):
            doubt = " (whose steepness of 1 lets no lack of spawners cut recruits)"
        return f"the {' and the '.join(names)}{doubt}"

    @property
    def last_f(self) -> float | None:
        """Last year's rate, as a mean F on the future selectivity."""
        cases = ((variant.share, variant.cases[0]) for variant in self.variants)
        mean_f = sum(share * case.equilibrium.at(case.rate).mean_f.item() for share, case in cases)
        return mean_f if np.isfinite(mean_f) else None

    def sizes(self, measure: Measure) -> dict[str, float]:
        """Those that exist: the measure unfished and at MSY, and the mean F of MSY."""
        own = [
            _sizes(variant.cases[0], rate, measure)
            for variant, rate in zip(self.variants, self._rates_of_msy, strict=True)
        ]
        means = np.dot([variant.share for variant in self.variants], own)
        named = zip((UNFISHED, BMSY, FMSY), means.tolist(), strict=True)
        return {name: value for name, value in named if 0 < value < np.inf}

    def lacking(self, name: str) -> tuple[str, str]:
        """Why there is no such point, and the fix."""
        cases = [variant.cases[0] for variant in self.variants]
        if not all(case.levels_off for case in cases):
            return f"{self.basis} does not level off over the stock sizes seen", "Write a number."
        if not all(case.equilibrium.curve for case in cases):
            return without_curve(name)
        if UNFISHED not in self.sizes("total"):
            return f"by {self.basis} no unfished stock can last", "Check it, or write a number."
        why = f"by {self.basis} the yield rises for as long as fishing can"
        return why, f"Instead, {_instead(name)}"

    @cached_property
    def _rates_of_msy(self) -> list[Array]:
        return [rate_of_msy(variant.cases[0].equilibrium) for variant in self.variants]


def without_curve(name: str) -> tuple[str, str]:
    """Why a stock with no curve lacks a point, and the fix."""
    if name == UNFISHED:
        why = "the stock has no stock-recruit curve and no past recruits"
        return why, f"{_GIVE_CURVE} or past_recruits, or write a number."
    return "the stock has no stock-recruit curve", f"{_GIVE_CURVE}, or {_instead(name)}"


def _instead(name: str) -> str:
    if name == FMSY:
        return "write the F of an SPR point from fishwheel per-recruit."
    return 'write a share of the unfished stock, such as "40% of unfished".'


def _sizes(case: Case, rate: Array, measure: Measure) -> list[float]:
    if not case.levels_off:
        return [np.nan] * 3
    equilibrium, past = case.equilibrium, case.equilibrium.stock.past_recruits
    unfished, best = equilibrium.at(np.zeros(1)), equilibrium.at(rate)
    recruits = unfished.recruits if equilibrium.curve or past is None else past.mean()
    sizes = recruits * unfished.measure(measure), best.recruits * best.measure(measure), best.mean_f
    return [size.item() for size in sizes]

"""The refits of one variant on which its checks rest."""

from dataclasses import dataclass

from assess.chunks import Runner
from assess.diagnostics import revisions
from assess.diagnostics.baseline import Baseline
from assess.diagnostics.optima import Optima, jitter
from assess.diagnostics.profiles import Profile, profiles
from assess.diagnostics.revisions import Revision
from fishwheel.analyses.assessment.variant import VariantFit
from fishwheel.inputs.shares import judged_measure

JITTERS = 50
LAMBDA_FACTORS = (0.1, 10.0)


@dataclass(frozen=True, eq=False)
class Evidence:
    """The last two, and further jittered starts, come only with a thorough diagnosis."""

    variant: VariantFit
    baseline: Baseline
    optima: Optima
    peels: dict[int, Revision]
    profiles: list[Profile]
    without_source: dict[str, Revision]
    without_year: dict[int, Revision]
    reweighted: dict[tuple[str, float], Revision]

    @property
    def stock(self) -> str:
        """The number that the checks follow, in words."""
        return f"the {self.variant.fit.model.fished_years[-1]} stock"


def gather(variant: VariantFit, *, seed: int, runner: Runner, thorough: bool) -> Evidence:
    """Refit a sound variant in every way that the checks need."""
    baseline = Baseline(variant.uncertainty, judged_measure(variant.study))
    return Evidence(
        variant,
        baseline,
        jitter(baseline, JITTERS * thorough, seed=seed, runner=runner),
        revisions.retrospective(baseline, variant.read.next_year, runner),
        profiles(baseline, runner),
        revisions.without_each_source(baseline, runner),
        revisions.without_each_year(baseline, runner) if thorough else {},
        revisions.with_each_lambda_times(baseline, LAMBDA_FACTORS * thorough, runner),
    )

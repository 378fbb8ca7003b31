"""The checks that go with every production fit. To give advice it must fail none."""

import math

import numpy as np

from assess.production.diagnostics import support_for_largest
from assess.production.fit import Fit
from fishwheel.analyses.diagnosis.checks.check import Check, graded
from fishwheel.inputs.production.parameters import UNFELT, capacity_bounds
from fishwheel.wording import amount, percent

FEW_DRAWS, FEWEST_DRAWS = 700, 450  # chains that never moved would be worth 404
SOME_DRIFT, MOST_DRIFT = 0.2, 0.4
SOME_UNFELT = 0.025  # of the draws
SOME_SUPPORT, MUCH_SUPPORT = 0.15, 0.44  # exp(-z² / 2) at the ends of a 95% and an 80% interval
NO_PROCESS_ERROR = Check(
    "process error",
    math.nan,
    "caution",
    "The stock is taken to have followed its curve exactly, so the intervals are too narrow and "
    "the biomass may well be too high.",
    "Set process_error = true.",
    already_said=True,
)


def mixing(fit: Fit) -> Check:
    """Whether the chains have explored the posterior, and any optimum was reached."""
    effective, drift = fit.posterior.effective, fit.posterior.drift
    verdict = graded(
        caution=effective < FEW_DRAWS or drift > SOME_DRIFT or not fit.settled,
        fail=effective < FEWEST_DRAWS or drift > MOST_DRIFT,
    )
    finding = (
        f"{'The sampler did not converge. ' if verdict == 'fail' else ''}The draws are worth "
        f"{effective:,.0f} independent ones, and their means moved by at most {drift:.2f} standard "
        f"deviations.{'' if fit.settled else ' The search for the best fit did not come to rest.'}"
    )
    remedy = "Give r a prior, fix the shape, or set process_error = true."
    return Check("convergence", drift, verdict, finding, remedy, already_said=verdict == "fail")


def identifiability(fit: Fit, unit: str) -> Check:
    """Whether the data, or the study's own prior or bound, keep the stock from being vast."""
    name, capacity = "identifiability", fit.model.capacity
    if not capacity.is_free:
        return Check.untested(name, "K is fixed.")
    size = capacity_bounds(fit.model.catch)[1] / UNFELT
    vast = "so large that the catches would hardly have moved it"
    remedy = "Add a longer index, or give K or r a prior from other knowledge."
    if capacity.prior is not None or capacity.upper <= size:
        share = float(np.mean(fit.draws.quantities["K"] > size))
        finding = f"In {percent(share)} of the draws the stock is {vast}"
        finding += f" (K over {amount(size)} {unit})."
        return Check(name, share, graded(caution=share > SOME_UNFELT), finding, remedy)
    support = 1.0 if np.median(fit.central.quantities["K"]) > size else support_for_largest(fit)
    verdict = graded(caution=support > SOME_SUPPORT, fail=support > MUCH_SUPPORT)
    finding = f"A stock {vast} fits the data {percent(support)} as well as the best."
    if verdict == "fail":
        finding = f"The stock's size is not identifiable. {finding}"
    elif verdict == "caution":
        finding += " So the default prior on K, not the data, sets how large the stock may be."
    return Check(name, support, verdict, finding, remedy, already_said=verdict != "pass")

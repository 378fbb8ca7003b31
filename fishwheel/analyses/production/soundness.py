"""The checks that a production model must not fail if it is to give advice."""

import numpy as np

from assess.production.fit import Fit
from fishwheel.analyses.diagnosis.checks.check import Check, graded
from fishwheel.inputs.production.parameters import UNFELT, capacity_bounds
from fishwheel.wording import amount, percent

FEW_DRAWS, FEWEST_DRAWS = 700, 450  # chains that never moved would be worth 404
SOME_DRIFT, MOST_DRIFT = 0.2, 0.4
SOME_UNFELT, MOST_UNFELT = 0.025, 0.1  # past a tenth, the bound sets an 80% interval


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
    """Whether anything but the upper bound of K keeps the stock from being vast."""
    capacity, size = fit.model.capacity, capacity_bounds(fit.model.catch)[1] / UNFELT
    share = float(np.mean(fit.draws.quantities["K"] > size))
    if not capacity.is_free:
        return Check.untested("identifiability", "K is fixed.")
    runs_away = share > MOST_UNFELT or np.median(fit.central.quantities["K"]) > size
    verdict = graded(caution=share > SOME_UNFELT, fail=bool(runs_away and capacity.prior is None))
    finding = (
        f"In {percent(share)} of the draws K is over {amount(size)} {unit}, so large that the "
        "catches would hardly have moved the stock."
    )
    if verdict == "fail":
        finding = f"The stock's size is not identifiable. {finding}"
    remedy = "Add a longer index, or give K or r a prior from other knowledge."
    return Check("identifiability", share, verdict, finding, remedy, already_said=verdict == "fail")

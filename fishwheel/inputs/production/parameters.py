"""The priors and bounds of a production model, as the study gives them or by default."""

import math
from dataclasses import replace

from assess.production.priors import InverseGamma, Lognormal, Normal, Parameter, Prior
from assess.strategies.stock import Array
from fishwheel.study.loading import Study
from fishwheel.study.schema.production import SpreadPriorSection, UnknownSection
from fishwheel.study.schema.schedules import PriorSection
from fishwheel.study.text.places import Key
from fishwheel.wording import amount

# The bounds that hold unless the study gives others, and the least and most that it may give.
BOUNDS = {
    "r": ((0.01, 2.0), (1e-4, 3.0)),
    "initial_depletion": ((0.01, 1.5), (1e-3, 2.0)),
    "shape": ((0.2, 8.0), (0.05, 20.0)),
    "process_sd": ((0.005, 1.0), (1e-4, 2.0)),
    "observation_sd": ((0.01, 2.0), (1e-4, 3.0)),
}
# With process error the data can seldom part it from an index's error, or from slow growth.
WEAK_PRIORS = {
    "r": Lognormal(0.2, 1.0),
    "process_sd": Lognormal(0.1, 0.7),
    "observation_sd": Lognormal(0.2, 0.7),
}
UNFELT = 4.0  # within this factor of K's default upper bound, the catches hardly move the stock


def capacity_bounds(catch: Array) -> tuple[float, float]:
    """K runs by default from half the largest catch to far more than the catches could dent."""
    return float(catch.max()) / 2, UNFELT * float(max(50 * catch.max(), 3 * catch.sum()))


def read_capacity(study: Study, section: UnknownSection | None, catch: Array) -> Parameter:
    """K. Its upper bound gives way to a prior that reaches past it.

    With no prior 1 / K is flat, as Jeffreys's rule has it where the catches are small: B / K feels
    K only through C / K. A flat ln K would count every vast stock, which all fit alike, afresh.
    """
    lower, upper = capacity_bounds(catch)
    if section and section.prior:
        prior = _prior(section.prior)
        far = prior.mean + 5 * prior.sd if isinstance(prior, Normal) else 0.0
        if isinstance(prior, Lognormal):
            far = prior.median * math.exp(min(4 * prior.log_sd, 5))
        upper = max(upper, far)
    default = Parameter(lower=lower, upper=upper, reciprocal=True)
    return _parameter(study, ("production", "K"), section, default)


def read_parameter(
    study: Study, place: Key, section: UnknownSection | None, *, weak_priors: bool
) -> Parameter:
    """Any other, named by the last key of its place."""
    name = str(place[-1])
    (lower, upper), (least, most) = BOUNDS[name]
    prior = WEAK_PRIORS.get(name) if weak_priors else None
    found = _parameter(study, place, section, Parameter(lower=lower, upper=upper, prior=prior))
    if found.lower < least or found.upper > most:
        why = f"{found.lower if found.lower < least else found.upper:g} is out of range."
        raise study.problem(place, why, f"Keep it from {least:g} to {most:g}; write 40% as 0.4.")
    return found


def _parameter(
    study: Study, place: Key, section: UnknownSection | None, default: Parameter
) -> Parameter:
    if section is None:
        return default
    if section.fixed is not None and section.prior is None:
        return Parameter.fixed(section.fixed)
    lower, upper = section.lower or default.lower, section.upper or default.upper
    bounds = f"{amount(lower)} to {amount(upper)}"
    if lower >= upper:
        raise study.problem(place, f"its bounds, {bounds}, leave no room.", "Set lower and upper.")
    if section.prior is None:
        return replace(default, lower=lower, upper=upper)
    prior = _prior(section.prior)
    centre = prior.mean if isinstance(prior, Normal) else prior.centre
    if not lower <= centre <= upper:
        why = f"the prior centres on {amount(centre)}, outside the bounds of {bounds}."
        raise study.problem((*place, "prior"), why, "Check its unit, or set lower and upper.")
    return Parameter(lower=lower, upper=upper, prior=prior)


def _prior(section: PriorSection) -> Prior:
    keys = section.model_dump(exclude_unset=True)
    if isinstance(section, SpreadPriorSection) and section.shape:
        return InverseGamma(**keys)
    return Lognormal(**keys) if section.median else Normal(**keys)

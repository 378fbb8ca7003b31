"""How much worse each source is fitted when one quantity is held away from its estimate."""

import math
from dataclasses import dataclass, replace

import numpy as np

from assess.catch_age.edits import fixing
from assess.catch_age.fitting.fit import Fit, fit_model
from assess.catch_age.fitting.flatten import flatten
from assess.catch_age.model import Array, Availability, Source
from assess.catch_age.uncertainty.bootstrap import refit
from assess.chunks import Runner
from assess.diagnostics.baseline import Baseline
from assess.errors import ModelError

STOCK = "stock size"
LIMIT = 1.96  # standard errors: the ends of a 95% range
_STEPS = np.array([0.7, 1.4, 2.1, 3.0, 5.0, 10.0, 30.0])  # standard errors from the estimate
_FAR_ENOUGH = 2.5  # standard errors, by the objective, at which a walk stops
_FARTHEST = math.log(20)  # of the stock from its estimate
_STIFFNESS = 30.0  # of the term that holds the stock, against the data's own pull
_SURVIVALS = (0.05, 0.99)
_WIDEST_SURVIVAL_STEP = 0.06
_HOLD = "\0held"  # a name that no source can have


@dataclass(frozen=True, eq=False)
class Profile:
    """Refits in rising order of the held quantity, the fit itself among them."""

    name: str
    estimate: float
    held: Array
    stock: Array  # in the last year
    worsening: dict[str, Array]  # by term, in squared standard errors

    @property
    def total(self) -> Array:
        return np.asarray(np.sum(list(self.worsening.values()), axis=0))

    @property
    def distance(self) -> Array:
        """Signed standard errors from the estimate, as the objective measures them."""
        return np.asarray(np.sign(self.held - self.estimate) * np.sqrt(np.maximum(self.total, 0)))

    @property
    def is_closed(self) -> bool:
        """Whether the data rule out both ends of the values tried."""
        return bool(self.distance[0] < -LIMIT and self.distance[-1] > LIMIT)

    def limits(self, values: Array) -> tuple[float, float]:
        """The least and most of `held` or `stock` within the 95% range, or as far as was tried."""
        distance = self.distance
        inside = np.abs(distance) <= LIMIT
        found = list(values[inside])
        for k in np.flatnonzero(inside[1:] != inside[:-1]):
            near, far = np.abs(distance[k : k + 2])
            found.append(values[k] * (values[k + 1] / values[k]) ** ((LIMIT - near) / (far - near)))
        return float(min(found)), float(max(found))


Point = tuple[float, float, dict[str, float]]  # held, the last stock, the objective by term


@dataclass(frozen=True, eq=False)
class _Side:
    baseline: Baseline
    name: str
    values: Array  # going away from the estimate
    rise: float


def profiles(baseline: Baseline, runner: Runner) -> list[Profile]:
    """The profile of the last year's stock, then that of each survival that is estimated."""
    fit = baseline.fit
    stock_rise = baseline.rise(baseline.slopes[:, -1])
    if math.isnan(stock_rise):  # the data are fitted without any error
        return []
    reach = np.unique(np.minimum(_STEPS * baseline.cv, _FARTHEST))
    sizes = baseline.series[-1] * np.exp([-reach, reach])
    sides = [_Side(baseline, STOCK, values, stock_rise) for values in sizes]
    centres = {STOCK: (float(baseline.series[-1]), stock_rise)}
    for place, parameter in enumerate(fit.flat.parameters):
        if is_survival(parameter.name):
            rise = baseline.rise(np.eye(len(fit.position))[place])
            rise = stock_rise if math.isnan(rise) else rise
            centres[parameter.name] = fit.estimates[parameter.name], rise
            sides += [_Side(baseline, parameter.name, v, rise) for v in _survivals(baseline, place)]
    points: dict[str, list[Point]] = {name: [] for name in centres}
    for side, found in zip(sides, runner(_walk, sides, label="Profiling"), strict=True):
        points[side.name] += found
    return [_profile(baseline, name, *centres[name], points[name]) for name in centres]


def is_survival(name: str) -> bool:
    """Whether a parameter is the natural survival, of all years or of a block."""
    return name.split("_from_")[0] == "survival"


def _survivals(baseline: Baseline, place: int) -> list[Array]:
    parameter, se = baseline.fit.flat.parameters[place], baseline.uncertainty.parameter_se[place]
    estimate = baseline.fit.estimates[parameter.name]
    bounds = parameter.estimate
    lowest, highest = max(bounds.lower, _SURVIVALS[0]), min(bounds.upper, _SURVIVALS[1])
    reach = _STEPS * np.fmin(se, _WIDEST_SURVIVAL_STEP)
    below, above = (np.unique(np.clip(estimate + s * reach, lowest, highest)) for s in (-1, 1))
    return [below[below < estimate - 1e-4][::-1], above[above > estimate + 1e-4]]


def _profile(
    baseline: Baseline, name: str, estimate: float, rise: float, points: list[Point]
) -> Profile:
    best = _by_term(baseline.fit, name)
    ordered = sorted([*points, (estimate, baseline.series[-1], best)], key=lambda point: point[0])
    held, stock, sums = zip(*ordered, strict=True)
    worsening = {t: (np.array([s.get(t, 0.0) for s in sums]) - best[t]) / rise for t in best}
    prior = next((p.estimate.prior for p in baseline.fit.flat.parameters if p.name == name), None)
    if prior:  # a value that is held has no prior term of its own
        scale = np.log if prior.log else np.asarray
        now, before = ((scale(v) - scale(prior.centre)) ** 2 for v in (np.array(held), estimate))
        worsening["log priors" if prior.log else "priors"] += (
            (now - before) / 2 / prior.sd**2 / rise
        )
    return Profile(name, estimate, np.array(held), np.array(stock), worsening)


def _by_term(fit: Fit, name: str) -> dict[str, float]:
    """The objective by term, without any prior on the parameter named."""
    sums = fit.components
    prior = next((p.estimate.prior for p in fit.flat.parameters if p.name == name), None)
    if prior:
        value = fit.estimates[name]
        gap = math.log(value / prior.centre) if prior.log else value - prior.centre
        sums["log priors" if prior.log else "priors"] -= (gap / prior.sd) ** 2 / 2
    return sums


def _walk(side: _Side) -> list[Point]:
    """Each refit starts from the last, so that the walk stays in the fit's own valley."""
    baseline, points = side.baseline, []
    latest = baseline.fit
    for value in side.values:
        try:
            if side.name == STOCK:
                found = _with_stock_near(baseline, value, latest)
            else:
                model = fixing(baseline.fit.model, {side.name: value})
                found = fit_model(model, starts=1, near=latest.estimates)
        except ModelError:
            continue
        stock = float(found.population.measure(baseline.measure)[0, -1])
        if found.converged and stock > 0:
            latest = found
            sums = {name: part for name, part in found.components.items() if name != _HOLD}
            points.append((stock if side.name == STOCK else value, stock, sums))
            if sum(sums.values()) - baseline.fit.objective > _FAR_ENOUGH**2 * side.rise:
                break
    return points


def _with_stock_near(baseline: Baseline, stock: float, start: Fit) -> Fit:
    """A refit with one invented, heavily weighted observation of the last year's stock.

    Whatever size it settles on, it is the best fit to the real data among stocks of that size.
    """
    fit, slopes = baseline.fit, baseline.slopes[:, -1]
    model = fit.model
    last = np.equal(model.years, model.fished_years[-1])
    availability, mass = (
        Availability("total"),
        model.mass * fit.population.share(baseline.measure)[0, -1],
    )
    if baseline.measure == "mature":
        availability, mass = Availability("mature"), model.mass
    elif baseline.measure == "spawners":
        availability, mass = model.spawning, model.mass * model.female_share
    elif baseline.measure != "total" and len(model.fleets) == 1:
        counted = "mature" if baseline.measure == "mature_exploitable" else "total"
        availability, mass = (
            Availability("exploitable"),
            model.mass * fit.population.share(counted)[0, -1],
        )
    hold = Source(
        name=_HOLD,
        form="total",
        availability=availability,
        observed=np.where(last, stock, np.nan),
        residual="log",
        weight=last * _STIFFNESS / (slopes @ baseline.uncertainty.information.inverse @ slopes),
        mass=mass,
    )
    engine = replace(fit.engine, flat=flatten(replace(model, sources=(*model.sources, hold))))
    outcomes = refit(engine, engine.off_bounds(start.position)[None], engine.problems())
    return Fit(engine, outcomes.position[0], bool(outcomes.converged[0]), outcomes)

"""Reading [stock]: the frame of the model, and the stock's biology."""

from dataclasses import replace

import numpy as np

from assess.catch_age.model import (
    MOST_YEARS,
    Array,
    Availability,
    Estimated,
    FittedCurve,
    Model,
    Quantity,
    Schedule,
)
from assess.catch_age.next_year import NextYear
from assess.catch_age.steady.per_recruit import numbers_per_recruit
from assess.stock_recruit import slope_at_origin
from fishwheel.inputs.assessment.context import ModelContext
from fishwheel.inputs.assessment.curves import read_age
from fishwheel.inputs.assessment.process import read_sd
from fishwheel.inputs.assessment.schedules import (
    read_given,
    read_level,
    read_quantity,
    read_weight_at_age,
)
from fishwheel.inputs.stocks.mortality import gives_mortality, mean_f_ages, survival_from
from fishwheel.inputs.stocks.timing import timed
from fishwheel.inputs.units import Units
from fishwheel.study.loading import Study
from fishwheel.study.schema.schedules import ScheduleSection
from fishwheel.study.schema.stock import FittedStock

_SURVIVAL = Estimated(start=0.65, lower=0.05, upper=1.0)


def open_context(study: Study, stock: FittedStock) -> ModelContext:
    """The years, ages and units that everything else is read against."""
    first, last = stock.years
    if not 2 <= last - first + 1 <= MOST_YEARS:
        why = f"give the first and the last year, in that order, spanning 2 to {MOST_YEARS} years."
        raise study.problem("stock.years", why)
    if stock.ages != list(range(stock.ages[0], stock.ages[0] + len(stock.ages))):
        raise study.problem("stock.ages", "list every age in order, as in [3, 4, 5, 6].")
    context = ModelContext(
        study,
        tuple(range(first, last + 1)),
        tuple(stock.ages),
        Units(stock.numbers_unit, stock.biomass_unit, stock.weight_unit),
        stock.fishing == "continuous",
    )
    if stock.weight is None:
        keys = ("weight_unit", "biomass_unit", "forecast_weight")
        context.refuse_keys(("stock",), stock, keys, "without weight")
    elif stock.weight_unit is None or stock.biomass_unit is None:
        why = "weights need their units."
        fix = 'Add weight_unit = "g" and biomass_unit = "tonnes", say.'
        raise study.problem("stock.weight", why, fix)
    if context.continuous:
        context.refuse_keys(("stock",), stock, ["taper_catch"], "with continuous fishing")
    return context


def read_survival(context: ModelContext, stock: FittedStock) -> Schedule:
    """Survival from natural causes, given directly or as a mortality rate."""
    place = ("stock", "survival")
    if gives_mortality(context.study, stock):
        assert stock.natural_mortality is not None
        mortality = read_given(context, ("stock", "natural_mortality"), stock.natural_mortality)
        return survival_from(context.study, mortality)
    assert stock.survival is not None
    if isinstance(stock.survival, ScheduleSection) and stock.survival.form != "file":
        if (stock.survival.upper or 0) > 1:
            raise context.study.problem(
                (*place, "upper"), "survival cannot be above 1.", "Lower it."
            )
        return read_level(context, place, stock.survival, _SURVIVAL)
    survival = read_given(context, place, stock.survival, most=1.0)
    if (survival == 0).any():
        why = "survival must be above 0."
        fix = "To end life at the last age, set plus_group = false."
        raise context.study.problem(place, why, fix)
    return survival


def read_weight(context: ModelContext, stock: FittedStock) -> Array | None:
    """The biomass of one unit of numbers, by year and age."""
    if stock.weight is None:
        return None
    return read_weight_at_age(context, ("stock", "weight"), stock.weight)


def read_first_year(context: ModelContext, stock: FittedStock) -> dict[str, float]:
    """The first year's numbers that are known, under their parameters' names."""
    fixed = {}
    for key, value in stock.first_year_abundance.items():
        age = read_age(context, ("stock", "first_year_abundance"), key)
        if value == 0 and stock.survival_deviations is not None:
            why = "with survival_deviations, no age can be empty."
            place = ("stock", "first_year_abundance", key)
            raise context.study.problem(place, why, "Give a small number.")
        year = context.years[0]
        youngest = age == context.ages[0]
        fixed[f"recruits_{year}" if youngest else f"abundance_{year}_age_{age}"] = value
    return fixed


def with_spawning(context: ModelContext, stock: FittedStock, model: Model) -> Model:
    """The model with its definition of spawners, and its stock-recruit curve if it has one."""
    if given := stock.spawning:
        spawning = timed(context.study, ("stock", "spawning"), Availability(given.of), given.timing)
        model = replace(model, spawning=spawning, female_share=given.female_share)
    if (curve := stock.recruitment) is None:
        return model
    place = ("stock", "recruitment")
    if curve.curve == "random-walk":
        return replace(model, recruit_walk=read_sd(context, (*place, "sigma"), curve.sigma or 1.0))
    sigma = 1.0 if curve.sigma == "estimated" else curve.sigma
    linked = curve.curve != "mean"
    lag = model.ages[0] if curve.lag is None and linked else curve.lag or 0
    if lag > len(model.years) - 3:
        why = f"with a lag of {lag} years, fewer than three broods are seen."
        raise context.study.problem(place, why, "Remove the curve.")
    alpha: Quantity = read_quantity(context, (*place, "alpha"), curve.alpha, Estimated())
    if curve.steepness is not None and curve.curve != "mean":
        alpha = slope_at_origin(curve.curve, curve.steepness, _unfished_spawners(context, model))
    recruitment = FittedCurve(
        curve=curve.curve,
        lag=lag,
        weight=curve.lambda_ or 0.5 / (sigma or 1.0) ** 2,
        sd=sigma,
        sd_is_estimated=curve.sigma == "estimated",
        alpha=alpha,
        beta=read_quantity(context, (*place, "beta"), curve.beta, Estimated()) if linked else 0.0,
    )
    return replace(model, recruitment=recruitment)


def _unfished_spawners(context: ModelContext, model: Model) -> float:
    """Spawners per recruit without fishing, under the last year's biology."""
    survival, maturity = model.survival, model.maturity
    if not (isinstance(survival, np.ndarray) and isinstance(maturity, np.ndarray)):
        why = "steepness needs survival and maturity to be given."
        raise context.study.problem("stock.recruitment.steepness", why, "Give them, or set alpha.")
    numbers = numbers_per_recruit(survival[-1], plus_group=model.plus_group)
    spawning = numbers * survival[-1] ** model.spawning.died * maturity[-1]
    return float(spawning @ model.mass[-1]) * model.female_share


def read_next_year(context: ModelContext, stock: FittedStock, model: Model) -> NextYear:
    """What is assumed of the year after the last."""
    curve = model.recruitment
    if stock.next_recruits == "curve" and not (curve and (curve.lag or curve.curve == "mean")):
        why = '"curve" needs a recruitment curve with a lag of a year or more.'
        raise context.study.problem("stock.next_recruits", why, "Add one to [stock].")
    span = mean_f_ages(context.study, model.ages, np.ones((1, len(model.ages))))
    if stock.forecast_weight is None:
        if model.weight is not None and (model.weight[-1] == 0).any():
            why = "some ages weigh nothing in the last year."
            raise context.study.problem("stock.weight", why, "Give forecast_weight for next year.")
        return NextYear(stock.next_recruits, mean_f_ages=span)
    next_year = replace(context, years=(context.years[-1] + 1,))
    place = ("stock", "forecast_weight")
    weight = read_weight_at_age(next_year, place, stock.forecast_weight, like=model.weight)
    context.audit = next_year.audit  # the copy has noted the file
    return NextYear(stock.next_recruits, weight[0], span)

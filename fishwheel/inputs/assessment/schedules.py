"""Reading what varies by age: given as numbers or a file, or to be estimated."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from assess.catch_age.model import (
    Array,
    Estimated,
    Level,
    Prior,
    Quantity,
)
from assess.slips import Slip, find_growth_slips
from fishwheel.inputs.assessment.context import ModelContext
from fishwheel.inputs.assessment.process import read_drift
from fishwheel.inputs.slips import CHECK_IT, list_slips, suspicion
from fishwheel.study.schema.schedules import (
    EstimateSection,
    Given,
    ScheduleSection,
)
from fishwheel.study.text.places import Key
from fishwheel.wording import amount
from surveys.errors import InputError
from surveys.tables.years import read_by_age

_OTHER_UNIT = 10.0  # no change in growth makes most ages this many times as heavy, or as light
_POUNDS = 1.9  # nor, as a rule, this many


def read_estimate(
    context: ModelContext, place: Key, section: EstimateSection | None, default: Estimated
) -> Estimated:
    """The default, changed by whatever the table sets."""
    if section is None:
        return default
    lower = default.lower if section.lower is None else section.lower
    upper = default.upper if section.upper is None else section.upper
    if not lower < upper:
        why = f"the lower bound, {lower:g}, must be below the upper, {upper:g}."
        raise context.study.problem(place, why, "Change one.")
    if section.start is not None and not lower <= section.start <= upper:
        why = f"{section.start:g} is outside the bounds, {lower:g} to {upper:g}."
        raise context.study.problem((*place, "start"), why, "Change one.")
    start = section.start
    if start is None and default.start is not None:
        start = min(max(default.start, lower), upper)
    prior = None
    if given := section.prior:
        centre = given.mean if given.median is None else given.median
        if not lower <= (centre or 0.0) <= upper:
            why = f"{centre:g} is outside the bounds, {lower:g} to {upper:g}."
            raise context.study.problem((*place, "prior"), why, "Change one.")
        prior = Prior(centre or 0.0, given.sd or given.log_sd or 1.0, log=given.median is not None)
    return Estimated(start, lower, upper, prior)


def read_quantity(
    context: ModelContext, place: Key, given: float | EstimateSection | None, default: Estimated
) -> Quantity:
    """A fixed number, or a value to be fitted that cannot be negative."""
    if isinstance(given, int | float):
        return float(given)
    estimate = read_estimate(context, place, given, default)
    if estimate.lower < 0 <= default.lower:
        raise context.study.problem((*place, "lower"), "this cannot be negative.", "Use 0 or more.")
    return estimate


def read_level(
    context: ModelContext, place: Key, section: ScheduleSection, default: Estimated
) -> Level:
    """One fitted value for all ages, perhaps in blocks of years."""
    if section.form != "estimate":
        why = "this cannot be a curve."
        fix = "Give numbers, or a start and bounds to estimate one value."
        raise context.study.problem(place, why, fix)
    value = read_quantity(context, place, section, default)
    return Level(value, read_blocks(context, place, section), read_drift(context, place, section))


def read_sizes(
    context: ModelContext, place: Key, given: Given, *, needed: ArrayLike = True
) -> Array:
    """Weights or fecundities, with a warning of any that is far from its neighbours."""
    sizes = read_given(context, place, given, needed=needed, sizes=True)
    usual = pd.DataFrame(sizes).replace(0, np.nan).median().to_numpy()
    labels = [f"at age {age}" for age in context.ages]
    slips = find_growth_slips(usual, context.ages)
    context.warn(*list_slips(context.study, place, usual, labels, slips))
    return sizes


def read_given(
    context: ModelContext,
    place: Key,
    given: Given,
    *,
    most: float = math.inf,
    needed: ArrayLike = True,
    sizes: bool = False,
) -> Array:
    """Known values by year and age, from a number, a list by age, or a file.

    A file may lack the years that are not `needed`; they take the latest values before them.
    """
    if isinstance(given, str):
        given = ScheduleSection(file=given)
    if not isinstance(given, ScheduleSection):
        if isinstance(given, list) and len(given) != len(context.ages):
            why = f"there are {len(given)} values for {len(context.ages)} ages."
            raise context.study.problem(place, why, "Give one for each.")
        if np.max(given) > most:
            why = f"{np.max(given):g} is above {most:g}."
            raise context.study.problem(place, why, "Write shares as fractions: 0.65 for 65%.")
        return np.broadcast_to(np.array(given, dtype=float), context.shape).copy()
    if given.file is None:
        raise context.study.problem(place, "this cannot be estimated.", "Give numbers or a file.")
    if given.column:
        return _by_age(context, given.file, given.column, most)
    cells = context.at_age(given.file, ages=context.ages)
    if sizes:
        context.warn(*cells.slips(sizes=True))
    if given.empty is None:
        filled = pd.DataFrame(cells.values).ffill().bfill().to_numpy()
        cells = replace(cells, values=np.where(np.reshape(needed, (-1, 1)), cells.values, filled))
        absent = np.isnan(cells.values).all(axis=1)
        cells.refuse(
            absent & np.asarray(needed, dtype=bool),
            f"{place[-1]} has no values for {{year}}.",
            "Add them.",
        )
        fix = f'Fill it in, or set empty = "zero" in {place[-1]}.'
        cells.refuse(np.isnan(cells.values), "a value for {year} is missing.", fix)
    cells.refuse(cells.values > most, f"this is above {most:g}.", "Write it as a fraction.")
    return np.nan_to_num(cells.values)


def read_weight_at_age(
    context: ModelContext, place: Key, given: Given, *, like: Array | None = None
) -> Array:
    """The biomass of one unit of numbers, refused if a year's seems to be in another unit.

    Each year is set against the usual weights of `like`, or else against its own table's.
    """
    weight = read_sizes(context, place, given) * context.units.per_weight
    # A fleet needs no weights in a year when it was closed.
    if place[0] == "stock" and not (weighed := weight.any(axis=1)).all():
        why = f"no fish weighs anything in {context.years[weighed.argmin()]}."
        raise context.study.problem(place, why, "Give its weights.")
    if context.problems:  # `like` may be a stand-in
        return weight
    usual = pd.DataFrame(weight if like is None else like).replace(0, np.nan).median()
    ratios = (pd.DataFrame(weight).replace(0, np.nan) / usual).median(axis=1).fillna(1.0)
    for year, ratio in zip(context.years, ratios, strict=True):
        if not 1 / _OTHER_UNIT < ratio < _OTHER_UNIT:
            why = f"the weights of {year} are {amount(ratio)} times the stock's usual ones."
            fix = f'Give every weight in "{context.units.weight}", the weight_unit of [stock].'
            raise context.study.problem(place, why, fix)
    if like is not None:
        own, stock = (pd.DataFrame(w[-len(weight) :]).replace(0, np.nan) for w in (weight, like))
        ratio = float((own / stock).median().median())
        if ratio > _POUNDS or ratio < 1 / _POUNDS:
            why = suspicion("the usual weight here", Slip(0, None, ratio), "that in [stock]")
            context.warn(context.study.finding(place, why, CHECK_IT))
    return weight


def _by_age(context: ModelContext, file: str, column: str, most: float) -> Array:
    reading = context.keep(read_by_age(context.study.file(file), [column]))
    for age in context.ages:
        if age not in reading.frame.index:
            raise InputError.at(reading.name, f"age {age} is missing.", "Add a row for it.")
        if reading.frame[column][age] > most:
            place = reading.place(age, column)
            raise InputError.at(place, f"this is above {most:g}.", "Write it as a fraction.")
    return np.tile(reading.frame[column].reindex(context.ages).to_numpy(), (len(context.years), 1))


def read_blocks(context: ModelContext, place: Key, section: ScheduleSection) -> tuple[int, ...]:
    """The years in which a new value or curve begins."""
    first, last, blocks = context.years[0], context.years[-1], section.blocks
    if blocks != sorted(set(blocks)) or any(not first < year <= last for year in blocks):
        why = f"list, in order, the years from {first + 1} to {last} in which a new block begins."
        raise context.study.problem((*place, "blocks"), why)
    return tuple(blocks)

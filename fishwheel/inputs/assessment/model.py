"""Reading a whole model, with all of its problems listed at once."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from assess.catch_age.fitting.flatten import FlatModel, flatten
from assess.catch_age.model import Array, Estimated, Fleet, Model
from assess.catch_age.next_year import NextYear
from assess.errors import ModelError
from fishwheel.audit import Audit
from fishwheel.inputs.assessment.context import ModelContext
from fishwheel.inputs.assessment.curves import read_curve
from fishwheel.inputs.assessment.effort import check_effort, known_effort
from fishwheel.inputs.assessment.equilibrium import with_equilibrium
from fishwheel.inputs.assessment.fleets import read_fleet, with_closed_years
from fishwheel.inputs.assessment.next_season import looking_ahead, read_with_next_season
from fishwheel.inputs.assessment.process import read_deviations, weight_warnings, with_multiplier
from fishwheel.inputs.assessment.schedules import read_quantity
from fishwheel.inputs.assessment.sources import (
    ReadSource,
    check_fixed_zeros,
    read_source,
    with_seen_ages,
)
from fishwheel.inputs.assessment.stock import (
    open_context,
    read_first_year,
    read_next_year,
    read_survival,
    read_weight,
    with_spawning,
)
from fishwheel.inputs.assessment.weights import mixed_weights
from fishwheel.inputs.slips import schedule_slips
from fishwheel.inputs.units import Units
from fishwheel.study.loading import Study
from fishwheel.study.schema.stock import FittedStock
from surveys.errors import InputError

_RESERVED = ("recruitment curve", "priors", "log priors")


@dataclass(frozen=True, eq=False)
class StudyModel:
    """One variant's model, ready to fit."""

    model: Model
    next_year: NextYear
    units: Units
    source_units: Mapping[str, str]
    audit: Audit


def read_model(study: Study) -> StudyModel:
    """The catch-age model that a study describes."""
    stock = study.stock
    if not isinstance(stock, FittedStock):
        raise InputError.at(
            study.path,
            "this study has no [[source]] tables, so there is nothing to fit.",
            "To see a study that has, try: fishwheel init catch-age DIR",
        )
    context = open_context(study, stock)
    _check_names(context)
    # Stand-ins let the reading go on past a problem; any problem is raised before they are used.
    ones = np.ones(context.shape)
    survival = context.attempt(lambda: read_survival(context, stock), ones)
    maturity = context.attempt(
        lambda: read_curve(context, ("stock", "maturity"), stock.maturity), ones
    )
    weight = context.attempt(lambda: read_weight(context, stock), ones)
    fixed = context.attempt(lambda: read_first_year(context, stock), None)
    abundance = context.attempt(
        lambda: read_quantity(context, ("stock", "abundance"), stock.abundance, Estimated()),
        Estimated(),
    )
    place, given = ("stock", "survival_deviations"), stock.survival_deviations
    deviations = context.attempt(
        lambda: read_deviations(context, place, given, context.ages[1:]), None
    )
    fleets, sources = _fleets_and_sources(context, weight)
    assert isinstance(abundance, Estimated)
    model = Model(
        ages=context.ages,
        years=context.years,
        plus_group=stock.plus_group,
        fishing=stock.fishing,
        taper=stock.taper_catch,
        survival=survival,
        maturity=maturity,
        weight=weight,
        fleets=fleets,
        mix_years=stock.fleet_mix_years,
        sources=with_seen_ages([read.source for read in sources], context.ages),
        abundance=abundance,
        survival_deviations=deviations,
        fixed=fixed or {},
    )
    if not model.mixes_years:
        why = "with one fleet that has a selectivity"
        context.refuse_keys(("stock",), stock, ["fleet_mix_years"], why)
    model = with_equilibrium(context, stock, with_spawning(context, stock, model))
    next_year = read_next_year(context, stock, model)
    try:
        model = looking_ahead(context, model, next_year)
        flat = flatten(model)
    except ModelError as error:
        raise InputError.at(study.path, str(error)) from None
    if not flat.weight.any():
        raise study.problem(
            ("source", 0), "every observation has a weight of 0.", "Raise a lambda."
        )
    if flat.process:
        _check_process(study, flat)
    context.warn(*(weight_warnings if flat.process else mixed_weights)(study.source))
    context.warn(*schedule_slips(study, context.ages, dict(stock)))
    return StudyModel(
        model,
        next_year,
        context.units,
        {read.source.name: read.unit for read in sources},
        Audit(inputs=(study.path,)) + context.audit,
    )


def _check_process(study: Study, flat: FlatModel) -> None:
    reweighting = study.fit.reweighting if study.fit else None
    if reweighting == "min-max":
        why = "process error needs likelihood weights, which min-max scaling would undo."
        raise study.problem("fit.reweighting", why, "Remove it.")
    for position, source in enumerate(flat.model.sources):
        if source.name in (steps.name for steps in flat.process.steps):
            why = f'"{source.name}" is taken.'
            raise study.problem(("source", position, "name"), why, "Rename it.")
        if reweighting and source.error and source.sample_size is not None:
            why = 'reweighting = "francis" in [fit] already sets its sample sizes.'
            raise study.problem(("source", position, "error"), why, "Remove one or the other.")


def _check_names(context: ModelContext) -> None:
    study = context.study
    if not study.fleet:
        raise study.problem("stock", "the model needs a [[fleet]], with a name and a selectivity.")
    tables = {"fleet": [f.name for f in study.fleet], "source": [s.name for s in study.source]}
    for table, names in tables.items():
        for position, name in enumerate(names):
            if name in names[:position] or name in _RESERVED:
                raise study.problem((table, position, "name"), f'"{name}" is taken.', "Rename it.")


def _fleets_and_sources(
    context: ModelContext, weight: Array | None
) -> tuple[tuple[Fleet, ...], list[ReadSource]]:
    fleets, sources = [], []
    for position, section in enumerate(context.study.fleet):
        fleets.append(Fleet(name=section.name, selectivity=np.ones(context.shape)))
        with context.problems.gathered():
            fleet = read_fleet(context, position, section, weight)
            fleets[position] = with_multiplier(context, ("fleet", position), section, fleet)
    for position, source in enumerate(context.study.source):
        reader = read_with_next_season if source.next_season else read_source
        with context.problems.gathered():
            sources.append(reader(context, position, fleets, weight))
    context.problems.refuse()
    for position, fleet in enumerate(fleets):
        harvests = [
            read.cells
            for read in sources
            if read.source.is_harvest and read.source.availability.fleet == position
        ]
        with context.problems.gathered():
            effort = known_effort(context, position, sources)
            fleets[position] = with_closed_years(context, position, fleet, harvests, effort)
            check_effort(context, position, fleets[position], sources)
    for read in sources:
        with context.problems.gathered():
            check_fixed_zeros(context, read, fleets)
    context.problems.refuse()
    return tuple(fleets), sources

"""Reading [[source]]: what it observes of the model's fish."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from assess.catch_age.model import (
    Array,
    Availability,
    ByAge,
    Estimated,
    Fleet,
    Level,
    Schedule,
    Source,
)
from assess.catch_age.residuals import RESIDUALS
from fishwheel.inputs.assessment.context import FileCells, ModelContext
from fishwheel.inputs.assessment.curves import read_curve
from fishwheel.inputs.assessment.fleets import amount_unit, named_fleet
from fishwheel.inputs.assessment.kinds import KINDS, SourceKind
from fishwheel.inputs.assessment.observations import read_amounts, read_shares
from fishwheel.inputs.assessment.process import read_error
from fishwheel.inputs.assessment.schedules import read_level, read_sizes
from fishwheel.inputs.assessment.weights import read_weights
from fishwheel.inputs.stocks.timing import timed
from fishwheel.inputs.units import COUNTS, GRAMS
from fishwheel.study.schema.schedules import ScheduleSection
from fishwheel.study.schema.source import SourceSection
from fishwheel.study.text.places import Key
from surveys.errors import suggest


@dataclass(frozen=True, eq=False)
class ReadSource:
    """A source, the file that it came from, and the unit of its observations in words."""

    source: Source
    cells: FileCells
    unit: str


def read_source(
    context: ModelContext, position: int, fleets: Sequence[Fleet], weight: Array | None
) -> ReadSource:
    """The study's source at `position`; `weight` is the stock's weight at age."""
    place, section = ("source", position), context.study.source[position]
    kind = KINDS[section.observes]
    _check_keys(context, place, section, kind)
    fleet = _fleet(context, place, section, kind, fleets)
    if kind.of_catch and fleets[fleet].weight is not None:
        weight = fleets[fleet].weight
    mass, factor, unit = _mass(context, place, section, kind, weight)
    if kind.form == "shares":
        data = read_shares(context, place, section)
        mass = mass * np.isin(context.ages, section.ages or context.ages)
    else:
        data = read_amounts(context, place, section, kind, factor)
    if kind.mass == "eggs":
        mass = _eggs(context, place, section, weight, surveyed=~np.isnan(data.observed))
    availability = _availability(context, place, section, kind, fleet, data.cells)
    if availability.of in ("exploitable", "effort") and fleets[fleet].selectivity is None:
        why = f'"{section.name}" sees the fish that this fleet selects, so it needs a selectivity.'
        raise context.study.problem(
            ("fleet", fleet), why, 'Add selectivity = { curve = "logistic" }, say.'
        )
    error = read_error(context, place, section, data.observed)
    if error and not error.stated:
        data = replace(data, sd=np.ones(data.observed.shape))
    gear, selectivity = _selectivity(context, place, section)
    source = Source(
        name=section.name,
        form=kind.form,
        availability=availability,
        observed=data.observed,
        residual=section.residual,
        weight=read_weights(context, place, section, data),
        mass=mass,
        selectivity=selectivity,
        gear=gear,
        catchability=_catchability(context, place, section, kind),
        sd=data.sd,
        sample_size=data.sample_size,
        samples_catch=kind.of_catch,
        repeats_every=section.repeats_every,
        error=error,
        next_season=section.next_season,
    )
    return ReadSource(source, data.cells, unit)


def with_seen_ages(sources: Sequence[Source], ages: Sequence[int]) -> tuple[Source, ...]:
    """The sources, with no free selectivity at an age that their gear never reports."""

    def seen(source: Source) -> Array:
        reported = ~np.isnan(source.observed).reshape(len(source.observed), -1)
        return np.asarray((reported & (source.mass > 0)).any(axis=0))

    def narrowed(source: Source) -> Source:
        curve = source.selectivity
        if not isinstance(curve, ByAge):
            return source
        by_age = np.any([seen(other) for other in sources if other.gear == source.gear], axis=0)
        informed = np.minimum(ages, curve.flat_from)[by_age].tolist()
        return replace(source, selectivity=replace(curve, unseen=frozenset(ages) - set(informed)))

    return tuple(map(narrowed, sources))


def check_fixed_zeros(context: ModelContext, read: ReadSource, fleets: Sequence[Fleet]) -> None:
    """Refuse fish at an age where the selectivity that a source sees through is fixed at 0."""
    source, curve = read.source, read.source.seen_through(fleets)
    if (
        isinstance(curve, ByAge)
        and source.form != "total"
        and RESIDUALS[source.residual].needs_fish
    ):
        never = [curve.fixed.get(min(age, curve.flat_from)) == 0 for age in context.ages]
        why = "fish of this age were seen in {year}, but its selectivity is fixed at 0."
        fix = "Fix it at a small value, or let it be estimated."
        read.cells.refuse((source.observed > 0) & (source.weight > 0) & never, why, fix)


def _check_keys(
    context: ModelContext, place: Key, section: SourceSection, kind: SourceKind
) -> None:
    where = f'with observes = "{section.observes}"'
    context.refuse_keys(place, section, sorted(section.model_fields_set - kind.keys), where)
    for key, choices in ("residual", kind.residuals), ("unit", kind.units):
        if (value := getattr(section, key)) is not None and value not in choices:
            names = ", ".join(f'"{choice}"' for choice in choices)
            why = f'"{value}" does not go {where}.'
            raise context.study.problem((*place, key), why, f"Choose from {names}.")


def _fleet(
    context: ModelContext,
    place: Key,
    section: SourceSection,
    kind: SourceKind,
    fleets: Sequence[Fleet],
) -> int:
    if not kind.of_catch and section.of != "exploitable":
        context.refuse_keys(place, section, ["fleet"], 'unless of = "exploitable"')
        return 0
    fleet = named_fleet(context, place, section.fleet, fleets)
    catch = fleets[fleet].catch
    known = catch is not None and (kind.form == "total" or catch.ndim == 2)
    if kind.is_harvest and known:
        why = "the fleet's catch is taken as known, so this has no effect."
        raise context.study.problem((*place, "observes"), why, "Remove one or the other.")
    return fleet


def _availability(
    context: ModelContext,
    place: Key,
    section: SourceSection,
    kind: SourceKind,
    fleet: int,
    cells: FileCells,
) -> Availability:
    if section.observes == "effort":
        return Availability("effort", fleet=fleet)
    if kind.of_catch:
        # A pulse takes the ages in the shares in which they are exploitable, even in a year
        # whose catch at age is given.
        in_a_pulse = kind.form == "shares" and not context.continuous
        return Availability("exploitable" if in_a_pulse else "catch", fleet=fleet)
    own_gear = section.selectivity is not None or section.selectivity_of is not None
    if own_gear and section.of not in (None, "total"):
        why = "a source with a selectivity picks from all fish."
        raise context.study.problem((*place, "of"), why, 'Remove this, or write "total".')
    if section.of is None and not own_gear and kind.mass != "eggs":
        why = 'say which fish it sees: of = "total", "mature" or "exploitable", or a selectivity.'
        raise context.study.problem(place, why)
    spawners = "mature" if context.continuous or section.timing is not None else "escapement"
    availability = Availability(section.of or ("total" if own_gear else spawners), fleet=fleet)  # type: ignore[arg-type]
    timing = section.timing
    if timing is None and cells.reading.timing and availability.of != "escapement":
        timing = sum(cells.reading.timing) / 2
    return timed(context.study, place, availability, timing)


def _selectivity(
    context: ModelContext, place: Key, section: SourceSection
) -> tuple[str, Schedule | None]:
    """The name of the source that spells its selectivity, and that selectivity."""
    gear = section.selectivity_of or section.name
    for position, owner in enumerate(context.study.source):
        if owner.name == gear and owner.selectivity is not None:
            if owner is not section:
                context.refuse_keys(place, section, ["selectivity"], "beside selectivity_of")
            return gear, read_curve(context, ("source", position, "selectivity"), owner.selectivity)
    if section.selectivity_of:
        owners = [s.name for s in context.study.source if s.selectivity is not None]
        why = f'no source "{gear}" has a selectivity.'
        raise context.study.problem((*place, "selectivity_of"), why, suggest(gear, owners))
    return "", None


def _catchability(
    context: ModelContext, place: Key, section: SourceSection, kind: SourceKind
) -> Level | None:
    if isinstance(section.catchability, ScheduleSection):
        return read_level(context, (*place, "catchability"), section.catchability, Estimated())
    if section.catchability is not None:
        return Level(section.catchability)
    return Level(Estimated()) if kind.relative else None


def _mass(
    context: ModelContext,
    place: Key,
    section: SourceSection,
    kind: SourceKind,
    weight: Array | None,
) -> tuple[Array, float, str]:
    """What one unit of numbers adds, the factor on the file's values, and their unit after it."""
    units, ones = context.units, np.ones(context.shape)
    if kind.form == "shares":
        return ones, 1.0, "share"
    if section.observes == "effort":
        return ones, 1.0, "effort"
    if kind.mass == "eggs":  # what a fish adds is read later, for the years surveyed
        return ones, 1.0, _egg_unit(section.unit)
    unit = amount_unit(context, place, section.unit) if kind.mass == "by unit" else section.unit
    if kind.mass != "biomass" and unit not in GRAMS:
        return ones, units.factor(unit or units.numbers), "index" if kind.relative else units.fish
    if weight is None:
        why = "a biomass needs weights at age."
        raise context.study.problem((*place, "observes"), why, "Add weight to [stock].")
    return weight, units.factor(unit or units.measure), "index" if kind.relative else units.measure


def _egg_unit(unit: str | None) -> str:
    return "eggs" if unit == "eggs" else f"{unit} of eggs"


def _eggs(
    context: ModelContext,
    place: Key,
    section: SourceSection,
    weight: Array | None,
    *,
    surveyed: ArrayLike,
) -> Array:
    if section.unit is None:
        raise context.study.problem(place, 'say what eggs are counted in: unit = "trillions", say.')
    if section.fecundity is not None and section.eggs_per_biomass is None:
        per_female = read_sizes(context, (*place, "fecundity"), section.fecundity, needed=surveyed)
        return per_female * section.female_share / context.units.factor(section.unit)
    if section.fecundity is not None or section.eggs_per_biomass is None or weight is None:
        why = "give either fecundity, or eggs_per_biomass together with a weight in [stock]."
        raise context.study.problem(place, why)
    context.refuse_keys(place, section, ["female_share"], "beside eggs_per_biomass")
    return weight * section.eggs_per_biomass / COUNTS[section.unit]

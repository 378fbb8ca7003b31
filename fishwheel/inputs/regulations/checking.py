"""What can be wrong between [[sector]] and the tables that name one, found without the stock."""

from collections.abc import Iterator

from fishwheel.inputs.search import extremes
from fishwheel.inputs.strategies.checking import Place, practice, practices, practised
from fishwheel.study.loading import Study
from fishwheel.study.schema.regulations import LENGTH_KEYS, BySector, KeepingSection
from fishwheel.study.schema.sector import MAX_SECTORS, SectorSection
from surveys.errors import InputError, suggest
from surveys.tables.text import label_key

_ADD_TRIPS = "Give that [[sector]] trips and a catchability, or last_year"


def sector_sections(study: Study) -> list[SectorSection]:
    """The [[sector]] tables, and then one for each of several fleets that none stands for."""
    if len(study.fleet) < 2 or (study.risk and study.risk.merge_fleets):
        return study.sector
    claimed = {section.fleet or section.name for section in study.sector}
    rest = [SectorSection(name=fleet.name) for fleet in study.fleet if fleet.name not in claimed]
    return [*study.sector, *rest]


def regulation_sets(study: Study) -> Iterator[tuple[Place, BySector, bool]]:
    """Every table of regulations, with its place and whether they alone limit the harvest."""
    written = [(("strategy", number), own) for number, own in enumerate(study.strategy)]
    for table, section in (*written, *((("search",), own) for own in extremes(study))):
        if section.regulations is not None:
            yield (*table, "regulations"), section.regulations, section.rule == "regulations"
        for place, step in enumerate(section.step):
            yield (*table, "step", place, "regulations"), step.regulations, True


def keeping_sections(study: Study) -> Iterator[tuple[Place, KeepingSection]]:
    """Every table that may hold a length limit."""
    for place, regulations, _ in regulation_sets(study):
        yield from (((*place, name), own) for name, own in regulations.items())
    for number, sector in enumerate(study.sector):
        if sector.last_year:
            yield ("sector", number, "last_year"), sector.last_year


def names_sectors(study: Study) -> bool:
    """Whether anything in the study depends on which sectors there are."""
    measures = study.stakeholders.measures.values() if study.stakeholders else ()
    return any((study.sector, list(_mentions(study)), *(own.sector for own in measures)))


def sector_problems(study: Study) -> Iterator[InputError]:
    """All that makes a sector, a regulation or an allocation impossible."""
    # Both ends of a search may have the same fault.
    return iter({str(error): error for error in _problems(study)}.values())


def _problems(study: Study) -> Iterator[InputError]:
    if study.stock is None:
        yield from _without_ages(study)
        return
    sectors = {section.name: section for section in sector_sections(study)}
    yield from _tables(study)
    for place, names in _mentions(study):
        if not sectors:
            yield study.problem(place, "the study has no sectors.", "Add a [[sector]] for each.")
        for name in names if sectors else ():
            if name not in sectors:
                why = f'there is no sector "{name}".'
                yield study.problem((*place, name), why, suggest(name, sectors))
    yield from _lengths(study)
    for place, regulations, alone in regulation_sets(study):
        for sector in sectors.values() if alone and regulations.keys() <= sectors.keys() else ():
            yield from _by_trips(study, place, regulations, sector)
    yield from _unallocated(study, list(sectors.values()))
    yield from _habits(study, sectors)


def _mentions(study: Study) -> Iterator[tuple[Place, list[str]]]:
    for place, regulations, _ in regulation_sets(study):
        yield place, list(regulations)
    for place, section in practices(study):
        for key in "shares", "served_first":
            if getattr(section, key) is not None:
                yield (*place, key), list(getattr(section, key))
    for number, state in enumerate(study.state):
        if state.sectors:
            yield ("state", number, "sectors"), list(state.sectors)


def _without_ages(study: Study) -> Iterator[InputError]:
    why = "sectors and their regulations need a [stock] with ages."
    for place, _ in _mentions(study):
        yield study.problem(place, why, "Remove it, and use a rule that sets the harvest.")
    for key in sorted(
        {"large_length", "merge_fleets"} & study.risk.model_fields_set if study.risk else ()
    ):
        yield study.problem(("risk", key), why, "Remove it.")
    for number, section in enumerate(study.strategy):
        if section.change and section.change.survival_factor is not None:
            place = ("strategy", number, "change", "survival_factor")
            yield study.problem(place, "this stock has no survival at age.", "Use productivity.")


def _tables(study: Study) -> Iterator[InputError]:
    fleets, keys = [f.name for f in study.fleet], [label_key(s.name) for s in study.sector]
    if study.risk and study.risk.merge_fleets and (len(fleets) < 2 or study.sector):
        why = "it has an effect only with several [[fleet]] tables and no [[sector]]."
        yield study.problem("risk.merge_fleets", why, "Remove it.")
    if len(keys) > MAX_SECTORS:
        why = f"a study may have {MAX_SECTORS} sectors at most."
        yield study.problem(("sector", MAX_SECTORS), why, "Join some.")
    names = [section.name for section in sector_sections(study)]
    for number, section in enumerate(study.sector[:MAX_SECTORS]):
        if keys[number] in keys[:number] or section.name in names[len(keys) :]:
            why = f'"{section.name}" is used twice.'
            yield study.problem(("sector", number, "name"), why, "Rename one.")
        if section.fleet is not None and section.fleet not in fleets:
            fix = suggest(section.fleet, fleets) if fleets else "Remove it."
            yield study.problem(("sector", number, "fleet"), "no [[fleet]] has this name.", fix)
        elif len(fleets) > 1 and (section.fleet or section.name) not in fleets:
            fix = f'Name it after one, or add fleet = "{fleets[0]}", say.'
            yield study.problem(("sector", number), "it belongs to none of the fleets.", fix)


def _lengths(study: Study) -> Iterator[InputError]:
    limits: list[Place] = [
        (*place, key)
        for place, section in keeping_sections(study)
        for key in LENGTH_KEYS
        if key in section.given
    ]
    if study.risk and study.risk.large_length is not None:
        limits.append(("risk", "large_length"))
        if not sector_sections(study):
            yield study.problem(limits[-1], "the study has no sectors.", "Add a [[sector]].")
    for place in limits if study.stock and study.stock.length is None else ():
        yield study.problem(
            place,
            "the stock has no lengths.",
            "Add length to [stock]: a mean for each age, or { l_inf = 80, k = 0.2, t0 = 0 }, say.",
        )


def _by_trips(
    study: Study, place: Place, regulations: BySector, sector: SectorSection
) -> Iterator[InputError]:
    """Whether a sector has what its regulation needs."""
    name, own = sector.name, regulations.get(sector.name)
    limits, place = (own.build(), (*place, name)) if own else (None, place)
    if limits and (limits.sets_harvest or limits.closed):
        return
    if sector.full_trips is None:
        fix = f"{_ADD_TRIPS}; or give it a quota or a rate here, or season = 0."
        yield study.problem(place, f'nothing says how much "{name}" fishes.', fix)
    needs = {"days": "season_days", "permits": "trips_per_permit"}
    for key, needed in needs.items():
        if getattr(limits, key, None) and getattr(sector, needed) is None:
            why = f'this needs the {needed} of "{name}".'
            yield study.problem((*place, key), why, f"Add {needed} to that [[sector]].")
    if limits and limits.days and sector.season_days and limits.days > sector.season_days:
        why = f"the full season is {sector.season_days:g} days."
        yield study.problem((*place, "days"), why, "Lower this, or raise season_days and trips.")


def _unallocated(study: Study, sectors: list[SectorSection]) -> Iterator[InputError]:
    """A fitted stock's fleets have shares of their own, so long as each is one sector."""
    fleets = {section.fleet or section.name for section in sectors}
    if len(sectors) < 2 or (len(study.fleet) > 1 and len(fleets) == len(sectors)):
        return
    example = ", ".join(f'"{section.name}" = {1 / len(sectors):.4g}' for section in sectors)
    for place, section in practised(study) if study.risk else ():
        assert study.risk is not None
        if (
            section.rule not in ("regulations", "closure")
            and not practice(section, study.risk).shares
        ):
            fix = f"Add shares = {{ {example} }}, say, here or to [risk]."
            yield study.problem(place, "nothing says how the sectors divide this harvest.", fix)
    if study.risk and study.risk.interim_catches and not study.risk.shares:
        why = "nothing says how the sectors divide this catch."
        yield study.problem("risk.interim_catch", why, f"Add shares = {{ {example} }}, say.")


def _habits(study: Study, sectors: dict[str, SectorSection]) -> Iterator[InputError]:
    tables = [(("sector", number), own, own) for number, own in enumerate(study.sector)]
    stated = [
        (("state", number, "sectors", name), own, sectors[name])
        for number, state in enumerate(study.state)
        for name, own in state.sectors.items()
        if name in sectors
    ]
    for place, own, sector in (*tables, *stated):
        habits = sector.model_dump(exclude_none=True) | own.model_dump(exclude_none=True)
        if habits.get("noncompliance", 0) + habits.get("voluntary_release", 0) > 1 + 1e-9:
            why = "an illegal fish would be likelier to be kept than a legal one."
            yield study.problem(place, why, "Lower noncompliance or voluntary_release.")
        for key in {"effort_response", "hyperstability"} & own.model_fields_set:
            if not sector.counts_trips:
                why = "it has no effect on a sector that makes no trips."
                yield study.problem((*place, key), why, f"{_ADD_TRIPS}.")

"""What can be wrong between the tables of strategies and states, found before any long work."""

from collections.abc import Iterable, Iterator

from assess.strategies.rules import RULES
from fishwheel.study.loading import Study
from fishwheel.study.schema.risk import RiskSection
from fishwheel.study.schema.search import SearchSection
from fishwheel.study.schema.state import MAX_STATES
from fishwheel.study.schema.strategy import MAX_STRATEGIES, Practice, StrategySection
from surveys.errors import InputError, suggest
from surveys.tables.text import label_key

Place = tuple[str | int, ...]
Practised = StrategySection | SearchSection
OF_A_SET_HARVEST = ("rate_of", "max_increase", "max_decrease", "shares", "served_first")


def checked_risk(study: Study, unsuited: Iterable[InputError] = ()) -> RiskSection:
    """The study's [risk], once it agrees with the tables around it and with its kind of stock."""
    risk = study.risk
    if risk is None:
        why = "the study has no [risk] table."
        raise study.problem("risk", why, "Add one, with years and a threshold.")
    if found := [*_tables(study), *_variants(study, risk), *_idle(study, risk), *unsuited]:
        raise InputError(*(problem for error in found for problem in error.problems))
    return risk


def practice(section: Practice, risk: RiskSection) -> Practice:
    """A strategy's own keys, filled in from [risk]."""
    keys = {key: getattr(section, key) for key in Practice.model_fields}
    return Practice(**{k: getattr(risk, k) if v is None else v for k, v in keys.items()})


def knowledge(section: Practice, risk: RiskSection) -> str:
    """The kind of knowledge that a strategy acts on."""
    known = practice(section, risk).knowledge
    return "perfect" if known is None else known.kind


def practised(study: Study) -> list[tuple[Place, Practised]]:
    """Every table that spells a rule to be tested, with its place."""
    tables: list[tuple[Place, Practised]]
    tables = [(("strategy", place), section) for place, section in enumerate(study.strategy)]
    return [*tables, (("search",), study.search)] if study.search else tables


def practices(study: Study) -> list[tuple[Place, Practice]]:
    """Those, and [risk] before them."""
    return [(("risk",), study.risk), *practised(study)] if study.risk else []


def _tables(study: Study) -> Iterator[InputError]:
    if not practised(study):
        fix = "Add a [[strategy]], with a name and a rule."
        yield study.problem("risk", "there is nothing to test.", fix)
    for table, most in ("state", MAX_STATES), ("strategy", MAX_STRATEGIES):
        names = [section.name for section in getattr(study, table)]
        if len(names) > most:
            why = f"a study may have {most} [[{table}]] tables at most."
            yield study.problem((table, most), why, "Remove some.")
            continue
        keys = [label_key(name) for name in names]
        for place, key in enumerate(keys):
            if key in keys[:place]:
                why = f'"{names[place]}" is used twice.'
                yield study.problem((table, place, "name"), why, "Rename one.")


def _variants(study: Study, risk: RiskSection) -> Iterator[InputError]:
    named: list[tuple[Place, str]] = [
        (("state", place, "variant"), state.variant)
        for place, state in enumerate(study.state)
        if state.variant is not None
    ]
    if isinstance(risk.compare_variants, list):
        named += [(("risk", "compare_variants"), name) for name in risk.compare_variants]
    elif risk.compare_variants and not study.variants:
        why = "the study has no [[variant]]."
        yield study.problem("risk.compare_variants", why, "Add some, or remove it.")
    for place, name in named:
        if name not in study.variants:
            why = f'there is no variant "{name}".'
            yield study.problem(place, why, suggest(name, study.variants))


def _can_use(rule: str, key: str) -> bool:
    if rule == "regulations":
        return key not in OF_A_SET_HARVEST
    return key != "rate_of" or RULES[rule].sets_rate


def _idle(study: Study, risk: RiskSection) -> Iterator[InputError]:
    """Keys that nothing would use."""
    sections = [section for _, section in practised(study)]
    if not sections:
        return
    for key in Practice.model_fields:
        if key in ("shares", "served_first") and risk.interim_catches:
            continue  # they divide that catch
        users = [s for s in sections if _can_use(s.rule, key)]
        if getattr(risk, key) == "F" and any(s.rate_of == "F" for s in users):
            continue  # they were handed it when the study was read
        if getattr(risk, key) is not None and all(getattr(s, key) is not None for s in users):
            why = "it has no effect, as no strategy takes it from here."
            yield study.problem(("risk", key), why, "Remove it.")
    for place, section in practised(study):
        for key in OF_A_SET_HARVEST:
            if getattr(section, key) is not None and not _can_use(section.rule, key):
                why = f'it has no effect with rule = "{section.rule}".'
                yield study.problem((*place, key), why, "Remove it.")
    limits = [practice(section, risk) for section in sections]
    if risk.last_harvest is not None and risk.interim_catches:
        why = "it has no effect, as limits on change start from interim_catch."
        yield study.problem("risk.last_harvest", why, "Remove it.")
    elif risk.last_harvest is not None and all(
        each.max_increase is None and each.max_decrease is None for each in limits
    ):
        why = "it has no effect without max_increase or max_decrease."
        yield study.problem("risk.last_harvest", why)
    if all(knowledge(section, risk) == "perfect" for section in sections):
        for number, state in enumerate(study.state):
            if state.survey_bias != 1:
                why, fix = (
                    "it has no effect while knowledge is perfect.",
                    "Set knowledge in [risk].",
                )
                yield study.problem(("state", number, "survey_bias"), why, fix)

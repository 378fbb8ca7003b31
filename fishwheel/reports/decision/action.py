"""What adopting a strategy means: its rule, and next season's harvest."""

import math
from collections.abc import Iterator
from dataclasses import replace

from assess.strategies.regulated import Regulations
from assess.strategies.rules import CLOSED, Quota, in_year, rate_at
from assess.strategies.strategy import Strategy
from decide.labels import label_key
from fishwheel.analyses.decision.advice import Advice
from fishwheel.analyses.strategies.descriptions import practice_words, provisions
from fishwheel.analyses.strategies.design import Design
from fishwheel.analyses.strategies.next_harvest import NextHarvest
from fishwheel.inputs.levels import LEVEL
from fishwheel.reports.decision.wording import labelled
from fishwheel.reports.strategies.assumptions import interim_words
from fishwheel.wording import Labelled, amount, chance, interval


def action_lines(advice: Advice, chosen: int) -> Iterator[Labelled]:
    """The strategy in the study's words and in ours, and what it allows next season."""
    decision = advice.decision
    for section in decision.study.strategy:
        if section.description and label_key(section.name) == label_key(decision.names[chosen]):
            yield Labelled("What it is", section.description)
    if decision.evaluation is not None:
        design, strategy = decision.evaluation.design, decision.evaluation.strategies[chosen]
        yield Labelled("The rule", _rule(design, strategy))
        if (season := advice.next_harvest) is not None:
            yield labelled("Next season", _next_season(design, strategy, season))


def _next_season(design: Design, strategy: Strategy, season: NextHarvest) -> Iterator[str]:
    unit, read = design.model.unit, design.model.rates_of or f"the {design.model.measure}"
    base = design.rate_of(strategy) or read
    if isinstance(rule := strategy.rule, Regulations):
        step = rule.tiers()[int(rule.tier_of(season.stock))]
        means = "the fishery is closed" if step == CLOSED else f"the limits are: {step.name}"
        yield f"In {season.year} {means}."
    elif season.harvest:
        share = f", {chance(season.harvest / season.base)} of {base}" if season.base else ""
        if rule.in_f:
            f = float(rate_at(rule, season.stock))
            share = f", the catch at F = {f:.3g}" if season.harvest == season.by_rule else ""
        yield f"In {season.year} it allows {amount(season.harvest)} {unit}{share}."
    else:
        yield f"In {season.year} the fishery is closed."
    if abs(season.harvest - season.by_rule) > 0:
        yield (
            f"The rule alone gives {amount(season.by_rule)}, but the change from "
            f"{amount(strategy.last_harvest)} is limited."
        )
    limits = "" if math.isnan(season.limits[0]) else f" ({interval(LEVEL, *season.limits)})"
    other = f", and {base} at {amount(season.base)}" if base != read else ""
    yield f"{read.capitalize()} is put at {amount(season.stock)} {unit}{limits}{other}."
    for assumed in interim_words(design):
        yield f"That assumes {assumed}; work it out again once the stock is next assessed."


def _rule(design: Design, strategy: Strategy) -> str:
    rule, rate_of, stepped = strategy.rule, design.rate_of(strategy), len(strategy.rule.tiers()) > 1
    if isinstance(rule, Regulations):
        text = f"With a stock {rule}." if stepped else f"Each year, {rule}."
    elif rule.in_f:
        text = f"Each year, allow the catch that gives{' this F:' if stepped else ''} {rule}."
        text += f" F is {design.model.mean_f}."
    elif in_year(rule, 0) != rule and not stepped:
        text = f"From {design.first_year}, harvest yearly {rule} {design.model.unit}."
        text += f" The cap is a share of {rate_of}." if rate_of else ""
    elif rule.sets_rate and stepped:
        text = f"Each year, harvest this share of {rate_of}: {rule}."
    elif rule.sets_rate:
        text = f"Each year, harvest {rule} of {rate_of}."
    elif isinstance(rule, Quota) and not stepped:
        text = f"Each year, harvest {rule} {design.model.unit}."
    else:
        rates = f" Rates are shares of {rate_of}." if rate_of else ""
        text = f"{str(rule).capitalize()}.{rates}"
    if stepped:
        read = design.model.rates_of or f"the {design.model.measure}"
        levels = f"Levels are of {read}" if read != rate_of else "Amounts are"
        text += f" {levels} in {design.model.unit}."
    text += "".join(f" {part[0].upper()}{part[1:]}." for part in provisions(design, strategy))
    return text + _limits(strategy)


def _limits(strategy: Strategy) -> str:
    """On yearly change. Errors in carrying the rule out are no part of what to do."""
    words = practice_words(replace(strategy, implementation_cv=0, implementation_bias=1))
    return f" The harvest {words}." if words else ""

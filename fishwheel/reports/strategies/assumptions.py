"""What a risk takes for granted, in a line."""

from collections.abc import Sequence

from assess.strategies.regulated import Regulations
from assess.strategies.strategy import Strategy
from fishwheel.analyses.strategies.descriptions import knowledge_words
from fishwheel.analyses.strategies.design import Design
from fishwheel.inputs.strategies.recruitment import UNLINKED
from fishwheel.reports.levels import level_lines, level_words
from fishwheel.reports.strategies.sectors import sector_assumptions
from fishwheel.wording import Labelled, amount, listed


def assumptions(design: Design, strategies: Sequence[Strategy]) -> tuple[Labelled, ...]:
    """The levels, knowledge, starting stock, recruitment and horizon behind these risks."""
    model = design.model
    start = f"as uncertain as {model.start}" if model.start else "known exactly"
    parts = [
        _knowledge(strategies),
        f"the starting stock is {start}",
        *(f"every strategy follows {catch}" for catch in interim_words(design)),
        *recruitment_clauses(design),
        *sector_assumptions(design),
        f"nothing after {design.judged_years[-1]} counts",
    ]
    assumed = Labelled("The risk assumes", "", f"{'; '.join(parts)}.")
    return *level_lines(design.levels, model.unit), assumed


def interim_words(design: Design) -> list[str]:
    """A phrase for the interim catch, if there is one."""
    model, catches = design.model, design.experiment.interim.catches
    each = [f"{amount(c)} {model.unit} in {y}" for y, c in enumerate(catches, model.first_year)]
    return [f"an interim catch of {listed(each)}"] if each else []


def f_meaning(design: Design, strategies: Sequence[Strategy]) -> str:
    """A sentence to follow others, if any rule is in F."""
    return f" F is {design.model.mean_f}." if any(s.rule.in_f for s in strategies) else ""


def below(design: Design) -> str:
    """What is risked, as a clause."""
    threshold = design.levels.at("risk", "threshold")
    size = level_words(design.risk.threshold, design.model.unit, threshold)
    return f"the {design.model.measure} is below {size}"


def none_below(design: Design) -> str:
    """For a risk of 0, which may owe more to the assumptions than to the stock."""
    if not design.model.start:
        doubt = "that takes the starting stock as exact, so the true chance may be much higher"
    else:
        doubt = "that rests on the assumptions, and is no guarantee"
    return f"There is no simulated future in which {below(design)}, but {doubt}."


def _knowledge(strategies: Sequence[Strategy]) -> str:
    kinds = dict.fromkeys(
        "perfect knowledge of the stock" if strategy.observer is None else knowledge_words(strategy)
        for strategy in strategies
    )
    exact = all(s.implementation_cv == 0 and s.implementation_bias == 1 for s in strategies)
    taken = ", and taken exactly" if exact else ""
    known = " or ".join(kinds) if len(kinds) < 3 else "the knowledge that each strategy names"
    if all(isinstance(strategy.rule, Regulations) for strategy in strategies):
        steady = f"catchability {'has no' if exact else 'has'} yearly error"
        if all(is_fixed(strategy) for strategy in strategies):
            return steady
        return f"regulations are set with {known}; {steady}"
    return f"harvests are set with {known}{taken}"


def is_fixed(strategy: Strategy) -> bool:
    """Whether its regulations are the same whatever is known of the stock."""
    return isinstance(strategy.rule, Regulations) and not strategy.rule.reads_stock


def recruitment_clauses(design: Design) -> list[str]:
    """What the states say of recruitment."""
    kinds = list(dict.fromkeys(design.model.recruitment.values()))
    if len(kinds) < 2:
        return [f"recruitment is {kind}" for kind in kinds]
    if all(kind.endswith(UNLINKED) for kind in kinds):
        kinds[:-1] = (kind.removesuffix(UNLINKED) for kind in kinds[:-1])
    return [f"by state of nature, recruitment is {' or '.join(kinds)}"]

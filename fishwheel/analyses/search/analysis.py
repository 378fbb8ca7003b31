"""The search itself: the frontier of harvest against risk, and the rule that each prefers."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass, replace

import numpy as np
import pandas as pd

from assess.chunks import Runner
from assess.strategies.choice import frontier, within
from assess.strategies.screening import Screening, Winner
from assess.strategies.strategy import Strategy
from fishwheel.analyses.search.information import regret, value_of_information
from fishwheel.analyses.search.preferences import Preferences, study_preferences
from fishwheel.analyses.stocks.stock import StudyStock
from fishwheel.analyses.strategies.analysis import ALL
from fishwheel.analyses.strategies.design import Design, design_of
from fishwheel.analyses.strategies.findings import failed_fits
from fishwheel.analyses.strategies.sectors import sector_consequences
from fishwheel.audit import Audit
from fishwheel.inputs.decision.anchors import anchors_against_outcomes
from fishwheel.inputs.decision.measures import consequences_of
from fishwheel.inputs.search import Candidate, candidates, check_candidates
from fishwheel.study.loading import Study
from fishwheel.study.schema.search import SearchSection

MOST_HARVEST = "most harvest"
FIRST_LOOK = 5000  # paths in each state, unless [search] says otherwise


@dataclass(frozen=True, kw_only=True, eq=False)
class Search:
    """What a search found. In its tables a `strategy` is a rule, named by what it does."""

    design: Design
    strategy: Strategy  # the first candidate; all are known and applied alike
    paths: int  # of the first look
    candidates: pd.DataFrame  # first look: the searched values, risks, admissible, on_frontier
    own: pd.DataFrame  # the study's own strategies, on the same futures
    preferred: pd.DataFrame  # chooser, and its rule's risks on fresh futures; most harvest first
    regret: pd.DataFrame
    information: pd.DataFrame
    trusted: bool  # nothing speaks against acting on these numbers
    audit: Audit


def search_section(study: Study) -> SearchSection:
    """The study's [search]."""
    if study.search is None:
        raise study.problem(
            "search",
            "the study has no [search] table.",
            'Add one that spells a rule with ranges, such as rule = "constant" and rate = { from '
            "= 0.02, to = 0.4 }.",
        )
    return study.search


def search_stock(stock: StudyStock) -> Search:
    """The search of the stock's study."""
    check_candidates(stock.study, search_section(stock.study))  # no fault should wait for the fit
    preferences = study_preferences(stock.study)
    search = search_rules(design_of(stock), preferences, stock.runner)
    return replace(search, audit=search.audit + stock.failed_checks())


def search_rules(design: Design, preferences: Preferences | None, runner: Runner) -> Search:
    """Try every rule that [search] spans, and recheck each chooser's favourite."""
    section, limit = search_section(design.study), design.risk.limit
    found = candidates(design.study, section)
    strategies = [design.strategy(each.section) for each in found]
    paths = section.paths or min(design.experiment.paths, FIRST_LOOK)
    design.check_size([*strategies, *design.strategies()], paths, "search")
    design.check_size(strategies[:1], design.experiment.paths, "risk")
    screening = Screening(strategies, design.experiment, paths, runner)
    own = Screening(design.strategies(), design.experiment, paths, runner)
    table = _described(design, screening, found)
    scores = [(MOST_HARVEST, table["mean_harvest"].to_numpy())]
    if preferences is not None:
        scored = preferences(table.assign(state=ALL))
        scores += [(who, np.asarray(score, dtype=float)) for who, score in scored.items()]
    winners = [(who, screening.winner(score, limit)) for who, score in scores]
    information = value_of_information(design, screening, winners[0][1], paths, runner)
    failed, fits = screening.failed_fits + own.failed_fits, screening.fits + own.fits
    audit = design.audit if preferences is None else design.audit + preferences.audit
    outcomes = consequences_of(table if own.table.empty else own.table)
    audit = audit.noting(anchors_against_outcomes(design.study, outcomes))
    audit += failed_fits("the search", strategies[0], failed, fits)
    return Search(
        design=design,
        strategy=strategies[0],
        paths=paths,
        candidates=table,
        own=own.table.assign(strategy=[strategy.name for strategy in own.strategies]),
        preferred=_preferred(design, table, winners),
        regret=_regret(design, screening, own, [winner for _, winner in winners if winner]),
        information=information,
        trusted=not audit.alerts,
        audit=audit.noting(_at_the_edge(design.study, found, winners[0][1])),
    )


def _described(design: Design, screening: Screening, found: list[Candidate]) -> pd.DataFrame:
    risk, harvest = (screening.table[c].to_numpy() for c in ("risk_worst_year", "mean_harvest"))
    names = pd.DataFrame({"strategy": [strategy.name for strategy in screening.strategies]})
    values = pd.DataFrame([candidate.values for candidate in found])
    return pd.concat([names, values, screening.table], axis="columns").assign(
        **sector_consequences(design, screening.sector_means),
        admissible=within(risk, design.risk.limit),
        on_frontier=np.isin(np.arange(len(found)), frontier(risk, harvest)),
        rate_of=design.rate_of(screening.strategies[0]) or None,
        spelling=[candidate.spelling for candidate in found],
    )


def _preferred(
    design: Design, table: pd.DataFrame, winners: list[tuple[str, Winner | None]]
) -> pd.DataFrame:
    """A chooser with no admissible rule keeps a row, with nothing in it."""
    columns = [column for column in table if column not in ("admissible", "on_frontier")]
    rows = []
    for who, winner in winners:
        row: dict[str, object] = {"chooser": who}
        if winner is not None:
            first = table.iloc[winner.plan[0]].to_dict()
            seemed = {"first_look_risk": first["risk_worst_year"], "rejected": winner.rejected}
            row = {**row, **{str(k): v for k, v in first.items()}, **asdict(winner.risks), **seemed}
            means = np.tensordot([design.experiment.probabilities], winner.tally.sector_means(), 1)
            row |= {name: own.item() for name, own in sector_consequences(design, means).items()}
        rows.append(row)
    return pd.DataFrame(rows, columns=["chooser", *columns, "first_look_risk", "rejected"])


def _regret(
    design: Design, screening: Screening, own: Screening, winners: list[Winner]
) -> pd.DataFrame:
    pools = [pool for pool in (screening, own) if pool.strategies]
    shown = {screening.strategies[w.plan[0]].name: w.plan[0] for w in winners}
    for place, strategy in enumerate(own.strategies, len(screening.strategies)):
        name = f"{strategy.name} (the study's)" if strategy.name in shown else strategy.name
        shown[name] = place
    harvest = np.concatenate([pool.harvest for pool in pools])
    risk = np.concatenate([pool.risk.max(axis=2) for pool in pools])
    return regret(design, harvest, risk, shown)


def _at_the_edge(study: Study, found: list[Candidate], winner: Winner | None) -> Iterator[str]:
    full_seasons = {f"{sector.name}_days": sector.season_days for sector in study.sector}
    for key, value in found[winner.plan[0]].values.items() if winner else ():
        tried = [candidate.values[key] for candidate in found]
        natural = value == 0 or (value == 1 and any(w in key for w in ("rate", "season", "bag")))
        natural |= any(key.endswith(end) and value == days for end, days in full_seasons.items())
        if value in (min(tried), max(tried)) and not natural:
            yield (
                f"The rule with the most harvest has {key} = {value:,.12g}, at the end of the "
                "range searched. A better one may lie beyond it."
            )

"""Checking a study and every file that it names, without fitting or simulating anything."""

from collections.abc import Callable, Iterator, Set
from functools import partial

import pandas as pd

from assess.errors import ModelError
from decide.errors import JudgementError
from fishwheel.analyses.stocks.kinds import study_stock
from fishwheel.analyses.stocks.stock import StudyStock
from fishwheel.audit import Audit
from fishwheel.inputs.decision.consequences import read_facts
from fishwheel.inputs.decision.values import stakeholder_values
from fishwheel.inputs.facilitation.checking import check_answers
from fishwheel.inputs.search import check_candidates
from fishwheel.inputs.strategies.checking import checked_risk
from fishwheel.inputs.strategies.slips import key_slips
from fishwheel.inputs.strategies.states import state_probabilities
from fishwheel.study.loading import Study, StudyLike, load_sound_part, load_study
from fishwheel.study.schema.search import SearchSection
from surveys.errors import InputError, Problems


def load_checked(
    study: StudyLike, *, variant: str | None, others: bool = False
) -> tuple[Study, tuple[str, ...]]:
    """Load a study and read the files of one variant, or of the `others` too.

    Returns the study and what is worth saying of its files, or raises every problem in either.
    """
    problems = Problems()
    left_out: set[str] = set()
    try:
        loaded = load_study(study)
    except InputError as error:
        problems.add(*error.problems)
        loaded, left_out = load_sound_part(study)
    loaded = load_study(loaded, variant=variant)
    audit = Audit(warnings=loaded.notes)
    variants = map(loaded.with_variant, loaded.variants if others else ())
    for each in dict.fromkeys([loaded, *variants]):
        for tables, check in _checks(each):
            with problems.gathered():
                try:
                    audit += Audit() if tables & left_out else check()
                except (ModelError, JudgementError) as error:
                    raise InputError.at(each.path, str(error)) from None
    problems.refuse()
    return loaded, audit.warnings


def _checks(study: Study) -> Iterator[tuple[Set[str], Callable[[], Audit]]]:
    """Each check, with the tables that must be sound for it to mean anything."""
    stock, kinds = study_stock(study), {"stock", "source", "salmon", "production"}
    yield {"forecast", "regression", *kinds}, stock.check_forecast
    if study.risk:
        tables = {"state", "strategy", "search", "panel", "sector", *kinds}
        yield tables, partial(_check_strategies, stock)
    if study.risk or study.consequences:
        yield {"state", "risk", "panel"}, lambda: state_probabilities(study).audit
    yield stock.tables, stock.check
    yield stock.tables | {"risk", "strategy", "search", *kinds}, stock.check_levels
    if study.search:
        yield set(), partial(_check_search, study, study.search)
    yield (
        {"panel", "stakeholders", "risk", "strategy", "consequences"},
        partial(check_answers, study),
    )
    if study.strategy or study.search or study.consequences:
        by_state = {"state"} if study.consequences else set()
        yield {"strategy", "risk", "consequences"} | by_state, partial(_check_values, study)


def _check_values(study: Study) -> Audit:
    facts = read_facts(study)
    return facts.audit + stakeholder_values(study, facts).audit if study.stakeholders else Audit()


def _check_strategies(stock: StudyStock) -> Audit:
    risk = checked_risk(stock.study, stock.unsuited_keys())
    return Audit().noting(key_slips(stock.study, risk))


def _check_search(study: Study, section: SearchSection) -> Audit:
    check_candidates(study, section)
    return Audit()


def contents_table(study: Study) -> pd.DataFrame:
    """How many it has of each part that it has at all."""
    counts = {
        "stock": int(any((study.stock, study.salmon, study.production)))
        + (len(study.forecast.stock) if study.forecast else 0),
        "data source": len(study.production.index if study.production else study.source),
        "regression": len(study.regression),
        "state": len(study.state),
        "sector": len(study.sector),
        "strategy": len(study.strategy),
        "consequence table": int(study.consequences is not None),
        "search": int(study.search is not None),
        "stakeholder survey": int(study.stakeholders is not None),
        "panel": len(study.panel),
        "variant": len(study.variants),
    }
    rows = [(part, count) for part, count in counts.items() if count]
    return pd.DataFrame(rows, columns=["part", "count"])

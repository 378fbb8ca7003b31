"""Checking a study and every file that it names, without fitting or simulating anything."""

from importlib import import_module
from pathlib import Path

import pandas as pd

from assess.errors import ModelError
from decide.errors import JudgementError
from fishwheel.output.wording import listed
from fishwheel.results import Result
from fishwheel.study.loading import Study, load_sound_part, load_study
from surveys.errors import InputError

# The tables that each subject's check reads.
_READS = {
    "assessment": {"stock", "source", "fleet", "fit", "panel"},
    "forecasting": {"forecast", "stock", "source", "salmon", "regression"},
    "salmon": {"salmon", "regression", "risk", "state", "strategy", "panel"},
    "strategies": {"risk", "state", "strategy", "search", "source", "salmon", "panel"},
    "facilitation": {"panel", "stakeholders", "risk", "strategy"},
    "decision": {"stakeholders", "strategy"},
}


def check(study: str | Path, *, variant: str | None = None) -> Result:
    """Raise an InputError that lists every problem, or else say what the study holds.

    Every variant is checked, unless one is named.
    """
    loaded, notes = load_checked(study, variant=variant, others=variant is None)
    contents = _contents(loaded)
    return Result(
        title=loaded.title,
        tables={"contents": pd.DataFrame(contents, columns=["part", "count"])},
        answer=(
            "No problems found.",
            f"The study has {listed((_counted(*row) for row in contents), most=len(contents))}.",
        ),
        warnings=notes,
        inputs=(loaded.path,),
    )


def load_checked(
    study: str | Path, *, variant: str | None, others: bool = False
) -> tuple[Study, tuple[str, ...]]:
    """Load a study and read the files of one variant, or of the `others` too.

    Returns the study and what is worth saying of its files, or raises every problem in either.
    """
    problems: list[str] = []
    left_out: set[str] = set()
    try:
        loaded = load_study(study)
    except InputError as error:
        problems += error.problems
        loaded, left_out = load_sound_part(study)
    loaded = load_study(loaded, variant=variant)
    notes = list(loaded.notes)
    for each in dict.fromkeys(
        [loaded, *map(loaded.with_variant, loaded.variants if others else ())]
    ):
        for subject in _subjects(each, left_out):
            try:
                notes += import_module(f"fishwheel.{subject}.checking").check_study(each)
            except InputError as error:
                problems += error.problems
            except (ModelError, JudgementError) as error:
                problems.append(f"{each.path}: {error}")
    if problems:
        raise InputError(*dict.fromkeys(problems))
    return loaded, tuple(dict.fromkeys(notes))


def _subjects(study: Study, left_out: set[str]) -> list[str]:
    """Those that the study touches, and whose tables are sound. Only their code is loaded."""
    judges_strategies = study.stakeholders and (study.strategy or study.search)
    present = {
        "assessment": study.source and study.stock,
        "forecasting": study.forecast,
        "salmon": study.salmon or study.regression,
        "strategies": study.risk,
        "facilitation": study.panel or (study.stakeholders and not judges_strategies),
        "decision": judges_strategies,
    }
    return [subject for subject in _READS if present[subject] and not _READS[subject] & left_out]


def _contents(study: Study) -> list[tuple[str, int]]:
    counts = {
        "stock": int(study.stock is not None or study.salmon is not None)
        + (len(study.forecast.stock) if study.forecast else 0),
        "data source": len(study.source),
        "regression": len(study.regression),
        "state": len(study.state),
        "strategy": len(study.strategy),
        "search": int(study.search is not None),
        "stakeholder survey": int(study.stakeholders is not None),
        "panel": len(study.panel),
        "variant": len(study.variants),
    }
    return [(part, count) for part, count in counts.items() if count]


def _counted(part: str, count: int) -> str:
    return f"a {part}" if count == 1 else f"{count} {part.replace('strategy', 'strategie')}s"

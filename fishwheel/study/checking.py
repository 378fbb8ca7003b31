"""Checking a study and every file that it names, without fitting or simulating anything."""

from collections.abc import Callable, Iterator
from importlib import import_module
from pathlib import Path

import pandas as pd

from assess.errors import ModelError
from decide.errors import JudgementError
from fishwheel.output.wording import listed
from fishwheel.results import Result
from fishwheel.study.loading import Study, load_study
from surveys.errors import InputError

Check = Callable[[Study], tuple[str, ...]]


def check(study: str | Path, *, variant: str | None = None) -> Result:
    """Raise an InputError that lists every problem, or else say what the study holds.

    Every variant is checked, unless one is named.
    """
    loaded = load_study(study, variant=variant)
    others = [] if variant else [name for name in loaded.variants if name != loaded.variant]
    notes = study_notes(loaded, *map(loaded.with_variant, others))
    contents = pd.DataFrame(_contents(loaded), columns=["part", "count"])
    return Result(
        title=loaded.title,
        tables={"contents": contents},
        answer=(
            "No problems found.",
            f"The study has {listed(_counted(*row) for row in _contents(loaded))}.",
        ),
        warnings=notes,
        inputs=(loaded.path,),
    )


def study_notes(*studies: Study) -> tuple[str, ...]:
    """Read every file of these variants; return what is worth saying, or raise every problem."""
    notes: list[str] = []
    problems: list[str] = []
    for study in studies:
        notes += study.notes
        for check_study in _checks(study):
            try:
                notes += check_study(study)
            except InputError as error:
                problems += error.problems
            except (ModelError, JudgementError) as error:
                problems.append(f"{study.path}: {error}")
    if problems:
        raise InputError(*dict.fromkeys(problems))
    return tuple(dict.fromkeys(notes))


def _checks(study: Study) -> Iterator[Check]:
    """Each subject's own check, loaded only if the study touches that subject."""
    subjects = {
        "assessment": study.source,
        "forecasting": study.forecast and study.source,
        "salmon": study.salmon or study.regression,
        "strategies": study.risk,
        "facilitation": study.panel or (study.stakeholders and not study.risk),
        "decision": study.stakeholders and study.risk,
    }
    for subject, present in subjects.items():
        if present:
            yield import_module(f"fishwheel.{subject}.checking").check_study


def _contents(study: Study) -> list[tuple[str, int]]:
    counts = {
        "stock": int(study.stock is not None or study.salmon is not None),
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

"""How one file of answers is read, to show to whoever brought it."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from decide.scoring.replies import POINTS
from surveys.answers.checks.joining import join
from surveys.answers.checks.repeats import in_words
from surveys.answers.finding import Source
from surveys.answers.layouts.wide import UnclearError
from surveys.answers.mapping import MappingFile
from surveys.answers.reading import mapping_for, read_file
from surveys.errors import InputError
from surveys.tables.grid import Grid


@dataclass(frozen=True)
class Preview:
    """A file with `problems` has no figures, and nor has one that holds only questions."""

    layout: str = ""
    people: int = 0
    answers: int = 0
    stakeholders: tuple[str, ...] = ()
    rounds: tuple[int, ...] = ()
    strongest: str = ""
    warnings: tuple[str, ...] = ()
    problems: tuple[str, ...] = ()
    strangers: tuple[str, ...] = ()  # labels that the outline lacks
    is_export: bool = False  # a mapping could say how to read it
    unclear: Grid | None = None  # the sheet that needs one


def preview(source: Source, common: MappingFile) -> Preview:
    """Read one file as `read_answers` would, but raise nothing and write no draft."""
    unclear: list[Grid] = []
    notes: list[str] = []

    def noted(error: UnclearError) -> InputError:
        unclear.append(error.grid)
        return error

    common.labels.missed.clear()
    try:
        mapping = mapping_for(source, common)
    except InputError as error:
        return Preview(problems=error.problems, is_export=True)
    try:
        if not (sheets := read_file(source, mapping, notes, noted)):
            return Preview(warnings=tuple(notes))
        joined = join(sheets, mapping.labels)
    except InputError as error:
        failed = Preview(problems=error.problems, strangers=tuple(common.labels.missed))
        is_export = bool(unclear) or mapping is not common
        return replace(failed, is_export=is_export, unclear=next(iter(unclear), None))
    given = joined.rounds[max(joined.rounds)].dropna(subset="value")
    named = (
        mapping.stakeholder_named(who.stakeholder) or who.stakeholder
        for sheet in sheets
        for who in sheet.senders
    )
    return Preview(
        layout=sheets[0].layout,
        people=len(joined.respondents),
        answers=len(given),
        stakeholders=tuple(dict.fromkeys(filter(None, named))),
        rounds=tuple(joined.rounds),
        strongest=_strongest(given),
        warnings=(*notes, *(note for sheet in sheets for note in sheet.notes), *joined.warnings),
        is_export=any(sheet.mapped for sheet in sheets),
    )


def _strongest(given: pd.DataFrame) -> str:
    """The most lopsided comparison, or with none, the highest rating or points."""
    pairs = given[~given["other"].isin(["", POINTS])]
    among = pairs if len(pairs) else given
    values = among["value"].to_numpy()
    row = among.iloc[int(np.argmax(np.abs(np.log(values)) if len(pairs) else values))]
    return in_words(row["item"], row["other"], row["value"])

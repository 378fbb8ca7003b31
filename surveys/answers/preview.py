"""How one file of answers is read, to show to whoever brought it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from decide.scoring.replies import POINTS
from surveys.answers.checks.joining import join
from surveys.answers.checks.repeats import in_words
from surveys.answers.finding import Source
from surveys.answers.labels import Labels
from surveys.answers.layouts.wide import UnclearError
from surveys.answers.mapping import MappingFile
from surveys.answers.privacy import Alias
from surveys.answers.reading import mapping_for, presented, read_file
from surveys.answers.replies import Replies
from surveys.errors import InputError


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
    is_unclear: bool = False  # and it needs one
    sheets: tuple[Replies, ...] = ()


def preview(source: Source, common: MappingFile) -> Preview:
    """Read one file as `read_answers` would, but raise nothing and write no draft."""
    unclear: list[UnclearError] = []
    notes: list[str] = []

    def noted(error: UnclearError) -> InputError:
        unclear.append(error)
        return error

    common.labels.missed.clear()
    try:
        mapping = mapping_for(source, common)
    except InputError as error:
        return Preview(problems=error.problems, is_export=True)
    try:
        if not (sheets := read_file(source, mapping, notes, noted)):
            return Preview(warnings=tuple(notes))
        sheets = [
            replace(s, senders=[presented(who, mapping, Alias()) for who in s.senders])
            for s in sheets
        ]
        joined = join(sheets, mapping.labels)
    except InputError as error:
        failed = Preview(problems=error.problems, strangers=tuple(common.labels.missed))
        is_export = bool(unclear) or mapping is not common
        return replace(failed, is_export=is_export, is_unclear=bool(unclear))
    given = joined.rounds[max(joined.rounds)].dropna(subset="value")
    named = (who.stakeholder for sheet in sheets for who in sheet.senders if not who.filed)
    return Preview(
        layout=sheets[0].layout,
        people=len(joined.respondents),
        answers=len(given),
        stakeholders=tuple(dict.fromkeys(filter(None, named))),
        rounds=tuple(joined.rounds),
        strongest=_strongest(given),
        warnings=(*notes, *(note for sheet in sheets for note in sheet.notes), *joined.warnings),
        is_export=any(sheet.mapped for sheet in sheets),
        sheets=tuple(sheets),
    )


def together(previews: Sequence[Preview], labels: Labels) -> Preview:
    """The files that could be read, as one. Its findings are those that no file has alone."""
    if not (sheets := [sheet for each in previews for sheet in each.sheets]):
        return Preview()
    try:
        joined = join(sheets, labels)
    except InputError as error:
        return Preview(problems=error.problems)
    told = {warning for each in previews for warning in each.warnings}
    return Preview(
        people=len(joined.respondents),
        stakeholders=tuple(dict.fromkeys(joined.respondents["stakeholder"])),
        rounds=tuple(joined.rounds),
        warnings=tuple(warning for warning in joined.warnings if warning not in told),
    )


def _strongest(given: pd.DataFrame) -> str:
    """The most lopsided comparison, or with none, the highest rating or points."""
    pairs = given[~given["other"].isin(["", POINTS])]
    among = pairs if len(pairs) else given
    values = among["value"].to_numpy()
    row = among.iloc[int(np.argmax(np.abs(np.log(values)) if len(pairs) else values))]
    return in_words(row["item"], row["other"], row["value"])

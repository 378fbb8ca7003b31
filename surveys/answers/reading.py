"""Answers from files of any layout, as one checked long table."""

import os
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import pandas as pd

from decide.hierarchy import Hierarchy
from surveys.answers.checks.joining import join
from surveys.answers.checks.people import Naming
from surveys.answers.exports.fields import OtherSheetError
from surveys.answers.finding import Source, find_sources
from surveys.answers.labels import Labels
from surveys.answers.layouts import long, matrices, saved_form, wide, workbook
from surveys.answers.mapping import MappingFile, mapping_beside, read_mapping
from surveys.answers.privacy import Alias, without_addresses
from surveys.answers.replies import Replies, Sender
from surveys.confinement import is_confined, is_there
from surveys.errors import InputError, Problems
from surveys.findings import Finding, advised, reworded, some
from surveys.in_memory import InMemory, Input
from surveys.questionnaires.formats import FORM_MARKER, LIST_MARKER
from surveys.tables.body import unquoted
from surveys.tables.frames import TableLike, listed, row_name
from surveys.tables.grid import Grid, read_grids
from surveys.tables.text import label_key, read_text

# Tried in turn on each sheet. Each returns no replies for a sheet that is not its own.
LAYOUTS = {
    workbook.read: "Filled workbook",
    long.read: "Table with a row for each item",
    matrices.read: "Matrices",
    wide.read: "Table with a row for each reply",
}
# Words the problem with a table that a mapping could settle.
Advise = Callable[[wide.UnclearError], InputError]


@dataclass(frozen=True, eq=False)
class Answers:
    """`frame` has the columns stakeholder, respondent, parent, item, other, value and place.

    A rating has an empty `other`; a comparison's value is the ratio of `item` to `other`; NaN is
    unanswered. Points have `POINTS` as `other`. `place` is where the respondent's reply begins,
    for refusals; `respondents` gives it in a form that results may show.
    """

    rounds: Mapping[int, pd.DataFrame]  # the answers that stood after each round, in order
    answering: int  # how many people answered in the last round
    respondents: pd.DataFrame
    write_ins: pd.DataFrame
    comments: pd.DataFrame
    warnings: tuple[str, ...]
    files: tuple[Input, ...]
    naming: Naming

    @property
    def frame(self) -> pd.DataFrame:
        """The answers that stand after the last round."""
        return self.rounds[max(self.rounds)]


def read_answers(
    sources: TableLike | Iterable[TableLike],
    hierarchy: Hierarchy,
    *,
    mapping: str | Path | None = None,
    renamed: Mapping[str, str] | None = None,
) -> Answers:
    """Read files, folders and patterns, and report all their problems at once.

    Without `mapping`, a file's own is used if it lies beside it. Where one is needed and there
    is none, a draft is written there for the user to confirm. `renamed` gives the present label
    for each former one, or "" for an item that was removed.
    """
    problems = Problems()
    found, notes = find_sources(listed(sources, "answers"), problems)
    labels = Labels(hierarchy).with_former(renamed or {})
    common = MappingFile(labels)
    if mapping is not None:
        if not isinstance(mapping, str | os.PathLike):
            raise InputError.at("mapping", "a mapping is a file.", "Give its name.")
        common = read_mapping(Path(mapping), labels, must_be_confirmed=False)
    sheets, used = [], []
    for number, source in enumerate(found, start=1):
        with problems.gathered():
            own = mapping_for(source, common)
            remarks: list[str] = []
            advise = partial(_with_draft, answers=source.path, mapping=own)
            replies = read_file(source, own, remarks, advise)
            if own is not common:
                _check_used(own, replies)
            alias = _alias(source.path, number, replies)
            sheets += [
                replace(sheet, senders=[presented(who, own, alias) for who in sheet.senders])
                for sheet in replies
            ]
            remarks += [unquoted(note) for sheet in replies for note in sheet.notes]
            notes += (reworded(remark, alias.cover) for remark in remarks)
            used += [
                source.path.record if isinstance(source.path, InMemory) else source.path,
                *filter(None, [own.path, own.wording.path if own.wording else None]),
            ]
    problems.refuse()
    if not sheets:
        raise InputError(*notes, "No answers were found. Name the files that came back.")
    _check_used(common, sheets)
    if common.path and not common.confirmed:
        notes.append("The mapping file was used as it stands, though it says confirmed = false.")
    joined = join(sheets, common.labels)
    notes += joined.warnings
    warnings = tuple(dict.fromkeys(reworded(note, without_addresses) for note in notes))
    files = tuple(dict.fromkeys(used))
    return Answers(
        joined.rounds,
        joined.answering,
        joined.respondents,
        joined.write_ins,
        joined.comments,
        warnings,
        files,
        joined.naming,
    )


def mapping_for(source: Source, common: MappingFile) -> MappingFile:
    """The mapping that was given for all the files, or else the one beside this file."""
    beside = mapping_beside(source.path) if isinstance(source.path, Path) else None
    if common.path is None and beside and is_there(beside):
        return read_mapping(beside, common.labels, must_be_confirmed=True)
    return common


def read_file(
    source: Source, mapping: MappingFile, notes: list[str], advise: Advise
) -> list[Replies]:
    """The replies in each of a file's sheets. What is said of the file is added to `notes`."""
    path = source.path
    if isinstance(path, InMemory):
        return _read_sheets(read_grids(path), mapping, notes, advise)
    if path.suffix.lower() in {".html", ".htm"}:
        raise InputError.at(
            path.name,
            "the form itself holds no answers.",
            'Use the .json file that its "Save answers" button makes.',
        )
    start = read_text(path)[:2000] if path.suffix.lower() == ".txt" else ""
    if path.suffix.lower() == ".json" or FORM_MARKER in start:
        return [replace(saved_form.read(path, mapping.labels), layout="Web form")]
    known = mapping.labels.spellings
    grids = [] if LIST_MARKER in start else read_grids(path, sheet=source.sheet, known=known)
    if not grids or {"survey", "choices"} <= {grid.title for grid in grids}:
        notes.append(Finding("skipped, as it holds the questions and no answers.", at=path.name))
        return []
    return _read_sheets(grids, mapping, notes, advise)


def _read_sheets(
    grids: list[Grid], mapping: MappingFile, notes: list[str], advise: Advise
) -> list[Replies]:
    """A sheet with no sign of answers is passed over, provided that another has some."""
    path, problems = grids[0].path, Problems()
    sheets: list[Replies] = []
    idle: dict[Grid, InputError | None] = {}
    for grid in grids:
        try:
            replies = _read_sheet(grid, mapping)
            sheets += replies
            idle |= {} if replies else {grid: None}
        except OtherSheetError as error:
            idle[grid] = error
        except wide.UnclearError as error:
            if error.recognised:
                problems.add(*advise(error).problems)
            idle[grid] = error
        except InputError as error:
            problems.add(*error.problems)
    problems.refuse()
    if not sheets:
        why = next(filter(None, idle.values()), _no_answers(grids[0]))
        raise advise(why) if isinstance(why, wide.UnclearError) else why
    if idle:
        titles = some([f'"{grid.title}"' for grid in idle], 8)
        notes.append(
            Finding(f"skipped the sheets in which no answers were found: {titles}.", at=path.name)
        )
    return sheets


def _read_sheet(grid: Grid, mapping: MappingFile) -> list[Replies]:
    for read, layout in LAYOUTS.items():
        if replies := read(grid, mapping):
            return [replace(each, layout=each.layout or layout) for each in replies]
    return []


def _check_used(mapping: MappingFile, sheets: list[Replies]) -> None:
    if mapping.describes_columns and not any(sheet.mapped for sheet in sheets):
        raise InputError.at(
            str(mapping.path),
            "this describes a table with a row for each reply, and the answers have another "
            "layout.",
            "Leave the mapping out.",
        )


def _alias(path: Input, number: int, sheets: list[Replies]) -> Alias:
    """Only a file that speaks for several stakeholders is surely not named after its sender."""
    if isinstance(path, InMemory):
        index = path.value.index
        rows = () if index.inferred_type == "integer" else range(len(index))
        return Alias(rows={row_name(index, at): f"position {at}" for at in rows})
    senders = [sender for sheet in sheets for sender in sheet.senders]
    voices = {label_key(s.stakeholder) or s.respondent or s.name or s.place for s in senders}
    return Alias() if len(voices) > 1 else Alias(path.name, f"reply file {number}")


def presented(sender: Sender, mapping: MappingFile, alias: Alias) -> Sender:
    """The sender under the names that the results use for the file and the stakeholder."""
    if named := mapping.stakeholder_named(sender.stakeholder):
        return replace(sender, stakeholder=named, filed=False, alias=alias)
    return replace(sender, alias=alias)


def _with_draft(error: wide.UnclearError, answers: Input, mapping: MappingFile) -> InputError:
    """The doubts, ending in what to do about them."""
    if not error.draft:
        return error
    if is_confined():  # the app writes only what its user saves, and asks in its own way
        why = "it is unclear what this file's columns or answers mean."
        return InputError.at(error.name, why, "Settle it under Answers.")
    if mapping.path:
        return _advised(error, f"Correct the table, or settle this in {mapping.path}.")
    if isinstance(answers, InMemory):
        return _advised(
            error,
            "Correct the table, or draft a mapping for it with fishwheel.mapping(), "
            "check that, and give it as the mapping.",
        )
    draft = mapping_beside(answers)
    try:
        with draft.open("x", encoding="utf-8") as file:
            file.write(error.draft)
        advice = (
            f"A draft of how to read {answers.name} is now in {draft}. Check it, set "
            "confirmed = true, and run this again; or correct the table and delete the draft."
        )
    except FileExistsError:
        advice = f"Settle this in {draft}."
    except OSError:
        with suppress(OSError):
            draft.unlink()  # a full disk may have left part of it
        advice = (
            f"Write a mapping with `fishwheel mapping HIERARCHY {answers.name} -o FILE`, check "
            "it, and give it to `score` with --mapping FILE."
        )
    return _advised(error, advice)


def _advised(error: InputError, advice: str) -> InputError:
    return InputError(*error.problems[:-1], advised(error.problems[-1], advice))


def _no_answers(grid: Grid) -> InputError:
    why = Finding(
        "no answers were found here. A table of ratings has the headings stakeholder, respondent, "
        "parent, item, rating; one of comparisons has a, b, ratio in place of the last two, and "
        "one of points has weight in place of rating. Matrices, filled questionnaires and "
        "survey exports are read too"
        + ("." if grid.is_frame else "; move any other file elsewhere."),
        at=grid.name,
    )
    return wide.UnclearError([why], grid, "", recognised=False)

"""Tables with a row for each reply and a column for each question, typed or exported."""

import math
from collections.abc import Iterator

import numpy as np

from surveys.answers.coding import is_blank
from surveys.answers.exports.draft import draft_mapping
from surveys.answers.exports.interpretation import Interpretation, interpret
from surveys.answers.exports.senders import senders_of
from surveys.answers.mapping import MappingFile
from surveys.answers.replies import Replies, WriteIn
from surveys.errors import InputError
from surveys.findings import advised
from surveys.tables.grid import Grid

_SLIPS = "Correct the table, or say what its answers mean under [values]; see `fishwheel mapping`."


class UnclearError(InputError):
    """A mapping file could settle the table. `draft` is its text, unless these are mere slips."""

    def __init__(self, doubts: list[str], grid: Grid, draft: str, *, recognised: bool) -> None:
        super().__init__(*doubts)
        self.name, self.draft = grid.name, draft
        self.recognised = recognised  # whether anything shows that the table holds answers


def read(grid: Grid, mapping: MappingFile) -> list[Replies]:
    """The replies in the sheet; none if nothing in it looks like an answer."""
    found = interpret(grid, mapping)
    export, fields = found.export, found.fields.questions
    recognised = bool(fields or found.fields.outdated or export.service)
    if not recognised and not found.suspects:
        return []
    if not export.rows:
        raise InputError.at(grid.name, "there are headings but no replies.", "Export it again.")
    if export.is_typed and _has_items_for_rows(found):
        raise InputError.at(
            grid.name,
            "the rows seem to be items, and not people. A matrix needs the same items down its "
            "left side as along its top, with nothing in between. Other judgements go in a long "
            "table, with the headings stakeholder, parent, item, rating.",
        )
    if doubts := found.doubts():
        if export.is_typed and not found.structural_doubts():  # slips, which need no mapping
            slips = [*doubts[:-1], advised(doubts[-1], _SLIPS)]
            raise UnclearError(slips, grid, "", recognised=True)
        raise UnclearError(doubts, grid, draft_mapping(found), recognised=recognised)
    write_ins = list(_write_ins(found))
    count = len(export.rows)
    return [
        Replies(
            senders_of(export, found.who),
            [field.question for field in fields],
            np.repeat(np.arange(count, dtype=np.int32), len(fields)),
            np.tile(np.arange(len(fields), dtype=np.int32), count),
            np.column_stack(found.values).reshape(-1),
            lambda at: export.place(at // len(fields), fields[at % len(fields)].column),
            write_ins,
            list(found.notes()),
            mapped=True,
            layout=f"{export.service.name} export" if export.service else "",
        )
    ]


def _has_items_for_rows(found: Interpretation) -> bool:
    """A damaged matrix, or a grid of options by issues, would pass for a table of ratings."""
    fields, count = found.fields.questions, len(found.export.rows)
    if not fields or count < 2 or any(field.question.other for field in fields):
        return False
    find = found.mapping.labels.find
    labelled = any(
        len(column.answers) == count and all(map(find, column.answers)) for column in found.unknown
    )
    diagonal = count == len(fields) and all(v[at] == 1 for at, v in enumerate(found.values))
    return labelled or (diagonal and not found.who.groups)


def _write_ins(found: Interpretation) -> Iterator[WriteIn]:
    for parent, columns in found.fields.write_ins.items():
        ratings = found.decoder.ratings(columns["v"]) if "v" in columns else None
        for row, text in enumerate(columns["w"].cells() if "w" in columns else ()):
            if text and not is_blank(text, found.mapping):
                yield WriteIn(row, parent, text, math.nan if ratings is None else ratings[row])

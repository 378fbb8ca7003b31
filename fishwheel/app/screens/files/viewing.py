"""One file: what it is used for, how it was read, and a grid or a text box to change it in."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import PurePosixPath

from starlette.responses import Response

from fishwheel.app.problems import described
from fishwheel.app.screens.files.listing import named_files, use_of
from fishwheel.app.visit import Visit, download
from fishwheel.study.locating import STUDY_FILE
from fishwheel.study.named_files import TEXT_TABLES, WORKBOOKS, Naming, is_open_to_view
from surveys.errors import InputError
from surveys.tables.describing import Description, describe
from surveys.tables.grid import sheet_names
from surveys.tables.rewriting import TableText
from surveys.tables.text import OLE, ZIP, text_of

MOST_CELLS = 10_000  # of a grid
MOST_TEXT = 2_000_000  # bytes in a text box


@dataclass(frozen=True, eq=False)
class File:
    """A file of the study, or one that it names and lacks; perhaps just one sheet of it."""

    visit: Visit
    name: str
    sheet: str | None = None

    @classmethod
    def asked_for(cls, visit: Visit) -> "File":
        name, sheet = visit.text("name"), visit.text("sheet")
        for each in named_files(visit):
            if name == f"{each.file}#{each.sheet}":
                name, sheet = each.file, each.sheet or ""
        file = cls(visit, PurePosixPath(name).as_posix(), sheet or None)
        if file.data is None and not file.keys:
            why = "the study has no such file."
            raise InputError.at(name, why, "Choose one from the list of its files.")
        return file

    @property
    def is_inside(self) -> bool:
        return is_open_to_view(self.name, self.visit.store.folder)

    @cached_property
    def data(self) -> bytes | None:
        return self.visit.read(self.name) if self.is_inside else None

    @property
    def suffix(self) -> str:
        return PurePosixPath(self.name).suffix.lower()

    @cached_property
    def namings(self) -> list[Naming]:
        return [each for each in named_files(self.visit) if each.covers(self.name)]

    @property
    def keys(self) -> list[Naming]:
        """Those that name this very file, and not just its folder."""
        return [each for each in self.namings if each.file == self.name]

    @property
    def is_answers(self) -> bool:
        """They have a reader of their own, whose findings come with the study's check."""
        return any(each.is_answers for each in self.namings)

    @property
    def is_outline(self) -> bool:
        return any(each.key[-1] == "hierarchy" for each in self.keys)

    @property
    def is_table(self) -> bool:
        if self.is_outline or self.suffix in (".toml", ".json"):
            return False
        return bool(self.namings) or self.suffix in (*TEXT_TABLES, *WORKBOOKS)

    @cached_property
    def sheets(self) -> list[str]:
        with suppress(InputError):
            if self.is_table and (self.data or b"").startswith((ZIP, OLE)):
                return sheet_names(self.visit.store.path(self.name))
        return []

    @property
    def shown_sheet(self) -> str | None:
        used = (each.sheet for each in self.namings if each.sheet in self.sheets or not self.sheets)
        return next(filter(None, [self.sheet, *used, *self.sheets]), None)

    @cached_property
    def description(self) -> Description:
        try:
            return describe(
                self.visit.store.path(self.name), self.shown_sheet, as_text=self.is_answers
            )
        except InputError as error:
            return Description({}, [], [], (), error.problems)

    @property
    def editable(self) -> TableText | None:
        """Its cells, if it is a text table that a grid can hold."""
        table = self.description.table if self.data and self.is_table else None
        if table is None or not table.grid.sheet.separator:
            return None
        is_small = table.grid.sheet.cells.size <= MOST_CELLS
        return TableText(self.data or b"", table) if is_small else None

    @property
    def text(self) -> str | None:
        """Its text, if it is text that a box can hold."""
        with suppress(InputError):
            if self.data is not None and len(self.data) <= MOST_TEXT:
                return text_of(self.data, self.name).text
        return None

    @property
    def findings(self) -> dict[str, list[dict[str, object]]]:
        """What reading its table found, for the page to put at the cells."""
        own, folder = self.description, self.visit.store.folder
        if self.is_answers:
            return {}
        return {"problem": described(own.problems, folder), "warning": described(own.notes, folder)}


def show(visit: Visit) -> Response:
    file = File.asked_for(visit)
    return visit.page(
        "file.html",
        file=file,
        use=use_of(file.name, file.namings),
        cells=None if visit.text("as") == "text" else file.editable,
        is_study_file=file.name == STUDY_FILE,
    )


def send(visit: Visit) -> Response:
    file = File.asked_for(visit)
    if file.data is None:
        raise InputError.at(file.name, "there is no such file yet.", "Drop one in.")
    return download(PurePosixPath(file.name).name, file.data)

"""What a study has so far for its consequences to rest on. Any part may be missing or faulty."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

from decide.hierarchy import Hierarchy
from fishwheel.app.screens.files.listing import named_files
from fishwheel.app.screens.files.viewing import File
from fishwheel.app.visit import Visit
from fishwheel.inputs.regulations.checking import sector_sections
from fishwheel.study.loading import load_sound_part
from fishwheel.study.text.places import child, name_of
from fishwheel.study.text.syntax import Document
from surveys.answers.outline import hierarchy_of
from surveys.errors import InputError
from surveys.tables.text import text_of


@dataclass(frozen=True, eq=False)
class Situation:
    visit: Visit

    @cached_property
    def document(self) -> Document:
        return self.visit.document

    @property
    def has_stock(self) -> bool:
        return bool(self.document.keys() & {"stock", "production", "salmon"})

    @property
    def is_simulated(self) -> bool:
        return "risk" in self.document

    def names(self, table: str) -> list[str]:
        """Of its strategies, or of its states."""
        tables = self.document.get(table)
        return [*filter(None, map(name_of, tables))] if isinstance(tables, list) else []

    @cached_property
    def sectors(self) -> list[str]:
        with suppress(InputError):
            if self.is_simulated:
                study, _ = load_sound_part(self.visit.study_file)
                return [each.name for each in sector_sections(study)] or self.names("sector")
        return self.names("sector")

    @cached_property
    def table(self) -> File | None:
        return self._file("consequences", "file")

    @cached_property
    def outline(self) -> Hierarchy | None:
        file = self._file("stakeholders", "hierarchy")
        with suppress(InputError):
            if file and file.data:
                return hierarchy_of(text_of(file.data, file.name), file.name)
        return None

    @property
    def issues(self) -> list[str]:
        """The outline's lowest."""
        return list(self.outline.leaves) if self.outline else []

    @property
    def measures(self) -> Document:
        """By issue, as written."""
        written = child(self.document.get("stakeholders"), "measures")
        return written if isinstance(written, dict) else {}

    def _file(self, *key: str) -> File | None:
        named = (each for each in named_files(self.visit) if each.key == key)
        return next((File(self.visit, each.file, each.sheet) for each in named), None)

"""The files that came back to a study, to look at one by one even while the study has faults."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from fishwheel.inputs.forms.subject import load_subject
from fishwheel.study.locating import STUDY_FILE
from fishwheel.study.replies import named_answers
from fishwheel.study.text.places import child
from fishwheel.study.text.syntax import Document
from surveys.answers.finding import Source, find_sources
from surveys.answers.labels import Labels
from surveys.answers.mapping import MappingFile, mapping_beside, read_mapping
from surveys.answers.outline import read_hierarchy
from surveys.confinement import is_there
from surveys.errors import InputError, Problems


@dataclass(frozen=True)
class Returned:
    """A study's folder, and its file's tables as written. Files are named from the folder."""

    folder: Path
    document: Document

    def setting(self, key: str, kind: type) -> Any:
        """A key of [stakeholders]; empty unless it is of this kind."""
        value = child(self.document.get("stakeholders"), key)
        return value if isinstance(value, kind) else kind()

    def path(self, name: str) -> Path:
        return self.folder / name.replace("\\", "/").replace("\0", "")

    def sources_of(self, *entries: str) -> dict[str, Source]:
        """The files that entries of `answers` stand for, without any that are missing."""
        found = find_sources(map(self.path, entries), Problems())[0]
        return {
            self.name(path) + (f"#{source.sheet}" if source.sheet else ""): source
            for source in found
            if isinstance(path := source.path, Path) and is_there(path)
        }

    @cached_property
    def sources(self) -> dict[str, Source]:
        return self.sources_of(*named_answers(self.document))

    def name(self, path: Path) -> str:
        return (
            path.relative_to(self.folder) if path.is_relative_to(self.folder) else path
        ).as_posix()

    def file_of(self, source: Source) -> str:
        return self.name(Path(str(source.path)))

    def mapping_of(self, source: Source) -> str:
        """The name of the mapping that applies to a file, or would."""
        beside = self.name(mapping_beside(Path(str(source.path))))
        return str(self.setting("mapping", str)) or beside

    @cached_property
    def labels(self) -> Labels:
        """With the strategies, where people rate them."""
        try:
            hierarchy = load_subject(self.folder / STUDY_FILE, None).scored
        except InputError:
            hierarchy = read_hierarchy(self.path(self.setting("hierarchy", str)))
        renamed = {old: str(new) for old, new in self.setting("renamed", dict).items()}
        return Labels(hierarchy).with_former(renamed)

    @cached_property
    def common(self) -> MappingFile:
        """The mapping for all the files, which is an empty one unless the study names one."""
        if name := self.setting("mapping", str):
            return read_mapping(self.path(name), self.labels, must_be_confirmed=False)
        return MappingFile(self.labels)

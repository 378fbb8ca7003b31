"""Loading a study: every table checked, every variant resolved, every problem listed at once."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, TypeAlias

from fishwheel.study.locating import locate_study
from fishwheel.study.mending import mended
from fishwheel.study.schema.consequences import ConsequencesSection
from fishwheel.study.schema.fit import FitSection
from fishwheel.study.schema.fleet import FleetSection
from fishwheel.study.schema.forecast import ForecastSection
from fishwheel.study.schema.production import ProductionSection
from fishwheel.study.schema.regression import RegressionSection
from fishwheel.study.schema.risk import RiskSection
from fishwheel.study.schema.salmon import SalmonSection
from fishwheel.study.schema.search import SearchSection
from fishwheel.study.schema.sector import SectorSection
from fishwheel.study.schema.source import SourceSection
from fishwheel.study.schema.stakeholders import PanelSection, StakeholdersSection
from fishwheel.study.schema.state import StateSection
from fishwheel.study.schema.stock import FittedStock, GivenStock
from fishwheel.study.schema.strategy import StrategySection
from fishwheel.study.schema.tables import Tables, idle_tables, schema_of
from fishwheel.study.source_file import SourceFile, read_source_file, source_of_dict
from fishwheel.study.text.placeholders import MARK
from fishwheel.study.text.places import KeyPath, as_key
from fishwheel.study.text.syntax import Document
from fishwheel.study.validation import Fault, validated
from fishwheel.study.variants import VariantSection, lineage, overridden
from surveys.errors import InputError, suggest
from surveys.findings import Finding
from surveys.in_memory import Input

# In "data\new.csv" TOML reads \n as a line break; no file's name holds one.
WINDOWS_PATH = str.maketrans(
    {"\\": "/", "\n": "/n", "\t": "/t", "\r": "/r", "\b": "/b", "\f": "/f"}
)


@dataclass(frozen=True, kw_only=True, eq=False)
class Study:
    """One variant of a study file, with its checked tables: None or empty where absent."""

    path: Input
    title: str
    description: str
    variant: str | None
    stock: GivenStock | FittedStock | None
    source: list[SourceSection]
    fleet: list[FleetSection]
    fit: FitSection | None
    forecast: ForecastSection | None
    risk: RiskSection | None
    state: list[StateSection]
    sector: list[SectorSection]
    strategy: list[StrategySection]
    search: SearchSection | None
    stakeholders: StakeholdersSection | None
    panel: list[PanelSection]
    consequences: ConsequencesSection | None
    production: ProductionSection | None
    salmon: SalmonSection | None
    regression: list[RegressionSection]
    _written: SourceFile = field(repr=False)
    _document: Document = field(repr=False)
    _family: Mapping[str | None, Study] = field(repr=False)

    @property
    def notes(self) -> tuple[str, ...]:
        """Doubts about how the file's letters were read."""
        return self._written.notes

    @property
    def placeholders(self) -> list[int]:
        """The lines that still have the comment with which `import` marks what it made up."""
        lines = enumerate(self._written.text.split("\n"), 1)
        return [number for number, line in lines if MARK in line]

    @property
    def variants(self) -> dict[str, str]:
        """The description of each of the file's variants, by name."""
        return {variant.name: variant.description for variant in self._written.variants}

    def with_variant(self, name: str) -> Study:
        """The same file under another of its variants."""
        if name not in self.variants:
            fix = suggest(name, self.variants) if self.variants else "The study has no variants."
            raise InputError.at(self.path, f'there is no variant "{name}".', fix)
        return self._family[name]

    def with_stated_errors(self) -> Study:
        """The same file, as if each variant that does not choose had errors = "stated"."""
        family: dict[str | None, Study] = {}
        for name, study in self._family.items():
            fit = study.fit
            if isinstance(study.stock, FittedStock):
                chosen = fit.model_dump(exclude_unset=True) if fit else {}
                fit = FitSection.model_validate({"errors": "stated"} | chosen)
            family[name] = replace(study, fit=fit, _family=family)
        return family[self.variant]

    @property
    def variant_section(self) -> VariantSection | None:
        """This variant's own [[variant]] table."""
        return None if self.variant is None else self._written.variant(self.variant)

    def file(self, relative: str) -> Input:
        """A file that the study names, with / or \\ between folders; `#Sheet` is kept.

        In a study given as a dict, a frame or a hierarchy may stand in its place.
        """
        if relative in self._written.held:
            return self._written.held[relative]
        folder = self.path.parent if isinstance(self.path, Path) else Path()
        return folder / relative.replace("\0", "").translate(WINDOWS_PATH)

    def problem(self, key_path: KeyPath, message: str, fix: str = "") -> InputError:
        """An error at a key, given as "source.harvest.file" or as ("state", 0, "probability")."""
        return InputError(self.finding(key_path, message, fix))

    def finding(self, key_path: KeyPath, message: str, fix: str = "") -> Finding:
        """A warning at such a key."""
        fault = Fault(as_key(key_path, self._document), message, fix)
        return self._written.locate(fault, self._document, self.variant)


StudyLike: TypeAlias = str | Path | Mapping[str, Any] | Study


def load_study(study: StudyLike, *, variant: str | None = None) -> Study:
    """Read a study file, a folder holding study.toml, a bundled study by name, or a dict."""
    if not isinstance(study, Study):
        study = _default_variant(_source(study))
    return study if variant is None else study.with_variant(variant)


def load_sound_part(study: StudyLike) -> tuple[Study, set[str]]:
    """Of a file that `load_study` refuses: what can still be checked, and the tables left out."""
    written = _source(study)
    family: dict[str | None, Study] = {}
    left_out: set[str] = set()
    for name in written.names:
        document = _document(written, name)[0]
        tables, faulty = mended(document)
        family[name] = _study(written, name, document, tables, family)
        left_out |= faulty
    return family[written.names[0]], left_out


def _source(study: StudyLike) -> SourceFile:
    if isinstance(study, Study):
        return study._written
    if isinstance(study, Mapping):
        return source_of_dict(study)
    if not isinstance(study, str | os.PathLike):
        raise InputError.of(
            f"A study is needed here, not a value of type {type(study).__name__}.",
            "Give its file, its folder, a bundled study's name, or a dict shaped like the file.",
        )
    return read_source_file(locate_study(study))


def _default_variant(written: SourceFile) -> Study:
    family: dict[str | None, Study] = {}
    problems: list[Finding] = []
    for name in written.names:
        document, misplaced = _document(written, name)
        tables, faults = validated(schema_of(document), document)
        faults += idle_tables(document, written.document)
        problems += map(written.locate, misplaced)
        problems += (written.locate(fault, document, name) for fault in faults)
        if tables is not None:
            family[name] = _study(written, name, document, tables, family)
    if problems:
        raise InputError(*sorted(dict.fromkeys(problems), key=lambda found: found.line or 0))
    return family[written.names[0]]


def _document(written: SourceFile, variant: str | None) -> tuple[Document, list[Fault]]:
    document, faults = written.document, []
    for position in lineage(written.variants, variant):
        table = written.document["variant"][position]
        document, found = overridden(document, table, ("variant", position))
        faults += found
    return document, faults


def _study(
    written: SourceFile,
    variant: str | None,
    document: Document,
    tables: Tables,
    family: Mapping[str | None, Study],
) -> Study:
    values = dict(tables)
    del values["format"], values["default_variant"]
    untitled = written.path.resolve().parent.name if isinstance(written.path, Path) else "Study"
    values |= {"variant": variant, "title": tables.title or untitled}
    return Study(path=written.path, _written=written, _document=document, _family=family, **values)

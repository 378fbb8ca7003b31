"""The tables that a study file may hold, and which of them need each other."""

from collections.abc import Iterator
from typing import Any

from pydantic import Field, model_validator

from fishwheel.study.schema.consequences import ConsequencesSection
from fishwheel.study.schema.fit import FitSection
from fishwheel.study.schema.fleet import FleetSection
from fishwheel.study.schema.forecast import ForecastSection
from fishwheel.study.schema.production import ProductionSection
from fishwheel.study.schema.regression import RegressionSection
from fishwheel.study.schema.risk import RiskSection
from fishwheel.study.schema.salmon import SalmonSection
from fishwheel.study.schema.search import SearchSection
from fishwheel.study.schema.section import StudySection
from fishwheel.study.schema.sector import SectorSection
from fishwheel.study.schema.source import SourceSection
from fishwheel.study.schema.stakeholders import PanelSection, StakeholdersSection
from fishwheel.study.schema.state import StateSection
from fishwheel.study.schema.stock import FittedStock, GivenStock
from fishwheel.study.schema.strategy import DescribedStrategy, StrategySection
from fishwheel.study.text.places import child, name_of, texts_in
from fishwheel.study.text.syntax import Document
from fishwheel.study.validation import Fault

FORMAT = 1
# A table has an effect only beside one of these.
_NEEDS = {
    "source": ("[stock]",),
    "fleet": ("[[source]]",),
    "fit": ("[[source]]",),
    "risk": ("[stock]", "[salmon]", "[production]"),
    "state": ("[risk]", "[consequences]"),
    "strategy": ("[risk]", "[consequences]"),
    "consequences": ("[stakeholders]",),
    "search": ("[risk]",),
    "sector": ("[stock]",),
}
_STOCKS = ("stock", "salmon", "regression")
_SUBJECTS = (*_STOCKS, "production", "source", "risk", "stakeholders", "forecast")


class Tables(StudySection):
    """The top level of a study file, once a variant's changes are made."""

    format: int
    title: str = ""
    description: str = ""
    default_variant: str | None = None
    variant: list[dict[str, Any]] = Field(default_factory=list)
    source: list[SourceSection] = Field(default_factory=list)
    fleet: list[FleetSection] = Field(default_factory=list)
    fit: FitSection | None = None
    forecast: ForecastSection | None = None
    risk: RiskSection | None = None
    state: list[StateSection] = Field(default_factory=list)
    sector: list[SectorSection] = Field(default_factory=list)
    strategy: list[StrategySection] = Field(default_factory=list)
    search: SearchSection | None = None
    consequences: ConsequencesSection | None = None
    stakeholders: StakeholdersSection | None = None
    panel: list[PanelSection] = Field(default_factory=list)
    production: ProductionSection | None = None
    salmon: SalmonSection | None = None
    regression: list[RegressionSection] = Field(default_factory=list)

    @model_validator(mode="before")
    @classmethod
    def _rules_in_f(cls, study: Any) -> Any:
        """An F may be over 1, so a rule must learn from [risk] that it is in F to be checked."""
        if child(child(study, "risk"), "rate_of") != "F":
            return study
        return study | {key: _in_f(study[key]) for key in ("strategy", "search") if key in study}


def _in_f(table: object) -> object:
    if isinstance(table, list):
        return list(map(_in_f, table))
    if isinstance(table, dict) and table.get("rule") in ("constant", "steps", "sliding"):
        return {"rate_of": "F"} | table
    return table


class GivenTables(Tables):
    """A study whose stock, if it has one, is given as numbers."""

    stock: GivenStock | None = None


class FittedTables(Tables):
    """A study whose stock is fitted to its [[source]] tables."""

    stock: FittedStock | None = None


class UnsimulatedTables(GivenTables):
    """A study whose strategies are known only by a consequence table."""

    strategy: list[DescribedStrategy] = Field(default_factory=list)  # type: ignore[assignment]


def schema_of(study: Document) -> type[GivenTables] | type[FittedTables]:
    """Which kind of study this is."""
    if study.get("source"):
        return FittedTables
    return UnsimulatedTables if "consequences" in study and "risk" not in study else GivenTables


def idle_tables(study: Document, whole_file: Document) -> Iterator[Fault]:
    """Tables that nothing in this study would use."""
    if not study.keys() <= {"stock", *Tables.model_fields}:
        return  # the table that they need may be the one that is misspelt
    for table, partners in _NEEDS.items():
        if table in study and not any(p.strip("[]") in study for p in partners):
            needed = " or ".join(partners)
            yield Fault(
                (table,), f"this has no effect without {needed}.", "Add that, or remove this."
            )
    for table in study.keys() & _STOCKS if "production" in study else ():
        text = "a study has one stock, and this one has [production]."
        yield Fault((table,), text, "Move one of them to a study of its own.")
    if child(study.get("stakeholders"), "measures") and not study.keys() & {"risk", "consequences"}:
        text = "this has no effect without [risk] and strategies, or [consequences]."
        yield Fault(("stakeholders", "measures"), text, "Add them, or remove this.")
    panels = study.get("panel")
    used = {text for key, text in texts_in(whole_file) if key[0] != "panel"}
    for position, panel in enumerate(panels if isinstance(panels, list) else ()):
        if name_of(panel) is not None and name_of(panel) not in used:
            text = "nothing uses this panel."
            fix = "Name it where weights are wanted, or remove it."
            yield Fault(("panel", position), text, fix)
    if not any(table in study for table in (*_SUBJECTS, *_NEEDS)):
        text = "the study describes nothing."
        yield Fault((), text, "To see what one holds, try: fishwheel init blank DIR")

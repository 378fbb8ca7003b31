"""The measures that an issue can be given, in plain words."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

from fishwheel.app.screens.consequences.situation import Situation
from fishwheel.inputs.decision.measures import BY_SECTOR, FRACTIONS
from fishwheel.study.text.places import child
from surveys.errors import InputError
from surveys.tables.table import Table
from surveys.tables.text import label_key
from surveys.tables.typed import as_typed

_SIMULATED = {
    "mean_harvest": "Mean yearly harvest",
    "risk_mean": "Risk of a low stock, in an average year",
    "risk_worst_year": "Risk of a low stock, in the worst year",
    "risk_any": "Risk of a low stock, at least once",
    "final_median": "Stock in the last year (median)",
    "closed_share": "Share of years with no harvest",
    "lean_share": "Share of years with no worthwhile harvest",
    "catch_variability": "Yearly change in harvest, as a share of it",
    "shortfall_depth": "How far below the threshold, when below",
    "rebuild_chance": "Chance of ending at or above the target",
    "years_to_rebuild": "Years until the target is reached",
}
_OF_SECTORS = {
    "kept": "Fish kept in a year",
    "released": "Fish released in a year",
    "dead_releases": "Fish that die after release in a year",
    "trips": "Trips in a year",
    "catch_per_trip": "Fish caught per trip",
    "large_fish": "Large fish caught in a year",
    "days_open": "Days open in a year",
}
_SHARE = "A share, such as 25%."


@dataclass(frozen=True)
class Choice:
    """`ends` are a column's least and greatest figures, as typed."""

    name: str
    words: str
    hint: str = ""
    is_share: bool = False
    ends: tuple[str, ...] = ()

    @property
    def is_by_sector(self) -> bool:
        return not self.ends and self.name in (*BY_SECTOR, "mean_harvest")


def offered(study: Situation) -> dict[str, list[Choice]]:
    """Under the heading of each kind that the study has."""
    groups = {"From your table": list(_columns(study)), "Simulated": list(_simulated(study))}
    return {heading: own for heading, own in groups.items() if own}


def not_offered(study: Situation) -> list[str]:
    """The table's columns that cannot measure an issue."""
    numeric = {choice.name for choice in _columns(study)}
    return [name for name, _ in _headings(study) if name not in numeric]


def written(figure: object, *, is_share: bool = False) -> str:
    """A figure as its field shows it."""
    if isinstance(figure, bool) or not isinstance(figure, int | float):
        return "" if figure is None else str(figure)
    percent = float(f"{100 * figure:.15g}")
    is_exact = float(f"{percent / 100:.15g}") == figure
    return f"{as_typed(percent)}%" if is_share and is_exact else as_typed(figure)


def _simulated(study: Situation) -> Iterator[Choice]:
    units = (child(study.document.get(part), "unit") for part in ("stock", "production", "salmon"))
    unit = next(filter(None, units), "the same unit as the threshold")
    hints = dict.fromkeys(("mean_harvest", "final_median"), f"In {unit}.")
    measures = _SIMULATED | (_OF_SECTORS if study.sectors else {})
    for name, words in measures.items() if study.is_simulated else ():
        is_share = name in FRACTIONS
        is_percent = is_share or name == "catch_variability"
        yield Choice(name, words, _SHARE if is_percent else hints.get(name, ""), is_share)


def _columns(study: Situation) -> Iterator[Choice]:
    for name, table in _headings(study):
        with suppress(InputError):  # a column of remarks is no measure
            figures = table.numbers(name, money=True).tolist()
            is_share = any(text.endswith("%") for text in table.text(name))
            ends = [written(end(figures), is_share=is_share) for end in (min, max)]
            hint = f"In the table it runs from {ends[0]} to {ends[1]}."
            yield Choice(name, name, hint, is_share, tuple(ends))


def _headings(study: Situation) -> Iterator[tuple[str, Table]]:
    if study.table and study.table.data and (table := study.table.description.table):
        names = (name for name in table.columns if label_key(name) not in ("strategy", "state"))
        yield from ((name, table) for name in names)

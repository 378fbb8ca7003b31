"""What the rest of a study decides about the fields that its strategies need."""

from dataclasses import dataclass
from typing import Any

from fishwheel.app.screens.stock.forms import stock_kind
from fishwheel.study.text.places import child, name_of, tables_of
from fishwheel.study.text.syntax import Document


@dataclass(frozen=True)
class Setting:
    """Read from a study file that may be incomplete, or wrong."""

    study: Document

    @property
    def stock(self) -> str:
        return stock_kind(self.study)

    @property
    def is_simulated(self) -> bool:
        """If not, its strategies are at most the rows of a consequence table."""
        return bool(self.stock) or "risk" in self.study

    @property
    def has_ages(self) -> bool:
        return self.stock in ("given", "fitted")

    @property
    def unit(self) -> str:
        """Of stock sizes and harvests."""
        stock = self.study.get("stock" if self.has_ages else self.stock)
        if not self.has_ages or child(stock, "unit"):
            return str(
                child(stock, "unit") or ("fish" if self.stock == "salmon" else "catch units")
            )
        if child(stock, "weight") is not None:
            return str(child(stock, "biomass_unit") or "units of weight")
        numbers = child(stock, "numbers_unit") or "fish"
        return "fish" if numbers == "fish" else f"{numbers} of fish"

    @property
    def fleets(self) -> list[str]:
        return self.names("fleet")

    @property
    def sectors(self) -> list[str]:
        """Each of several fleets is one, unless others take its place."""
        replaced = [sector.get("fleet") for sector in tables_of(self.study, "sector")]
        apart = len(self.fleets) > 1 and not self.risk("merge_fleets")
        fleets = [name for name in self.fleets if apart and name not in replaced]
        return list(dict.fromkeys([*self.names("sector"), *fleets]))

    def sectors_with(self, *tables: Any) -> list[str]:
        """With any others that these tables by sector name, so that they can be emptied."""
        named = (name for table in tables if isinstance(table, dict) for name in table)
        return list(dict.fromkeys([*self.sectors, *named]))

    def names(self, kind: str) -> list[str]:
        return list(filter(None, map(name_of, tables_of(self.study, kind))))

    def table(self, kind: str, at: int) -> Document:
        return child(tables_of(self.study, kind), at) or {}

    def risk(self, key: str) -> Any:
        return child(self.study.get("risk"), key)

    def is_in_f(self, strategy: Document) -> bool:
        return bool(strategy.get("rate_of", self.risk("rate_of")) == "F")

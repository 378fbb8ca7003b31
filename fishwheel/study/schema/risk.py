"""The study-file tables of strategies against risk."""

from typing import Annotated, Any

from pydantic import Field, PlainValidator, WrapValidator

from fishwheel.study.schema.shares import StockSize
from fishwheel.study.schema.strategy import Practice
from fishwheel.study.schema.values import (
    MAX_YEARS,
    Amount,
    MeasureName,
    PanelReference,
    PathCount,
    Positive,
    Share,
    one_or_each_year,
)


def _names_or_all(value: object) -> bool | list[str]:
    if isinstance(value, bool):
        return value
    if isinstance(value, list) and all(isinstance(each, str) for each in value):
        return list(dict.fromkeys(value))
    raise ValueError('write true for every variant, or list their names, as in ["base"].')


class RiskSection(Practice):
    """[risk]"""

    years: Annotated[int, Field(ge=1, le=MAX_YEARS)]
    measure: MeasureName = "mature"
    threshold: StockSize
    target: StockSize | None = None  # a stock of this size is rebuilt; by default, the threshold
    worthwhile_harvest: Amount | None = None
    limit: Share | None = None
    paths: PathCount = 10_000  # in each state
    max_exploitation: Annotated[float, Field(gt=0, le=1)] = 0.95
    last_harvest: Amount | None = None
    interim_catch: Annotated[Amount, WrapValidator(one_or_each_year)] | None = None
    probabilities: PanelReference | None = None
    large_length: Positive | None = None
    merge_fleets: bool = False
    compare_variants: Annotated[Any, PlainValidator(_names_or_all)] = False

    @property
    def interim_catches(self) -> tuple[float, ...]:
        """One for each year before the rules start."""
        catch: Any = self.interim_catch
        return () if catch is None else catch if isinstance(catch, tuple) else (catch,)

"""A given stock's values: numbers or a table, exact or uncertain."""

from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from fishwheel.study.schema.section import StudySection, check_keys
from fishwheel.study.schema.values import OR_YEAR_RANGE, Name, Share, Year, checked_number
from surveys.errors import UnplacedError

_MOST_CV = 3.0  # more is a percentage
_SPREAD = ("cv", "correlation", "covariance")
_KEYS = {
    "draws": ("draws", "column"),
    "file": ("file", "years", "column", *_SPREAD),
    "value": ("value", *_SPREAD),
}


class ValuesSection(StudySection):
    """Where the values come from, and how uncertain they are."""

    value: float | list[float] | None = None
    file: Name | None = None
    years: Annotated[list[Year], Field(min_length=1), OR_YEAR_RANGE] | None = None
    column: Name | None = None
    draws: Name | None = None
    cv: float | list[float] | None = None
    correlation: Share = 1.0  # between any two ages
    covariance: Name | None = None

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        given = self.model_fields_set
        form = next((form for form in _KEYS if form in given), None)
        if form is None:
            raise UnplacedError("this gives no values.", "Add value, file or draws.")
        check_keys(form, given, (), _KEYS[form])
        for pair in ("cv", "covariance"), ("years", "column"):
            if given >= set(pair):
                raise UnplacedError(f"{' and '.join(pair)} exclude each other.", "Remove one.")
        if "correlation" in given and self.cv is None:
            raise UnplacedError("correlation has no effect without cv.", "Remove it.")
        for cv in self.cv if isinstance(self.cv, list) else [self.cv or 0.0]:
            if not 0 <= cv <= _MOST_CV:
                why = f"a cv must be from 0 to {_MOST_CV:g}, not {cv:g}."
                raise UnplacedError(why, "Write 20% as 0.2.")
        return self


def spelled_out(given: object, most: float) -> dict[str, Any]:
    """The keys that a number, a list or a file's name is short for, with the numbers checked."""
    if isinstance(given, str) and not given.strip("% ").replace(".", "", 1).isdecimal():
        return {"file": given}
    table: dict[str, Any] = dict(given) if isinstance(given, dict) else {"value": given}
    if isinstance(table.get("value"), list):
        table["value"] = [checked_number(each, most) for each in table["value"]]
    elif "value" in table:
        table["value"] = checked_number(table["value"], most)
    return table

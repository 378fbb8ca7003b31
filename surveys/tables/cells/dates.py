"""Recognising the dates that spreadsheets make of fractions and age classes."""

import re
from datetime import date, timedelta

_MONTHS = (
    "jan|ene|gen|янв",
    "feb|fév|fev|фев",
    "mar|mär|mrz|mrt|мар",
    "apr|avr|abr|апр",
    "may|mai|mei|mag|maj|май|мая",
    "jun|juin|giu|июн",
    "jul|juil|lug|июл",
    "aug|aoû|ago|авг",
    "sep|set|сен",
    "oct|okt|out|ott|окт",
    "nov|ноя",
    "dec|dez|déc|dic|des|дек",
)
_ENDINGS = r"(?:uary|ruary|ch|il|e|y|ust|t|tember|ober|ember|v|r|s|l)?\.?"
_MONTH = rf"(?P<month>{'|'.join(_MONTHS)}){_ENDINGS}"
_YEAR = r"(?:[-/., ]+\d{2,4})?"
_TIME = r"(?:[ T]\d\d?:\d\d.*)?"
_FORMS = tuple(
    re.compile(form + _TIME, re.IGNORECASE | re.ASCII)
    for form in (
        r"\d{4}[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)",
        r"(?P<month>\d\d?)[-/.](?P<day>\d\d?)[-/.](?:\d{4}|\d\d)",
        rf"(?P<day>\d\d?)[-/. ]+{_MONTH}{_YEAR}",
        rf"{_MONTH}[-/. ]+(?P<day>\d\d?){_YEAR}",
        r"(?P<month>\d\d?)[月월] ?(?P<day>\d\d?)[日일]",
    )
)
_DAY_ZERO = date(1899, 12, 30)
_SERIALS = range(32_874, 73_051)  # 1990 to 2099


def date_parts(text: str) -> tuple[int, int] | None:
    """The day and month of a text that is a date, the smaller first; otherwise None.

    >>> date_parts("3-Jan"), date_parts("2026-03-01"), date_parts("1/3")
    ((1, 3), (1, 3), None)
    """
    for form in _FORMS:
        if found := form.fullmatch(text.lower()):
            month = found["month"]
            if not month.isdigit():
                month = next(str(n) for n, m in enumerate(_MONTHS, 1) if month in m.split("|"))
            low, high = sorted((int(month), int(found["day"])))
            return low, high
    return None


def serial_parts(value: float) -> tuple[int, int] | None:
    """As `date_parts`, for the count of days that a spreadsheet stores.

    >>> serial_parts(46025)
    (1, 3)
    """
    if not float(value).is_integer() or int(value) not in _SERIALS:
        return None
    day = _DAY_ZERO + timedelta(days=value)
    return min(day.day, day.month), max(day.day, day.month)


def date_advice(text: str) -> str:
    """How a label or number became this date, and how to stop that; empty if it is no date."""
    parts = date_parts(text)
    if parts is None:
        return ""
    low, high = parts
    typed = f"{low}.{high}" if low == high else f"{low}.{high}, {high}.{low}"
    return (
        f"Excel turns entries such as {typed} or {low}/{high} into dates. "
        "Format the cells as text and type them again."
    )

"""Numbers as people write them: decimal commas, grouped thousands, percentages, fractions."""

import math
import re
import unicodedata
from collections.abc import Callable, Iterable

from surveys.errors import UnplacedError
from surveys.tables.cells.dates import date_advice, date_parts, serial_parts
from surveys.tables.text import clean_label, quoted

MISSING = frozenset({"", "na", "n/a", "#n/a", "nan", "null"})
RECALCULATE = "Open the file in Excel and save it; in LibreOffice, press Ctrl+Shift+F9 first."
UNCALCULATED = "this is a formula with no value, as it was never calculated.", RECALCULATE
_EXPONENT = r"(?:[eE][-+]?\d{1,4})?"
_GROUPS = r"[1-9]\d{0,2}(?:%s\d{3})+"
_SPACED = _GROUPS % "[ ']"
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}", re.ASCII)
_WHOLE = re.compile(rf"[-+]?(?:\d+{_EXPONENT}|{_SPACED})", re.ASCII)
_WITH_MARK = {
    mark: re.compile(
        rf"[-+]?(?:(?:\d+[{mark}]\d*|[{mark}]\d+){_EXPONENT}"
        rf"|(?:{_GROUPS % group}|{_SPACED})(?:[{mark}]\d*)?)",
        re.ASCII,
    )
    for mark, group in ((".", ","), (",", r"\."))
}
_SIGNS = str.maketrans("−–’⁄٫", "--'/.")
CURRENCIES = "$€£¥"
OR_A_WORKBOOK = ", or save the table as a workbook"


class CellError(UnplacedError):
    """What is wrong with a cell and how to mend it; the caller adds the place."""


class SpreadsheetError(CellError):
    """One whose fix is for the program that made the file."""


def parse_number(text: str, decimal: str | None = None) -> float:
    """The value of a cell, NaN if it is empty. `decimal` settles 1,234 and 1.234.

    >>> parse_number("1 234,5"), parse_number("12.5%"), parse_number("1,234", ".")
    (1234.5, 0.125, 1234.0)
    """
    plain = _plain(text)
    if plain.lower() in MISSING:
        return math.nan
    digits = plain.removesuffix("%").rstrip()
    marks = _possible_marks(digits)
    if not marks:
        raise _no_number(text)
    if _EITHER.fullmatch(digits):
        if decimal is None:
            raise SpreadsheetError(*_why_ambiguous(digits))
        marks = decimal
    bare = re.sub(f"[ '{',' if marks[0] == '.' else '.'}]", "", digits).replace(",", ".")
    value = float(bare)
    if not math.isfinite(value):
        raise CellError(f"{quoted(text)} is too large to be a measurement.", "Correct it.")
    return float(f"{value / 100:.15g}") if plain.endswith("%") else value


def money_parser(texts: Iterable[str]) -> Callable[[str, str | None], float]:
    """`parse_number` for a column that may carry a currency's sign; two currencies are refused.

    >>> money_parser(["$0", "$1,500"])("$1,500", None)
    1500.0
    """
    signs = set("".join(texts)) & set(CURRENCIES)
    if len(signs) != 1:
        return parse_number
    (sign,) = signs

    def parse(text: str, decimal: str | None = None) -> float:
        # A sign in front goes with a decimal point, except for the euro's.
        usual = "." if sign != "€" and text.lstrip("-− ").startswith(sign) else None
        return parse_number(text.replace(sign, "").strip(), decimal or usual)

    return parse


def parse_ratio(text: str, decimal: str | None = None) -> float:
    """A comparison such as 3, 0.33, 1/3 or 1:3, NaN if empty; never a date's serial number.

    >>> parse_ratio("1/4"), parse_ratio("½"), parse_ratio("3:1")
    (0.25, 0.5, 3.0)
    """
    plain = _plain(text).removeprefix("=")
    if plain.lower() in MISSING:
        return math.nan
    if parts := date_parts(plain):
        raise SpreadsheetError(f"{clean_label(text)} is a date, not a comparison.", _retype(parts))
    if re.fullmatch(r"\d\d:\d\d(:\d\d)?|\d:\d\d(:\d\d)?", plain) and not plain.startswith("1:1"):
        raise SpreadsheetError(
            f"{plain} is a time, not a comparison.", "Excel turns 1:3 into one. Type '1/3."
        )
    terms = [term.strip() for term in re.split("[/:]", plain.removeprefix("0 "))]
    if len(terms) > 2 or not all(map(_possible_marks, terms)):
        if text.startswith("="):
            raise _no_number(text)
        raise CellError(f"{quoted(text)} is not a comparison.", "Write a number such as 3 or 1/3.")
    values = [parse_number(term, decimal) for term in terms]
    if len(values) == 1 and (parts := serial_parts(values[0])):
        raise SpreadsheetError(
            f"{plain} is a date's serial number, not a comparison.", _retype(parts)
        )
    ratio = values[0] / values[-1] if len(values) == 2 and min(values) > 0 else min(values)
    if not 0 < ratio < math.inf:
        raise CellError(
            f"a comparison must be above 0, and {plain} is not.",
            "Write 1/3 where the second matters three times as much, or leave the cell empty.",
        )
    return ratio


def is_number(text: str) -> bool:
    """Whether a cell is a number under either decimal mark."""
    return bool(_possible_marks(_plain(text).removesuffix("%").rstrip()))


def decimal_marks(texts: Iterable[str]) -> set[str]:
    """The decimal marks that these cells prove: 12,5 and 1.234.567 both prove a comma."""
    marks = (_possible_marks(_plain(text).removesuffix("%").rstrip()) for text in texts)
    return {mark for mark in marks if len(mark) == 1}


def _plain(text: str) -> str:
    if text.isascii() and text.isprintable():
        return text.strip().removeprefix("'")
    # A raised footnote mark, or the ½ of 1½, must not join the digits before it.
    apart = re.sub(r"(?<=\d)(?=[²³¹⁰-₉¼-¾⅐-⅞①-⑳])", "^", clean_label(text))
    return unicodedata.normalize("NFKC", apart).translate(_SIGNS).removeprefix("'")


def _possible_marks(digits: str) -> str:
    if _WHOLE.fullmatch(digits):
        return ".,"
    return "".join(mark for mark, form in _WITH_MARK.items() if form.fullmatch(digits))


def _no_number(text: str) -> CellError:
    if advice := date_advice(clean_label(text)):
        return SpreadsheetError(f"{clean_label(text)} is a date, not a number.", advice)
    if text.startswith(("#", "Err:")):
        return SpreadsheetError(
            f"{quoted(text)} is a spreadsheet's error, not a number.", "Mend the formula."
        )
    if text.startswith("="):
        return SpreadsheetError(f"{quoted(text)} is a formula with no value.", RECALCULATE)
    if text in {"TRUE", "FALSE"}:
        return CellError(f"{quoted(text)} is not a number.", "Write 1 for true and 0 for false.")
    if _plain(text) in {"-", "--", "—", ".", "?"}:
        return CellError(
            f"{quoted(text)} could mean zero or unknown.",
            "Write the number, or leave the cell empty.",
        )
    return CellError(
        f"{quoted(text)} is not a number.", "Write the number alone, with no words or units."
    )


def _why_ambiguous(digits: str) -> tuple[str, str]:
    whole, fraction = re.split("[.,]", digits)
    return (
        f"{digits} is ambiguous: its {'comma' if ',' in digits else 'point'} could be a thousands "
        f"separator or a decimal mark, and the table does not settle which.",
        f"Write {whole}{fraction} or {digits}0{OR_A_WORKBOOK}.",
    )


def _retype(parts: tuple[int, int]) -> str:
    fraction = f"{parts[0]}/{parts[1]}"
    return f"Excel turns {fraction} into a date. If that was meant, type '{fraction}."

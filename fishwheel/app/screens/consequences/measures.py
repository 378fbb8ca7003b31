"""A row for each issue: its measure, and what that measure's figures are worth."""

from dataclasses import dataclass, field, replace
from typing import Any

from starlette.responses import Response

from fishwheel.app.problems import at_field
from fishwheel.app.screens.consequences.choices import Choice, offered, written
from fishwheel.app.screens.consequences.situation import Situation
from fishwheel.app.visit import Visit
from fishwheel.study.editing import with_values
from fishwheel.study.locating import STUDY_FILE
from fishwheel.study.schema.stakeholders import MeasureSection
from fishwheel.study.text.places import Key, child, spelled
from fishwheel.study.validation import validated
from surveys.errors import InputError, Problems
from surveys.tables.text import label_key
from surveys.tables.typed import typed_table

_CURVES = ("points", "steps")
_TEXTS = ("sector", "shape", "worst", "best")


@dataclass(frozen=True)
class Row:
    """What an issue's fields hold. `shape` is the key of a curve, or empty for a straight line."""

    issue: str  # as the study file spells it, if it does
    is_in_outline: bool
    choice: Choice | None = None
    sector: str = ""
    shape: str = ""
    worst: str = ""
    best: str = ""
    pairs: list[list[str]] = field(default_factory=list)

    @property
    def key(self) -> Key:
        return "stakeholders", "measures", self.issue

    def claim(self, *steps: str) -> str:
        return spelled((*self.key, *steps), {})


def rows(study: Situation) -> list[Row]:
    """The outline's lowest issues, and then any others that still have a measure."""
    spellings = {label_key(issue): issue for issue in study.measures}
    issues = [spellings.get(label_key(issue), issue) for issue in study.issues]
    choices = _choices(study)
    return [
        _filled(Row(issue, issue in issues), study.measures.get(issue), choices)
        for issue in dict.fromkeys([*issues, *study.measures])
    ]


def save(visit: Visit) -> Response:
    study, problems = Situation(visit), Problems()
    choices, values = _choices(study), dict[Key, Any]()
    for at, shown in enumerate(rows(study)):
        typed = replace(
            shown,
            choice=_choice(visit.text(f"measure-{at}"), choices),
            pairs=visit.rows(f"pairs-{at}"),
            **{name: visit.text(f"{name}-{at}").strip() for name in _TEXTS},  # type: ignore[arg-type]
        )
        if typed != shown:
            with problems.gathered():
                values[shown.key] = _entry(typed)
    problems.refuse()
    if values and not any(
        (study.measures | {str(key[-1]): v for key, v in values.items()}).values()
    ):
        values = {("stakeholders", "measures"): None}
    return visit.save("the measures", {STUDY_FILE: with_values(visit.read() or b"", values)})


def _choices(study: Situation) -> dict[str, Choice]:
    return {label_key(each.name): each for own in offered(study).values() for each in own}


def _choice(name: str, choices: dict[str, Choice]) -> Choice | None:
    """A measure that is not on offer is kept as it is, for the study's check to judge."""
    return choices.get(label_key(name), Choice(name, name)) if name else None


def _filled(row: Row, entry: object, choices: dict[str, Choice]) -> Row:
    if entry is None:
        return row
    choice = _choice(written(child(entry, "measure")) or "?", choices)
    is_share = bool(choice and choice.is_share)
    shape = next((key for key in _CURVES if isinstance(child(entry, key), list)), "")
    pairs = [
        [written(child(pair, 0), is_share=is_share), written(child(pair, 1), is_share=True)]
        for pair in child(entry, shape) or ()
    ]
    worst, best = (written(child(entry, end), is_share=is_share) for end in ("worst", "best"))
    sector = written(child(entry, "sector"))
    return Row(row.issue, row.is_in_outline, choice, sector, shape, worst, best, pairs)


def _entry(row: Row) -> dict[str, Any] | None:
    """The issue's line in [stakeholders.measures]."""
    if row.choice is None:
        return None
    entry: dict[str, Any] = {"measure": row.choice.name}
    if row.sector and row.choice.is_by_sector:
        entry["sector"] = row.sector
    is_share, problems = row.choice.is_share, Problems()
    if row.shape in _CURVES:
        entry[row.shape] = sorted(
            [_figure(text, row.claim(), share) for text, share in ((x, is_share), (y, True))]
            for x, y, *_ in ([*pair, ""] for pair in row.pairs)
        )
    else:
        for end, text in ("worst", row.worst), ("best", row.best):
            with problems.gathered():
                entry[end] = _figure(text, row.claim(end), is_share)
    problems.refuse()
    if len(entry.get(row.shape, "..")) < 2:
        raise at_field(row.claim(), "this needs two rows or more.", "Fill them in.")
    for fault in validated(MeasureSection, entry)[1]:
        raise at_field(row.claim(), fault.message, fault.fix.replace("[figure, value]", "figure"))
    return entry


def _figure(text: str, claim: str, is_share: bool) -> float:
    if not text:
        raise at_field(claim, "a figure is missing.", "Fill it in.")
    try:
        figure = float(typed_table("", ["figure"], [[text]]).numbers("figure", money=True)[0])
    except InputError as error:
        raise at_field(claim, error.problems[0].message, error.problems[0].fix) from None
    if is_share and abs(figure) > 1 and not text.endswith("%"):
        raise at_field(claim, f"this is a share, and {text} is over 1.", f"Did you mean {text}%?")
    return int(figure) if figure.is_integer() and abs(figure) < 1e15 else figure

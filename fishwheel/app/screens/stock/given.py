"""The fields of a stock whose numbers come from elsewhere, some of which a fitted one shares."""

from collections.abc import Callable
from typing import Any

from fishwheel.app.fields.form import Field, Form, Group, Part, short_for
from fishwheel.app.fields.grids import ByAge, Column, Rows
from fishwheel.app.fields.kinds import (
    BY_AGE,
    CHOICE,
    FRACTION,
    NUMBER,
    SHARE,
    SPAN,
    TEXT,
    TICK,
    or_words,
    several,
)
from fishwheel.app.fields.showing import value_at, written_out
from fishwheel.app.problems import at_field
from fishwheel.study.schema.stock import GivenStock
from fishwheel.study.text.places import Key, child
from fishwheel.study.text.syntax import Document

_COLUMNS = {
    "abundance": Column("Numbers", always_listed=True),
    "survival": Column("Survival", shares=True),
    "natural_mortality": Column("Natural mortality"),
    "maturity": Column("Maturity", shares=True),
    "selectivity": Column("Selectivity", shares=True),
    "weight": Column("Weight"),
    "length": Column("Length", always_listed=True),
    "catch_weight": Column("Weight in the catch"),
    "spawning_weight": Column("Weight at spawning"),
    "spawning_output": Column("Spawning output of a female"),
}
_RARE = ("catch_weight", "spawning_weight", "spawning_output")  # columns only where they are given
_OF_THE_CURVE = {"steepness": "Steepness", "r0": "Unfished recruits", "sigma": "Scatter, sigma"}
CURVES = {"beverton-holt": "Beverton-Holt", "ricker": "Ricker", "hockey-stick": "Hockey stick"}

PLUS_GROUP = Field("plus_group", "The last age keeps its survivors", "A plus group.", TICK)
FISHING = Field(
    "fishing",
    "Fishing happens",
    kind=CHOICE,
    words={"pulse": "at the start of the year", "continuous": "all through the year"},
)
UNITS = [
    Field("numbers_unit", "Numbers are in", kind=CHOICE),
    Field("weight_unit", "A fish’s weight is in", kind=CHOICE),
    Field("biomass_unit", "Stock sizes and harvests are in", "Where weights are given.", CHOICE),
]
SPAWNING = Group(
    "Spawning",
    [
        Field(
            "of",
            "The spawners are",
            kind=CHOICE,
            words={"mature": "the mature fish", "escapement": "the mature fish not caught"},
        ),
        Field("timing", "When in the year", "The share of the year gone.", or_words(SHARE)),
        Field("female_share", "Share that counts", "50% to count the females alone.", SHARE),
    ],
    key=("spawning",),
    folded=True,
)


def lengths(*more: Field) -> Group:
    """What length limits need."""
    parts = [
        Field("length.l_inf", "Greatest mean length, L∞"),
        Field("length.k", "Growth rate, k"),
        Field("length.t0", "Age at no length, t₀"),
        *more,
        Field("length_cv", "Spread within an age", "As a share of its mean length.", SHARE),
    ]
    about = "For length limits: a growth curve, or a length at each age. Keep to one unit."
    return Group("Lengths", parts, about, folded=True)


def one_length(table: Document, old: Document) -> None:
    """Refuse lengths at age beside a curve."""
    if child(table.get("length"), "value") is not None:
        why = "there is both a growth curve and a length at each age."
        raise at_field("stock.length.l_inf", why, "Empty one of them.")


def _values_or_file(word: str) -> Callable[[Any], Any]:
    return lambda value: {word: value} if isinstance(value, str) else short_for("value")(value)


_LONGHAND: dict[Key, Callable[[Any], Any]] = {
    **{(key,): _values_or_file("file") for key in _COLUMNS},
    **{("recruitment", key): _values_or_file("file") for key in _OF_THE_CURVE},
    ("abundance",): _values_or_file("draws"),
}


def form(study: Document) -> Form:
    """Values that come from a file or a curve have no column in the grid."""
    stock = written_out(Form(("stock",), GivenStock, (), _LONGHAND), study)
    elsewhere = [key for key in _COLUMNS if key in stock and "value" not in stock[key]]
    absent = [key for key in _RARE if key not in stock]
    columns = {key: own for key, own in _COLUMNS.items() if key not in (*elsewhere, *absent)}
    about = (
        "Numbers are those before the first harvest. Give the yearly survival from natural causes, "
        "or else the rate of natural mortality. With weights, stock sizes are biomass."
    )
    rare = [Field((key, "value"), _COLUMNS[key].heading, kind=BY_AGE) for key in absent]
    parts: list[Part] = [
        Field((), "The stock at each age", about, ByAge(columns)),
        *(Field(key, _COLUMNS[key].heading) for key in elsewhere if key != "length"),
        Field("year", "Year of the first harvest"),
        FISHING,
        PLUS_GROUP,
        Group(
            "Units",
            [*UNITS, Field("unit", "Or just call the amounts", "This converts nothing.", TEXT)],
            folded=True,
        ),
        _uncertainty(stock),
        _curve(stock),
        SPAWNING,
        lengths(),
        _PAST,
    ]
    if rare:
        about = "Where they differ from the weight above: one for each age, with ; between."
        parts.append(Group("Other weights", rare, about, folded=True))
    return Form(("stock",), GivenStock, parts, _LONGHAND, one_length)


def _uncertainty(stock: Document) -> Group:
    parts = []
    for key, column in _COLUMNS.items():
        own, words = stock.get(key, {}), column.heading
        if "covariance" in own and "value" in own:
            parts.append(Field((key, "covariance"), f"{words}: file of covariances", kind=TEXT))
        elif key != "length" and ("value" in own or (key == "abundance" and not own)):
            parts.append(
                Field((key, "cv"), f"{words}: CV", kind=several(SHARE, or_one=True), blank="exact")
            )
        if "value" in own and (key == "abundance" or "correlation" in own):
            about = "At 1, all ages err together."
            parts.append(Field((key, "correlation"), f"{words}: correlation", about, FRACTION))
    about = "What is taken as exact understates the risk. Give one CV, or one for each age."
    return Group("Uncertainty", parts, about, folded=True)


def _curve(stock: Document) -> Group:
    numbers = []
    for key, words in _OF_THE_CURVE.items():
        own = value_at(stock, ("recruitment", key)) or {"value": None}
        if "value" in own:
            numbers += [
                Field((key, "value"), words),
                Field((key, "cv"), f"{words}: CV", kind=SHARE, blank="exact"),
            ]
        else:
            numbers.append(Field(key, words))
    numbers += [
        Field("lag", "Years from spawning to recruiting", blank="the first age"),
        Field("autocorrelation", "Autocorrelation", "How far a year’s luck carries on.", FRACTION),
        Field("bias_correction", "The curve gives mean recruits", "And not the median.", TICK),
    ]
    parts: list[Part] = [
        Field("curve", "Curve", kind=CHOICE, words=CURVES, blank="None"),
        Group("", numbers, when=("recruitment.curve", CURVES)),
    ]
    about = "Without a curve, each state of nature says how many young fish to expect."
    return Group("Recruitment curve", parts, about, ("recruitment",), folded=True)


_UNTIL = "Oldest year first, ending in the year before the first harvest."
_PAST = Group(
    "The past",
    [
        Field("past_recruits", "Past recruits", _UNTIL, Rows({"Numbers at the first age": NUMBER})),
        Field("past_spawners", "Past spawners", _UNTIL, Rows({"Spawners": NUMBER})),
        Field("last_f", "Last year’s mean F"),
        Field("mean_f_ages", "Ages of mean F", "Such as 3 to 6.", SPAN, blank="the most fished"),
        Field(
            "recruits_unseen",
            "This year’s recruits are not yet known",
            "They are then drawn like later ones.",
            TICK,
        ),
    ],
    folded=True,
)

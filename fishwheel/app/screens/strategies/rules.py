"""The fields of a strategy: its rule, or its regulations by sector."""

from dataclasses import replace

from fishwheel.app.fields.form import Each, Field, Form, Group, Part, When, short_for
from fishwheel.app.fields.grids import Rows
from fishwheel.app.fields.kinds import (
    CHOICE,
    NUMBER,
    PARAGRAPH,
    RATE,
    RATE_IN_F,
    SHARE,
    SIZE,
    SPAN,
    TEXT,
    TICK,
)
from fishwheel.app.screens.strategies.practice import HARVESTS, division, practice
from fishwheel.app.screens.strategies.setting import Setting
from fishwheel.study.schema.strategy import StrategySection
from fishwheel.study.text.places import tables_of
from fishwheel.study.text.syntax import Document

NAME = Field("name", "Name", kind=TEXT, needed=True)
RULES = {
    "regulations": "Bag, length and season limits",
    "constant": "A constant rate",
    "steps": "A rate in steps",
    "sliding": "A sliding rate",
    "quota": "A quota",
    "escapement": "An escapement goal",
    "closure": "No fishing",
}
KEEPING = [
    Field("bag", "Bag limit", "Fish kept on a trip."),
    Field("min_length", "Minimum length"),
    Field("max_length", "Maximum length"),
    Field("harvest_slot", "Or keep only lengths", "Such as 38 to 48.", SPAN),
    Field("protected_slot", "Release lengths", "Such as 50 to 70.", SPAN),
]
_REGULATED: When = ("rule", ["regulations"])


def strategy(setting: Setting, at: int) -> Form:
    """Where nothing is simulated, a strategy only marks or describes a row of the consequences."""
    table = setting.table("strategy", at)
    today = Field("status_quo", "This is what is done today", kind=TICK)
    about = Field("description", "Description", "For the report.", PARAGRAPH)
    if not setting.is_simulated:
        return Form(("strategy", at), StrategySection, [NAME, today, about])
    offered = RULES | {
        "regulations": RULES["regulations"]
        if setting.sectors or table.get("rule") == "regulations"
        else None
    }
    change = [
        Field("from", "From the year"),
        Field("productivity", "Recruits are multiplied by"),
        *([Field("survival_factor", "Survival is multiplied by")] if setting.has_ages else []),
    ]
    closable = ("rule", ["constant", "quota", "regulations"])
    rare: list[Part] = [
        about,
        Group("Habitat work", change, "A change to the stock itself.", ("change",)),
    ]
    parts: list[Part] = [
        NAME,
        Field("rule", "Rule", kind=CHOICE, words=offered, needed=True),
        today,
        *_harvest(setting, table),
        Field("threshold", "Closed below", size_help(setting), SIZE, closable, blank="never"),
        *_regulations(setting, table),
        *division(setting, table, ("rule", HARVESTS)),
        Group(
            "How it is applied",
            practice(setting, of_one=True),
            "Only where this strategy differs from the rest.",
            folded=True,
        ),
        Group("Description and habitat", rare, folded=True),
    ]
    return Form(
        ("strategy", at),
        StrategySection,
        parts,
        {("knowledge",): short_for("kind")},
        _with_regulations,
    )


def size_help(setting: Setting) -> str:
    """How to give a stock size."""
    shares = "" if setting.stock == "salmon" else ", or such as 40% of unfished"
    return f"In {setting.unit}{shares}."


def _harvest(setting: Setting, table: Document) -> list[Part]:
    rate, words = (RATE_IN_F, "F") if setting.is_in_f(table) else (RATE, "Rate")
    size, pairs = size_help(setting), Rows({"Stock size": SIZE, words: rate})
    about = "Such as 0.3, or 75% of Fmsy." if words == "F" else "The share of the stock taken."
    quotas = Rows({f"Quota, {setting.unit}": NUMBER}, or_one=True)
    fields = {
        "constant": Field("rate", words, about, rate),
        "steps": Field(
            "steps", "Steps", f"Closed below the first; each holds from its size up. {size}", pairs
        ),
        "sliding": Field(
            "points",
            "Points",
            f"Closed below the first; a line joins each to the next. {size}",
            pairs,
        ),
        "quota": Field(
            "quota",
            "Quota",
            "One for all years, or a row for each; the last holds from then on.",
            quotas,
        ),
        "escapement": Field("escapement", "Leave this many", size, SIZE),
    }
    return [
        *(replace(field, when=("rule", [rule]), needed=True) for rule, field in fields.items()),
        Field(
            "max_rate",
            "But never more than",
            "A share of the stock.",
            SHARE,
            ("rule", ["quota", "escapement"]),
        ),
    ]


def _regulations(setting: Setting, table: Document) -> list[Part]:
    steps = tables_of(table, "step")
    sectors = setting.sectors_with(*(own.get("regulations") for own in (table, *steps)))
    if not sectors:
        return []
    bag, *lengths = KEEPING
    rare = [
        Field("season", "Or the share of the season open", kind=SHARE),
        Field("max_trips", "Most trips in a year"),
        Field("permits", "Permits"),
        Field("trips_factor", "Trips are multiplied by", "As people answer these limits."),
        Field("quota", "Or a quota", f"In {setting.unit}; only length limits go with it."),
        Field("rate", "Or a share of the stock", "Only length limits go with it.", SHARE),
    ]
    limits: list[Part] = [
        replace(bag, when=_REGULATED),
        *lengths,
        Field("days", "Days open", "0 closes it.", when=_REGULATED, blank="the full season"),
        Field("catch_and_release", "Catch and release only", kind=TICK, when=_REGULATED),
        Group("Trips, permits and quotas", rare, folded=True, when=_REGULATED),
    ]
    by_sector = [Group(f"Limits for {name}", limits, key=("regulations", name)) for name in sectors]
    about = (
        "From a stock size up, these take the place of all the limits above. "
        "If there are none above, it is closed below the first step."
    )
    return [
        Group("", by_sector, when=("rule", ["regulations", *HARVESTS])),
        Each(
            "step",
            "step",
            [Field("from", "From a stock of", size_help(setting), SIZE), *by_sector],
            about,
            _REGULATED,
        ),
    ]


def _with_regulations(table: Document, old: Document) -> None:
    """No limits is an empty table; having no table means closed below the first step."""
    for step in tables_of(table, "step"):
        step.setdefault("regulations", {})
    if table.get("rule") == "regulations" and not table.get("step"):
        table.setdefault("regulations", {})
    elif table.get("regulations") == {} and (
        table.get("rule") != "regulations" or not old.get("step")
    ):
        del table["regulations"]

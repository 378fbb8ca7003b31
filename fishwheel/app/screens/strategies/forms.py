"""The fields of what counts as trouble, of a state of nature, and of a sector."""

from dataclasses import replace

from fishwheel.app.fields.form import Field, Form, Group, Part, short_for
from fishwheel.app.fields.grids import Rows
from fishwheel.app.fields.kinds import (
    CHOICE,
    FRACTION,
    FRACTIONS,
    NUMBER,
    RUN,
    SHARE,
    SIZE,
    or_words,
)
from fishwheel.app.screens.stock.given import CURVES
from fishwheel.app.screens.strategies.practice import MEASURES, division, practice
from fishwheel.app.screens.strategies.rules import KEEPING, NAME, size_help
from fishwheel.app.screens.strategies.setting import Setting
from fishwheel.study.schema.risk import RiskSection
from fishwheel.study.schema.sector import SectorSection
from fishwheel.study.schema.state import StateSection

RECRUITS = {
    "constant": "the same each year",
    "lognormal": "scattered about one level",
    "resampled": "drawn from past years",
    "scripted": "set year by year",
    "fitted": "fitted to the past",
    **{key: f"about a {words} curve" for key, words in CURVES.items()},
}
HABITS = [
    Field("release_mortality", "Released fish that die", kind=SHARE, blank="0%"),
    Field("noncompliance", "Kept whatever the limits", "A share of the catch.", SHARE, blank="0%"),
    Field("voluntary_release", "Legal fish that are let go", kind=SHARE, blank="0%"),
    Field("dispersion", "Dispersion of catches", "The lower, the fewer trips take most fish."),
    Field("effort_response", "Effort response", "Trips follow the catch rate to this power."),
    Field(
        "hyperstability",
        "Hyperstability",
        "At 1, catch rates hold up as the stock falls.",
        FRACTION,
    ),
]


def risk(setting: Setting) -> Form:
    """[risk]"""
    size, unit = size_help(setting), f"In {setting.unit}."
    interim = Rows({f"Catch, {setting.unit}": NUMBER}, or_one=True)
    rare: list[Part] = [
        Field("target", "Rebuilt at", size, SIZE, blank="the threshold"),
        Field(
            "worthwhile_harvest", "Least worthwhile harvest", f"{unit} A year with less is lean."
        ),
        *(
            [Field("large_length", "A large fish is at least", "A length.")]
            if setting.sectors
            else []
        ),
        Field(
            "last_harvest", "Last year’s allowed harvest", "For the limits on its rise and fall."
        ),
        Field("max_exploitation", "Most that fishing can take", "Of any age, in a year.", SHARE),
        Field("paths", "Futures simulated in each state", blank="automatic"),
        Field(
            "interim_catch",
            "Interim catch",
            "A row for each year that passes before any rule starts.",
            interim,
        ),
    ]
    table = setting.study.get("risk")
    parts: list[Part] = [
        Field("threshold", "The stock should stay above", size, SIZE),
        *([Field("measure", "Counting", kind=CHOICE, words=MEASURES)] if setting.has_ages else []),
        Field(
            "limit",
            "Highest acceptable risk",
            "The chance of being below it, in the worst year.",
            SHARE,
        ),
        Field("years", "Years to look ahead"),
        Group(
            "What managers know, and how rules are applied",
            practice(setting),
            "For every strategy that does not say otherwise.",
            folded=True,
        ),
        *division(setting, table if isinstance(table, dict) else {}),
        Group("Rebuilding, interim catch and more", rare, folded=True),
    ]
    return Form(("risk",), RiskSection, parts, {("knowledge",): short_for("kind")})


def state(setting: Setting, at: int) -> Form:
    """[[state]]"""
    parts: list[Part] = [
        NAME,
        Field("probability", "Probability", "All must add up to 100%.", SHARE),
    ]
    if not setting.is_simulated:
        return Form(("state", at), StateSection, parts)
    what = {"production": "The growth rate is", "salmon": "Runs are"}.get(
        setting.stock, "Recruits are"
    )
    parts.append(Field("productivity", f"{what} multiplied by", "0.8 is a fifth less."))
    rare: list[Part] = [Field("survey_bias", "Surveys read so many times the truth")]
    if variants := {name: name for name in setting.names("variant")}:
        rare.append(
            Field(
                "variant",
                "The true stock is that of",
                kind=CHOICE,
                words=variants,
                blank="the study itself",
            )
        )
    if setting.has_ages:
        parts.append(_recruitment(setting))
        rare += [
            Field(
                "survival",
                "Natural survival",
                "One for all ages, or each with ; between.",
                FRACTIONS,
            ),
            Field("survival_factor", "Or survival is multiplied by"),
        ]
    parts.append(Group("Other differences", rare, folded=True))
    habits = [replace(field, blank="as usual") for field in HABITS]
    for name in setting.sectors_with(setting.table("state", at).get("sectors")):
        parts.append(
            Group(f"How {name} fish in this state", habits, key=("sectors", name), folded=True)
        )
    return Form(("state", at), StateSection, parts)


def _recruitment(setting: Setting) -> Group:
    def only(*kinds: str) -> tuple[str, tuple[str, ...]]:
        return "recruitment.kind", kinds

    level, past = or_words(NUMBER), "from the past"
    levels = "A number, or of the past: min, mean, median, max, percentile 5, year 1992."
    usual = "as the stock’s curve, or its past" if setting.stock == "given" else "as in the past"
    parts = [
        Field(
            "kind",
            "Recruits are",
            "The young fish that join each year.",
            CHOICE,
            words=RECRUITS,
            blank=usual,
        ),
        Field("value", "How many", levels, level, only("constant"), needed=True),
        Field("median", "Median", levels, level, only("lognormal"), blank=past),
        Field(
            "years", "From the years", "Such as 1993 to 2024.", RUN, only("resampled"), blank="all"
        ),
        Field("lowest", "Only the poorest so many", when=only("resampled")),
        Field(
            "alpha",
            "Alpha",
            "Recruits per spawner in a small stock.",
            when=only(*CURVES),
            blank=past,
        ),
        Field("beta", "Beta", "How crowding lowers that.", when=only(*CURVES), blank=past),
        Field(
            "sigma",
            "Scatter, sigma",
            "The SD of log recruits.",
            when=only("lognormal", *CURVES),
            blank=past,
        ),
        Field(
            "autocorrelation",
            "Autocorrelation",
            "How far a year’s luck carries on.",
            FRACTION,
            only("lognormal", *CURVES),
        ),
        Field(
            "values",
            "Each year in turn",
            f"The last one stays. {levels}",
            Rows({"Recruits": level}),
            only("scripted"),
            needed=True,
        ),
    ]
    return Group("", parts, key=("recruitment",))


def sector(setting: Setting, at: int) -> Form:
    """[[sector]]"""
    bag, *lengths = KEEPING
    last_year: list[Part] = [
        Field("trips", "Trips"),
        Field("kept", "Fish kept", "Single fish."),
        Field("harvest", "Or the harvest", f"In {setting.unit}."),
        bag,
        Group("Its length limits", lengths, folded=True),
    ]
    rare = [
        Field(
            "selectivity",
            "Selectivity",
            "One for each age, with ; between.",
            FRACTIONS,
            blank="the stock’s",
        ),
        Field("trips", "Trips in a full season", blank="last year’s"),
        Field(
            "catchability",
            "Catchability",
            "In place of last year: the share that one trip catches.",
            FRACTION,
        ),
        Field("trips_per_permit", "Trips for each permit"),
    ]
    if fleets := {name: name for name in setting.fleets}:
        rare.append(Field("fleet", "It is part of the fleet", kind=CHOICE, words=fleets))
    parts: list[Part] = [
        NAME,
        Field("season_days", "Days in a full season", blank="365"),
        Group("Last year", last_year, "This tells how much a trip catches.", ("last_year",)),
        Group("Habits", HABITS, folded=True),
        Group("Selectivity and effort", rare, folded=True),
    ]
    return Form(("sector", at), SectorSection, parts)

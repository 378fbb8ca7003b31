"""The fields of how a rule is applied, which serve all strategies or just one."""

from fishwheel.app.fields.form import Field, Group, Part, When
from fishwheel.app.fields.kinds import CHOICE, SHARE
from fishwheel.app.screens.strategies.setting import Setting
from fishwheel.study.text.syntax import Document

MEASURES = {
    "mature": "mature fish",
    "total": "all fish",
    "exploitable": "fish that can be caught",
    "mature_exploitable": "mature fish that can be caught",
    "spawners": "spawners, at spawning time",
}
_RATES = ["constant", "steps", "sliding"]
HARVESTS = [*_RATES, "quota", "escapement"]  # the rules that set one


def practice(setting: Setting, *, of_one: bool = False) -> list[Part]:
    """A strategy's own keys replace those that are given for all."""
    usual = "as for all strategies" if of_one else ""
    of_rates = ("rule", _RATES) if of_one else None
    of_harvests = ("rule", HARVESTS) if of_one else None
    bases: dict[str, str | None] = {"F": "a fishing mortality, F"}
    bases |= {
        key: f"a share of {own}" if setting.has_ages else None for key, own in MEASURES.items()
    }
    parts: list[Part] = [
        _knowledge(setting, usual),
        Field(
            "implementation.cv",
            "The harvest strays by",
            "A CV about what was allowed.",
            SHARE,
            blank=usual,
        ),
        Field("implementation.bias", "And is so many times that", "On average.", blank=usual),
        Field("max_increase", "Most it may rise in a year", "", SHARE, of_harvests, blank=usual),
        Field("max_decrease", "Most it may fall in a year", "", SHARE, of_harvests, blank=usual),
    ]
    if setting.stock != "salmon":
        blank = usual or "a share of the stock"
        parts.append(Field("rate_of", "A rate is", "", CHOICE, of_rates, bases, blank))
    return parts


def _knowledge(setting: Setting, usual: str) -> Group:
    survey, refit = ("knowledge.kind", ["survey"]), ("knowledge.kind", ["assessment"])
    is_fitted = setting.stock in ("fitted", "production")
    told = {
        "perfect": "the true stock",
        "survey": "a survey, with error",
        "assessment": "a new assessment each year" if is_fitted else None,
    }
    fallbacks = {"last": "use the last estimate", "close": "close the fishery"}
    blank = usual or "the true stock, by default"
    parts = [
        Field("kind", "The rule acts on", "", CHOICE, words=told, blank=blank),
        Field("cv", "The survey’s error", "A CV, such as 30%.", SHARE, survey, needed=True),
        Field("bias", "It reads so many times the truth", when=survey),
        Field("lag", "Years until it is used", when=survey),
        Field("every", "Years between surveys", when=survey),
        Field("fallback", "If an assessment fails", "", CHOICE, refit, fallbacks),
    ]
    return Group("", parts, key=("knowledge",))


def division(setting: Setting, table: Document, when: When | None = None) -> list[Part]:
    """Of a harvest among the sectors, if there are any."""
    parts = [
        field
        for name in setting.sectors_with(table.get("shares"), table.get("served_first"))
        for field in (
            Field(("served_first", name), f"First, for {name}", f"In {setting.unit}."),
            Field(("shares", name), f"Share of the rest for {name}", kind=SHARE),
        )
    ]
    return [Group("Dividing the harvest", parts, folded=True, when=when)] if parts else []

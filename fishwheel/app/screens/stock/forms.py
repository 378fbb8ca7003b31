"""Which form suits a study's stock, and the fields of those that are fitted."""

from collections.abc import Callable
from typing import Any

from fishwheel.app.fields.form import Each, Field, Form, Group, Part, short_for
from fishwheel.app.fields.kinds import BY_AGE, CHOICE, FILE, FRACTIONS, RUN, SHARE, SPAN, TEXT, TICK
from fishwheel.app.fields.showing import value_at
from fishwheel.app.problems import at_field
from fishwheel.app.screens.stock import given
from fishwheel.study.schema.production import ProductionSection
from fishwheel.study.schema.salmon import SalmonSection
from fishwheel.study.schema.stock import FittedStock
from fishwheel.study.text.places import Key, tables_of
from fishwheel.study.text.syntax import Document

_EACH_AGE = "One for all ages, or such as 0.2; 0.8; 1."
_UNKNOWNS = {
    "r": ("Growth rate, r", "The yearly growth of a small stock."),
    "K": ("Unfished stock, K", "In the unit of the catches."),
    "depletion": ("The first year’s stock, over K", "Left empty, it is 1: unfished."),
    "shape": ("Shape of the curve", "Left empty, it is 2, Schaefer’s; 1 is Fox’s."),
    "process_sd": ("Size of the good and bad years", "The standard deviation of log biomass."),
    "observation_sd": ("Error of the indices", "The standard deviation of each log index."),
}


def stock_kind(study: Document) -> str:
    """Empty if it has no stock."""
    if "production" in study:
        return "production"
    if "salmon" in study or "regression" in study:
        return "salmon"
    return "fitted" if study.get("source") else "given" if "stock" in study else ""


def stock_form(kind: str, study: Document) -> Form:
    """The main settings of this kind of stock."""
    forms = {"given": given.form, "fitted": _fitted, "production": _production, "salmon": _salmon}
    return forms[kind](study)


def _fitted(study: Document) -> Form:
    parts: list[Part] = [
        Field("ages", "Ages", "Such as 2 to 8.", RUN),
        Field("years", "Years of data", "Such as 2010 to 2025.", SPAN),
        given.PLUS_GROUP,
        Field("survival", "Natural survival", _EACH_AGE, FRACTIONS),
        Field("natural_mortality", "Or natural mortality, M", _EACH_AGE, BY_AGE),
        Field("maturity", "Share mature", _EACH_AGE, FRACTIONS),
        Field("weight", "Weight of a fish", "Without it, all is counted in fish.", BY_AGE),
        given.FISHING,
        Group("Units", given.UNITS, folded=True),
        given.SPAWNING,
        given.lengths(Field("length.value", "Or the mean length at each age", kind=BY_AGE)),
    ]
    return Form(("stock",), FittedStock, parts, {("length",): short_for("value")}, given.one_length)


def _production(study: Document) -> Form:
    index: list[Part] = [
        Field("file", "File", "A table of year and value.", FILE),
        Field("timing", "When in the year", "The share of the year gone.", SHARE),
        Field("effort", "The file holds effort", "The index is then the catch over it.", TICK),
        Group(
            "Name and column",
            [Field("name", "Name", kind=TEXT), Field("column", "Column", kind=TEXT)],
            folded=True,
        ),
    ]
    unknown = [
        Field("prior.median", "Most likely about", "The median of its prior."),
        Field("prior.log_sd", "How unsure", "The SD of its logarithm: 0.35 is half to double."),
        Field("fixed", "Or known to be exactly"),
        Field("lower", "At least"),
        Field("upper", "At most"),
    ]
    priors: list[Part] = []
    for key, (title, about) in _UNKNOWNS.items():
        rare = [
            Field(("prior", name), f"Its prior’s {name}")
            for name in ("mean", "sd", "shape", "scale")
            if isinstance(value_at(study, ("production", key, "prior")), dict)
            and name in study["production"][key]["prior"]
        ]
        priors.append(Group(title, [*unknown, *rare], about, (key,), folded=True))
    parts: list[Part] = [
        Field("catch", "File of catches", "Every year’s whole catch; 0 for a closed year.", FILE),
        Field("unit", "Unit of the catches", "And so of every stock size.", TEXT),
        Field("process_error", "The past had good and bad years", "Process error.", TICK),
        Each("index", "index", index, "A survey, or catch per unit of effort, in any unit."),
        Group("What is known from elsewhere", priors, "The rest is left to the data."),
    ]
    longhand: dict[Key, Callable[[Any], Any]] = {(key,): short_for("fixed") for key in _UNKNOWNS}
    longhand["index",] = lambda value: value if isinstance(value, list) else [value]
    longhand["index", 0] = short_for("file")
    return Form(("production",), ProductionSection, parts, longhand, _fixed_or_fitted)


def _fixed_or_fitted(table: Document, old: Document) -> None:
    for key in _UNKNOWNS:
        if isinstance(table.get(key), dict) and "fixed" in table[key]:
            why = "a value that is known exactly takes no prior or bounds."
            raise at_field(f"production.{key}.fixed", why, "Empty this, or those.")


def _salmon(study: Document) -> Form:
    def names(*lists: list[Document]) -> dict[str, str]:
        return {str(own.get("name")): str(own.get("name")) for tables in lists for own in tables}

    forecasts = names(tables_of(study.get("salmon"), "sum"), tables_of(study, "regression"))
    plans = names(tables_of(study, "strategy"))
    by_regression = [Field("forecast", "The forecast to use", kind=CHOICE, words=forecasts)]
    by_returns = [
        Field("returns", "File of returns by age", kind=FILE),
        Field("river", "River", kind=TEXT, blank="all"),
        Field("escapements", "File of escapements", kind=FILE),
        Field("smolts", "File of smolts", kind=FILE),
    ]
    parts = [
        Field("year", "Year of the run to forecast"),
        Field("unit", "Unit of runs and harvests", kind=TEXT),
        *(by_regression if forecasts else by_returns),
        Field("plan", "The strategy that sets its harvest", kind=CHOICE, words=plans, blank="None"),
        Field("illustrative", "The goal and strategies are illustrative", kind=TICK),
    ]
    return Form(("salmon",), SalmonSection, parts)

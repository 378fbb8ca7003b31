"""Reference points as a result: the answer in words, its tables and figure."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from assess.catch_age.averaging import LEVEL
from assess.regulations.regulation import Regulation
from fishwheel.analyses.yields.analysis import Yields
from fishwheel.analyses.yields.tables import CURRENT, MSY
from fishwheel.inputs.yields import Regulated
from fishwheel.reports.blocks import Column, Plot, Section, View
from fishwheel.reports.fleets import mix_sentences
from fishwheel.reports.result import Result
from fishwheel.reports.yields.figures import draw_yields
from fishwheel.wording import amount, mean_f_words, percent


@dataclass(frozen=True, eq=False)
class _Point:
    """One row of the reference points, to be put into words."""

    row: Mapping[str, float]
    limits: pd.DataFrame  # by quantity

    def say(self, quantity: str, style: Callable[[float], str], unit: str = "") -> str:
        text = f"{style(self.row[quantity])} {unit}".strip()
        limits = self.limits[(self.limits["quantity"] == quantity) & self.limits["lower"].notna()]
        ends = dict.fromkeys(style(end) for end in (*limits["lower"], *limits["upper"]))
        return f"{text} ({' to '.join(ends)})" if len(ends) > 1 else text


def yields_result(yields: Yields) -> Result:
    """Everything that `per-recruit` reports."""
    study, fit = yields.study, yields.assessment
    fitted = {"Seed": str(fit.seed), "Refits": f"{fit.refits:,}"} if fit else {}
    return Result(
        title=study.title,
        tables=yields.tables,
        answer=tuple(_answer(yields)),
        sections=_sections(yields),
        settings=fitted | ({"Variant": study.variant} if study.variant else {}),
        **vars(yields.audit),
    )


def _points(tables: Mapping[str, pd.DataFrame], name: str) -> Iterator[tuple[str, _Point]]:
    points, intervals = tables["reference_points"], tables["intervals"]
    for row in points[points["point"] == name].to_dict("records"):
        limits = intervals[(intervals["point"] == name) & (intervals["curve"] == row["curve"])]
        yield row["curve"], _Point({str(key): value for key, value in row.items()}, limits)


def _answer(yields: Yields) -> Iterator[str]:
    tables, targets = yields.tables, yields.targets

    def rate(point: _Point) -> str:
        if yields.pulse and targets.regulated:
            return f"catching {point.say('rate', percent)} of the fully selected fish each year"
        if yields.pulse:
            return f"taking {point.say('rate', percent)} of the exploitable fish each year"
        return f"an F of {point.say('mean_f' if 'mean_f' in point.row else 'rate', amount)}"

    for average in targets.averages:
        name = targets.average_name(average)
        _, point = next(_points(tables, name))
        if math.isnan(point.row["rate"]):
            yield f"No steady rate takes {name}: too few of them can be caught."
        else:
            yield f"A steady harvest of {name} means {rate(point)}."
    counted = "spawners" if targets.of == "spawners" else f"{targets.of.replace('_', ' ')} stock"
    share = targets.shares[len(targets.shares) // 2]
    left = f"{100 * share:g}% of the unfished {counted} per recruit"
    _, target = next(_points(tables, targets.name(share)))
    if math.isnan(target.row["rate"]):
        yield f"However hard the stock is fished, more than {left} is left."
        doubt = "fish that count before they can be caught, so be sure of those ages"
        releases = targets.regulated and tables["per_recruit"]["released_per_recruit"].any()
        if releases and yields.pulse:
            doubt = "released fish surviving, and on none being caught twice in a year"
        yield f"That rests on {doubt}."
    else:
        whole = percent(target.row["rate_of_total"])
        yield f"In the long run, {rate(target)} leaves {left}. That harvest is {whole} of all fish."
    for _, now in _points(tables, CURRENT):
        kept = now.say("spr" if targets.of == "spawners" else f"{targets.of}_left", percent)
        year = yields.year if yields.assessment else yields.year - 1
        yield f"Fishing as in {year}, {rate(now)}, would leave {kept}."
    for curve, best in _points(tables, MSY):
        if math.isfinite(best.row["rate"]):
            yield (
                f"By the {curve}, the maximum sustainable yield is "
                f"{best.say('yield', amount, yields.unit)}, "
                f"from {rate(best)}. The spawners of {yields.year} are "
                f"{best.say('spawners_ratio', percent)} of the {amount(best.row['spawners'])} "
                "that it needs."
            )
    if targets.regulated:
        yield from _limits(targets.regulated)
    else:
        yield from mix_sentences(yields.assessment.fleet_mix if yields.assessment else None)
    if MSY not in set(tables["reference_points"]["point"]):
        yield "MSY needs a stock-recruit curve: give the study one, or fit one with --curve."
    if not tables["intervals"].empty:
        yield f"Brackets hold {LEVEL:.0%} of the {_drawn(yields)}."


def _drawn(yields: Yields) -> str:
    return "refits" if yields.assessment else "draws"


def _limits(regulated: Regulated) -> Iterator[str]:
    own = regulated.regulation
    applied = Regulation(
        min_length=own.min_length,
        max_length=own.max_length,
        protected_slot=own.protected_slot,
        bag=0 if own.bag == 0 else None,
    )
    step = " in its highest step" if regulated.stepped else ""
    under = f', as in "{regulated.strategy}"{step}' if regulated.strategy else ""
    yield (
        f'Only "{regulated.sector}" fishes, with {applied}{under}. '
        "A rate counts all the fish caught, and a yield only those kept."
    )
    if own != applied:
        yield "Bags, seasons and quotas are left out, as the rate stands for them: risk tests them."


def _sections(yields: Yields) -> tuple[Section, ...]:
    tables, targets, pulse = yields.tables, yields.targets, yields.pulse
    numbers = yields.study.stock.numbers_unit if yields.study.stock else "fish"
    recruit = "recruit" if numbers == "fish" else f"{numbers.removesuffix('s')} recruits"
    points, style = tables["reference_points"], ".1%" if pulse else ".3f"
    rate = "Share of exploitable fish taken" if pulse else "Fishing mortality F"
    if targets.regulated:
        rate = "Share of fully selected fish caught" if pulse else "Rate of capture F"
    left = "spr" if targets.of == "spawners" else f"{targets.of}_left"
    counted = targets.of.replace("_", " ").capitalize()
    columns = {"curve": Column("Curve")} if points["curve"].nunique() > 1 else {}
    columns |= {
        "point": Column("Point"),
        "rate": Column("Rate" if pulse else "F", style),
        "rate_of_total": Column("Harvest ÷ all fish", ".1%"),
        "rate_of_mature": Column("Harvest ÷ mature", ".1%"),
        left: Column(f"{counted} left", ".1%"),
        "yield_per_recruit": Column(f"Yield per {recruit}"),
    }
    if targets.regulated:
        del columns["rate_of_mature"]
        columns["dead_releases_per_recruit"] = Column("Dead releases ÷ recruits", ".1%")
    if "mean_f" in points and not np.allclose(points["mean_f"], points["rate"], equal_nan=True):
        rates = {"rate": columns["rate"] if pulse else Column("Multiplier", style)}
        named = {key: columns[key] for key in ("curve", "point") if key in columns}
        columns = named | {"mean_f": Column("F", ".3f")} | rates | columns | rates
        rate = rate if pulse else "Multiplier of the selectivity"
    if points["yield"].notna().any():
        columns |= {"yield": Column("Yield"), "spawners": Column("Spawners")}
    meaning = "The rate is a share of the exploitable fish. "
    caption = (
        f"Amounts in {yields.unit}. {meaning if pulse and not targets.regulated else ''}"
        "A dash marks a point that no rate reaches, or an amount that needs a curve."
    )
    if points["curve"].nunique() > 1 and yields.assessment:
        caption += " The spawners of a state's curve, or one through the past, are all mature fish."
    if "mean_f" in columns and yields.study.stock:
        caption += f" F is {mean_f_words(yields.study.stock.mean_f_ages)}."
    labels = rate, f"Yield per {recruit} ({yields.unit})", f"{counted} per recruit left"
    sustained = bool(tables["per_recruit"]["yield"].notna().any())
    plot = Plot(
        "per-recruit",
        "What a steady rate of fishing gives, and what it leaves of the unfished stock. Good and "
        "bad years are left out: fishwheel risk tests a rate against them.",
        partial(draw_yields, tables, left, labels, yields.unit, pulse),
        (7.0, 6.2 if sustained else 3.4),
    )
    sections = [Section("Reference points", (View(points, columns, caption), plot), brief=True)]
    limits = tables["intervals"]
    limits = limits[
        limits["quantity"].isin(["rate", "mean_f", "yield", "spawners", "spawners_ratio"])
    ]
    if len(limits):
        shown = {name: Column(name.capitalize()) for name in limits.columns[:-1]}
        title = f"Intervals that hold {LEVEL:.0%} of the {_drawn(yields)}"
        sections.append(Section(title, (View(limits, shown),), folded=True))
    return tuple(sections)

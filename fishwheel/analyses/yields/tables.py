"""Reference points as tidy tables."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from assess.catch_age.averaging import interval
from assess.catch_age.model import Array
from assess.catch_age.steady.reference_points import (
    rate_leaving,
    rate_of_msy,
    rate_of_slope,
    rate_taking,
)
from assess.strategies.stock import Measure
from fishwheel.analyses.yields.cases import Case, VariantCases
from fishwheel.inputs.yields import Targets

Key = tuple[str, str]  # a curve, and a point
Values = dict[str, Array]  # by quantity

MEASURES: tuple[Measure, ...] = ("total", "mature", "exploitable", "mature_exploitable")
UNFISHED, CURRENT, TENTH, PEAK, MSY = "unfished", "last year", "F0.1", "Fmax", "MSY"
FOUND_ENOUGH = 0.9  # of the refits must have a point, for it to be given an interval
_STEPS = 100


def yield_tables(variants: Sequence[VariantCases], targets: Targets) -> dict[str, pd.DataFrame]:
    """Every table of the `per-recruit` command."""
    found = [_points(variant.cases, targets) for variant in variants]
    estimates = {key: _mean(variants, [points[key] for points in found]) for key in found[0]}
    rows = [
        {"curve": curve, "point": point, **{name: value.item() for name, value in values.items()}}
        for (curve, point), values in estimates.items()
    ]
    return {
        "reference_points": pd.DataFrame(rows),
        "intervals": _intervals(
            estimates, [_points(v.drawn, targets) for v in variants if v.drawn]
        ),
        "per_recruit": _by_rate(variants, estimates),
        "at_age": _at_age(variants, found),
    }


def _points(cases: Sequence[Case], targets: Targets) -> dict[Key, Values]:
    points: dict[Key, Values] = {}
    for case in cases:
        equilibrium = case.equilibrium
        rates = {UNFISHED: 0 * equilibrium.highest_rate}
        if case is cases[0]:
            rates |= {CURRENT: case.rate} if np.isfinite(case.rate).any() else {}
            rates |= {
                targets.name(s): rate_leaving(equilibrium, s, targets.amount)
                for s in targets.shares
            }
            rates |= {
                targets.average_name(s): rate_taking(equilibrium, s) for s in targets.averages
            }
            rates |= {TENTH: rate_of_slope(equilibrium, 0.1), PEAK: rate_of_slope(equilibrium, 0)}
        if equilibrium.curve is not None:
            rates[MSY] = rate_of_msy(equilibrium)
        points |= {(case.name, point): _values(case, rate) for point, rate in rates.items()}
    return points


def _values(case: Case, rate: Array) -> Values:
    state, unfished = case.equilibrium.at(rate), case.equilibrium.at(np.zeros(len(rate)))
    recruits, fates = state.recruits, {}
    if case.equilibrium.retention is not None:
        fish = {"kept": state.catch, "released": state.released}
        fish["dead_releases"] = state.killed - state.catch
        fates = {f"{name}_per_recruit": at_age.sum(axis=1) for name, at_age in fish.items()}
    stock = case.equilibrium.stock
    return {
        "rate": rate,
        **({"mean_f": state.mean_f} if stock.mean_f_ages or stock.recruitment else {}),
        "rate_of_exploitable": _ratio(state.harvest, state.measure("exploitable")),
        "rate_of_mature": _ratio(state.harvest, state.measure("mature")),
        "rate_of_total": _ratio(state.harvest, state.measure("total")),
        "spr": _ratio(state.spawners, unfished.spawners),
        **{f"{m}_left": _ratio(state.measure(m), unfished.measure(m)) for m in MEASURES},
        "yield_per_recruit": state.harvest,
        "spawners_per_recruit": state.spawners,
        "yield": recruits * state.harvest,
        "spawners": recruits * state.spawners,
        "recruits": recruits,
        "rate_ratio": _ratio(case.rate, rate),
        "spawners_ratio": _ratio(case.spawners, recruits * state.spawners),
        **fates,
    }


def _ratio(above: Array, below: Array) -> Array:
    return np.asarray(above / np.where(below > 0, below, np.nan))


def _mean(variants: Sequence[VariantCases], values: Sequence[Values]) -> Values:
    shares = [variant.share for variant in variants]
    return {name: np.tensordot(shares, [own[name] for own in values], 1) for name in values[0]}


def _intervals(
    estimates: Mapping[Key, Values], drawn: Sequence[Mapping[Key, Values]]
) -> pd.DataFrame:
    rows = []
    for key, values in estimates.items() if drawn else ():
        for name, estimate in values.items():
            if np.isnan(estimate).all():
                continue
            refits = np.concatenate([points[key][name] for points in drawn])
            found, limits = np.isfinite(refits), np.full(2, np.nan)
            if found.mean() >= FOUND_ENOUGH:
                limits = interval(refits[found])
            rows.append((*key, name, estimate.item(), *limits, found.mean()))
    columns = ["curve", "point", "quantity", "estimate", "lower", "upper", "found"]
    return pd.DataFrame(rows, columns=columns)


def _by_rate(variants: Sequence[VariantCases], estimates: Mapping[Key, Values]) -> pd.DataFrame:
    """Each case from no fishing to well past the points, or as far as fishing can go."""
    highest = min(variant.cases[0].equilibrium.highest_rate.item() for variant in variants)
    marked = np.nanmax([v["rate"] for (_, point), v in estimates.items() if point != PEAK])
    rates = np.linspace(0, min(highest, 2.5 * marked or highest), _STEPS + 1)
    blocks = []
    for place, case in enumerate(variants[0].cases):
        values = _mean(variants, [_values(variant.cases[place], rates) for variant in variants])
        del values["rate_ratio"], values["spawners_ratio"]
        blocks.append(pd.DataFrame({"curve": case.name, **values}))
    return pd.concat(blocks, ignore_index=True)


def _at_age(
    variants: Sequence[VariantCases], found: Sequence[Mapping[Key, Values]]
) -> pd.DataFrame:
    """Numbers per recruit at each point of the stock's own case."""

    def numbers(case: Case, rate: Array) -> Values:
        state, stock = case.equilibrium.at(rate), case.equilibrium.stock
        mature, selected = stock.maturity[0], stock.selectivity[0]
        shares = dict(zip(MEASURES, (1.0, mature, selected, mature * selected), strict=True))
        return {
            **{m: share * state.numbers[0] for m, share in shares.items()},
            "catch": state.catch[0],
        }

    own, blocks = variants[0].cases[0], []
    for key in (key for key in found[0] if key[0] == own.name):
        each = [numbers(v.cases[0], f[key]["rate"]) for v, f in zip(variants, found, strict=True)]
        ages = own.equilibrium.stock.ages
        blocks.append(pd.DataFrame({"point": key[1], "age": ages, **_mean(variants, each)}))
    return pd.concat(blocks, ignore_index=True)

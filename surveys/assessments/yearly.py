"""An assessment from plain tables of years by ages, which leave much unsaid."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import combinations_with_replacement
from pathlib import Path

import numpy as np
import pandas as pd

from surveys.assessments.assessment import (
    THOUSANDS_AND_KG,
    Assessment,
    Printed,
    Supplied,
    everywhere,
)
from surveys.errors import InputError
from surveys.findings import Finding

_HEAVY = 30  # few fish average so many kg, and few adults so few grams
_SHARES = ("maturity", "fishing_before", "natural_before")
_NONE_WHEN_YOUNG = ("fishing", "weight", *_SHARES)  # tables often begin at the first age caught


@dataclass(eq=False, kw_only=True)
class Tables:
    """What was read, under the names of an `Assessment`'s frames, and where each came from."""

    frames: dict[str, pd.DataFrame]
    places: Mapping[str, str]
    last_year: int
    printed: Printed
    mean_f: pd.Series = field(default_factory=lambda: pd.Series(dtype=float))
    plus_group: bool = False  # if it is marked
    assumptions: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def from_tables(
    tables: Tables, supplied: Supplied, program: str, files: tuple[Path, ...]
) -> Assessment:
    """Line the tables up with the numbers, and say what had to be assumed."""
    like = tables.frames["numbers"].dropna(how="all")
    for axis, what in ((like.index, "years"), (like.columns, "ages")):
        if len(axis) < 2 or (np.diff(axis) != 1).any():
            raise InputError.at(
                tables.places["numbers"],
                f"the {what} are too few, or some are missing.",
                "Give every one from the first to the last.",
            )
    frames = {name: _lined_up(tables, name, like) for name in tables.frames}
    lacked = ["natural_mortality"] * ("natural" not in frames)
    lacked += ["spawning_time"] * (not frames.keys() >= set(_SHARES))
    _supply(tables, frames, supplied)
    _settle_units(tables, frames)
    return Assessment(
        program=program,
        files=files,
        last_year=tables.last_year,
        numbers=frames["numbers"],
        fishing=frames["fishing"],
        natural=frames["natural"],
        maturity=frames["maturity"],
        weight=frames["weight"],
        catch_weight=frames["catch_weight"],
        output=frames["maturity"] * frames["weight"],
        fishing_before=frames["fishing_before"],
        natural_before=frames["natural_before"],
        printed=tables.printed,
        plus_group=tables.plus_group or _accumulates(tables, frames),
        mean_f_ages=_mean_f_ages(frames["fishing"], tables.mean_f),
        usual_years=3,
        lacked=tuple(lacked),
        assumptions=(*tables.assumptions, "A catch is all that F kills, with any discards."),
        warnings=(*tables.warnings, *_unfinished(files)),
    )


def _lined_up(tables: Tables, name: str, like: pd.DataFrame) -> pd.DataFrame:
    given, place = tables.frames[name], tables.places[name]
    frame = given.reindex(index=like.index, columns=like.columns).astype(float)
    young = like.columns[frame.notna().any().cumsum() == 0]
    if name in _NONE_WHEN_YOUNG and 0 < len(young) < min(like.shape[1], 4):
        frame.loc[frame.notna().any(axis=1), young] = 0.0
        tables.assumptions.append(
            f"{place} has nothing under age {like.columns[len(young)]}; 0 is used."
        )
    if given.columns.max() > like.columns[-1]:
        oldest = like.columns[-1]
        tables.warnings.append(
            Finding(
                f"the ages go past the stock's {oldest}, whose own value stands for them all.",
                f"Give the mean of ages {oldest} and over in one column.",
                at=place,
            )
        )
    last = frame.reindex([tables.last_year]).iloc[0]
    if last.isna().all() or (name != "catch_weight" and last.isna().any()):
        raise InputError.at(
            place,
            f"there is no value for age {last.isna().idxmax()} in {tables.last_year}, the last "
            "year with a catch.",
            "The table may be cut off. Complete it.",
        )
    most = 1.001 if name in _SHARES else 20 if name in ("fishing", "natural") else 1e18
    for row, at in np.argwhere((frame > most).to_numpy())[:1]:
        raise InputError.at(
            place,
            f"{frame.iloc[row, at]:g} at age {like.columns[at]} in {like.index[row]} is too large.",
            "Give a fraction from 0 to 1." if name in _SHARES else "Correct it.",
        )
    return frame.clip(upper=1) if name in _SHARES else frame


def _supply(tables: Tables, frames: dict[str, pd.DataFrame], supplied: Supplied) -> None:
    like = frames["numbers"]
    if "natural" not in frames:
        rates = supplied.natural_mortality or ()
        if len(rates) not in (1, like.shape[1]):
            raise InputError.of(
                f"--natural-mortality has {len(rates)} values for {like.shape[1]} ages.",
                "Give one for all ages, or one for each.",
            )
        frames["natural"] = everywhere(rates, like)
        tables.assumptions.append("Natural mortality is not in the source, and is as you gave it.")
    if untimed := [name for name in _SHARES[1:] if name not in frames]:
        frames.update(dict.fromkeys(untimed, everywhere(supplied.spawning_time or 0, like)))
        if supplied.spawning_time is None:
            tables.warnings.append(
                Finding(
                    "The source does not say when the fish spawn, so 1 January is assumed.",
                    "If it is later, add --spawning-time with the fraction of the year.",
                )
            )
    if "catch_weight" not in frames:
        tables.warnings.append(
            Finding(
                "The source has no weights in the catch, so those of the stock are used.",
                "Correct catch_weight in the study if they differ.",
            )
        )
    caught = frames.get("catch_weight", frames["weight"])
    caught = caught.where(caught > 0).ffill()
    lacking = (caught.isna() & (frames["fishing"] > 0)).reindex([tables.last_year]).any()
    if lacking.any() and "catch_weight" in frames:
        ages = ", ".join(map(str, lacking.index[lacking]))
        tables.assumptions.append(f"Ages with no weight in the catch ({ages}) have the stock's.")
    frames["catch_weight"] = caught.fillna(frames["weight"])


def _settle_units(tables: Tables, frames: dict[str, pd.DataFrame]) -> None:
    """Thousands and kg, unless the source's own totals are a power of 1,000 away."""
    apart = float(np.nanmedian((frames["catch_weight"] / frames["weight"]).replace(np.inf, np.nan)))
    if apart > 0 and (power := round(np.log10(apart) / 3)):
        raise InputError.at(
            tables.places["catch_weight"],
            f"these weights are about {1000.0**power:,g} times those of the stock.",
            "Give both in kg.",
        )
    biomass = frames["numbers"] * frames["weight"]
    ratios = (biomass * frames["maturity"]).sum(axis=1) / tables.printed.spawners
    if tables.printed.spawners.empty:
        ratios = biomass.sum(axis=1) / tables.printed.biomass
    ratios = ratios[ratios > 0]
    power = round(float(np.log10(ratios.median())) / 3) if len(ratios) else 0
    heaviest = np.nanmax(frames["weight"])
    if not power:
        tables.assumptions.insert(0, THOUSANDS_AND_KG)
        if heaviest > _HEAVY:
            tables.warnings.append(
                Finding(
                    f"The heaviest fish are taken to weigh {heaviest:,.0f} kg.",
                    "If those are grams, correct weight_unit, numbers_unit and past_spawners in "
                    "the study, or else every quota will look too safe.",
                )
            )
        return
    factor = 1000.0**power
    in_grams = power == 1 and heaviest > _HEAVY
    for name in ("weight", "catch_weight") if in_grams else ("numbers",):
        frames[name] = frames[name] / factor
    tables.warnings.append(
        Finding(
            f"Numbers times weights are {factor:,g} times the source's totals, so the "
            f"{'weights' if in_grams else 'numbers'} were divided by that.",
            "If those totals are not in tonnes, neither is any result.",
        )
    )


def _accumulates(tables: Tables, frames: dict[str, pd.DataFrame]) -> bool:
    """Whether the oldest age is better explained with its own survivors than without."""
    left = frames["numbers"] * np.exp(-frames["fishing"] - frames["natural"])
    oldest = frames["numbers"].iloc[:, -1].shift(-1)
    alone, both = (
        (oldest / source - 1).abs().median()
        for source in (left.iloc[:, -2], left.iloc[:, -2:].sum(axis=1))
    )
    plus = not alone < both / 2
    tables.assumptions.append(
        "The source does not mark a plus group; that there is "
        f"{'one' if plus else 'none'} was judged from the numbers."
    )
    return plus


def _mean_f_ages(fishing: pd.DataFrame, mean_f: pd.Series) -> tuple[int, int] | None:
    """The widest run of ages whose mean F is the source's, to its three decimals."""
    known = fishing.assign(mean=mean_f).dropna()
    if known.empty:
        return None
    rates, wanted = known.to_numpy()[:, :-1], known["mean"].to_numpy()
    gap, _, first, last = min(
        (np.abs(rates[:, a : b + 1].mean(axis=1) - wanted).max().round(6), a - b, a, b)
        for a, b in combinations_with_replacement(range(rates.shape[1]), 2)
    )
    return (int(fishing.columns[first]), int(fishing.columns[last])) if gap < 2e-3 else None


def _unfinished(files: tuple[Path, ...]) -> list[str]:
    """Programs end a table with a line break; a file cut inside its last number does not."""
    warnings: list[str] = []
    for path in files:
        if path.suffix.lower() == ".csv" and path.is_file():
            with path.open("rb") as stream:
                stream.seek(-1, 2)
                if stream.read() in b"0123456789.":
                    message = "the last line has no end, so the file may be cut off."
                    warnings.append(Finding(message, "Check its last number.", at=path.name))
    return warnings

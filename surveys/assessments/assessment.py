"""A stock as another program estimated it: one sex, one area, one fleet and one step a year."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from surveys.errors import InputError
from surveys.findings import Where

Array = NDArray[np.float64]
MOST_F = 10.0
THOUSANDS_AND_KG = "Numbers are taken to be thousands and weights kg, so biomass is in tonnes."


def _no_years() -> pd.Series:
    return pd.Series(dtype=float)


@dataclass(frozen=True, kw_only=True)
class Supplied:
    """What a person gives because the source does not."""

    natural_mortality: tuple[float, ...] | None = None
    spawning_time: float | None = None
    year: int | None = None  # the first to project


@dataclass(frozen=True, kw_only=True)
class SourceCurve:
    """R = αS / (1 + βS) or αS exp(-βS), in thousands of the youngest age."""

    form: Literal["beverton-holt", "ricker"]
    alpha: float
    beta: float
    sigma: float
    is_mean: bool  # or else the median
    autocorrelation: float = 0.0
    r0_cv: float = 0.0
    steepness_cv: float = 0.0


@dataclass(frozen=True, kw_only=True, eq=False)
class Printed:
    """The source's own figures by year, where it has them."""

    spawners: pd.Series = field(default_factory=_no_years)
    biomass: pd.Series = field(default_factory=_no_years)
    spawners_cv: pd.Series = field(default_factory=_no_years)
    recruits_cv: pd.Series = field(default_factory=_no_years)  # by the year of the youngest age
    full_f: pd.Series = field(default_factory=_no_years)  # F where selectivity is 1
    forecast_catch: pd.Series = field(default_factory=_no_years)


@dataclass(frozen=True, kw_only=True, eq=False)
class Assessment:
    """Frames of the same years by the same ages, in thousands and kg, with NaN where unknown."""

    program: str
    files: tuple[Path, ...]
    last_year: int  # the last whose catch was fitted; later ones are projections
    numbers: pd.DataFrame  # at the start of the year
    fishing: pd.DataFrame  # F of all that fishing kills
    natural: pd.DataFrame
    maturity: pd.DataFrame
    weight: pd.DataFrame
    catch_weight: pd.DataFrame
    output: pd.DataFrame  # what one female adds to the spawners
    fishing_before: pd.DataFrame  # the share of F that comes before spawning
    natural_before: pd.DataFrame
    printed: Printed
    female_share: float = 1.0
    in_eggs: bool = False  # the output is not a weight
    plus_group: bool = True
    mean_f_ages: tuple[int, int] | None = None
    usual_years: int = 1  # how many recent years this program's users average for a forecast
    curve: SourceCurve | None = None
    natural_cv: float = 0.0
    draws: Mapping[str, Array] = field(default_factory=dict)  # of frames: draw × year × age
    lacked: tuple[str, ...] = ()  # the fields of `Supplied` that were needed
    assumptions: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    @property
    def ages(self) -> list[int]:
        return [int(age) for age in self.numbers.columns]


def unsupported(place: Where, what: str) -> InputError:
    """The refusal of a structure that a stock here does not have."""
    return InputError.at(
        place,
        f"the assessment has {what}, which cannot be represented: a stock here has one area, "
        "one season and one growth pattern.",
        "Ask its authors for yearly tables of the whole stock, and import their folder.",
    )


def cut_off(place: Where, what: str) -> InputError:
    """The refusal of a file that stops early."""
    return InputError.at(
        place, f"the file is cut off: it ends {what}.", "Copy it again, or run the model again."
    )


def fishing_mortality(caught: ArrayLike, natural: ArrayLike) -> Array:
    """The F at which this share of the fish is caught: C / N = F / Z (1 - exp(-Z)).

    >>> fishing_mortality([0, 0.5], 0.0).round(4)
    array([0.    , 0.6931])
    """
    share, deaths = np.broadcast_arrays(np.asarray(caught, float), np.asarray(natural, float))
    low, high = np.zeros(share.shape), np.full(share.shape, MOST_F)
    for _ in range(50):
        middle = (low + high) / 2
        short = caught_share(middle, deaths) < share
        low, high = np.where(short, middle, low), np.where(short, high, middle)
    return np.where(np.isnan(share + deaths), np.nan, low)


def caught_share(fishing: Array, natural: Array) -> Array:
    """Baranov's catch equation, for each fish at the start of the year."""
    total = np.maximum(fishing + natural, 1e-300)
    return np.asarray(fishing / total * -np.expm1(-total))


def everywhere(value: ArrayLike, like: pd.DataFrame) -> pd.DataFrame:
    """A number, a row or a whole table of values, under the years and ages of `like`."""
    values = np.broadcast_to(np.asarray(value, float), like.shape)
    return pd.DataFrame(values.copy(), like.index, like.columns)


def positive(by_year: pd.Series) -> pd.Series:
    """The years that have a figure; programs print 0 for one that they did not compute."""
    return by_year[by_year.between(0, np.inf, inclusive="neither")]

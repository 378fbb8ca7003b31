"""Stocks whose truth is known, written out as study folders. Nothing here uses the engine.

`stated`   25 years, ages 1 to 10+, fished all year. Its harvest, survey index and two sets of age
           samples state their errors, and are weighted by likelihood. Natural mortality is known.
`herring`  20 years, ages 3 to 9+, fished in a pulse. A spawn survey and two sets of ages state no
           errors, and have the customary weights. Survival and maturity are estimated.

A `fault` makes the truth differ from what the study file says.
"""

from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Array = NDArray[np.float64]

FIRST_YEAR = 2001
FAULTS = {
    "mortality": "natural mortality doubles in the last 8 years",
    "catchability": "the survey's catchability doubles in the last 5 years",
    "typo": "the survey of the last year but one is written ten times too large",
    "dome": "the fishery avoids old fish",
    "clumped": "age samples hold an eighth of the information stated, surveys a sixth",
}

STATED = """format = 1
[stock]
ages = {ages}
years = {years}
fishing = "continuous"
numbers_unit = "thousands"
weight_unit = "kg"
biomass_unit = "tonnes"
natural_mortality = 0.25
maturity = {maturity}
weight = {weight}
[[fleet]]
name = "trawl"
selectivity = {{ curve = "logistic" }}
removals = "rates"
[[source]]
name = "harvest"
observes = "harvest"
file = "harvest.csv"
unit = "tonnes"
log_se = 0.05
residual = "log"
weights = "likelihood"
[[source]]
name = "catch ages"
observes = "catch-ages"
file = "catch_ages.csv"
unit = "proportions"
sample_size = 160
residual = "multinomial"
weights = "likelihood"
[[source]]
name = "survey"
observes = "biomass-index"
file = "survey.csv"
selectivity = {{ curve = "logistic" }}
log_se = 0.2
residual = "log"
weights = "likelihood"
[[source]]
name = "survey ages"
observes = "ages"
file = "survey_ages.csv"
selectivity_of = "survey"
unit = "proportions"
sample_size = 96
residual = "multinomial"
weights = "likelihood"
"""

HERRING = """format = 1
[stock]
ages = {ages}
years = {years}
numbers_unit = "millions"
weight_unit = "g"
biomass_unit = "tonnes"
survival = {{ lower = 0.2 }}
maturity = {{ curve = "logistic" }}
weight = {weight}
[[fleet]]
name = "seine"
selectivity = {{ curve = "logistic" }}
catch = "harvest.csv"
unit = "tonnes"
[[source]]
name = "spawn"
observes = "biomass"
of = "escapement"
file = "survey.csv"
unit = "tonnes"
residual = "log"
lambda = 0.25
[[source]]
name = "catch ages"
observes = "catch-ages"
file = "catch_ages.csv"
unit = "proportions"
residual = "arcsine-square-root"
[[source]]
name = "spawner ages"
observes = "ages"
of = "mature"
file = "survey_ages.csv"
unit = "proportions"
residual = "arcsine-square-root"
"""


def stated(folder: Path, seed: int, fault: str = "") -> Array:
    """Write a study with stated errors, and return its true mature biomass by year."""
    rng, ages, years = np.random.default_rng([1, seed]), np.arange(1, 11), 25
    weight, maturity = 4 * (1 - np.exp(-0.3 * ages)) ** 3, logistic(ages, 3.5, 1.5)
    natural = np.full((years, 1), 0.25)
    natural[-8:] *= 2 if fault == "mortality" else 1
    effort = np.interp(np.arange(years), [0, 15, 24], [0.1, 0.4, 0.25])
    fishing = np.outer(effort * lognormal(rng, 0.2, years), selectivity(ages, 3, 1.5, fault))
    total = natural + fishing
    numbers = cohorts(rng, np.exp(-total), 10_000, 0.5)
    catch = numbers * fishing / total * (1 - np.exp(-total))
    seen = numbers * logistic(ages, 2, 2)
    write(
        folder,
        STATED.format(**biology(ages, years, weight), maturity=maturity.tolist()),
        ages,
        harvest=catch @ weight * lognormal(rng, 0.05, years),
        survey=surveyed(rng, 0.01 * seen @ weight, 0.2, fault),
        catch_ages=sampled(rng, catch, 160, fault),
        survey_ages=sampled(rng, seen, 96, fault),
    )
    return np.asarray(numbers @ (maturity * weight))


def herring(folder: Path, seed: int, fault: str = "") -> Array:
    """Write a study whose errors come from its residuals, and return its true mature biomass."""
    rng, ages, years = np.random.default_rng([2, seed]), np.arange(3, 10), 20
    weight, maturity = 220 * (1 - np.exp(-0.4 * ages)) ** 3, logistic(ages, 3.6, 1.8)
    survival = np.full((years, 1), 0.62)
    survival[-8:] **= 2 if fault == "mortality" else 1
    taken = np.outer(0.18 * lognormal(rng, 0.3, years), selectivity(ages, 4.5, 1.5, fault))
    numbers = cohorts(rng, survival * (1 - taken), 200, 0.9)
    catch, mature = numbers * taken, numbers * maturity
    write(
        folder,
        HERRING.format(**biology(ages, years, weight)),
        ages,
        harvest=catch @ weight,
        survey=surveyed(rng, (mature - catch) @ weight, 0.3, fault),
        catch_ages=sampled(rng, catch, 200, fault),
        survey_ages=sampled(rng, mature, 200, fault),
    )
    return np.asarray(mature @ weight)


KINDS = {"stated": stated, "herring": herring}


def logistic(ages: NDArray[np.int64], age50: float, slope: float) -> Array:
    return np.asarray(1 / (1 + np.exp(-slope * (ages - age50))))


def selectivity(ages: NDArray[np.int64], age50: float, slope: float, fault: str) -> Array:
    fall = logistic(ages, age50 + 3, -1.5) if fault == "dome" else 1.0
    return logistic(ages, age50, slope) * fall


def lognormal(rng: np.random.Generator, sigma: float, count: int) -> Array:
    return np.exp(sigma * rng.standard_normal(count))


def cohorts(rng: np.random.Generator, surviving: Array, median: float, sigma: float) -> Array:
    """Numbers by year and age, after 30 unrecorded years that were like the first."""
    surviving = np.vstack([np.tile(surviving[0], (30, 1)), surviving])
    numbers = np.zeros(surviving.shape)
    numbers[:, 0] = median * lognormal(rng, sigma, len(numbers))
    for year in range(1, len(numbers)):
        left = numbers[year - 1] * surviving[year - 1]
        numbers[year, 1:] = left[:-1]
        numbers[year, -1] += left[-1]
    return numbers[30:]


def surveyed(rng: np.random.Generator, truth: Array, sigma: float, fault: str) -> Array:
    seen = truth * lognormal(rng, sigma * (6**0.5 if fault == "clumped" else 1), len(truth))
    seen[-5:] *= 2 if fault == "catchability" else 1
    seen[-2] *= 10 if fault == "typo" else 1
    return seen


def sampled(rng: np.random.Generator, numbers: Array, size: int, fault: str) -> Array:
    size //= 8 if fault == "clumped" else 1
    return rng.multinomial(size, numbers / numbers.sum(axis=1, keepdims=True)) / size


def biology(ages: NDArray[np.int64], years: int, weight: Array) -> dict[str, object]:
    span = [FIRST_YEAR, FIRST_YEAR + years - 1]
    return {"ages": ages.tolist(), "years": span, "weight": weight.tolist()}


def write(folder: Path, study: str, ages: NDArray[np.int64], **tables: Array) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "study.toml").write_text(study, encoding="utf-8")
    for name, values in tables.items():
        years = pd.RangeIndex(FIRST_YEAR, FIRST_YEAR + len(values), name="year")
        frame = pd.DataFrame(values, years, ["value"] if values.ndim == 1 else ages)
        frame.to_csv(folder / f"{name}.csv")

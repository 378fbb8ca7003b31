"""CPU time and peak memory of importing a large Stock Synthesis report.

Usage: python benchmarks/importing.py [--fleets 78]

The report is of a stock simulated here, by code that shares nothing with the importer. Nearly
all of its bytes are in tables that must be read, which is the worst case.
"""

import argparse
import resource
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

FIRST_YEAR, FORECAST_YEARS = 1901, 3
R0, STEEPNESS, RICKER = 1000.0, 0.7, 1.2


@dataclass(frozen=True)
class Model:
    """A model's shape. Males grow larger, and each fleet selects older fish than the last."""

    years: int = 15
    ages: int = 9
    fleets: int = 2
    natural: tuple[float, ...] = (0.25, 0.25)  # of each sex
    spawning_time: float = 0.0
    curve: int = 3  # 3 is Beverton-Holt and 2 is Ricker
    forecast: int = FORECAST_YEARS
    released: float = 0.0  # the share of the selected fish that are put back and live
    old: bool = False  # laid out as by version 3.24


class Simulation:
    """Arrays of years × (fleets ×) sexes × ages."""

    def __init__(self, model: Model) -> None:
        self.model, age, sexes = model, np.arange(model.ages), len(model.natural)
        self.years = range(FIRST_YEAR, FIRST_YEAR + model.years + model.forecast)
        self.natural = np.outer(model.natural, np.ones(model.ages))
        self.weight = np.outer([3.0, 3.6][:sexes], (1 - np.exp(-0.3 * (age + 1))) ** 3)
        self.maturity = np.clip((age - 1) / 3, 0, 1)
        self.fecundity = self.maturity * self.weight[0]
        peaks = np.linspace(2, 4, model.fleets)[:, None, None]
        selected = np.ones((sexes, 1)) / (1 + np.exp(peaks - age)) * (1 - model.released)
        self.catch_weight = self.weight * (1 + peaks / 20)
        self.rates = 0.2 / model.fleets * (1.2 + np.sin(np.arange(len(self.years))))
        fish = R0 / sexes * np.exp(-self.natural * age)
        fish[:, -1] /= 1 - np.exp(-self.natural[:, -1])
        self.unfished = self._spawners(fish, self.natural)
        self.numbers, self.catch, self.spawners = [], [], []
        for at, rate in enumerate(self.rates):
            total = self.natural + rate * selected.sum(axis=0)
            self.spawners.append(self._spawners(fish, total))
            luck = np.exp(0.3 * np.cos(2.0 * at)) if at < model.years else 1.0
            fish[:, 0] = luck * self._recruits(self.spawners[-1] / self.unfished) / sexes
            self.numbers.append(fish)
            self.catch.append(fish * rate * selected / total * (1 - np.exp(-total)))
            left = fish * np.exp(-total)
            fish = np.column_stack([np.zeros(sexes), left[:, :-2], left[:, -2:].sum(axis=1)])

    def _spawners(self, fish: np.ndarray, total: np.ndarray) -> float:
        return float(fish[0] * np.exp(-self.model.spawning_time * total[0]) @ self.fecundity)

    def _recruits(self, share: float) -> float:
        if self.model.curve == 2:
            return float(R0 * share * np.exp(RICKER * (1 - share)))
        return 4 * STEEPNESS * R0 * share / (1 - STEEPNESS + share * (5 * STEEPNESS - 1))


def report(stock: Simulation) -> str:
    """The parts of a Report.sso that an import needs."""
    return "\n".join([*_estimates(stock), *_at_age(stock)]) + "\n"


def _row(*parts: object) -> str:
    words = (np.ravel(part).tolist() if isinstance(part, np.ndarray) else [part] for part in parts)
    return " ".join(f"{w:.6g}" if isinstance(w, float) else str(w) for each in words for w in each)


def _era(stock: Simulation, at: int) -> str:
    return "TIME" if at < stock.model.years else "FORE"


def _estimates(stock: Simulation) -> Iterator[str]:
    model = stock.model
    yield "#V3.24\n\nKeyWords\nX Dynamic_Bzero" if model.old else "#V3.30\n\nY Dynamic_Bzero"
    yield "\nDEFINITIONS" + ("" if model.old else f"\nSpawn_month: {1 + 12 * model.spawning_time}")
    yield f"\nPARAMETERS\nNum Label Value Parm_StDev\n1 SR_LN(R0) {np.log(R0)} 0.05"
    yield f"2 SR_Ricker {RICKER} _" if model.curve == 2 else f"2 SR_BH_steep {STEEPNESS} _"
    yield "3 SR_sigmaR 0.4 _\n\nDERIVED_QUANTITIES\nLabel Value StdDev"
    label = " SPB" if model.old else "SSB"
    yield f"{label}_Virgin {stock.unfished} 0"
    for year, spawners, fish in zip(stock.years, stock.spawners, stock.numbers, strict=True):
        yield _row(f"{label}_{year}", spawners, 0.2 * spawners)
        yield _row(f"Recr_{year}", fish[:, 0].sum(), 0.35 * fish[:, 0].sum())
    fleets = [f"dead(B):_{fleet} F:_{fleet}" for fleet in range(1, model.fleets + 1)]
    yield _row("\nTIME_SERIES\nArea Yr Era Seas SpawnBio", *fleets)
    for at, year in enumerate(stock.years):
        dead = (stock.catch[at] * stock.catch_weight).sum(axis=(1, 2))
        by_fleet = np.column_stack([dead, np.full(model.fleets, stock.rates[at])])
        yield _row(1, year, _era(stock, at), 1, stock.spawners[at], by_fleet)
    curve = f" Function: {model.curve} _" if model.old else f"\n{model.curve} # SR_Function"
    yield f"\nSPAWN_RECRUIT{curve}"


def _at_age(stock: Simulation) -> Iterator[str]:
    model, ages = stock.model, np.arange(stock.model.ages)
    gender = "Gender" if model.old else "Sex"
    rows = [(sex, *each) for sex in range(len(model.natural)) for each in enumerate(stock.years)]
    yield _row(f"\nAGE_SELEX\nFactor Fleet {'year' if model.old else 'Yr'} {gender} Morph", ages)
    for sex, _, year in rows:
        if not sex:
            yield _row("Fecund NA", year, 1, 1, stock.fecundity)
        for fleet, weight in enumerate(stock.catch_weight, 1):
            yield _row("bodywt", fleet, year, sex + 1, sex + 1, weight[sex])
    yield _row(f"\nNUMBERS_AT_AGE\nArea Bio_Pattern {gender} Morph Yr Seas Beg/Mid Era", ages)
    for sex, at, year in rows:
        yield _row(1, 1, sex + 1, sex + 1, year, 1, "B", _era(stock, at), stock.numbers[at][sex])
    yield _row(f"\nCATCH_AT_AGE\nArea Fleet {gender} Yr Era", ages)
    for sex, at, year in rows:
        for fleet, catch in enumerate(stock.catch[at], 1):
            if at < model.years or not model.old:
                yield _row(1, fleet, sex + 1, year, _era(stock, at), catch[sex])
    yield f"\nBiology_at_age_in_endyr\n{gender} M Wt_Beg Len_Mat Age_Mat"
    for sex, age in np.ndindex(stock.weight.shape):
        yield _row(sex + 1, stock.natural[sex, age], stock.weight[sex, age], 1, stock.maturity[age])
    yield "\nDynamic_Bzero\n1 2 3\n Note: the last table is left empty here."


def main() -> None:
    parser = argparse.ArgumentParser(description="Time the import of a large report.")
    parser.add_argument("--fleets", type=int, default=78)
    model = Model(years=200, ages=81, fleets=parser.parse_args().fleets)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "Report.sso")
        size = path.write_text(report(Simulation(model)))
        command = [sys.executable, "-m", "fishwheel", "import", str(path), f"{folder}/study"]
        subprocess.run(command, check=True, capture_output=True)
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    seconds = used.ru_utime + used.ru_stime
    print(f"{size / 1e6:.0f} MB: {seconds:.1f} CPU seconds, peak {used.ru_maxrss / 1e3:.0f} MB")


if __name__ == "__main__":
    main()

"""Bias, failures, and how often 80% intervals hold the last year's true mature biomass.

    python benchmarks/interval_coverage.py [--stocks 400] [--refits 200]

Each stock of simulated_stocks.py is fitted as a user's would be: from its files, with no starts.
"""

import argparse
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from simulated_stocks import KINDS

import fishwheel


def one_stock(kind: str, seed: int, refits: int) -> dict[str, float]:
    with tempfile.TemporaryDirectory() as folder:
        truth = KINDS[kind](Path(folder), seed)
        result = fishwheel.fit(folder, bootstrap=refits, seed=seed, workers=1)
    fit, intervals = result["fit"].iloc[0], result["intervals"]
    mature = intervals[intervals["quantity"] == "mature"]
    last = mature.iloc[-1]
    return {
        "sound": fit["identifiable"],
        "failed_refits": fit["failed_refits"] / refits,
        "error": last["estimate"] / truth[-1] - 1,
        "every_year": np.median(mature["estimate"] / truth - 1),
        "below": truth[-1] < last["lower"],
        "above": truth[-1] > last["upper"],
    }


def summary(stocks: pd.DataFrame) -> dict[str, float]:
    sound = stocks[stocks["sound"]]
    covered = 1 - (sound["below"] | sound["above"]).mean()
    return {
        "failed fits": 1 - len(sound) / len(stocks),
        "failed refits": sound["failed_refits"].mean(),
        "median bias, all years": sound["every_year"].median(),
        "median bias, last year": sound["error"].median(),
        "mean bias, last year": sound["error"].mean(),
        "median absolute error": sound["error"].abs().median(),
        "truth below the interval": sound["below"].mean(),
        "truth above the interval": sound["above"].mean(),
        "coverage": covered,
        "its standard error": np.sqrt(covered * (1 - covered) / len(sound)),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stocks", type=int, default=400, help="of each kind")
    parser.add_argument("--refits", type=int, default=200)
    options = parser.parse_args()
    table = {
        kind: summary(
            pd.DataFrame(one_stock(kind, seed, options.refits) for seed in range(options.stocks))
        )
        for kind in KINDS
    }
    print(f"{options.stocks} stocks of each kind, {options.refits} refits each, in percent")
    print((100 * pd.DataFrame(table)).round(1).to_string())


if __name__ == "__main__":
    main()

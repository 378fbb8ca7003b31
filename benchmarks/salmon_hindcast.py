"""The ensemble's hindcast of Bristol Bay sockeye, and its time against the number of rivers.

    python benchmarks/salmon_hindcast.py OUTSIDE_FOLDER [FROM:TO]

The folder holds bristol_bay/data/returns.csv and bristol_bay/published/fri_forecasts.csv.
"""

import argparse
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

import fishwheel


def skill(folder: Path, span: str) -> None:
    result = fishwheel.runs(
        folder / "data" / "returns.csv",
        hindcast=span,
        against=folder / "published" / "fri_forecasts.csv",
    )
    shares = ["total_mape", "total_bias", "total_coverage"]
    shares += ["river_mape", "river_bias", "river_coverage"]
    print(f"Hindcast of {span}, in percent")
    print((100 * result["skill"].set_index("model")[shares]).round(2).to_string(), end="\n\n")
    scores = result["scores"].pivot(index="river", columns="model", values="mape")
    print((100 * scores[["ensemble", "lag_1", "fri_forecasts"]]).round(1).to_string(), end="\n\n")


def timing(folder: Path, span: str, copies: list[int]) -> None:
    """The whole analysis, from file to tables, on noisy copies of the nine rivers."""
    table = pd.read_csv(folder / "data" / "returns.csv")
    random = np.random.default_rng(1)
    print("rivers  CPU seconds  ms a river")
    with tempfile.TemporaryDirectory() as scratch:
        for count in copies:
            many = pd.concat(table.assign(river=table["river"] + f" {n}") for n in range(count))
            ages = many.columns[2:]
            many[ages] = (many[ages] * random.lognormal(0, 0.2, many[ages].shape)).round(4)
            many.to_csv(path := Path(scratch) / "returns.csv", index=False)
            start = time.process_time()
            fishwheel.runs(path, hindcast=span)
            seconds, rivers = time.process_time() - start, many["river"].nunique()
            print(f"{rivers:6}  {seconds:11.2f}  {1000 * seconds / rivers:10.1f}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("outside", type=Path)
    parser.add_argument("span", nargs="?", default="2000:2019")
    parser.add_argument("--copies", type=int, nargs="+", default=[1, 10, 100])
    options = parser.parse_args()
    skill(options.outside / "bristol_bay", options.span)
    timing(options.outside / "bristol_bay", options.span, options.copies)

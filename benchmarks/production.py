"""Whether a production model's 80% intervals hold the truth, on stocks that it did not make.

    python benchmarks/production.py [--stocks 200] [--seed 4817] [--classic]

The true stocks grow and are fished month by month, have shapes other than Schaefer's, good and bad
years that come in runs, and catches reported with error. Each is fitted as a user would, with a
[production] table that names its catches and mid-year indices and gives no prior. The risk is that
of falling under 20% of the unfished stock in ten more years of the last three years' mean catch.
"""

import argparse
import time

import numpy as np
import pandas as pd

import fishwheel

FIRST_YEAR, MONTHS, UNFISHED = 1980, 12, 10_000.0
HORIZON, FUTURES, LOW = 10, 500, 0.2


def simulated(seed: int, number: int, classic: bool) -> tuple[dict[str, object], dict[str, float]]:
    """One stock's study, and its true values in the year after the last catch."""
    rng = np.random.default_rng([seed, number])
    years, shape = int(rng.integers(25, 46)), rng.uniform(1.3, 2.7)
    r = np.exp(rng.uniform(np.log(0.1), np.log(0.7)))
    sd, memory = rng.uniform(0.03, 0.15), rng.uniform(0, 0.4)
    peak, when = rng.uniform(0.8, 2.5), rng.uniform(0.3, 0.7)
    # Fishing, as a multiple of Fmsy, rises throughout, levels off, or is cut back.
    middle, end = ((peak * when, peak), (peak, peak), (peak, rng.uniform(0.3, 0.9)))[number % 3]
    effort = np.interp(np.linspace(0, 1, years), [0, when, 1], [0.05, middle, end])
    biomass, luck, catches, middles = UNFISHED, 0.0, [], []
    for fishing in r / shape * effort * rng.lognormal(0, 0.15, years):
        luck = memory * luck + np.sqrt(1 - memory**2) * sd * rng.normal()
        months = []
        for _ in range(MONTHS):
            growth = r / (shape - 1) * (1 - (biomass / UNFISHED) ** (shape - 1))
            biomass *= np.exp((growth - fishing + luck) / MONTHS)
            months.append(biomass)
        catches.append(fishing * np.mean(months) * rng.lognormal(0, 0.05))
        middles.append(months[MONTHS // 2 - 1])
    calendar, indices = FIRST_YEAR + np.arange(years), []
    for start in (rng.integers(0, 8), years // 2)[: 1 + number % 2]:
        seen = np.array(middles) * rng.lognormal(-5, rng.uniform(0.1, 0.3), years)
        taken = (np.arange(years) >= start) & (rng.random(years) < 0.9)
        frame = pd.DataFrame({"year": calendar, "value": seen})[taken]
        indices.append({"file": frame, "timing": 0.5})
    table = {"catch": pd.DataFrame({"year": calendar, "value": catches}), "index": indices}
    msy = r * UNFISHED * shape ** (shape / (1 - shape))
    quota, future, fell = np.mean(catches[-3:]), np.full(FUTURES, biomass), np.zeros(FUTURES, bool)
    for _ in range(HORIZON):
        luck = memory * luck + np.sqrt(1 - memory**2) * sd * rng.normal(size=FUTURES)
        for _ in range(MONTHS):
            growth = r / (shape - 1) * (1 - (future / UNFISHED) ** (shape - 1))
            future = np.maximum(future * np.exp((growth + luck) / MONTHS) - quota / MONTHS, 1e-6)
        fell |= future < LOW * UNFISHED
    truth = {"depletion": biomass / UNFISHED, "biomass": biomass, "MSY": msy, "risk": fell.mean()}
    study = {
        "format": 1,
        "production": table | {"process_error": not classic},
        "risk": {"years": HORIZON, "threshold": f"{LOW:.0%} of unfished", "paths": FUTURES},
        "strategy": [{"name": "recent catch", "rule": "quota", "quota": float(quota)}],
    }
    return study, truth


def trial(seed: int, number: int, classic: bool) -> list[dict[str, object]]:
    """Each true value beside its interval, and the stock's true risk beside the stated one."""
    study, truth = simulated(seed, number, classic)
    result, true_risk = fishwheel.run(study), truth.pop("risk")
    advised = result["fit"][["converged", "identifiable"]].to_numpy().all()
    last = result["intervals"].groupby("quantity").last()
    found = pd.concat([last, result["parameters"].set_index("name").loc[["MSY"]]])
    return [
        {
            "quantity": name,
            "advice given": advised,
            "covered": found.loc[name, "lower"] <= true <= found.loc[name, "upper"],
            "truth below": true < found.loc[name, "lower"],
            "truth above": true > found.loc[name, "upper"],
            "stated risk": result["risk"]["risk_any"].iloc[0] if advised else np.nan,
            "true risk": true_risk,
        }
        for name, true in truth.items()
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stocks", type=int, default=200)
    parser.add_argument("--seed", type=int, default=4817)
    parser.add_argument("--classic", action="store_true", help="fit with no process error")
    options, began = parser.parse_args(), time.process_time()
    trials = (trial(options.seed, number, options.classic) for number in range(options.stocks))
    rows = pd.DataFrame([row for own in trials for row in own])
    risks = rows.loc[rows["quantity"] == "biomass", ["stated risk", "true risk"]].dropna()
    rows = rows.drop(columns=risks.columns)
    for title, part in ("All stocks", rows), ("Those given advice", rows[rows["advice given"]]):
        print(f"{title}: {len(part) // 3}\n{part.groupby('quantity').mean().round(3)}\n")
    bands = risks.groupby(
        pd.cut(risks["stated risk"], [0, 0.1, 0.5, 1], include_lowest=True), observed=True
    )
    print(f"{bands.mean().assign(stocks=bands.size()).round(3)}\n{risks.mean().round(3)}\n")
    print(f"{(time.process_time() - began) / options.stocks:.2f} s of CPU for each stock")


if __name__ == "__main__":
    main()

"""Simulated salmon, whose truth the tests know."""

import numpy as np
import pandas as pd

from assess.salmon.ages import Age
from assess.salmon.returns import Returns

AGES = ("1.1", "1.2", "1.3", "2.1", "2.2", "2.3")


def as_returns(counts, ages=AGES, first_year=1970, escapements=None, smolts=None):
    counts = np.asarray(counts, float)
    empty = np.full((len(counts), counts.shape[-1]), np.nan)
    return Returns(
        rivers=tuple(f"River {number}" for number in range(len(counts))),
        ages=tuple(map(Age.parse, ages)),
        first_year=first_year,
        counts=counts,
        escapements=empty if escapements is None else np.asarray(escapements, float),
        smolts=empty if smolts is None else np.asarray(smolts, float),
    )


def sockeye(seed, rivers=5, years=40, shared=0.2, parents=False):
    """Ricker broods with drifting productivity and maturity, and one sea for all rivers."""
    random, length = np.random.default_rng(seed), years + 25

    def drift(width, memory, size):
        values = random.normal(0, size, (length, width))
        for year in range(1, length):
            values[year] = memory * values[year - 1] + np.sqrt(1 - memory**2) * values[year]
        return values

    def share(centre):
        logit = centre + drift(rivers, 0.9, 0.3) + drift(rivers, 0, 0.35)
        return 1 / (1 + np.exp(-logit))

    size = random.lognormal(7, 0.5, rivers)
    luck, sea = drift(rivers, 0.8, 0.3) + drift(rivers, 0, 0.4), drift(1, 0.3, shared)
    stay, jacks, early = share(-0.7), share(-5), share(0)
    counts, smolts = np.zeros((rivers, len(AGES), length + 7)), np.zeros((rivers, length + 7))
    spawners = np.tile(size[:, None], length)
    for brood in range(length - 2):
        if brood > 6:
            spawners[:, brood] = counts[..., brood].sum(1) * random.uniform(0.3, 0.6, rivers)
        young = spawners[:, brood] * np.exp(1.6 - 0.7 * spawners[:, brood] / size + luck[brood])
        for lake, part in ((1, 1 - stay[brood]), (2, stay[brood])):
            smolts[:, brood + lake + 1] += 10 * young * part
            at = brood + lake
            for ocean, back in enumerate((jacks[at], early[at], 1 - early[at]), 1):
                age = AGES.index(f"{lake}.{ocean}")
                counts[:, age, at + ocean + 1] = young * part * back * np.exp(sea[at])
    kept = slice(20, 20 + years)
    known = {"escapements": spawners[:, kept], "smolts": smolts[:, kept]} if parents else {}
    return as_returns(counts[..., kept].round(), **known)


def wide(returns):
    """As a table headed river,year,1.1,…, with escapement and smolts if they are known."""
    frames = [
        pd.DataFrame(returns.counts[at].T, columns=list(map(str, returns.ages))).assign(
            river=river,
            year=returns.years,
            escapement=returns.escapements[at].round(),
            smolts=returns.smolts[at].round(),
        )
        for at, river in enumerate(returns.rivers)
    ]
    table = pd.concat(frames, ignore_index=True).dropna(axis=1, how="all")
    return table.set_index(["river", "year"]).reset_index()

"""The imported stock's history beside the source's own figures."""

import numpy as np
import pandas as pd

from fishwheel.inputs.importing import mean_f
from surveys.assessments.assessment import Assessment


def series_table(source: Assessment, year: int) -> pd.DataFrame:
    """Spawners are Σ N × output × female share × exp(-p F - q M), with p and q before spawning."""
    before = source.fishing_before.ffill()
    deaths = (source.fishing * before).mask(before == 0, 0.0)
    deaths += source.natural.ffill() * source.natural_before.ffill()
    each = source.female_share * source.output * np.exp(-deaths)
    spawning = (source.numbers * each).mask(source.output == 0, 0.0)
    columns = {
        "spawners": spawning.sum(axis=1, skipna=False),
        "source_spawners": source.printed.spawners,
        "biomass": (source.numbers * source.weight).sum(axis=1, skipna=False),
        "source_biomass": source.printed.biomass,
        "recruits": source.numbers.iloc[:, 0],
        "mean_f": mean_f(source),
    }
    table = pd.DataFrame(columns, source.numbers.index).loc[: max(year, source.last_year)]
    ours, theirs = compared(table)
    table.insert(2, "difference", table[ours] / table[theirs] - 1)
    return table.dropna(subset="spawners").rename_axis("year").reset_index()


def compared(series: pd.DataFrame) -> tuple[str, str]:
    """The columns that `difference` compares: spawners, or biomass if the source has only that."""
    name = "spawners" if series["source_spawners"].notna().any() else "biomass"
    return name, f"source_{name}"

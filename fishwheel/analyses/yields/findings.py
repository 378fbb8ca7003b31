"""Reference points that the data hardly determine, or that do not exist."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import pandas as pd

from fishwheel.analyses.yields.cases import VariantCases
from fishwheel.analyses.yields.tables import FOUND_ENOUGH, MSY
from fishwheel.study.loading import Study
from fishwheel.wording import listed
from surveys.findings import Finding

_USE_SPR = "Use an SPR point instead."


def yield_warnings(
    study: Study, variants: Sequence[VariantCases], tables: Mapping[str, pd.DataFrame]
) -> Iterator[str]:
    """The study file's own notes, then those on each curve, point and state."""
    yield from study.notes
    yield from variants[0].cases[0].doubts
    points, intervals = tables["reference_points"], tables["intervals"]
    for place, case in enumerate(variants[0].cases):
        cases = [variant.cases[place] for variant in variants]
        if case.equilibrium.curve is None:
            continue
        rows = points[points["curve"] == case.name].set_index("point")
        if not all(own.levels_off for own in cases):
            yield Finding(
                f"The {case.name} does not level off over the stock sizes seen, so its "
                "MSY is a guess beyond the data.",
                _USE_SPR,
            )
        elif np.isnan(rows["rate"][MSY]):
            why = "the yield rises for as long as fishing can"
            if not rows["spawners"].iloc[0] > 0:
                why = "the unfished stock has no steady size above 0"
            yield Finding(f"The {case.name} has no MSY, as {why}.", _USE_SPR)
        elif case.level_throughout:
            why = "keeps recruits up however few the spawners, so its MSY is only Fmax."
            yield Finding(f"With a steepness of 1, the {case.name} {why}", _USE_SPR)
        elif rows["spawners"][MSY] > np.mean([c.most_spawners for c in cases]):
            yield f"By the {case.name}, MSY needs more spawners than were ever seen: a guess."
    rare = intervals[(intervals["quantity"] == "rate") & (intervals["found"] < FOUND_ENOUGH)]
    if len(rare):
        drawn = "refits" if study.source else "draws"
        yield (
            f"Poorly determined, and given no interval: {listed(rare['point'].unique())}. More "
            f"than {1 - FOUND_ENOUGH:.0%} of the {drawn} have no such rate."
        )
    for state in study.state:
        if state.variant and state.recruitment and state.recruitment.form:
            yield Finding(
                f'State "{state.name}" is left out.',
                f"For its stock, use --variant {state.variant}.",
            )

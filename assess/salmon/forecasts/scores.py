"""How good past forecasts were."""

import numpy as np
import pandas as pd

from assess.salmon.series import ratio

COLUMNS = ["river", "model", "years", "mape", "rmse", "bias", "mase", "coverage"]


def score(hindcast: pd.DataFrame) -> pd.DataFrame:
    """Scores by river and model, from estimate, lower, upper, observed and naive_error.

    mape      the mean of |forecast - run| / run, over the runs above 0
    rmse      the root mean square of forecast - run
    bias      the mean of (forecast - run) / run, over the runs above 0
    mase      the mean of |forecast - run| / naive_error, the river's mean change from one year
              to the next before the year forecast
    coverage  the share of the intervals that held the run
    """
    rows = hindcast.dropna(subset=["estimate", "observed"])
    error = rows["estimate"] - rows["observed"]
    relative = ratio(error, rows["observed"])
    held = rows["observed"].between(rows["lower"], rows["upper"]).astype(float)
    parts = rows[["river", "model"]].assign(
        mape=np.abs(relative),
        rmse=error**2,
        bias=relative,
        mase=ratio(error.abs(), rows["naive_error"]),
        coverage=held.where(rows["lower"].notna()),
    )
    groups = parts.groupby(["river", "model"], sort=False)
    scores = groups.mean().assign(years=groups.size())
    return scores.assign(rmse=np.sqrt(scores["rmse"])).reset_index()[COLUMNS]

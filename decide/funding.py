"""How acceptable each way of raising money is: a summary of bare ratings, outside the hierarchy."""

import pandas as pd

from decide.labels import natural_order


def funding_summary(answers: pd.DataFrame) -> pd.DataFrame:
    """Summarise the columns vehicle, rating (NaN if none) and band (empty if none), best first.

    `sd` has the divisor n - 1 and `se` is sd / √n. The first and second choice are the bands of
    amounts picked most and next most often; bands that tie are listed together.
    """
    ratings = answers.groupby("vehicle")["rating"]
    summary = ratings.agg(["count", "mean", "std", "sem", "min", "max"])
    summary = summary.rename(columns={"count": "n", "std": "sd", "sem": "se"})
    bands = answers[answers["band"] != ""].groupby("vehicle")["band"]
    for place, column in enumerate(("first_choice", "second_choice")):
        choices = {vehicle: _choice(picked, place) for vehicle, picked in bands}
        summary[column] = [choices.get(vehicle, "") for vehicle in summary.index]
    return summary.sort_values("mean", ascending=False, kind="stable").reset_index()


def _choice(bands: "pd.Series[str]", place: int) -> str:
    counts = bands.value_counts()
    at_place = counts[counts.rank(method="dense", ascending=False) == place + 1]
    return "; ".join(sorted(at_place.index, key=natural_order))

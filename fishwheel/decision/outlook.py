"""Each strategy's outcomes state by state, in a form that any probabilities can mix."""

from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np

from assess.strategies.tally import Tally
from decide.arrays import Floats
from fishwheel.decision.measures import Measures
from fishwheel.strategies.evaluation import ALL, Evaluation

FINALS = 1001  # evenly spaced quantiles of the final stock that stand for a state


@dataclass(frozen=True, kw_only=True, eq=False)
class Outlook:
    """Arrays start with strategies × states.

    Averages mix linearly. The worst year, a ratio and the median do not, so what they are made
    of is kept instead.
    """

    states: tuple[str, ...]
    probabilities: Floats
    averages: dict[str, Floats]
    yearly_risk: Floats  # × years
    yearly_change: Floats  # in the harvest, on average
    finals: tuple[Tally, ...]  # thinned; empty unless an issue is measured by the median

    @classmethod
    def of(cls, evaluation: Evaluation, wanted: Collection[str]) -> "Outlook":
        """From the simulated paths, keeping enough for the `wanted` measures."""
        tallies, rows = evaluation.tallies, evaluation.risk[evaluation.risk["state"] != ALL]

        def by_state(column: str) -> Floats:
            return rows[column].to_numpy(float).reshape(len(tallies), -1)

        return cls(
            states=tuple(evaluation.probabilities),
            probabilities=np.array(list(evaluation.probabilities.values())),
            averages={n: by_state(n) for n in ("risk_any", "mean_harvest", "closed_share")},
            yearly_risk=np.array([tally.by_state()[1] for tally in tallies]),
            yearly_change=by_state("catch_variability") * by_state("mean_harvest"),
            finals=tuple(map(_thinned, tallies)) if "final_median" in wanted else (),
        )

    def mixed(self, probabilities: Floats) -> Measures:
        """The measures of state "all" under these probabilities."""
        yearly = probabilities @ self.yearly_risk
        measures = {name: values @ probabilities for name, values in self.averages.items()}
        harvest = np.where(measures["mean_harvest"] > 0, measures["mean_harvest"], 1.0)
        measures["risk_mean"] = yearly.mean(axis=1)
        measures["risk_worst_year"] = yearly.max(axis=1)
        measures["catch_variability"] = self.yearly_change @ probabilities / harvest
        if self.finals:
            medians = [tally.risks(probabilities.tolist()).final_median for tally in self.finals]
            measures["final_median"] = np.array(medians)
        return measures


def _thinned(tally: Tally) -> Tally:
    count = tally.finals.shape[1]
    kept = min(count, FINALS)
    return replace(tally, finals=tally.finals[:, (2 * np.arange(kept) + 1) * count // (2 * kept)])

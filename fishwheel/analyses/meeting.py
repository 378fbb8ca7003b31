"""Where a meeting stands: the whole group's view, with nothing of any one stakeholder's."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from decide.robustness.consensus import among_stakeholders, band
from fishwheel.analyses.facilitation.ranking import Ranking
from fishwheel.audit import Audit
from fishwheel.inputs.facilitation.findings import answer_warnings, veto_warnings
from fishwheel.inputs.facilitation.rounds import scores_by_round
from fishwheel.inputs.facilitation.scoring import ScoredAnswers
from fishwheel.inputs.facilitation.stakeholders import score_stakeholders
from fishwheel.study.loading import Study


@dataclass(frozen=True, eq=False)
class Standing:
    """`before` is after the round `earlier`, if there was one that can be scored."""

    title: str
    scored: ScoredAnswers
    now: Ranking
    before: Ranking | None
    earlier: int
    has_strategies: bool  # which `run` ranks, so that these scores cover the issues alone
    vetoed: bool  # some stakeholder's 0 points leave an item nothing
    audit: Audit

    @property
    def main_issues(self) -> pd.DataFrame:
        """Each one's share of the goal, and the least and most that a stakeholder gives it."""
        scores, hierarchy = self.now.scores, self.now.hierarchy
        main = hierarchy.children(hierarchy.goal)
        heard = self.now.voiced[scores.tally.heard[self.now.voiced, 0]]
        shares = pd.DataFrame(scores.local[heard, : len(main)])
        table = pd.DataFrame({"issue": main, "priority": self.now.group_local[: len(main)]})
        table["before"] = self.before.group_local[: len(main)] if self.before else np.nan
        table = table.assign(lowest=shares.min(), highest=shares.max())
        return table.sort_values("priority", ascending=False, kind="stable", ignore_index=True)

    @property
    def ranked(self) -> pd.DataFrame:
        """The options, or the leaf issues, with their ranks now and before."""
        before = self.before.places if self.before else np.nan
        return self.now.best_first(
            rank=self.now.places, priority=self.now.priorities, before=before
        )

    @property
    def consensus(self) -> pd.DataFrame:
        """S* on the items under each parent, the most disputed first."""
        before = among_stakeholders(self.before.scores) if self.before else {}
        rows = [
            (parent, s_star, band(s_star), before.get(parent, (0, np.nan))[1])
            for parent, (_, s_star) in among_stakeholders(self.now.scores).items()
            if not np.isnan(s_star)
        ]
        table = pd.DataFrame(rows, columns=["parent", "s_star", "consensus", "before"])
        return table.sort_values("s_star", kind="stable", ignore_index=True)


def standing_of(study: Study) -> Standing:
    """The scores of `score`, without its checks of how firm they are."""
    scored = score_stakeholders(study, {})
    *earlier, _ = rounds = scores_by_round(scored)
    vetoes = list(veto_warnings(scored.scores))
    return Standing(
        study.title,
        scored,
        Ranking(scored.scores, 1),
        Ranking(rounds[earlier[-1]], 1) if earlier else None,
        earlier[-1] if earlier else 0,
        bool(study.strategy or study.consequences),
        bool(vetoes),
        scored.audit.noting([*answer_warnings(scored.scores), *vetoes]),
    )

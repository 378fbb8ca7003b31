"""How the geometric-mean ranking depends on who happened to answer."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from decide.arrays import Floats, Integers
from decide.scoring import synthesis
from decide.scoring.group import from_pooled_logs, group_priorities, logs_to_pool
from decide.scoring.rules import ranks, shares
from decide.scoring.scores import Scores
from decide.scoring.tally import Opinions, opinions_of

DRAWS = 1000
MOST_STRATA = 100

_CELLS_AT_ONCE = 1_000_000


@dataclass(frozen=True, eq=False)
class Firmness:
    """For each ranked item: the range of 90% of the resamples, and how often it leads."""

    lower: Floats
    upper: Floats
    best_rank: Integers
    worst_rank: Integers
    first: Floats  # share of resamples in first place, alone or tied
    in_top: Floats


def firmness(resampled: Floats, *, top: int) -> Firmness:
    """Summarise rows of resampled priorities."""
    batches = np.array_split(resampled, 1 + resampled.size // _CELLS_AT_ONCE)
    places = np.vstack([ranks(batch).astype(np.int32) for batch in batches])
    lower, upper = np.quantile(resampled, [0.05, 0.95], axis=0)
    best = np.quantile(places, 0.05, axis=0, method="lower").astype(np.intp)
    worst = np.quantile(places, 0.95, axis=0, method="higher").astype(np.intp)
    first, in_top = (places == 1).mean(axis=0), (places <= top).mean(axis=0)
    return Firmness(lower, upper, best, worst, first, in_top)


def resample_stakeholders(scores: Scores, *, seed: int, draws: int = DRAWS) -> Floats:
    """Priorities when as many stakeholders are drawn again, with replacement: a row a draw."""
    voiced = scores.weights > 0
    logs, weights = _influences(scores)[voiced], scores.weights[voiced]
    generator = np.random.default_rng(seed)
    return np.vstack(
        [
            from_pooled_logs(scores, shares(_counts(generator, size, len(logs)) * weights) @ logs)
            for size in _batches(scores, draws, len(logs))
        ]
    )


def resample_respondents(scores: Scores, *, seed: int, draws: int = DRAWS) -> Floats:
    """Priorities when the stakeholders stay, and each one's respondents are drawn again."""
    generator = np.random.default_rng(seed)
    logs, sizes = logs_to_pool(scores, scores.opinions), np.bincount(scores.replies.owner)
    batches = []
    for size in _batches(scores, draws, int(sizes.max())):
        means = np.tile((scores.weights * (sizes == 1)) @ logs, (size, 1))
        for row in np.flatnonzero((sizes > 1) & (scores.weights > 0)):
            redrawn = _redrawn(scores, int(row), _counts(generator, size, int(sizes[row])))
            means += scores.weights[row] * logs_to_pool(scores, redrawn)
        batches.append(from_pooled_logs(scores, means))
    return np.vstack(batches)


def leave_one_out(scores: Scores) -> Floats:
    """Priorities without each stakeholder in turn: a row for each who has a voice."""
    voiced = scores.weights > 0
    if scores.abstains.any() and voiced.sum() <= MOST_STRATA:
        voices = dict(zip(scores.stakeholders, scores.weights, strict=True))
        without = (scores.weighted(voices | {name: 0}) for name in voices if voices[name])
        return np.array([group_priorities(rest) for rest in without])
    weights = scores.weights[voiced, None]
    weighted = weights * _influences(scores)[voiced]
    return from_pooled_logs(scores, (weighted.sum(axis=0) - weighted) / (1 - weights))


def _influences(scores: Scores) -> Floats:
    """Each stakeholder's logarithms, with the part that they play in what others were lent.

    Where comparisons were dropped, the people who remain speak for those too. Their departures
    from the mean then count 1 + lent / heard times, or redraws would look too steady. The effect
    on the options is taken to first order.
    """
    logs, weights = logs_to_pool(scores, scores.opinions), scores.weights
    if not scores.abstains.any():
        return logs
    heard = scores.tally.heard
    gains = weights @ scores.abstains / np.where(weights @ heard > 0, weights @ heard, np.inf)
    step = 1e-6 / max(gains.max(), 1)
    local, cells = np.log(scores.local), {p: c.copy() for p, c in scores.opinions.cells.items()}
    for column, (parent, group) in enumerate(scores.hierarchy.groups.items()):
        if gains[column]:
            said, rows = cells.get(parent, local[:, group]), heard[:, column]
            said[rows] += step * gains[column] * (said[rows] - shares(weights[rows]) @ said[rows])
    nudged = Opinions(synthesis.normalised(scores.hierarchy, np.exp(local)), cells)
    extra = (logs_to_pool(scores, nudged) - logs) / step
    return np.asarray(logs + extra - weights @ extra)


def _batches(scores: Scores, draws: int, people: int) -> Iterator[int]:
    cells = len(scores.hierarchy.links) + sum(s.shape[1] for s in scores.tally.logs.values())
    step = max(1, _CELLS_AT_ONCE // max(people, cells))
    return (min(step, draws - done) for done in range(0, draws, step))


def _counts(generator: np.random.Generator, draws: int, people: int) -> Floats:
    """How often each person is drawn, in each of several draws."""
    picks = generator.integers(people, size=(draws, people)) + people * np.arange(draws)[:, None]
    return np.bincount(picks.ravel(), minlength=picks.size).reshape(picks.shape).astype(float)


def _redrawn(scores: Scores, row: int, counts: Floats) -> Opinions:
    """One stakeholder's opinions in each draw. An item no drawn respondent answered is kept."""
    hierarchy, whole = scores.hierarchy, scores.tally
    start = int(np.searchsorted(scores.replies.owner, row))
    own = scores.by_respondent.map(lambda rows: rows[start : start + counts.shape[1]])
    tally = own.map(partial(np.matmul, counts))
    missed = tally.rated == 0
    np.copyto(tally.worth, whole.worth[row], where=missed)
    np.copyto(tally.rated, whole.rated[row], where=missed)
    drawn, heard = opinions_of(hierarchy, tally, scores.method), tally.heard
    cells = {
        parent: np.where(
            heard[:, [column]], drawn.cells[parent], scores.opinions.cells[parent][row]
        )
        for column, parent in enumerate(hierarchy.parents)
        if parent in drawn.cells
    }
    spoke = synthesis.to_links(hierarchy, heard.astype(float)) > 0
    return Opinions(np.where(spoke, drawn.local, scores.local[row]), cells)

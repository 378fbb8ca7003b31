"""Choosing among rules: the frontier, regret, and the best use of knowing the state."""

import numpy as np

from assess.strategies.stock import Array, Rows

_ROUNDING = 1e-12


def within(risk: Array, limit: float | None) -> np.ndarray:
    """Which risks are admissible: those that are not above the limit, if there is one."""
    return np.asarray(risk <= (1.0 if limit is None else limit) + _ROUNDING)


def frontier(risk: Array, harvest: Array) -> Rows:
    """The rules that no other beats on both counts, from the safest up; the first of equals.

    >>> frontier(np.array([0.1, 0.3, 0.2, 0.2]), np.array([5.0, 6.0, 7.0, 4.0])).tolist()
    [0, 2]
    """
    order = np.lexsort((-harvest, risk))
    record = np.maximum.accumulate(harvest[order])
    return np.asarray(order[np.diff(record, prepend=-np.inf) > 0], dtype=np.int64)


def best(score: Array, risk: Array, allowed: np.ndarray) -> int | None:
    """The allowed rule with the highest score, and of equals the safest."""
    places = np.flatnonzero(allowed)
    return int(places[np.lexsort((risk[places], -score[places]))[0]]) if len(places) else None


def best_by_state(
    harvest: Array, risk: Array, probabilities: Array, limit: float | None, caps: Array
) -> Rows | None:
    """A rule for each state, as a manager would choose who is told the state beforehand.

    Maximises Σ p(s) harvest(rule(s), s) with Σ p(s) risk(rule(s), s, t) ≤ limit in every year t:
    the same limit that one rule for all states has to meet. Nor may a state's own risk pass its
    cap, or the best use of bad news would be to fish down a stock that is below the threshold
    anyway. `harvest` is rules × states, and `risk` rules × states × years.
    """
    from scipy.optimize import Bounds, LinearConstraint, milp

    states = np.arange(harvest.shape[1])
    capped = [np.flatnonzero(within(risk[:, s].max(axis=1), caps[s])) for s in states]
    choices = [c[_undominated(harvest[c, s], risk[c, s])] for s, c in enumerate(capped)]
    if not all(map(len, choices)):
        return None
    rule, state = np.concatenate(choices), np.repeat(states, [len(each) for each in choices])
    gain = probabilities[state] * harvest[rule, state]
    yearly = (probabilities[state, None] * risk[rule, state]).T
    solution = milp(
        -gain / (gain.max() or 1.0),
        integrality=np.ones(len(rule)),
        bounds=Bounds(0, 1),
        constraints=[
            LinearConstraint((state == states[:, None]).astype(float), 1, 1),
            LinearConstraint(yearly, ub=1.0 if limit is None else limit),
        ],
        options={"node_limit": 20_000},
    )
    return None if solution.x is None else np.asarray(rule[solution.x > 0.5], dtype=np.int64)


def _undominated(harvest: Array, risk: Array) -> Rows:
    """The rules for which no other has as much harvest and no more risk in any year."""
    kept: list[int] = []
    for rule in np.lexsort((risk.sum(axis=1), -harvest)):
        if not (risk[kept] <= risk[rule]).all(axis=1).any():
            kept.append(int(rule))
    return np.array(kept, dtype=np.int64)

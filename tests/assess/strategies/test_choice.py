from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from assess.strategies.choice import best, best_by_state, frontier, within


@given(st.lists(st.tuples(st.integers(0, 6), st.integers(0, 6)), min_size=1, max_size=25))
def test_the_frontier_is_what_nothing_beats(points):
    risk, harvest = np.array(points, dtype=float).T
    unbeaten = {
        a for a in points if not any(b != a and b[0] <= a[0] and b[1] >= a[1] for b in points)
    }
    assert [points[place] for place in frontier(risk, harvest)] == sorted(unbeaten)


def test_a_risk_on_the_limit_is_admissible():
    assert within(np.array([0.1 + 0.2, 0.3001]), 0.3).tolist() == [True, False]


def test_of_equal_scores_the_safest_wins():
    score, risk = np.array([9.0, 5, 5]), np.array([0.9, 0.2, 0.1])
    assert best(score, risk, within(risk, 0.25)) == 2
    assert best(score, risk, within(risk, 0.05)) is None


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("limit", [0.01, 0.35, 0.5])
def test_a_rule_for_each_state_matches_trying_every_plan(seed, limit):
    random = np.random.default_rng(seed)
    harvest, risk = random.random((7, 3)), random.random((7, 3, 2))
    probabilities, states = np.array([0.2, 0.3, 0.5]), [0, 1, 2]
    plans = [list(plan) for plan in product(range(7), repeat=3)]
    allowed = [plan for plan in plans if (probabilities @ risk[plan, states]).max() <= limit]
    caps = np.array([0.7, 1, 0.8])
    allowed = [plan for plan in allowed if (risk[plan, states].max(axis=1) <= caps).all()]
    expected = max(allowed, key=lambda plan: probabilities @ harvest[plan, states], default=None)
    found = best_by_state(harvest, risk, probabilities, limit, caps)
    assert expected == (None if found is None else found.tolist())

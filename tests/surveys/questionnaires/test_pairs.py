from itertools import combinations

import networkx as nx
import numpy as np
import pytest

from decide.hierarchy import Hierarchy
from decide.pairwise.comparison import compare
from surveys.errors import InputError
from surveys.questionnaires.pairs import short_pairs
from surveys.questionnaires.questions import build_questionnaire


def flat(*sizes):
    links = [("Goal", f"issue {n}") for n in range(len(sizes))]
    links += [(f"issue {n}", f"{n}.{k}") for n, size in enumerate(sizes) for k in range(size)]
    return Hierarchy.from_links("Goal", links)


@pytest.mark.parametrize("count", range(4, 16))
def test_the_short_set_survives_any_two_skipped_pairs(count):
    pairs = short_pairs(count)
    assert len(pairs) == -(-3 * count // 2)  # the fewest that judge every item three times
    for kept in combinations(pairs, len(pairs) - 2):
        graph = nx.Graph(kept)
        assert len(graph) == count
        assert nx.is_connected(graph)


def test_the_short_set_recovers_consistent_weights():
    weights = np.random.default_rng(1).dirichlet(np.ones(12))
    matrix = np.where(np.eye(12), 1.0, np.nan)
    for i, j in short_pairs(12):
        matrix[i, j], matrix[j, i] = weights[i] / weights[j], weights[j] / weights[i]
    np.testing.assert_allclose(compare(matrix).weights, weights)


def test_ratings_cover_every_link_and_pairs_leave_out_an_only_child(lake):
    assert build_questionnaire(lake).size == len(lake.links)
    groups = build_questionnaire(lake, method="pairs").groups
    assert [(group.parent, group.size) for group in groups] == [
        ("A lake that lasts", 3),
        ("Catch", 1),
        ("Cost", 1),
    ]


@pytest.mark.parametrize(
    ("sizes", "message"),
    [((101,), "at most 100"), ((90, 90), "limit of 5,000"), ((1,), "no pair to ask")],
)
def test_an_impossible_questionnaire_is_refused(sizes, message):
    with pytest.raises(InputError, match=message):
        build_questionnaire(flat(*sizes), method="pairs")

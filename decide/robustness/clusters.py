"""Camps of like-minded stakeholders."""

from dataclasses import dataclass

import numpy as np

from decide.arrays import Floats, Integers, by_content
from decide.hierarchy import Hierarchy
from decide.scoring.synthesis import global_priorities

CLEAR = 0.5  # a mean silhouette above this needs no further test

_MOST_CLUSTERS = 6
_SAMPLE = 300
_SHUFFLES = 19
_LEAST_DISTANCE = 0.1


@dataclass(frozen=True, eq=False)
class Clusters:
    """Each row's cluster, numbered from 1 by size; all 1, and no silhouette, when none is seen."""

    membership: Integers
    silhouette: float

    @property
    def count(self) -> int:
        """How many clusters there are."""
        return int(self.membership.max())


def find_clusters(hierarchy: Hierarchy, local: Floats) -> Clusters:
    """Group rows of local priorities by how they spread over the ends of the tree.

    Ward's method on Hellinger distances gives 2 to 6 clusters whose centres are at least 0.1
    apart, and the split with the best mean silhouette is taken. It counts if that passes 0.5, or
    beats 19 shuffles in which each group of siblings is dealt out among the people at random.
    Past 300 rows this is done on a fixed sample, and every row joins the nearest centre.
    """
    generator = np.random.default_rng(0)
    chosen = by_content(local)[np.sort(generator.permutation(len(local))[:_SAMPLE])]
    sample = local[chosen]
    width, centres, labels = _best_split(_points(hierarchy, sample))
    shuffles = (_shuffled(hierarchy, sample, generator) for _ in range(_SHUFFLES))
    by_chance = (_best_split(_points(hierarchy, rows))[0] >= width - 1e-9 for rows in shuffles)
    if width <= 0 or (width <= CLEAR and any(by_chance)):
        return Clusters(np.ones(len(local), dtype=np.intp), float("nan"))
    if len(sample) < len(local):
        from scipy.spatial.distance import cdist

        labels = cdist(_points(hierarchy, local), centres).argmin(axis=1)
    else:
        labels = labels[np.argsort(chosen)]
    return Clusters(_by_size(labels), width)


def _points(hierarchy: Hierarchy, local: Floats) -> Floats:
    """Coordinates in which the plain distance is Hellinger's."""
    ends = [i for i, (_, child) in enumerate(hierarchy.links) if child not in hierarchy.groups]
    return np.sqrt(global_priorities(hierarchy, local)[:, ends] / 2)


def _shuffled(hierarchy: Hierarchy, local: Floats, generator: np.random.Generator) -> Floats:
    groups = hierarchy.groups.values()
    return np.hstack([local[generator.permutation(len(local)), group] for group in groups])


def _best_split(points: Floats) -> tuple[float, Floats, Integers]:
    """The mean silhouette, the centres and each row's cluster; 0 and one cluster for no split."""
    best = 0.0, points[:1], np.zeros(len(points), dtype=np.intp)
    if len(points) < 3:
        return best
    from scipy.cluster.hierarchy import fcluster, linkage
    from scipy.spatial.distance import pdist, squareform

    distances = pdist(points)
    tree, square = linkage(distances, "ward"), squareform(distances)
    for count in range(2, min(_MOST_CLUSTERS, len(points) - 1) + 1):
        labels = fcluster(tree, count, "maxclust") - 1
        members = np.eye(labels.max() + 1)[labels]
        centres = members.T @ points / members.sum(axis=0)[:, None]
        apart = len(centres) > 1 and pdist(centres).min() >= _LEAST_DISTANCE
        if apart and (width := _silhouette(square, members)) > best[0]:
            best = width, centres, labels
    return best


def _silhouette(distances: Floats, members: Floats) -> float:
    """The mean of (b - a) / max(a, b): a is the distance to one's own camp, b to the next."""
    totals, own_size = distances @ members, members @ members.sum(axis=0)
    own = (totals * members).sum(axis=1) / np.maximum(own_size - 1, 1)
    nearest = np.where(members > 0, np.inf, totals / members.sum(axis=0)).min(axis=1)
    return float(np.where(own_size > 1, (nearest - own) / np.maximum(own, nearest), 0).mean())


def _by_size(labels: Integers) -> Integers:
    _, first, codes, sizes = np.unique(
        labels, return_index=True, return_inverse=True, return_counts=True
    )
    return np.argsort(np.lexsort((first, -sizes)))[codes] + 1

"""Camps of like-minded stakeholders."""

from dataclasses import dataclass

import numpy as np

from decide.arrays import Floats, Integers

_MOST_CLUSTERS = 6
_SAMPLE = 400
_LEAST_SILHOUETTE = 0.25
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


def find_clusters(profiles: Floats) -> Clusters:
    """Group rows of priorities that each sum to 1, by Ward's method on Hellinger distances.

    Of 2 to 6 clusters, the split with the best mean silhouette is taken, if that passes 0.25
    and all centres are at least 0.1 apart. Past 400 rows the tree is built on a fixed sample,
    and every row joins the nearest centre, so that the cost is linear.
    """
    best = Clusters(np.ones(len(profiles), dtype=np.intp), float("nan"))
    if len(profiles) < 3:
        return best
    from scipy.cluster.hierarchy import fcluster, linkage
    from scipy.spatial.distance import cdist, pdist, squareform

    points = np.sqrt(profiles / 2)
    sample = points[np.sort(np.random.default_rng(0).permutation(len(points))[:_SAMPLE])]
    distances = pdist(sample)
    tree, square, least = linkage(distances, "ward"), squareform(distances), _LEAST_SILHOUETTE
    for count in range(2, min(_MOST_CLUSTERS, len(sample) - 1) + 1):
        labels = fcluster(tree, count, "maxclust") - 1
        members = np.eye(labels.max() + 1)[labels]
        centres = members.T @ sample / members.sum(axis=0)[:, None]
        if len(centres) < 2 or pdist(centres).min() < _LEAST_DISTANCE:
            continue
        if (width := _silhouette(square, members)) > least:
            everyone = labels if len(sample) == len(points) else cdist(points, centres).argmin(1)
            best, least = Clusters(_by_size(everyone), width), width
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

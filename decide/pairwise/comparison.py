"""The checked way in to the pairwise kernels."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import get_args

import numpy as np
from numpy.typing import ArrayLike

from decide.arrays import Flags, Floats
from decide.errors import JudgementError
from decide.labels import quoted
from decide.pairwise import random_index as indices
from decide.pairwise.consistency import consistency_index
from decide.pairwise.random_index import RandomIndex
from decide.pairwise.weights import WeightMethod, linked, principal_eigenvectors, weights_by

MAX_COMPARED = 100
MAX_RATIO = 1e6


@dataclass(frozen=True, eq=False)
class Comparison:
    """Weights and consistency, with a leading axis when a stack of matrices was given.

    `lambda_max`, `ci` and `cr` come from the eigenvector whichever method gave the weights.
    `ci` and `cr` are NaN where too few pairs were answered to judge them.
    """

    weights: Floats
    lambda_max: Floats
    ci: Floats
    ri: float
    cr: Floats


def compare(
    matrices: ArrayLike,
    *,
    method: WeightMethod = "eigenvector",
    random_index: RandomIndex = "saaty-1980",
    labels: Sequence[str] | None = None,
) -> Comparison:
    """Weights and consistency of one reciprocal matrix, or of a stack of them at once.

    Cell (i, j) says how many times item i outweighs item j; NaN marks a skipped pair.
    CR = (λmax - n) / ((n - 1) RI(n)); under 0.1 is usually accepted. `labels` serve in errors.

    >>> found = compare([[1, 3, 5], [1 / 3, 1, 3], [1 / 5, 1 / 3, 1]])
    >>> found.weights.round(3).tolist(), round(float(found.cr), 3)
    ([0.637, 0.258, 0.105], 0.033)
    """
    given = np.asarray(matrices, dtype=float)
    if given.ndim not in (2, 3) or not 0 < given.shape[-1] == given.shape[-2]:
        raise JudgementError("A comparison matrix has one row and one column for each item.")
    if method not in get_args(WeightMethod):
        raise JudgementError(f'"{method}" is not one of {quoted(get_args(WeightMethod))}.')
    size = given.shape[-1]
    stack = given.reshape(-1, size, size)
    _check(stack, labels or [f"item {number + 1}" for number in range(size)])
    weights, eigenvalues = principal_eigenvectors(stack)
    if method != "eigenvector":
        weights = weights_by(method, stack)
    ci, ri = consistency_index(stack, eigenvalues), indices.random_index(size, random_index)
    shape = given.shape[:-2]
    return Comparison(
        weights.reshape(*shape, size),
        eigenvalues.reshape(shape),
        ci.reshape(shape),
        ri,
        (ci / (ri or 1.0)).reshape(shape),
    )


def check_size(size: int) -> None:
    """Refuse a list too long to compare in pairs."""
    if size > MAX_COMPARED:
        raise JudgementError(
            f"{size} items are compared in pairs, and the limit is {MAX_COMPARED}. "
            "Sort them under narrower issues, or rate them from 1 to 9."
        )


def describe_gap(reach: Flags, labels: Sequence[str]) -> str:
    """Name the groups that no answered pair joins, and the pairs that would join them."""
    leaders = reach.argmax(axis=1)
    groups = [
        [labels[i] for i in np.flatnonzero(leaders == first).tolist()]
        for first in np.unique(leaders)
    ]
    listed = "; ".join(quoted(group) for group in groups[:5])
    joins = ", and ".join(f'"{groups[0][0]}" with "{group[0]}"' for group in groups[1:5])
    return (
        f"the comparisons fall into {len(groups)} groups that nothing links ({listed}), so no "
        f"weights exist. Compare {joins}{', and so on' if len(groups) > 5 else ''}."
    )


def _check(stack: Floats, labels: Sequence[str]) -> None:
    check_size(len(labels))
    with np.errstate(all="ignore"):
        products = stack * stack.transpose(0, 2, 1)
    if not len(stack) or (
        stack.min() >= 1 / MAX_RATIO and 1 - 1e-9 <= products.min() <= products.max() <= 1 + 1e-9
    ):
        return
    skipped = (
        np.isnan(stack) & np.isnan(stack).transpose(0, 2, 1) & ~np.eye(len(labels), dtype=bool)
    )
    sound = (stack >= 1 / MAX_RATIO) & (np.abs(products - 1) <= 1e-9)
    if not (sound | skipped).all():
        k, i, j = np.argwhere(~(sound | skipped))[0]
        raise JudgementError(
            f'"{labels[i]}" against "{labels[j]}" is {stack[k, i, j]:g}, and the reverse is '
            f"{stack[k, j, i]:g}. Each must be 1 divided by the other, and between "
            f"1/{MAX_RATIO:,.0f} and {MAX_RATIO:,.0f}."
        )
    reach = linked(stack)
    if not reach.all():
        gap = describe_gap(reach[reach.all(axis=(1, 2)).argmin()], labels)
        raise JudgementError(gap[0].upper() + gap[1:])

"""Weights from stacks of reciprocal matrices, shaped (matrix, item, item).

A skipped pair is NaN. These kernels check nothing: the answered pairs must link every item.
"""

from typing import Literal

import numpy as np

from decide.arrays import Flags, Floats
from decide.errors import JudgementError

WeightMethod = Literal["eigenvector", "geometric", "column-mean"]

_TOLERANCE = 1e-13
_CELLS_AT_ONCE = 25_000  # keeps the powers of a batch in the processor's cache


def principal_eigenvectors(matrices: Floats) -> tuple[Floats, Floats]:
    """Solve A w = λ w for the largest λ, with w summing to 1. Returns w and λ.

    A skipped pair follows Harker (1987): its cells are 0, and 1 is added to both diagonal cells.
    """
    count, size, _ = matrices.shape
    if (skipped := np.isnan(matrices)).any():
        matrices = np.where(skipped, 0.0, matrices)
        matrices[:, range(size), range(size)] += skipped.sum(axis=2)
    weights, eigenvalues = np.empty((count, size)), np.empty(count)
    step = max(1, _CELLS_AT_ONCE // size**2)
    with np.errstate(all="ignore"):
        for start in range(0, count, step):
            batch = slice(start, start + step)
            weights[batch], eigenvalues[batch] = _by_squaring(matrices[batch])
    return weights, eigenvalues


def _by_squaring(matrices: Floats) -> tuple[Floats, Floats]:
    """Power iteration on A, A², A⁴, …, which never subtracts and so keeps small weights exact.

    The least and greatest of (A w)ᵢ / wᵢ enclose λ; a matrix is done when the two meet.
    """
    weights, eigenvalues = np.empty(matrices.shape[:2]), np.empty(len(matrices))
    waiting, power, squarings = np.arange(len(matrices)), matrices, 4
    for _ in range(40):
        for _ in range(squarings):
            power = power @ power
        power /= np.einsum("kii->k", power)[:, None, None]
        guess = np.einsum("kij,kj->ki", power, np.einsum("kij->ki", power))
        guess /= np.einsum("ki->k", guess)[:, None]
        bounds = (np.einsum("kij,kj->ki", matrices, guess) / guess).T.copy()
        least, greatest = bounds.min(axis=0), bounds.max(axis=0)
        weights[waiting], eigenvalues[waiting] = guess, (least + greatest) / 2
        open_ = ~(greatest - least <= _TOLERANCE * least)
        if not open_.any():
            return weights, eigenvalues
        waiting, power, matrices, squarings = waiting[open_], power[open_], matrices[open_], 1
    raise JudgementError("The comparisons are too extreme to give weights. Keep to 1/9 to 9.")


def geometric_weights(matrices: Floats) -> Floats:
    """Row geometric means, or with skipped pairs the w minimising Σ (ln aᵢⱼ - ln wᵢ/wⱼ)²."""
    size = matrices.shape[1]
    answered = ~np.isnan(matrices)
    totals = np.log(np.where(answered, matrices, 1.0)).sum(axis=2)
    if answered.all():
        logs = totals / size
    else:
        # The Laplacian of the answered pairs, plus ones to make the logarithms sum to zero.
        system = np.eye(size) * answered.sum(axis=2)[:, :, None] - answered + 1.0
        logs = np.linalg.solve(system, totals[:, :, None])[:, :, 0]
    weights: Floats = np.exp(logs - logs.max(axis=1, keepdims=True))
    weights /= weights.sum(axis=1, keepdims=True)
    return weights


def column_mean_weights(matrices: Floats) -> Floats:
    """Scale each column to sum 1 and average each row; geometric weights fill skipped pairs."""
    if np.isnan(matrices).any():
        matrices = completed(matrices, geometric_weights(matrices))
    weights: Floats = (matrices / matrices.sum(axis=1, keepdims=True)).mean(axis=2)
    return weights


def weights_by(method: WeightMethod, matrices: Floats) -> Floats:
    """The weights of every matrix, by the named method."""
    if method == "eigenvector":
        return principal_eigenvectors(matrices)[0]
    return {"geometric": geometric_weights, "column-mean": column_mean_weights}[method](matrices)


def implied(weights: Floats) -> Floats:
    """The perfectly consistent matrices wᵢ / wⱼ."""
    return weights[:, :, None] / weights[:, None, :]


def completed(matrices: Floats, weights: Floats) -> Floats:
    """The matrices with wᵢ / wⱼ in place of each skipped pair."""
    return np.where(np.isnan(matrices), implied(weights), matrices)


def linked(matrices: Floats) -> Flags:
    """For each pair of items, whether a chain of answered pairs leads from one to the other."""
    reach = ~np.isnan(matrices)
    for _ in range(int(matrices.shape[1]).bit_length()):
        if reach.all():
            break
        steps = reach.astype(np.float32)
        reach = steps @ steps > 0
    return reach

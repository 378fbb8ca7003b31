"""The little linear algebra that a search needs, without allocating."""

from assess.catch_age.kernel.layout import Array
from assess.compiling import part, small_part


@small_part
def dot(left: Array, right: Array) -> float:
    total = 0.0
    for i in range(len(left)):
        total += left[i] * right[i]
    return total


@small_part
def largest(vector: Array) -> float:
    """The largest absolute value."""
    most = 0.0
    for i in range(len(vector)):
        most = max(most, abs(vector[i]))
    return most


@small_part
def copy(source: Array, out: Array) -> None:
    source_flat, out_flat = source.flat, out.flat
    for i in range(source.size):
        out_flat[i] = source_flat[i]


@small_part
def add(vector: Array, factor: float, other: Array, out: Array) -> None:
    """out = vector + factor × other."""
    for i in range(len(out)):
        out[i] = vector[i] + factor * other[i]


@small_part
def accumulate(factor: float, other: Array, out: Array) -> None:
    """out += factor × other."""
    for i in range(len(out)):
        out[i] += factor * other[i]


@part
def multiply(symmetric: Array, vector: Array, out: Array) -> None:
    for j in range(len(out)):
        out[j] = 0.0
    for i in range(len(out)):
        factor = vector[i]
        for j in range(len(out)):
            out[j] += factor * symmetric[i, j]


@part
def invert(matrix: Array, damping: float, out: Array, pivot_row: Array) -> bool:
    """Invert the symmetric part of a matrix plus `damping` I, if that is positive definite."""
    size = len(matrix)
    for i in range(size):
        for j in range(size):
            out[i, j] = 0.5 * (matrix[i, j] + matrix[j, i])
        out[i, i] += damping
    for k in range(size):  # Gauss-Jordan, in place
        pivot = out[k, k]
        if not pivot > 0:
            return False
        out[k, k] = 1.0
        for j in range(size):
            pivot_row[j] = out[k, j] / pivot
        for i in range(size):
            factor, out[i, k] = out[i, k], 0.0
            for j in range(size):
                out[i, j] -= factor * pivot_row[j]
        for j in range(size):
            out[k, j] = pivot_row[j]
    return True

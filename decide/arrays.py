"""Names for the kinds of array that the package passes around, and an order for their rows."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.intp]
Flags = NDArray[np.bool_]


def by_content(*columns: Floats) -> Integers:
    """An order of rows that rests on their values alone, so that no name bears on a random draw.

    >>> by_content(np.array([[2.0], [1.0], [2.0]]), np.array([5.0, 9.0, 4.0])).tolist()
    [1, 2, 0]
    """
    return np.lexsort(np.column_stack(columns).round(10).T[::-1])

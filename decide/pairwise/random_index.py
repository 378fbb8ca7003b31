"""Random indices: the mean consistency index of matrices that are filled in at random."""

from typing import Literal

import numpy as np

from decide.errors import JudgementError

IndexName = Literal[
    "saaty-1980", "saaty-2005", "donegan-dodd", "alonso-lamata", "alonso-lamata-fit"
]
RandomIndex = IndexName | float

# The sizes that the tables list, as far as each goes.
_SIZES = (*range(3, 21), 25, 30, 40, 50, 60, 70, 80, 100)
_TABLES: dict[str, tuple[float, ...]] = {
    "saaty-1980": (0.58, 0.90, 1.12, 1.24, 1.32, 1.41, 1.45, 1.49, 1.51, 1.48, 1.56, 1.57, 1.59),
    "saaty-2005": (0.52, 0.89, 1.11, 1.25, 1.35, 1.40, 1.45, 1.49, 1.52, 1.54, 1.56, 1.58, 1.59),
    "donegan-dodd": (
        0.4914, 0.8286, 1.0591, 1.1797, 1.2519, 1.3171, 1.3733, 1.4055, 1.4213,
        1.4497, 1.4643, 1.4822, 1.4969, 1.5078, 1.5153, 1.5262, 1.5313, 1.5371,
        1.5619, 1.5772, 1.5976, 1.6102, 1.6178, 1.6237, 1.6277, 1.6339,
    ),
    "alonso-lamata": (
        0.5247, 0.8816, 1.1086, 1.2479, 1.3417, 1.4057, 1.4499,
        1.4854, 1.5140, 1.5365, 1.5551, 1.5713, 1.5838,
    ),
    "alonso-lamata-fit": (),
}  # fmt: skip


def random_index(size: int, table: RandomIndex = "saaty-1980") -> float:
    """RI for a matrix of `size` items, from a named table; a number stands for itself.

    A table is interpolated between its entries, and continued past its end by the line that
    Alonso and Lamata (2006) fitted: RI = (1.7699 n - 4.3513) / (n - 1).

    >>> random_index(4), round(random_index(16), 4)
    (0.9, 1.5978)
    """
    if table not in _TABLES and (isinstance(table, str) or not 0 < table < np.inf):
        raise JudgementError(
            f'"{table}" is not a random index. Give a positive number or one of: '
            f"{', '.join(_TABLES)}."
        )
    if size < 3:
        return 0.0
    if not isinstance(table, str):
        return float(table)
    values = _TABLES[table]
    if values and size <= _SIZES[len(values) - 1]:
        return float(np.interp(size, _SIZES[: len(values)], values))
    return (1.7699 * size - 4.3513) / (size - 1)

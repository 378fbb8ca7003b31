"""What a rating from 1 to 9 is worth."""

from typing import Literal

import numpy as np

from decide.arrays import Floats

Scale = Literal["ratio", "raw"]

RATING_WORDS = (
    "extremely against",
    "very strongly against",
    "strongly against",
    "moderately against",
    "neutral",
    "moderately for",
    "strongly for",
    "very strongly for",
    "extremely for",
)
NEUTRAL = 5

_WORTH = {"ratio": (1 / 9, 1 / 7, 1 / 5, 1 / 3, 1, 3, 5, 7, 9), "raw": tuple(range(1, 10))}


def worth(ratings: Floats | int, scale: Scale) -> Floats:
    """m(r) for whole ratings; 0, which stands for no rating, is worth 0.

    >>> worth(np.array([1.0, 5.0, 7.0]), "ratio").round(3).tolist()
    [0.111, 1.0, 5.0]
    """
    return np.array((0, *_WORTH[scale]), dtype=float)[np.asarray(ratings, dtype=np.uint8)]


def widest_ratio(scale: Scale) -> float:
    """How many times a 9 outweighs a 1."""
    return _WORTH[scale][-1] / _WORTH[scale][0]

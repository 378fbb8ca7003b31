"""The stock that a projection starts from."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


@dataclass(frozen=True, kw_only=True)
class Stock:
    """Numbers at age before `year`'s harvest, and the biology that carries them forward.

    Arrays marked "draws" have one row for each plausible stock (a bootstrap refit, say), or a
    single row that serves all. A path takes the same row of every array.
    """

    ages: tuple[int, ...]
    year: int
    plus_group: bool
    abundance: Array  # draws × ages
    survival: Array  # draws × ages, from natural causes
    maturity: Array  # draws × ages
    selectivity: Array  # draws × ages
    weight: Array | None = None  # ages; given, every measure and harvest is numbers × weight
    catch_weight: Array | None = None  # ages; by default, weight
    # After a fit the youngest age of `year` is unseen, so the state's recruitment supplies it.
    recruits_unseen: bool = False
    past_recruits: Array | None = None  # draws × fitted years, the last being year - 1
    past_spawners: Array | None = None  # draws × fitted years: the "mature" measure
    fishing: Literal["pulse", "continuous"] = "pulse"

"""What every format is read into: a rectangle of texts that remembers where they came from."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

TEXT = np.dtypes.StringDType()  # 16 bytes for a short cell, where a Python string takes over 50
Texts = NDArray[Any]  # of dtype TEXT


@dataclass(frozen=True, eq=False)
class Sheet:
    """Cells with no space around them; a workbook's dates are spelled 2026-01-03."""

    name: str  # the file, and the sheet of a workbook, as messages name them
    cells: Texts
    lines: NDArray[np.int32]  # the line or row on which each row begins, from 1
    lengths: NDArray[np.int32]  # how many cells each row had before it was padded
    separator: str = ""  # empty for a workbook
    stored_numbers: NDArray[np.bool_] | None = None  # cells that a workbook holds as numbers
    notes: tuple[str, ...] = ()

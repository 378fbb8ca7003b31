"""The likelihood of many rows of values at once. The state is x = ln(B / K).

`filter_rows` is an extended Kalman filter, which is exact without process error. `draw_rows` turns
standard normal numbers into a path that the filter steers towards the indices, and weighs it by
the model itself, so that the filter's approximation costs speed but no accuracy.
"""

import math

import numpy as np

from assess.compiling import lean_kernel, part, small_part
from assess.production.model import DEPLETION, FIRST_SD, NEARLY_FOX, PROCESS_SD, SHAPE, K, R
from assess.strategies.stock import Array

# The rows of `work`: x(t + 1) ≈ SLOPE x(t) + OFFSET, and the data add PULL x - PRECISION x² / 2.
_SLOPE, _OFFSET, _PRECISION, _PULL, _VARIANCE = range(5)
WORK_ROWS = 5
_LEAST_LEFT = 0.1  # of a stock, when the filter's guess of it cannot yield the catch


@small_part
def _left(size: float, r: float, shape: float, taken: float) -> tuple[float, float]:
    """Next year's B / K before chance, and its derivative by x."""
    if abs(shape - 2) < NEARLY_FOX:
        room = 1 - size
    elif abs(shape - 1) < NEARLY_FOX:
        room = -math.log(size)
    else:
        room = (1 - size ** (shape - 1)) / (shape - 1)
    return size * (1 + r * room) - taken, size * (1 + r * (shape * room - 1))


@part
def _filter(
    values: Array,
    process: float,
    catch: Array,
    logs: Array,
    timing: Array,
    work: Array,
    states: Array,
    errors: Array,
) -> float:
    """Fill in the states and standardised errors, and give Σ ln(their variance / an index's own).

    It is infinite if a stock with no process error cannot yield its catches.
    """
    r, shape, scale = math.exp(values[R]), math.exp(values[SHAPE]), math.exp(-values[K])
    indices, years = len(timing), len(catch)
    for index in range(indices):
        work[_VARIANCE, index] = math.exp(2 * values[FIRST_SD + index])
    x, variance, widening = values[DEPLETION], process, 0.0
    for year in range(years + 1):
        taken = catch[year] * scale if year < years else 0.0
        before, precision, pull, wider = x, 0.0, 0.0, 1.0
        for index in range(indices):
            errors[index, year] = 0.0
            if math.isnan(logs[index, year]):
                continue
            seen, slope, late = before, 1.0, timing[index]
            if late > 0:
                size = math.exp(before)
                left, rise = _left(size, r, shape, taken)
                mean = (1 - late) * size + late * max(left, _LEAST_LEFT * size * (process > 0))
                seen, slope = math.log(mean), ((1 - late) * size + late * rise) / mean
            own = work[_VARIANCE, index]
            miss = logs[index, year] - values[FIRST_SD + indices + index] - seen + slope * before
            precision, pull = precision + slope * slope / own, pull + slope * miss / own
            whole = own + slope * slope * variance
            errors[index, year] = (miss - slope * x) / math.sqrt(whole)
            x += variance * slope * (miss - slope * x) / whole
            variance, wider = variance * own / whole, wider * whole / own
        states[year], work[_PRECISION, year], work[_PULL, year] = x, precision, pull
        if process > 0:
            widening += math.log(wider)
        if year < years:
            size = math.exp(x)
            left, rise = _left(size, r, shape, taken)
            if process > 0:
                left = max(left, _LEAST_LEFT * size)
            elif not left > 0:
                return math.inf
            slope, after = rise / left, math.log(left)
            work[_SLOPE, year], work[_OFFSET, year] = slope, after - slope * x
            x, variance = after, slope * slope * variance + process
    return widening


@lean_kernel
def filter_rows(
    values: Array,
    has_process: bool,
    catch: Array,
    logs: Array,
    timing: Array,
    work: Array,
    states: Array,
    errors: Array,
    widening: Array,
) -> None:
    """`catch` and `logs` have a row for each stock, and the rows of `values` take them in turn."""
    indices = len(timing)
    for row in range(len(values)):
        own, data, error = values[row], logs[row % len(logs)], errors[row]
        process = math.exp(2 * own[PROCESS_SD]) if has_process else 0.0
        widening[row] = _filter(
            own, process, catch[row % len(catch)], data, timing, work, states[row], error
        )
        for index in range(0 if has_process else indices):  # levels are measured from the best q
            total, count = 0.0, 0
            for year in range(data.shape[1]):
                total += error[index, year]
                count += not math.isnan(data[index, year])
            level = own[FIRST_SD + indices + index] * math.exp(-own[FIRST_SD + index])
            for year in range(data.shape[1]):
                if not math.isnan(data[index, year]):
                    error[index, year] -= total / max(count, 1) + level


@lean_kernel
def draw_rows(
    values: Array,
    normal: Array,
    catch: Array,
    logs: Array,
    timing: Array,
    work: Array,
    errors: Array,
    states: Array,
    weights: Array,
) -> None:
    """Each row's path, and ln(its density with the indices' ÷ the density it was drawn with)."""
    indices, years = len(timing), len(catch)
    for row in range(len(values)):
        own = values[row]
        process = math.exp(2 * own[PROCESS_SD])
        _filter(own, process, catch, logs, timing, work, states[row], errors)
        for year in range(years - 1, -1, -1):  # add to each year what the later ones say of it
            kept = 1 / (1 + process * work[_PRECISION, year + 1])
            precision, pull = kept * work[_PRECISION, year + 1], kept * work[_PULL, year + 1]
            work[_PRECISION, year] += work[_SLOPE, year] ** 2 * precision
            work[_PULL, year] += work[_SLOPE, year] * (pull - precision * work[_OFFSET, year])
        r, shape, scale = math.exp(own[R]), math.exp(own[SHAPE]), math.exp(-own[K])
        expected, misfit = own[DEPLETION], 0.0
        for year in range(years + 1):
            kept, z = 1 / (1 + process * work[_PRECISION, year]), normal[row, year]
            luck = process * kept * (work[_PULL, year] - work[_PRECISION, year] * expected)
            luck += math.sqrt(process * kept) * z
            misfit += luck * luck / process - z * z - math.log(kept)
            x = states[row, year] = expected + luck
            size = left = math.exp(x)
            if year < years:
                left = _left(size, r, shape, catch[year] * scale)[0]
            if not left > 0:  # the stock did yield its catches, so this path was not its own
                misfit = np.inf
                break
            for index in range(indices):
                if not math.isnan(logs[index, year]):
                    late = timing[index]
                    seen = math.log((1 - late) * size + late * left) if late > 0 else x
                    miss = logs[index, year] - own[FIRST_SD + indices + index] - seen
                    misfit += miss * miss / work[_VARIANCE, index] + 2 * own[FIRST_SD + index]
            expected = math.log(left)
        weights[row] = -0.5 * misfit

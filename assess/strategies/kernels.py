"""One year in the life of many paths, compiled. Each path reads its own row of the biology."""

import math

from assess.compiling import kernel
from assess.strategies.stock import Array, Rows


@kernel
def weigh(numbers: Array, rows: Rows, counts: Array, measure: Array) -> None:
    """measure = Σ counts(a) N(a)"""
    for path in range(numbers.shape[0]):
        row = rows[path]
        total = 0.0
        for age in range(numbers.shape[1]):
            total += counts[row, age] * numbers[path, age]
        measure[path] = total


@kernel
def fish_in_a_pulse(
    numbers: Array,
    rows: Rows,
    survival: Array,
    selectivity: Array,
    weight: Array,
    plus_group: bool,
    max_exploitation: float,
    harvest: Array,
    catch: Array,
    following: Array,
) -> None:
    """C(a) = u s(a) N(a) and N'(a + 1) = S(a) (N(a) - C(a)).

    u makes Σ w C the harvest, unless an age would then lose more than `max_exploitation`.
    `harvest` comes in as what is sought and leaves as what was taken. `following` is N' before
    the recruits join it, and may be `numbers` itself.
    """
    ages = numbers.shape[1]
    for path in range(numbers.shape[0]):
        row = rows[path]
        vulnerable = steepest = 0.0
        for age in range(ages):
            s, n = selectivity[row, age], numbers[path, age]
            vulnerable += s * n * weight[age]
            if n > 0 and s > steepest:
                steepest = s
        u = 0.0
        if vulnerable > 0:
            u = harvest[path] / vulnerable
            if u * steepest > max_exploitation:
                u = max_exploitation / steepest
        harvest[path] = u * vulnerable
        survivors = 0.0
        for age in range(ages):
            n = numbers[path, age]
            caught = min(u * selectivity[row, age], 1.0) * n
            catch[path, age] = caught
            following[path, age] = survivors
            survivors = (n - caught) * survival[row, age]
        if plus_group:
            following[path, ages - 1] += survivors


@kernel
def fish_all_year(
    numbers: Array,
    rows: Rows,
    survival: Array,
    selectivity: Array,
    weight: Array,
    plus_group: bool,
    max_exploitation: float,
    harvest: Array,
    catch: Array,
    following: Array,
) -> None:
    """Baranov: C(a) = N(a) (1 - exp(-Z)) s F / Z and N'(a + 1) = N(a) exp(-Z), Z = s F - ln S.

    F makes Σ w C the harvest, unless 1 - exp(-s F) would then pass `max_exploitation` at some
    age. The yield is concave in F, so Newton's method climbs to it from 0 without overshooting.
    """
    ages = numbers.shape[1]
    highest = -math.log(max(1 - max_exploitation, 1e-12))
    for path in range(numbers.shape[0]):
        row = rows[path]
        steepest = 0.0
        for age in range(ages):
            if numbers[path, age] > 0:
                steepest = max(steepest, selectivity[row, age])
        f = taken = 0.0
        for _ in range(100):
            taken = slope = 0.0
            for age in range(ages):
                s, n = selectivity[row, age], numbers[path, age]
                z = max(s * f - math.log(max(survival[row, age], 1e-300)), 1e-300)
                dying = -math.expm1(-z)
                share = s * f / z
                catch[path, age] = n * share * dying
                taken += weight[age] * n * share * dying
                slope += weight[age] * n * s * ((1 - share) * dying / z + share * (1 - dying))
            if slope <= 0 or taken >= harvest[path] * (1 - 1e-12) or f >= highest / steepest:
                break
            f = min(f + (harvest[path] - taken) / slope, highest / steepest)
        harvest[path] = taken
        survivors = 0.0
        for age in range(ages):
            n = numbers[path, age]
            following[path, age] = survivors
            survivors = n * survival[row, age] * math.exp(-selectivity[row, age] * f)
        if plus_group:
            following[path, ages - 1] += survivors

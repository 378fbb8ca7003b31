"""One year in the life of many paths, compiled.

Arrays are ages × paths, so that a loop over paths can take several at a time. A fishing kernel
turns `numbers` into next year's, before the recruits join them, and `harvest` from what is sought
into what was taken. It fills `catch` unless that has no rows, and leaves each path's u or F in
`scratch[2]`.

The biology may have fewer columns than there are paths, and then repeats. Such a tile of paths
is small enough to stay in the processor's cache.
"""

import math

from assess.compiling import kernel
from assess.strategies.stock import Array


@kernel
def weigh(numbers: Array, counts: Array, measure: Array) -> None:
    """measure = Σ counts(a) N(a)"""
    width = max(counts.shape[1], 1)
    for first in range(0, len(measure), width):
        total = measure[first : first + width]
        for path in range(len(total)):
            total[path] = 0.0
        for age in range(len(numbers)):
            fish = numbers[age, first : first + width]
            for path in range(len(total)):
                total[path] += counts[age, path] * fish[path]


@kernel
def fish_in_a_pulse(
    numbers: Array,
    survival: Array,
    selectivity: Array,
    weight: Array,
    plus_group: bool,
    max_exploitation: float,
    harvest: Array,
    catch: Array,
    scratch: Array,
) -> None:
    """C(a) = u s(a) N(a) and N'(a + 1) = S(a) (N(a) - C(a)).

    u makes Σ w C the harvest, unless an age would then lose more than `max_exploitation`.
    """
    ages, width = survival.shape
    vulnerable, steepest, survivors = scratch[0], scratch[1], scratch[3]
    for first in range(0, len(harvest), width):
        tile = slice(first, first + width)
        taken, u = harvest[tile], scratch[2, tile]
        paths = len(taken)
        for path in range(paths):
            vulnerable[path] = steepest[path] = survivors[path] = 0.0
        for age in range(ages):
            fish = numbers[age, tile]
            for path in range(paths):
                s, n = selectivity[age, path], fish[path]
                vulnerable[path] += s * n * weight[age, path]
                steepest[path] = s if (n > 0) & (s > steepest[path]) else steepest[path]
        for path in range(paths):
            sought, most = taken[path] / vulnerable[path], max_exploitation / steepest[path]
            u[path] = (sought if sought < most else most) if vulnerable[path] > 0 else 0.0
            taken[path] = u[path] * vulnerable[path]
        for age in range(len(catch)):
            caught, fish = catch[age, tile], numbers[age, tile]
            for path in range(paths):
                caught[path] = u[path] * selectivity[age, path] * fish[path]
        for age in range(ages):
            fish = numbers[age, tile]
            for path in range(paths):
                left = fish[path] * (1 - u[path] * selectivity[age, path])
                fish[path] = survivors[path]
                survivors[path] = left * survival[age, path] if left > 0 else 0.0
        if plus_group:
            oldest = numbers[ages - 1, tile]
            for path in range(paths):
                oldest[path] += survivors[path]


@kernel
def fish_all_year(
    numbers: Array,
    survival: Array,
    selectivity: Array,
    weight: Array,
    plus_group: bool,
    max_exploitation: float,
    harvest: Array,
    catch: Array,
    scratch: Array,
) -> None:
    """Baranov: C(a) = N(a) (1 - exp(-Z)) s F / Z and N'(a + 1) = N(a) exp(-Z), Z = s F - ln S.

    F makes Σ w C the harvest, unless 1 - exp(-s F) would then pass `max_exploitation` at some
    age. The yield is concave in F, so Newton's method climbs to it from 0 without overshooting.
    """
    ages, paths = numbers.shape
    natural = scratch[0]
    highest = -math.log(max(1 - max_exploitation, 1e-12))
    for path in range(paths):
        column, steepest = path % survival.shape[1], 0.0
        for age in range(ages):
            natural[age] = -math.log(max(survival[age, column], 1e-300))
            if numbers[age, path] > 0:
                steepest = max(steepest, selectivity[age, column])
        f = taken = 0.0
        for _ in range(100):
            taken = slope = 0.0
            for age in range(ages):
                s, n, w = selectivity[age, column], numbers[age, path], weight[age, column]
                z = max(s * f + natural[age], 1e-300)
                dying, share = -math.expm1(-z), s * f / z
                if len(catch):
                    catch[age, path] = n * share * dying
                taken += w * n * share * dying
                slope += w * n * s * ((1 - share) * dying / z + share * (1 - dying))
            if slope <= 0 or taken >= harvest[path] * (1 - 1e-12) or f >= highest / steepest:
                break
            f = min(f + (harvest[path] - taken) / slope, highest / steepest)
        harvest[path], scratch[2, path] = taken, f
        survivors = 0.0
        for age in range(ages):
            left = numbers[age, path] * math.exp(-selectivity[age, column] * f)
            numbers[age, path] = survivors
            survivors = left * survival[age, column]
        if plus_group:
            numbers[ages - 1, path] += survivors

"""The sums over sectors and ages of one year's fishing, compiled.

Paths come last in every array. `selectivity` and `legal` are sectors × ages × paths. The first
repeats if it has fewer columns, as in `assess.strategies.kernels`; the second may have just one.
"""

import numpy as np
from numpy.typing import NDArray

from assess.compiling import lean_kernel, small_part
from assess.strategies.stock import Array, Rows

Flags = NDArray[np.bool_]
CAUGHT, LEGAL, WEIGHT, LEGAL_WEIGHT, LARGE = range(5)


@lean_kernel
def add_rates(
    selectivity: Array, legal: Array, of_all: Array, of_legal: Array, fishing: Flags, total: Array
) -> None:
    """total(a) = Σ s(a) (of_all + of_legal × legal(a)), over the sectors that are `fishing`."""
    (sectors, ages, width), apart = selectivity.shape, legal.shape[2] > 1
    for first in range(0, total.shape[1], width):
        tile, own = slice(first, first + width), first % legal.shape[2]
        for age in range(ages):
            rate = total[age, tile]
            for path in range(len(rate)):
                rate[path] = 0.0
            for sector in range(sectors):
                s, keepable = selectivity[sector, age], legal[sector, age, own:]
                every, more, same = of_all[sector, tile], of_legal[sector, tile], keepable[0]
                for path in range(len(rate) if fishing[sector] else 0):
                    share = keepable[path] if apart else same
                    rate[path] += s[path] * (every[path] + more[path] * share)


@lean_kernel
def average_numbers(numbers: Array, rate: Array) -> None:
    """Turn each rate Z into N (1 - exp(-Z)) / Z: the fish present on average as they go at it."""
    for age in range(len(numbers)):
        fish, z = numbers[age], rate[age]
        for path in range(len(fish)):
            z[path] = fish[path] * _average_share(z[path])


@small_part
def _average_share(z: float) -> float:
    """(1 - exp(-z)) / z to within rounding, in plain arithmetic that takes several paths at once.

    A series gives it for z / 128, and g(2x) = g(x) (1 - x g(x) / 2) doubles that seven times.
    """
    x = (z if z < 36.0 else 36.0) / 128
    g = 1 - x / 9 * (1 - x / 10 * (1 - x / 11))
    g = 1 - x / 5 * (1 - x / 6 * (1 - x / 7 * (1 - x / 8 * g)))
    g = 1 - x / 2 * (1 - x / 3 * (1 - x / 4 * g))
    half = x / 2
    for _ in range(7):
        g, half = g * (1 - half * g), 2 * half
    return g if z < 36.0 else 1 / z


@lean_kernel
def sum_catches(
    numbers: Array,
    selectivity: Array,
    legal: Array,
    weight: Array,
    large: Array,
    fishing: Flags,
    sums: Array,
) -> None:
    """What a rate of 1 would catch: Σ s(a) N(a), and the same of legal fish, weight and so on."""
    (sectors, ages, width), apart = selectivity.shape, legal.shape[2] > 1
    for first in range(0, numbers.shape[1], width):
        tile, own = slice(first, first + width), first % legal.shape[2]
        for sector in range(sectors):
            caught, allowed = sums[CAUGHT, sector, tile], sums[LEGAL, sector, tile]
            mass, allowed_mass = sums[WEIGHT, sector, tile], sums[LEGAL_WEIGHT, sector, tile]
            trophies = sums[LARGE, sector, tile]
            for path in range(len(caught)):
                caught[path] = allowed[path] = mass[path] = allowed_mass[path] = 0.0
                trophies[path] = 0.0
            for age in range(ages if fishing[sector] else 0):
                s, keepable = selectivity[sector, age], legal[sector, age, own:]
                fish, w, big, same = (
                    numbers[age, tile],
                    weight[sector, age],
                    large[age],
                    keepable[0],
                )
                for path in range(len(caught)):
                    n = s[path] * fish[path]
                    of_length = n * (keepable[path] if apart else same)
                    caught[path] += n
                    allowed[path] += of_length
                    mass[path] += n * w[path]
                    allowed_mass[path] += of_length * w[path]
                    trophies[path] += n * big


@lean_kernel
def leave(numbers: Array, exposed: Array, rate: Array) -> None:
    """Turn each rate of killing into the fish that it leaves: N - rate × exposed."""
    for age in range(len(numbers)):
        fish, at_risk, z = numbers[age], exposed[age], rate[age]
        for path in range(len(fish)):
            z[path] = fish[path] - z[path] * at_risk[path]


@lean_kernel
def add_up(
    sums: Array, rate: Array, always: Array, keeping: Array, harvest: Array, totals: Array
) -> None:
    """Add to each path's `harvest`, and to each sector's harvest, kept, caught and large fish."""
    for sector in range(len(rate)):
        f, if_legal, anyway = rate[sector], keeping[sector], always[sector, 0]
        caught, allowed, trophies = sums[CAUGHT, sector], sums[LEGAL, sector], sums[LARGE, sector]
        mass, allowed_mass = sums[WEIGHT, sector], sums[LEGAL_WEIGHT, sector]
        taken = kept = hooked = large = 0.0
        for path in range(len(f)):
            own = f[path] * (anyway * mass[path] + if_legal[path] * allowed_mass[path])
            harvest[path] += own
            taken += own
            kept += f[path] * (anyway * caught[path] + if_legal[path] * allowed[path])
            hooked += f[path] * caught[path]
            large += f[path] * trophies[path]
        for place, total in enumerate((taken, kept, hooked, large)):
            totals[place, sector] += total


@lean_kernel
def take_columns(table: Array, columns: Rows, taken: Array) -> None:
    """taken = table[:, columns]"""
    for row in range(len(table)):
        values, own = table[row], taken[row]
        for path in range(len(own)):
            own[path] = values[0]
        for column in range(1, len(values)):  # there are few, and this takes several paths at once
            value = values[column]
            for path in range(len(own) if value != values[0] else 0):
                own[path] = value if columns[path] == column else own[path]


@lean_kernel
def grow_older(numbers: Array, left: Array, survival: Array, plus_group: bool) -> None:
    """N'(a + 1) = S(a) left(a), written to `numbers`, whose first age is left empty."""
    ages, width = survival.shape
    for first in range(0, numbers.shape[1], width):
        tile = slice(first, first + width)
        youngest = numbers[0, tile]
        for path in range(len(youngest)):
            youngest[path] = 0.0
        for age in range(ages if plus_group else ages - 1):
            older, fish, s = numbers[min(age + 1, ages - 1), tile], left[age, tile], survival[age]
            joining = age == ages - 1
            for path in range(len(older)):
                older[path] = (older[path] if joining else 0.0) + max(fish[path], 0.0) * s[path]

"""What the model expects a data source to have seen.

With x[y, a] = fish × schedule × mass, where the schedule is a selectivity or maturity and the
mass is 1, a body weight or a number of eggs, a source predicts

    a total    q[y] sum(x)        shares    x / sum(x)        at age    q[y] x
"""

from typing import Any

from assess.catch_age.kernel.layout import AT_AGE, SHARES, Array, Indices
from assess.compiling import part

_FEWEST = 1e-300  # keeps the shares of an empty year defined


@part
def predict(
    term: Any, rows: Indices, schedules: Array, fish: Array, sums: Array, predicted: Array
) -> None:
    """`fish` is the term's own table, and `predicted` its own cells."""
    years, ages = fish.shape
    for y in range(years):
        s, w = rows[term.schedule, y], rows[term.mass, y]
        total = _FEWEST
        for a in range(ages):
            total += fish[y, a] * schedules[s, a] * schedules[w, a]
        sums[y] = total
        scale = 1 / total if term.form == SHARES else schedules[rows[term.catchability, y], 0]
        if term.form == SHARES or term.form == AT_AGE:
            for a in range(ages):
                predicted[y * ages + a] = scale * fish[y, a] * schedules[s, a] * schedules[w, a]
        else:
            predicted[y] = scale * total


@part
def predict_adjoint(
    term: Any,
    rows: Indices,
    schedules: Array,
    fish: Array,
    sums: Array,
    predicted: Array,
    d_predicted: Array,
    d_schedules: Array,
    d_fish: Array,
) -> None:
    years, ages = fish.shape
    for y in range(years):
        s, w, q = rows[term.schedule, y], rows[term.mass, y], rows[term.catchability, y]
        scale = schedules[q, 0]
        if term.form == SHARES or term.form == AT_AGE:
            d_log_scale = 0.0
            for a in range(ages):
                d_log_scale += d_predicted[y * ages + a] * predicted[y * ages + a]
            if term.form == SHARES:
                scale, d_all = 1 / sums[y], -d_log_scale
            else:
                d_schedules[q, 0] += d_log_scale / scale
                d_all = 0.0
            for a in range(ages):
                d_selected = (d_predicted[y * ages + a] + d_all) * scale * schedules[w, a]
                d_fish[y, a] += d_selected * schedules[s, a]
                d_schedules[s, a] += d_selected * fish[y, a]
        elif d_predicted[y] != 0:
            d_schedules[q, 0] += d_predicted[y] * sums[y]
            for a in range(ages):
                d_selected = d_predicted[y] * scale * schedules[w, a]
                d_fish[y, a] += d_selected * schedules[s, a]
                d_schedules[s, a] += d_selected * fish[y, a]

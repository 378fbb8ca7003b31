"""Weights and consistency ratios for many 7 × 7 matrices, beside pyDecision and AHPy.

The two peers are not dependencies of fishwheel. Install them in an environment of their own:

    python -m venv peers
    peers/bin/pip install . pyDecision AHPy
    peers/bin/python benchmarks/pairwise_speed.py

Each program gets the same matrices, already in the form that it takes, and its best CPU time of
three turns counts. fishwheel's includes checking its input.
"""

import argparse
import sys
import time
from itertools import combinations

import numpy as np

from decide.pairwise.comparison import compare

SIZE = 7
SCALE = np.array([1 / n for n in range(9, 1, -1)] + list(range(1, 10)))


def matrices(count, *, careless):
    """Judgements on the 1/9 to 9 scale: true weights with errors, or drawn wholly at random."""
    generator = np.random.default_rng(1)
    rows, columns = np.triu_indices(SIZE, 1)
    true = generator.normal(0, 0.8, (count, SIZE))
    logs = true[:, rows] - true[:, columns] + generator.normal(0, 0.5, (count, len(rows)))
    upper = SCALE[np.abs(logs[..., None] - np.log(SCALE)).argmin(axis=-1)]
    if careless:
        upper = generator.choice(SCALE, upper.shape)
    stack = np.ones((count, SIZE, SIZE))
    stack[:, rows, columns], stack[:, columns, rows] = upper, 1 / upper
    return stack


def programs(stack):
    """For each program, a call that returns the weights and the ratio of every matrix."""
    try:
        from ahpy import Compare
        from pyDecision.algorithm import ahp_method
    except ImportError as error:
        sys.exit(f"{error}\n\n{__doc__}")
    names, pairs = "abcdefg", list(combinations(range(SIZE), 2))
    by_name = [{(names[i], names[j]): float(m[i, j]) for i, j in pairs} for m in stack]

    def fishwheel():
        found = compare(stack)
        return found.weights, found.cr

    def pydecision():
        return tuple(zip(*(ahp_method(matrix, wd="me") for matrix in stack), strict=True))

    def ahpy():
        found = [Compare("x", given, precision=10, random_index="saaty") for given in by_name]
        weights = [[one.local_weights[name] for name in names] for one in found]
        return weights, [one.consistency_ratio * 1.35 / 1.32 for one in found]  # its RI to ours

    return {"fishwheel": fishwheel, "pyDecision": pydecision, "AHPy": ahpy}


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--matrices", type=int, default=10_000)
    count = parser.parse_args().matrices
    print(f"{'judgements':<11}{'program':<12}{'CPU ms':>9}{'× fishwheel':>13}{'largest gap':>13}")
    for careless in (False, True):
        calls = programs(matrices(count, careless=careless))
        seconds, answers = dict.fromkeys(calls, np.inf), {}
        for _ in range(3):
            for name, call in calls.items():
                start = time.process_time()
                answer = call()
                seconds[name] = min(seconds[name], time.process_time() - start)
                answers[name] = np.column_stack(answer)
        for name, taken in seconds.items():
            gap = np.abs(answers[name] - answers["fishwheel"]).max()
            kind, ratio = "random" if careless else "realistic", taken / seconds["fishwheel"]
            print(f"{kind:<11}{name:<12}{1000 * taken:>9.1f}{ratio:>13.1f}{gap:>13.1e}")


if __name__ == "__main__":
    main()

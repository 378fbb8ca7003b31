import json

import numpy as np
import pandas as pd
import pytest

from decide.outline import parse_outline
from decide.scoring.method import Method
from decide.scoring.scores import score_answers

COLUMNS = ["stakeholder", "respondent", "parent", "item", "other", "value"]


@pytest.fixture(scope="session")
def known(outside):
    return json.loads((outside / "ahp" / "known_answers.json").read_text(encoding="utf-8"))


@pytest.fixture(scope="session")
def scored():
    """Score rows of (stakeholder, respondent, parent, item, other, value) on an outline."""

    def score(outline, rows, **method):
        return score_answers(
            parse_outline(outline), pd.DataFrame(rows, columns=COLUMNS), Method(**method)
        )

    return score


@pytest.fixture(scope="session")
def random_case():
    """A random outline with shared options and dead ends, and answers of both kinds to it."""

    def make(seed, *, stakeholders=4, respondents=2, blanks=0.15):
        generator = np.random.default_rng(seed)
        lines = ["# Goal"]

        def grow(depth):
            for _ in range(generator.integers(2, 4)):
                lines.append(f"{'  ' * depth}- Issue {len(lines)}")
                if depth < 2 and generator.random() < 0.4:
                    grow(depth + 1)
                elif len(lines) < 6 or generator.random() < 0.8:
                    options = generator.permutation(6)[: generator.integers(1, 5)]
                    lines.extend(f"{'  ' * depth}  * Option {option}" for option in options)

        grow(0)
        hierarchy, rows = parse_outline("\n".join(lines)), []
        for person in range(stakeholders * respondents):
            who = (f"S{person % stakeholders}", f"r{person}")
            for parent in hierarchy.parents:
                items = hierarchy.children(parent)
                if generator.random() < 0.6:
                    rated = [item for item in items if generator.random() >= blanks]
                    rows += [(*who, parent, item, "", generator.integers(1, 10)) for item in rated]
                    continue
                rows += [
                    (*who, parent, items[i], items[j], 9 ** generator.uniform(-1, 1))
                    for j in range(len(items))
                    for i in range(j)
                    if j == i + 1 or generator.random() >= blanks
                ]
        return "\n".join(lines), rows

    return make

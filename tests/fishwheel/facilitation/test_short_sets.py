"""A short set of pairs is held to the same standard of care as a full matrix."""

import numpy as np
import pytest

from decide.pairwise.comparison import compare
from decide.pairwise.consistency import cr_limits

# A ring of five items whose judgements multiply to 4 on the way round. Harker's matrix has
# λ = 3 + r + 1/r with r = 4^(1/5), and one of the six checks of a full matrix.
RING = ["a,b,4", "b,c,1", "c,d,1", "d,e,1", "e,a,1"]
RING_CR = (4**0.2 + 4**-0.2 - 2) / 4 / 1.12


@pytest.mark.parametrize("size", [5, 8, 12])
def test_the_same_noise_uses_the_same_share_of_the_limit(size):
    noise = np.triu(np.random.default_rng(1).normal(0, 0.4, (4000, size, size)), 1)
    full = np.exp(noise - noise.transpose(0, 2, 1))
    apart = np.abs(np.subtract.outer(range(size), range(size)))
    short = np.where(np.isin(apart, [0, 1, size - 1, (size + 1) // 2]), full, np.nan)
    used = [np.mean(compare(stack).cr / cr_limits(stack)) for stack in (full, short)]
    assert used[1] == pytest.approx(used[0], rel=0.06)
    assert (cr_limits(full) == 0.1).all()


def test_pairwise_lowers_the_limit(write, tables, command):
    write(pairs_csv="\n".join(["a,b,ratio", *RING]))
    assert tables("pairwise", "pairs.csv")["consistency"][0]["cr"] == pytest.approx(RING_CR)
    assert (
        "0.017, above the limit of 0.017 for this many" in command("pairwise", "pairs.csv").output
    )


def test_the_report_and_the_cut_lower_the_limit(write, tables):
    calm = ["a,b,2", *RING[1:]]
    rows = [f"{who},G,{pair}" for who, ring in (("Rash", RING), ("Calm", calm)) for pair in ring]
    write(
        outline_md="# G\n" + "".join(f"* {item}\n" for item in "abcde"),
        answers_csv="\n".join(["stakeholder,parent,a,b,ratio", *rows]),
    )
    (mend,) = tables("score", "outline.md", "answers.csv")["mends"]
    assert (mend["cr"], mend["limit"]) == pytest.approx((RING_CR, 0.1 / 6))
    (dropped,) = tables("score", "outline.md", "answers.csv", "--max-cr", 0.1)["dropped"]
    assert dropped["stakeholder"] == mend["stakeholder"] == "Rash"

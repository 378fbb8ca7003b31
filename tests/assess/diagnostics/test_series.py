from itertools import pairwise, permutations

import numpy as np
import pytest
from scipy import stats

from assess.diagnostics.revisions import mohns_rho
from assess.diagnostics.series import durbin_watson, lehmann_test, runs_test, trend

RESIDUALS = np.array([0.4, 1.1, -0.2, 0.9, -1.3, -0.7, -0.1, -1.6])


def runs(signs):
    return 1 + sum(a != b for a, b in pairwise(signs))


@pytest.mark.parametrize("signs", ["+++----", "+-+-+-+", "++--+--", "+------", "-++-+++"])
def test_the_runs_test_counts_every_order(signs):
    orders = set(permutations(signs))
    exact = sum(runs(order) <= runs(signs) for order in orders) / len(orders)
    assert runs_test(np.array([float(f"{sign}1") for sign in signs])) == pytest.approx(exact)


def test_residuals_of_one_sign_are_as_unlikely_as_so_many_like_tosses():
    assert runs_test(np.array([1, 2, np.nan, 1, 3, 0, 1])) == 1 / 16


def test_the_trend_is_pearsons_on_the_years_observed():
    gapped = np.insert(RESIDUALS, 3, np.nan)
    known = stats.pearsonr([0, 1, 2, 4, 5, 6, 7, 8], RESIDUALS)
    assert (trend(gapped).r, trend(gapped).p) == pytest.approx((known.statistic, known.pvalue))


def test_durbin_watson_pairs_only_true_neighbours():
    assert durbin_watson(np.array([np.nan, 1, 2, np.nan, 2, np.nan])) == pytest.approx(9 / 9)


def test_lehmanns_sign_says_which_errors_are_larger():
    other = RESIDUALS[::-1] / 3
    assert lehmann_test(RESIDUALS, other).r > 0.7
    assert lehmann_test(other, RESIDUALS).r == -lehmann_test(RESIDUALS, other).r
    assert lehmann_test(RESIDUALS, RESIDUALS[::-1]).r == pytest.approx(0)


@pytest.mark.parametrize("few", [[], [np.nan], [1.0, 2.0], [0.0] * 5])
def test_too_little_gives_no_statistic(few):
    few = np.array(few)
    assert np.isnan([trend(few).p, durbin_watson(few), lehmann_test(few, few).p]).all()


def test_mohns_rho_is_of_last_years_and_not_of_forecasts():
    assert mohns_rho([110, 120], [100, 100]) == pytest.approx(0.15)
    assert mohns_rho([150, 140], [100, 100]) == pytest.approx(0.45)

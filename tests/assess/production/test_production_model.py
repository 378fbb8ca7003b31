"""The production model against plain simulation, quadrature and closed forms."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from assess.errors import ModelError
from assess.production.closed_loop import Refitting
from assess.production.diagnostics import prior_shares
from assess.production.dynamics import ProductionDynamics
from assess.production.fit import Stocks, fit_production
from assess.production.likelihood import weighed
from assess.production.model import Model
from assess.production.priors import InverseGamma, Lognormal, Normal, Parameter
from assess.strategies.futures import Chunk
from assess.strategies.rules import RULES
from assess.strategies.strategy import Strategy

RATES = np.interp(np.arange(24), [0, 12, 15, 23], [0.05, 0.4, 0.05, 0.1])


def grown(biomass, r, capacity, shape):
    if shape == 1:
        return biomass - r * biomass * np.log(biomass / capacity)
    return biomass + r / (shape - 1) * biomass * (1 - (biomass / capacity) ** (shape - 1))


def stock(shape=2.0, error=0.0, timing=0.0, **changes):
    """r is 0.4, K is 1,000 and q is 0.01."""
    biomass = [1000.0]
    for rate in RATES:
        biomass.append(grown(biomass[-1], 0.4, 1000, shape) - rate * biomass[-1])
    biomass = np.array(biomass)
    seen = 0.01 * (biomass[:-1] + timing * np.diff(biomass))
    index = seen * np.random.default_rng(3).lognormal(0, error, len(seen))
    model = Model(
        first_year=2000,
        catch=RATES * biomass[:-1],
        indices=np.append(index, np.nan)[None],
        timing=np.array([timing]),
        r=Parameter(lower=0.05, upper=1.5),
        capacity=Parameter(lower=300, upper=10_000),
        depletion=Parameter.fixed(1),
        shape=Parameter.fixed(shape),
        process_sd=None,
        observation_sd=(Parameter(lower=0.01, upper=2),),
    )
    return replace(model, **changes), biomass


@pytest.fixture(scope="module")
def noisy():
    return fit_production(stock(error=0.25)[0])


@pytest.mark.parametrize(("shape", "timing"), [(2, 0), (1, 0.5), (3.5, 1)])
def test_exact_data_give_back_the_stock(shape, timing):
    model, biomass = stock(shape, timing=timing)
    fit = fit_production(model, draws=800)
    found = {name: values[0] for name, values in fit.central.quantities.items()}
    sizes = np.linspace(1, 1000, 100_000)
    surplus = grown(sizes, 0.4, 1000, shape) - sizes
    assert fit.biomass == pytest.approx(biomass, rel=1e-5)
    assert (found["r"], fit.central.catchability[0, 0]) == pytest.approx((0.4, 0.01), rel=1e-5)
    assert found["MSY"] == pytest.approx(surplus.max(), rel=1e-5)
    assert found["Bmsy"] == pytest.approx(sizes[surplus.argmax()], rel=1e-4)


@pytest.mark.parametrize("reciprocal", [False, True])
def test_the_draws_match_a_posterior_summed_on_a_grid(noisy, reciprocal):
    model, fit = noisy.model, noisy
    if reciprocal:
        fit = fit_production(replace(model, capacity=replace(model.capacity, reciprocal=True)))
        assert fit.biomass == pytest.approx(noisy.biomass, rel=1e-4)  # the likelihood's peak
    r, capacity = np.meshgrid(np.geomspace(0.05, 1.5, 400), np.geomspace(300, 10_000, 900))
    biomass, errors = capacity, []
    for catch, index in zip(model.catch, model.indices[0], strict=False):
        errors.append(np.log(index / biomass))
        biomass = grown(biomass, r, capacity, 2) - catch
        biomass = np.where(biomass > 0, biomass, np.nan)
    # With q and the error's size integrated out, the density is SS^(-(n - 1) / 2).
    weights = np.where(biomass > 0, np.var(errors, axis=0) ** (-(len(errors) - 1) / 2), 0)
    if reciprocal:
        weights /= capacity  # the grid is even in ln K
    for drawn, exact in (fit.draws.quantities["r"], r), (fit.draws.biomass[:, -1], biomass):
        for chance in 0.1, 0.5, 0.9:
            below = weights[exact < np.quantile(drawn, chance)].sum() / weights.sum()
            assert below == pytest.approx(chance, abs=0.04)


@pytest.mark.parametrize("shape", [1, 2, 3])
def test_steered_paths_weigh_what_blind_ones_do_even_when_many_die_out(shape):
    rng, count, catch = np.random.default_rng(1), 200_000, np.array([300.0, 330, 300, 200])
    indices = np.array([[9, np.nan, 5, 3, 2.5], [np.nan, 60, 35, 30, np.nan]])
    sd = Parameter.fixed(0.4)
    changes = {"timing": np.array([0, 0.5]), "process_sd": sd, "observation_sd": (sd, sd)}
    model = replace(stock(shape)[0], catch=catch, indices=indices, **changes)
    biomass, blind = 900 * rng.lognormal(0, 0.25, count), np.ones(count)
    for year in range(5):
        left = grown(biomass, 0.4, 1000, shape) - catch[year] if year < 4 else biomass
        blind, left = blind * (left > 0), np.where(left > 0, left, 1.0)
        seen = 0.01 * biomass, 0.1 * (biomass + left) / 2
        for index, expected in zip(indices[:, year], seen, strict=True):
            if not np.isnan(index):
                blind *= np.exp(-0.5 * (np.log(index / expected) / 0.4) ** 2) / 0.4
        biomass, last = left * rng.lognormal(0, 0.25, count), biomass
    levels = np.log([10, 100]) - model.centres
    values = np.tile([*np.log([0.4, 1000, 0.9, shape, 0.25, 0.4, 0.4]), *levels], (count, 1))
    states, weights = weighed(model, values, rng.standard_normal((count, 5)))
    assert np.mean(blind == 0) > 0.1
    assert np.exp(weights).mean() == pytest.approx(blind.mean(), rel=0.02)
    steered = np.average(1000 * np.exp(states[:, -1]), weights=np.exp(weights))
    assert steered == pytest.approx(np.average(last, weights=blind), rel=0.02)


@pytest.mark.parametrize(
    ("prior", "quantile"),
    [
        (Lognormal(0.3, 0.5), stats.lognorm(0.5, scale=0.3).ppf),
        (Normal(0.3, 0.05), stats.norm(0.3, 0.05).ppf),
        (InverseGamma(3.8, 0.01), lambda p: stats.invgamma(3.8, scale=0.01).ppf(p) ** 0.5),
    ],
)
def test_a_prior_is_the_distribution_that_it_names(prior, quantile):
    chances = np.array([0.05, 0.5, 0.95])
    found = Parameter(lower=1e-3, upper=10, prior=prior).quantiles(chances)
    assert np.exp(found) == pytest.approx(quantile(chances), rel=1e-3)


def test_a_priors_share_is_its_part_of_the_precision(noisy):
    r = noisy.draws.quantities["r"]
    prior = Lognormal(np.median(r), np.log(r).std() / 3)  # nine times the data's precision
    fit = fit_production(replace(noisy.model, r=replace(noisy.model.r, prior=prior)))
    assert prior_shares(noisy, r).sum() < 0.2
    assert prior_shares(fit, fit.draws.quantities["r"]).sum() == pytest.approx(0.9, abs=0.1)


def test_priors_that_cannot_yield_the_catches_are_refused():
    with pytest.raises(ModelError, match="could have yielded these catches"):
        fit_production(stock(capacity=Parameter(lower=1, upper=50))[0])


def projected(draws, rule, years, process_sd=0.0, observer=None, paths=40, **state):
    sds = np.full(len(draws.values), process_sd)
    dynamics = ProductionDynamics(draws=draws, process_sd=sds, **state)
    strategy = Strategy(name="", rule=rule, observer=observer)
    return next(dynamics.simulate([strategy], Chunk(seed=1, start=0, size=paths, years=years)))


def known(r=0.4, size=500.0):
    return Stocks(stock()[0], np.log([[r, 1000, 1, 2, 1, 0.1, 1]]), np.full((1, 25), size))


@pytest.mark.parametrize("productivity", [1, 0.5])
def test_a_constant_rate_settles_where_growth_matches_it(productivity):
    paths = projected(known(), RULES["constant"](rate=0.1), 200, productivity=productivity)
    assert paths.stock[:, -1] == pytest.approx(1000 * (1 - 0.1 / (0.4 * productivity)))


def test_a_stock_that_is_wiped_out_stays_at_nothing():
    paths = projected(known(r=2, size=1400), RULES["quota"](quota=5000), 5, process_sd=0.2)
    assert paths.harvest[:, 0] == pytest.approx(280)  # all that its crowding left
    assert not paths.stock.any()
    assert not paths.harvest[:, 1:].any()


def test_refits_learn_the_stock_and_are_misled_by_a_biased_index(noisy):
    def seen_over_true(bias):
        rule, observer = RULES["constant"](rate=0.15), Refitting.of(noisy)
        paths = projected(noisy.draws, rule, 20, observer=observer, paths=400, survey_bias=bias)
        assert (paths.fits, paths.failed_fits) == (8000, 0)
        assert paths.harvest[:, 0] == pytest.approx(0.15 * noisy.biomass[-1])
        return np.log(paths.harvest / 0.15 / np.column_stack([paths.start, paths.stock[:, :-1]]))

    fair = seen_over_true(1.0)  # with an SD of 0.2, so its mean is known to 0.01
    assert abs(fair[:, -1].mean()) < 0.05
    assert 0 < fair[:, -1].std() < fair[:, 0].std()
    assert abs(seen_over_true(1.5)[:, -1].mean()) > 0.1

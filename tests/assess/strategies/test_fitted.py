"""Fitted recruitment in a projection, against a plain loop and closed forms."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq

from assess.catch_age.averaging import pooled_stock
from assess.catch_age.model import Availability, FittedCurve
from assess.errors import ModelError
from assess.strategies.futures import Chunk
from assess.strategies.projection import AgeDynamics, Projection
from assess.strategies.recruitment.fitted import Fitted
from assess.strategies.recruitment.posterior import Samples
from assess.strategies.rules import Constant
from assess.strategies.stock import Broods, Stock
from assess.strategies.strategy import Strategy

MATURITY, SELECTIVITY, WEIGHT = np.array([[0, 0.7, 1], [0.1, 0.5, 1], [1, 2, 3]])
STOCK = Stock(
    ages=(1, 2, 3),
    year=2000,
    plus_group=True,
    abundance=np.array([[0.0, 80, 100]]),
    survival=np.full((1, 3), 0.7),
    maturity=MATURITY[None],
    selectivity=SELECTIVITY[None],
    weight=WEIGHT,
    recruits_unseen=True,
    past_recruits=np.array([[90.0, 140, 60, 100, 120]]),
    past_spawners=np.array([[500.0, 450, 400, 380, 390]]),
)
PLAN = Strategy(name="plan", rule=Constant(0.3))
CHUNK = Chunk(seed=1, start=0, size=6, years=8)


def counted(form="ricker", lag=1, when=("mature",), fishing="pulse"):
    """A stock whose model holds it to a known curve of female spawners."""
    broods = Broods(
        spawners=STOCK.past_spawners / 3,
        lag=lag,
        when=Availability(*when),
        female_share=0.5,
        curve=FittedCurve(curve=form, lag=lag, weight=1, alpha=1.2, beta=0.004),
    )
    return replace(STOCK, broods=(broods,), fishing=fishing, escaped=np.full((1, 3), 0.8))


def scattered(stock, *values):
    """Its fitted curve, with this σ, ρ, last deviation and variance of that deviation."""
    models = Fitted().fitted_to(stock).models
    given = [np.full_like(models[0].samples.alpha, value) for value in values]
    return Fitted(tuple(replace(m, samples=Samples(*m.samples[:2], *given)) for m in models))


def projected(stock, recruitment, chunk=CHUNK):
    return Projection(AgeDynamics(stock=stock, recruitment=recruitment), chunk).run(PLAN).stock


def by_hand(stock):
    (broods,) = stock.broods
    numbers, spawners, left = stock.abundance[0].copy(), list(broods.spawners[0]), 0.8

    def spawning():
        if broods.when.of == "escapement":
            return 0.5 * (MATURITY * numbers - numbers * (1 - left)) @ WEIGHT
        return 0.5 * MATURITY * numbers * left**broods.when.fished * 0.7**broods.when.died @ WEIGHT

    def baranov(f, target):
        z = f * SELECTIVITY - np.log(0.7)
        return numbers * f * SELECTIVITY / z * (1 - np.exp(-z)) @ WEIGHT - target

    mature = []
    for _ in range(CHUNK.years + 1):
        parents = spawners[-broods.lag] if broods.lag else spawning()
        crowding = (
            np.exp(0.004 * parents) if broods.curve.curve == "ricker" else 1 + 0.004 * parents
        )
        numbers[0] = 1.2 * parents / crowding
        mature.append(numbers * MATURITY @ WEIGHT)
        left = 1 - SELECTIVITY * 0.3 * mature[-1] / (numbers * SELECTIVITY @ WEIGHT)
        if stock.fishing == "continuous":
            left = np.exp(-SELECTIVITY * brentq(baranov, 0, 5, args=0.3 * mature[-1]))
        spawners.append(spawning())
        young, middle, old = numbers * left * 0.7
        numbers = np.array([0, young, middle + old])
    return mature[1:]


@pytest.mark.parametrize(
    "stock",
    [
        counted(),
        counted(lag=3, when=("mature", 0, 0.5)),
        counted("beverton-holt", when=("escapement",)),
        counted(when=("mature", 1, 0.2)),
        counted("beverton-holt", 2, ("mature", 0.6, 0.4), "continuous"),
        counted(lag=0, when=("mature", 0.67, 0.67), fishing="continuous"),
    ],
)
def test_the_projection_counts_spawners_as_the_model_does(stock):
    assert projected(stock, scattered(stock, 1e-12, 0, 0, 0))[0] == pytest.approx(by_hand(stock))


def test_each_path_of_an_average_follows_its_own_models_curve():
    stocks = counted(), counted("beverton-holt", 2, ("escapement",))
    pooled = pooled_stock(stocks)
    expected = np.array([by_hand(stock) for stock in stocks])[CHUNK.rows(2)]
    assert projected(pooled, scattered(pooled, 1e-12, 0, 0, 0)) == pytest.approx(expected)


@pytest.mark.parametrize("unseen", [True, False])
def test_deviations_go_on_from_the_last(unseen):
    stock, chunk = replace(STOCK, recruits_unseen=unseen), replace(CHUNK, size=5000)
    logs = np.log(scattered(stock, 0.5, 0.7, -1.0, 0.04).draw(stock, chunk.rows(1), chunk))
    kept = 0.7 ** (np.arange(9) + unseen)
    assert logs.mean(axis=0) == pytest.approx(-kept, abs=0.025)
    assert logs.var(axis=0) == pytest.approx(0.04 * kept**2 + 0.25 * (1 - kept**2), rel=0.08)


def test_recruits_are_paired_with_the_spawners_of_their_birth():
    stock = replace(STOCK, ages=(2, 3, 4))
    (fitted,) = Fitted().fitted_to(stock).models
    assert fitted.evidence.spawners.tolist() == [[500, 500, 500, 450, 400]]
    given = replace(stock, recruits_unseen=False, abundance=np.array([[70.0, 1, 1], [90, 1, 1]]))
    (seen,) = Fitted().fitted_to(replace(given, past_recruits=np.array([[100.0, 120]]))).models
    assert seen.evidence.spawners.tolist() == [[450, 400, 380]]
    assert np.exp(seen.evidence.log_recruits[0]) == pytest.approx([100, 120, 80])


def test_a_path_keeps_to_its_own_draw_of_the_past():
    scale = np.array([[1.0], [1000]])
    keys = ("abundance", "past_recruits", "past_spawners")
    stock = replace(STOCK, **{key: scale * getattr(STOCK, key) for key in keys})
    chunk = replace(CHUNK, size=2000)
    ends = projected(stock, Fitted().fitted_to(stock), chunk)[:, -1]
    small, large = (np.median(ends[chunk.rows(2) == row]) for row in (0, 1))
    assert large == pytest.approx(1000 * small, rel=0.1)


def test_a_year_class_on_which_the_draws_disagree_says_little():
    past = np.tile(STOCK.past_recruits, (200, 1))
    past[:, -1] *= np.exp(np.random.default_rng(1).normal(0, 2, 200))
    wild = replace(STOCK, past_recruits=past, past_spawners=np.tile(STOCK.past_spawners, (200, 1)))
    sure, unsure = (Fitted().fitted_to(stock).models[0].samples for stock in (STOCK, wild))
    assert np.median(unsure.sigma) < 1.25 * np.median(sure.sigma)
    assert (sure.last_variance == 0).all()
    assert unsure.last.std() < 0.7


def test_a_path_does_not_depend_on_its_chunk():
    whole, part = (
        projected(STOCK, Fitted().fitted_to(STOCK), replace(CHUNK, start=start, size=6 - start))
        for start in (0, 4)
    )
    assert (whole[4:] == part).all()


@pytest.mark.parametrize(
    "changes",
    [
        {"weight": None},
        {"survival": np.ones((1, 3))},
        {"past_recruits": np.array([[100.0]])},
        {"past_recruits": np.array([[90.0, 0, 60]]), "past_spawners": np.array([[0.0, 300, 350]])},
    ],
)
def test_awkward_stocks_have_futures(changes):
    stock = replace(STOCK, **changes)
    recruitment = Fitted().fitted_to(stock)
    assert (projected(stock, recruitment) > 1).all()
    assert all(np.isfinite(values).all() for values in recruitment.parameters().values())


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"past_spawners": None}, "List past_spawners in"),
        ({"past_spawners": None, "past_recruits": None}, "List past_recruits and past_spawners"),
        ({"maturity": np.zeros((1, 3))}, "no fish spawn"),
    ],
)
def test_what_is_missing_is_named(changes, words):
    with pytest.raises(ModelError, match=words):
        Fitted().fitted_to(replace(STOCK, **changes))

import numpy as np
import pytest

from assess.errors import ModelError
from assess.strategies.rules import Closure, Constant, Escapement, Quota, Sliding, Steps
from assess.strategies.strategy import Strategy

KAMISHAK = Steps(((8000, 0.10), (20000, 0.15), (30000, 0.20)))


def test_a_step_applies_from_its_level_up():
    stocks = [0, 7999.99, 8000, 19999, 20000, 30000, 1e9]
    assert KAMISHAK.share(stocks) == pytest.approx([0, 0, 0.1, 0.1, 0.15, 0.2, 0.2])


def test_rounding_does_not_put_a_stock_below_its_level():
    assert 0.7 + 0.1 < 0.8
    assert Steps(((0.8, 0.5),)).harvest(0.7 + 0.1) == pytest.approx(0.4)
    assert Escapement(0.3).harvest(0.1 + 0.2) == 0


def test_a_single_forecast_falls_in_a_named_step():
    assert KAMISHAK.tiers()[KAMISHAK.tier_of(21989)].name == "15%"
    assert [tier.name for tier in KAMISHAK.tiers()] == ["closed", "10%", "15%", "20%"]
    assert KAMISHAK.tier_of([7999, 8000, 40000]).tolist() == [0, 1, 3]


def test_sliding_gives_the_southeast_formula():
    threshold, forecast = 7500, np.linspace(0, 60000, 241)
    percent = np.where(forecast < threshold, 0, np.minimum(20, 8 + 2 * forecast / threshold))
    rule = Sliding(((threshold, 0.10), (6 * threshold, 0.20)))
    assert rule.harvest(forecast) == pytest.approx(forecast * percent / 100)


def test_sliding_gives_the_later_sitka_formula():
    forecast = np.linspace(0, 70000, 141)
    percent = np.where(forecast < 25000, 0, np.minimum(20, 2 + 8 * forecast / 20000))
    rule = Sliding(((25000, 0.12), (45000, 0.20)))
    assert rule.harvest(forecast) == pytest.approx(forecast * percent / 100)


@pytest.mark.parametrize(
    ("rule", "harvests", "words"),
    [
        (Closure(), [0, 0, 0], "closed"),
        (Constant(0.2), [20, 200, 2000], "20%"),
        (Constant(0.2, 1000), [0, 200, 2000], "closed below 1,000; 20% from 1,000"),
        (Quota(500), [500, 500, 500], "a quota of 500"),
        (Quota(500, max_rate=0.25), [25, 250, 500], "25% below 2,000; a quota of 500 from 2,000"),
        (Quota(500, 200), [0, 500, 500], "closed below 200; a quota of 500 from 200"),
        (Escapement(800), [0, 200, 9200], "closed below 800; the whole surplus from 800"),
        (
            Escapement(800, 0.5),
            [0, 200, 5000],
            "closed below 800; the whole surplus from 800; 50% from 1,600",
        ),
    ],
)
def test_each_rule_in_numbers_and_words(rule, harvests, words):
    assert rule.harvest([100, 1000, 10000]) == pytest.approx(harvests)
    assert float(rule.harvest(1000)) == pytest.approx(harvests[1])
    assert str(rule) == words


def test_one_measure_sets_the_rate_and_another_is_shared():
    assert KAMISHAK.harvest([7000, 9000], [50000, 50000]) == pytest.approx([0, 5000])


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: Constant(15), "Write 15% as 0.15"),
        (lambda: Steps(((20000, 0.2), (10000, 0.1))), "from the lowest up"),
        (lambda: Steps(((1, 0.1, 3),)), "stock size, rate"),
        (lambda: Steps(()), "stock size, rate"),
        (lambda: Sliding(((1, 0.1),)), "at least two points"),
        (lambda: Quota(-1), "0 or more"),
        (lambda: Escapement(5, 0), "max_rate"),
    ],
)
def test_impossible_rules_are_refused(make, words):
    with pytest.raises(ModelError, match=words):
        make()


def test_limits_on_change_yield_to_a_closure_and_a_reopening():
    strategy = Strategy(name="", rule=Constant(0.1, 500), max_increase=0.2, max_decrease=0.1)
    seen, last = np.array([2000.0, 600, 1050, 400, 2000]), np.array([100.0, 100, 100, 100, 0])
    assert strategy.allowed(seen, last=last) == pytest.approx([120, 90, 105, 0, 200])

"""Other programs' stocks, typed in as given ones, give those programs' figures."""

import json

import numpy as np
import pytest

from assess.strategies.futures import Chunk
from assess.strategies.projection import AgeDynamics, Projection
from assess.strategies.recruitment.curve import StockRecruit
from tests.fishwheel.strategies.given import by_year, start, study

UNITS = {"numbers_unit": "thousands", "weight_unit": "kg", "biomass_unit": "tonnes"}


def reference(outside, folder):
    return json.loads((outside / "assessments" / folder / "reference.json").read_text())


def test_stock_synthesis(outside):
    known = reference(outside, "ss3")
    output, weight = (np.array(known[k]) for k in ("spawning_output_per_female", "catch_weight"))
    curve = {"curve": "beverton-holt", "steepness": known["steepness"], "r0": known["R0"]}
    keys = UNITS | {
        "ages": range(21),
        "year": 2022,
        "abundance": known["numbers_2022_both_sexes"],
        "natural_mortality": known["M"],
        "maturity": output / known["start_of_year_weight"],
        "selectivity": np.array(known["F_at_age_2022"]) / known["F_multiplier_2022"],
        "weight": known["start_of_year_weight"],
        "catch_weight": weight,
        "spawning_output": output,
        "spawning": {"female_share": 0.5},
        "recruitment": curve | {"sigma": 0},
    }
    found = start(**keys)
    stock = found.stock
    assert not found.audit.warnings
    assert stock.size("spawners") == pytest.approx(known["ssb_2022"], rel=1e-5)
    assert stock.size("total") == pytest.approx(known["total_biomass_2022"], rel=1e-5)

    dynamics = AgeDynamics(stock=stock, recruitment=StockRecruit.of(stock.recruitment))
    futures = Projection(dynamics, Chunk(seed=1, start=0, size=1, years=1))
    numbers = futures.abundance.copy()
    futures.fish(numbers, futures.survival, np.array([known["catch_2022"]]), np.empty((0, 1)))
    later = np.array(known["numbers_2023_both_sexes"])
    assert numbers[1:, 0] == pytest.approx(later[1:], rel=1e-5)

    rule = {"rule": "quota", "quota": known["catch_2022"]}
    spawners = by_year(study(keys, rule, years=1))["median"].iloc[0]
    assert spawners == pytest.approx(known["ssb_2023"], rel=1e-5)
    total = by_year(study(keys, rule, years=1, measure="total"))["median"].iloc[0]
    assert (total - later[1:] @ stock.weight[1:]) / stock.weight[0] == pytest.approx(later[0], 1e-3)


def test_haddock_spawn_a_quarter_into_the_year(outside):
    known = reference(outside, "asap")["haddock"]
    found = start(
        **UNITS,
        ages=range(1, 10),
        year=2018,
        abundance=known["numbers_2018"],
        natural_mortality=known["M_2018"],
        maturity=known["maturity_2018"],
        selectivity=np.array(known["F_at_age_2018"]) / max(known["F_at_age_2018"]),
        weight=known["spawning_weight_2018"],
        catch_weight=known["catch_weight_2018"],
        spawning={"timing": known["spawning_fraction_of_year"]},
        mean_f_ages=known["F_report_ages"],
        last_f=known["F_report_2018"],
    )
    assert found.stock.size("spawners") == pytest.approx(known["ssb_2018"], rel=1e-6)
    assert not found.audit.warnings


def test_cod_from_its_tables(outside):
    known, folder = reference(outside, "taf_cod"), outside / "assessments" / "taf_cod"
    found = start(
        **UNITS,
        ages=range(1, 7),
        year=2016,
        abundance={"file": folder / "output/natage.csv"},
        selectivity={"file": folder / "output/fatage.csv", "years": [2013, 2014, 2015]},
        natural_mortality=folder / "data/natmort.csv",
        maturity=folder / "data/maturity.csv",
        weight=folder / "data/wstock.csv",
        catch_weight=folder / "data/wcatch.csv",
    )
    assert found.stock.size("spawners") == pytest.approx(known["ssb_from_the_tables"]["2016"])
    assert not found.audit.warnings

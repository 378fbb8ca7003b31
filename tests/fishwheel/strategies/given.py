"""A small given stock as a dict, and ways to look at it."""

import numpy as np

from fishwheel import risk
from fishwheel.analyses.stocks.kinds import study_stock
from fishwheel.study.loading import load_study

NUMBERS = np.array([1000.0, 700, 500, 900])
MATURITY = np.array([0, 0.5, 1, 1])
SELECTIVITY = np.array([0.1, 0.5, 1, 0.8])
WEIGHT = np.array([0.5, 1, 1.5, 2])
M = 0.25
STOCK = {
    "ages": [1, 2, 3, 4],
    "year": 2026,
    "fishing": "continuous",
    "abundance": NUMBERS,
    "natural_mortality": M,
    "maturity": MATURITY,
    "selectivity": SELECTIVITY,
    "weight": WEIGHT,
}
STEADY = [{"name": "steady", "recruitment": {"kind": "constant", "value": 1000}}]
CLOSED = {"rule": "constant", "rate": 0.0}


def study(stock=(), rule=CLOSED, *, tables=(), **keys):
    stock = STOCK | dict(stock)
    return {
        "format": 1,
        "stock": stock,
        "risk": {"years": 3, "threshold": 1000, "measure": "spawners", "paths": 100} | keys,
        "state": None if stock.get("recruitment") else STEADY,
        "strategy": [{"name": "only", **rule}],
    } | dict(tables)


def start(**stock):
    return study_stock(load_study(study(stock))).start()


def by_year(document):
    return risk(document)["risk_by_year"].query("state == 'all'")

"""A production model's fit as tidy tables, named as those of a catch-age fit are."""

import numpy as np
import pandas as pd

from assess.production.diagnostics import prior_shares
from assess.production.fit import Stocks
from assess.production.model import DEPLETION, PROCESS_SD, SHAPE, K, R
from assess.strategies.stock import Array
from fishwheel.analyses.production.analysis import ProductionFit, limits
from fishwheel.inputs.levels import LEVEL

_COLUMNS = {
    "r": R,
    "K": K,
    "initial_depletion": DEPLETION,
    "shape": SHAPE,
    "process_sd": PROCESS_SD,
}


def fit_tables(fitted: ProductionFit, level: float) -> dict[str, pd.DataFrame]:
    """Every table of the `fit` command."""
    fit, variant = fitted.fit, fitted.study.variant or ""
    series = {name: np.median(values, axis=0) for name, values in fit.central.series.items()}
    harvest = np.append(fit.model.catch, np.nan)
    return {
        "fit": _summary(fitted).assign(variant=variant),
        "parameters": _parameters(fitted, level).assign(variant=variant),
        "series": pd.DataFrame({"year": fit.model.years, "harvest": harvest, **series}),
        "residuals": residuals(fitted).assign(variant=variant),
        "intervals": pd.concat(
            [fitted.history(name, level).assign(quantity=name) for name in series],
            ignore_index=True,
        )[["quantity", "year", "estimate", "lower", "upper"]].dropna(ignore_index=True),
    }


def columns_by_name(fitted: ProductionFit) -> dict[str, int]:
    """Where `values` has each parameter that a study can set."""
    model = fitted.fit.model
    sds = (f"observation_sd[{name}]" for name in fitted.read.names)
    named = _COLUMNS | {name: at for at, name in enumerate(sds, model.sds.start)}
    return {name: at for name, at in named.items() if at != PROCESS_SD or model.process_sd}


def _summary(fitted: ProductionFit) -> pd.DataFrame:
    fit, (mixing, identifiability) = fitted.fit, fitted.soundness
    row = {
        "objective": fit.objective,
        "converged": mixing.verdict != "fail",
        "identifiable": identifiability.verdict != "fail",
        "parameters": int(fit.model.free.sum()),
        "observations": int(np.isfinite(fit.model.indices).sum()),
        "draws": fitted.draws,
        "effective_draws": fit.posterior.effective,
    }
    return pd.DataFrame([row])


def _named(stocks: Stocks, names: tuple[str, ...]) -> dict[str, Array]:
    named = dict(stocks.quantities)
    for at, name in enumerate(names):
        named[f"q[{name}]"] = stocks.catchability[:, at]
        named[f"observation_sd[{name}]"] = stocks.observation_sd[:, at]
    return named


def _parameters(fitted: ProductionFit, level: float) -> pd.DataFrame:
    """Both `se` and `bootstrap_se` are the standard deviation of the draws."""
    fit, columns, rows = fitted.fit, columns_by_name(fitted), []
    central = _named(fit.central, fitted.read.names)
    for name, drawn in _named(fit.draws, fitted.read.names).items():
        if name in _COLUMNS and name not in columns:
            continue
        estimate, note = float(np.median(central[name])), ""
        if name in columns:
            own = fit.model.parameters[columns[name]]
            bounded = np.isclose(estimate, [own.lower, own.upper], rtol=1e-6, atol=0).any()
            note = "fixed" if not own.is_free else "on a bound" if bounded else ""
        sd = drawn.std(ddof=1) if np.ptp(drawn) else np.nan
        rows.append((name, estimate, sd, sd, note, drawn.mean(), *limits(drawn, level)))
    headings = ["name", "estimate", "se", "bootstrap_se", "note", "mean", "lower", "upper"]
    return pd.DataFrame(rows, columns=headings)


def residuals(fitted: ProductionFit) -> pd.DataFrame:
    """Each index beside its fitted value. `residual` is ln(observed / predicted)."""
    model, central = fitted.fit.model, fitted.fit.central
    predicted = np.median(central.predicted, axis=0)
    residual = np.log(model.indices / predicted)
    table = pd.DataFrame(
        {
            "source": np.repeat(fitted.read.names, len(model.years)),
            "year": np.tile(model.years, len(predicted)),
            "observed": model.indices.ravel(),
            "predicted": predicted.ravel(),
            "residual": residual.ravel(),
            "standardised": (residual / np.median(central.observation_sd, axis=0)[:, None]).ravel(),
        }
    )
    return table.dropna(subset="observed", ignore_index=True)


def prior_table(fitted: ProductionFit) -> pd.DataFrame:
    """Each fitted parameter's posterior beside its prior, and how much of it the prior supplies."""
    fit, rows = fitted.fit, []
    chances = np.array([0.5, (1 - LEVEL) / 2, (1 + LEVEL) / 2])
    for name, at in columns_by_name(fitted).items():
        if (own := fit.model.parameters[at]).is_free:
            drawn = np.exp(fit.draws.values[:, at])
            both = *np.quantile(drawn, chances), *np.exp(own.quantiles(chances))
            rows.append((name, *both, prior_shares(fit, drawn).sum()))
    levels = ["median", "lower", "upper"]
    priors = [f"prior_{name}" for name in levels]
    return pd.DataFrame(rows, columns=["parameter", *levels, *priors, "from_priors"])

"""An assessment as tidy tables. Those about one fit have a block of rows for each variant."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from assess.catch_age.model import Array
from assess.catch_age.population import MEASURES, Population
from assess.catch_age.uncertainty.noise import Noise
from assess.catch_age.uncertainty.standard_errors import variance_errors
from assess.strategies.mortality import MeanF, f_at_age, share_left
from fishwheel.analyses.assessment.analysis import Assessment, StockQuantity
from fishwheel.analyses.assessment.variant import VariantFit


def _measure(name: str) -> StockQuantity:
    return lambda _, stock: stock.measure(name)


SERIES: dict[str, StockQuantity] = {
    **{name: _measure(name) for name in MEASURES},
    "recruits": lambda _, stock: stock.recruits,
    "spawners": lambda _, stock: stock.spawners,
    "harvest": lambda _, stock: stock.harvest,
    "harvest_rate": lambda _, stock: stock.harvest / stock.measure("exploitable"),
}


def _f_at_age(_: VariantFit, stock: Population) -> Array:
    return f_at_age(share_left(stock.left, stock.numbers))


def _mean_f(variant: VariantFit, stock: Population) -> Array:
    mean = MeanF.over(variant.read.next_year.mean_f_ages, stock.model.ages)
    return mean(np.moveaxis(_f_at_age(variant, stock), -1, 0))


def fit_tables(assessment: Assessment, level: float) -> dict[str, pd.DataFrame]:
    """Every table of the `fit` command."""
    series = {name: assessment.estimate(quantity) for name, quantity in SERIES.items()}
    series["mean_f"] = assessment.estimate(_mean_f)
    return {
        "fit": _by_variant(assessment, _summary),
        "parameters": _by_variant(assessment, _parameters),
        "series": pd.DataFrame({"year": assessment.years, **series}),
        "residuals": _by_variant(assessment, residuals),
        "sources": _by_variant(assessment, _sources),
        "intervals": _intervals(assessment, level),
        "at_age": _at_age(assessment),
    }


def _by_variant(
    assessment: Assessment, table: Callable[[VariantFit], pd.DataFrame]
) -> pd.DataFrame:
    """The variants' tables stacked, with a column that names the variant."""
    tables = [table(v).assign(variant=v.name) for v in assessment.variants]
    return pd.concat(tables, ignore_index=True)


def _summary(variant: VariantFit) -> pd.DataFrame:
    fit, refits = variant.fit, variant.refits
    row = {
        "objective": fit.objective,
        "converged": fit.converged,
        "identifiable": variant.sound,
        "parameters": len(fit.flat.parameters),
        "observations": sum(int((t.weight > 0).sum()) for t in fit.flat.terms if t.source),
        "starts": len(fit.searches.objective),
        "starts_agreeing": fit.starts_agreeing,
        "refits": len(refits.draws) if refits else 0,
        "failed_refits": refits.failed if refits else 0,
        "weight": variant.share,
    }
    return pd.DataFrame([row])


def _parameters(variant: VariantFit) -> pd.DataFrame:
    fit, uncertainty = variant.fit, variant.uncertainty
    drawn = variant.draws.gather(lambda fish: fish.values[:, fit.flat.free])
    notes = np.where(uncertainty.information.undetermined, "undetermined", "")
    table = pd.DataFrame(
        {
            "name": list(fit.estimates),
            "estimate": list(fit.estimates.values()),
            "se": uncertainty.parameter_se if fit.converged else np.nan,
            "bootstrap_se": drawn.std(axis=0, ddof=1) if len(drawn) > 1 else np.nan,
            "note": np.where(fit.at_bound, "on a bound", notes),
        }
    )
    table = table[[not parameter.is_state for parameter in fit.flat.parameters]]
    return pd.concat([table, _variances(variant)]) if fit.flat.process.estimated else table


def _variances(variant: VariantFit) -> pd.DataFrame:
    fit, drawn = variant.fit, variant.draws.variances
    estimated, values = fit.flat.process.estimated, fit.flat.process.variances
    notes = [
        {each.lower: "as small as it can be", each.upper: "on a bound"}.get(values[each.name], "")
        for each in estimated
    ]
    se = variance_errors(fit) if fit.converged else np.nan
    spread = drawn.std(axis=0, ddof=1) if drawn is not None and len(drawn) > 1 else np.nan
    return pd.DataFrame(
        {
            "name": [each.name for each in estimated],
            "estimate": [values[each.name] for each in estimated],
            "se": np.where(np.array(notes) == "", se, np.nan),
            "bootstrap_se": np.where(spread > 1e-12, spread, np.nan),
            "note": notes,
        }
    )


def residuals(variant: VariantFit) -> pd.DataFrame:
    """Each observation beside its fitted value. `residual` is g(observed) - g(predicted)."""
    blocks = [
        _residuals(variant, noise) for noise in variant.uncertainty.noise if noise.term.source
    ]
    return pd.concat(blocks, ignore_index=True)


def _residuals(variant: VariantFit, noise: Noise) -> pd.DataFrame:
    fit, term = variant.fit, noise.term
    per_year = len(term.weight) // len(fit.model.years)
    ages = fit.model.ages if per_year > 1 else [None]
    predicted = fit.predicted[term.cells]
    residual = noise.residual(predicted)
    sd = noise.cell_sd(predicted)
    table = pd.DataFrame(
        {
            "source": term.name,
            "year": np.repeat(fit.model.years, per_year),
            "age": pd.array(list(ages) * len(fit.model.years), dtype="Int64"),
            "observed": term.observed,
            "predicted": predicted,
            "residual": residual,
            "standardised": residual / np.where(sd > 0, sd, np.nan),
            "weight": term.weight,
        }
    )
    return table[~np.isnan(term.observed)]


def _sources(variant: VariantFit) -> pd.DataFrame:
    components = variant.fit.components
    return pd.DataFrame(
        {
            "source": noise.term.name,
            "residual": noise.term.residual,
            "observations": int((noise.term.weight > 0).sum()),
            "objective": components[noise.term.name],
            "error_from": "residuals" if np.isfinite(noise.degrees) else "stated",
            "reweighting": variant.factors.get(noise.term.name, np.nan),
            "widening": noise.widening,
            "yearly_widening": noise.yearly_widening,
        }
        for noise in variant.uncertainty.noise
    )


def _intervals(assessment: Assessment, level: float) -> pd.DataFrame:
    blocks, in_f = [], assessment.weightiest.read.next_year.mean_f_ages is not None
    for name, quantity in (SERIES | {"mean_f": _mean_f} if in_f else SERIES).items():
        estimate, drawn = assessment.estimate(quantity), assessment.drawn(quantity)
        lower, upper = assessment.interval(quantity, level)
        se, mean = (
            (drawn.std(0, ddof=1), drawn.mean(0)) if assessment.refits > 1 else (lower, lower)
        )
        columns = {"estimate": estimate, "lower": lower, "upper": upper, "se": se}
        columns |= {"cv": se / np.where(estimate > 0, estimate, np.nan), "bias": mean - estimate}
        blocks.append(pd.DataFrame({"quantity": name, "year": assessment.years, **columns}))
    return pd.concat(blocks, ignore_index=True)


def _at_age(assessment: Assessment) -> pd.DataFrame:
    quantities: dict[str, StockQuantity] = {
        "numbers": lambda _, stock: stock.numbers,
        "exploitable_numbers": lambda _, stock: stock.numbers * stock.selectivity,
        "catch": lambda _, stock: stock.catch.sum(axis=0),
        "survival": lambda _, stock: stock.survival,
        "maturity": lambda _, stock: stock.maturity,
        "selectivity": lambda _, stock: stock.selectivity,
        "f": _f_at_age,
    }
    ages = assessment.variants[0].fit.model.ages
    index = pd.MultiIndex.from_product([assessment.years, ages], names=["year", "age"])
    columns = {name: assessment.estimate(value).ravel() for name, value in quantities.items()}
    return pd.DataFrame(columns, index=index).reset_index()

"""How much each year and each source counts."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from assess.catch_age.edits import reweighted, with_sources
from assess.catch_age.fitting.fit import Fit
from assess.catch_age.fitting.flatten import Term
from assess.catch_age.model import Array, Model, Source
from assess.errors import ModelError

_FRANCIS_ROUNDS = 20
_FRANCIS_SETTLED = 0.01


def relative(weights: Array) -> Array:
    """Weights divided by the largest; a year without one gets 0.

    >>> relative(np.array([1.0, 4.0, np.nan])).tolist()
    [0.25, 1.0, 0.0]
    """
    weights = np.where(np.isfinite(weights), weights, 0.0)
    return weights / weights.max() if weights.any() else weights


def min_max_ranges(model: Model, fit: Callable[[Model], Fit]) -> dict[str, float]:
    """Each source's worst sum when another is fitted alone, less its sum when it is.

    Dividing the sums by these ranges is the min-max scaling of Carlile and others (1996). No
    source alone fixes every parameter, so the ranges depend on where the search starts. Ages
    alone can leave a year with no spawners, and so no log residual: such a year is not summed.
    """
    names = [source.name for source in model.sources]
    if len(names) < 2:
        raise ModelError("Min-max scaling needs at least two sources.")
    whole = fit(model)
    sums = []
    for alone in names:
        run = fit(reweighted(model, {name: float(name == alone) for name in names}))
        position = whole.engine.position(np.array(list(run.estimates.values())))
        components = replace(whole, position=position).components
        sums.append([components[name] for name in names])
    table = np.array(sums)
    ranges = table.max(axis=0) - np.diag(table)
    if not (ranges > 0).all():
        raise ModelError("Min-max scaling failed: a source fits no worse when others lead.")
    return dict(zip(names, ranges.tolist(), strict=True))


def francis(first: Fit, fit: Callable[[Model], Fit]) -> tuple[Fit, dict[str, float]]:
    """Refit until age samples count as much as the scatter of their mean ages warrants.

    Each round multiplies a source's sample sizes by 1 / var((mean age - expected) / its SE),
    which is method TA1.8 of Francis (2011), but never above their real size. Returns the last
    fit and each source's overall factor.
    """
    current = first
    factors = {s.name: 1.0 for s in first.model.sources if s.sample_size is not None}
    if not factors:
        raise ModelError("Francis reweighting needs an age source with sample sizes.")
    for _ in range(_FRANCIS_ROUNDS):
        terms = [term for term in current.flat.terms if term.name in factors]
        wanted = {t.name: min(factors[t.name] * _francis_factor(current, t), 1.0) for t in terms}
        if all(abs(wanted[name] / factors[name] - 1) < _FRANCIS_SETTLED for name in factors):
            return current, factors
        factors = wanted
        current = fit(_with_sample_sizes(first.model, factors))
    raise ModelError("Francis reweighting did not settle. Set the sample sizes by hand.")


def _with_sample_sizes(model: Model, factors: dict[str, float]) -> Model:
    def scaled(source: Source) -> Source:
        size = source.sample_size
        return source if size is None else replace(source, sample_size=size * factors[source.name])

    return reweighted(with_sources(model, scaled), factors)


def _francis_factor(fit: Fit, term: Term) -> float:
    assert term.source is not None and term.source.sample_size is not None
    ages = np.array(fit.model.ages, dtype=float)
    years = (term.weight.reshape(fit.model.shape) > 0).any(axis=1)
    if years.sum() < 3:
        raise ModelError(f'Francis reweighting needs three or more years of "{term.name}".')
    expected = fit.predicted[term.cells].reshape(fit.model.shape)[years]
    observed = np.nan_to_num(term.source.observed[years])
    mean = expected @ ages
    se = np.sqrt((expected @ ages**2 - mean**2) / term.source.sample_size[years])
    return float(1 / np.var((observed @ ages / observed.sum(axis=1) - mean) / se, ddof=1))

"""The studies to compare: each variant, with each combination of the sources' λ."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import product
from math import inf, prod

from fishwheel.inputs.variants import weighted_variants
from fishwheel.study.loading import Study
from surveys.errors import InputError, suggest

MOST_FITS = 200


def read_trials(
    study: Study, variants: Sequence[str], lambdas: Mapping[str, Sequence[float]]
) -> dict[str, Study]:
    """Two or more studies by name. An average stands for the variants that it is made of."""
    if study.production:
        fix = "Use fit --variant for each, or compare_variants = true in [risk]."
        raise InputError.at(study.path, "only catch-age fits can be set side by side.", fix)
    if not study.source:
        raise InputError.at(study.path, "this study has no [[source]], so no fits to compare.")
    chosen = [study.with_variant(name) for name in variants] or [study]
    if not variants and not lambdas:
        chosen += map(study.with_variant, study.variants)
    singles = {part.variant: part for one in chosen for part in weighted_variants(one).variants}
    count = len(singles) * prod(len(set(values)) for values in lambdas.values())
    if count > MOST_FITS:
        raise InputError.of(
            f"That is {count:,} fits, and the limit is {MOST_FITS}.", "Ask for fewer."
        )
    trials = [
        _with_lambdas(single, dict(zip(lambdas, values, strict=True)))
        for single in singles.values()
        for values in product(*map(dict.fromkeys, lambdas.values()))
    ]
    if len(trials) < 2:
        raise InputError.at(
            study.path,
            "a comparison needs two or more fits.",
            "Add a [[variant]], name another with --variant, or give several values with --lambda.",
        )
    return dict(trials)


def _with_lambdas(study: Study, lambdas: Mapping[str, float]) -> tuple[str, Study]:
    """The study with those weights, and what to call it."""
    known = [source.name for source in study.source]
    for name, value in lambdas.items():
        if name not in known:
            raise InputError.of(f'--lambda: there is no source "{name}".', suggest(name, known))
        if not 0 <= value < inf:
            raise InputError.of(f'--lambda: "{name}" cannot have {value:g}.', "Give 0 or more.")
    sources = [
        source.model_copy(update={"lambda_": lambdas[source.name]})
        if source.name in lambdas
        else source
        for source in study.source
    ]
    words = [study.variant or "as written", *(f"{name} λ {v:g}" for name, v in lambdas.items())]
    return ", ".join(words), replace(study, source=sources)

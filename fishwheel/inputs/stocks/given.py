"""A stock whose numbers and biology are given in the study file, or in tables beside it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from assess.catch_age.model import Availability
from assess.catch_age.steady.per_recruit import numbers_per_recruit
from assess.stock_recruit import Curve
from assess.strategies.mortality import Fishable
from assess.strategies.stock import Array, OwnRecruitment, Stock
from fishwheel.audit import Audit
from fishwheel.inputs.stocks.mortality import gives_mortality, mean_f_ages, survival_from
from fishwheel.inputs.stocks.slips import stock_slips
from fishwheel.inputs.stocks.timing import timed
from fishwheel.inputs.stocks.values import place_of, read_values
from fishwheel.inputs.units import Units
from fishwheel.study.loading import Study
from fishwheel.study.schema.stock import WEIGHTS, GivenCurve, GivenStock, SpawningSection
from surveys.findings import Finding

_SAMPLE = 1000  # draws, for the intervals of reference points


@dataclass(frozen=True)
class GivenNumbers:
    """The stock, with what reading it involved."""

    stock: Stock
    best: Stock  # one draw: the best estimate of every value
    varied: Stock | None  # a sample of the draws, where they differ in more than their numbers
    unit: str
    audit: Audit


def read_stock(study: Study, section: GivenStock) -> GivenNumbers:
    """The stock of a [stock] table that has no sources to be fitted to."""
    _check_keys(study, section)
    units = Units(section.numbers_unit, section.biomass_unit, section.weight_unit)
    values, best, audit = read_values(study, section)
    stated = _stock(study, section, best, units)
    if not section.abundance.draws:
        values["abundance"] = _centred(values["abundance"], stated)
    stock, varied = _stock(study, section, values, units), None
    if any(np.ptp(own, axis=0).any() for key, own in values.items() if key != "abundance"):
        rows = np.linspace(0, stock.draws - 1, min(stock.draws, _SAMPLE)).astype(int)
        sample = {key: own[rows] if len(own) > 1 else own for key, own in values.items()}
        varied = _stock(study, section, sample, units)
    audit += Audit(warnings=tuple(section.warnings), alerts=tuple(section.alerts))
    unnamed = units.fish if section.weight is None else "units of weight"
    return GivenNumbers(
        stock=stock,
        best=stated,
        varied=varied,
        unit=section.unit or section.biomass_unit or unnamed,
        audit=audit.noting([*stock_slips(study, stock, values), *_spawning_findings(study, stock)]),
    )


def _centred(numbers: Array, stated: Stock) -> Array:
    """Skewed draws, scaled so that half have more spawners than stated, as an estimate implies."""
    spawning = stated.counts("spawners")[0]
    if stated.recruits_unseen:
        spawning[0] = 0
    if len(numbers) == 1 or not (median := np.median(numbers @ spawning)):
        return numbers
    return np.asarray(numbers * (stated.abundance[0] @ spawning) / median)


def _stock(study: Study, section: GivenStock, values: dict[str, Array], units: Units) -> Stock:
    if gives_mortality(study, section):
        values["survival"] = survival_from(study, values["natural_mortality"])
    for key in ("selectivity", *WEIGHTS):
        if key in values and key != "weight" and not values[key].any(axis=1).all():
            raise study.problem(place_of(key), "this is 0 at every age.", "Raise it for some.")
    weights = {
        key: units.per_weight * (values[key][0] if len(values[key]) == 1 else values[key])
        for key in WEIGHTS
        if key in values
    }
    spawning = section.spawning or SpawningSection()
    stock = Stock(
        ages=tuple(section.ages),
        year=section.year,
        plus_group=section.plus_group,
        abundance=values["abundance"],
        survival=values["survival"],
        maturity=values["maturity"],
        selectivity=values["selectivity"],
        weight=weights.get("weight"),
        catch_weight=weights.get("catch_weight"),
        spawning_weight=weights.get("spawning_weight"),
        spawning_output=weights.get("spawning_output"),
        spawning=timed(study, ("stock", "spawning"), Availability(spawning.of), spawning.timing),
        female_share=spawning.female_share,
        mean_f_ages=mean_f_ages(study, section.ages, values["selectivity"]),
        last_f=section.last_f,
        recruits_unseen=section.recruits_unseen,
        past_recruits=None if section.past_recruits is None else np.array([section.past_recruits]),
        past_spawners=None if section.past_spawners is None else np.array([section.past_spawners]),
        past_measure="spawners" if section.defines_spawners else "mature",
        fishing=section.fishing,
    )
    if stock.last_f is not None:
        stock = replace(stock, escaped=Fishable.of(stock).escaped(np.array([stock.last_f])).T)
    if section.recruitment:
        stock = replace(stock, recruitment=_recruitment(study, section.recruitment, stock, values))
    return _with_expected_recruits(stock) if stock.recruits_unseen else stock


def _spawning_findings(study: Study, stock: Stock) -> Iterator[Finding]:
    """What would count more spawners than are meant."""
    if stock.past_measure != "spawners":
        return
    if study.risk and "measure" not in study.risk.model_fields_set:
        yield study.finding(
            ("risk", "threshold"),
            "this applies to all mature fish before fishing, not to the spawners that [stock] "
            "describes, so the risk may be too low.",
            'Add measure = "spawners" to [risk], or measure = "mature" if that is meant.',
        )
    if stock.last_f is None and (stock.spawning.fished or stock.spawning.of == "escapement"):
        yield study.finding(
            ("stock", "spawning"),
            f"the spawners of {stock.year} are counted as if none were caught before spawning.",
            f"Add last_f, the mean F of {stock.year - 1}.",
        )


def _check_keys(study: Study, section: GivenStock) -> None:
    """Refuse keys that lack a partner, or that another makes idle."""
    given = section.model_fields_set
    for key in (*WEIGHTS[1:], "weight_unit", "biomass_unit"):
        if key in given and section.weight is None:
            fix = "Add weight, that of each age at the start of the year."
            raise study.problem(("stock", key), "this needs the stock's own weight too.", fix)
    if len(units := given & {"weight_unit", "biomass_unit"}) == 1:
        fix = 'Give both, as in weight_unit = "kg" and biomass_unit = "tonnes".'
        raise study.problem(("stock", *units), "weight_unit and biomass_unit go together.", fix)
    for idle, key in ("unit", "biomass_unit"), ("spawning_weight", "spawning_output"):
        if {idle, key} <= given:
            raise study.problem(("stock", idle), f"{key} takes its place.", "Remove one of them.")
    if section.spawning_output and section.spawning and section.spawning.of == "escapement":
        why = "escapement is counted from maturity and weight, not from spawning_output."
        raise study.problem("stock.spawning.of", why, 'Use timing = "after-harvest".')


def _recruitment(
    study: Study, section: GivenCurve, stock: Stock, values: Mapping[str, Array]
) -> OwnRecruitment:
    """Each draw's curve has that draw's unfished spawners per recruit."""
    if stock.plus_group and (stock.survival[:, -1] >= 1).any():
        why = "a plus group that never dies has no unfished size for the curve to pass through."
        raise study.problem("stock.recruitment", why, "Lower its survival.")
    numbers = numbers_per_recruit(stock.survival, plus_group=stock.plus_group)
    per_recruit = (numbers * replace(stock, escaped=None).counts("spawners")).sum(axis=1)
    if not per_recruit.all():
        raise study.problem("stock.recruitment", "no fish spawn.", "Check the maturity.")
    if not values["r0"].all():
        raise study.problem(place_of("r0"), "this must be above 0.", "Give the unfished recruits.")
    steepness, r0, sigma, per_recruit = np.broadcast_arrays(
        values["steepness"][:, 0], values["r0"][:, 0], values["sigma"][:, 0], per_recruit
    )
    return OwnRecruitment(
        curve=Curve.of_steepness(section.curve, steepness, r0, per_recruit),
        sigma=sigma.copy(),
        lag=stock.ages[0] if section.lag is None else section.lag,
        autocorrelation=section.autocorrelation,
        gives_mean=section.bias_correction,
    )


def _with_expected_recruits(stock: Stock) -> Stock:
    """The unseen youngest age at its curve's value, or else at the past's median."""
    abundance, own, past = stock.by_draw(stock.abundance), stock.recruitment, stock.past_spawners
    if own is not None:
        parents = (abundance * stock.counts("spawners"))[:, 1:].sum(axis=1)
        if own.lag and past is not None:
            parents = past[:, max(-own.lag, -past.shape[1])]
        abundance[:, 0] = own.curve.recruits(np.maximum(parents, 0))
    elif stock.past_recruits is not None:
        abundance[:, 0] = np.median(stock.past_recruits)
    return replace(stock, abundance=abundance)

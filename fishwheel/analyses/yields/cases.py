"""The steady states that a study describes: its own biology, and each stock-recruit curve."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from assess.catch_age.draws import Draws
from assess.catch_age.model import Array
from assess.catch_age.next_year import NextYear
from assess.catch_age.population import Population
from assess.catch_age.steady.equilibrium import Equilibrium
from assess.catch_age.steady.reference_points import last_rate
from assess.catch_age.steady.resampling import resampled_past
from assess.errors import ModelError
from assess.stock_recruit import Curve
from assess.strategies.recruitment.curve import StockRecruit
from assess.strategies.stock import Broods, Stock
from fishwheel.inputs.strategies.states import stock_in_state
from fishwheel.inputs.yields import Targets
from fishwheel.study.loading import Study
from fishwheel.study.schema.state import StateSection
from fishwheel.wording import CURVES
from surveys.errors import InputError
from surveys.findings import Finding

_LEVELS_OFF = 0.1  # of β × the most spawners seen
_STEEPEST = 1e9  # times as many recruits from each spawner when they are few as when unfished


@dataclass(frozen=True, eq=False)
class Case:
    """One equilibrium, with the stock as it stands. Arrays are by draw; NaN is not known."""

    name: str  # of its curve; empty without one
    equilibrium: Equilibrium
    rate: Array  # of the last fitted year
    spawners: Array  # the latest, counted as the equilibrium counts them
    most_spawners: Array  # among those to which the curve was fitted
    doubts: Sequence[Finding] = ()  # about its sector

    @property
    def levels_off(self) -> bool:
        """False where its curve is all but a straight line through the spawners seen."""
        curve = self.equilibrium.curve
        return curve is None or not (curve.beta * self.most_spawners < _LEVELS_OFF).any()

    @property
    def level_throughout(self) -> bool:
        """Whether its curve has a steepness of 1, or all but."""
        own = self.equilibrium
        per_recruit = own.at(0 * own.highest_rate).spawners
        return own.curve is not None and bool((own.curve.alpha * per_recruit > _STEEPEST).all())


@dataclass(frozen=True, eq=False)
class VariantCases:
    """One variant of an average, or the whole: its share, its cases, and those of its refits."""

    share: float
    cases: Sequence[Case]
    drawn: Sequence[Case] = ()


@contextmanager
def blaming(study: Study) -> Iterator[None]:
    """A stock that has no steady state is a problem of the study file."""
    try:
        yield
    except ModelError as error:
        raise InputError.at(study.path, str(error)) from None


def given_case(stock: Stock) -> Case:
    """That of a stock whose numbers are given, with its own curve and last F if it has them."""
    own, unknown = stock.recruitment, np.full(stock.draws, np.nan)
    name, curve = (f"given {CURVES[own.curve.form]} curve", own.curve) if own else ("", None)
    rate = unknown
    if stock.escaped is not None:
        least = stock.escaped.min(axis=1)
        fished = 1 - least if stock.fishing == "pulse" else -np.log(np.maximum(least, 1e-300))
        rate = fished / stock.by_draw(stock.selectivity).max(axis=1)
    spawners = (stock.abundance * stock.counts("spawners")).sum(axis=1)
    equilibrium = Equilibrium(stock, stock.spawning, stock.female_share, curve)
    return Case(name, equilibrium, rate, spawners, unknown)


def given_cases(study: Study, stock: Stock, targets: Targets) -> list[Case]:
    """That, and those of the other curves."""
    own = _regulated(study, given_case(stock), targets)
    return [own, *_curves(study, own, targets, None)]


def fitted_case(draws: Draws, next_year: NextYear) -> Case:
    """That of a fit or its refits, with the biology of the last year."""
    model, spawners = draws.engine.flat.model, draws.gather(lambda fish: fish.spawners)
    # The last year's weights, as for the spawners that the reference points are set against.
    stock = draws.stock(replace(next_year, weight=None))
    name, curve = "", None
    if model.recruitment is not None and model.recruitment.curve != "mean":
        alpha, beta = (
            draws.gather(partial(Population.value, name=f"recruitment_{key}"))
            for key in ("alpha", "beta")
        )
        name, curve = (
            f"fitted {CURVES[model.recruitment.curve]} curve",
            Curve(model.recruitment.curve, alpha, beta),
        )
    equilibrium = Equilibrium(stock, model.spawning, model.female_share, curve)
    return Case(name, equilibrium, draws.gather(last_rate), spawners[:, -1], spawners.max(axis=1))


def fitted_cases(
    study: Study,
    draws: Draws,
    next_year: NextYear,
    targets: Targets,
    rng: np.random.Generator | None = None,
) -> list[Case]:
    """That, and those of the other curves.

    With `rng`, a curve through the past is drawn through recruits that are scattered anew.
    """
    own = _regulated(study, fitted_case(draws, next_year), targets)
    mature = replace(own, spawners=draws.gather(lambda fish: fish.measure("mature")[:, -1]))
    return [own, *_curves(study, mature, targets, rng)]


def _regulated(study: Study, case: Case, targets: Targets, state: int | None = None) -> Case:
    """Last year's rate was of other fishing, and cannot be set beside a regulated sector's."""
    if targets.regulated is None:
        return case
    retention, doubts = targets.regulated.retention(study, case.equilibrium.stock, state)
    equilibrium = replace(case.equilibrium, retention=retention)
    return replace(case, equilibrium=equilibrium, rate=case.rate * np.nan, doubts=doubts)


def _curves(
    study: Study, like: Case, targets: Targets, rng: np.random.Generator | None
) -> list[Case]:
    """Curves of what `past_spawners` count: the one asked for, then those of the states."""
    stock, form, cases = like.equilibrium.stock, targets.curve, []
    if form is not None:
        try:
            cases.append(
                _case(
                    f"{form.title()} curve through the past",
                    like,
                    stock,
                    StockRecruit(form=form),
                    rng,
                )
            )
        except ModelError as error:
            fix = "Leave out --curve, and give a [[state]] a curve with alpha and beta."
            raise ModelError(f"--curve {form}: {str(error).split('. ')[0]}. {fix}") from None
    for place, state in enumerate(study.state):
        curve = _state_curve(state, stock)
        if curve is None or state.variant:
            continue
        try:
            living = stock_in_state(study, place, state, stock)
            own = _regulated(study, like, targets, place)
            cases.append(
                _case(f'curve of "{state.name}"', own, living, curve, rng, state.productivity)
            )
        except ModelError as error:
            raise study.problem(("state", place, "recruitment"), str(error)) from None
    return cases


def _state_curve(state: StateSection, stock: Stock) -> StockRecruit | None:
    """The state's own, or a given stock's where the state changes what follows from it."""
    if (given := state.recruitment) is not None:
        return given.form and StockRecruit(form=given.form, alpha=given.alpha, beta=given.beta)
    changes = (state.productivity, state.survival, state.survival_factor) != (1, None, None)
    if stock.recruitment is None or not changes:
        return None
    curve = stock.recruitment.curve
    return StockRecruit(form=curve.form, alpha=curve.alpha, beta=curve.beta)


def _case(
    name: str,
    like: Case,
    stock: Stock,
    recruitment: StockRecruit,
    rng: np.random.Generator | None,
    productivity: float = 1.0,
) -> Case:
    alpha, beta = recruitment.parameters(
        resampled_past(stock, recruitment, rng) if rng and recruitment.alpha is None else stock
    )
    # Scaling every recruitment scales α alone, in every curve.
    curve = Curve(recruitment.form, productivity * alpha, beta)
    broods, retention = Broods.of(stock), like.equilibrium.retention
    equilibrium = Equilibrium(stock, broods.when, broods.female_share, curve, retention)
    most = np.full(stock.draws, np.nan)
    if recruitment.alpha is None and stock.past_spawners is not None:
        most = stock.by_draw(stock.past_spawners).max(axis=1)
    return replace(like, name=name, equilibrium=equilibrium, most_spawners=most)

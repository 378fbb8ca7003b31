"""Recruitment about one stock-recruit curve, given or fitted by least squares."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from assess.chunks import Runner, serial
from assess.errors import ModelError
from assess.stock_recruit import Curve, Form
from assess.strategies.futures import Chunk
from assess.strategies.recruitment.kind import Recruitment, deviations
from assess.strategies.recruitment.parents import Link
from assess.strategies.recruitment.past import floored_recruits, level_by_draw, logs, spread
from assess.strategies.stock import Array, Broods, OwnRecruitment, Rows, Stock

_BREAKPOINTS = 200


@dataclass(frozen=True, kw_only=True)
class StockRecruit(Recruitment):
    """R = f(S) exp(σ e), with S of the recruits' year of birth, counted as `past_spawners`.

    f is a `Curve`. Left out, its α and β are fitted to each draw's past by least squares on ln R
    with β ≥ 0, and σ is the residuals' spread.
    """

    linked = True

    form: Form
    alpha: float | Array | None = None
    beta: float | Array | None = None
    sigma: float | Array | None = None
    autocorrelation: float = 0.0

    def __post_init__(self) -> None:
        if (self.alpha is None) != (self.beta is None):
            raise ModelError("give both alpha and beta, or leave both out to have them fitted.")

    @classmethod
    def of(cls, own: OwnRecruitment) -> Self:
        """That of a given stock. Where its curve is the mean, the median is exp(-σ²/2) of it."""
        alpha = own.curve.alpha * (np.exp(-(own.sigma**2) / 2) if own.gives_mean else 1.0)
        return cls(
            form=own.curve.form,
            alpha=alpha,
            beta=own.curve.beta,
            sigma=own.sigma,
            autocorrelation=own.autocorrelation,
        )

    def draw(self, stock: Stock, rows: Rows, chunk: Chunk) -> Array:
        sigma = self._sigma(stock, *self.parameters(stock))
        return np.asarray(np.exp(sigma[rows, None] * deviations(chunk, self.autocorrelation)))

    def fitted_to(self, stock: Stock, runner: Runner = serial) -> Self:
        alpha, beta = self.parameters(stock)
        return replace(self, alpha=alpha, beta=beta, sigma=self._sigma(stock, alpha, beta))

    def links(self, stock: Stock, rows: Rows, chunk: Chunk) -> list[Link]:
        return [Link(self.curve(stock, rows), Broods.of(stock), slice(None), rows)]

    def curve(self, stock: Stock, rows: Rows) -> Curve:
        """The curve of each of these draws."""
        alpha, beta = (values[rows] for values in self.parameters(stock))
        return Curve(self.form, alpha, beta)

    def parameters(self, stock: Stock) -> tuple[Array, Array]:
        """α and β of every draw."""
        if self.alpha is not None and self.beta is not None:
            return level_by_draw(self.alpha, stock), level_by_draw(self.beta, stock)
        spawners, recruits = _pairs(stock)
        if (spawners == spawners[0]).all() and (recruits == recruits[0]).all():
            spawners, recruits = spawners[:1], recruits[:1]  # a given stock's draws share one past
        per_spawner = logs(recruits) - logs(spawners)

        def log_alphas(beta: Array) -> Array:
            return per_spawner + self._log_crowding(beta, spawners)

        # Given β, ln α is a mean, so the search is over ln β alone: by golden section, from a
        # curve that is a straight line through the data to one that is flat across them.
        low, high = (np.log(bound / spawners.mean(axis=1)) for bound in (1e-6, 1e4))
        if self.form == "hockey-stick":
            # Its misfit has many dips, and is level beyond the data: bracket the best bend there.
            bends = np.linspace(-logs(spawners.max(1)), -logs(spawners.min(1)), _BREAKPOINTS)
            best = np.argmin([log_alphas(np.exp(bend)).var(axis=1) for bend in bends], axis=0)
            around = (best + np.array([[-1], [1]])).clip(0, _BREAKPOINTS - 1)
            low, high = np.take_along_axis(bends, around, axis=0)
        for _ in range(50):
            left, right = high - 0.618034 * (high - low), low + 0.618034 * (high - low)
            falls = log_alphas(np.exp(right)).var(axis=1) < log_alphas(np.exp(left)).var(axis=1)
            low, high = np.where(falls, left, low), np.where(falls, high, right)
        beta = np.exp((low + high) / 2)
        alpha = np.exp(log_alphas(beta).mean(axis=1))
        return level_by_draw(alpha, stock), level_by_draw(beta, stock)

    def _sigma(self, stock: Stock, alpha: Array, beta: Array) -> Array:
        if self.sigma is not None:
            return level_by_draw(self.sigma, stock)
        spawners, recruits = _pairs(stock)
        expected = logs(alpha[:, None] * spawners) - self._log_crowding(beta, spawners)
        return spread(logs(recruits) - expected, parameters=2 if self.alpha is None else 0)

    def _log_crowding(self, beta: Array, spawners: Array) -> Array:
        return Curve(self.form, np.ones(1), beta[:, None]).log_crowding(spawners)


def _pairs(stock: Stock) -> tuple[Array, Array]:
    """Past spawners, and the recruits that they gave."""
    recruits, lag = floored_recruits(stock), Broods.of(stock).lag
    spawners = np.empty((1, 0)) if stock.past_spawners is None else stock.past_spawners
    pairs = min(recruits.shape[1], spawners.shape[1] - lag)
    if pairs < 5:
        raise ModelError(
            f"a stock-recruit curve cannot be judged from {max(pairs, 0)} pairs of spawners and "
            "recruits; it takes at least 5. Give alpha, beta and sigma, or choose another kind."
        )
    last = spawners.shape[1] - lag
    return stock.by_draw(spawners)[:, last - pairs : last], recruits[:, -pairs:]

"""A run regression: its forms, forecasts, intervals and out-of-sample errors."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import NDArray
from scipy import special

from assess.errors import ModelError
from assess.regression.least_squares import Array, LeastSquares, least_squares

Method = Literal["linear", "log-linear", "log-log", "geometric-ratio"]

ROWS_PER_COEFFICIENT = 3
_FULL_LEVERAGE = 1 - 1e-9


@dataclass(frozen=True)
class Form:
    """How the return y depends on the predictors x.

    linear           y = a + b x
    log-linear       log y = a + b x
    log-log          log y = a + b log x
    geometric-ratio  log(y / x) = a, so that exp(a) is the geometric mean of y / x

    A logged form forecasts the median; `bias_correction` multiplies by exp(σ²/2) for the mean.
    """

    method: Method = "linear"
    intercept: bool = True
    bias_correction: bool = False

    @property
    def logs_response(self) -> bool:
        return self.method != "linear"

    @property
    def logs_predictors(self) -> bool:
        return self.method in ("log-log", "geometric-ratio")

    def design(self, predictors: Array) -> Array:
        ones = np.ones((len(predictors), int(self.intercept)))
        if self.method == "geometric-ratio":
            return ones
        return np.hstack([ones, np.log(predictors) if self.logs_predictors else predictors])

    def offset(self, predictors: Array) -> Array:
        """The part of log y that has no coefficient."""
        ratio = self.method == "geometric-ratio"
        return np.log(predictors[:, 0]) if ratio else np.zeros(len(predictors))

    def restore(self, values: Array, sigma: Array | float) -> Array:
        """From the fitted scale back to that of y."""
        if not self.logs_response:
            return values
        with np.errstate(over="ignore"):
            return np.asarray(np.exp(values + self.bias_correction * sigma**2 / 2))


@dataclass(frozen=True, eq=False)
class Regression:
    """A form and the complete rows, in order of time, that it is fitted to."""

    form: Form
    response: Array  # rows
    predictors: Array  # rows × predictors

    @cached_property
    def _target(self) -> Array:
        logged = np.log(self.response) if self.form.logs_response else self.response
        return logged - self.form.offset(self.predictors)

    @cached_property
    def fit(self) -> LeastSquares:
        """The fit on the form's own scale; raises ModelError if the rows cannot determine it."""
        return least_squares(self.form.design(self.predictors), self._target)

    @property
    def r_squared(self) -> float:
        """The share of the variance explained; of the raw sum of squares without an intercept."""
        spread = self._target - self._target.mean() * self.form.intercept
        if self.form.method == "geometric-ratio" or not spread.any():
            return np.nan
        return float(1 - self.fit.residuals @ self.fit.residuals / (spread @ spread))

    @property
    def adjusted_r_squared(self) -> float:
        rows = len(self.response) - self.form.intercept
        return 1 - (1 - self.r_squared) * rows / self.fit.freedom

    def estimate(self, predictors: Array) -> Array:
        return self.form.restore(self._centre(predictors), self.fit.sigma)

    def limits(
        self, predictors: Array, level: float, *, at_least: float = 0
    ) -> tuple[Array, Array]:
        """fit ± t(n - p) s sqrt(1 + x' inv(X'X) x), not cut at zero.

        `at_least` is a floor under the standard error, on the fitted scale.
        """
        fit, centre = self.fit, self._centre(predictors)
        error = fit.sigma * np.sqrt(1 + fit.leverage(self.form.design(predictors)))
        reach = special.stdtrit(fit.freedom, (1 + level) / 2) * np.maximum(error, at_least)
        lower, upper = (self.form.restore(centre + side * reach, fit.sigma) for side in (-1, 1))
        return lower, upper

    def _centre(self, predictors: Array) -> Array:
        return self.form.design(predictors) @ self.fit.coefficients + self.form.offset(predictors)

    @cached_property
    def held_out_residuals(self) -> Array:
        """Each row's residual, on the fitted scale, in the fit without it: e / (1 - leverage).

        NaN for a row that alone determines a coefficient.
        """
        leverage = self.fit.leverage(self.form.design(self.predictors))
        return self.fit.residuals / np.where(leverage < _FULL_LEVERAGE, 1 - leverage, np.nan)

    @property
    def held_out_errors(self) -> Array:
        """Observed minus forecast y, each row being forecast from all the others."""
        fit, missed = self.fit, self.held_out_residuals
        squares = np.maximum(fit.residuals @ fit.residuals - fit.residuals * missed, 0)
        sigma = np.sqrt(squares / (fit.freedom - 1)) if fit.freedom > 1 else fit.sigma
        centre = self._target + self.form.offset(self.predictors) - missed
        return self.response - self.form.restore(centre, sigma)

    def one_step(self, count: int) -> Array:
        """The last `count` rows, each forecast from the rows before it; NaN where too few."""
        rows = len(self.response)
        forecasts = np.full(min(count, rows), np.nan)
        for place, row in enumerate(range(rows - len(forecasts), rows)):
            earlier = replace(self, response=self.response[:row], predictors=self.predictors[:row])
            try:
                forecasts[place] = earlier.estimate(self.predictors[row : row + 1])[0]
            except ModelError:
                continue
        return forecasts

    @property
    def too_few_rows(self) -> bool:
        """Whether there are under three rows for each coefficient, or under five in all."""
        return len(self.response) < max(5, ROWS_PER_COEFFICIENT * len(self.fit.coefficients))

    def outside_range(self, predictors: Array) -> NDArray[np.bool_]:
        """Which of these predictors lie beyond all the fitted ones."""
        return np.asarray(
            (predictors < self.predictors.min(0)) | (predictors > self.predictors.max(0))
        )

    def unusual_mix(self, predictors: Array) -> NDArray[np.bool_]:
        """Which rows have more leverage than any fitted row: extrapolation that no range shows."""
        most = self.fit.leverage(self.form.design(self.predictors)).max()
        return np.asarray(self.fit.leverage(self.form.design(predictors)) > most * (1 + 1e-9))


def root_mean_square(errors: Array) -> float:
    """Of the errors that are known; NaN if none is."""
    present = errors[~np.isnan(errors)]
    return float(np.sqrt(np.mean(present**2))) if present.size else np.nan

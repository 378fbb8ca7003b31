"""Recruitment whose curve and scatter are as uncertain as the past leaves them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from assess.catch_age.steady.per_recruit import numbers_per_recruit
from assess.chunks import Runner, generator, serial
from assess.errors import ModelError
from assess.stock_recruit import Curve
from assess.strategies.futures import Chunk, Stream
from assess.strategies.recruitment.kind import Recruitment, deviations
from assess.strategies.recruitment.parents import Link
from assess.strategies.recruitment.past import LEAST_YEAR_CLASS
from assess.strategies.recruitment.posterior import Evidence, Samples, sample
from assess.strategies.stock import Array, Broods, Rows, Stock

_MOST_SURVIVAL = 0.98  # in a plus group, which at 1 would give endless spawners per recruit
_LEAST_SPAWNERS = 1e-6  # of a draw's most
_SAMPLING = 7002  # the posterior is sampled once; a run's seed picks each path's sample


@dataclass(frozen=True, eq=False)
class ModelPosterior:
    """The posterior for one model's draws, which begin at row `first` of the stock."""

    broods: Broods
    first: int
    evidence: Evidence
    samples: Samples

    def parameters(self, *, prior: bool = False) -> dict[str, Array]:
        """Equally likely values, draws × samples. The first two are the median curve's."""
        samples = sample(self.evidence, generator(_SAMPLING), prior=True) if prior else self.samples
        curve = Curve(self.evidence.form, samples.alpha, samples.beta)
        per_recruit = self.evidence.per_recruit[:, None]
        return {
            "unfished_recruits": curve.steady_spawners(per_recruit) / per_recruit,
            "steepness": curve.steepness(per_recruit),
            "sigma": samples.sigma,
            "autocorrelation": samples.autocorrelation,
        }


@dataclass(frozen=True, eq=False)
class Fitted(Recruitment):
    """R = f(S) exp(e), where each path draws f, and the σ and ρ of e, from their posterior.

    The posterior is that of the path's own draw of the past, and e goes on from its last value.
    Call `fitted_to` first.
    """

    capped = True
    linked = True

    models: tuple[ModelPosterior, ...] = ()  # more than one in an average

    def fitted_to(self, stock: Stock, runner: Runner = serial) -> Self:
        each, tasks, first = stock.broods or (Broods.of(stock),), [], 0
        for broods in each:
            evidence = _evidence(stock, broods, first)
            tasks.append((first, evidence))
            first += len(evidence.spawners)
        sampled = runner(_sampled, tasks, label="Fitting recruitment")
        models = (
            ModelPosterior(broods, *task, samples)
            for broods, task, samples in zip(each, tasks, sampled, strict=True)
        )
        return replace(self, models=tuple(models))

    def draw(self, stock: Stock, rows: Rows, chunk: Chunk) -> Array:
        by_path = np.empty((len(Samples._fields), chunk.size))
        for _, paths, _, picked in self._picked(rows, chunk):
            by_path[:, paths] = picked
        _, _, sigma, rho, last, variance = by_path
        if not _first_year_is_evidence(stock, self.models[0].broods):
            last, variance = rho * last, rho**2 * variance + sigma**2 * (1 - rho**2)
        series = deviations(chunk, rho, (last / sigma, np.sqrt(variance) / sigma))
        return np.asarray(np.exp(sigma[:, None] * series))

    def links(self, stock: Stock, rows: Rows, chunk: Chunk) -> list[Link]:
        return [
            Link(Curve(model.evidence.form, picked.alpha, picked.beta), model.broods, paths, own)
            for model, paths, own, picked in self._picked(rows, chunk)
        ]

    def parameters(self, *, prior: bool = False) -> dict[str, Array]:
        """Equally likely values of each parameter, as many from each draw of each model."""
        each = min(model.samples.alpha.shape[1] for model in self.models)
        parts = [model.parameters(prior=prior) for model in self.models]
        return {name: np.vstack([p[name][:, :each] for p in parts]).ravel() for name in parts[0]}

    def _picked(
        self, rows: Rows, chunk: Chunk
    ) -> Iterator[tuple[ModelPosterior, slice | Rows, Rows, Samples]]:
        """Each model with its paths, their draws, and the sample that each takes."""
        luck = chunk.uniform(Stream.POSTERIOR, 1)[:, 0]
        for model in self.models:
            draws, count = model.samples.alpha.shape
            paths: slice | Rows = slice(None)
            if len(self.models) > 1:
                paths = np.flatnonzero((rows >= model.first) & (rows < model.first + draws))
            own, picks = (rows[paths] - model.first) % draws, (luck[paths] * count).astype(int)
            yield model, paths, own, Samples(*(values[own, picks] for values in model.samples))


def _sampled(task: tuple[int, Evidence]) -> Samples:
    first, evidence = task
    return sample(evidence, generator(_SAMPLING, first))


def _first_year_is_evidence(stock: Stock, broods: Broods) -> bool:
    return not stock.recruits_unseen and broods.lag > 0


def _evidence(stock: Stock, broods: Broods, first: int) -> Evidence:
    """One model's year classes and their parents; its first spawners stand in for earlier ones."""
    if stock.past_recruits is None or broods.spawners is None:
        pasts = {"past_recruits": stock.past_recruits, "past_spawners": broods.spawners}
        missing = " and ".join(name for name, values in pasts.items() if values is None)
        raise ModelError(
            f'kind = "fitted" learns from past recruits and spawners. List {missing} in [stock], '
            "or choose another kind."
        )
    rows, known = first + np.arange(len(broods.spawners)), broods.spawners.shape[1]
    recruits, end = stock.by_draw(stock.past_recruits)[rows, -known:], known
    if _first_year_is_evidence(stock, broods):
        youngest = stock.abundance[:, 0]
        newest = youngest[rows] if len(rows) == len(youngest) else youngest.mean()
        recruits, end = np.column_stack([recruits, np.full(len(rows), newest)]), known + 1
    spawners = broods.spawners[:, (np.arange(end - recruits.shape[1], end) - broods.lag).clip(0)]
    usual, most = np.median(recruits, axis=1, keepdims=True), spawners.max(axis=1, keepdims=True)
    per_recruit = _unfished_per_recruit(stock, broods)
    one_past = not stock.broods and len(rows) == 1  # for all the draws
    per_recruit = np.median(per_recruit, keepdims=True) if one_past else per_recruit[rows]
    if not (usual.all() and (most > 0).all() and per_recruit.all()):
        raise ModelError(
            "no curve can be fitted, as most past recruitments are 0, or no fish spawn. Check them "
            'and the maturity, or give a [[state]] the recruitment { kind = "resampled" }.'
        )
    log_recruits = np.log(np.maximum(recruits, LEAST_YEAR_CLASS * usual))
    # A year class is poorly estimated by as much as it differs among draws more than most do.
    variance = (log_recruits - np.log(usual)).var(axis=0)
    evidence = Evidence(
        spawners=np.maximum(spawners, _LEAST_SPAWNERS * most),
        log_recruits=log_recruits,
        noise=np.maximum(variance - np.median(variance), 0),
        per_recruit=per_recruit,
    )
    if (own := broods.curve) is None or own.curve == "mean":
        return evidence
    return replace(evidence, form=own.curve, alpha=own.alpha, beta=own.beta)


def _unfished_per_recruit(stock: Stock, broods: Broods) -> Array:
    survival = stock.by_draw(stock.survival)
    survival[:, -1] = np.minimum(survival[:, -1], _MOST_SURVIVAL)
    numbers = numbers_per_recruit(survival, plus_group=stock.plus_group)
    maturity, mass = stock.spawning_schedules()
    spawners = numbers * stock.survival**broods.when.died * (mass * maturity)
    return np.asarray(spawners.sum(axis=1) * broods.female_share)

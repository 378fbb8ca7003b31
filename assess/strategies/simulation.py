"""Strategies against states of nature, cut into chunks that any runner can work through."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby, product

import numpy as np

from assess.chunks import Runner, serial
from assess.errors import ModelError
from assess.strategies.futures import BLOCK, Chunk, Interim
from assess.strategies.strategy import Dynamics, State, Strategy
from assess.strategies.tally import (
    FAN_PATHS,
    FAN_POINTS,
    GROUPS,
    MEDIAN_PATHS,
    Gathering,
    Levels,
    PartialTally,
    Tally,
)
from assess.strategies.yearly import DETAILED_PATHS

MAX_PATHS_IN_ALL = 2_000_000_000
MAX_REFITS = 50_000_000
_REFITS_IN_A_CHUNK = 1000
_MOST_REFITTING_PATHS = 50  # in a chunk; they share each year's curvature and Python's overhead
# Threads wait for each other whenever both are in Python, which is at each step of each year.
# Wide chunks make those steps few and long.
_WIDEST = 4  # blocks
_MOST_PATH_YEARS = 1_000_000  # in a wide chunk
_FEWEST_CHUNKS = 8
_VALUES_IN_HAND = 24_000_000  # kept for the quantiles of the strategies being tallied together


@dataclass(frozen=True, kw_only=True)
class Experiment:
    """The futures that every strategy meets: `paths` of them in each state."""

    states: tuple[State, ...]
    years: int  # that the strategies govern, and are judged on
    interim: Interim = field(default_factory=Interim)  # comes before them
    threshold: float
    target: float | None = None  # for rebuilding; by default, the threshold
    worthwhile_harvest: float = 0.0
    paths: int
    seed: int = 1
    trial: int = 0  # another trial meets fresh futures

    @property
    def levels(self) -> Levels:
        target = self.threshold if self.target is None else self.target
        return Levels(self.threshold, target, self.worthwhile_harvest)

    @property
    def probabilities(self) -> tuple[float, ...]:
        return tuple(state.probability for state in self.states)

    def alone(self, state: int) -> tuple[float, ...]:
        """The weights that pick out one state."""
        return tuple(float(place == state) for place in range(len(self.states)))

    def refits(self, strategies: Sequence[Strategy]) -> int:
        """How many years, over all paths, call for a fit."""
        fitting = sum(strategy.refits for strategy in strategies)
        return fitting * len(self.states) * self.paths * (self.interim.years + self.years)

    def check_size(self, strategies: Sequence[Strategy]) -> None:
        """Refuse work that would not end in any useful time."""
        paths = self.paths * len(self.states)
        if (refits := self.refits(strategies)) > MAX_REFITS:
            raise ModelError(
                f"this needs {refits:,} refits (rules × states × paths × years), and the limit "
                f"is {MAX_REFITS:,}. Ask for fewer paths: 500 often serve."
            )
        if paths * len(strategies) > MAX_PATHS_IN_ALL:
            raise ModelError(
                f"this needs {paths * len(strategies):,} paths (rules × states × paths), and "
                f"the limit is {MAX_PATHS_IN_ALL:,}. Ask for fewer."
            )


@dataclass(frozen=True)
class _Task:
    dynamics: Dynamics
    strategies: tuple[Strategy, ...]
    chunk: Chunk
    levels: Levels
    fan: int  # how many paths the yearly quantiles are taken from


def simulate(
    experiment: Experiment,
    strategies: Sequence[Strategy],
    *,
    runner: Runner = serial,
    fan: bool = True,
    label: str = "Simulating futures",
) -> Iterator[Tally]:
    """Each strategy's tally, in order. Without `fan` it has no yearly quantiles or F."""
    experiment.check_size(strategies)
    batches, detailed = _batches(experiment, strategies), DETAILED_PATHS if fan else 0
    plan = [(batch, _chunks(experiment, batch[0], detailed)) for batch in batches]
    shown = min(experiment.paths, FAN_PATHS) if fan else 0
    tasks = [
        _Task(state.dynamics, batch, chunk, experiment.levels, shown)
        for batch, chunks in plan
        for state in experiment.states
        for chunk in chunks
    ]
    if refits := experiment.refits(strategies):
        label += f", with {refits:,} assessments"
    results = runner(_work, tasks, label=label)
    for batch, chunks in plan:
        gatherings = [Gathering(len(experiment.states), experiment.years) for _ in batch]
        for state, _ in product(range(len(experiment.states)), chunks):
            for gathering, part in zip(gatherings, next(results), strict=True):
                gathering.add(state, part)
        yield from (gathering.tally(experiment.probabilities) for gathering in gatherings)
    next(results, None)  # lets the runner finish


def _work(task: _Task) -> list[PartialTally]:
    parts = []
    with np.errstate(over="ignore", invalid="ignore"):
        for paths in task.dynamics.simulate(task.strategies, task.chunk):
            if not np.isfinite(paths.stock.sum() + paths.harvest.sum()):
                raise ModelError(
                    "The projected stock grows beyond any number. Check the recruitment: a "
                    "stock-recruit curve needs a beta above 0."
                )
            parts.append(PartialTally.of(paths, task.chunk, task.levels, fan=task.fan))
    return parts


def _batches(
    experiment: Experiment, strategies: Sequence[Strategy]
) -> Iterator[tuple[Strategy, ...]]:
    """Neighbouring strategies that share the cost of drawing a chunk's random numbers."""
    by_year = (FAN_POINTS + GROUPS) * experiment.years
    held = len(experiment.states) * (min(experiment.paths, MEDIAN_PATHS) + by_year)
    for refits, alike in groupby(strategies, key=lambda strategy: strategy.refits):
        members = tuple(alike)
        size = 1 if refits else min(max(_VALUES_IN_HAND // held, 1), 32)
        for first in range(0, len(members), size):
            yield members[first : first + size]


def _chunks(experiment: Experiment, strategy: Strategy, detailed: int) -> list[Chunk]:
    years = experiment.interim.years + experiment.years
    if strategy.refits:
        size = min(max(_REFITS_IN_A_CHUNK // years, 1), _MOST_REFITTING_PATHS)
    else:
        shared_out = len(experiment.states) * experiment.paths // _FEWEST_CHUNKS
        most = min(shared_out, _MOST_PATH_YEARS // years)
        size = BLOCK * min(max(most // BLOCK, 1), _WIDEST)
    return [
        Chunk(
            seed=experiment.seed,
            trial=experiment.trial,
            years=years,
            interim=experiment.interim,
            start=start,
            size=min(size, experiment.paths - start),
            detailed=max(min(size, experiment.paths - start, detailed - start), 0),
        )
        for start in range(0, experiment.paths, size)
    ]

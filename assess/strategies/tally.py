"""From simulated paths to risks, with their Monte Carlo errors.

Paths are summed in groups, so memory does not grow with their number. The groups are independent
of each other and the same in every state and strategy, so their scatter gives the error of any
mixture of states or difference between strategies.
"""

from collections.abc import Sequence
from dataclasses import astuple, dataclass

import numpy as np

from assess.compiling import kernel
from assess.strategies.futures import BLOCK, Chunk, Paths
from assess.strategies.rules import REACHED
from assess.strategies.stock import Array, Rows
from assess.strategies.yearly import Yearly, add_yearly, yearly_sums

GROUPS = 101  # a prime, so that groups seldom fall in step with a cycle of draws
MEDIAN_PATHS = 250_000  # the final median is taken from at most so many paths of a state
FAN_PATHS = 5000  # and the quantiles of the years before from so many
FAN = {"lower": 0.1, "lower_quartile": 0.25, "median": 0.5, "upper_quartile": 0.75, "upper": 0.9}
FAN_POINTS = 501  # evenly spaced quantiles that stand for a state's paths when states are mixed
_PATHS, _ANY, _HARVEST, _CLOSED, _CHANGE, _LEAN, _DEPTH, _BELOW = range(8)  # then years, twice
_NO_FANS = np.empty((0, 0, len(FAN)))


@dataclass(frozen=True)
class Levels:
    """What each year's stock and harvest are set against."""

    threshold: float
    target: float  # a stock of this size is rebuilt
    worthwhile_harvest: float


@dataclass(frozen=True)
class Risks:
    """One row of the risk table. `_error` is a Monte Carlo standard error."""

    risk_mean: float
    risk_worst_year: float
    risk_any: float
    mean_harvest: float
    closed_share: float
    final_median: float
    catch_variability: float  # mean |H(t) - H(t-1)| ÷ mean harvest
    risk_mean_error: float
    risk_worst_year_error: float
    risk_any_error: float
    mean_harvest_error: float
    lean_share: float  # of the years, those with less than a worthwhile harvest
    shortfall_depth: float  # in a year below the threshold, the share of it that is lacking
    rebuild_chance: float  # of a stock at or above the target in the last year
    years_to_rebuild: float  # until that chance first reaches a half; NaN if it never does


@dataclass(frozen=True, eq=False)
class PartialTally:
    """What is kept of one strategy's paths on one chunk."""

    sums: Array  # blocks × groups × what is summed: by block, so that no cut changes the rounding
    finals: Array
    fan: Array  # paths or points × (1 + years): the start, NaN if unknown, and the stocks judged
    fits: int
    failed_fits: int
    unseen: Array | None
    sectors: Array | None
    yearly: list[Yearly]

    @classmethod
    def of(cls, paths: Paths, chunk: Chunk, levels: Levels, *, fan: int) -> "PartialTally":
        """The fan is of the first `fan` paths of the state. Interim years add to no risk."""
        interim = chunk.interim.years
        blocks = chunk.paths // BLOCK - chunk.start // BLOCK
        sums = np.zeros((blocks[-1] + 1, GROUPS, _BELOW + 2 * (chunk.years - interim)))
        groups = (chunk.paths if paths.family is None else paths.family) % GROUPS
        stock, harvest = (np.require(a.T, float, ["C", "W"]) for a in (paths.stock, paths.harvest))
        reached = REACHED * np.array(astuple(levels), float)
        rows = (blocks * GROUPS + groups).astype(np.int64)
        _add_up(stock[interim:], harvest[interim:], reached, rows, sums.reshape(-1, sums.shape[2]))
        if paths.open_unharvested is not None:
            np.subtract.at(sums[:, :, _CLOSED], (blocks, groups), paths.open_unharvested)
        shown = max(fan - chunk.start, 0)
        start = np.full(chunk.size, np.nan) if paths.start is None else paths.start
        stocks = np.vstack([start[:shown], stock[:, :shown]]).T
        return cls(
            sums,
            stock[-1, : max(MEDIAN_PATHS - chunk.start, 0)].copy(),
            # A whole fan is thinned by its worker, which leaves a tenth to send, keep and join.
            _thin([stocks], FAN_POINTS) if len(stocks) == fan else stocks,
            paths.fits,
            paths.failed_fits,
            None if paths.unseen is None else paths.unseen[:, interim:],
            paths.sectors,
            yearly_sums(paths, chunk, reached[0]) if fan else [],
        )


@dataclass(frozen=True, eq=False)
class Tally:
    """One strategy in every state. `weights` mix the states: their probabilities, or one alone."""

    sums: Array  # states × groups × what is summed
    finals: Array  # states × evenly spaced quantiles
    # The stock at the start and after every harvest, in each state and then in their mixture.
    fans: Array  # (states + 1) × (1 + interim + years) × FAN; no rows if no fan was asked for
    fits: tuple[int, ...]  # by state
    failed_fits: tuple[int, ...]
    unseen: Array  # states × 3 × years, as in `Paths`
    sectors: Array  # states × the sums of `Paths`; empty with no sectors
    yearly: tuple[Yearly, ...] = ()  # by state, if a fan was asked for

    @property
    def years(self) -> int:
        return int(self.sums.shape[2] - _BELOW) // 2

    def risks(self, weights: Sequence[float]) -> Risks:
        """The chance of a stock below the threshold, the harvest, and what is left."""
        means, scatter = self._mixed(weights)
        (below, rebuilt), years = means[_BELOW:].reshape(2, -1), self.years
        worst = int(below.argmax())
        harvest = float(means[_HARVEST] / years)
        change = float(means[_CHANGE] / (years - 1)) if years > 1 else np.nan
        return Risks(
            risk_mean=float(min(below.mean(), below[worst], 1.0)),
            risk_worst_year=float(min(below[worst], means[_ANY], 1.0)),
            risk_any=float(min(means[_ANY], 1.0)),
            mean_harvest=harvest,
            closed_share=float(min(means[_CLOSED] / years, 1.0)),
            final_median=float(mixed_quantiles(self.finals, weights, [0.5])[0]),
            catch_variability=change / (harvest or 1.0),
            risk_mean_error=standard_error(scatter[:, _BELOW : _BELOW + years].mean(axis=1)),
            risk_worst_year_error=standard_error(scatter[:, _BELOW + worst]),
            risk_any_error=standard_error(scatter[:, _ANY]),
            mean_harvest_error=standard_error(scatter[:, _HARVEST]) / years,
            lean_share=float(min(means[_LEAN] / years, 1.0)),
            shortfall_depth=float(means[_DEPTH] / (below.sum() or 1.0)),
            rebuild_chance=float(min(rebuilt[-1], 1.0)),
            years_to_rebuild=float(years_to_rebuild(rebuilt)),
        )

    def risk_by_year(self, weights: Sequence[float]) -> Array:
        """The chance of a stock below the threshold in each year judged."""
        return np.minimum(self._mixed(weights)[0][_BELOW : _BELOW + self.years], 1.0)

    def beyond_the_past(self) -> Array:
        """The highest yearly share of paths with fewer spawners than ever, and more: states × 2."""
        return np.asarray((self.unseen[:, 1:] / np.maximum(self.unseen[:, :1], 1)).max(axis=2))

    def by_state(self) -> tuple[Array, Array]:
        """Each state's mean harvest, and its risk in each year: states × years."""
        sums = self.sums.sum(axis=1)
        means = sums / sums[:, [_PATHS]]
        return means[:, _HARVEST] / self.years, means[:, _BELOW : _BELOW + self.years]

    def rebuilt_by_state(self) -> Array:
        """States × years: the chance of a stock at or above the target."""
        sums = self.sums.sum(axis=1)
        return np.asarray(sums[:, -self.years :] / sums[:, [_PATHS]])

    def sector_means(self) -> Array:
        """The sectors' sums as yearly means, by state."""
        return np.asarray((self.sectors.T / (self.years * self.sums[:, :, _PATHS].sum(axis=1))).T)

    def harvest_scatter(self, weights: Sequence[float]) -> Array:
        """Each group's share in the error of the mean harvest, for `standard_error`."""
        return self._mixed(weights)[1][:, _HARVEST] / self.years

    def _mixed(self, weights: Sequence[float]) -> tuple[Array, Array]:
        """The means over paths, and by how much each group that has paths pulls on them."""
        used = np.flatnonzero(weights)
        sums, shares = self.sums[used], np.asarray(weights)[used, None, None]
        counts = sums[:, :, [_PATHS]]
        paths = counts.sum(axis=1, keepdims=True)
        means = sums.sum(axis=1, keepdims=True) / paths
        scatter = (shares * (sums - counts * means) / paths).sum(axis=0)
        return (shares * means).sum(axis=0)[0], scatter[self.sums[:, :, _PATHS].any(axis=0)]


class Gathering:
    """Joins one strategy's parts as they arrive, in the order of their paths."""

    def __init__(self, states: int, years: int) -> None:
        self._sums = np.zeros((states, GROUPS, _BELOW + 2 * years))
        self._finals: list[list[Array]] = [[] for _ in range(states)]
        self._fan: list[list[Array]] = [[] for _ in range(states)]
        self._fits, self._failed_fits = [0] * states, [0] * states
        self._unseen = np.zeros((states, 3, years))
        self._sectors: dict[int, Array] = {}
        self._yearly: dict[int, Yearly] = {}

    def add(self, state: int, part: PartialTally) -> None:
        for sums in part.sums:
            self._sums[state] += sums
        self._finals[state].append(part.finals)
        self._fan[state].append(part.fan)
        self._fits[state] += part.fits
        self._failed_fits[state] += part.failed_fits
        if part.unseen is not None:
            self._unseen[state] += part.unseen
        if part.sectors is not None:
            self._sectors[state] = self._sectors.get(state, 0.0) + part.sectors
        for more in part.yearly:
            add_yearly(self._yearly.setdefault(state, {}), more)

    def tally(self, probabilities: Sequence[float]) -> Tally:
        finals = np.array([_thin(pieces, 20_001) for pieces in self._finals])
        points = np.array([_thin(pieces, FAN_POINTS) for pieces in self._fan])
        return Tally(
            sums=self._sums,
            finals=finals,
            fans=_fans(points, finals, probabilities) if points.size else _NO_FANS,
            fits=tuple(self._fits),
            failed_fits=tuple(self._failed_fits),
            unseen=self._unseen,
            sectors=np.array([self._sectors.get(state, ()) for state in range(len(finals))]),
            yearly=tuple(self._yearly.values()),
        )


def spliced(tallies: Sequence[Tally]) -> Tally:
    """The tally of following the first strategy in the first state, the second in the second…"""
    return Tally(
        sums=np.array([tally.sums[state] for state, tally in enumerate(tallies)]),
        finals=np.array([tally.finals[state] for state, tally in enumerate(tallies)]),
        fans=_NO_FANS,
        fits=tuple(tally.fits[state] for state, tally in enumerate(tallies)),
        failed_fits=tuple(tally.failed_fits[state] for state, tally in enumerate(tallies)),
        unseen=np.array([tally.unseen[state] for state, tally in enumerate(tallies)]),
        sectors=np.array([tally.sectors[state] for state, tally in enumerate(tallies)]),
    )


def years_to_rebuild(chances: Array) -> Array:
    """The first year, from 1, in which the chance of being rebuilt is a half; years run last.

    >>> years_to_rebuild(np.array([[0.1, 0.5, 0.9], [0.1, 0.2, 0.3]])).tolist()
    [2.0, nan]
    """
    reached = chances >= 0.5 - 1e-9
    return np.where(reached.any(axis=-1), reached.argmax(axis=-1) + 1.0, np.nan)


def standard_error(scatter: Array) -> float:
    """√(G / (G - 1) Σ d²) over the G groups; it cannot be judged from one."""
    groups = len(scatter)
    return float(np.sqrt((scatter**2).sum() * groups / (groups - 1))) if groups > 1 else np.nan


def _thin(pieces: list[Array], most: int) -> Array:
    """Sorted; if there are too many, the middle one of each of `most` equal runs."""
    values = np.sort(np.concatenate(pieces), axis=0)
    if len(values) <= most:
        return values
    return values[((np.arange(most) + 0.5) * len(values) / most).astype(np.int64)]


def _fans(points: Array, finals: Array, probabilities: Sequence[float]) -> Array:
    """From each state's sorted values: those of the last year are the more numerous `finals`."""
    levels, earlier = list(FAN.values()), points[:, :, :-1].swapaxes(1, 2)
    alone = [
        values[..., _places(np.ones(values.shape[-1]), levels)].mean(axis=-2)
        for values in (earlier, finals[:, None])
    ]
    mixed = [
        mixed_quantiles(year, probabilities, levels) for year in (*earlier.swapaxes(0, 1), finals)
    ]
    return np.concatenate([np.hstack(alone), [mixed]])


def mixed_quantiles(samples: Array, weights: Sequence[float], levels: Sequence[float]) -> Array:
    """Of states × values, mixed by weight. A level between two values takes their mean."""
    used = np.asarray(weights) > 0
    values = samples[used].ravel()
    order = np.argsort(values, kind="stable")  # merges the sorted runs
    places = _places(np.repeat(np.asarray(weights)[used], samples.shape[1])[order], levels)
    return np.asarray(values[order[places]].mean(axis=0))


def _places(weights: Array, levels: Sequence[float]) -> Rows:
    """Among sorted values of these weights, those on either side of each level: 2 × levels."""
    cumulative = weights.cumsum()
    places = np.searchsorted(cumulative / cumulative[-1], np.add.outer([-1e-10, 1e-10], levels))
    return np.asarray(places.clip(max=len(weights) - 1))


@kernel
def _add_up(stock: Array, harvest: Array, levels: Array, rows: Rows, sums: Array) -> None:
    """`stock` and `harvest` are years × paths. Each path adds to one of the `rows` of `sums`."""
    threshold, target, worthwhile = levels[0], levels[1], levels[2]
    years, paths = stock.shape
    own = np.zeros((_BELOW, paths))
    for year in range(years):
        left, taken, before = stock[year], harvest[year], harvest[max(year - 1, 0)]
        for path in range(paths):
            own[_HARVEST, path] += taken[path]
            own[_CHANGE, path] += abs(taken[path] - before[path])
        for path in range(paths):
            own[_CLOSED, path] += 0.0 if taken[path] > 0 else 1.0
            own[_LEAN, path] += 0.0 if (taken[path] >= worthwhile) & (taken[path] > 0) else 1.0
        for path in range(paths):
            own[_ANY, path] = own[_ANY, path] if left[path] >= threshold else 1.0
            own[_DEPTH, path] += max(threshold - left[path], 0.0)
        for path in range(paths):
            sums[rows[path], _BELOW + year] += 0.0 if left[path] >= threshold else 1.0
            sums[rows[path], _BELOW + years + year] += 1.0 if left[path] >= target else 0.0
    for path in range(paths):
        own[_PATHS, path] = 1.0
        own[_DEPTH, path] = own[_DEPTH, path] / threshold if own[_DEPTH, path] > 0 else 0.0
        for column in range(_BELOW):
            sums[rows[path], column] += own[column, path]

"""The values that an imported study starts from, taken out of an assessment's many years."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from numbers import Integral

import numpy as np
import pandas as pd

from assess.catch_age.steady.per_recruit import numbers_per_recruit
from surveys.assessments.assessment import Array, Assessment, SourceCurve, Supplied
from surveys.errors import InputError

CORRELATION = 0.5  # between the errors of any two ages; no source prints it
MOST_CV = 3.0
EGG_UNITS = "egg units"  # no source says whether they are millions or billions


@dataclass(frozen=True, kw_only=True, eq=False)
class Start:
    """The stock on 1 January of `year`, and the biology that is held from then on."""

    year: int
    numbers: Array
    projected: bool  # from the year before, as the source stops there
    recruits_unseen: bool
    biology_years: range
    fishing_years: range
    natural: Array
    maturity: Array
    weight: Array
    output: Array
    catch_weight: Array
    selectivity: Array
    last_f: float
    timing: tuple[float, float]  # the shares of fishing and natural mortality before spawning
    draws: dict[str, Array]  # by the study's keys
    cv: Array | None = None
    spawners_cv: float = 0.0
    steepness: float = 0.0  # with `r0`, the source's curve at this biology; 0 without one
    r0: float = 0.0


def supplied_values(
    year: int | None, natural_mortality: float | Sequence[float] | None, spawning_time: float | None
) -> Supplied:
    """The options, checked."""
    if year is not None and not isinstance(year, Integral):
        raise InputError.of("--year must be a whole number.", "Give the first year to project.")
    rates = None if natural_mortality is None else np.ravel(natural_mortality)
    if rates is not None and not (rates.dtype.kind in "fi" and ((rates > 0) & (rates < 10)).all()):
        fix = "Give a yearly instantaneous rate, such as 0.2."
        raise InputError.of("--natural-mortality must be above 0 and below 10.", fix)
    if spawning_time is not None and not 0 <= spawning_time <= 1:
        raise InputError.of("--spawning-time must be from 0 to 1.", "For 1 April, give 0.25.")
    return Supplied(
        natural_mortality=None if rates is None else tuple(rates.tolist()),
        spawning_time=spawning_time,
        year=year,
    )


def with_mean_f_ages(source: Assessment, span: Sequence[int] | None) -> Assessment:
    """The same, with F averaged over these ages if they are given."""
    if span is None:
        return source
    ages = source.ages
    if len(span) != 2 or span[0] not in ages or span[1] not in ages[ages.index(span[0]) :]:
        fix = f"Give a first and a last age, from {ages[0]} to {ages[-1]}."
        raise InputError.of("--mean-f-ages are not among the stock's ages.", fix)
    return replace(source, mean_f_ages=(int(span[0]), int(span[1])))


def mean_f(source: Assessment) -> pd.Series:
    """By year: the mean over the source's ages, or else the largest F at age."""
    if source.mean_f_ages is None:
        return source.fishing.max(axis=1, skipna=False)
    first, last = source.mean_f_ages
    return source.fishing.loc[:, first:last].mean(axis=1, skipna=False)


def starting_values(source: Assessment, year: int | None) -> Start:
    """Biology is that of `year` where the source has it, or else of its last few years."""
    year = _first_year(source, year)
    last, first = min(year - 1, source.last_year), int(source.numbers.index[0])
    recent = range(max(first, last + 1 - source.usual_years), last + 1)
    frames = (source.natural, source.maturity, source.weight, source.output)
    own = all(frame.reindex([year]).notna().all(axis=None) for frame in frames)
    biology = range(year, year + 1) if own else recent
    natural, maturity, weight, output = (_mean(frame, biology) for frame in frames)
    fished = _last_fished(source, recent)
    fishing = _mean(source.fishing, fished)
    full_f = max(fishing.max(), source.printed.full_f.reindex(fished).fillna(0).mean())
    numbers, projected = _numbers(source, year, {})
    unseen = np.isnan(numbers[0]) or (source.curve is not None and year > source.last_year)
    numbers = np.nan_to_num(numbers, nan=source.numbers.iloc[:, 0].median())
    if not (spawners := numbers * output).sum() > 0:
        raise InputError.of(f"the source has no spawners in {year}.", "Check its maturity.")
    fishing_before, natural_before = (
        float(np.average(_mean(shares.ffill(), biology), weights=spawners))
        for shares in (source.fishing_before, source.natural_before)
    )
    start = Start(
        year=year,
        numbers=numbers,
        projected=projected,
        recruits_unseen=bool(unseen),
        biology_years=biology,
        fishing_years=fished,
        natural=natural,
        maturity=maturity,
        weight=weight,
        output=output,
        catch_weight=_mean(source.catch_weight, fished),
        selectivity=fishing / full_f,
        last_f=float(mean_f(source)[last]),
        timing=(fishing_before, natural_before),
        draws=_draws(source, year, biology, fished, numbers),
    )
    start = _with_cv(source, start)
    return _with_curve(source, source.curve, start) if source.curve else start


def _first_year(source: Assessment, year: int | None) -> int:
    known = source.numbers.iloc[:, 1:].dropna().index
    first, last = int(known.min()) + 1, max(int(known.max()), source.last_year + 1)
    if year is not None and not first <= year <= last:
        fix = f"Choose from {first} to {last}. For later years, set interim_catch in the study."
        raise InputError.of(f"the source cannot start a projection in {year}.", fix)
    return source.last_year + 1 if year is None else int(year)


def _mean(frame: pd.DataFrame, years: range) -> Array:
    values = frame.reindex(years).mean()
    if values.isna().any():
        why = f"the source lacks the biology or F of age {values.isna().idxmax()} in {years[-1]}."
        raise InputError.of(why, "Complete its tables, or choose another --year.")
    return values.to_numpy(float)


def _last_fished(source: Assessment, recent: range) -> range:
    """A closed fishery shows no selectivity, so an earlier year's is used."""
    peaks = source.fishing.loc[: recent[-1]].max(axis=1)
    fished = peaks.index[peaks > 1e-6]
    if fished.empty:
        why = f"the source has no fishing up to {recent[-1]}, so it shows no selectivity."
        raise InputError.of(why, "Choose a later --year, or start from the template blank.")
    return recent if fished[-1] in recent else range(fished[-1], fished[-1] + 1)


def _numbers(source: Assessment, year: int, values: dict[str, Array]) -> tuple[Array, bool]:
    """The source's own, or else the survivors of the year before, with NaN for the recruits."""
    numbers, fishing, natural = (
        values.get(name, getattr(source, name).to_numpy())
        for name in ("numbers", "fishing", "natural")
    )
    at = year - int(source.numbers.index[0])
    if at < len(source.numbers) and not np.isnan(numbers[..., at, 1:]).any():
        return numbers[..., at, :], False
    left = (numbers * np.exp(-fishing - natural))[..., at - 1, :]
    if np.isnan(left).any():
        raise InputError.of(f"the source lacks numbers for {year}.", "Choose another --year.")
    aged = np.roll(left, 1, axis=-1)
    aged[..., -1] += left[..., -1] * source.plus_group
    aged[..., 0] = np.nan
    return aged, True


def _draws(
    source: Assessment, year: int, biology: range, fished: range, numbers: Array
) -> dict[str, Array]:
    def mean(name: str, years: range) -> Array:
        return np.asarray(np.nanmean(source.draws[name][:, source.numbers.index.isin(years)], 1))

    draws = {}
    if "numbers" in source.draws:  # iters of M alone would make the size seem closely known
        drawn = _numbers(source, year, dict(source.draws))[0]
        draws["abundance"] = np.where(np.isnan(drawn), numbers, drawn)
    if "natural" in source.draws:
        draws["natural_mortality"] = mean("natural", biology)
    if "fishing" in source.draws:
        fishing = mean("fishing", fished)
        draws["selectivity"] = fishing / fishing.max(axis=1, keepdims=True)
    return draws


def _with_cv(source: Assessment, start: Start) -> Start:
    """Immature ages take their year class's CV, and mature ones what gives the spawners theirs."""
    known = source.printed.spawners_cv.loc[: start.year]
    if known.empty or "abundance" in start.draws:
        return start
    shares = start.numbers * start.output / (start.numbers @ start.output)
    wanted = float(known.iloc[-1])
    if known.index[-1] < start.year:  # a known catch leaves the same error in fewer fish
        wanted *= float(np.exp(shares @ _mean(source.fishing, start.fishing_years)))
    wanted = min(wanted, MOST_CV)
    born = start.year - np.arange(len(shares))
    young = source.printed.recruits_cv.reindex(born).fillna(wanted).clip(lower=wanted).to_numpy()
    mature = start.maturity / max(start.maturity.max(), 1e-9)
    trials = young * (1 - mature) + np.linspace(0.5, 2, 1501)[:, None] * wanted * mature
    errors = trials * shares
    variance = CORRELATION * errors.sum(axis=1) ** 2 + (1 - CORRELATION) * (errors**2).sum(axis=1)
    cv = trials[np.abs(variance - wanted**2).argmin()]
    return replace(start, cv=cv.clip(max=MOST_CV), spawners_cv=wanted)


def _with_curve(source: Assessment, curve: SourceCurve, start: Start) -> Start:
    """Steepness and R0 depend on the biology, so they are found anew for the same curve."""
    survivors = numbers_per_recruit(np.exp(-start.natural), plus_group=source.plus_group)
    spawning = source.female_share * start.output * np.exp(-start.timing[1] * start.natural)
    per_recruit = float(survivors @ spawning)
    ratio = curve.alpha * per_recruit
    if not (1 < ratio < np.inf):
        why = f"with the biology of {start.year}, the source's stock cannot replace itself."
        raise InputError.of(why, "Check the run, or choose another --year.")
    if curve.form == "ricker":
        steepness, crowding = ratio**0.8 / 5, float(np.log(ratio))
    else:
        steepness, crowding = ratio / (4 + ratio), ratio - 1
    return replace(start, steepness=steepness, r0=crowding / (curve.beta * per_recruit))

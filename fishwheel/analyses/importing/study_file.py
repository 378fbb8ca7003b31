"""The text of an imported study, and the tables of draws beside it."""

import json
import textwrap
from collections.abc import Iterable, Iterator, Mapping, Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from fishwheel.audit import Audit
from fishwheel.inputs.importing import CORRELATION, EGG_UNITS, Start
from fishwheel.study.locating import STUDY_FILE
from fishwheel.wording import inert
from surveys.assessments.assessment import Assessment
from surveys.findings import as_finding

_WIDTH = 100
_YEARS = 10  # to look ahead, and to call recent
_PAIRS = 8  # of spawners and recruits, to fit a curve to


def study_files(
    title: str,
    source: Assessment,
    start: Start,
    series: pd.DataFrame,
    notes: Mapping[str, Sequence[str]],
    lasting: Audit,
) -> dict[str, bytes]:
    """Each file by its name. `notes` are comments at the top; reports repeat what is `lasting`."""
    past = _past(series, start.year)
    lines = [
        _comment(f"Imported from {source.program}. It runs as it stands: fishwheel run ."),
        _comment("Replace whatever is marked PLACEHOLDER before anyone relies on a result."),
        *(_comment(f"{label}: {note}", "  ") for label, some in notes.items() for note in some),
        f"\nformat = 1\ntitle = {json.dumps(_one_line(title), ensure_ascii=False)}",
        *_stock(source, start, past),
        *_repeated(lasting),
        *(_curve(source, start) if source.curve else _states(source, past)),
        *_choices(source, start, past),
    ]
    files = {STUDY_FILE: "\n".join(lines) + "\n"}
    for key, draws in start.draws.items():
        rows = [source.ages, *draws]
        files[f"{key}.csv"] = "".join(",".join(map(_number, row)) + "\n" for row in rows)
    return {name: text.encode() for name, text in files.items()}


def _past(series: pd.DataFrame, year: int) -> pd.DataFrame:
    """The unbroken run of years that ends just before `year`."""
    rows = series[series["year"] < year].dropna(subset="recruits")
    return rows[rows["year"] == np.arange(year - len(rows), year)]


def _stock(source: Assessment, start: Start, past: pd.DataFrame) -> Iterator[str]:
    def by_age(key: str, values: ArrayLike, cv: float = 0.0) -> str:
        if key in start.draws:
            return f'{key} = {{ draws = "{key}.csv" }}'
        same = len(set(map(_number, np.ravel(values)))) == 1 and key != "abundance"
        text = _number(np.ravel(values)[0]) if same else _list(np.ravel(values))
        return f"{key} = {_uncertain(text, cv)}"

    yield f"\n[stock]\nyear = {start.year}\nages = {_list(source.ages)}"
    yield f'plus_group = {str(source.plus_group).lower()}\nfishing = "continuous"'
    yield 'numbers_unit = "thousands"'
    if source.in_eggs:
        yield f'unit = "tonnes (spawners: {EGG_UNITS})"  # weights are in kg'
    else:
        yield 'weight_unit = "kg"\nbiomass_unit = "tonnes"'
    yield f"\n# On 1 January {start.year}."
    if "abundance" in start.draws:
        yield by_age("abundance", start.numbers)
    else:
        yield f"abundance.value = {_list(start.numbers)}"
        if start.cv is None:
            yield "abundance.cv = 0  # PLACEHOLDER: while this is 0, the risks are too low"
        else:
            yield f"abundance.cv = {_list(start.cv, 3)}\nabundance.correlation = {CORRELATION}"
    if start.recruits_unseen:
        yield "recruits_unseen = true  # the youngest age is simulated instead"
    yield "\n" + by_age("natural_mortality", start.natural, source.natural_cv)
    yield by_age("maturity", start.maturity)
    yield by_age("weight", start.weight)
    if not np.allclose(start.output, start.maturity * start.weight, rtol=1e-6):
        yield "# What one female of each age adds to the spawners."
        yield by_age("spawning_output", start.output)
    fishing, natural = map(_number, start.timing)
    timing = fishing if fishing == natural else f"{{ fishing = {fishing}, natural = {natural} }}"
    yield f"spawning = {{ timing = {timing}, female_share = {_number(source.female_share)} }}"
    yield "\n" + by_age("selectivity", start.selectivity)
    yield by_age("catch_weight", start.catch_weight)
    if source.mean_f_ages:
        yield f"mean_f_ages = {_list(source.mean_f_ages)}"
    yield f"last_f = {_number(start.last_f)}  # in {min(start.year - 1, source.last_year)}"
    if len(past):
        yield f"\n# From {start.year - len(past)} to {start.year - 1}."
        yield f"past_recruits = {_list(past['recruits'])}"
        yield f"past_spawners = {_list(past['spawners'])}"


def _repeated(lasting: Audit) -> Iterator[str]:
    for key, findings in ("alerts", lasting.alerts), ("warnings", lasting.warnings):
        if findings:
            texts = (json.dumps(as_finding(each).message, ensure_ascii=False) for each in findings)
            yield f"\n{key} = [  # repeated in every report"
            yield from (f"    {text}," for text in texts)
            yield "]"


def _curve(source: Assessment, start: Start) -> Iterator[str]:
    curve = source.curve
    assert curve is not None
    yield f'\n[stock.recruitment]\ncurve = "{curve.form}"'
    yield f"steepness = {_uncertain(_number(start.steepness, 5), curve.steepness_cv)}"
    yield f"r0 = {_uncertain(_number(start.r0), curve.r0_cv)}"
    yield f"sigma = {_number(curve.sigma)}"
    if curve.is_mean:
        yield "bias_correction = true  # the curve is the mean, as in the source"
    if curve.autocorrelation:
        yield f"autocorrelation = {_number(curve.autocorrelation)}"


def _states(source: Assessment, past: pd.DataFrame) -> Iterator[str]:
    years = past["year"].tail(_YEARS).tolist() or [0]
    recent = f'kind = "resampled", years = {{ from = {years[0]}, to = {years[-1]} }}'
    states = {"recruits as in recent years": recent}
    if len(past) - source.ages[0] >= _PAIRS:
        states["recruits follow spawners"] = 'kind = "hockey-stick"'
    yield "\n# PLACEHOLDER: rival accounts of future recruitment, and how likely each is."
    yield "\n\n".join(
        f'[[state]]\nname = "{name}"\nprobability = {1 / len(states):g}\nrecruitment = {{ {kind} }}'
        for name, kind in states.items()
    )


def _choices(source: Assessment, start: Start, past: pd.DataFrame) -> Iterator[str]:
    catches = source.printed.forecast_catch.loc[start.year :]
    forecast = start.year > source.last_year and catches.gt(0).any()
    threshold = '"20% of unfished"  # PLACEHOLDER: your limit reference point'
    if not source.curve:
        lowest = _number(past["spawners"].min(), 4)
        threshold = f"{lowest}  # PLACEHOLDER: the lowest on record; give your own limit"
    yield f'\n[risk]\nyears = {_YEARS}\nmeasure = "spawners"\nthreshold = {threshold}'
    yield "limit = 0.1  # PLACEHOLDER: the largest acceptable chance of being under it"
    yield f"# interim_catch = 1000  # if the catch of {start.year} is already set"
    yield "\n# PLACEHOLDER: examples, to be replaced by the strategies under discussion."
    yield '[[strategy]]\nname = "no fishing"\nrule = "closure"'
    rate = start.last_f if start.last_f > 1e-3 else float(start.natural.min())
    for share in (0.5, 1):
        name = f"example: F {share * rate:.2g}"
        yield f'\n[[strategy]]\nname = "{name}"\nrule = "constant"\nrate_of = "F"'
        yield f"rate = {_number(share * rate)}"
    if rate == start.last_f:
        yield "status_quo = true"
    if forecast:
        yield '\n[[strategy]]\nname = "source forecast catches"\nrule = "quota"'
        yield f"quota = {_list(catches.head(200))}"


def _uncertain(value: str, cv: float) -> str:
    return f"{{ value = {value}, cv = {_number(cv, 3)} }}" if cv else value


def _number(value: float, digits: int = 7) -> str:
    return repr(float(f"{value:.{digits}g}")).removesuffix(".0")


def _list(values: Iterable[float], digits: int = 7) -> str:
    text = ", ".join(_number(value, digits) for value in values)
    if len(text) < _WIDTH - 25:
        return f"[{text}]"
    lines = textwrap.wrap(text, _WIDTH - 4, break_on_hyphens=False)
    return "[\n" + "".join(f"    {line}\n" for line in lines) + "]"


def _one_line(text: str) -> str:
    """Without line breaks or control characters, which could end a comment or a string."""
    return inert(" ".join(text.split()))


def _comment(text: str, indent: str = "") -> str:
    lines = textwrap.wrap(
        _one_line(text), _WIDTH - 2, subsequent_indent=indent, break_on_hyphens=False
    )
    return "\n".join(f"# {line}" for line in lines)

"""The rules that a [search] table spans."""

import json
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, islice, product
from typing import Any

import numpy as np
from pydantic import ValidationError

from assess.strategies.regulated import regulation_words
from assess.strategies.rules import OutOfOrderError
from fishwheel.study.loading import Study
from fishwheel.study.schema.search import MAX_CANDIDATES, Range, SearchSection
from fishwheel.study.schema.shares import relatives, with_stand_ins
from fishwheel.study.schema.strategy import Practice, StrategySection
from fishwheel.study.text.places import Key
from fishwheel.study.validation import validated
from surveys.errors import InputError, UnplacedError

_USUAL = 500  # about how many candidates ranges without `by` give between them
_MOST_STEPS = 40  # of one such range
_WHOLE = ("bag", "permits")


@dataclass(frozen=True)
class Candidate:
    """A strategy, how a study file spells its rule, and the value that it takes in each range."""

    section: StrategySection
    spelling: str
    values: dict[str, float]


def candidates(study: Study, section: SearchSection) -> list[Candidate]:
    """Every combination of the ranges that is a rule; steps or lengths out of order are not."""
    return list(_combinations(study, section))


def check_candidates(study: Study, section: SearchSection) -> None:
    """Refuse ranges that give no rules, or too many, unless shares leave that open as yet."""
    if not any(relatives(section)):
        candidates(study, section)


def extremes(study: Study) -> list[StrategySection]:
    """The first and the last rule of any [search] that can be made, to be checked for all."""
    if study.search is None:
        return []
    try:
        section = with_stand_ins(study.search)
        ends = (islice(_combinations(study, section, way), 1) for way in (1, -1))
        return [candidate.section for candidate in chain(*ends)]
    except InputError:  # `candidates` reports it
        return []


def _combinations(study: Study, section: SearchSection, way: int = 1) -> Iterator[Candidate]:
    template, practice = section.template, {k: getattr(section, k) for k in Practice.model_fields}
    grids, any_fit, table = _grids(study, template), False, {}
    for values in product(*(grid[::way] for grid in grids.values())):
        taken = dict(zip(grids, values, strict=True))
        keys = {"rule": section.rule, **_filled(template, taken)}
        keys |= {"rate_of": "F"} if section.rate_of == "F" else {}
        table = {"name": "rule", **keys}
        try:
            own = StrategySection.model_validate(table)
        except ValidationError as failure:
            causes = (error.get("ctx", {}).get("error") for error in failure.errors())
            if all(isinstance(cause, OutOfOrderError | UnplacedError) for cause in causes):
                continue
            raise _refusal(study, table) from None
        any_fit = True
        yield Candidate(
            own.model_copy(update={"name": _words(own), **practice}),
            "; ".join(_lines(keys)),
            {_column(key): value for key, value in taken.items()},
        )
    if not any_fit:
        raise _refusal(study, table, "no rule fits these ranges: ")


def _refusal(study: Study, table: dict[str, Any], opening: str = "") -> InputError:
    faults = validated(StrategySection, table)[1]
    return InputError(
        *(study.finding(("search", *f.key), opening + f.message, f.fix) for f in faults)
    )


def _words(section: StrategySection) -> str:
    rule = section.build()
    if section.rule == "regulations" or not section.regulations:
        return str(rule)
    limits = {name: own.build() for name, own in section.regulations.items()}
    return f"{rule}; {regulation_words(limits)}"


def _grids(study: Study, template: dict[str, Any]) -> dict[Key, list[float]]:
    spans = dict(_spans(template))
    if not spans:
        example = "{ from = 0.05, to = 0.3 }"
        raise study.problem("search", "nothing varies.", f"Give some number a range, as {example}.")
    steps = min(max(round(_USUAL ** (1 / len(spans))) - 1, 1), _MOST_STEPS)
    count = math.prod(_steps(span, steps) + 1 for span in spans.values())
    if count > MAX_CANDIDATES:
        raise study.problem(
            "search",
            f"the ranges give {count:,} rules, and the limit is {MAX_CANDIDATES:,}.",
            "Vary fewer numbers, or step through them with a larger `by`.",
        )
    return {key: _grid(span, steps, whole=key[-1] in _WHOLE) for key, span in spans.items()}


def _parts(value: Any) -> Iterator[tuple[Any, Any]]:
    if isinstance(value, dict | list):
        yield from value.items() if isinstance(value, dict) else enumerate(value)


def _spans(value: Any, key: Key = ()) -> Iterator[tuple[Key, Range]]:
    if isinstance(value, Range):
        yield key, value
    else:
        for step, part in _parts(value):
            yield from _spans(part, (*key, step))


def _column(key: Key) -> str:
    """A range's name in the results.

    >>> _column(("steps", 0, 1)), _column(("step", 1, "regulations", "anglers", "bag"))
    ('rate_1', 'step_2_anglers_bag')
    """
    if key[0] in ("steps", "points"):
        return f"{'rate' if key[-1] else 'level'}_{int(key[1]) + 1}"
    return "_".join(s if isinstance(s, str) else str(s + 1) for s in key if s != "regulations")


def _steps(span: Range, usual: int) -> int:
    return math.ceil((span["to"] - span["from"]) / span["by"] - 1e-9) if "by" in span else usual


def _grid(span: Range, usual: int, *, whole: bool) -> list[float]:
    """Both ends, and between them steps of `by`, or else round numbers."""
    low, high = span["from"], span["to"]
    if "by" in span:
        inner = low + span["by"] * np.arange(1, _steps(span, usual))
    else:
        even = (high - low) / usual
        decade = 10.0 ** math.floor(math.log10(even))
        step = min((decade * k for k in (1, 2, 2.5, 5, 10)), key=lambda s: abs(math.log(s / even)))
        step = max(math.floor(step), 1) if whole else step
        inner = step * np.arange(math.ceil(low / step), math.ceil(high / step))
    return sorted({float(f"{value:.12g}") for value in (low, *inner, high)})


def _filled(value: Any, taken: dict[Key, float], key: Key = ()) -> Any:
    value = taken.get(key, value)
    if isinstance(value, dict | list):
        parts = {step: _filled(part, taken, (*key, step)) for step, part in _parts(value)}
        return parts if isinstance(value, dict) else list(parts.values())
    return int(value) if key[-1] in _WHOLE and float(value).is_integer() else value


def _lines(table: dict[str, Any]) -> Iterator[str]:
    for key, value in table.items():
        if key == "regulations":
            yield from (f"{key}.{_bare(name)} = {_toml(own)}" for name, own in value.items())
        else:
            yield f"{key} = {_toml(value)}"


def _bare(name: str) -> str:
    return name if re.fullmatch(r"[\w-]+", name, re.ASCII) else _toml(name)


def _toml(value: Any) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_toml, value))}]"
    if isinstance(value, dict):
        return f"{{ {', '.join(f'{_bare(key)} = {_toml(own)}' for key, own in value.items())} }}"
    return f"{value:.12g}" if isinstance(value, float) else json.dumps(value, ensure_ascii=False)

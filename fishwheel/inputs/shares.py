"""The one place where levels that are written as shares become numbers."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace

from assess.errors import ModelError
from fishwheel.study.loading import Study
from fishwheel.study.schema.rule import RuleSection
from fishwheel.study.schema.shares import FMSY, Place, Relative, filled, relatives
from fishwheel.study.schema.stock import GivenStock
from fishwheel.study.schema.values import MeasureName
from surveys.errors import InputError

_TABLES = ("risk", "strategy", "search", "forecast")


@dataclass(frozen=True)
class Level:
    """A share, and the number that it stands for."""

    place: Place
    written: Relative
    measure: str
    reference: float

    @property
    def number(self) -> float:
        return self.written.share * self.reference


@dataclass(frozen=True, eq=False)
class Levels:
    """A study with a number for each share. One number serves every draw and state of nature."""

    study: Study
    shares: tuple[Level, ...] = ()
    basis: str = ""  # where the reference points come from: "the fitted Ricker curve"

    def at(self, *place: str | int) -> Level | None:
        """The share that was written at a key, if one was."""
        return next((level for level in self.shares if level.place == place), None)


def written_shares(study: Study) -> Iterator[tuple[Place, Relative]]:
    """Every share in the study, with its key."""
    return relatives({table: getattr(study, table) for table in _TABLES})


def judged_measure(study: Study) -> MeasureName:
    """The measure of the stock that the study's decision turns on."""
    if study.risk:
        return study.risk.measure
    described = isinstance(study.stock, GivenStock) and study.stock.defines_spawners
    return "spawners" if described else "mature"


def forecast_measure(study: Study) -> MeasureName:
    """What is forecast: by default, the same."""
    return (study.forecast.measure if study.forecast else None) or judged_measure(study)


def read_levels(
    study: Study,
    references: Callable[[MeasureName], Mapping[str, float]],
    lacking: Callable[[str], tuple[str, str]],
) -> Levels:
    """From the `references` of a measure. `lacking` gives why one is missing, and the fix."""
    shares, problems = [], list(misplaced_rates(study))
    for place, written in written_shares(study):
        measure = forecast_measure(study) if place[0] == "forecast" else judged_measure(study)
        known = references(measure)
        if written.of in known:
            shares.append(Level(place, written, measure, known[written.of]))
        else:
            problems.append(lacking_problem(study, place, written, *lacking(written.of)))
    if not problems:
        numbers = {id(level.written): level.number for level in shares}
        tables = {t: filled(getattr(study, t), lambda share: numbers[id(share)]) for t in _TABLES}
        study = replace(study, **tables)
        problems += _faulty_rules(study)
    if problems:
        raise InputError(*(found for error in problems for found in error.problems))
    return Levels(study, tuple(shares))


def lacking_problem(study: Study, place: Place, share: Relative, why: str, fix: str) -> InputError:
    """A share of a reference point that the stock does not have."""
    return study.problem(place, f'"{share!r}" has no value, as {why}.', fix)


def misplaced_rates(study: Study) -> Iterator[InputError]:
    """Fmsy in a rule whose rates are shares of the stock."""
    for place, written in written_shares(study):
        table = getattr(study, str(place[0]))
        table = table[int(place[1])] if place[0] == "strategy" else table
        if written.of == FMSY and place[1] != "f_options" and table.rate_of != "F":
            why = "this rule's rates are shares of the stock, and Fmsy is not."
            yield study.problem(place, why, 'Add rate_of = "F".')


def _faulty_rules(study: Study) -> Iterator[InputError]:
    """Steps that prove to be out of order."""
    rules: list[tuple[Place, RuleSection]]
    rules = [(("strategy", place), section) for place, section in enumerate(study.strategy)]
    rules += [(("forecast",), study.forecast)] if study.forecast and study.forecast.rule else []
    for place, section in rules:
        try:
            section.build()
        except ModelError as error:
            yield study.problem(place, f"with its shares worked out, {error}")

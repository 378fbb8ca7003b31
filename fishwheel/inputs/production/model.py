"""Reading the catches and the indices."""

from dataclasses import dataclass
from pathlib import PurePosixPath

import numpy as np

from assess.production.model import Model
from assess.production.priors import Parameter
from assess.strategies.stock import Array
from fishwheel.audit import Audit
from fishwheel.inputs.assessment.context import FileCells, ModelContext
from fishwheel.inputs.production.parameters import read_capacity, read_parameter
from fishwheel.inputs.units import Units
from fishwheel.study.loading import Study
from fishwheel.study.schema.production import IndexSection, ProductionSection, UnknownSection
from fishwheel.study.schema.values import LARGEST
from fishwheel.study.text.places import Key
from fishwheel.wording import counted, listed
from surveys.errors import InputError
from surveys.in_memory import InMemory
from surveys.tables.years import read_by_year

FEWEST_VALUES, FEWEST_IN_ALL = 3, 5
MOST_YEARS = 300
_UNFISHED, _SCHAEFER = UnknownSection.model_validate(1), UnknownSection.model_validate(2)


@dataclass(frozen=True, eq=False)
class StudyProduction:
    """A study's production model, and the words that go with it."""

    model: Model
    names: tuple[str, ...]  # of the indices
    unit: str
    future_sd: float | None  # the process error of the future, where the past was fitted with none
    audit: Audit


def read_production(study: Study) -> StudyProduction:
    """Raises every problem of the table and its files."""
    section = study.production
    assert section is not None
    cells = _catch(study, section)
    catch, first = cells.values, cells.years[0]
    context = ModelContext(study, (*cells.years, cells.years[-1] + 1), (), Units(), False)
    context.keep(cells.reading)
    context.warn(*cells.slips(catch > 0))
    indices = []
    for index in section.index:
        with context.problems.gathered():
            indices.append(_index(context, index, catch))

    def parameter(place: Key, given: UnknownSection | None) -> Parameter:
        return context.attempt(
            lambda: read_parameter(
                study, ("production", *place), given, weak_priors=section.process_error
            ),
            Parameter.fixed(1.0),
        )

    process_sd = parameter(("process_sd",), section.process_sd)
    model = Model(
        first_year=first,
        catch=catch,
        indices=np.array(indices),
        timing=np.array([index.timing for index in section.index]),
        r=parameter(("r",), section.r),
        capacity=context.attempt(
            lambda: read_capacity(study, section.capacity, catch), Parameter.fixed(1.0)
        ),
        depletion=parameter(("initial_depletion",), section.initial_depletion or _UNFISHED),
        shape=parameter(("shape",), section.shape or _SCHAEFER),
        process_sd=process_sd if section.process_error else None,
        observation_sd=tuple(
            parameter(("index", at, "observation_sd"), index.observation_sd)
            if index.observation_sd
            else parameter(("observation_sd",), section.observation_sd)
            for at, index in enumerate(section.index)
        ),
    )
    context.problems.refuse()
    if (count := int(np.isfinite(model.indices).any(axis=0).sum())) < FEWEST_IN_ALL:
        why = f"only {count} years have an index."
        raise study.problem("production.index", why, f"A fit needs {FEWEST_IN_ALL} at least.")
    audit = Audit(inputs=(study.path,)) + context.audit
    names = _names(study, section)
    return StudyProduction(model, names, section.unit, _future_sd(study, section), audit)


def _catch(study: Study, section: ProductionSection) -> FileCells:
    reading = read_by_year(study.file(section.catch), ["value"])
    values = reading.frame["value"].sort_index()
    years = range(int(values.index[0]), int(values.index[-1]) + 1)
    if len(years) > MOST_YEARS:
        why = f"it runs from {years[0]} to {years[-1]}, which is over {MOST_YEARS} years."
        raise InputError.at(reading.name, why, "Check the years.")
    if missing := [str(year) for year in years if year not in values.index]:
        why = f"it has no catch for {listed(missing)}."
        raise InputError.at(reading.name, why, "Give every year's; write 0 for a closed year.")
    if not values.any():
        why = "every catch is 0, so nothing shows how large the stock is."
        raise InputError.at(reading.name, why, "Check the column.")
    cells = FileCells(values.to_numpy(float, copy=True), reading, years, ["value"])
    cells.refuse(cells.values > LARGEST, "the catch of {year} is too large.", "Check it.")
    return cells


def _index(context: ModelContext, section: IndexSection, catch: Array) -> Array:
    cells = context.by_year(section.file, section.column)
    context.note_unused_years(cells.reading)
    values, last = cells.values, np.arange(len(catch) + 1) == len(catch)
    if section.effort or section.timing:
        why = "this index needs the catch of {year}, which is not given."
        cells.refuse(last & ~np.isnan(values), why, "Add that catch, or leave this year out.")
    if section.effort:
        caught = np.append(catch, 0.0)
        why = "{year} has a catch but no effort."
        cells.refuse((values == 0) & (caught > 0), why, "Give its effort, or leave it empty.")
        values = np.where(values > 0, caught, np.nan) / np.where(values > 0, values, np.nan)
    why = "the index of {year} is 0, which has no logarithm."
    cells.refuse(values == 0, why, "Leave it empty, or give a small value.")
    if (count := int(np.isfinite(values).sum())) < FEWEST_VALUES:
        why = f"it has {counted(count, 'value')} from {context.years[0]} to {context.years[-1]}."
        fix = f"An index needs {FEWEST_VALUES} or more in the years of the catches."
        raise InputError.at(cells.reading.name, why, fix)
    context.warn(*cells.slips(cells.values > 0))
    return values


def _names(study: Study, section: ProductionSection) -> tuple[str, ...]:
    names: list[str] = []
    read = [(index.file, index.column) for index in section.index]
    for at, index in enumerate(section.index):
        if read[at] in read[:at]:
            why = "this index is listed twice, so it would count double."
            raise study.problem(("production", "index", at), why, "Remove one.")
        path, _, sheet = index.file.replace("\\", "/").partition("#")
        own = index.column if index.column != "value" else sheet or PurePosixPath(path).stem
        held = index.column == "value" and isinstance(study.file(index.file), InMemory)
        name = index.name or (f"index {at + 1}" if held else own)
        names.append(f"{name} ({at + 1})" if name in names else name)
    return tuple(names)


def _future_sd(study: Study, section: ProductionSection) -> float | None:
    if section.process_error or section.process_sd is None:
        return None
    if section.process_sd.fixed is None:
        why = "with process_error = false it is not fitted."
        raise study.problem("production.process_sd", why, "Give one number, for the future alone.")
    return section.process_sd.fixed

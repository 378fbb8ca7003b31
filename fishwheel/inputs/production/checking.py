"""Keys of the other tables that mean nothing for a stock with no ages."""

from collections.abc import Iterator

from fishwheel.inputs.strategies.checking import Place, practices
from fishwheel.study.loading import Study
from fishwheel.study.schema.section import StudySection
from surveys.errors import InputError

_OF_A_BIOMASS = (None, "total", "exploitable", "F")


def measure_problems(study: Study, place: Place, section: StudySection) -> Iterator[InputError]:
    """A `measure` or a `rate_of` that counts only some ages."""
    for key in sorted({"measure", "rate_of"} & section.model_fields_set):
        if (value := getattr(section, key)) not in _OF_A_BIOMASS:
            why = f'"{value}" needs ages, and a production model has only the biomass.'
            yield study.problem((*place, key), why, "Remove it.")


def keys_needing_ages(study: Study) -> Iterator[InputError]:
    """Those of [risk], the strategies and the states."""
    for place, section in practices(study):
        yield from measure_problems(study, place, section)
    for number, state in enumerate(study.state):
        for key in sorted({"recruitment", "survival", "survival_factor"} & state.model_fields_set):
            why = "a production model has no recruitment or survival apart from r."
            yield study.problem(
                ("state", number, key), why, "Use productivity, which multiplies r."
            )

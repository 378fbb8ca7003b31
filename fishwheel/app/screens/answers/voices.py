"""How much each stakeholder's voice counts, and how the voices are combined."""

from collections.abc import Sequence

from starlette.responses import Response

from decide.labels import label_key
from fishwheel.app.problems import at_field
from fishwheel.app.visit import Visit
from fishwheel.inputs.forms.returned import Returned
from fishwheel.study.editing import with_values
from fishwheel.study.locating import STUDY_FILE
from fishwheel.study.text.places import Key
from surveys.errors import Problems
from surveys.tables.cells.numbers import CellError, parse_number
from surveys.tables.typed import as_typed

# The first is the default.
RULES = {
    "geometric-mean": "Favour what nobody is strongly against (the geometric mean)",
    "arithmetic-mean": "Take the plain average",
}


def shown_weights(returned: Returned, stakeholders: Sequence[str]) -> dict[str, str]:
    """For each who answered and each whom the study weighs, as the study spells them."""
    weights = returned.setting("weights", dict)
    spelled = {label_key(name): name for name in (*stakeholders, *weights)}
    return {name: _typed(weights.get(name, "")) for name in spelled.values()}


def save(visit: Visit) -> Response:
    returned = Returned(visit.store.folder, visit.document)
    weights, problems = dict(returned.setting("weights", dict)), Problems()
    for key in (key for key in visit.fields if key.startswith("weight ")):
        name, text = key.removeprefix("weight "), visit.text(key).strip()
        with problems.gathered():
            if not text:
                weights.pop(name, None)
            elif text != _typed(weights.get(name, "")):
                weights[name] = _weight(key, text)
    problems.refuse()
    values: dict[Key, object] = {}
    if weights != returned.setting("weights", dict):
        values["stakeholders", "weights"] = weights or None
    rule = visit.text("rule")
    if rule in RULES and rule != (returned.setting("group_rule", str) or next(iter(RULES))):
        values["stakeholders", "group_rule"] = rule
    return visit.save("the weights", {STUDY_FILE: with_values(visit.read() or b"", values)})


def _typed(weight: object) -> str:
    return as_typed(weight) if isinstance(weight, int | float) else str(weight)


def _weight(key: str, text: str) -> float:
    try:
        weight = parse_number(text.removesuffix("%").strip()) / (100 if text[-1] == "%" else 1)
    except CellError as error:
        raise at_field(key, error.message, error.fix) from None
    if not weight >= 0:
        raise at_field(key, "a weight is a number, 0 or more.")
    return int(weight) if weight.is_integer() and weight < 1e15 else weight

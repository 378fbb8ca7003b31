"""Variants: named changes to a study file, and averages of them."""

import math
from collections.abc import Sequence
from typing import Annotated, Any

from pydantic import Field

from fishwheel.study.schema.section import StudySection
from fishwheel.study.schema.values import PanelReference
from fishwheel.study.text.places import Key, as_key, by_name, child, name_of
from fishwheel.study.text.syntax import Document
from fishwheel.study.validation import Fault
from surveys.errors import suggest

# A table whose kind changes is replaced whole, since the old kind's keys would have no effect.
_KINDS = ("kind", "rule")
_OF_MEMBERS = ("stock", "source", "fleet")
_UNCHANGEABLE = ("format", "default_variant", "variant")


class VariantSection(StudySection):
    """The keys of a [[variant]] that describe it; all its others override the study's."""

    name: Annotated[str, Field(min_length=1)]
    description: str = ""
    based_on: str | None = None
    without: list[str] = Field(default_factory=list)
    average: Annotated[list[str], Field(min_length=2)] | None = None
    weights: list[Annotated[float, Field(ge=0)]] | PanelReference | None = None


def own_keys(table: Document) -> Document:
    """The part of a [[variant]] that describes it."""
    return {key: value for key, value in table.items() if key in VariantSection.model_fields}


def lineage(variants: Sequence[VariantSection], name: str | None) -> list[int]:
    """The positions of a variant and of those it is based on, in the order that they apply."""
    positions = {variant.name: position for position, variant in enumerate(variants)}
    chain: list[int] = []
    while name in positions and positions[name] not in chain:
        chain.insert(0, positions[name])
        name = variants[chain[0]].based_on
    return chain


def variant_faults(variants: Sequence[VariantSection]) -> list[Fault]:
    """Names that repeat or lead nowhere, circles, and averages that do not add up."""
    faults = []
    names = [variant.name for variant in variants]
    for position, variant in enumerate(variants):
        others = [name for name in names if name != variant.name]
        found = _average_faults(variant, variants)
        if names.index(variant.name) != position:
            found["name"] = "two variants have this name.", "Rename one."
        if variant.based_on is not None and variant.based_on not in others:
            found["based_on"] = (
                "no other variant has this name.",
                suggest(variant.based_on, others),
            )
        elif variants[lineage(variants, variant.name)[0]].based_on in names:
            found["based_on"] = "these variants are based on each other.", "Break the circle."
        elif variant.based_on and variants[names.index(variant.based_on)].average:
            found["based_on"] = "a variant cannot be based on an average.", "Name one of its parts."
        faults += [Fault(("variant", position, key), *why) for key, why in found.items()]
    return faults


def _average_faults(
    variant: VariantSection, variants: Sequence[VariantSection]
) -> dict[str, tuple[str, str]]:
    if variant.average is None:
        idle = variant.weights is not None
        return {"weights": ("this has no effect without average = [...].", "")} if idle else {}
    found = {}
    single = [other.name for other in variants if other.average is None]
    if unknown := [name for name in variant.average if name not in single]:
        found["average"] = (
            f'"{unknown[0]}" is not a variant that can be averaged.',
            suggest(unknown[0], single),
        )
    elif len(set(variant.average)) < len(variant.average):
        found["average"] = "a variant is named twice.", "Name it once, and give weights."
    if isinstance(variant.weights, list):
        if len(variant.weights) != len(variant.average):
            found["weights"] = (
                f"give one weight for each of the {len(variant.average)} variants.",
                "",
            )
        elif not math.isclose(sum(variant.weights), 1, abs_tol=1e-3):
            found["weights"] = (
                f"the weights sum to {sum(variant.weights):g}.",
                "Make them sum to 1.",
            )
    return found


def overridden(study: Document, table: Document, place: Key) -> tuple[Document, list[Fault]]:
    """The study with one [[variant]]'s changes, which stand at `place` in the file."""
    faults = [
        Fault((*place, key), "a variant cannot change this.", "Set it at the top of the file.")
        for key in _UNCHANGEABLE
        if key in table
    ]
    faults += [
        Fault(
            (*place, key), "this has no effect in an average.", "Set it in the variants averaged."
        )
        for key in _OF_MEMBERS
        if key in table and "average" in table
    ]
    for path in table.get("without", ()):
        try:
            study = _without(study, as_key(path, study))
        except LookupError:
            faults.append(Fault((*place, "without"), f'the study has no "{path}" to leave out.'))
    described = {*own_keys(table), *_UNCHANGEABLE}
    changes = {key: value for key, value in table.items() if key not in described}
    return _merged(study, changes, place, faults), faults


def _without(value: Any, key: Key) -> Any:
    if not key or child(value, key[0]) is None:
        raise LookupError(key)
    rest = value.copy()
    if len(key) == 1:
        del rest[key[0]]
    else:
        rest[key[0]] = _without(value[key[0]], key[1:])
    return rest


def _merged(value: Any, change: Any, place: Key, faults: list[Fault]) -> Any:
    if not isinstance(change, dict):
        return change
    if isinstance(value, dict):
        if _is_other_kind(value, change):
            value = {"name": value["name"]} if "name" in value else {}
        inner = {k: _merged(value.get(k), new, (*place, k), faults) for k, new in change.items()}
        return value | inner
    names = [name_of(item) or "" for item in value] if isinstance(value, list) else []
    if not any(names):
        return change
    for name in change:
        if name not in names:
            faults.append(Fault((*place, name), "nothing has this name.", suggest(name, names)))
    return [
        _merged(item, change[name], (*place, name), faults) if name in change else item
        for name, item in zip(names, value, strict=True)
    ]


def overriding(study: Document, key: Key, *, whole: bool = False) -> str | None:
    """The default variant's name, if it sets or drops a key, so that the file's own is not used.

    The variants that it is based on or averages count too. With `whole`, all under the key must be.
    """
    default, tables = study.get("default_variant"), study.get("variant")
    if not isinstance(default, str) or not isinstance(tables, list):
        return None
    named = {name_of(table): table for table in tables if name_of(table)}
    used, steps = [default], by_name(key, study)
    for name in used:
        table = named.get(name, {})
        others = [table.get("based_on"), *_listed(table.get("average"))]
        used += [other for other in others if isinstance(other, str) and other not in used]
        dropped = [as_key(path, study) for path in _listed(table.get("without"))]
        changes = {own: value for own, value in table.items() if own not in own_keys(table)}
        if any(key[: len(path)] == path for path in dropped):
            return default
        value: Any = study
        change: Any = changes
        for position, step in zip(key, steps, strict=True):
            value, change = child(value, position), child(change, step)
            if change is not None and (
                not isinstance(change, dict) or _is_other_kind(value, change)
            ):
                return default
        if change is not None and not whole:
            return default
    return None


def _listed(names: object) -> list[str]:
    return [name for name in names if isinstance(name, str)] if isinstance(names, list) else []


def _is_other_kind(value: Any, change: Document) -> bool:
    return any(key in change and child(value, key) not in (None, change[key]) for key in _KINDS)

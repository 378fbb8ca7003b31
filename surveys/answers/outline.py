"""A hierarchy from the file in which its outline was typed."""

from dataclasses import replace
from pathlib import Path
from typing import cast

from decide.errors import JudgementError
from decide.hierarchy import Hierarchy
from decide.labels import clean_label, label_key
from decide.outline import format_outline, parse_outline
from decide.outline_lines import OutlineError
from surveys.errors import InputError, Problems
from surveys.findings import Finding, Place
from surveys.in_memory import InMemory, Input
from surveys.tables.formats.encoding import Decoded
from surveys.tables.text import read_noted_text


def named_hierarchy(hierarchy: str | Path | Hierarchy, name: str = "hierarchy") -> Input:
    """The path of an outline, or a hierarchy in the place of one."""
    if isinstance(hierarchy, Hierarchy):
        return InMemory.described(name, format_outline(hierarchy), hierarchy)
    return Path(hierarchy)


def read_hierarchy(path: str | Input) -> Hierarchy:
    """The outline in a text file. Its `notes` say how anything doubtful was read."""
    if isinstance(path, InMemory):
        _check_labels(path.value, path.name)
        return cast(Hierarchy, path.value)
    return hierarchy_of(read_noted_text(path), Path(path).name)


def hierarchy_of(decoded: Decoded, name: str) -> Hierarchy:
    """The outline in the text of a file of this name."""
    try:
        hierarchy = parse_outline(decoded.text)
    except OutlineError as error:
        raise InputError.at(Place(name).on_line(error.line), error.message, error.fix) from None
    except JudgementError as error:
        raise InputError.at(name, str(error)) from None
    return replace(
        hierarchy, notes=(*decoded.notes, *(Finding(n, at=name) for n in hierarchy.notes))
    )


def _check_labels(hierarchy: Hierarchy, name: str) -> None:
    """Forms and answers name items loosely, so labels must be such as an outline could hold."""
    first: dict[str, str] = {}
    problems = Problems()
    for label in (hierarchy.goal, *hierarchy.issues, *hierarchy.options):
        if label != clean_label(label):
            message = f"{label!r} has stray spaces or invisible characters."
            problems.add(Finding(message, "Remove them.", at=name))
        elif (other := first.setdefault(label_key(label), label)) != label:
            message = f'answers cannot tell "{other}" from "{label}".'
            problems.add(Finding(message, "Reword one of them.", at=name))
    problems.refuse()

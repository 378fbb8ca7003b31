"""A hierarchy from the file in which its outline was typed."""

from dataclasses import replace
from pathlib import Path

from decide.errors import JudgementError
from decide.hierarchy import Hierarchy
from decide.outline import parse_outline
from surveys.errors import InputError
from surveys.tables.text import read_noted_text


def read_hierarchy(path: str | Path) -> Hierarchy:
    """The outline in a text file. Its `notes` say how anything doubtful was read."""
    name, decoded = Path(path).name, read_noted_text(path)
    try:
        hierarchy = parse_outline(decoded.text)
    except JudgementError as error:
        raise InputError(f"{name}, {error}") from None
    return replace(hierarchy, notes=(*decoded.notes, *(f"{name}: {n}" for n in hierarchy.notes)))

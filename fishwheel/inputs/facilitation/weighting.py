"""Whose answers count for how much: stakeholders' weights, and named subsets of them."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from decide.labels import label_key, quoted
from decide.scoring.rules import ARITHMETIC, RULES
from decide.scoring.scores import Scores
from fishwheel.audit import Audit
from surveys.answers.checks.people import Naming
from surveys.errors import InputError, suggest
from surveys.in_memory import Input
from surveys.tables.frames import TableLike
from surveys.tables.table import read_table

MAX_SUBSETS = 50


@dataclass(frozen=True)
class Weighting:
    """Weights and subsets by stakeholders' names as they were typed.

    `problem` makes the error for "weights" or "subsets". A roster may list people who never
    replied; a name given anywhere else must have answers.
    """

    weights: Mapping[str, float] = field(default_factory=dict)
    subsets: Mapping[str, Sequence[str]] = field(default_factory=dict)
    roster: Input | None = None
    problem: Callable[[str, str, str], InputError] = InputError.at


def apply_weighting(
    scores: Scores, weighting: Weighting, naming: Naming
) -> tuple[Scores, dict[str, tuple[str, ...]], Audit]:
    """Apply weights (1 unless given) and resolve subsets. Named ones override the roster's."""
    spelled = {label_key(name): name for name in (*scores.stakeholders, *scores.replies.absent)}
    weights = dict.fromkeys(scores.stakeholders, 1.0)
    subsets: dict[str, list[str]] = {}
    audit, problem = Audit(), weighting.problem
    if weighting.roster:
        listed, subsets, audit = _read_roster(weighting.roster, scores.stakeholders, naming)
        weights |= listed

    def known(name: str, place: str) -> str:
        if (key := label_key(naming.stakeholder(name))) not in spelled:
            fix = suggest(name, scores.stakeholders)
            raise problem(place, f'no answers come from a stakeholder "{name}".', fix)
        return spelled[key]

    named = {known(name, "weights"): w for name, w in weighting.weights.items()}
    if len(named) < len(weighting.weights):
        raise problem("weights", "a stakeholder is named twice.", "Keep one weight.")
    weights |= named
    if not all(0 <= weight < 1e300 for weight in weights.values()):
        raise problem("weights", "a weight is a number, 0 or more.", "Correct it.")
    weights = {name: weights[name] for name in scores.stakeholders}
    if not any(weights.values()):
        raise problem("weights", "every weight is 0.", "Give someone a voice.")
    for subset, names in weighting.subsets.items():
        subsets[subset] = [known(name, "subsets") for name in names]
    heard = {
        subset: tuple(name for name in dict.fromkeys(names) if weights.get(name))
        for subset, names in subsets.items()
    }
    if taken := [subset for subset in heard if subset in (*RULES, ARITHMETIC)]:
        raise problem("subsets", f"{quoted(taken)} is the name of a group rule.", "Choose another.")
    if len(heard) > MAX_SUBSETS:
        raise problem("subsets", f"there are more than {MAX_SUBSETS} subsets.", "Keep fewer.")
    if empty := [subset for subset, names in heard.items() if not names]:
        audit = audit.noting(
            [f"Nobody with a voice answered in the subset {quoted(empty)}: left out."]
        )
    heard = {subset: names for subset, names in heard.items() if names}
    return scores.weighted(weights), heard, audit


def on_roster(path: TableLike) -> tuple[str, ...]:
    """The stakeholders whom a roster lists."""
    return tuple(read_table(path, required=["stakeholder"]).labels("stakeholder"))


def _read_roster(
    path: TableLike, stakeholders: Sequence[str], naming: Naming
) -> tuple[dict[str, float], dict[str, list[str]], Audit]:
    """A table of stakeholder, and weight or subset or both; `;` parts several subsets."""
    table = read_table(path, required=["stakeholder"], optional=["weight", "subset"])
    if not (table.has("weight") or table.has("subset")):
        raise InputError.at(table.name, 'add a column "weight", a column "subset", or both.')
    spelled = {label_key(name): name for name in stakeholders}
    rows: dict[str, int] = {}
    for row, typed in enumerate(table.labels("stakeholder")):
        name = spelled.setdefault(label_key(naming.stakeholder(typed)), typed)
        if rows.setdefault(name, row) != row:
            raise InputError.at(table.place(row), f'"{typed}" is listed twice.', "Keep one row.")
    if unlisted := [name for name in stakeholders if name not in rows]:
        raise InputError.at(
            table.name,
            f"there is no row for {quoted(unlisted)}, who answered.",
            "Add one, spelled as in the answers.",
        )
    values = table.numbers("weight", minimum=0) if table.has("weight") else [1.0] * len(table)
    cells = table.text("subset") if table.has("subset") else [""] * len(table)
    subsets: dict[str, list[str]] = {}
    titles: dict[str, str] = {}
    for name, row in rows.items():
        for subset in filter(None, map(str.strip, cells[row].split(";"))):
            subsets.setdefault(titles.setdefault(label_key(subset), subset), []).append(name)
    warnings, answered = list(table.notes), set(stakeholders)
    if silent := [naming.censor.clean(name) for name in rows if name not in answered]:
        warnings.append(f"{table.name} lists {quoted(silent)}, from whom no answers came.")
    audit = Audit(inputs=(table.path,), warnings=tuple(warnings))
    return {name: float(values[rows[name]]) for name in stakeholders}, subsets, audit

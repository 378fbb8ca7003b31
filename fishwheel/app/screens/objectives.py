"""The Objectives screen: the outline as rows to type into, without its Markdown."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, replace
from itertools import count

from starlette.responses import JSONResponse, Response

from decide.errors import JudgementError
from decide.hierarchy import Hierarchy
from decide.labels import clean_label, label_key, quoted
from decide.outline import MAX_LABEL, parse_outline
from decide.outline_lines import MAX_NOTE
from decide.outline_rows import Row, pasted_rows, rows_of, with_rows
from fishwheel.app.meeting.state import read_state
from fishwheel.app.problems import at_field
from fishwheel.app.visit import Handler, Visit, done
from fishwheel.study.editing import in_style_of, with_values
from fishwheel.study.locating import STUDY_FILE
from fishwheel.study.replies import awaits_answers, ready_for_replies
from fishwheel.study.rewording import changed_labels, reused_labels, reworded
from fishwheel.study.text.places import child
from surveys.errors import InputError, Problems
from surveys.tables.text import text_of


def show(visit: Visit) -> Response:
    name = _outline_file(visit)
    text = _text(visit, name)
    goal, rows = rows_of(text)
    try:
        tree = parse_outline(text)
    except JudgementError:
        tree = None
    measures = child(visit.document.get("stakeholders"), "measures")
    return visit.page(
        "objectives.html",
        goal=goal,
        rows=rows,
        tree=tree,
        file=name,
        is_answered=bool(rows) and not awaits_answers(visit.store.folder, visit.document),
        is_measured=bool(measures),
        most={"label": MAX_LABEL, "note": MAX_NOTE},
    )


def paste(visit: Visit) -> Response:
    goal, rows = pasted_rows(visit.text("text"))
    return JSONResponse({"goal": goal, "rows": list(map(asdict, rows))})


def save(visit: Visit) -> Response:
    name, study, folder = _outline_file(visit), visit.read() or b"", visit.store.folder
    text, goal = _text(visit, name), clean_label(visit.text("goal"))
    typed, (was, before) = _typed(visit), rows_of(text)
    rows, people = _checked(goal, typed), visit.document.get("stakeholders", {})
    if not isinstance(people, dict):
        raise InputError.at(STUDY_FILE, "stakeholders is no table.", "Correct it under Files.")
    is_asked = read_state(visit.store) is not None  # phones may hold the form as it was
    answered = bool(before) and (is_asked or not awaits_answers(folder, visit.document))
    if answered and not people.get("illustrative"):
        _refuse_reuse(before, typed, people.get("renamed"))
    written = with_rows(text, goal, rows)
    tree = parse_outline(written)
    changed = changed_labels([Row(was, line=-1), *before], [Row(goal, line=-1), *rows])
    changed.pop("", None)
    if not isinstance(people.get("hierarchy"), str):
        study = with_values(study, {("stakeholders", "hierarchy"): name})
        study = ready_for_replies(folder, study)[1]
    study = reworded(study, changed, answered=answered)
    files = {name: in_style_of(visit.read(name), written), STUDY_FILE: study}
    saved = visit.save("the objectives", files)
    news = list(_news(changed, _moved(text, tree, changed))) if answered else []
    return done(" ".join(["Saved.", *news])) if news else saved


def _outline_file(visit: Visit) -> str:
    """The one that the study names, or else a name that nothing has."""
    named = child(visit.document.get("stakeholders"), "hierarchy")
    if isinstance(named, str):
        return named.replace("\\", "/")
    names = ("objectives.md" if n == 1 else f"objectives-{n}.md" for n in count(1))
    return next(name for name in names if not visit.store.path(name).exists())


def _text(visit: Visit, name: str) -> str:
    data = visit.read(name)
    return text_of(data, name).text if data else ""


def _typed(visit: Visit) -> dict[str, Row]:
    """By their field's key, without the empty rows that nothing stands under."""
    rows: dict[str, Row] = {}
    below = 0  # the depth of the next row that is kept
    for cells in reversed(visit.rows("items")):
        key, label, depth, kind, note, line = [*cells, *[""] * 6][:6]
        deep, at = (int(n) if n.isdecimal() else 0 for n in (depth, line))
        row = Row(clean_label(label), deep, kind == "option", clean_label(note), at)
        if row.label or row.note or below > deep:
            rows[key], below = row, deep
    return dict(reversed(rows.items()))


def _checked(goal: str, typed: dict[str, Row]) -> list[Row]:
    """The rows, if they make a tree. An option's note may be typed at any of its places."""
    if not goal:
        raise at_field("goal", "write the goal.", "It is what all the issues serve.")
    if not typed:
        raise at_field("items", "Add at least one issue.")
    problems, path = Problems(), list[Row]()
    first = {label_key(goal): Row(goal)}
    links: set[tuple[str, str]] = set()
    notes: dict[str, str] = {}
    for field, row in typed.items():
        key, path = label_key(row.label), path[: row.depth]
        link = label_key(path[-1].label) if path else "", key
        with problems.gathered():
            if not key:
                raise at_field(field, "this row is empty.", "Name it, or remove it.")
            if len(path) < row.depth:
                raise at_field(field, "this stands under nothing.", "Move it left.")
            if path and path[-1].is_option:
                fix = f'Move this left, or make "{path[-1].label}" an issue.'
                raise at_field(field, "nothing can stand under an option.", fix)
            if link in links or (key in first and not (row.is_option and first[key].is_option)):
                fix = "Reword one. Only an option may be listed again, under another issue."
                raise at_field(field, f'"{row.label}" is there twice.', fix)
            if row.note and notes.setdefault(key, row.note) != row.note:
                raise at_field(field, "this option has another note above.", "Keep one.")
        first.setdefault(key, row)
        links.add(link)
        path.append(replace(row, depth=len(path)))
    problems.refuse()
    return list(typed.values())


def _refuse_reuse(before: list[Row], typed: dict[str, Row], renamed: object) -> None:
    """Or else one item's answers would pass to another, and nothing would show it."""
    reused = reused_labels(
        before, list(typed.values()), renamed if isinstance(renamed, dict) else {}
    )
    for field, row in typed.items():
        if row in reused:
            why = f'answers that were already given use these words for "{reused[row]}".'
            raise at_field(field, why, "Word it otherwise. To change the order, move the rows.")


def _moved(text: str, tree: Hierarchy, changed: dict[str, str]) -> list[str]:
    """The items that have left an issue under which they were judged."""
    try:
        links = parse_outline(text).links
    except JudgementError:
        return []
    now = ([changed.get(label, label) for label in link] for link in links)
    return [b for a, b in now if a in tree and b in tree and (a, b) not in tree.column]


def _news(changed: dict[str, str], moved: Sequence[str]) -> Iterator[str]:
    if kept := [new for new in changed.values() if new]:
        yield f"Answers and measures follow the new wording: {quoted(kept, most=2)}."
    if gone := [old for old, new in changed.items() if not new]:
        yield f"Those of {quoted(gone, most=2)} are left out."
    if moved:
        yield f"Answers on {quoted(moved, most=2)} no longer fit: undo, or ask again."


ROUTES: dict[str, Handler] = {
    "GET objectives": show,
    "POST objectives": save,
    "POST objectives/paste": paste,
}

"""An outline as rows to edit: read from its file or from a paste, and written back."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from decide.labels import clean_label, label_key
from decide.outline import parse_outline
from decide.outline_lines import DASHES, NUMBER, STARS, Line, OutlineError, read_lines

_LINE_END = re.compile(r"\r\n|\r|\n")
_HEADING = re.compile(r"(goal|(?:main |sub[- ]?)?(?:issue|objective)|option|note)s?( \d)?")


@dataclass(frozen=True)
class Row:
    """An issue or an option. Those directly under the goal have a `depth` of 0."""

    label: str
    depth: int = 0
    is_option: bool = False
    note: str = ""
    line: int = 0  # where the file had it; 0 for a new one


def rows_of(text: str) -> tuple[str, list[Row]]:
    """The goal and the rows of an outline's file; of a faulty one, as well as they can be told."""
    lines = read_lines(text)
    try:
        tree = parse_outline(text)
    except OutlineError:
        goal, items = _goal_and_items(lines)
        return _bare(goal), _nested(items)
    items = [line for line in lines if line.bullet]
    return tree.goal, [
        Row(line.label, tree.level(parent), tree.is_option(child), line.note, line.number)
        for line, (parent, child) in zip(items, tree.outline_order, strict=True)
    ]


def pasted_rows(text: str) -> tuple[str, list[Row]]:
    """Any goal, and the rows, in a list from a word processor or cells from a spreadsheet.

    >>> [(row.label, row.depth) for row in pasted_rows("Catch\\tLarge\\n\\tMany\\nCost\\t")[1]]
    [('Catch', 0), ('Large', 1), ('Many', 1), ('Cost', 0)]
    """
    lines = read_lines(text)
    if "\t" in text and 2 * sum(bool(line.bullet) for line in lines) < len(lines):
        return _from_cells([line.split("\t") for line in _LINE_END.split(text) if line.strip()])
    goal, items = _goal_and_items(lines)
    rows = _nested(items, _LINE_END.split(text))
    return _bare(goal), [replace(row, line=0) for row in rows]


def with_rows(text: str, goal: str, rows: Sequence[Row]) -> str:
    """The file with these rows. Its title, remarks and comments stay, each above its row."""
    was, before = rows_of(text)
    if was == goal and [replace(r, line=0) for r in before] == [replace(r, line=0) for r in rows]:
        with suppress(OutlineError):
            parse_outline(text)
            return text
    raw = _LINE_END.split(text.rstrip()) if text.strip() else []
    lines = {line.number: line for line in read_lines(text)}
    first = min((row.line for row in before), default=len(raw) + 1)
    head = raw[: first - 1]
    titles = [n for n, line in lines.items() if n < first and _bare(line) == was]
    if not titles:
        head.insert(0, f"# {goal}")
    elif was != goal:
        head[titles[0] - 1] = f"# {goal}"
    listed, kept = {row.line for row in before}, {row.line for row in rows}
    above: dict[int, list[str]] = {}
    waiting: list[str] = []
    end = 0
    for number, line in enumerate(raw[first - 1 :], start=first):
        if number in listed:
            end = lines[number].end
            if number in kept:
                above[number], waiting = waiting, []
        elif number > end or not line.lstrip().startswith(">"):
            waiting.append(line)
    body = [line for row in rows for line in (*above.pop(row.line, ()), *_written(row))]
    return "\n".join([*head, *body, *waiting]) + "\n"


def _written(row: Row) -> Iterator[str]:
    yield f"{'  ' * row.depth}{'*' if row.is_option else '-'} {row.label}"
    if row.note:
        yield f"{'  ' * row.depth}  > {row.note}"


def _bare(goal: Line | None) -> str:
    return re.sub(r"^#+\s*", "", goal.label) if goal else ""


def _goal_and_items(lines: list[Line]) -> tuple[Line | None, list[Line]]:
    """A first line is the goal if it is marked so, or is the only one without a bullet."""
    plain = [line for line in lines if not line.bullet]
    if lines and not lines[0].bullet and (lines[0].label[0] == "#" or len(plain) == 1 < len(lines)):
        return lines[0], lines[1:]
    return None, lines


def _nested(lines: list[Line], raw: Sequence[str] = ()) -> list[Row]:
    """Levels are told by the margin. A paste may have none, and then its bullets tell them."""
    indents = [len(line.margin.expandtabs(4)) for line in lines]
    if raw and len(set(indents)) == 1:
        kinds = [_kind(line, raw[line.number - 1]) for line in lines]
        order = list(dict.fromkeys(kinds))
        indents = [order.index(kind) for kind in kinds]
    depths: list[int] = []
    path: list[int] = []
    for indent in indents:
        path = [*(above for above in path if above < indent), indent]
        depths.append(len(path) - 1)
    dashed = any(line.bullet in set(DASHES) for line in lines)
    return [
        Row(
            line.label,
            depth,
            line.bullet in set(STARS) and after <= depth and (dashed or depth > 0),
            line.note,
            line.number,
        )
        for line, depth, after in zip(lines, depths, [*depths[1:], 0], strict=False)
    ]


def _kind(line: Line, raw: str) -> str:
    """A bullet, or the pattern of a number: 1.2 and 3.1 are of one kind."""
    if line.bullet != NUMBER:
        return line.bullet
    mark = raw.split()[0]
    return re.sub(r"\d+", "1", re.sub("[A-Z]+", "A", re.sub("[a-z]+", "a", mark))).rstrip(".")


def _from_cells(table: list[list[str]]) -> tuple[str, list[Row]]:
    """Each column is a level. A cell above may be repeated or left empty."""
    table = [list(map(clean_label, cells)) for cells in table]
    headings = [_HEADING.fullmatch(label_key(cell)) for cell in table[0]]
    is_headed = all(found or not cell for found, cell in zip(headings, table[0], strict=True))
    roles = {at: found[1] for at, found in enumerate(headings) if found and is_headed}
    goal, rows = "", list[Row]()
    path: dict[int, str] = {}  # by column
    for cells in table[is_headed:]:
        start = next((at for at, cell in enumerate(cells) if cell), 0)
        for at, cell in enumerate(cells):
            role = roles.get(at)
            if role == "goal":
                goal = goal or cell
            elif cell and role != "note" and path.get(at) != cell:
                # Only the empty cells that begin a row stand for those above them.
                path = {c: text for c, text in path.items() if c < at and (c < start or cells[c])}
                rows.append(Row(cell, len(path), role == "option"))
                path[at] = cell
        notes = [cell for at, cell in enumerate(cells) if cell and roles.get(at) == "note"]
        if notes and rows:
            rows[-1] = replace(rows[-1], note=" ".join(notes))
    return goal, rows

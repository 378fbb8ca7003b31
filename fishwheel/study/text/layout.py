"""A TOML text as tables and lines, each with the comments that belong to it."""

import re
import tomllib
from dataclasses import dataclass, field
from typing import Any

from fishwheel.study.text.placeholders import MARK
from fishwheel.study.text.places import Key, statements, table_entered
from fishwheel.study.text.spelling import masked
from fishwheel.study.text.syntax import straightened

_SWITCHED_OFF = re.compile(r"\s*#\s*[\w.-]+ = ")


@dataclass(eq=False)
class Line:
    """A header or an assignment. `key` is from the top of the file, with the positions as read."""

    key: Key
    text: str
    before: str = ""  # blank lines, and comments that stand apart
    above: str = ""  # its own comments
    below: str = ""  # its comment's further lines

    def __str__(self) -> str:
        return self.before + self.above + self.text + self.below

    @property
    def parts(self) -> tuple[str, str, str]:
        """An assignment up to its value, the value, and the rest. A header is all value."""
        text = straightened(self.text)
        bare = masked(text)
        start = len(bare) - len(bare[bare.find("=") + 1 :].lstrip())
        end = len(bare.rstrip())
        return text[:start], text[start:end], text[end:]

    def respell(self, start: str, value: str) -> None:
        """The comment stays, in its column if there is room, unless it marks a placeholder."""
        old_start, old_value, rest = self.parts
        if value != old_value and MARK in rest:
            rest = f"{rest.partition(MARK)[0].rstrip()}\n"
        if "\n" not in old_value + value and rest.startswith("  ") and rest.strip():
            room = len(old_start + old_value + rest) - len(start + value + rest.lstrip())
            rest = " " * max(room, 2) + rest.lstrip()
        self.text = start + value + rest


@dataclass(eq=False)
class Block:
    """A header, which is empty at the top of the file, and all until the next one."""

    head: Line
    lines: list[Line] = field(default_factory=list)
    end: str = ""  # comments right under its last line

    def __str__(self) -> str:
        return "".join(map(str, [self.head, *self.lines, self.end]))


def blocks_of(text: str) -> list[Block]:
    """A valid text's tables. A last, empty one holds what stands apart at the end."""
    typed = text.removesuffix("\n").split("\n") if text else []
    blocks, gap = [Block(Line((), ""))], list[str]()
    counts: dict[Key, int] = {}
    for number, statement in statements(straightened(text)):
        own = "".join(f"{line}\n" for line in typed[number - 1 :][: statement.count("\n") or 1])
        content = tomllib.loads(statement)
        if not content:
            gap.append(own)
            continue
        is_header, block = statement.lstrip().startswith("["), blocks[-1]
        before, above = _shared_out(gap, block, ends=is_header)
        if is_header:
            blocks.append(Block(Line(table_entered(content, counts), own, before, above)))
        else:
            block.lines.append(Line(block.head.key + _key(statement), own, before, above))
        gap = []
    before, above = _shared_out([*gap, ""], blocks[-1], ends=True)
    return [*blocks, Block(Line((-1,), "", before + above))]


def _shared_out(gap: list[str], block: Block, *, ends: bool) -> tuple[str, str]:
    """Give the block its part of the lines after it: the rest stand apart, or head the next."""
    last = (block.lines or [block.head])[-1]
    if "#" in last.parts[2]:
        indent = len(last.text) - len(last.text.lstrip())
        while gap and gap[0].strip() and gap[0].index("#") > indent:
            last.below += gap.pop(0)
    if ends and not all(map(str.strip, gap)):
        while gap[0].strip():
            block.end += gap.pop(0)
    apart = [at for at, line in enumerate(gap) if not line.strip() or _SWITCHED_OFF.match(line)]
    start = max(apart, default=-1) + 1
    return "".join(gap[:start]), "".join(gap[start:])


def _key(statement: str) -> Key:
    table: Any = tomllib.loads(f"{statement[: masked(statement).index('=')]}= 0")
    key: Key = ()
    while table:
        ((name, table),) = table.items()
        key += (name,)
    return key

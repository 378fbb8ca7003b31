"""Making a TOML text hold other values, by changing as few of its lines as will do."""

from itertools import count
from typing import Any

from fishwheel.study.text.layout import Block, Line, blocks_of
from fishwheel.study.text.places import Key
from fishwheel.study.text.spelling import key_text, origins, respelled, same, value_text
from fishwheel.study.text.syntax import Document


def revised(text: str, written: Document, wanted: Document) -> str:
    """A comment stays with its line or table, and is removed only with that."""
    revision = _Revision(blocks_of(text))
    revision.change((), written, wanted)
    return "".join(map(str, revision.blocks))


def _is_under(line: Line, key: Key) -> bool:
    return line.key[: len(key)] == key


def _all_tables(values: Any) -> bool:
    return bool(values) and all(isinstance(value, dict) for value in values)


def _is_list_of_tables(value: Any) -> bool:
    return isinstance(value, list | tuple) and _all_tables(value)


def _header(key: Key) -> str:
    return f"[[{key_text(key)}]]" if isinstance(key[-1], int) else f"[{key_text(key)}]"


class _Revision:
    def __init__(self, blocks: list[Block]) -> None:
        self.blocks = blocks
        self._positions = count(-2, -1)  # of the tables added to lists

    def change(self, key: Key, old: Any, new: Any) -> None:
        if same(old, new):
            return
        if line := next((line for _, line in self._lines(key) if line.key == key), None):
            start, value, _ = line.parts
            line.respell(start, respelled(value, old, new))
        elif isinstance(old, dict) and isinstance(new, dict):
            self._change_table(key, dict(old), new)
        elif isinstance(old, list) and _is_list_of_tables(new):
            self._change_list(key, old, new)
        elif self._lines(key) and not self._tables(key):  # dotted keys: the first takes the value
            (block, first), *others = self._lines(key)
            for _, other in others:
                self._remove(other.key)
            first.key = key
            first.respell(f"{key_text(key[len(block.head.key) :])} = ", value_text(new))
        else:
            self._remove(key)
            self._add(key, new)

    def _change_table(self, key: Key, old: Document, new: Document) -> None:
        for name, value in new.items():
            gone = (was for was in old if was not in new and isinstance(old[was], dict))
            if name in old:
                self.change((*key, name), old[name], value)
            elif was := next((was for was in gone if same(old[was], value)), None):
                self._rename((*key, was), name)
                del old[was]
            else:
                self._add((*key, name), value)
        for name in [name for name in old if name not in new]:
            self._remove((*key, name))
        if not self._tables(key) and not self._lines(key):
            self._add(key, {})

    def _change_list(self, key: Key, old: list[Any], new: list[Any]) -> None:
        sources = origins(old, new)
        first, *others = (self._tables((*key, was))[0].head for was in range(len(old)))
        # A comment on the first table alone may speak of them all, so it is left where it stands.
        if sources[0] != 0 and first.above and not any(head.above for head in others):
            first.before, first.above = f"{first.before}{first.above}\n", ""
        place = self.blocks.index(self._tables(key)[0])
        is_in_order = (kept := [was for was in sources if was is not None]) == sorted(kept)
        for was, table in zip(sources, new, strict=True):
            own = (*key, next(self._positions) if was is None else was)
            if was is None:
                self._open(own, table, place)
            elif not is_in_order:
                moved = self._tables(own)
                rest = [block for block in self.blocks if block not in moved]
                self.blocks = [*rest[:place], *moved, *rest[place:]]
            if was is not None:
                self.change(own, old[was], table)
            place = self.blocks.index(self._tables(own)[-1]) + 1
        if (head := self._tables(key)[0].head) is not first:
            head.before, first.before = first.before, head.before
        for was in sorted(set(range(len(old))) - set(kept)):
            self._remove((*key, was))

    def _add(self, key: Key, value: Any) -> None:
        parent = key[:-1]
        is_nested = isinstance(value, dict) and _all_tables(value.values())
        is_plain = all(isinstance(step, str) for step in key)
        if not parent and _is_list_of_tables(value):
            for table in value:
                self._open((*key, next(self._positions)), table, len(self.blocks) - 1)
        elif isinstance(value, dict) and (not parent or (is_nested and is_plain)):
            near = self._tables(parent) if parent else []
            self._open(key, value, self.blocks.index(near[-1]) + 1 if near else -1)
        elif is_nested:
            for name, table in value.items():
                self._assign((*key, name), table)
        else:
            self._assign(key, value)

    def _assign(self, key: Key, value: Any) -> None:
        """After the last line of its table, or of the nearest table that dotted keys lead from."""
        for depth in reversed(range(len(key))):
            parent = key[:depth]
            own = [block for block in self._tables(parent) if block.head.key == parent]
            dotted = [pair for pair in self._lines(parent) if len(pair[0].head.key) < depth]
            if own:
                block, place = own[0], len(own[0].lines)
            elif dotted:
                block, last = dotted[-1]
                place = block.lines.index(last) + 1
            elif inner := self._tables(parent):
                block, place = self._open(parent, {}, self.blocks.index(inner[0])), 0
            else:
                continue
            text = value_text(value)
            if _is_list_of_tables(value):
                text = "[\n" + "".join(f"  {value_text(table)},\n" for table in value) + "]"
            text = f"{key_text(key[len(block.head.key) :])} = {text}\n"
            block.lines.insert(place, Line(key, text))
            return

    def _open(self, key: Key, table: Document, place: int) -> Block:
        block = Block(Line(key, f"{_header(key)}\n", before="\n"))
        self.blocks.insert(place, block)
        for name, value in table.items():
            self._add((*key, name), value)
        return block

    def _rename(self, key: Key, name: str) -> None:
        heads = [(block, block.head) for block in self._tables(key)]
        for block, line in [*heads, *self._lines(key)]:
            line.key = (*key[:-1], name, *line.key[len(key) :])
            if line is block.head:
                line.respell("", _header(line.key))
            elif len(block.head.key) < len(key):
                line.respell(f"{key_text(line.key[len(block.head.key) :])} = ", line.parts[1])

    def _remove(self, key: Key) -> None:
        for block in self._tables(key):
            following = self.blocks[self.blocks.index(block) + 1].head
            if block.head.before.strip():
                following.before = block.head.before + following.before.lstrip("\n")
            self.blocks.remove(block)
        for block, line in self._lines(key):
            place = block.lines.index(line)
            del block.lines[place]
            if place < len(block.lines):
                block.lines[place].before = line.before + block.lines[place].before
            elif line.before.strip():
                block.end = line.before + block.end

    def _tables(self, key: Key) -> list[Block]:
        return [block for block in self.blocks if _is_under(block.head, key)]

    def _lines(self, key: Key) -> list[tuple[Block, Line]]:
        pairs = ((block, line) for block in self.blocks for line in block.lines)
        return [(block, line) for block, line in pairs if _is_under(line, key)]

"""Data in R's text notation, as `dput` and ADMB2R write it. It is parsed, and nothing is run."""

import re
from dataclasses import dataclass, field

import numpy as np

from surveys.assessments.assessment import cut_off
from surveys.errors import InputError
from surveys.findings import Place
from surveys.tables import limits
from surveys.tables.text import quoted

MAX_DEPTH = 30
_TOKEN = re.compile(r"""(?:\s|\#[^\n]*+)*+("[^"]*+"|`[^`]*+`|[-+\w.][-+\w.#]*+|.|\Z)""", re.DOTALL)
_NUMBER = re.compile(r"[-+]?(?:\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d++)?L?", re.ASCII)
_MISSING = re.compile(r"(?i)[-+]?(NA(_\w+)?|NaN|Inf|NULL|TRUE|FALSE|T|F|1\.#\S+)")
_CALLS = ("c", "list", "structure", "numeric", "integer", "character", "logical")


@dataclass(eq=False)
class Node:
    """A vector or a list, the line on which it begins, and attributes such as its `dim`."""

    line: int
    items: list["float | str | Node"] = field(default_factory=list)
    named: dict[str, "float | str | Node"] = field(default_factory=dict)
    attributes: dict[str, "float | str | Node"] = field(default_factory=dict)


def parse_r(text: str, name: str) -> Node:
    """The one value in a file."""
    parser = _Parser(text, name)
    value = parser.value(parser.take(), 0)
    if parser.token or not isinstance(value, Node):
        raise parser.unexpected(parser.token or str(value))
    return value


class _Parser:
    def __init__(self, text: str, name: str) -> None:
        self.text, self.place = text, Place(name)
        self._matches = _TOKEN.finditer(text)
        self._counted, self._line, self._values = 0, 1, 0
        self._advance()

    def _advance(self) -> None:
        match = next(self._matches)
        self.token, self._at = match[1], match.start(1)

    def line(self) -> int:
        self._line += self.text.count("\n", self._counted, self._at)
        self._counted = self._at
        return self._line

    def take(self) -> str:
        token = self.token
        if not token or token == '"':
            raise cut_off(self.place.on_line(self.line()), "before its brackets are closed")
        self._advance()
        return token

    def unexpected(self, token: str) -> InputError:
        if not self.token:
            return cut_off(self.place.on_line(self.line()), "before its brackets are closed")
        return InputError.at(
            self.place.on_line(self.line()),
            f"{quoted(token)} does not belong in a file of plain data, and nothing in it is run.",
            "Use the .rdat file just as the program wrote it.",
        )

    def value(self, token: str, depth: int) -> float | str | Node:
        if _NUMBER.fullmatch(token):
            value = float(token.removesuffix("L"))
            return self._run(value) if self.token == ":" else value
        if token[0] == '"':
            return token[1:-1]
        if token in _CALLS and self.token == "(":
            return self._call(token, depth)
        if _MISSING.fullmatch(token):
            return np.nan
        raise self.unexpected(token)

    def _run(self, first: float) -> Node:
        """A run such as 1:9."""
        self.take()
        last = self.take()
        if not re.fullmatch("[0-9]{1,4}L?", last) or not 0 <= first < 10_000:
            raise self.unexpected(last)
        run = range(int(first), int(last.removesuffix("L")) + 1)
        self._values += len(run)
        limits.check_shape(self.place, self._values, 1)
        return Node(self.line(), list(map(float, run)))

    def _call(self, name: str, depth: int) -> Node:
        node = Node(self.line())
        if depth > MAX_DEPTH:
            raise InputError.at(
                self.place.on_line(node.line),
                f"the brackets are over the limit of {MAX_DEPTH} deep.",
                "Use the .rdat file just as the program wrote it.",
            )
        self.take()
        while (token := self.take()) != ")":
            key = ""
            if self.token == "=":
                self.take()
                key, token = token.strip('"`'), self.take()
            node.items.append(self.value(token, depth + 1))
            if key:
                node.named[key] = node.items[-1]
            if self.token == ",":
                self.take()
            elif self.token != ")":
                raise self.unexpected(self.token)
        if name == "structure" and node.items:
            inner = node.items[0]
            inner = inner if isinstance(inner, Node) else Node(node.line, [inner])
            inner.attributes = {key.lower().lstrip("."): each for key, each in node.named.items()}
            return inner
        return node

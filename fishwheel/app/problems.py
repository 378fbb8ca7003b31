"""Findings as a page needs them, to show each beside the field or cell that it concerns."""

import os
from collections.abc import Iterable
from pathlib import Path

from fishwheel.wording import inert
from surveys.errors import InputError
from surveys.findings import Finding, Place, as_finding


def at_field(name: str, message: str, fix: str = "") -> InputError:
    """An error for the field that has this `name`, or this `data-key`."""
    return InputError(Finding(message, fix, at=Place("", key=name)))


def described(findings: Iterable[str], folder: Path) -> list[dict[str, object]]:
    """`text` stands alone, and `brief` leaves out the place. Files are named from the folder."""

    def local(text: str) -> str:
        return inert(text.replace(f"{folder}{os.sep}", ""))

    return [
        {
            "file": local(finding.file).replace(os.sep, "/"),
            "line": finding.line,
            "key": finding.key,
            "text": local(finding),
            "brief": local(f"{finding.message[:1].upper()}{finding.message[1:]} {finding.fix}"),
        }
        for finding in map(as_finding, findings)
    ]

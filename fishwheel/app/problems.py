"""Findings as a page needs them, to show each beside the field or cell that it concerns."""

import os
import re
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from assess.errors import ModelError
from decide.errors import JudgementError
from fishwheel.reports.result import Result
from fishwheel.wording import Labelled, inert
from surveys.errors import InputError
from surveys.findings import Finding, Place, as_finding

REFUSALS = (InputError, JudgementError, ModelError, OSError)  # no fault of the program's
_QUOTED = r'"[^"\n]*"|“[^”\n]*”'
_CHECKS = "The full report has the checks, with their figures and remedies."
# Patterns and what takes their place, in turn: whole phrases first, and then single names.
_IN_APP_WORDS = {
    r"For the figures and a remedy, use fishwheel diagnose\.": _CHECKS,
    r"The command fishwheel diagnose gives more checks and figures\.": _CHECKS,
    r"See what fishwheel diagnose says": "Read the fit's checks, in the full report,",
    r", with fishwheel fit and fishwheel diagnose": ": the full report has it, with its checks",
    r"then: fishwheel import Report\.sso DIR": "then import the result on the first screen.",
    r"try: fishwheel init ([\w-]+) DIR": r"start from the template \1, on the first screen.",
    r"Put in your own values, and delete each such comment\.": (
        "On Strategies, put in your own values, and press “These are my own now”."
    ),
    r"what is marked PLACEHOLDER was": "the placeholders were",
    r"[Tt]his key is missing\. Add it\.": "this is needed. Fill it in.",
    r'with recruitment = \{ kind = "fitted" \}': "whose recruitment is “fitted to the past”",
    r", such as \{.*\}": "",
    r"Raise years in \[risk\]": "Look more years ahead, on Strategies,",
    r"In \[stock\], write abundance = .*, say\.": "On Stock, give their CV under Uncertainty.",
    r"Give abundance a cv in the study": "On Stock, give the numbers a CV under Uncertainty",
    r"Set limit under \[risk\], or add \[stakeholders\]": (
        "Set the acceptable risk on Strategies, or write the objectives"
    ),
    r", or under \[stakeholders\.measures\] add lines such as .*\}": "",
    r"the study has no \[risk\] table": "nothing says what counts as trouble",
    r"the study has no \[stakeholders\] table": "the study has no objectives",
    r"Add \[stock\] or \[salmon\]": "Describe one on Stock",
    r"With --short,": "With “Comparisons of just enough pairs”,",
    r"Add --pairs": "Ask for comparisons of pairs",
    r"use --group-rule arithmetic-mean(?: \(group_rule in a study\))?": (
        "choose “Take the plain average” on Answers"
    ),
    r"Raise --bootstrap": "Raise bootstrap in the study’s text",
    r"use --skip-unlinked \(skip_unlinked in a study\)": (
        "set skip_unlinked = true under [stakeholders] in the study’s text"
    ),
    r" \(--(?:year|mean-f-ages|bootstrap)\)": "",
    r"add --spawning-time with": "import it again with “Spawning time” set to",
    r"Add --natural-mortality": "Fill in “Natural mortality”",
    r"(?:add|give) --natural-mortality": "fill in “Natural mortality”",
    r"--natural-mortality\b": "“Natural mortality”",
    r"--spawning-time\b": "“Spawning time”",
    r"--mean-f-ages\b": "The ages of mean F",
    r"(?<![\w-])--year\b": "“Year”",
    r"\[\[(strategy|state|sector)\]\]": r"\1",
    r"\b(in|to|of|under) \[risk\]": r"\1 “What counts as trouble”",
    r"\b(in|to|of|that|Give) \[stock\]": r"\1 the stock",
    r"\ba \[stock\]": "a stock",
    r"\bin \[fit\]": "under [fit] in the study’s text",
}


def refusal(error: Exception) -> tuple[str, ...]:
    """What an error of one of the kinds in `REFUSALS` asks the user to mend."""
    if isinstance(error, OSError):
        return InputError.at(error.filename or "", f"{error.strerror or error}.").problems
    return (error if isinstance(error, InputError) else InputError(str(error))).problems


def at_field(name: str, message: str, fix: str = "") -> InputError:
    """An error for the field that has this `name`, or this `data-key`."""
    return InputError(Finding(message, fix, at=Place("", key=name)))


def described(findings: Iterable[str], folder: Path) -> list[dict[str, object]]:
    """`text` stands alone, and `brief` leaves out the place. Files are named from the folder.

    Both are in the app's words; `written` is for one who is editing the study's text.
    """

    def local(text: str) -> str:
        return inert(text.replace(f"{folder}{os.sep}", ""))

    def brief(finding: Finding) -> str:
        words = in_app_words(local(f"{finding.message} {finding.fix}"))
        return words[:1].upper() + words[1:]

    return [
        {
            "file": local(finding.file).replace(os.sep, "/"),
            "line": finding.line,
            "key": finding.key,
            "text": in_app_words(local(finding)),
            "brief": brief(finding),
            "written": local(finding),
        }
        for finding in map(as_finding, findings)
    ]


def in_app_words(text: str) -> str:
    """With the app's screens and fields for commands, flags and tables. Quoted text is the user's.

    >>> print(in_app_words('"[risk]" still rises. Raise years in [risk] to see how high it goes.'))
    "[risk]" still rises. Look more years ahead, on Strategies, to see how high it goes.
    """
    for pattern, words in _IN_APP_WORDS.items():
        text = re.sub(f"(?:{pattern})|(?P<quoted>{_QUOTED})", partial(_unless_quoted, words), text)
    return text


def _unless_quoted(words: str, found: re.Match[str]) -> str:
    return found["quoted"] or found.expand(words)


def as_shown(result: Result) -> Result:
    """The result with all its sentences in the app's words."""

    def shown(part: Any) -> Any:
        if isinstance(part, Labelled):
            return Labelled(part.label, in_app_words(part.gist), in_app_words(part.detail))
        return in_app_words(part) if isinstance(part, str) else part

    return replace(
        result,
        answer=tuple(map(shown, result.answer)),
        alerts=tuple(map(shown, result.alerts)),
        warnings=tuple(map(shown, result.warnings)),
        sections=tuple(
            replace(own, blocks=tuple(map(shown, own.blocks))) for own in result.sections
        ),
    )

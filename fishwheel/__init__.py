"""From a fishery's data and its stakeholders' answers to a decision table.

Each analysis is a function named like its command, and returns a `Result`.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from fishwheel.assessment.analysis import fit
    from fishwheel.decision.analysis import run
    from fishwheel.diagnosis.analysis import diagnose
    from fishwheel.diagnosis.comparing import compare
    from fishwheel.facilitation.matrix import pairwise
    from fishwheel.facilitation.merging import merge
    from fishwheel.facilitation.scoring import score
    from fishwheel.field.analysis import estimate
    from fishwheel.forecasting.analysis import forecast
    from fishwheel.forms.writing import questionnaire
    from fishwheel.reproduction.analysis import reproduce
    from fishwheel.results import Result
    from fishwheel.salmon.regressions.analysis import regress
    from fishwheel.salmon.runs.analysis import runs
    from fishwheel.strategies.analysis import risk, search
    from fishwheel.study.checking import check
    from fishwheel.study.starting import init
    from fishwheel.yields.analysis import per_recruit
    from surveys.errors import InputError

__all__ = [
    "InputError",
    "Result",
    "check",
    "compare",
    "diagnose",
    "estimate",
    "fit",
    "forecast",
    "init",
    "merge",
    "pairwise",
    "per_recruit",
    "questionnaire",
    "regress",
    "reproduce",
    "risk",
    "run",
    "runs",
    "score",
    "search",
]

# Each name is imported on first use, so that a command loads only the libraries that it needs.
_HOMES = {
    "InputError": "surveys.errors",
    "Result": "fishwheel.results",
    "check": "fishwheel.study.checking",
    "compare": "fishwheel.diagnosis.comparing",
    "diagnose": "fishwheel.diagnosis.analysis",
    "estimate": "fishwheel.field.analysis",
    "fit": "fishwheel.assessment.analysis",
    "forecast": "fishwheel.forecasting.analysis",
    "init": "fishwheel.study.starting",
    "merge": "fishwheel.facilitation.merging",
    "pairwise": "fishwheel.facilitation.matrix",
    "per_recruit": "fishwheel.yields.analysis",
    "questionnaire": "fishwheel.forms.writing",
    "regress": "fishwheel.salmon.regressions.analysis",
    "reproduce": "fishwheel.reproduction.analysis",
    "risk": "fishwheel.strategies.analysis",
    "run": "fishwheel.decision.analysis",
    "runs": "fishwheel.salmon.runs.analysis",
    "score": "fishwheel.facilitation.scoring",
    "search": "fishwheel.strategies.analysis",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name in _HOMES:
            return getattr(import_module(_HOMES[name]), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__

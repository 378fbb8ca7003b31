"""From a fishery's data and its stakeholders' answers to a decision table.

Each analysis is a function named like its command, and returns a `Result`.
"""

from importlib import import_module
from typing import Any

_HOMES = {
    "run": "fishwheel.decision.analysis",
    "init": "fishwheel.study.starting",
    "check": "fishwheel.study.checking",
    "fit": "fishwheel.assessment.analysis",
    "forecast": "fishwheel.forecasting.analysis",
    "diagnose": "fishwheel.diagnosis.analysis",
    "compare": "fishwheel.diagnosis.comparing",
    "per_recruit": "fishwheel.yields.analysis",
    "risk": "fishwheel.strategies.analysis",
    "search": "fishwheel.strategies.analysis",
    "regress": "fishwheel.salmon.regressions.analysis",
    "runs": "fishwheel.salmon.runs.analysis",
    "score": "fishwheel.facilitation.scoring",
    "pairwise": "fishwheel.facilitation.matrix",
    "merge": "fishwheel.facilitation.merging",
    "Result": "fishwheel.results",
    "questionnaire": "fishwheel.forms.writing",
    "InputError": "surveys.errors",
    "estimate": "fishwheel.field.analysis",
    "reproduce": "fishwheel.reproduction.analysis",
}


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(import_module(_HOMES[name]), name)
    raise AttributeError(f"module 'fishwheel' has no attribute {name!r}")

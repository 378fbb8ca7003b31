"""From a fishery's data and its stakeholders' answers to a decision table.

Each analysis is a function named like its command, and returns a `Result`.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from fishwheel.api.assessment import fit as fit
    from fishwheel.api.comparison import compare as compare
    from fishwheel.api.decision import run as run
    from fishwheel.api.diagnosis import diagnose as diagnose
    from fishwheel.api.facilitation import score as score
    from fishwheel.api.field import estimate as estimate
    from fishwheel.api.forecast import forecast as forecast
    from fishwheel.api.forms import mapping as mapping
    from fishwheel.api.forms import questionnaire as questionnaire
    from fishwheel.api.importing import import_assessment as import_assessment
    from fishwheel.api.merging import merge as merge
    from fishwheel.api.pairwise import pairwise as pairwise
    from fishwheel.api.regression import regress as regress
    from fishwheel.api.reproduction import reproduce as reproduce
    from fishwheel.api.salmon import runs as runs
    from fishwheel.api.strategies import risk as risk
    from fishwheel.api.strategies import search as search
    from fishwheel.api.studies import check as check
    from fishwheel.api.studies import init as init
    from fishwheel.api.yields import per_recruit as per_recruit
    from fishwheel.execution.progress import Cancelled as Cancelled
    from fishwheel.execution.progress import Progress as Progress
    from fishwheel.reports.result import Result as Result
    from surveys.errors import InputError as InputError
    from surveys.findings import Finding as Finding

# Each name is imported on first use, so that a command loads only the libraries that it needs.
_HOMES = {
    "Cancelled": "fishwheel.execution.progress",
    "Finding": "surveys.findings",
    "InputError": "surveys.errors",
    "Progress": "fishwheel.execution.progress",
    "Result": "fishwheel.reports.result",
    "check": "fishwheel.api.studies",
    "compare": "fishwheel.api.comparison",
    "diagnose": "fishwheel.api.diagnosis",
    "estimate": "fishwheel.api.field",
    "fit": "fishwheel.api.assessment",
    "forecast": "fishwheel.api.forecast",
    "import_assessment": "fishwheel.api.importing",
    "init": "fishwheel.api.studies",
    "mapping": "fishwheel.api.forms",
    "merge": "fishwheel.api.merging",
    "pairwise": "fishwheel.api.pairwise",
    "per_recruit": "fishwheel.api.yields",
    "questionnaire": "fishwheel.api.forms",
    "regress": "fishwheel.api.regression",
    "reproduce": "fishwheel.api.reproduction",
    "risk": "fishwheel.api.strategies",
    "run": "fishwheel.api.decision",
    "runs": "fishwheel.api.salmon",
    "score": "fishwheel.api.facilitation",
    "search": "fishwheel.api.strategies",
}

if not TYPE_CHECKING:
    __all__ = sorted(_HOMES)

    def __getattr__(name: str) -> object:
        if name in _HOMES:
            return getattr(import_module(_HOMES[name]), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__

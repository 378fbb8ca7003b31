"""The app's templates, and the steps that lead through a study."""

from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import ChoiceLoader, Environment, FileSystemLoader

from fishwheel.app.problems import in_app_words
from fishwheel.reports.formats.page import templates
from fishwheel.wording import inert

# By the screen's address.
STEPS = {
    "": "Overview",
    "objectives": "Objectives",
    "answers": "Answers",
    "meeting": "Meeting",
    "stock": "Stock",
    "strategies": "Strategies",
    "consequences": "Consequences",
    "results": "Results",
    "files": "Files",
}


@cache
def _environment() -> Environment:
    """That of the reports, so that their tables and filters serve here too."""
    shared = templates()
    own = FileSystemLoader(Path(__file__).with_name("templates"))
    return shared.overlay(loader=ChoiceLoader([own, *filter(None, [shared.loader])]))


def render(template: str, /, **values: Any) -> str:
    return inert(_environment().get_template(template).render(values, in_app_words=in_app_words))

"""The questionnaire as one HTML file that needs no network."""

import hashlib

from jinja2 import Environment, PackageLoader, StrictUndefined

from decide.pairwise.consistency import ACCEPTABLE_CR
from decide.pairwise.random_index import random_index
from surveys.questionnaires import formats
from surveys.questionnaires.questions import Questionnaire

_LONG = 20  # questions, beyond which a form helps people to find their place
_RIGHT_TO_LEFT = ("ar", "dv", "fa", "he", "ps", "ur")


def as_web_form(questionnaire: Questionnaire, *, send_to: str = "") -> bytes:
    """The page, with its styles and scripts inside.

    It saves a reply as a file or, in a meeting, sends it to an address on its own server.
    """
    templates = Environment(
        loader=PackageLoader("surveys.questionnaires", "web"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
    )
    say = questionnaire.wording
    data = {
        "marker": formats.FORM_MARKER,
        "format": formats.FORMAT,
        "goal": questionnaire.goal,
        "form": fingerprint(questionnaire),
        "send_to": send_to,
        "method": questionnaire.method,
        "round": questionnaire.briefing.round,
        "words": say.texts,
        "acceptable": ACCEPTABLE_CR,
        "groups": [
            {
                "parent": group.parent,
                "items": group.items,
                "asked": group.asked,
                "random_index": random_index(len(group.items)),
            }
            for group in questionnaire.groups
        ],
    }
    page = templates.get_template("form.html").render(
        questionnaire=questionnaire,
        data=data,
        long=questionnaire.size > _LONG,
        say=say,
        direction="rtl" if say("language").split("-")[0].lower() in _RIGHT_TO_LEFT else "ltr",
    )
    return page.encode()


def fingerprint(questionnaire: Questionnaire) -> str:
    """A code for what is asked, in whatever order or language, and in which round."""
    asked = sorted(
        (group.parent, *sorted(items))
        for group in questionnaire.groups
        for items in (*zip(group.rated), *group.pairs)
    )
    asked += sorted(("", g.parent, item) for g in questionnaire.groups for item in g.points)
    code = hashlib.sha256(ascii((questionnaire.goal, asked)).encode()).hexdigest()[:12]
    return f"{code}-{number}" if (number := questionnaire.briefing.round) > 1 else code

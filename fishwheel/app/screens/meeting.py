"""The facilitator's controls for a live meeting, and the page that the room sees."""

from collections import Counter
from contextlib import suppress
from typing import Any, get_args

import segno
from markupsafe import Markup
from starlette.responses import Response

from fishwheel.api.meeting import is_outdated, known_stakeholders
from fishwheel.app.meeting.addresses import own_addresses
from fishwheel.app.meeting.meeting import Meeting, Meetings
from fishwheel.app.meeting.replies import are_counted, count_replies
from fishwheel.app.problems import at_field, described
from fishwheel.app.visit import Handler, Visit, done
from surveys.errors import InputError
from surveys.questionnaires.questions import Method
from surveys.questionnaires.wording import LANGUAGES
from surveys.tables.text import clean_label, heading_key

FEWEST_SHOWN = 3  # replies in a round, below which its results could give a person's away
MOST_GROUPS = 60
_STAGES = {
    "closed": "The round is closed.",
    "revealed": "The results are revealed.",
    "ended": "The meeting has ended. Its replies stay in the study.",
}


def show(visit: Visit) -> Response:
    meeting, people = _meeting(visit), _people(visit)
    now = _now(meeting)
    state, outdated = now["state"], False
    groups: tuple[str, ...] = ()
    with suppress(InputError):  # the study's own problems are listed above the page
        if state:
            outdated = is_outdated(state.form, visit.study_file)
        elif people:
            groups = known_stakeholders(visit.study_file)
    counted = not state or not people or are_counted(people, state.folder)
    shown = None
    if counted and now["attendees"] and state.stage == "open":
        meeting.results.prepare()
    elif counted and now["attendees"]:
        shown = meeting.results.current()
    return visit.page(
        "meeting.html",
        **now,
        last=meeting.state,
        people=people,
        groups=groups or (meeting.state.form.stakeholders if meeting.state else ()),
        addresses=own_addresses(),
        outdated=outdated,
        counted=counted,
        trouble=meeting.trouble,
        shown=shown,
        problems=described(shown.problems if shown else (), visit.store.folder),
    )


def projected(visit: Visit) -> Response:
    """It is given no name, and no result until the facilitator reveals them."""
    meeting = _meeting(visit)
    now = _now(meeting)
    state, count = now["state"], len(now.pop("attendees"))
    counted = state and are_counted(_people(visit), state.folder)
    revealed = counted and state.stage == "revealed" and count >= FEWEST_SHOWN
    if counted and count and state.stage == "open":
        meeting.results.prepare()
    return visit.page(
        "projected.html",
        **now,
        count=count,
        shown=meeting.results.current() if revealed else None,
        qr=_qr_code(state.link) if state and state.stage == "open" else "",
    )


def open_round(visit: Visit) -> Response:
    methods: dict[str, Method] = {method: method for method in get_args(Method)}
    if (method := methods.get(visit.text("method"))) is None:
        raise at_field("method", "No way of asking is chosen.", "Choose one.")
    if (language := visit.text("language")) not in LANGUAGES:
        raise at_field("language", "No language is chosen.", "Choose one.")
    typed = filter(None, map(clean_label, visit.text("groups").splitlines()))
    groups = list({heading_key(name): name for name in typed}.values())
    if not 0 < len(groups) <= MOST_GROUPS:
        fix = "Put each on a line of its own, or write “Everyone”."
        raise at_field("groups", f"List from 1 to {MOST_GROUPS} groups.", fix)
    meeting, invented = _meeting(visit), _people(visit).get("illustrative")
    meeting.open_round(
        address=visit.text("address"), method=method, language=language, stakeholders=groups
    )
    aside = " The illustrative answers are set aside." if invented else ""
    return done(f"Round {meeting.held().form.round} is open.{aside}")


def reopen(visit: Visit) -> Response:
    _meeting(visit).reopen(visit.text("address"))
    return done("The round is open again.")


def move(visit: Visit) -> Response:
    if (stage := visit.text("stage")) not in _STAGES:
        raise InputError.of("That is no step of a meeting.", "Reload the page.")
    _meeting(visit).move_to(stage)
    return done(_STAGES[stage])


def count(visit: Visit) -> Response:
    count_replies(visit.store, _meeting(visit).held().folder)
    return done("The study counts the meeting's replies again.")


def _meeting(visit: Visit) -> Meeting:
    return visit.workspace.part(Meetings).of(visit.workspace, visit.store)


def _people(visit: Visit) -> dict[str, Any]:
    """The [stakeholders] table. A round can still be closed when the study file is broken."""
    with suppress(InputError):
        if isinstance(people := visit.document.get("stakeholders"), dict):
            return people
    return {}


def _now(meeting: Meeting) -> dict[str, Any]:
    state = meeting.state if meeting.state and meeting.state.stage != "ended" else None
    attendees = meeting.inbox.attendees(state) if state else []
    heard = Counter(each.stakeholder for each in attendees)
    tally = {group: heard[group] for group in (state.form.stakeholders if state else ())}
    return {"state": state, "attendees": attendees, "tally": tally, "fewest": FEWEST_SHOWN}


def _qr_code(link: str) -> Markup:
    code = segno.make_qr(link, error="m")
    return Markup(code.svg_inline(omitsize=True, light="#fff", svgclass=None, lineclass=None))


ROUTES: dict[str, Handler] = {
    "GET meeting": show,
    "GET meeting/projected": projected,
    "POST meeting/open": open_round,
    "POST meeting/reopen": reopen,
    "POST meeting/move": move,
    "POST meeting/count": count,
}

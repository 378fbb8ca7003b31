"""The room's listener: what it keeps, what it refuses, and when it listens."""

import json
import re
import shutil
import socket
import time
from types import SimpleNamespace

import httpx
import pytest

import fishwheel
from fishwheel.api.meeting import room_results
from fishwheel.app.meeting import limits, meeting, replies
from fishwheel.app.meeting.meeting import Meetings
from fishwheel.app.meeting.state import STATE_FILE, read_state
from fishwheel.app.workspace import Workspace
from fishwheel.execution.memory import Memory
from fishwheel.study.store import Store
from surveys.errors import InputError

STUDY = 'format = 1\n[stakeholders]\nhierarchy = "o.md"\nanswers = [%s]\n'
ASKING = {"address": "127.0.0.1", "language": "en", "stakeholders": ["Guides", "Agency"]}


@pytest.fixture(scope="module")
def web():
    with httpx.Client(timeout=60, trust_env=False) as client:
        yield client


@pytest.fixture
def held(tmp_path):
    """Gives a study's meeting as a newly started app has it. All stop listening at the end."""
    begun = []

    def start(folder):
        workspace = Workspace(tmp_path)
        begun.append(Meetings().of(workspace, Store(folder)))
        begun[-1].resume()
        return begun[-1]

    yield start
    for each in begun:
        stop(each)


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "lake").mkdir()
    (tmp_path / "lake" / "o.md").write_text("# A lake\n- Catch\n- Cost\n- Quiet\n- Access\n")
    (tmp_path / "lake" / "study.toml").write_text(STUDY % '"replies"')
    return tmp_path / "lake"


@pytest.fixture
def room(held, folder):
    begun = held(folder)
    begun.open_round(method="points", **ASKING)
    return begun


def stop(room):
    if room._listener:
        room._listener.stop()
        room._listener = None


def reply_to(room, person=1, value=50, second=0, **fields):
    form = room.state.form
    reply = {"goal": form.goal, "form": form.code, "round": form.round, "reply": f"{person:012x}"}
    reply |= {"saved": f"2030-01-01T00:00:{second:02}.000Z", "stakeholder": "Guides"}
    for kind, parent, item, *other in form.questions:
        if kind == "pair":
            pair = {"parent": parent, "a": item, "b": other[0], "more": "a", "times": 2}
            reply.setdefault("comparisons", []).append(pair)
        else:
            entry = {"parent": parent, "item": item, kind: value if kind == "points" else 5}
            reply.setdefault("points" if kind == "points" else "ratings", []).append(entry)
    return reply | fields


def send(web, room, reply):
    return web.post(f"{room.state.link}/reply", content=json.dumps(reply)).json()["receipt"]


def kept(folder):
    return [json.loads(file.read_text()) for file in sorted((folder / "replies").iterdir())]


def until(holds):
    deadline = time.monotonic() + 120
    while not holds():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def listens(state):
    with socket.socket() as probe:
        return probe.connect_ex((state.address, state.port)) == 0


def test_a_resend_counts_once_and_only_a_later_correction_replaces(web, room, folder):
    first, correction = reply_to(room, value=10), reply_to(room, value=20, second=1)
    assert {send(web, room, each) for each in (first, first, correction, first)} == {"received"}
    assert [reply["points"][0]["points"] for reply in kept(folder)] == [20]
    room.move_to("closed")
    assert room._receive(json.dumps(correction).encode()) == "received"
    assert room._receive(json.dumps(reply_to(room, person=2)).encode()) == "round_closed"


def test_no_reply_that_could_spoil_the_scoring_is_kept(web, room, folder):
    good = reply_to(room)
    points = good["points"]
    changes = [
        {"reply": "../../study"},
        {"stakeholder": "Nobody"},
        {"round": 2},
        {"goal": "Catch"},
        {"saved": "tomorrow"},
        {"name": ["a"]},
        {"comment": "x" * 5001},
        {"comment": "\ud800"},
        {"points": [*points, points[0] | {"points": 1}]},
        {"points": [points[0] | {"item": "Ice"}, *points[1:]]},
        {"ratings": [{"parent": "A lake", "item": "Catch", "rating": 5}]},
        {"write_ins": [{"parent": "A lake", "item": "Ice", "rating": 10}]},
        *({"points": [p | {"points": v} for p in points]} for v in (0, None, 101, 1.5, True)),
    ]
    for bad in [*(good | change for change in changes), [], None]:
        assert send(web, room, bad) == "not_accepted", bad
    assert not kept(folder)
    odd = {"name": "```\x00\u202e", "comment": 'fishwheel answers "}\n{', "format": 9}
    assert send(web, room, good | odd) == "received"
    assert len(fishwheel.score(folder)["respondents"]) == 1


def test_pairs_must_link_their_items(web, room):
    room.open_round(method="pairs", **ASKING)
    whole = reply_to(room)
    assert whole["round"] == 1  # as nobody had answered
    skipped = [pair | {"more": None, "times": None} for pair in whole["comparisons"]]
    unlinked = whole | {"comparisons": [whole["comparisons"][0], *skipped[1:]]}
    assert [send(web, room, each) for each in (unlinked, whole)] == ["not_accepted", "received"]


@pytest.mark.parametrize("name", ["Given Surname", ""])
def test_a_later_round_gives_nobody_away_and_replaces_nobody_else(web, room, folder, name):
    send(web, room, reply_to(room, person=0xABCDEF123456, name="Given Surname", comment="Mine"))
    room.open_round(method="points", **ASKING)
    assert not re.search("Surname|abcdef123456|Mine|Everyone before: [0-9]", room.state.form.page)
    send(web, room, reply_to(room, person=2, name=name))
    assert len(fishwheel.score(folder)["respondents"]) == 2


def test_a_meeting_follows_real_answers_that_came_before_it(web, held, folder):
    rows = "".join(f"Guides,Given Surname,{item},10\n" for item in ("Catch", "Cost"))
    (folder / "post.csv").write_text(f"stakeholder,respondent,item,weight\n{rows}")
    (folder / "study.toml").write_text(STUDY % '"post.csv"')
    room = held(folder)
    room.open_round(method="points", **ASKING)
    fishwheel.check(folder)
    room.open_round(method="ratings", **ASKING)
    assert room.state.form.round == 2
    send(web, room, reply_to(room, name="Given Surname"))
    assert len(fishwheel.score(folder)["respondents"]) == 1


def test_it_serves_only_the_form_and_its_receipt(web, room):
    state = room.state
    site = f"http://{state.host}"
    assert "Catch" in web.get(f"{site}/{state.code.upper()}/").text
    for path in ("replies/", "study.toml", "static/app.css", "reply", "study/lake/meeting"):
        assert web.get(f"{state.link}/{path}").status_code == 404
        assert web.get(f"{site}/{path}").status_code == 403
    for header in ({"host": "example.org"}, {"origin": "http://example.org"}):
        assert web.get(state.link, headers=header).status_code == 403
    with socket.create_connection((state.address, state.port), timeout=60) as large:
        head = f"POST /{state.code}/reply HTTP/1.1\r\nHost: {state.host}\r\n"
        large.sendall(f"{head}Content-Length: 9999999\r\n\r\n".encode())
        assert large.recv(12) == b"HTTP/1.1 413"


@pytest.mark.parametrize("limit", ["guesses", "requests"])
def test_too_many_tries_must_wait_even_with_the_right_code(web, room, limit):
    object.__setattr__(room._room, limit, limits.Allowance(3, 0))
    links = [*[f"http://{room.state.host}/0000000"] * 3, room.state.link]
    assert [web.get(link).status_code for link in links] == [403, 403, 403, 429]
    assert getattr(room._room, limit).left("another") == 3


@pytest.mark.parametrize("limit", ["MOST_SECONDS", "MOST_CONNECTIONS", "MOST_FROM_ONE_ADDRESS"])
def test_a_connection_that_is_too_slow_or_one_too_many_is_dropped(room, monkeypatch, limit):
    monkeypatch.setattr(limits, "MOST_SECONDS", 600)
    monkeypatch.setattr(limits, limit, 0)
    with socket.create_connection(("127.0.0.1", room.state.port), timeout=60) as silent:
        assert silent.recv(1) == b""


def test_a_full_round_still_takes_corrections(web, room, monkeypatch):
    monkeypatch.setattr(replies, "MOST_REPLIES", 1)
    sent = reply_to(room), reply_to(room, person=2), reply_to(room, second=1)
    assert [send(web, room, each) for each in sent] == ["received", "not_accepted", "received"]


def test_a_reply_that_cannot_be_written_is_not_acknowledged(web, room, folder):
    (folder / "replies").rmdir()
    (folder / "replies").touch()
    assert web.post(f"{room.state.link}/reply", json=reply_to(room)).status_code == 503
    assert "cannot be saved" in room.trouble[0]


def test_it_listens_only_at_its_own_address_and_while_a_round_is_open(room, monkeypatch):
    monkeypatch.setattr(meeting, "FAREWELL", 0)
    state = room.state
    room.move_to("closed")
    until(lambda: room._listener is None)
    assert not listens(state)
    with pytest.raises(InputError, match="No network is chosen"):
        room.reopen("")
    room.reopen("127.0.0.1")
    assert room.state.link == state.link
    assert listens(state)


@pytest.mark.parametrize("case", ["open", "copied", "stale", "ended", "damaged"])
def test_only_a_round_that_was_just_open_in_this_folder_resumes(room, held, folder, case):
    state = room.state
    stop(room)
    written = json.loads((folder / STATE_FILE).read_text())
    assert written["format"] == 1
    changes = {"stale": {"touched": 0.0}, "ended": {"stage": "ended"}, "damaged": {"form": 1}}
    (folder / STATE_FILE).write_text(json.dumps(written | changes.get(case, {})))
    held(shutil.copytree(folder, folder.with_name("copy")) if case == "copied" else folder)
    assert listens(state) == (case == "open")


def test_a_meeting_that_a_second_app_ends_stops_listening(room, held, folder):
    state, second = room.state, held(folder)
    assert "could not go on" in second.trouble[0]
    second.move_to("ended")
    until(lambda: room._listener is None)
    assert (room.state.stage, listens(state)) == ("ended", False)


def test_no_round_opens_for_a_group_that_the_roster_lacks(web, held, folder):
    (folder / "study.toml").write_text(STUDY % '"replies"' + 'roster = "roster.csv"\n')
    (folder / "roster.csv").write_text("stakeholder,weight\nguides,2\n")
    room = held(folder)
    with pytest.raises(InputError, match='no row for "Agency"'):
        room.open_round(method="points", **ASKING)
    room.open_round(method="points", **ASKING | {"stakeholders": ["Guides"]})
    send(web, room, reply_to(room))
    assert len(fishwheel.score(folder)["respondents"]) == 1


def test_results_follow_a_file_beside_the_studys_folder(web, room, folder):
    outline = (folder / "o.md").rename(folder.parent / "o.md")
    (folder / "study.toml").write_text((STUDY % '"replies"').replace("o.md", "../o.md"))
    send(web, room, reply_to(room))
    until(lambda: room.results.current().priorities)
    outline.write_text("# A lake\n- Catch\n- Cost\n")
    assert not room.results.current().priorities


def test_an_outline_that_changes_during_a_round_loses_no_reply(web, room, folder):
    outline = (folder / "o.md").read_text()
    (folder / "o.md").write_text(outline.replace("Quiet", "Peace"))
    assert send(web, room, reply_to(room)) == "received"
    until(lambda: not room.results.current().working)
    assert "Quiet" in room.results.current().problems[0]
    (folder / "o.md").write_text(outline)
    until(lambda: room.results.current().priorities)
    assert room.results.current().priorities["issues"]["priority"].tolist() == [0.25] * 4


def test_invented_answers_are_set_aside_and_undo_takes_no_reply(web, held, tmp_path):
    study = fishwheel.init("blank", tmp_path / "blank")
    before, room = study.read_bytes(), held(study.parent)
    room.open_round(method="points", **ASKING)
    send(web, room, reply_to(room))
    assert len(fishwheel.score(study)["respondents"]) == 1
    while change := room.store.last_change():
        room.store.undo(change.number)
    assert (study.read_bytes(), len(kept(study.parent))) == (before, 1)
    room.open_round(method="points", **ASKING)
    assert room.state.form.round == 2
    assert len(fishwheel.score(study)["respondents"]) == 1


def test_the_room_sees_the_decision_of_run_and_no_stakeholder(web, held, tmp_path):
    study = fishwheel.init("blank", tmp_path / "blank")
    room = held(study.parent)
    room.open_round(method="points", **ASKING)
    send(web, room, reply_to(room))
    _, decision = room_results(study, Memory())
    assert decision.answer[0] == fishwheel.run(study).answer[0]
    table = decision.sections[0].blocks[0]
    assert table.frame.shape[0] > 1
    assert "Guides" not in f"{decision.answer}{table.frame.to_csv()}{table.caption}"


def test_results_follow_a_correction(web, room):
    def refreshed():
        until(lambda: not room.results.current().working)
        issues = room.results.current().priorities["issues"]
        return dict(zip(issues["issue"], issues["priority"], strict=True))

    send(web, room, reply_to(room, person=2, stakeholder="Agency"))
    send(web, room, reply_to(room))
    assert refreshed()["Catch"] == 0.25
    correction = reply_to(room, second=1)
    correction["points"][1]["points"] = 90
    send(web, room, correction)
    weights = {"Access": 50, "Catch": (90 * 50) ** 0.5, "Cost": 50, "Quiet": 50}
    assert refreshed() == pytest.approx({k: v / sum(weights.values()) for k, v in weights.items()})


def test_the_screens_withhold_few_answers_and_outlast_a_broken_study(web, app):
    folder, study = app.study("blank", "few")
    asking = {"address": "127.0.0.1", "language": "es", "method": "points", "groups": "Guides"}
    assert web.post(f"{study}meeting/open", json=asking | {"groups": " "}).status_code == 422
    assert "set aside" in web.post(f"{study}meeting/open", json=asking).json()["message"]
    assert web.get(f"{study}findings").json()["problems"] == []
    room = SimpleNamespace(state=read_state(Store(folder)))
    assert send(web, room, reply_to(room, name="<b>Given</b>")) == "received"
    web.post(f"{study}meeting/move", json={"stage": "revealed"})
    wall = web.get(f"{study}meeting/projected").text
    assert "Too few have answered" in wall
    assert "Given" not in wall
    assert "&lt;b&gt;Given" in web.get(f"{study}meeting").text
    (folder / "study.toml").write_text("[")
    assert "End the meeting" in web.get(f"{study}meeting").text
    assert web.get(f"{study}meeting/projected").status_code == 200
    assert web.post(f"{study}meeting/move", json={"stage": "ended"}).status_code == 200

"""An open meeting and a change to undo, as the app first stored them. Never edit format-1."""

import json
import shutil
from pathlib import Path

import httpx
import pytest

import fishwheel
from fishwheel.app.meeting import state
from fishwheel.app.meeting.meeting import Meeting
from fishwheel.app.workspace import Workspace
from fishwheel.study.store import Store


@pytest.fixture
def store(tmp_path):
    return Store(shutil.copytree(Path(__file__).with_name("format-1") / "lake", tmp_path / "lake"))


def test_a_stored_change_is_undone(store):
    assert store.undo(store.last_change().number).what == "the objectives"
    assert store.read("objectives.md") == b"# A lake\n- Catch\n- Cost\n"
    assert store.read("notes.txt") is None


def test_a_change_of_a_later_format_is_not_offered(store):
    (record,) = store.folder.glob(".fishwheel/undo/*.json")
    record.write_text(json.dumps(json.loads(record.read_text()) | {"format": 2}))
    assert store.last_change() is None


def test_a_stored_meeting_takes_a_reply_to_its_form(store, monkeypatch):
    stored = json.loads(store.read(state.STATE_FILE))
    monkeypatch.setattr(state, "_home", lambda _: stored["home"])  # as if it had not been copied
    store.undo(store.last_change().number)
    meeting = Meeting(Workspace(store.folder), store)
    meeting.reopen("127.0.0.1")
    reply = {"goal": "A lake", "form": stored["form"]["code"], "round": 1, "reply": "0" * 12}
    reply |= {"saved": "2030-01-01T00:00:00.000Z", "stakeholder": "Guides"}
    given = {"Catch": 75, "Cost": 25}
    reply["points"] = [{"parent": "A lake", "item": k, "points": v} for k, v in given.items()]
    link = f"http://{meeting.state.host}/{stored['code']}"
    try:
        assert httpx.get(link, timeout=60, trust_env=False).text == stored["form"]["page"]
        httpx.post(f"{link}/reply", json=reply, timeout=60, trust_env=False).raise_for_status()
    finally:
        meeting.move_to("ended")
    assert fishwheel.score(store.folder)["issues"]["global"].max() == pytest.approx(0.75)

"""What is remembered of a study's meeting, so that it outlasts the app. It is a stored format."""

import hashlib
import os
import secrets
import time
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from fishwheel.files import write_together
from fishwheel.inputs.meeting import Form
from fishwheel.study.store import OWN_FOLDER, Store
from surveys.errors import InputError
from surveys.questionnaires.questions import Method

STATE_FILE = f"{OWN_FOLDER}/meeting.json"
STALE_AFTER = 8 * 3600  # seconds since the facilitator last did anything
CODE_LENGTH = 7
_LETTERS = "23456789abcdefghjkmnpqrstuvwxyz"  # none that looks like another


class State(BaseModel):
    """The meeting and its latest round."""

    model_config = ConfigDict(frozen=True)

    format: Literal[1] = 1
    home: str = ""  # tells this folder from any copy of it
    touched: float = 0
    mark: str  # which each reply carries
    code: str = Field(min_length=CODE_LENGTH)
    address: str
    port: int = Field(ge=0, lt=2**16)
    folder: str  # of the replies, within the study's
    method: Method
    language: str
    form: Form
    stage: Literal["open", "closed", "revealed", "ended"]

    @property
    def host(self) -> str:
        return f"{self.address}:{self.port}"

    @property
    def link(self) -> str:
        return f"http://{self.host}/{self.code}"

    @property
    def is_stale(self) -> bool:
        return abs(time.time() - self.touched) > STALE_AFTER


def new_code() -> str:
    """One of 27 thousand million."""
    return "".join(secrets.choice(_LETTERS) for _ in range(CODE_LENGTH))


def read_state(store: Store) -> State | None:
    """None unless a meeting was held in this very folder."""
    try:
        state = State.model_validate_json(store.read(STATE_FILE) or b"")
        return state if state.home == _home(store) else None
    except (ValidationError, InputError, OSError):
        return None


def write_state(store: Store, state: State) -> State:
    """Put it on disk, and give it back as written."""
    store.path(OWN_FOLDER).mkdir(exist_ok=True)
    state = state.model_copy(update={"home": _home(store), "touched": time.time()})
    path = store.path(STATE_FILE)
    write_together(path.parent, {path.name: state.model_dump_json().encode()})
    return state


def _home(store: Store) -> str:
    folder = store.path(OWN_FOLDER).resolve()
    return hashlib.sha256(os.fsencode(f"{folder.stat().st_ino} {folder}")).hexdigest()

"""Results appear whole or not at all, and nothing else is lost."""

import errno
import hashlib
import itertools
import json
import os
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest

from fishwheel.files import write_whole
from fishwheel.reports.formats.folder import new_folder
from fishwheel.reports.result import Result
from surveys.errors import InputError

FRAME = pd.DataFrame({"n": [1]})
FIRST = Result(title="first", tables={"old": FRAME, "both": FRAME})
SECOND = Result(title="second", tables={"both": FRAME + 1, "new": FRAME})


def contents(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def test_a_result_is_its_report_workbook_tables_and_marker(tmp_path):
    report = FIRST.save(tmp_path / "a" / "b")
    expected = {"report.html", "results.xlsx", "old.csv", "both.csv", "warnings.csv"}
    assert {path.name for path in report.parent.iterdir()} == expected | {"fishwheel.json"}
    marker = json.loads((report.parent / "fishwheel.json").read_text())
    assert (marker["format"], set(marker["files"])) == (1, expected)
    assert [path.name for path in tmp_path.iterdir()] == ["a"]


def test_the_report_gives_each_inputs_hash_but_not_where_it_lives(tmp_path):
    (tmp_path / "book.xlsx").write_bytes(b"abc")
    result = replace(FIRST, inputs=(tmp_path / "book.xlsx#Catch",), settings={"seed": "4711"})
    page = result.save(tmp_path / "out").read_text(encoding="utf-8")
    assert "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad" in page
    assert "4711" in page and "book.xlsx" in page and str(tmp_path) not in page


def test_an_earlier_result_is_kept_unless_asked(tmp_path):
    FIRST.save(tmp_path)
    before = contents(tmp_path)
    with pytest.raises(InputError, match="--overwrite"):
        SECOND.save(tmp_path)
    assert contents(tmp_path) == before


def test_overwriting_removes_only_its_own_unedited_leftovers(tmp_path):
    replace(FIRST, tables={**FIRST.tables, "edited": FRAME}).save(tmp_path)
    (tmp_path / "edited.csv").write_text("my notes")
    (tmp_path / "mine.csv").write_text("mine")
    SECOND.save(tmp_path, overwrite=True)
    assert not (tmp_path / "old.csv").exists()
    assert (tmp_path / "both.csv").read_text().split() == ["n", "2"]
    assert [(tmp_path / f"{n}.csv").read_text() for n in ("edited", "mine")] == ["my notes", "mine"]


@pytest.mark.parametrize("name", ["both.csv", "report.html", "fishwheel.json"])
def test_someone_elses_file_is_never_replaced(tmp_path, name):
    (tmp_path / name).write_text("mine")
    with pytest.raises(InputError, match=name):
        FIRST.save(tmp_path, overwrite=True)
    assert contents(tmp_path) == {tmp_path / name: b"mine"}


def test_an_input_is_never_replaced_even_if_an_earlier_result_wrote_it(tmp_path):
    FIRST.save(tmp_path)
    with pytest.raises(InputError, match="replace this input"):
        replace(SECOND, inputs=(tmp_path / "both.csv",)).save(tmp_path, overwrite=True)
    replace(SECOND, inputs=(tmp_path / "old.csv",)).save(tmp_path, overwrite=True)
    assert (tmp_path / "old.csv").exists()


def test_a_marker_names_no_file_outside_its_folder(tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "mine.csv").write_bytes(b"mine")
    files = {"../mine.csv": hashlib.sha256(b"mine").hexdigest(), "report.html": ""}
    (tmp_path / "out" / "fishwheel.json").write_text(json.dumps({"format": 1, "files": files}))
    FIRST.save(tmp_path / "out", overwrite=True)
    assert (tmp_path / "mine.csv").exists()


def test_a_result_of_the_first_format_can_be_replaced(tmp_path):
    (tmp_path / "risk.csv").write_bytes(b"abc")
    (tmp_path / "fishwheel.json").write_text(
        '{"format": 1, "title": "Lake", "inputs": {}, "settings": {"seed": "1"}, "versions": {},'
        ' "files": {"risk.csv":'
        ' "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"}}'
    )
    FIRST.save(tmp_path, overwrite=True)
    assert not (tmp_path / "risk.csv").exists()


def test_a_result_of_a_newer_format_is_left_alone(tmp_path):
    (tmp_path / "fishwheel.json").write_text('{"format": 2}')
    with pytest.raises(InputError, match="Upgrade"):
        FIRST.save(tmp_path, overwrite=True)


@pytest.mark.parametrize("folder", [".", "new/deeper"])
def test_a_full_disk_changes_nothing(tmp_path, monkeypatch, folder):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    FIRST.save(tmp_path)
    before = contents(tmp_path)
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="disk is full"):
        SECOND.save(tmp_path / folder, overwrite=True)
    assert contents(tmp_path) == before


def test_a_workbook_open_in_excel_changes_nothing(tmp_path, monkeypatch):
    def locked(source, target, rename=Path.replace):
        if source == tmp_path / "results.xlsx":
            raise PermissionError(errno.EACCES, "The file is being used by another process")
        return rename(source, target)

    FIRST.save(tmp_path)
    before = contents(tmp_path)
    monkeypatch.setattr(Path, "replace", locked)
    monkeypatch.setattr("fishwheel.files.LOCK_WAITS", (0, 0))
    with pytest.raises(InputError, match=r"results\.xlsx: this file is locked\. Close it"):
        SECOND.save(tmp_path, overwrite=True)
    assert contents(tmp_path) == before


def test_a_brief_lock_on_any_rename_is_waited_out(tmp_path, monkeypatch):
    refusals = itertools.cycle([True, True, False])

    def briefly_locked(source, target, rename=Path.replace):
        if next(refusals):
            raise PermissionError(errno.EACCES, "The file is being used by another process")
        return rename(source, target)

    monkeypatch.setattr(Path, "replace", briefly_locked)
    monkeypatch.setattr("fishwheel.files.LOCK_WAITS", (0, 0))
    path = tmp_path / "new" / "form.html"
    for data in (b"in a new folder", b"in place of the first"):
        write_whole(path, data, overwrite=True)
        assert contents(path.parent) == {path: data}


@pytest.mark.parametrize("step", range(12))
@pytest.mark.parametrize("moved", [False, True])
def test_an_interrupt_at_any_step_changes_nothing(tmp_path, monkeypatch, step, moved):
    steps = iter(range(99))

    def interrupted(source, target, rename=Path.replace):
        now = next(steps) == step
        if moved or not now:
            rename(source, target)
        if now:
            raise KeyboardInterrupt

    FIRST.save(tmp_path)
    before = contents(tmp_path)
    monkeypatch.setattr(Path, "replace", interrupted)
    with pytest.raises(KeyboardInterrupt):
        SECOND.save(tmp_path, overwrite=True)
    assert contents(tmp_path) == before


def test_a_file_cannot_be_a_results_folder(tmp_path):
    (tmp_path / "file").touch()
    for folder in ("file", "file/inside"):
        with pytest.raises(InputError, match="this is a file"):
            FIRST.save(tmp_path / folder)


def test_a_single_file_is_replaced_only_when_asked(tmp_path):
    path = tmp_path / "forms" / "form.html"
    write_whole(path, b"one", overwrite=False)
    with pytest.raises(InputError, match="--overwrite"):
        write_whole(path, b"two", overwrite=False)
    write_whole(path, b"three", overwrite=True)
    assert contents(path.parent) == {path: b"three"}


def test_a_new_folder_takes_the_first_free_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("lake").mkdir()
    Path("lake-2").touch()
    assert new_folder("lake") == Path("lake-3")

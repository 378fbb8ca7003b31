"""Who gets in, and what the app can reach. Every request goes to the test's own server."""

import base64
import http.client
import json
from contextlib import suppress
from urllib.parse import urlsplit

import pytest

from fishwheel.app.site import MOST_BYTES


def test_the_link_is_on_loopback_and_works_with_no_cookie(app):
    assert urlsplit(app.link).hostname == "127.0.0.1"
    response = app.client.get(app.link)
    assert response.status_code == 200
    assert "set-cookie" not in response.headers
    assert "default-src 'none'" in response.headers["content-security-policy"]


@pytest.mark.parametrize("path", ["/", "/static/app.css", "/wrong/", "/é/", "/study/x/"])
def test_nothing_is_served_without_the_key(app, path):
    assert app.client.get(f"http://{urlsplit(app.link).netloc}{path}").status_code == 403


def test_part_of_the_key_is_not_enough(app):
    assert app.client.get(f"{app.link[:-2]}/").status_code == 403


@pytest.mark.parametrize(
    "headers",
    [
        {"host": "elsewhere.example"},
        {"origin": "http://elsewhere.example"},
        {"origin": "null"},
        {"origin": "http://127.0.0.1:1"},
    ],
)
def test_a_request_by_way_of_another_site_changes_nothing(app, headers):
    response = app.client.post("begin", json={"title": "intruder"}, headers=headers)
    assert response.status_code == 403
    assert not (app.folder / "intruder").exists()


@pytest.mark.parametrize("body", ["[]", "{", "[" * 100_000])
def test_only_the_apps_own_forms_are_taken(app, body):
    kind = {"content-type": "application/json"}
    assert app.client.post("begin", content=body, headers=kind).status_code == 400
    assert app.client.post("begin", content="{}").status_code == 400


def test_too_large_a_request_is_refused_unread(app):
    link = urlsplit(app.link)
    connection = http.client.HTTPConnection(link.netloc)
    connection.request("POST", f"{link.path}begin", headers={"content-length": MOST_BYTES + 1})
    assert connection.getresponse().status == 413
    connection.close()
    assert app.client.post("begin", content=iter([b"{}"])).status_code == 411


@pytest.mark.parametrize("way", ["dots", "absolute", "link", "pattern"])
def test_a_study_cannot_name_a_file_outside_the_folder(app, way):
    folder, address = app.study("blank", f"reach-{way}")
    secret = app.folder.parent / "secret.csv"
    secret.write_text("stakeholder,parent,item,weight\nA,hush hush,b,1\n")
    (folder / "link.csv").symlink_to(secret)
    name = {"dots": "../../secret.csv", "absolute": secret, "pattern": "../../*.csv"}
    study = folder / "study.toml"
    study.write_text(study.read_text().replace("answers.csv", str(name.get(way, "link.csv"))))
    found = app.client.get(f"{address}findings")
    assert "outside the folder" in found.json()["problems"][0]["text"]
    assert "hush" not in found.text


@pytest.mark.parametrize("pattern", ["*/*.csv", "**/../**/../*/*.csv"])
def test_a_pattern_lists_no_folder_outside(app, pattern):
    folder, address = app.study("blank", f"listing-{len(pattern)}")
    private = app.folder.parent / "private"
    private.mkdir(exist_ok=True)
    (private / "hush.csv").touch()
    if ".." not in pattern:
        (folder / "link").symlink_to(private)
    study = folder / "study.toml"
    study.write_text(study.read_text().replace("answers.csv", pattern))
    found = app.client.get(f"{address}findings").text
    assert "outside the folder" in found
    assert "hush" not in found


def test_odd_links_and_names_close_no_screen(app, tmp_path):
    folder, address = app.study("blank", "odd")
    (folder / ".fishwheel").symlink_to(tmp_path)
    (folder / "answers.csv").unlink()
    (folder / "answers.csv").symlink_to("answers.csv")
    with suppress(OSError):  # not every disk takes a name that is not UTF-8
        (folder / "caf\udce9.csv").touch()
    for screen in ("", "files", "answers", "meeting", "findings"):
        assert app.client.get(address + screen).status_code < 500
    cells = json.dumps({"cells": [["Strategy", "Cost"], ["\ud83d", "1"]]})
    kind = {"content-type": "application/json"}
    assert "half of" in app.client.post(f"{address}consequences", content=cells, headers=kind).text
    assert not list(tmp_path.iterdir())


def test_a_linked_folder_is_no_study(app, tmp_path):
    (tmp_path / "study.toml").write_text('format = 1\ntitle = "Elsewhere"\n')
    (app.folder / "linked").symlink_to(tmp_path)
    assert "Elsewhere" not in app.client.get("").text
    assert app.client.get("study/linked/").status_code == 404
    assert app.client.get("study/%2E%2E/").status_code == 404


def test_a_copied_folder_stays_inside(app):
    text = base64.b64encode(b"format = 1\n").decode()
    names = ["far/study.toml", "far/../../out.txt", "far/a\\..\\..\\..\\out.txt", "/far/kept.txt"]
    app.client.post("copy", json={"folder": [{"name": name, "data": text} for name in names]})
    assert sorted(path.name for path in (app.folder / "far").iterdir()) == [
        "kept.txt",
        "study.toml",
    ]
    assert not list(app.folder.parent.rglob("out.txt"))

import base64
import html
import io
import json
import re

import openpyxl
import pytest
from playwright.sync_api import expect

import fishwheel
from fishwheel.study.editing import document_of
from fishwheel.study.locating import starting_points
from fishwheel.study.named_files import files_in, namings

MARKUP = "<img src=x onerror=alert(1)>"


def contents(folder):
    return {name: (folder / name).read_bytes() for name in files_in(folder)}


def upload(name, data):
    return {"name": name, "mimeType": "application/octet-stream", "buffer": data}


def send(app, address, page, action, files=None, **fields):
    """Post as a form of this page would."""
    seen = re.search(r"data-seen='(.*?)'", app.client.get(address + page).text)[1]
    sent = [{"name": n, "data": base64.b64encode(d).decode()} for n, d in (files or {}).items()]
    fields |= {"seen": json.loads(html.unescape(seen)), "files": sent}
    return app.client.post(address + action, json=fields)


def workbook(folder, **sheets):
    book, data = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, name in sheets.items():
        sheet = book.create_sheet(title)
        headings, *rows = (line.split(",") for line in (folder / name).read_text().splitlines())
        for row in headings, *([float(text) for text in row] for row in rows):
            sheet.append(row)
    book.save(data)
    return data.getvalue()


@pytest.mark.parametrize("origin", starting_points())
def test_every_file_that_a_study_names_is_found(origin):
    folder = starting_points()[origin]
    data = (folder / "study.toml").read_bytes()
    live = re.sub(r"(?m)(^|\s)#.*", "", data.decode())
    expected = set(re.findall(r'"([\w/-]+\.(?:csv|md))"', live))
    assert {each.file for each in namings(document_of(data), folder)} == expected


def test_saving_what_was_not_touched_changes_no_byte(app, page, sent):
    folder, address = app.study("blank", "untouched")
    (folder / "odd.csv").write_bytes('Fänge\r\nyear;x\r\n1; 2,50\r\n2;"a\nb"'.encode("cp1252"))
    (folder / "odd.txt").write_bytes("\n\x1b[1m x\r\ny\n".encode("utf-16"))
    before = contents(folder)
    for name in before:
        page.goto(f"{address}file?name={name}")
        assert sent(page.get_by_role("button", name="Save")) == "Nothing had changed."
    assert contents(folder) == before


def test_a_missing_file_is_listed_and_one_dropped_in_can_be_undone(app, page, saved):
    folder, address = app.study("catch-age", "dropped")
    before = contents(folder)
    page.goto(f"{address}file?name=catch.csv")
    assert saved(page.get_by_role("button", name="Remove").click) == "Removed catch.csv."
    assert "catch.csv" in page.get_by_role("table", name="Missing files").inner_text()
    new = upload("Catch.CSV", b"Our catch\nYear;value\n2010;1,5\n2011;lots\n2012;3\n")
    assert saved(lambda: page.get_by_label("Drop files").set_input_files(new)) == "Added catch.csv."
    assert "semicolons" in page.locator(".facts").inner_text()
    assert page.locator(".grid [aria-invalid]").input_value() == "lots"
    assert page.locator("p.problem", has_text="lots").count() == 1
    for _ in range(2):
        saved(page.get_by_role("button", name="Undo").click)
    assert contents(folder) == before


def test_a_workbooks_sheets_take_the_place_of_two_files(app, page, saved):
    folder, address = app.study("production", "sheets")
    book = upload("our data.xlsx", workbook(folder, Landings="catch.csv", Index="cpue.csv"))
    for name, sheet in ("catch.csv", "Landings"), ("cpue.csv", "Index"):
        page.goto(f"{address}file?name={name}")
        saved(lambda: page.get_by_label("Drop a file").set_input_files(book))
        page.get_by_label("Sheet for").last.select_option(sheet)
        saved(page.get_by_role("button", name="Save the choice").click)
    text = (starting_points()["production"] / "study.toml").read_text()
    text = text.replace('"catch.csv"', '"our data.xlsx#Landings"')
    expected = text.replace('"cpue.csv"', '"our data.xlsx#Index"')
    assert document_of((folder / "study.toml").read_bytes()) == document_of(expected.encode())
    fishwheel.check(folder)

    def replace(**sheet):
        files, name = {"cpue.csv": b"year,value\n2001,1\n"}, "our data.xlsx"
        return send(app, address, f"file?name={name}", "file/replace", files, name=name, **sheet)

    assert "several sheets" in replace().text
    replace(sheet="Index").raise_for_status()
    stock = document_of((folder / "study.toml").read_bytes())["production"]
    assert (stock["catch"], stock["index"][0]["file"]) == ("our data.xlsx#Landings", "cpue-2.csv")


def test_a_study_file_that_cannot_be_read_is_mended_at_its_line(app, page, saved):
    folder, address = app.study("blank", "mended")
    sound = (folder / "study.toml").read_text()
    broken = sound.replace("survival = 0.65", "survival = 65%")
    line = sound[: sound.index("survival = 0.65")].count("\n") + 1
    (folder / "study.toml").write_text(broken)
    page.goto(f"{address}files")
    page.get_by_role("link", name="study.toml").click()
    page.get_by_role("button", name=f"Go to line {line}").click()
    box = page.get_by_role("textbox")
    assert box.evaluate("box => box.value.slice(box.selectionStart)").startswith("survival = 65%")

    box.fill(f"{sound}\n[[strategy\n")
    page.get_by_role("button", name="Save").click()
    expect(page.locator("#cursor")).to_have_text(f"Line {sound.count(chr(10)) + 2}", timeout=60_000)
    assert box.input_value().endswith("[[strategy\n")
    assert (folder / "study.toml").read_text() == broken

    box.fill(sound.replace("survival = 0.65", "survival = 65"))
    saved(page.get_by_role("button", name="Save").click)
    assert "stock.survival" in page.locator("#at-lines").inner_text()


def test_a_change_made_elsewhere_is_not_overwritten(app, page):
    folder, address = app.study("production", "elsewhere")
    page.goto(f"{address}file?name=catch.csv")
    (folder / "catch.csv").write_text("year,value\n2001,1\n")
    page.get_by_label("value, row 1", exact=True).fill("7")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_text("changed in another tab")).to_be_visible(timeout=60_000)
    assert (folder / "catch.csv").read_text() == "year,value\n2001,1\n"


def test_only_the_studys_own_files_are_in_reach_and_none_is_shown_as_a_page(app):
    folder, address = app.study("blank", "reach")
    (app.folder / "beside.csv").write_text("secret,x\n1,2\n")
    files = {"page.html": MARKUP.encode(), "cells.csv": f"{MARKUP},b\n{MARKUP},1\n".encode()}
    send(app, address, "files", "files", files | {".fishwheel/x": b"x"}).raise_for_status()
    (folder / "link.csv").symlink_to(app.folder / "beside.csv")
    (folder / "own.json").symlink_to(folder / ".fishwheel/undo/1.json")
    assert not (folder / ".fishwheel/x").exists()
    assert not re.search(r"link\.csv|own\.json|\.fishwheel", app.client.get(f"{address}files").text)
    for name in ".fishwheel/undo/1.json", "own.json", "link.csv", "../beside.csv", "", "\0":
        for screen in "file", "file/download":
            assert app.client.get(address + screen, params={"name": name}).status_code == 422
        for action in "remove", "text", "replace", "cells":
            sent = send(app, address, "files", f"file/{action}", {"a.csv": b"1"}, name=name)
            assert sent.status_code == 422
    for name, data in files.items():
        assert "<img" not in app.client.get(f"{address}file?name={name}").text
        got = app.client.get(f"{address}file/download?name={name}")
        assert (got.content, got.headers["content-type"]) == (data, "application/octet-stream")


def test_a_table_changed_as_text_keeps_its_encoding_and_line_ends(app):
    folder, address = app.study("production", "as-text")
    (folder / "catch.csv").write_bytes("Fänge\r\nyear;value\r\n2001;5\r\n".encode("cp1252"))
    text = "Fänge\nyear;value\n2001;6\n"
    send(app, address, "file?name=catch.csv", "file/text", name="catch.csv", text=text)
    assert (folder / "catch.csv").read_bytes() == text.replace("\n", "\r\n").encode("cp1252")


def test_comparisons_among_the_answers_are_not_called_bad_numbers(app):
    folder, address = app.study("blank", "matrix")
    (folder / "answers.csv").write_text(",Weir,Sonar\nWeir,1,3\nSonar,1/3,1\n")
    shown = app.client.get(f"{address}file?name=answers.csv").text
    assert "1/3" in shown
    assert not re.search("not a number|unreadable", shown)


def test_what_would_close_the_study_is_refused(app):
    folder, address = app.study("blank", "refused")
    before = contents(folder)
    assert send(app, address, "files", "files", {"study.toml": b"[x"}).status_code == 422
    assert send(app, address, "files", "files", {"objectives.md": b""}).status_code == 422
    assert send(app, address, "files", "file/remove", name="study.toml").status_code == 422
    assert contents(folder) == before


@pytest.mark.parametrize(
    "data",
    [b"", b"a,b\n", b"PK\x03\x04cut", b"\x01\x02" * 99, b'a,a\n1,"2\n3,4', b"<html>", b"1\n2"],
)
def test_a_file_that_is_no_table_still_has_its_page(app, data, request):
    folder, address = app.study("production", f"odd-{request.node.callspec.indices['data']}")
    (folder / "catch.csv").write_bytes(data)
    assert app.client.get(f"{address}file?name=catch.csv").status_code == 200

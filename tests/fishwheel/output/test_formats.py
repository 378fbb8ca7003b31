"""One result in every format: the same values, and users' text as typed."""

import csv
import io
import json
import math
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pandas as pd
import pytest

from fishwheel.reports.blocks import Column, Plot, Section, View
from fishwheel.reports.formats import spreadsheets
from fishwheel.reports.formats.cells import cells_of
from fishwheel.reports.formats.plain import PlainTable
from fishwheel.reports.formats.svg import as_svg
from fishwheel.reports.plotting import wrap, year_axis
from fishwheel.reports.result import Result
from surveys.confinement import confined_to

LABELS = [
    "<script>window.ran = 1</script>",
    "=SUM(A1)",
    "+1+1",
    "@home",
    "-2+3",
    "{=1+1}",
    "$x$ and $\\frac$",
    "[bold]loud[/bold]",
    ":fish:",
    "../x",
    "{{ 7 * 7 }}",
    "<r>rich</r>",
    "https://example.org",
    "_hidden",
    "NA",
    "1.10",
    "Pêcheurs",
    "漁業協同組合",
    "صيادون",
]


def bars(figure):
    axes = figure.subplots()
    axes.barh(range(len(LABELS)), 1, tick_label=[wrap(label, 60) for label in LABELS])


@pytest.fixture(scope="module")
def result():
    frame = pd.DataFrame({"label": LABELS, "value": -np.arange(len(LABELS)) / 2})
    blocks = (LABELS[0], View(frame, caption=LABELS[0]), Plot("bars", LABELS[0], bars))
    return Result(
        title=LABELS[0],
        tables={"labels": frame},
        answer=(LABELS[0], f"Why: {LABELS[0]}"),
        warnings=(LABELS[1],),
        alerts=(LABELS[0],),
        sections=(Section(LABELS[0], blocks, brief=True),),
        settings={"seed": "7"},
    )


@pytest.fixture(scope="module")
def saved(result, tmp_path_factory):
    return result.save(tmp_path_factory.mktemp("formats") / "out").parent


def test_json_has_nulls_whole_years_and_always_warnings():
    frame = pd.DataFrame(
        {
            "year": [1992.0, math.nan, 1994.0],
            "value": [math.inf, math.nan, 2.0],
            "count": pd.array([1, None, 3], dtype="Int64"),
            "mixed": [np.float32(0.5), np.bool_(True), None],
        }
    )
    text = Result(title="t", tables={"series": frame}).to_json()
    assert '"year": 1992,' in text
    assert json.loads(text, parse_constant=pytest.fail) == {
        "series": [
            {"year": 1992, "value": None, "count": 1, "mixed": 0.5},
            {"year": None, "value": None, "count": None, "mixed": True},
            {"year": 1994, "value": 2.0, "count": 3, "mixed": None},
        ],
        "warnings": [],
    }


def test_json_keeps_labels_and_lists_alerts_first(result):
    tables = json.loads(result.to_json().encode("ascii"))
    assert [row["label"] for row in tables["labels"]] == LABELS
    assert [row["message"] for row in tables["warnings"]] == LABELS[:2]


def test_terminal_shows_markup_as_typed(result):
    text = str(result)
    assert [label for label in LABELS if label not in text] == []


def test_terminal_spells_out_control_characters():
    view = View(pd.DataFrame({"a\x1b[2J": ["b\x1b]0;x\x07\r"]}))
    sections = (Section("\x9b1m", (view,), brief=True),)
    text = str(Result(title="\x1b[31m", tables={}, warnings=("\x08",), sections=sections))
    assert "\\x1b[31m" in text
    assert text.replace("\n", "").isprintable()


def test_terminal_never_cuts_a_number_and_says_what_it_leaves_off():
    frame = pd.DataFrame({f"column {n}": [123_456_789 + n] * 40 for n in range(12)})
    text = str(Result(title="t", tables={}, sections=(Section("s", (View(frame),), brief=True),)))
    assert all(f"{123_456_789 + n:,}" in text for n in range(12))
    assert "10 more rows" in text


def test_cells_round_for_display_without_hiding_a_small_risk():
    frame = pd.DataFrame(
        {
            "year": [2026, 2027],
            "risk": [0.001, 0.24],
            "fish": [15528.4, None],
            "se": [1e-9, 3.14159],
        }
    )
    columns = {name: Column(name, ".0%" if name == "risk" else "") for name in frame}
    assert cells_of(View(frame, columns), most_rows=9).rows == [
        ("2026", "<1%", "15,528", "1e-09"),
        ("2027", "24%", "–", "3.14"),
    ]


def test_csv_defuses_formulas_but_not_negative_numbers(saved):
    data = (saved / "labels.csv").read_bytes()
    assert data.startswith(b"\xef\xbb\xbf")
    rows = list(csv.DictReader(io.StringIO(data.decode("utf-8-sig"))))
    assert [row["label"] for row in rows] == [
        f"'{label}" if label[0] in "=+-@" else label for label in LABELS
    ]
    assert rows[1]["value"] == "-0.5"


def test_csv_without_accents_has_no_byte_order_mark():
    assert spreadsheets.as_csv(PlainTable(["a", "b"], [(1, None)])) == b"a,b\r\n1,\r\n"


@pytest.mark.parametrize("rows_in_memory", [1000, 1])
def test_workbook_holds_text_as_text_and_numbers_as_numbers(
    result, tmp_path, monkeypatch, rows_in_memory
):
    monkeypatch.setattr(spreadsheets, "ROWS_IN_MEMORY", rows_in_memory)
    saved = replace(result, sections=()).save(tmp_path).parent
    book = openpyxl.load_workbook(saved / "results.xlsx")
    assert book.sheetnames == ["labels", "warnings"]
    labels, values = book["labels"]["A"][1:], book["labels"]["B"][1:]
    assert [(c.value, c.data_type, c.hyperlink) for c in labels] == [(x, "s", None) for x in LABELS]
    assert values[1].value == -0.5


def test_a_confined_workbook_needs_no_temporary_folder(monkeypatch, tmp_path):
    monkeypatch.setattr(spreadsheets, "ROWS_IN_MEMORY", 0)
    monkeypatch.setattr(spreadsheets, "TemporaryDirectory", None)
    with confined_to(tmp_path):
        data = spreadsheets.as_workbook({"t": PlainTable(["n"], [(1,)])}, "title")
    assert list(openpyxl.load_workbook(io.BytesIO(data))["t"].values) == [("n",), (1,)]


def test_a_table_too_long_for_a_sheet_continues_on_the_next(monkeypatch):
    monkeypatch.setattr(spreadsheets, "SHEET_ROWS", 2)
    data = spreadsheets.as_workbook({"t": PlainTable(["n"], [(1,), (2,), (3,)])}, "title")
    sheets = {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(io.BytesIO(data))}
    assert sheets == {"t": [("n",), (1,), (2,)], "t (2)": [("n",), (3,)]}


def test_figure_files_hold_labels_as_real_text(saved):
    texts = {
        text.lstrip("\u200b") for text in ElementTree.parse(saved / "bars.svg").getroot().itertext()
    }
    assert set(LABELS) <= texts


def test_year_axes_tick_whole_years():
    def draw(figure):
        axes = figure.subplots()
        axes.plot([2026, 2027], [1, 2])
        axes.set_yticks([])
        year_axis(axes.xaxis)

    svg = ElementTree.fromstring(as_svg(Plot("years", "", draw)))
    assert [text.text for text in svg.findall(".//{*}text")] == ["2026", "2027"]


def test_each_figure_is_drawn_once_at_each_width_and_only_for_a_page(result, tmp_path):
    drawn = []
    plotted = replace(result, sections=(Section("s", (Plot("p", "", drawn.append),), brief=True),))
    assert str(plotted) and plotted.to_json() and not drawn
    plotted.save(tmp_path)
    assert [figure.get_figwidth() for figure in drawn] == [7, 5]


def test_page_shows_labels_as_typed_and_runs_none(saved, browser):
    page = browser.new_page()
    page.goto((saved / "report.html").as_uri())
    assert page.locator("tbody td:first-child").all_inner_texts() == LABELS
    assert page.title() == LABELS[0]
    assert page.evaluate("window.ran") is None
    assert "漁業協同組合" in page.locator("svg text").all_text_contents()
    page.close()

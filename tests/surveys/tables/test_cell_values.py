"""Cells as labels, numbers and comparisons; and which rows count as data."""

from datetime import date, time

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from surveys.errors import InputError
from surveys.tables.cells.numbers import CellError, parse_number, parse_ratio
from surveys.tables.table import read_table


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("a,b\nx,1.234\ny,914\n", [1.234, 914]),
        ('a,b\n"1,2",1.234\n"2,3",5\n', [1.234, 5]),
        ("a;b\nx;1,234\ny;0,5\n", [1.234, 0.5]),
        ("a;b\n0,5;1.234\n1,5;914\n", [1234, 914]),
        ("a;b\n0.5;1.234\n1.5;914\n", [1.234, 914]),
        ('a,b\nx,"1,234"\ny,"1,234,567"\n', [1234, 1234567]),
        ('a,b\n0.5,"1,234"\n1.5,914\n', [1234, 914]),
        ('a,b\nx,"1,234"\ny,"12,5"\n', [1.234, 12.5]),
        ("a,b\nx,12.5%\ny,0\nz,7 %\n", [0.125, 0, 0.07]),
        ("a,b\nx,−3\ny,'-2\nz,+.5\n", [-3, -2, 0.5]),
        ("a,b\nx,NA\ny,\nz,1\n", [np.nan, np.nan, 1]),
        ("b\n12 345\n1 000\n", [12345, 1000]),
    ],
)
def test_numbers(saved, text, values):
    found = read_table(saved(text), required=["b"]).numbers("b", allow_empty=True)
    np.testing.assert_array_equal(found, values)


@pytest.mark.parametrize(
    "text",
    [
        'a,b\nx,"1,234"\ny,914\n',
        "a;b\nx;1,234\ny;914\n",
        "a;b\nx;1.234\ny;914\n",
        "a\tb\nx\t1.234\ny\t914\n",
        "a;b\nx;1,234\ny;0,5\nz;0.5\n",
        "age;b\n1.2;1.234\n1.3;914\n",
        "year;1.2;b\n2001;5;1.234\n2002;6;914\n",
    ],
)
def test_a_mark_that_nothing_settles_is_refused(saved, text):
    with pytest.raises(InputError, match=r"line 2.*ambiguous.*thousands.*Write 1234 or 1[.,]2340"):
        read_table(saved(text), required=["b"]).numbers("b")


def test_a_point_beside_quoted_decimal_commas_is_mentioned(saved):
    assert "1.234 was read as a decimal" in read_table(saved('a,b\n"0,5",1.234\n')).notes[0]
    assert not read_table(saved('a,b\n"Nak, nek",1.234\n')).notes


def test_a_short_row_is_mentioned(saved):
    assert "line 3: the row has fewer" in read_table(saved("a,b,c\n1,2,3\n4,6\n")).notes[0]


def test_a_workbooks_numbers_are_never_ambiguous_and_settle_nothing(workbook):
    table = read_table(workbook(Data=[["a", "b"], [1.234, 0.5], ["0,5", 0.25]]))
    assert table.numbers("a").tolist() == [1.234, 0.5]
    with pytest.raises(InputError, match="ambiguous"):
        read_table(workbook(Data=[["a", "b"], ["1,234", 0.5], [2.5, 1]])).numbers("a")


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ("-9", "leave the cell empty"),
        ("inf", "not a number"),
        ("1e999", "too large"),
        ("1_000", "not a number"),
        ("about 5", "not a number"),
        ("<0.01", "not a number"),
        ("12²", "not a number"),
        ("12 34", "not a number"),
        ("-", "zero or unknown"),
        ("#REF!", "formula"),
        ("1-Feb", "date.*1.2"),
        ("01.02.2026", "date"),
        ("5%", "ambiguous"),
    ],
)
def test_a_cell_that_is_no_number_is_named(saved, cell, cause):
    table = read_table(saved(f"year,b\n2001,1\n2002,{cell}\n"))
    with pytest.raises(InputError, match=f'line [23], column "b".*{cause}'):
        table.numbers("b", allow_empty=True, minimum=0)


def test_limits_of_a_column(saved):
    table = read_table(saved("a,b,c\n25,1.5,\n"))
    for column, options, cause in (
        ("a", {"maximum": 1}, "25% or 0.25"),
        ("b", {"whole": True}, "whole"),
        ("c", {}, "never 0"),
    ):
        with pytest.raises(InputError, match=cause):
            table.numbers(column, **options)


def test_many_problems_are_counted(saved):
    with pytest.raises(InputError, match="90 more") as caught:
        read_table(saved("a,b\n" + "1,x\n" * 100)).numbers("b")
    assert len(caught.value.problems) == 11


@given(st.integers(0, 10**12), st.sampled_from([(",", "."), (".", ","), (" ", ","), ("'", ".")]))
def test_any_grouping_reads_back(cents, marks):
    text = f"{cents / 100:,.2f}".translate(str.maketrans(",.", "".join(marks)))
    assert parse_number(text) == cents / 100


def test_labels_stay_as_typed(saved):
    labels = ["NA", "1.10", "1.1", "007", "null", "<b>", "$x$", "../x", "TRUE", "'Tis", 'a "b"']
    text = "a,b\n" + "".join(f"{label},1\n" for label in labels) + "'=SUM(A1),1\n"
    assert read_table(saved(text)).labels("a") == [*labels, "=SUM(A1)"]


@pytest.mark.parametrize("cell", ["1-Feb", "01. Feb", "Feb-01", "01.02.2026", "2026-02-01"])
def test_an_age_class_made_into_a_date(saved, cell):
    with pytest.raises(InputError, match=r"line 2.*date.*1\.2"):
        read_table(saved(f"age,count\n{cell},5\n")).labels("age")
    with pytest.raises(InputError, match=r"line 1.*date.*1\.2"):
        read_table(saved(f"year,{cell},2.2\n2001,5,6\n"), required=["year"])


def test_age_classes_that_a_workbook_made_the_same(workbook):
    table = read_table(workbook(Data=[["year", 1.1, 1.10], [2001, 5, 6]]), required=["year"])
    with pytest.raises(InputError, match=r"C1.*shortens 1\.10"):
        table.numbers("1.1")


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("3", 3),
        ("1/4", 0.25),
        ("'1/4", 0.25),
        ("=1/4", 0.25),
        ("1 / 4", 0.25),
        ("0 1/4", 0.25),
        ("¼", 0.25),
        ("0,25", 0.25),
        ("1:4", 0.25),
        ("1/2.5", 0.4),
        ("1/10", 0.1),
    ],
)
def test_ratios(text, value):
    assert parse_ratio(text) == value


@pytest.mark.parametrize("text", ["0", "-3", "1/0", "0/1", "-1/-3", "1½", "1/", "x", "01:03", "5%"])
def test_what_is_no_ratio(text):
    with pytest.raises(CellError):
        parse_ratio(text)


@pytest.mark.parametrize("cell", [date(2026, 1, 3), date(2026, 3, 1), "3-Jan", "1/3/2026", 46025])
def test_a_fraction_made_into_a_date_is_never_used(workbook, cell):
    table = read_table(workbook(Guides=[["a", "ratio"], ["x", cell]]))
    with pytest.raises(InputError, match=r'sheet "Guides", cell B2: .*date.*type \'1/3'):
        table.ratios("ratio")


def test_a_ratio_made_into_a_time(workbook):
    with pytest.raises(InputError, match="time"):
        read_table(workbook(Guides=[["a", "ratio"], ["x", time(1, 3)]])).ratios("ratio")


@pytest.mark.parametrize(
    "last",
    [
        "Total,fuel,9",
        "Guides,,",
        "Guides,crowds,high",
        "#1 Lodge,cost,5",
        "Source: Hatchery,cost,5",
        "all,cost,12",
        "\nAnglers,cost,",
    ],
)
def test_a_last_row_that_may_be_data_is_kept(saved, last):
    text = f"stakeholder,item,rating\nGuides,cost,5\nGuides,catch,7\n{last}\n"
    assert len(read_table(saved(text), required=["rating"])) == 3


@pytest.mark.parametrize(
    "last", ["2003,", "2003*,", ",3", "see field book,5", "2OO3,5", "2003 (est.),5"]
)
def test_a_faulty_last_year_is_not_taken_for_a_note(saved, last):
    assert len(read_table(saved(f"year,catch\n2001,1\n2002,2\n{last}\n"))) == 3


def test_a_total_is_known_by_its_sum_and_can_be_kept(saved):
    path = saved("river,catch\nWood,5\nEgegik,7\nTotal,12\n")
    assert read_table(path).text("river") == ["Wood", "Egegik"]
    assert len(read_table(path, keep_totals=True)) == 3
    doubtful = read_table(saved("river,catch\nWood,5\nEgegik,7\nTotal,3\n"))
    assert len(doubtful) == 3 and "was read as data" in doubtful.notes[0]


def test_a_long_table_keeps_every_row_in_order(saved):
    rows = np.arange(60_000)
    text = "a;b\n" + "".join(f"r{row % 7};{row},5\n" for row in rows)
    table = read_table(saved(text))
    np.testing.assert_array_equal(table.numbers("b"), rows + 0.5)
    assert table.text("a") == [f"r{row % 7}" for row in rows]
    assert table.take([59_999]).place(0) == "table.csv, line 60001"

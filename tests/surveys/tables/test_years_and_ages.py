import numpy as np
import pytest

from surveys.errors import InputError
from surveys.tables.years import read_at_age, read_by_age, read_by_year

EXPECTED = {3: {2001: 10, 2002: 11}, 4: {2001: 20, 2002: 21}, 5: {2001: 30, 2002: 31}}
BODY = "2001,10,20,30\n2002,11,21,31\n"


@pytest.mark.parametrize(
    ("text", "plus", "note"),
    [
        ("year,3,4,5\n" + BODY, False, ""),
        ("Year,Age 3,age_4,AGE 5+\n" + BODY, True, ""),
        ("year,X3,4.0,5 and older\n" + BODY, True, ""),
        ("5+,3,year,4\n31,11,2002,21\n30,10,2001,20\n", True, ""),
        ("Catch at age\n,Age,,\nyear,3,4,5\n" + BODY + "Total,21,41,61\n", False, "summary"),
        ("year,3,4,5,Total\n2001,10,20,30,60\n2002,11,21,31,63\n", False, 'column "Total"'),
        ("Season,3,4,5\n" + BODY, False, "as the years"),
        ("year\\age,3,4,5\n" + BODY, False, "as the years"),
        (",3,4,5\n" + BODY, False, "as the years"),
        ("age,2001,2002\n3,10,11\n4,20,21\n5+,30,31\n", True, "ages run down"),
        (",2001,2002\nAge 3,10,11\nAge 4,20,21\nAge 5,30,31\n", False, "ages run down"),
        (
            "year,age,catch\n2001,3,10\n2001,4,20\n2001,5,30\n2002,3,11\n2002,4,21\n2002,5,31\n",
            False,
            "",
        ),
    ],
)
def test_layouts_at_age(saved, text, plus, note):
    reading = read_at_age(saved(text), ages=[3, 4, 5])
    assert reading.frame.to_dict() == EXPECTED
    assert (reading.frame.index.tolist(), list(reading.frame)) == ([2001, 2002], [3, 4, 5])
    assert reading.plus_group == plus
    assert note in " ".join(reading.notes) and bool(note) == bool(reading.notes)


def test_places_survive_sorting_and_transposing(saved):
    reading = read_at_age(saved("age,2002,2001\n4,1,2\n3,3,4\n"))
    assert reading.place(2001, 3) == 'table.csv, line 3, column "2001"'
    assert reading.place(1990, 3) == "table.csv"


def test_a_year_with_no_sample_stays_empty(saved):
    frame = read_at_age(saved("year,3,4\n2001,1,\n2002,,\n"), allow_empty=True).frame
    np.testing.assert_array_equal(frame, [[1, np.nan], [np.nan, np.nan]])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("year,3,4\n2001,5,-9\n", 'line 2, column "4".*-9.*empty'),
        ("year,3,4\n2001,5,-1\n", "-1 is below 0"),
        ("year,3,4\n2001,5,\n", "never 0"),
        ("year,3,4\n2001,1,2\n2001,3,4\n", "line 3.*year 2001 is a duplicate.*line 2"),
        ("year,3,Age 3\n2001,1,2\n", "age 3 is a duplicate"),
        ("year,3,3\n2001,1,2\n", "more than once"),
        ("year,3+,4\n2001,1,2\n", "oldest"),
        ("year,3,4,5\n2001,1,2,3\n", "ages 3 to 5, but the stock has ages 3, 4"),
        ("year,3,4-6\n2001,1,2\n", "not an age"),
        ("year,3,4\n2001,1,2\n202,1,2\n", "mistyped"),
        ("year,3,4\n2001.5,1,2\n", "whole"),
        ("year,3,4\n2001,1,2\n,5,9\n", "line 3"),
        ("year,age,n\n2001,3,1\n2001,4,1\n2002,3,1\n", "no row for age 4 in 2002"),
        ("1,2,3\n4,5,6\n", "no row of headings"),
    ],
)
def test_faults_at_age(saved, text, cause):
    with pytest.raises(InputError, match=cause):
        read_at_age(saved(text), ages=[3, 4])


def test_by_year(saved):
    path = saved("Value,YEAR,se,remark\n5,2002,,late\n4,2001,1,\n")
    reading = read_by_year(path, ["value"], optional=["se", "weight"], allow_empty=True)
    np.testing.assert_array_equal(reading.frame, [[4, 1], [5, np.nan]])
    assert reading.place(2001, "se") == 'table.csv, line 3, column "se"'


def test_by_age(saved):
    reading = read_by_age(saved("age,weight\n8+,2\nAge 7,1\n"), ["weight"])
    assert reading.frame["weight"].to_dict() == {7: 1, 8: 2} and reading.plus_group

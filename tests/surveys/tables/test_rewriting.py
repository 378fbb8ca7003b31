import codecs
import random

import pytest

from surveys.errors import InputError
from surveys.tables.describing import describe, likely_table
from surveys.tables.rewriting import TableText, new_table, text_grid
from surveys.tables.table import read_table
from surveys.tables.typed import as_typed, typed_table

GERMAN = (
    "Fänge im Süden\r\n\r\nyear;value;Gebiet\r\n;t;\r\n"
    '2001; 1.200,5 ;"Süd"\r\n2002;7,25;"zwei\nZeilen"\r\n\r\n2003;3;Ost\r\nQuelle: Behörde\r\n'
)


def opened(data):
    return TableText(data, likely_table(text_grid("t.csv", data)))


def changed(data, row, column, text):
    table = opened(data)
    cells = [list(each) for each in table.cells]
    cells[row][column] = text
    return table.rewritten(cells)


@pytest.mark.parametrize("encoding", ["cp1252", "utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
def test_a_change_touches_only_its_own_line(encoding):
    data = GERMAN.encode(encoding)
    assert opened(data).rewritten(opened(data).cells) == data
    assert opened(data).lines == [5, 6, 9]
    expected = GERMAN.replace("2003;3;", "2003;1234,5;")
    assert changed(data, 3, 1, "1,234.5") == expected.encode(encoding)


def test_the_other_cells_of_a_changed_row_keep_their_line_breaks():
    assert changed(GERMAN.encode(), 2, 1, "8") == GERMAN.replace("7,25", "8").encode()


def test_a_letter_that_the_code_page_lacks_makes_the_file_utf8():
    data = changed(GERMAN.encode("cp1252"), 3, 2, "Łódź")
    assert data == codecs.BOM_UTF8 + GERMAN.replace("Ost", "Łódź").encode()


@pytest.mark.parametrize("separator", [",", ";", "\t", " "])
def test_rows_can_be_added_removed_and_moved_between_a_title_and_a_note(separator):
    draw = random.Random(1)
    rows = [[str(year), str(year % 7), "4"] for year in range(2001, 2007)]

    def text(rows):
        lines = map(separator.join, [["year", "value", "se"], *rows])
        return "\n".join(["Catch", *lines, "#checked"]) + "\n"

    table = opened(text(rows).encode())
    for _ in range(40):
        new = draw.sample([*rows, ["1999", "5", "1"], ["2020", "6", "2"]], draw.randint(2, 8))
        assert table.rewritten([table.cells[0], *new]).decode() == text(new)


def test_columns_can_be_added_and_emptied():
    table = opened(b"year,value,cv\n2001,5,0.2\n2002,6,0.2")
    cells = [["year", "value", "", "se", ""], ["2001", "5", "", "0,5"], ["2002", "6", "", "1"]]
    assert table.rewritten(cells) == b"year,value,se\n2001,5,0.5\n2002,6,1\n"
    with pytest.raises(InputError, match="no heading"):
        table.rewritten([["year", "value", ""], ["2001", "5", "0.3"]])


@pytest.mark.parametrize(
    ("old", "typed", "written"),
    [
        ("year,value\n2001,0.5\n2002,3\n", "1.234", "1.2340"),
        ("year,value\n2001,0.5\n2002,3\n", "12,5 %", "12.5 %"),
        ("year,value\n2001,0.5\n2002,3\n", "$1,234", "$1234"),
        ("year,value\n2001,0.5\n2002,3\n", "1.10", "1.10"),
        ("year,value\n2001,0.5\n2002,3\n", "1,234", None),
        ("year,value\n2001,500\n2002,3\n", "1.234", None),
        ("year;value\n2001;0,5\n2002;3\n", "1,234", "1,2340"),
        ("year;value\n2001;0,5\n2002;3\n", "1.234", None),
        ("year;value\n2001;500\n2002;3\n", "2.5", "2,5"),
    ],
)
def test_a_new_number_takes_the_files_mark_or_is_refused(old, typed, written):
    if written is None:
        with pytest.raises(InputError, match=r'row 2, column "value": .* is ambiguous'):
            changed(old.encode(), 2, 1, typed)
    else:
        assert changed(old.encode(), 2, 1, typed).decode() == f"{old[:-2]}{written}\n"


def test_text_stays_text_and_numbers_stay_numbers(saved):
    names = ["=SUM(A1)", "+10% effort", "-x", "@home", 'a, "b"; c', "1,500"]
    data = new_table("t.csv", [["Strategy", "=Cost"], *([name, "-2,5"] for name in names)])
    assert data.decode().splitlines()[:5] == [
        "Strategy,'=Cost",
        *(f"'{name},-2.5" for name in names[:4]),
    ]
    table = read_table(saved(data))
    assert table.labels("strategy") == names
    assert set(table.numbers("=Cost")) == {-2.5}


def test_only_its_own_column_settles_a_typed_number():
    table = typed_table("Ages", ["a", "b"], [["1,234", "1,234"], ["7", "0,5"]])
    assert table.numbers("b").tolist() == [1.234, 0.5]
    with pytest.raises(InputError) as refusal:
        table.numbers("a")
    (problem,) = refusal.value.problems
    assert (problem.line, problem.key, problem.fix) == (2, "a", "Write 1234 or 1,2340.")


@pytest.mark.parametrize("number", [1.234, -123.456, 0.1 + 0.2, 1e-7, 1e20, 1500.0])
def test_a_shown_number_reads_back_as_itself(number):
    assert typed_table("", ["x"], [[as_typed(number)]]).numbers("x")[0] == number


def test_a_description_tells_how_a_table_was_read(saved):
    told = describe(saved(GERMAN, encoding="cp1252"))
    assert told.facts == {
        "Encoding": "Western European (cp1252)",
        "Separated by": "semicolons",
        "Decimal mark": "a comma",
        "Headings": "line 3",
        "Rows": "3",
        "Years": "2001 to 2003",
    }
    assert told.rows[0] == [2001, 1200.5, "Süd"]
    assert {note.line for note in told.notes} >= {1, 4, 10}


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("wide.csv", "year,3,4\n2001,1,2\n2002,3,4\n"),
        ("corner.csv", "Catch\n,3,4\n2001,1,2\n2002,3,4\n"),
        ("turned.csv", "age,2001,2002\n3,1,3\n4,2,4\n"),
        ("long.csv", "year,age,value\n2001,3,1\n2001,4,2\n2002,3,3\n2002,4,4\n"),
        ("cn.dat", "Catch\n1 2\n2001 2002\n3 4\n1\n1 2\n3 4\n"),
    ],
)
def test_years_and_ages_are_told_in_every_layout(saved, name, text):
    facts = describe(saved(text, name)).facts
    assert (facts["Years"], facts["Ages"]) == ("2001 to 2002", "3 to 4")


def test_data_are_not_taken_for_headings(saved):
    told = describe(saved("model,a,b\nage,3,4\nyear,5,6\n"))
    assert (told.headings, told.notes) == (["model", "a", "b"], ())

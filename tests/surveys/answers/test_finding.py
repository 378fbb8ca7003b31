import pytest

from surveys.answers import finding
from surveys.answers.reading import read_answers
from surveys.errors import InputError


def table(stakeholder):
    return f"stakeholder,item,rating\n{stakeholder},Catch,5\n"


def test_a_folder_says_what_was_skipped(desk):
    for name in (
        "b.csv",
        "a.CSV",
        "~$a.xlsx",
        ".~lock.a.csv#",
        "._a.csv",
        "letter.pdf",
        "old/c.csv",
    ):
        desk.write(name, table(name))
    answers = desk.read()
    assert [path.name for path in answers.files] == ["a.CSV", "b.csv"]
    told = " ".join(answers.warnings)
    for kind in ("changes: 2 files", "hidden file: 1 file", "1 file (.pdf)", "a folder inside"):
        assert kind in told
    assert "letter" not in told


def test_patterns_work_in_a_folder_with_brackets_in_its_name(desk):
    first = desk.write("replies [2026]/a.csv", table("A"))
    desk.write("replies [2026]/late/b.csv", table("B"))
    answers = read_answers([first, first.parent / "**" / "*.csv"], desk.hierarchy)
    assert set(desk.said(answers)) == {"A/", "B/"}
    assert answers.warnings == ("Skipped, as named a second time: 1 file (.csv).",)


def test_a_lock_file_that_a_shell_named_is_skipped(desk):
    files = [desk.write("a.csv", table("A")), desk.write("~$a.xlsx", "lock")]
    assert read_answers(files, desk.hierarchy).files == (files[0],)


def test_missing_files_and_empty_patterns_are_listed_together(desk):
    desk.write("answers.csv", table("A"))
    with pytest.raises(InputError) as raised:
        read_answers([desk.folder / "*.xlsx", desk.folder / "anwsers.csv"], desk.hierarchy)
    assert "no answer files are there" in raised.value.problems[0]
    assert 'Did you mean "answers.csv"?' in raised.value.problems[1]


def test_a_table_of_something_else_is_never_passed_over(desk):
    desk.write("a.csv", table("A"))
    desk.write("catches.csv", "year,tonnes\n2001,350\n2002,410\n")
    assert "catches.csv: no answers were found here" in desk.refusal()


def test_too_many_files_are_refused_unread(desk, monkeypatch):
    monkeypatch.setattr(finding, "MAX_FILES", 1)
    desk.write("a.csv", "")
    desk.write("b.csv", "")
    assert "There are 2 answer files, and the limit is 1" in desk.refusal()

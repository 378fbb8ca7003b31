import random
import zipfile

import openpyxl
import pytest

from surveys.errors import InputError
from surveys.tables import limits
from surveys.tables.table import read_table
from surveys.tables.years import read_at_age, read_by_age, read_by_year

SEEDS = [
    b'Title\nyear,3,4,5+\n2001,1.5,"1,234",3\n2002,4,5,6\nTotal,5.5,1239,9\nNote: x\n',
    b"age;2001;2002\n3;1,5;2%\n4+;1.234;\n",
    b"year\tage\tvalue\n2001\t3\t1/3\n2001\t4\t3-Jan\n",
    b"Catch\n1 2\n2001 2002\n0 1\n1\n1 -1\n4e+05 3\n",
    b"Surveys\n101\nA\n2001 2002\n1 1 0 1\n1 1\n1 5\n2 6\n",
]
PIECES = [
    *(bytes([letter]) for letter in b",;\t|\"'\n\r\0 -+.%/#09e\xff\x81\xe9"),
    *(text.encode() for text in ("year", "age", "Total", "NA", "1e999", "²", "٣", "\ufeff", "“")),
    *(b"\xff\xfe", b"sep=", b"```", b"9" * 30, b"\n\n", b"1-Feb", b"\xe2\x80\x8b"),
]


def mutated(data, chance):
    for _ in range(chance.randint(1, 5)):
        at = chance.randrange(len(data) + 1)
        data = (
            data[:at] + chance.choice([b"", *PIECES]) + data[at + chance.choice([0, 0, 1, 3, 12]) :]
        )
    return data


def read_every_way(path):
    """How many readers gave values; any error but an InputError escapes."""

    def columns():
        table = read_table(path)
        for column in table.columns:
            assert len(table.text(column)) == len(table)
        table.ratios(table.columns[-1], allow_empty=True)

    read = 0
    for reader in (
        columns,
        lambda: read_at_age(path, allow_empty=True),
        lambda: read_by_year(path, ["value"]),
        lambda: read_by_age(path, ["2001"]),
    ):
        try:
            reader()
            read += 1
        except InputError as error:
            assert path.name in error.problems[0]
    return read


@pytest.mark.parametrize("seed", range(len(SEEDS)))
def test_damaged_text_is_read_or_refused_by_name(saved, seed):
    chance = random.Random(seed)
    name = "data.csv" if seed < 3 else "data.dat"
    assert sum(read_every_way(saved(mutated(SEEDS[seed], chance), name)) for _ in range(150))


def test_damaged_workbooks_are_read_or_refused_by_name(workbook, tmp_path):
    chance = random.Random(1)
    with zipfile.ZipFile(workbook(Data=[["year", 3, 4], [2001, 1, 2.5]])) as source:
        parts = {name: source.read(name) for name in source.namelist()}
    read = 0
    for _ in range(60):
        broken = chance.choice([name for name in parts if name.startswith("xl/w")])
        with zipfile.ZipFile(tmp_path / "broken.xlsx", "w") as archive:
            for name, data in parts.items():
                archive.writestr(name, mutated(data, chance) if name == broken else data)
        read += read_every_way(tmp_path / "broken.xlsx")
    assert read


def test_size_is_judged_before_reading(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as stream:
        stream.truncate(limits.MAX_BYTES + 1)
    with pytest.raises(InputError, match="250 MB"):
        read_table(tmp_path / "huge.csv")


def test_a_workbook_is_judged_unpacked(workbook, monkeypatch):
    path = workbook(Data=[["a", "b"], *[[1, 2]] * 2000])
    monkeypatch.setattr(limits, "MAX_BYTES", 2 * path.stat().st_size)
    with pytest.raises(InputError, match="unpacked"):
        read_table(path)


@pytest.mark.parametrize(
    ("rows", "columns", "cause"),
    [(limits.MAX_ROWS, 1, "rows"), (1, limits.MAX_COLUMNS + 1, "columns"), (5000, 10_000, "cells")],
)
def test_shape_of_text(saved, rows, columns, cause):
    with pytest.raises(InputError, match=f"limit of [0-9,]+ {cause}"):
        read_table(saved("a," * (columns - 1) + "a\n" + "1\n" * rows))


def test_a_stray_far_cell_is_refused_before_memory_is_set_aside(tmp_path, open_document):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(tmp_path / "far.xlsx")
    for path in (tmp_path / "far.xlsx", open_document([[1] * 100], repeat=1_000_000)):
        with pytest.raises(InputError, match="stray cells"):
            read_table(path)

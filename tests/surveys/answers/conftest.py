import csv
import io

import openpyxl
import pytest

from decide.outline import parse_outline
from surveys.answers.reading import read_answers
from surveys.errors import InputError

OUTLINE = """\
# A lake that lasts
- Catch
  * Stock fry
  * Bag limit
- Cost
  * Bag limit
  * Stock fry
  * No change
- Quiet
"""


class Desk:
    """A folder in which a test writes answer files and reads them back."""

    def __init__(self, folder):
        self.folder = folder
        self.hierarchy = parse_outline(OUTLINE)

    def outline(self, text):
        self.hierarchy = parse_outline(text)

    def write(self, name, content):
        """Text as it stands, rows as CSV, or {title: rows} as a workbook."""
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        if isinstance(content, dict):
            book = openpyxl.Workbook()
            book.remove(book.active)
            for title, rows in content.items():
                sheet = book.create_sheet(title)
                for row in rows:
                    sheet.append(row)
            book.save(path)
            return path
        if not isinstance(content, str):
            text = io.StringIO()
            csv.writer(text, lineterminator="\n").writerows(content)
            content = text.getvalue()
        path.write_text(content, encoding="utf-8")
        return path

    def read(self, content=None, *, name="answers.csv", mapping=None):
        """The answers in one new file, or else in the whole folder."""
        source = self.folder if content is None else self.write(name, content)
        if mapping is not None:
            mapping = self.write("given.mapping.toml", mapping)
        return read_answers(source, self.hierarchy, mapping=mapping)

    def refusal(self, content=None, **options):
        with pytest.raises(InputError) as raised:
            self.read(content, **options)
        return str(raised.value)

    @staticmethod
    def said(answers):
        """{"stakeholder/respondent": {"item" or "a:b": value}}, without the unanswered."""
        found = {}
        for row in answers.frame.dropna().itertuples():
            question = f"{row.item}:{row.other}" if row.other else row.item
            question += "" if row.parent == "A lake that lasts" else f" in {row.parent}"
            found.setdefault(f"{row.stakeholder}/{row.respondent}", {})[question] = row.value
        return found


@pytest.fixture
def desk(tmp_path):
    return Desk(tmp_path)

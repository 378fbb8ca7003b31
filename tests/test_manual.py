"""Every command and snippet of the README, the docs and the examples runs, and every link leads on.

A page's fenced blocks are taken in order, in an empty folder. One with a `title` is saved under
that name, `console` and `sh` hold commands, `python` is run, and the rest only illustrate.
"""

import os
import re
import runpy
import shlex
from pathlib import Path

import nbformat
import pytest
from click.testing import CliRunner
from nbclient import NotebookClient

from fishwheel.cli.main import cli

PROJECT = Path(__file__).parents[1]
PAGES = [PROJECT / "README.md", *sorted(PROJECT.glob("docs/**/*.md"))]
BLOCK = re.compile(r'^```(\w*)(?: title="(.+?)")?\n(.*?)^```$', re.MULTILINE | re.DOTALL)
# These install the project, start this very suite, or never end; they are run elsewhere.
SET_UP = ("python3 start.py test", "pip install ", "python3 start.py app", "fishwheel app")


def named(path):
    return path.relative_to(PROJECT).as_posix()


def run_command(line):
    words = shlex.split(line.replace("python3 start.py", "fishwheel"), comments=True)
    if words[0] == "cd":
        os.chdir(words[1])
    else:
        assert words[0] == "fishwheel", f"no test runs this line: {line}"
        outcome = CliRunner().invoke(cli, words[1:], catch_exceptions=False)
        assert outcome.exit_code == 0, f"{line}\n{outcome.output}"


@pytest.mark.parametrize("page", PAGES, ids=named)
def test_a_page_runs(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for language, title, text in BLOCK.findall(page.read_text(encoding="utf-8")):
        if title:
            Path(title).parent.mkdir(parents=True, exist_ok=True)
            Path(title).write_text(text, encoding="utf-8")
        elif language == "python":
            exec(compile(text, str(page), "exec"), names)
        elif language in ("console", "sh"):
            for line in text.replace("\\\n", " ").splitlines():
                if line.strip() and not line.startswith(("#", *SET_UP)):
                    run_command(line)


def anchors(page):
    text = BLOCK.sub("", page.read_text(encoding="utf-8"))
    headings = re.findall(r"^#+ (.+)$", text, re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", [*PAGES, *sorted(PROJECT.glob("data/*/README.md"))], ids=named)
def test_links_lead_somewhere(page):
    text = BLOCK.sub("", page.read_text(encoding="utf-8"))
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", text):
        target = page.parent / file if file else page
        assert target.exists(), file
        assert not anchor or anchor in anchors(target), f"{file}#{anchor}"


@pytest.mark.parametrize("script", sorted(PROJECT.glob("examples/*.py")), ids=named)
def test_an_example_runs(script, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    runpy.run_path(str(script), run_name="__main__")
    assert capsys.readouterr().out


def test_the_notebook_shows_tables_and_figures_and_writes_no_file(tmp_path):
    notebook = nbformat.read(PROJECT / "examples" / "notebook.ipynb", as_version=4)
    NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()
    shown = [
        output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", ())
    ]
    assert sum("text/html" in data for data in shown) == 3
    assert sum(any(kind.startswith("image/") for kind in data) for data in shown) == 2
    assert not list(tmp_path.iterdir())

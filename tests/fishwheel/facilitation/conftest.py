import json

import pytest
from click.testing import CliRunner

from fishwheel.cli.main import cli


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def write(folder):
    """Write files in the working folder: `outline_md="…"` makes outline.md."""

    def files(**texts):
        for name, text in texts.items():
            (folder / ".".join(name.rsplit("_", 1))).write_text(text, encoding="utf-8")

    return files


@pytest.fixture
def command(folder):
    def run(*arguments, status=0):
        result = CliRunner().invoke(cli, list(map(str, arguments)), catch_exceptions=False)
        assert result.exit_code == status, result.output
        return result

    return run


@pytest.fixture
def tables(command):
    """Run a command with --json."""
    return lambda *arguments: json.loads(command(*arguments, "--json").stdout)


@pytest.fixture
def refusal(command):
    """Run a command that must exit 2, and return its message."""
    return lambda *arguments: command(*arguments, status=2).stderr

from pathlib import Path

import pytest


@pytest.fixture
def lake(tmp_path):
    """Writes the lake example with some text replaced and some added, and gives its path."""

    def write(*changes, risk="", more=""):
        text = Path(__file__).with_name("lake.toml").read_text()
        for old, new in (("[risk]\n", f"[risk]\n{risk}\n"), *changes):
            assert old in text
            text = text.replace(old, new)
        (tmp_path / "study.toml").write_text(f"{text}\n{more}\n", encoding="utf-8")
        return tmp_path / "study.toml"

    return write

import pytest


@pytest.fixture(autouse=True)
def unfinished(tmp_path, monkeypatch):
    """The folder where this test's finished chunks are kept."""
    monkeypatch.setenv("FISHWHEEL_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache" / "unfinished"

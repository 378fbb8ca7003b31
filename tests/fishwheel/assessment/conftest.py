import pytest

import fishwheel


class Editable:
    """A copy of a starting study, to change piece by piece."""

    def __init__(self, name, folder):
        fishwheel.init(name, folder)
        self.folder = folder

    def replace(self, old, new, file="study.toml"):
        path = self.folder / file
        text = path.read_text(encoding="utf-8")
        assert old in text
        path.write_text(text.replace(old, new, 1), encoding="utf-8")
        return self

    def fit(self, **options):
        return fishwheel.fit(self.folder, **{"bootstrap": 0, **options})

    def problems(self):
        with pytest.raises(fishwheel.InputError) as caught:
            self.fit()
        return str(caught.value)


@pytest.fixture
def template(tmp_path):
    return Editable("catch-age", tmp_path / "study")


@pytest.fixture
def chatanika(tmp_path):
    return Editable("chatanika", tmp_path / "study")

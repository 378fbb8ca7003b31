import pytest

from fishwheel.study import store as module
from fishwheel.study.store import ABSENT, ConflictError, Store
from surveys.errors import InputError


@pytest.fixture
def store(tmp_path):
    (tmp_path / "study").mkdir()
    (tmp_path / "study" / "a.txt").write_bytes(b"one")
    return Store(tmp_path / "study")


def seen(store, *names):
    return {name: store.version(name) for name in names}


def test_saves_are_undone_in_turn_even_by_another_process(store):
    store.save("first", {"a.txt": b"two", "data/b.csv": b"new"}, seen(store, "a.txt"))
    store.save("second", {"a.txt": None}, seen(store, "a.txt"))
    assert store.version("a.txt") == ABSENT
    later = Store(store.folder)
    assert later.undo(later.last_change().number).what == "second"
    assert (later.read("a.txt"), later.read("data/b.csv")) == (b"two", b"new")
    later.undo(later.last_change().number)
    assert (later.read("a.txt"), later.read("data/b.csv")) == (b"one", None)
    assert later.last_change() is None


def test_saving_what_is_there_writes_nothing(store):
    assert not store.save("nothing", {"a.txt": b"one"}, seen(store, "a.txt"))
    assert [path.name for path in store.folder.iterdir()] == ["a.txt"]


def test_an_edit_made_elsewhere_is_neither_saved_over_nor_undone(store):
    stale = seen(store, "a.txt")
    store.save("mine", {"a.txt": b"two"}, stale)
    (store.folder / "a.txt").write_bytes(b"theirs")
    with pytest.raises(ConflictError, match="another tab or program"):
        store.save("stale", {"b.txt": b"new", "a.txt": b"three"}, stale)
    with pytest.raises(ConflictError, match="already exists"):
        store.save("unseen", {"a.txt": b"three"}, {})
    with pytest.raises(ConflictError, match="would lose"):
        store.undo(store.last_change().number)
    assert (store.read("a.txt"), store.read("b.txt")) == (b"theirs", None)


@pytest.mark.parametrize("is_undone", [False, True])
def test_a_tab_cannot_undo_a_save_that_it_has_not_seen(store, is_undone):
    store.save("first", {"a.txt": b"two"}, seen(store, "a.txt"))
    shown = store.last_change().number
    if is_undone:
        store.undo(shown)
    store.save("second", {"a.txt": b"three"}, seen(store, "a.txt"))
    with pytest.raises(ConflictError):
        store.undo(shown)
    assert store.read("a.txt") == b"three"


def test_a_damaged_copy_is_not_put_back(store):
    before = seen(store, "a.txt")
    store.save("first", {"a.txt": b"two"}, before)
    (store.folder / ".fishwheel/undo" / before["a.txt"]).write_bytes(b"")
    with pytest.raises(InputError, match="damaged"):
        store.undo(store.last_change().number)
    assert store.read("a.txt") == b"two"


@pytest.mark.parametrize("stop", [InputError("The disk is full."), KeyboardInterrupt()])
def test_a_save_that_stops_halfway_is_taken_back_or_can_be(store, monkeypatch, stop):
    def failing(folder, files, write=module.write_together):
        if "b.txt" in files:
            raise stop
        write(folder, files)

    monkeypatch.setattr(module, "write_together", failing)
    with pytest.raises(type(stop)):
        store.save("both", {"a.txt": b"two", "b.txt": b"new"}, seen(store, "a.txt"))
    if change := store.last_change():
        assert isinstance(stop, KeyboardInterrupt)
        store.undo(change.number)
    assert (store.read("a.txt"), store.read("b.txt")) == (b"one", None)


def test_only_the_latest_changes_are_kept(store, monkeypatch):
    monkeypatch.setattr(module, "MOST_CHANGES", 2)
    for text in (b"2", b"3", b"4", b"5"):
        store.save("again", {"a.txt": text}, seen(store, "a.txt"))
    assert len(list((store.folder / ".fishwheel/undo").iterdir())) == 4
    while change := store.last_change():
        store.undo(change.number)
    assert store.read("a.txt") == b"3"


@pytest.mark.parametrize("name", ["../outside.txt", "link/outside.txt", "", "nul\0.txt"])
def test_no_name_leads_out_of_the_folder(store, tmp_path, name):
    (store.folder / "link").symlink_to(tmp_path)
    with pytest.raises(InputError, match="outside"):
        store.save("escape", {name: b"x"}, {})
    assert not (tmp_path / "outside.txt").exists()

import pytest

import fishwheel
from fishwheel.study.editing import document_of
from fishwheel.study.replies import ready_for_replies

STUDY = b'format = 1\n[stakeholders]\nhierarchy = "o.md"\nanswers = %s  # ours\n'


def test_real_replies_replace_the_invented_answers_and_all_that_names_their_stakeholders(tmp_path):
    data = fishwheel.init("kenai", tmp_path / "k").read_bytes()
    own, changed = ready_for_replies(tmp_path / "k", data)
    assert own == "replies"
    people = document_of(changed)["stakeholders"]
    assert people == {"hierarchy": "hierarchy.md", "answers": ["replies"]}
    assert ready_for_replies(tmp_path / "k", changed) == (own, changed)


def test_invented_answers_in_the_usual_folder_are_left_there(tmp_path):
    (tmp_path / "replies").mkdir()
    (tmp_path / "replies" / "invented.csv").touch()
    own, changed = ready_for_replies(tmp_path, STUDY % b'["replies"]' + b"illustrative = true\n")
    assert (own, changed) == ("replies-2", STUDY % b'["replies-2"]')


@pytest.mark.parametrize(
    ("before", "own", "after"),
    [
        (b'["a.csv"]', "replies", b'["a.csv", "replies"]'),
        (b'["a.csv", "returned/"]', "returned", b'["a.csv", "returned/"]'),
    ],
)
def test_real_answers_are_kept(tmp_path, before, own, after):
    (tmp_path / "returned").mkdir()
    assert ready_for_replies(tmp_path, STUDY % before) == (own, STUDY % after)

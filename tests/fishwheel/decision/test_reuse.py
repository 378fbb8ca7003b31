"""A study that is run again repeats only what its change touches, and gives `run`'s numbers."""

import copy
import pickle

import numpy as np
import pandas as pd
import pytest

import fishwheel
from fishwheel.api.decision import rerank, rerun
from fishwheel.execution import runner
from fishwheel.execution.memory import Memory
from fishwheel.study.editing import with_values

FITTING = {"search", "_refit_chunk", "_sampled"}
SMALL = {
    ("fit", "bootstrap"): 20,
    ("fit", "starts"): 3,
    ("risk", "paths"): 300,
    ("risk", "compare_variants"): ["base"],
    ("search", "paths"): 100,
    ("search", "threshold"): 0,
}


def change(study, values):
    study.write_bytes(with_values(study.read_bytes(), values))


def small_study(folder):
    study = fishwheel.init("chatanika", folder)
    change(study, SMALL)
    return study


def assert_same(result, expected):
    assert list(result) == list(expected)
    for name in expected:
        pd.testing.assert_frame_equal(result[name], expected[name], check_exact=True)
    assert (result.answer, result.warnings) == (expected.answer, expected.warnings)


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    study, memory = small_study(tmp_path_factory.mktemp("reuse")), Memory()
    rerank(study, Memory())  # any compiling, which moves the last digits, is done here
    return memory, rerun(study, memory)


@pytest.fixture
def memory(first):
    own = Memory()
    own._outcomes = copy.copy(first[0]._outcomes)
    return own


@pytest.fixture
def study(tmp_path):
    return small_study(tmp_path)


@pytest.fixture
def computed(monkeypatch):
    """The functions of the chunks that were really worked through."""
    names, timed = set(), runner._timed
    monkeypatch.setattr(runner, "_timed", lambda job: names.add(job.func.__name__) or timed(job))
    return names


def test_a_changed_strategy_is_simulated_without_a_refit(study, memory, first, computed):
    change(study, {("strategy", 3, "rate"): 0.07})
    again = rerun(study, memory)
    assert computed == {"_work"}
    assert not again["risk"].equals(first[1]["risk"])
    assert_same(again, fishwheel.run(study))
    assert computed >= FITTING


def test_a_changed_weight_computes_no_chunk_of_the_ranking(study, memory, first, computed):
    change(
        study,
        {
            ("stakeholders", "weights"): dict.fromkeys(first[1]["support"]["stakeholder"], 1)
            | {"Spear fishers": 9}
        },
    )
    brief = rerank(study, memory)
    assert computed == set()
    again = rerun(study, memory)
    assert not computed & FITTING
    assert not again["decision"].equals(first[1]["decision"])
    assert_same(again, fishwheel.run(study))
    for name in brief:
        pd.testing.assert_frame_equal(brief[name], again[name], check_exact=True)
    assert brief.alerts == again.alerts
    assert set(brief.answer) < set(again.answer)


def test_a_changed_data_file_is_refitted(study, memory, first, computed):
    data = study.with_name("mark_recapture.csv")
    data.write_text(data.read_text().replace("14906", "14907"))
    again = rerun(study, memory)
    assert computed >= FITTING
    assert not again["risk"].equals(first[1]["risk"])
    assert_same(again, fishwheel.run(study))


def test_another_seed_is_refitted(study, memory, computed):
    again = rerun(study, memory, seed=2)
    assert computed >= FITTING
    assert_same(again, fishwheel.run(study, seed=2))


def test_a_changed_setting_of_the_fit_is_refitted(study, memory, first, computed):
    change(study, {("source", 0, "lambda"): 2e-6})
    again = rerank(study, memory)
    assert computed >= FITTING
    assert not again["decision"].equals(first[1]["decision"])
    assert_same(again, rerank(study, Memory()))


def test_a_production_model_is_not_refitted_for_another_limit(tmp_path, computed):
    study, memory = fishwheel.init("production", tmp_path), Memory()
    change(study, {("risk", "paths"): 300})
    first = rerank(study, memory)
    assert "_fitted" in computed
    computed.clear()
    change(study, {("risk", "limit"): 0.5})
    assert not rerank(study, memory)["decision"].equals(first["decision"])
    assert computed == set()


def test_a_memory_forgets_what_was_used_longest_ago_and_hands_out_copies():
    memory = Memory(most_bytes=2 * len(pickle.dumps(np.zeros(100), protocol=5)))
    for name in "ab":
        memory.put(name, np.zeros(100))
    memory.get("a")[0][:] = 1
    memory.put("c", np.zeros(100))
    assert memory.get("b") is None
    assert not memory.get("a")[0].any()

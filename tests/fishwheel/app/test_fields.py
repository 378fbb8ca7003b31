import copy
import random

import pytest

from fishwheel.app.fields import kinds
from fishwheel.app.fields.form import default_and_choices
from fishwheel.app.fields.grids import Grid
from fishwheel.app.fields.reading import table_sent
from fishwheel.app.fields.showing import REMOVAL, filled_in, value_at, written_out
from fishwheel.app.screens.stock.forms import stock_form, stock_kind
from fishwheel.app.screens.strategies import forms, rules, summaries
from fishwheel.app.screens.strategies.setting import Setting
from fishwheel.study.editing import document_of
from fishwheel.study.locating import starting_points
from fishwheel.study.renaming import referring, renamed
from fishwheel.study.variants import overriding
from surveys.errors import InputError, UnplacedError

STUDIES = {n: document_of((at / "study.toml").read_bytes()) for n, at in starting_points().items()}
LISTS = {"strategy": rules.strategy, "state": forms.state, "sector": forms.sector}


def all_forms(study):
    setting = Setting(study)
    yield stock_form(stock_kind(study) or "given", study)
    yield forms.risk(setting)
    for kind, form in LISTS.items():
        yield from (form(setting, at) for at in range(len(setting.names(kind)) + 1))


def sent(name, key, fields, **changes):
    study = copy.deepcopy(STUDIES[name])
    value_at(study, key).update(changes)
    return table_sent(next(form for form in all_forms(study) if form.key == key), study, fields)


@pytest.mark.parametrize("name", STUDIES)
def test_what_a_field_shows_reads_back_as_the_same_value(name):
    study = STUDIES[name]
    for form in all_forms(study):
        table = written_out(form, study)
        for control, _ in filled_in(form, study).controls():
            kind, value = control.field.kind, value_at(table, control.key)
            if kind is kinds.CHOICE and control.field.words and not control.kept:
                known = default_and_choices(form.schema, control.key)[1]
                assert not known or set(known) == set(control.field.words)
            if value is None or control.kept or kind is REMOVAL:
                continue
            if isinstance(kind, Grid):
                assert kind.read(control.text, value) == value
            else:
                assert kind.read(control.text) == value


@pytest.mark.parametrize(
    ("kind", "text", "value"),
    [
        (kinds.SHARE, "12,5 %", 0.125),
        (kinds.SHARE, "0.25", 0.25),
        (kinds.NUMBER, "1,200,000", 1_200_000),
        (kinds.SIZE, "12 500", 12500),
        (kinds.SIZE, "40 % unfished", "40% of unfished"),
        (kinds.RATE_IN_F, "1.2", 1.2),
        (kinds.RATE, "0.75 fmsy", "75% of Fmsy"),
        (kinds.SPAN, "38-48,5", [38, 48.5]),
        (kinds.RUN, "1993 to 1995", [1993, 1994, 1995]),
        (kinds.RUN, "1993; 1995", [1993, 1995]),
        (kinds.FRACTIONS, "0,2; 80%; 1", [0.2, 0.8, 1]),
        (kinds.FRACTIONS, "0.2", 0.2),
    ],
)
def test_values_are_read_as_people_type_them(kind, text, value):
    assert kind.read(text) == value


@pytest.mark.parametrize(
    ("kind", "text"),
    [
        *((kinds.SHARE, text) for text in ("25", "1", "a quarter", "nan")),
        *((kinds.NUMBER, text) for text in ("10,000", "1.200", "5%", "1e999")),
        *((kinds.SIZE, text) for text in ("40%", "Fmsy")),
        *((kinds.BY_AGE, text) for text in ("900 600", "1;;2", "1,2,3")),
        (kinds.RUN, "1 to 999999999"),
        (kinds.SPAN, "38"),
    ],
)
def test_what_could_be_misread_is_refused(kind, text):
    with pytest.raises(UnplacedError):
        kind.read(text)


def test_another_rule_drops_the_old_ones_keys_and_keeps_the_unknown():
    fields = {"rule": "quota", "quota": [["900"], ["700"], [""]], "rate": "nonsense"}
    table = sent("blank", ("strategy", 2), fields, rate_of="total", mine=1)
    assert table == {"name": "plan", "rule": "quota", "quota": [900, 700], "mine": 1}


def test_a_gap_in_a_schedule_is_refused():
    with pytest.raises(InputError, match="row 2: this is empty"):
        sent("blank", ("strategy", 2), {"rule": "quota", "quota": [["900"], [""], ["700"]]})


def test_short_spellings_are_written_out_and_back():
    assert sent("blank", ("stock",), {"abundance.cv": "20%"})["abundance"] == {
        "value": [9000, 6000, 8000],
        "cv": 0.2,
    }
    unsure = {"value": 0.6, "cv": 0.1}
    assert sent("blank", ("stock",), {"survival.cv": ""}, survival=unsure)["survival"] == 0.6
    assert sent("bristol", ("risk",), {"knowledge.kind": "perfect"})["knowledge"] == "perfect"
    fields = {"index, item 1": "yes", "index, item 3, file": "new.csv", "K.fixed": "9000"}
    table = sent("production", ("production",), fields)
    assert (table["index"], table["K"]) == (["survey.csv", "new.csv"], 9000)
    with pytest.raises(InputError, match="takes no prior"):
        sent("production", ("production",), {"r.fixed": "0.3"})


def test_a_file_or_a_covariance_is_kept_beside_a_changed_grid():
    kept = {"weight": "w.csv", "abundance": {"value": [1, 2, 3], "covariance": "c.csv"}}
    rows = [[age, "5", "65%", "", "1", "1", ""] for age in ("3", "4", "5")]
    table = sent("blank", ("stock",), {"table": rows}, **kept)
    expected = {"abundance": {"value": [5, 5, 5], "covariance": "c.csv"}, "weight": "w.csv"}
    assert table == STUDIES["blank"]["stock"] | expected | {"maturity": 1, "selectivity": 1}


def test_no_limits_is_not_taken_for_a_closure_or_the_reverse():
    key, bag = ("strategy", 1), "regulations.anglers.bag"
    assert sent("sport-fishery", key, {bag: ""})["regulations"] == {}
    table = sent("sport-fishery", key, {bag: "", "step, item 1, from": "3000"})
    assert "regulations" not in table
    assert table["step"] == [{"from": 3000, "regulations": {}}]
    setting = Setting(STUDIES["sport-fishery"])
    assert (
        summaries.summary("strategy", table, setting) == "Closed below 3,000; from 3,000: no limits"
    )


def places(value, key=()):
    if isinstance(value, dict | list):
        for step, inner in value.items() if isinstance(value, dict) else enumerate(value):
            yield (*key, step)
            yield from places(inner, (*key, step))


@pytest.mark.parametrize("name", ["sport-fishery", "production", "chatanika"])
def test_a_study_that_is_wrong_anywhere_is_shown_and_kept(name):
    chance = random.Random(name)
    for _ in range(25):
        study = copy.deepcopy(STUDIES[name])
        for _ in range(12):
            *parent, last = chance.choice(list(places(study)))
            wrong = ["x", 3, True, [], {}, [[1]], [{}], {"value": {}}, {"a": "b"}, float("inf")]
            value_at(study, parent)[last] = chance.choice(wrong)
        setting = Setting(study)
        summaries.trouble(setting)
        for form in all_forms(study):
            given = value_at(study, form.key)
            assert table_sent(form, study, {}) == (given if isinstance(given, dict) else {})
            if form.key[0] in LISTS:
                summaries.summary(form.key[0], setting.table(*form.key), setting)


@pytest.mark.parametrize(
    ("change", "overridden"),
    [
        ({"strategy": {"plan": {"steps": [[1, 0.1]]}}}, True),
        ({"strategy": {"plan": {"rule": "closure"}}}, True),
        ({"strategy": [{"name": "other", "rule": "closure"}]}, True),
        ({"without": ["strategy.plan"]}, True),
        ({"strategy": {"plan": {"rule": "steps"}, "flat 5%": {"rate": 0.1}}}, False),
    ],
)
@pytest.mark.parametrize("link", [{"based_on": "other"}, {"average": ["other"]}])
def test_what_the_default_variant_overrides_is_known(change, overridden, link):
    variants = [{"name": "other", **change}, {"name": "usual", **link}]
    study = STUDIES["blank"] | {"variant": variants}
    assert overriding(study, ("strategy", 2, "steps")) is None
    study["default_variant"] = "usual"
    assert overriding(study, ("strategy", 2, "steps")) == ("usual" if overridden else None)


def test_a_new_name_is_followed_everywhere():
    def study(sector, strategy):
        limits = {"regulations": {sector: {"bag": 1}}}
        return {
            "title": "nets",
            "salmon": {"plan": strategy},
            "risk": {"shares": {sector: 1}, "served_first": {sector: 5}},
            "sector": [{"name": sector}],
            "state": [{"name": "nets", "sectors": {sector: {}}}],
            "strategy": [{"name": strategy, **limits, "step": [limits]}],
            "search": limits,
            "stakeholders": {"measures": {"nets": {"sector": sector}}},
            "variant": [
                {"name": "nets", "sector": {sector: {}}, "strategy": {strategy: limits}},
                {"name": "b", "without": [f'strategy."{strategy}".regulations.{sector}']},
            ],
        }

    before = study("nets", "a b")
    assert renamed(before, "sector", "nets", "traps") == study("traps", "a b")
    assert renamed(before, "strategy", "a b", "c d") == study("nets", "c d")
    users = ["the forecast", "the variant “nets”", "the variant “b”"]
    assert referring(before, "strategy", "a b") == users

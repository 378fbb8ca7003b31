import codecs
import copy
import random
import re

import pytest

from fishwheel.study.editing import document_of, rewritten, with_values
from fishwheel.study.locating import starting_points
from surveys.errors import InputError

TEXTS = {name: (at / "study.toml").read_text("utf-8") for name, at in starting_points().items()}
TEXTS["odd"] = """\
format = 1
a.b.c = 1 # one
a.d = { e.f = 2, g = [1, 2] }
[x.y.z]   # deep
  k = '''
[not a table] # nor a comment
'''
[[s]]
name = "p"
[other]
[[s.t]]
u = [ # opens
  1, 2, # two
  # above
  3 ]
[[s]]
name = "q = #"
when = 2020-01-01"""
VALUES = [
    7,
    0.25,
    True,
    'a "b" \\ “c” #\n\ufeff',
    [],
    {},
    [[1, 2.5]],
    {"é f": {"g": 1}},
    [{"h": 1}],
]
PLAN = b"""\
[risk]
years = 5        # ahead
limit = 0.25     # the most that
                 # is acceptable
# paths = 100

# ---- Rules ----

# None at all.
[[strategy]]
name = "closed"

# As today.
[[strategy]]
name = "open"    # since 1990
# Per trip.
regulations.anglers = { bag = 6 }  # by law

# Whose values.
[stakeholders]
answers = [
  "a.csv",  # spring
  # late
  "b.csv",  # autumn
]
"""


def containers(value):
    if isinstance(value, dict | list):
        yield value
        for inner in value.values() if isinstance(value, dict) else value:
            yield from containers(inner)


def change_at_random(document, chance):
    inner = chance.choice(list(containers(document)))
    lists = [value for value in document.values() if isinstance(value, list)]
    inner = chance.choice([inner, inner, document, *lists[:2]])
    step = chance.choice([*(inner if isinstance(inner, dict) else range(len(inner)))] or [None])
    value = copy.deepcopy(chance.choice(VALUES))
    action = "add" if step is None else chance.choice(["add", "set", "remove", "move"])
    if action == "set":
        inner[step] = value
    elif action == "remove":
        del inner[step]
    elif isinstance(inner, dict):
        inner[f"new {chance.random():.3}"] = inner.pop(step) if action == "move" else value
    else:
        value = inner.pop(step) if action == "move" else {"name": "new", "r": value}
        inner.insert(chance.randint(0, len(inner)), value)


@pytest.mark.parametrize("name", TEXTS)
def test_any_changes_are_read_back(name):
    chance, data = random.Random(name), TEXTS[name].encode()
    for _ in range({"odd": 300, "bristol": 2}.get(name, 8)):
        wanted = document_of(data)
        for _ in range(chance.randint(1, 4)):
            change_at_random(wanted, chance)
        assert document_of(rewritten(data, wanted)) == wanted


SAVED_AS = {
    "plain": str.encode,
    "windows": lambda text: codecs.BOM_UTF8 + text.replace("\n", "\r\n").encode(),
    "curly": lambda text: re.sub(r'(?m)^name = "(.*?)"', r"name = “\1”", text).encode(),
}


@pytest.mark.parametrize("saved", SAVED_AS.values(), ids=SAVED_AS)
@pytest.mark.parametrize("name", starting_points())
def test_what_is_added_and_taken_away_leaves_every_byte(name, saved):
    data = saved(TEXTS[name])
    study = document_of(data)
    assert rewritten(data, study) is data
    keys = [(key, "new") for key, table in study.items() if isinstance(table, dict)]
    keys += [("new", "table"), ("word",)]
    added = with_values(data, dict.fromkeys(keys, 1))
    assert with_values(added, dict.fromkeys([*keys, ("new",)])) == data
    for key in study.keys() & {"strategy", "state", "source", "variant"}:
        first, *rest = study[key]
        copied = with_values(data, {(key,): [first, first | {"name": "copy"}, *rest]})
        assert rewritten(copied, study) == data


def test_a_new_key_goes_with_its_table_and_a_comment_keeps_its_column():
    changed = with_values(PLAN, {("risk", "years"): 100, ("risk", "target"): 9})
    expected = PLAN.replace(b"5        #", b"100      #").replace(
        b"# paths", b"target = 9\n# paths"
    )
    assert changed == expected


def test_a_line_takes_only_its_own_comments_with_it():
    changed = with_values(PLAN, {("risk", "limit"): None, ("strategy", 1, "regulations"): None})
    assert changed == re.sub(rb"(?s)limit.*acceptable\n|# Per trip.*law\n", b"", PLAN)


@pytest.mark.parametrize(("at", "gone"), [(0, rb'# None.*"closed"\n\n'), (1, rb"# As.*law\n\n")])
def test_a_table_takes_only_its_own_comments_with_it(at, gone):
    assert with_values(PLAN, {("strategy", at): None}) == re.sub(b"(?s)" + gone, b"", PLAN)


def test_tables_that_change_places_keep_their_comments():
    changed = with_values(PLAN, {("strategy",): document_of(PLAN)["strategy"][::-1]})
    assert changed == re.sub(rb"(?s)(# None.*?\n\n)(# As.*?\n\n)", rb"\2\1", PLAN)


def test_the_comment_over_a_whole_list_outlasts_its_first_table():
    changed = with_values(TEXTS["blank"].encode(), {("strategy", 0): None})
    assert b'measure above.\n\n[[strategy]]\nname = "flat 5%"' in changed


def test_renamed_tables_keep_their_comments():
    values = {
        ("strategy", 1, "name"): "wide",
        ("strategy", 1, "regulations"): {"spears": {"bag": 6}},
    }
    expected = PLAN.replace(b'"open"', b'"wide"').replace(
        b".anglers = { bag = 6 } ", b".spears = { bag = 6 }  "
    )
    assert with_values(PLAN, values) == expected


def test_the_items_of_a_list_keep_their_comments():
    changed = with_values(PLAN, {("stakeholders", "answers"): ["b.csv", "c.csv", "d.csv"]})
    assert changed.endswith(b'[\n  # late\n  "b.csv",  # autumn\n  "c.csv",\n  "d.csv",\n]\n')


def test_dotted_keys_that_become_one_value_keep_their_place():
    data = b"# In May.\nn.value = [\n  1, 2,\n]\nn.cv = 0.1\nz = 1\n"
    assert with_values(data, {("n",): [1, 2]}) == b"# In May.\nn = [1, 2]\nz = 1\n"
    assert with_values(data, {("n", "value"): [1, 2, 3]}) == data.replace(b"2,", b"2, 3")


def test_true_is_not_one():
    assert with_values(b"a = 1\n", {("a",): True}) == b"a = true\n"


def test_a_value_in_place_of_a_table_is_refused():
    with pytest.raises(InputError, match="risk is not a table"):
        with_values(b"risk = 3\n", {("risk", "years"): 5})

"""YAML's merge key."""

import json
import re

import pytest
from command_line import run

from hardsched import InputError
from hardsched.formats import yaml_text
from hardsched.kernel.errors import TooLargeError

ANCHORS = "a: &a {p: 1, q: 1}\nb: &b {q: 2, r: 2, s: {t: 2}}\n"
A, B = {"p": 1, "q": 1}, {"q": 2, "r": 2, "s": {"t": 2}}
A_FIRST = {"p": 1, "q": 1, "r": 2, "s": {"t": 2}}
B_FIRST = {"p": 1, "q": 2, "r": 2, "s": {"t": 2}}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("z: {<<: [*a, *b]}", A_FIRST),
        ("z: {<<: [*b, *a]}", B_FIRST),
        ("z: {q: 3, <<: [*a, *b], r: 3}", {"p": 1, "q": 3, "r": 3, "s": {"t": 2}}),
        ("z:\n  <<:\n    - *a\n    - {p: 4, r: 4}\n    - *b\n  s: {v: 3}", {"p": 1, "q": 1, "r": 4, "s": {"v": 3}}),
        ("c: &c {<<: [*a, *b]}\nz: {<<: [*c, *b]}", A_FIRST),
        ("c: &c {<<: [*a, *b]}\nz: {<<: [*b, *c]}", B_FIRST),
        ("z: {<<: [{<<: [*b, *a]}, *a]}", B_FIRST),
        ("c: &both [*a, *b]\nz: {<<: *both}", A_FIRST),
        ("z: {<<: [], p: 3}", {"p": 3}),
        ("z: {<<: [*a, *a], p: null}", {"p": None, "q": 1}),
        ("z: {'<<': 3, <<: *a}", {"<<": 3, "p": 1, "q": 1}),
    ],
)
def test_own_keys_win_and_then_the_earlier_mapping(text, expected):
    data = yaml_text.load(ANCHORS + text, "file").data
    assert (data["a"], data["b"], data["z"]) == (A, B, expected)
    assert json.loads(yaml_text.as_json(ANCHORS + text, "file"))["z"] == expected


@pytest.mark.parametrize("merge", ["<<: 3", "<<:", "<<: [*a, 3]", "<<: [[*a]]", "<<: [*a, *c]", "<<: [*a, *z]"])
def test_a_bad_merge_names_its_line(merge):
    with pytest.raises(InputError, match=r"line 5: ('<<' takes a mapping|the alias)"):
        yaml_text.load(f"{ANCHORS}c: &c\n  p: 3\n  {merge}\n", "file")


def test_two_merge_keys_point_to_the_list():
    with pytest.raises(InputError, match=r"line 5: .*twice.*\[\*a, \*b\]"):
        yaml_text.load(f"{ANCHORS}c:\n  <<: *a\n  <<: *b\n", "file")


def test_merges_count_against_the_limit_on_aliases():
    levels = [f"l{n}: &l{n} {{<<: [{{a: *l{n - 1}}}, {{b: *l{n - 1}}}]}}" for n in range(1, 40)]
    with pytest.raises(TooLargeError, match="aliases"):
        yaml_text.load("\n".join(["l0: &l0 {a: 1}", *levels]), "file")


INSTANCE = """\
format: hardsched/1
kind: scheduling
objective: makespan
machines: [{id: m}]
jobs:
  - &long {id: a, time: 10}
  - &twice {id: b, time: 1, count: 2}
  - <<: [*long, *twice]
    weight: 1
    id: c
"""


def test_an_instance_with_merges(tmp_path):
    (file := tmp_path / "jobs.yaml").write_text(INSTANCE)
    assert run("solve", file, "--json").json["value"] == 10 + 2 * 1 + 2 * 10


def test_each_key_keeps_its_line_beside_a_merge():
    lines = yaml_text.as_json(INSTANCE, "file").decode().splitlines()
    assert [re.findall(r'"(\w+)":', line) for line in lines[7:]] == [["time", "count"], ["weight"], ["id"]]

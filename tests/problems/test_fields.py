from fractions import Fraction

import pytest

from hardsched.problems import Job, Machine, Scheduling, fields
from hardsched.reductions.shuffle import renumbered, shuffled


def workshop(unit=1):
    jobs = [
        Job("cut", 2 * unit, {"saw": 3 * unit}, ["saw", "lathe"], 5, 7, "wood", "day", ["crane"], (unit, 4 * unit)),
        Job("turn", times={"saw": unit, "lathe": 6 * unit}),
    ]
    return Scheduling("weighted-completion", [Machine("saw", 2), Machine("lathe")], jobs, [("saw", "lathe")])


def test_every_field_of_the_model_has_an_entry():
    for kind in (Machine, Job, Scheduling):
        assert set(fields.HOLDS[kind]) == set(kind.__struct_fields__)


def test_only_times_are_scaled():
    assert fields.retimed(workshop(), lambda time: time * Fraction(1, 7)) == workshop(Fraction(1, 7))
    assert sorted(fields.times_in(workshop())) == [0, 0, 0, 0, 1, 1, 2, 3, 4, 6]  # Two of the zeros are releases.


def test_a_machine_goes_with_every_mention_of_it():
    jobs = [Job("cut", 2, None, ["lathe"], 5, 7, "wood", "day", ["crane"], (1, 4)), Job("turn", times={"lathe": 6})]
    expected = Scheduling("weighted-completion", [Machine("lathe")], jobs)
    assert fields.without(workshop(), fields.MACHINES, {"saw"}) == expected
    assert fields.without(workshop(), fields.JOBS, {"saw"}) == workshop()


def test_every_kind_of_name_is_renamed():
    jobs = [
        Job("j0", times={"m0": 6, "m1": 1}),
        Job("j1", 2, {"m1": 3}, ["m0", "m1"], 5, 7, "c0", "p0", ["r0"], (1, 4)),
    ]
    expected = Scheduling("weighted-completion", [Machine("m0"), Machine("m1", 2)], jobs, [("m0", "m1")])
    assert renumbered(workshop(), lambda count: range(count)[::-1]).instance == expected


def test_a_field_that_names_jobs_follows_them(monkeypatch):
    """The model has no such field, so `resources` plays one."""
    monkeypatch.setitem(fields.HOLDS[Job], "resources", fields.Holds("list", fields.JOBS))
    instance = Scheduling("makespan", [Machine("m")], [Job("a", 1), Job("b", 2, resources=["a"])])
    assert renumbered(instance, lambda count: range(count)[::-1]).instance.jobs[0] == Job("j0", 2, resources=["j1"])
    assert fields.without(instance, fields.JOBS, {"a"}).jobs == (Job("b", 2),)


@pytest.mark.parametrize(("kind", "field"), [(Machine, "speed"), (Job, "part"), (Scheduling, "conflicts")])
def test_a_field_without_an_entry_is_an_error(monkeypatch, kind, field):
    monkeypatch.delitem(fields.HOLDS[kind], field)
    for call in (
        fields.times_in,
        lambda each: fields.without(each, fields.JOBS, set()),
        lambda each: shuffled(each, 0),
    ):
        with pytest.raises(LookupError, match=field):
            call(workshop())

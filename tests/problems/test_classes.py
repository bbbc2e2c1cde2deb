"""The names of classes, against those that the literature gives these problems."""

import pytest
from hypothesis import given
from instances import standard_instances

from hardsched import InputError, Job, Machine, Scheduling, flow_shop, job_shop, open_shop
from hardsched.kernel.classes import three_field
from hardsched.problems.classes import is_within, known_as, shop_jobs
from hardsched.problems.shops import shop


def on(machines, objective, *jobs, **keys):
    return Scheduling(objective, [Machine(f"m{index}") for index in range(machines)], jobs, **keys)


TWO_STEPS = [[{0: 1}, {1: 2}], [{0: 3}, {1: 4}]]
PROJECT = [Job("a", 2, eligible=["m0"], demands={"k": 1}), Job("b", 1, eligible=["m1"], predecessors=["a"])]
CLIQUE = [Job(id_, 2, clique="k", eligible=machines) for id_, machines in (("a", ["m0", "m1"]), ("b", ["m1", "m0"]))]
NAMED = {
    "1|rj|Lmax": on(1, "max-lateness", Job("a", 2, release=1, due=3)),
    "1||ΣwjCj": on(1, "weighted-completion", Job("a", 2)),
    "1|d̄j|ΣwjUj": on(1, "weighted-tardy-jobs", Job("a", 2, deadline=9, due=1)),
    "P2||Cmax": on(2, "makespan", Job("a", 2, due=1)),
    "P|prec,pj=1|Cmax": on(4, "makespan", Job("a", 1), Job("b", 1, predecessors=["a"])),
    "P|cliques,M(k)|ΣCj": on(4, "total-completion", *CLIQUE),
    "P|cliques,M(j)|ΣCj": on(4, "total-completion", *CLIQUE, Job("c", 1, clique="k")),
    "PS|prec|Cmax": on(2, "makespan", *PROJECT, capacities={"k": 1}),
    "J||Cmax": job_shop([[(0, 1), (3, 2)], [(3, 1), (0, 2), (3, 0)]]),
    "J2||Cmax": job_shop([[(0, 1), (1, 2)], [(1, 3)]]),
    "F3||Cmax": flow_shop([[1, 0, 3], [4, 5, 6]]),
    "F2||ΣCj": shop(TWO_STEPS, 2, objective="total-completion"),
    "FJ3||Cmax": shop([[{0: 1, 2: 5}, {1: 2}]], 3),
    "O||Cmax": open_shop([[1, 2, 3, 4], [4, 3, 2, 0]]),
    "O3||Cmax": open_shop([[1, 2, 3]]),
    "O2||ΣCj": shop(TWO_STEPS, 2, in_order=False, objective="total-completion"),
}


@pytest.mark.parametrize("name", NAMED)
def test_an_instance_has_the_usual_name_and_lies_in_no_unrelated_class(name):
    assert known_as(NAMED[name]) == name
    wider = {"J2||Cmax": "J||Cmax", "F3||Cmax": "J||Cmax FJ3||Cmax", "O3||Cmax": "O||Cmax"}
    wider["P|cliques,M(k)|ΣCj"] = "P|cliques,M(j)|ΣCj"
    assert {other for other in NAMED if is_within(NAMED[name], other)} == {name, *wider.get(name, "").split()}


@given(standard_instances())
def test_an_instance_lies_in_both_of_its_own_classes(instance):
    assert is_within(instance, known_as(instance)) and is_within(instance, three_field(instance))


def test_other_spellings_and_bad_ones():
    assert is_within(NAMED["1|rj|Lmax"], "Pm | r_j, prec | L_max") and not is_within(NAMED["P2||Cmax"], "P3||Cmax")
    assert is_within(NAMED["P|prec,pj=1|Cmax"], "Q|chains|Cmax")
    for name in ("X||Cmax", "1|pmtn|Cmax", "1||Emax", "P0||Cmax"):
        with pytest.raises(InputError):
            is_within(NAMED["P2||Cmax"], name)


def test_the_jobs_of_a_shop():
    assert shop_jobs(NAMED["J2||Cmax"]) == [["j1.1", "j1.2"], ["j2.1"]]
    assert shop_jobs(NAMED["O3||Cmax"]) == [["j1.1", "j1.2", "j1.3"]]
    assert shop_jobs(NAMED["PS|prec|Cmax"]) is shop_jobs(NAMED["P|prec,pj=1|Cmax"]) is None


@pytest.mark.parametrize(
    ("make", "given"), [(job_shop, [[(0,)]]), (job_shop, [[(-1, 2)]]), (flow_shop, [[1], [1, 2]]), (open_shop, [3])]
)
def test_bad_shops_are_refused(make, given):
    with pytest.raises(InputError):
        make(given)

"""The claims beyond yes and no: each is checked, each has a mutant that fails, and a user's file can make them."""

from collections import deque
from fractions import Fraction
from itertools import islice
from random import Random

import pytest
from command_line import run

from benchmarks.mutations import claim_mutants
from hardsched import BinPacking, Claim, InputError, Job, Machine, Scheduling
from hardsched.generators.forms import sample
from hardsched.processes.deadline import Deadline
from hardsched.reductions import catalogue
from hardsched.reductions.formula import evaluate, filled
from hardsched.reductions.reduction import Reduction
from hardsched.validation.examination import Examination
from hardsched.validation.findings import Case, Finding
from hardsched.validation.measures import unary_size
from hardsched.validation.reduction_subject import ReductionSubject
from hardsched.validation.shape import Shape
from hardsched.validation.statements import listed

RIGHT = """\
from hardsched import BinPacking, Claim, Job, Machine, Scheduling

def instance(source: BinPacking) -> Scheduling:
    jobs = [Job(id=f"j{i}", time=size) for i, size in enumerate(source.sizes)]
    return Scheduling("makespan", [Machine(id=f"m{i}") for i in range(source.bins)], jobs)

def claim(source: BinPacking) -> Claim:
    return Claim(threshold=source.capacity)
"""
L_REDUCTION, STRONG = ("APX-hard", "alpha", "beta"), ("strongly NP-hard", "unary")
IN_MACHINES = ("W[1]-hard", "parameter", "at most machines", "unary")
# What each paper concludes, and the claims that this rests on.
THEOREMS = {
    "max3sat6-to-cliques": (*L_REDUCTION, "known as"),
    "max3sat6-to-unrelated-cliques": L_REDUCTION,
    "3satstar-to-small-cliques": (*STRONG, "known as"),
    "3satstar-to-two-cliques": STRONG,
    "3satstar-to-two-times": STRONG,
    "colorable-subgraph-to-conflicts": ("no ratio", "share"),
    "independent-set-to-conflicts": ("no ratio", "share"),
    "3partition-to-multipartite-makespan": STRONG,
    "3partition-to-multipartite-sum": STRONG,
    "3sat-to-bipartite-makespan": ("no ratio", "ratio", "at most parts"),
    "3sat-to-bipartite-sum": ("no ratio", "ratio", "at most parts"),
    "binpacking-to-makespan": IN_MACHINES,
    "binpacking-to-weighted": IN_MACHINES,
    "clique-cover-to-coloring": L_REDUCTION,
    "coloring-to-dedicated": ("no ratio", "alpha", "beta", "at most jobs per resource"),
    "coloring-to-three-machines": (*L_REDUCTION, "at most machines"),
    "max2sat3-to-clique-cover": (*L_REDUCTION, "at most degree"),
}
NEED_A_SOLVER = {
    "completeness",
    "soundness",
    "gap",
    "tight",
    "optimum",
    "forward",
    "backward",
    "alpha",
    "beta",
    "share",
}


def breaks(mutant, claim, solved):
    """The hunt's own checks on the first sources, or for growth on a larger one.

    The mutants of one reduction share the targets that they solve."""
    subject = ReductionSubject(reduction := Reduction(mutant.module), {}, 0)
    small = (case for _, case in islice(subject.small(), 400))
    for case in [Case(sample(subject.form, 12, seed=12), {})] if claim == "unary" else small:
        step, finding = reduction.apply(*case), Finding()
        if claim in NEED_A_SOLVER:
            Examination(step, finding, Random(0), Deadline(60), solved).run(thorough=False)
        else:
            Shape(step, finding).run()
        if claim in finding.faults:
            return True
    return False


@pytest.mark.parametrize("name", THEOREMS)
def test_each_claim_has_a_mutant_that_fails_it(name):
    reduction, solved = catalogue.named(name), deque(maxlen=60)
    consequence, *rests_on = THEOREMS[name]
    mutants = {each.name.removeprefix("claim:"): each for each in claim_mutants(reduction)}
    assert reduction.module.CONSEQUENCE.startswith(consequence)
    assert mutants.keys() >= {"consequence", "completeness", "soundness", "formula", "constants", *rests_on}
    assert [claim for claim, mutant in mutants.items() if not breaks(mutant, claim, solved)] == []


@pytest.mark.parametrize("name", THEOREMS)
def test_the_bounds_hold_on_sources_too_large_to_solve(name):
    subject = ReductionSubject(catalogue.named(name), {}, 0)
    findings = [subject.examine(case, Deadline(60)) for case in islice(subject.large(), 2)]
    assert findings
    assert all(each.checked["consequence"] and not each.faults for each in findings)


@pytest.fixture
def validate(tmp_path):
    def call(fields, text=RIGHT, seconds=30):
        (tmp_path / "mine.py").write_text(text.replace("=source.capacity", f"=source.capacity, {fields}"))
        return run("validate", tmp_path / "mine.py", "--json", "--time-limit", seconds)

    return call


def test_a_users_file_makes_the_same_claims(validate):
    ran = validate("consequence='W[1]-hard', parameter='machines', at_most={'machines': source.bins}", seconds=1.5)
    assert ran.json["counterexample"] is None
    assert ran.json["claims"][0] == "consequence: W[1]-hard, by parameter"
    assert {claim.partition(":")[0] for claim in ran.json["claims"]} == ran.json["checked"].keys()


def test_growth_that_shows_only_past_the_solvers_reach_is_found(validate):
    heavy = RIGHT.replace("time=size", "time=size, weight=2 ** max(0, len(source.sizes) - 12)")
    found = validate("consequence='strongly NP-hard', unary=(2, 1)", heavy).json["counterexample"]
    assert found["failed"] == "unary"
    assert 12 < len(found["source"]["sizes"]) < 24


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ("consequence='very hard'", "must begin with one of"),
        ("at_most={'machine': 3}", "machines"),
        ("formula='B'", "not among the claim's symbols"),
        ("formula='2 B'", "may hold only"),
        ("known_as='easy'", "is no class"),
    ],
)
def test_a_claim_that_cannot_be_read_is_bad_input(validate, fields, cause):
    ran = validate(fields)
    assert (ran.code, cause in ran.err) == (2, True)


@pytest.mark.parametrize(
    "fields", [{"unary": 3}, {"unary": (1, 99)}, {"parameter": "jobs"}, {"at_most": 4}, {"share_if": 1}, {"formula": 1}]
)
def test_a_field_of_the_wrong_kind_is_refused(fields):
    with pytest.raises(InputError, match=next(iter(fields))):
        Claim(threshold=1, **fields)


def test_a_consequence_is_not_listed_until_all_that_carries_it_was_checked():
    total = Finding(statements={"consequence": "APX-hard, by alpha and beta", "alpha": "a", "beta": "b"})
    total.checked.update(["consequence", "alpha"])
    assert listed(total) == ["alpha: a"]


def test_formulas_are_exact():
    symbols = {"p": Fraction(1, 2), "p1": 3}
    assert filled("p1²·p − ⌈p1/2⌉", symbols) == "3²·(1/2) − ⌈3/2⌉"
    assert evaluate("p1²·p − ⌈p1/2⌉", symbols) == Fraction(5, 2)


def test_unary_sizes_grow_with_numbers_copies_and_denominators():
    def instance(**job):
        return Scheduling("makespan", [Machine(id="m")], [Job(id="a", time=1), Job(id="b", **job)])

    plain = unary_size(instance(time=1))
    assert unary_size(instance(time=101)) == plain + 100
    assert unary_size(instance(time=Fraction(1, 101))) == plain + 100
    assert unary_size(instance(time=1, count=101)) >= plain + 100
    assert unary_size(BinPacking(9, [7, 5], 2)) == unary_size(BinPacking(9, [1, 1], 2)) + 10

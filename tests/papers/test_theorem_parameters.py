"""The parameters `sets` of the theorems on conflicts, and `epsilon` of Theorem 10 on resources."""

from fractions import Fraction
from itertools import combinations, product
from pathlib import Path
from random import Random

import pytest
from command_line import run
from oracle import brute_force

import hardsched
from hardsched.kernel.errors import InputError
from hardsched.problems import Job, Machine, Scheduling
from hardsched.schedulers.choice import ENGINES
from hardsched.schedulers.engine import Known

TREE = str(Path(__file__).parents[2] / "examples" / "conflicts_tree.json")
LONG = ("conflicts-independent-set", "conflicts-ptas", "conflicts-list")
PATTERNS, GREEDY, SCHEME = "conflicts-patterns", "conflicts-greedy-patterns", "resources-big-jobs"


def identical(ids, edges, before, p, after, count):
    job = Job("j", time=p, blocking=(before, after), count=count)
    return Scheduling("makespan", [Machine(id_) for id_ in ids], [job], [tuple(edge) for edge in edges])


@pytest.mark.parametrize("name", LONG)
def test_a_given_set_is_used_and_not_trusted(name):
    path = identical("abc", ["ab", "bc"], 2, 1, 2, 4)
    best, poor = (hardsched.solve(path, algorithm=name, parameters={"sets": sets}) for sets in (["a", "c"], "b"))
    assert (best.status, best.value, brute_force(path)[0]) == ("optimal", 10, 10)
    assert (poor.status, poor.value, poor.lower, poor.guarantee) == ("feasible", 20, 10, 2)
    assert {each.machine for each in poor.schedule.placements} == {"b"}
    assert "not proved maximum" in poor.complexity[-1].detail


@pytest.mark.parametrize("sets", ["1,2,3,4,5/0,6", '[[1,2,3,4,5], ["0","6"]]'])
def test_sets_on_the_command_line(sets):
    ran = run("solve", TREE, "--algorithm", PATTERNS, "-p", f"sets={sets}")
    assert ran.code == 0
    assert "15" in ran.out


@pytest.mark.parametrize(
    ("sets", "cause"),
    [
        ("0,1", "not independent"),
        ("1,2/2", "listed twice"),
        ("1,9", "machine"),
        ("1/2/3", "at most 2"),
        ("1,,2", "must list machines"),
        ("[[1],", "not valid JSON"),
        *((sets, "must list machines") for sets in ("[]", "[[]]", "[[1],2]", "[true]", "[[1.5]]", 3, None)),
    ],
)
def test_bad_sets_are_refused(sets, cause):
    with pytest.raises(InputError, match=cause):
        hardsched.solve(TREE, algorithm=PATTERNS, parameters={"sets": sets})


def test_validate_takes_no_sets():
    assert run("validate", PATTERNS, "-p", "sets=m0").code == 2


def test_theorem_3_7_keeps_the_largest_sets_and_has_the_printed_ratio():
    """The three sets cover all machines, so γ = 1, and the ratio is 2(1 + 2·2/6)."""
    instance = identical("abcde", ["ab", "ac", "bc"], 2, 3, 1, 4)
    result = hardsched.solve(instance, algorithm=GREEDY, parameters={"sets": "a/b,d/c,e"})
    assert {each.machine for each in result.schedule.placements} == set("bcde")
    assert (result.value, result.guarantee) == (8, Fraction(10, 3))


@pytest.mark.parametrize("name", [PATTERNS, GREEDY])
def test_the_guarantee_holds_for_any_given_sets(name):
    random = Random(4)
    for _ in range(20):
        edges = [pair for pair in combinations("abcd", 2) if random.random() < 0.7]
        instance = identical("abcd", edges, 2, random.choice((3, 4, 5)), random.randint(1, 2), random.randint(1, 4))
        (said,) = ENGINES[name].run(instance, Known(), sets=[[id_] for id_ in "abc"[: random.randint(1, 3)]])
        optimum = brute_force(instance)[0]
        assert said.lower <= optimum <= instance.value(said.schedule) <= said.guarantee * optimum


def test_the_inequality_that_repairs_theorem_3_7():
    for b, p, after, twelfths in product(range(2, 6), range(2, 16), range(1, 6), range(12, 40)):
        if after <= b < p and p % b:
            k, q, gamma = -(-p // b), b + p + after, Fraction(twelfths, 12)
            assert -(-gamma * (k + 1) // k) * (q + (k - 1) * b) <= 2 * gamma * (q + k * b)


def test_epsilon_is_met():
    random = Random(5)
    for _ in range(25):
        instance = ENGINES[SCHEME].theorem.example(random.choice, random.randint(2, 5))
        last = list(ENGINES[SCHEME].run(instance, Known(), delta=Fraction(1, 3), epsilon=Fraction(1, 50)))[-1]
        assert last.optimal or last.guarantee <= Fraction(51, 50)
        assert instance.value(last.schedule) <= (1 if last.optimal else last.guarantee) * brute_force(instance)[0]


def test_an_epsilon_out_of_reach_says_how_far():
    """The proof's δ is at most (10^-12 / (74·8))², which lies between 10^-30 and 10^-29."""
    jobs = [Job("j", 10**12, count=2), Job("k", 10**12 + 1)]
    instance = Scheduling("makespan", [Machine("a"), Machine("b")], jobs)
    remark = ENGINES[SCHEME].remark
    assert "≤ 10^-29," in remark(instance, {"epsilon": Fraction(1, 10**12)}, Fraction(4, 3))
    assert remark(instance, {"epsilon": Fraction(1, 3)}, Fraction(4, 3)) is None

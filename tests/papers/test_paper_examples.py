"""The papers' own small examples, as they are shipped in examples/."""

from itertools import combinations
from pathlib import Path

import networkx as nx
from msgspec.structs import replace
from oracle import brute_force

import hardsched
from hardsched.api.inputs import take

EXAMPLES = Path(__file__).parents[2] / "examples"


def example(name):
    return take(EXAMPLES / f"{name}.json", None).instance()


def test_a_job_runs_inside_another_only_while_its_blocking_is_short():
    """Buchem, Kleist and Schmidt genannt Waldschmidt, Figure 1 and Lemma 2.1."""
    instance = example("conflicts_nested")
    assert hardsched.solve(instance).value == brute_force(instance)[0] == 6
    long = replace(instance, jobs=[replace(job, blocking=(5, 1)) for job in instance.jobs])
    assert hardsched.solve(long, algorithm="conflicts-list").value == brute_force(long)[0] == 10 + 8


def test_no_patterns_on_the_whole_tree_are_optimal():
    """Observation 4.6. An A-pattern takes 3 on an independent set, and a B-pattern takes 4 on the whole tree."""
    instance = example("conflicts_tree")
    tree = nx.Graph(list(instance.conflicts))
    _, alpha = nx.max_weight_clique(nx.complement(tree), weight=None)
    by_patterns = min(3 * a + 4 * b for a in range(23) for b in range(23) if a * alpha + b * len(tree) >= 22)
    certified = hardsched.certify(instance, time_limit=60)
    assert nx.is_tree(tree)
    assert (certified.status, certified.value, by_patterns) == ("optimal", 12, 13)


def test_the_only_triangle_is_in_no_optimal_schedule():
    """Dósa, Kellerer and Tuza, Figure 1. Beside the triangle, the other three jobs need a slot each."""
    instance = example("resources_triangle")
    together = {a.id + b.id for a, b in combinations(instance.jobs, 2) if not set(a.resources) & set(b.resources)}
    assert together == {"ab", "ac", "bc", "ax", "by", "cz"}
    assert hardsched.solve(instance).value == brute_force(instance)[0] == 3

import os
import subprocess
import sys
from itertools import combinations, product

import networkx as nx
import pytest

from hardsched.generators.sources import SOURCES, numbers, source_for
from hardsched.generators.sources.planting import walk_to_no
from hardsched.kernel.errors import InputError
from hardsched.processes.deadline import Deadline
from hardsched.reductions import catalogue
from hardsched.reductions.rng import Rng
from hardsched.reductions.shuffle import shuffle
from hardsched.sat.deciding import solve_source
from hardsched.schedulers.evidence import algebraic_bounds

ONE_PER_GENERATOR = list({generator: name for name, generator in SOURCES.items()}.values())


def best_bound(instance):
    return max(bound.lower for bound in algebraic_bounds(instance))


def test_every_reduction_that_ends_in_scheduling_has_a_generator():
    assert set(SOURCES) == {name for name, each in catalogue.everything().items() if each.ends_in_scheduling}


@pytest.mark.parametrize("name", SOURCES)
@pytest.mark.parametrize(("size", "seed"), [(20, 0), (24, 1), (47, 2)])
def test_an_algebraic_bound_proves_the_planted_schedule_optimal(name, size, seed):
    source, witness = source_for(name, size, True, seed)
    step = catalogue.named(name).apply(source)
    hidden = shuffle(step.target, seed)
    assert size - 5 < source.size.items <= size
    assert source.is_witness(witness)
    assert hidden.instance.value(hidden.schedule(step.forward(witness))) == best_bound(hidden.instance)


@pytest.mark.parametrize("name", SOURCES)
def test_a_no_instance_has_the_size_of_a_yes_instance_and_no_bound_gives_it_away(name):
    source, witness = source_for(name, 24, False, 3)
    step = catalogue.named(name).apply(source)
    assert witness is None
    assert source.size.items == source_for(name, 24, True, 3).source.size.items
    assert best_bound(step.target) <= step.claim.threshold


@pytest.mark.parametrize("name", ONE_PER_GENERATOR)
@pytest.mark.parametrize("seed", range(3))
def test_a_no_instance_is_refuted_and_misses_by_one(name, seed):
    source = source_for(name, 20, False, seed).source
    outcome = solve_source(source, Deadline(60))
    assert outcome.answer == "no"
    assert source.quantity is None or abs(outcome.optimum - source.bound) == 1


@pytest.mark.parametrize(("name", "most_broken"), [("max3sat6-to-cliques", 1), ("3sat-to-bipartite-sum", 1)])
@pytest.mark.parametrize("seed", range(4))
def test_every_assignment_of_a_no_formula_breaks_a_clause(name, most_broken, seed):
    clauses = source_for(name, 10, False, seed).source.clauses
    assignments = map(set, product(*((v, -v) for v in range(1, 11))))
    assert min(sum(true.isdisjoint(clause) for clause in clauses) for true in assignments) == most_broken
    assert all(len({abs(literal) for literal in clause}) == 3 for clause in clauses)


def test_a_no_colouring_has_no_clique_beyond_its_colours():
    for name, seed in product(("coloring-to-dedicated", "coloring-to-three-machines"), range(3)):
        source = source_for(name, 30, False, seed).source
        assert max(map(len, nx.find_cliques(source.graph))) <= source.k


def test_huge_numbers_are_planted_exactly():
    source, witness = numbers.three_partition(30, True, Rng(0), target=10**18)
    assert source.target == 10**18 and source.is_witness(witness)
    source = numbers.three_partition(6, False, Rng(0), target=10**18).source
    assert all(sum(triple) != 10**18 for triple in combinations(source.numbers, 3))


def test_the_walk_stops_right_after_a_yes_instance():
    assert walk_to_no(0, lambda n: n + 1, lambda n: n < 700) == 700
    with pytest.raises(InputError, match="too rare"):
        walk_to_no(0, lambda n: n, lambda n: True)


@pytest.mark.parametrize(
    "arguments",
    [("nothing", 30, True), *((name, 2, True) for name in ONE_PER_GENERATOR), (*SOURCES, 30, True, -1)[-4:]],
)
def test_bad_requests_are_refused(arguments):
    with pytest.raises(InputError):
        source_for(*arguments)


def test_the_random_stream_is_the_mersenne_twisters():
    # The first output of the reference MT19937 after init_by_array({0x123, 0x234, 0x345, 0x456}).
    assert Rng(0x456 << 96 | 0x345 << 64 | 0x234 << 32 | 0x123).below(2**32 - 1) == 1067595299


def test_outputs_do_not_depend_on_the_hash_seed():
    script = """
from hardsched.reductions.shuffle import shuffled
from hardsched.generators.sources import SOURCES, source_for
from hardsched.reductions.catalogue import named
for name in SOURCES:
    for yes in (True, False):
        print(shuffled(named(name).apply(source_for(name, 20, yes, 5).source).target, 5))
"""
    first, second = (
        subprocess.check_output([sys.executable, "-c", script], env={**os.environ, "PYTHONHASHSEED": seed})
        for seed in "12"
    )
    assert first == second and first.count(b"\n") == 30

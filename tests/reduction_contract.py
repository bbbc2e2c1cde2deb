"""Small sources, their solutions by exhaustive search, and the contract that every reduction has to keep."""

from itertools import combinations, product

import networkx as nx
import source_oracle
from hypothesis import strategies as st
from pysat.examples.rc2 import RC2
from pysat.formula import WCNF
from pysat.solvers import Solver

from hardsched.kernel.feasibility import timeline
from hardsched.kernel.model import Placement
from hardsched.problems import INFINITY, Schedule
from hardsched.problems.forms import FORMS
from hardsched.problems.graphs import make_graph
from hardsched.processes.deadline import Deadline
from hardsched.reductions.catalogue import named
from hardsched.schedulers.running import solve_instance

LABELS = [0, 1, 2, "1", "a", "a-b", "b", "", "job", "m0", (0, 1)]


@st.composite
def graphs(draw, most=5):
    """With labels of mixed types, some of which print alike."""
    vertices = draw(st.permutations(LABELS))[: draw(st.sampled_from(range(most, -1, -1)))]
    return make_graph(vertices, [pair for pair in combinations(vertices, 2) if draw(st.booleans())])


def partitions(count):
    """Every way to split `count` things into groups, as a group number for each."""
    found = [()]
    for _ in range(count):
        found = [(*groups, group) for groups in found for group in range(max(groups, default=-1) + 2)]
    return found


def candidates(source):
    if source.kind in ("cnf", "max-sat"):
        return [dict(enumerate(values, 1)) for values in product([False, True], repeat=source.variables)]
    if source.kind in ("bin-packing", "3-partition"):
        return partitions(source.size.items)
    vertices = list(source.graph)
    if source.kind == "independent-set":
        return [frozenset(chosen) for size in range(len(vertices) + 1) for chosen in combinations(vertices, size)]
    if source.kind == "colorable-subgraph":
        colorings = product(range(-1, source.c), repeat=len(vertices))
        return [{vertex: color for vertex, color in zip(vertices, colors) if color >= 0} for colors in colorings]
    return [dict(zip(vertices, (7 * group + 2 for group in groups))) for groups in partitions(len(vertices))]


def solutions(source):
    """Every solution with its value, the best first."""
    valued = ((source_oracle.value(source, candidate), candidate) for candidate in candidates(source))
    return sorted((pair for pair in valued if pair[0] is not None), key=lambda pair: pair[0], reverse=source.maximises)


def coloring_with(graph, k):
    """A colouring with k colours by a SAT solver, or None."""
    first = {vertex: k * index + 1 for index, vertex in enumerate(graph)}
    with Solver() as solver:
        solver.append_formula([[first[v] + color for color in range(k)] for v in graph])
        solver.append_formula([[-first[u] - c, -first[v] - c] for u, v in graph.edges for c in range(k)])
        if not solver.solve():
            return None
        true = set(solver.get_model())
    return {v: next(color for color in range(k) if first[v] + color in true) for v in graph}


def cheapest_model(hard, soft):
    """The true variables of an assignment that breaks no hard clause and the fewest soft ones."""
    formula = WCNF()
    formula.extend(hard)
    formula.extend(soft, weights=[1] * len(soft))
    if not soft:
        return set()
    with RC2(formula) as solver:
        return {literal for literal in solver.compute() if literal > 0}


def smallest_cover(graph):
    cliques = list(nx.find_cliques(graph))
    holding = {vertex: [n for n, clique in enumerate(cliques, 1) if vertex in clique] for vertex in graph}
    taken = cheapest_model(list(holding.values()), [[-n] for n in range(1, len(cliques) + 1)])
    return {vertex: min(taken.intersection(numbers)) for vertex, numbers in holding.items()}


def best_schedule(target):
    """An optimal schedule, by a solver that sees only the instance; None if there is no schedule."""
    result = solve_instance(target, Deadline(60))
    assert result.status in ("optimal", "infeasible")
    return result.schedule


def optimum_of(target):
    schedule = best_schedule(target)
    return INFINITY if schedule is None else target.value(schedule)


def delayed(target, schedule, stretch, delay):
    """The same schedule listed backwards, with every start s moved to s·stretch + delay."""
    return Schedule(
        [
            Placement(run.job.id, run.machine, run.start * stretch + delay, run.copies, run.every * stretch)
            for run in reversed(timeline(target, schedule))
        ]
    )


def check_scheduling(name, source, **parameters):
    """Solve each side alone, and hold the claim and both maps against that. Returns the step and a best schedule."""
    step = named(name).apply(source, parameters)
    target, claim = step.target, step.claim
    known, schedule = solutions(source), best_schedule(target)
    optimum = INFINITY if schedule is None else target.value(schedule)
    fits = bool(known) and source.meets(known[0][0], source.bound)
    assert (optimum <= claim.threshold) == fits
    assert claim.gap > claim.threshold
    assert fits or optimum >= claim.gap
    assert not claim.tight or optimum >= claim.threshold
    if claim.optimum:
        assert claim.optimum(known[0][0]) == optimum
        check_monotone(source, claim, target_maximises=False)
    if schedule is None:
        return step, None
    for value, solution in known:
        reached = target.value(step.forward(solution))
        assert reached <= claim.threshold or not source.meets(value, source.bound)
        assert not claim.optimum or reached <= claim.optimum(value)
    for listed in (schedule, delayed(target, schedule, 1, 0)):
        check_backward(step, listed)
    return step, schedule


def check_backward(step, schedule):
    value = step.target.value(schedule)
    if value <= step.claim.threshold:
        assert source_oracle.is_witness(step.source, step.backward(schedule))
    if step.claim.optimum:
        assert step.claim.optimum(step.source.value(step.backward(schedule))) <= value


def check_link(step, others):
    """Check a reduction to a source problem. `others` are solutions of the target; one is a best one, if any exists."""
    source, target, claim = step.source, step.target, step.claim
    known = solutions(source)
    assert claim.threshold is None
    assert any(target.is_witness(other) for other in others) == source.meets(known[0][0], source.bound)
    for form, promised in step.reduction.forms.items():
        assert FORMS[form].flaw(source) or not FORMS[promised].flaw(target)
    if claim.optimum:
        assert claim.optimum(known[0][0]) == (max if target.maximises else min)(map(target.value, others))
        check_monotone(source, claim, target.maximises)
    for value, solution in known:
        reached = target.value(step.forward(solution))
        assert target.meets(reached, target.bound) or not source.meets(value, source.bound)
        assert not claim.optimum or target.meets(reached, claim.optimum(value))
    for other in others:
        if target.is_witness(other):
            assert source_oracle.is_witness(source, step.backward(other))
        if claim.optimum:
            assert target.meets(claim.optimum(source.value(step.backward(other))), target.value(other))


def check_monotone(source, claim, target_maximises):
    mapped = [claim.optimum(value) for value in range(60)]
    assert mapped == sorted(mapped, reverse=source.maximises != target_maximises)


def predicted(step):
    return step.reduction.predict(step.source.size)

"""Small formulas of every form, and their answers by exhaustive search or a SAT solver."""

from itertools import combinations, product

from hypothesis import strategies as st
from pysat.solvers import Solver

from hardsched.problems import Cnf, MaxSat, ThreeSatStar

U1 = MaxSat(1, [(1, 1, 1), (-1, -1, -1)])
U4 = MaxSat(4, [(1, 2, 3), (-1, -2, -3), (1, -2, -4), (-1, 2, 4), (1, -3, 4), (-1, 3, -4), (2, -3, -4), (-2, 3, 4)])
Y3 = ThreeSatStar(3, [(1, 2, 3), (1, 2, 3)], [(-1, -2, -3), (-1, -2, -3)])
N3 = ThreeSatStar(3, [(1, 2, 3), (1, 2, -3)], [(-1, -2, 3), (-1, -2, -3)])


def all_literals(variables):
    return [literal for variable in range(1, variables + 1) for literal in (variable, -variable)]


def in_threes(literals):
    return [tuple(literals[i : i + 3]) for i in range(0, len(literals), 3)]


@st.composite
def cnfs(draw, most_variables=4, most_clauses=7, widths=(1, 2, 3, 1, 4, 6, 2, 0)):
    """With unused variables, repeated literals, tautologies and empty clauses."""
    variables = draw(st.integers(1, most_variables))
    literal = st.sampled_from(all_literals(variables))
    clause = st.sampled_from(widths).flatmap(lambda width: st.tuples(*[literal] * width))
    return Cnf(variables + draw(st.integers(0, 1)), draw(st.lists(clause, max_size=most_clauses)))


@st.composite
def three_cnfs(draw, most_variables=3, most_clauses=8):
    """Short clauses, filled by repetition, make many of them unsatisfiable."""
    source = draw(cnfs(most_variables, most_clauses, widths=(1, 2, 3)))
    return Cnf(source.variables, [(clause * 3)[:3] for clause in source.clauses])


@st.composite
def max3sat6s(draw, most=3):
    """A few swaps away from clauses (x, x, x), of which half are unsatisfied; or shuffled."""
    variables = draw(st.integers(1, most))
    literals = sorted(all_literals(variables) * 3)
    place = st.integers(0, len(literals) - 1)
    for i, j in draw(st.lists(st.tuples(place, place), max_size=2)):
        literals[i], literals[j] = literals[j], literals[i]
    if draw(st.booleans()):
        literals = draw(st.permutations(literals))
    return MaxSat(variables, in_threes(literals), k=max(0, 2 * variables - draw(st.sampled_from([0, 1, 0, 2, -1, -3]))))


@st.composite
def stars(draw, sizes=(3,)):
    """Half have a planted witness, since a shuffled 3SAT* formula rarely has one."""
    variables = draw(st.sampled_from(sizes))
    half = 2 * variables // 3
    if draw(st.booleans()):
        clauses = in_threes(draw(st.permutations(all_literals(variables) * 2)))
    else:
        chosen = [variable * draw(st.sampled_from([1, -1])) for variable in range(1, variables + 1)] * 2
        true, false = draw(st.permutations(chosen)), draw(st.permutations([-literal for literal in chosen]))
        needs = [1] * half + [2] * half
        clauses = [
            draw(st.permutations([(true if slot < need else false).pop() for slot in range(3)])) for need in needs
        ]
    return ThreeSatStar(variables, clauses[:half], clauses[half:])


def assignments(source):
    return [dict(enumerate(values, 1)) for values in product([False, True], repeat=source.variables)]


def true_variables(clauses):
    """Of some model, or None."""
    with Solver() as solver:
        for clause in clauses:
            solver.add_clause(clause)
        return {literal for literal in solver.get_model() or () if literal > 0} if solver.solve() else None


def model_of(formula):
    """An assignment that meets every clause, or None."""
    clauses = formula.all_clauses
    if hasattr(formula, "demands"):
        clauses = [
            [-literal if value else literal for literal, value in zip(clause, values)]
            for clause, need in formula.demands
            for values in product([False, True], repeat=3)
            if sum(values) != need
        ]
    true = true_variables(clauses)
    return None if true is None else {variable: variable in true for variable in range(1, formula.variables + 1)}


def split_into_triples(numbers):
    """A triple's number for each of these distinct numbers, so that all sums agree; or None."""
    index = {number: i for i, number in enumerate(numbers)}
    assert len(index) == len(numbers)
    target = 3 * sum(numbers) // max(1, len(numbers))
    pairs = combinations(range(len(numbers)), 2)
    triples = [(i, j, k) for i, j in pairs if (k := index.get(target - numbers[i] - numbers[j], -1)) > j]
    holding = [[t for t, triple in enumerate(triples, 1) if i in triple] for i in range(len(numbers))]
    taken = true_variables(holding + [[-a, -b] for options in holding for a, b in combinations(options, 2)])
    return None if taken is None else [min(taken.intersection(options)) for options in holding]

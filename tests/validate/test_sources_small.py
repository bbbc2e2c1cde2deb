from collections import Counter
from itertools import combinations, combinations_with_replacement, islice, permutations, product, takewhile

import pytest
from source_oracle import is_yes

from hardsched.generators.forms import generators_of
from hardsched.kernel.errors import InputError
from hardsched.problems.forms import FORMS


def small(form):
    return iter(generators_of(form).listing)


def covered(form, size):
    return generators_of(form).listing.covered(size)


def up_to(form, size):
    return [source for _, source in takewhile(lambda case: case[0] <= size, small(form))]


def literals(variables):
    return [sign * variable for variable in range(1, variables + 1) for sign in (1, -1)]


def canonical(variables, tagged):
    def image(names, signs):
        new = {side * v: side * signs[v - 1] * names[v - 1] for v in range(1, variables + 1) for side in (1, -1)}
        return tuple(sorted((tuple(sorted(new[literal] for literal in clause)), tag) for clause, tag in tagged))

    symmetries = product(permutations(range(1, variables + 1)), product((1, -1), repeat=variables))
    return variables, min(image(*symmetry) for symmetry in symmetries)


def key(source):
    if hasattr(source, "demands"):
        tagged = source.demands
    elif hasattr(source, "hard"):
        tagged = [*zip(source.clauses, source.weights), *((clause, 0) for clause in source.hard)]
    else:
        tagged = [(clause, 1) for clause in source.clauses]
    return canonical(source.variables, tagged), source.bound


def naive(variables, clauses, widths, tags=(1,)):
    for n in range(1, variables + 1):
        possible = [clause for width in widths for clause in combinations_with_replacement(literals(n), width)]
        for count in range(1, clauses + 1):
            yield from ((n, formula) for formula in combinations_with_replacement(product(possible, tags), count))


def every_k(found):
    return {(canonical(n, formula), k) for n, formula in found for k in range(1, sum(tag for _, tag in formula) + 2)}


def splits(items):
    """Every way to cut a sorted list into triples."""
    if not items:
        yield ()
    for pair in set(combinations(items[1:], 2)):
        rest = sorted((Counter(items[1:]) - Counter(pair)).elements())
        yield from (((items[0], *pair), *others) for others in splits(rest))


def assert_once_each(form, size, expected):
    assert Counter(map(key, up_to(form, size))) == Counter(expected)


def test_every_cnf_comes_once():
    found = [*naive(2, 3, (0, 1, 2)), *naive(3, 3, (0, 1))]
    assert covered("cnf", 5) == (
        "formulas of up to 2 variables and 3 clauses of up to 2 literals, "
        "or up to 3 variables and 3 clauses of up to 1 literal"
    )
    assert_once_each("cnf", 5, {(canonical(*formula), 0) for formula in found})
    assert_once_each("max-sat", 5, every_k(found))


@pytest.mark.parametrize("form", ["3-sat", "1-in-3-sat"])
def test_every_formula_of_three_literals_comes_once(form):
    assert_once_each(form, 3, {(canonical(*formula), 0) for formula in [*naive(2, 2, (3,)), *naive(1, 5, (3,))]})


def test_every_weighted_formula_comes_once():
    found = [*naive(2, 2, (1, 2), (0, 1, 2)), *naive(1, 3, (1,), (0, 1, 2))]
    assert_once_each("weighted-max-sat", 4, every_k((n, f) for n, f in found if any(weight for _, weight in f)))


def test_every_max_2sat_3_comes_once():
    def allowed(formula):
        return all(sum(v in clause or -v in clause for clause, _ in formula) <= 3 for v in (1, 2))

    found = {key(source) for source in up_to("max-2-sat-3", 6) if source.variables < 3 and len(source.clauses) < 5}
    assert found == every_k((n, formula) for n, formula in naive(2, 4, (1, 2)) if allowed(formula))


def test_every_max_3sat_6_comes_once():
    found = {(n, tuple((c, 1) for c in sorted(split))) for n in (1, 2) for split in splits(sorted(literals(n) * 3))}
    assert_once_each("max-3sat-6", 2, every_k(found))


def test_every_3sat_star_of_three_variables_comes_once():
    untagged = {tuple(sorted(split)) for split in splits(sorted(literals(3) * 2))}
    classes = {canonical(3, [(clause, 0) for clause in split])[1] for split in untagged}
    tagged = [
        [(c, need) for (c, _), need in zip(f, needs)] for f in classes for needs in set(permutations((1, 1, 2, 2)))
    ]
    assert_once_each("3sat-star", 1, {(canonical(3, formula), 0) for formula in tagged})


@pytest.mark.parametrize(
    ("form", "counts"),
    [
        *((form, [1, 2, 4, 11, 34, 156]) for form in ("coloring", "clique-cover", "independent-set")),  # OEIS A000088
        # All graphs, less K4 itself and the five graphs on five vertices in which one vertex has 0 to 4 edges to a K4.
        *((form, [1, 2, 4, 10, 29]) for form in ("k4-free-clique-cover", "alpha-3-coloring")),
    ],
)
def test_graph_counts(form, counts):
    found = Counter((len(source.vertices), source.k) for source in up_to(form, len(counts)))
    assert found == {(n, k): count for n, count in enumerate(counts, 1) for k in range(1, n + 2)}
    assert covered(form, 5).endswith("of up to 5 vertices, with every k")


def test_colorable_subgraphs_vary_the_colours():
    assert covered("colorable-subgraph", 5) == "graphs of up to 4 vertices and 3 colours, with every k"
    found = Counter((len(source.vertices), source.k, source.c) for source in up_to("colorable-subgraph", 5))
    graphs = enumerate([1, 2, 4, 11], 1)
    assert found == {(n, k, c): count for n, count in graphs for k in range(1, n + 2) for c in (1, 2, 3)}


def test_every_bin_packing_comes_once():
    assert covered("bin-packing", 4).startswith("up to 4 items, capacity up to 3 and up to 3 bins")
    expected = {
        (capacity, tuple(sorted(sizes)), bins)
        for items, capacity, bins in product((1, 2, 3, 4), (1, 2, 3), (1, 2, 3))
        for sizes in product(range(1, capacity + 2), repeat=items)
    }
    assert Counter((s.capacity, s.sizes, s.bins) for s in up_to("bin-packing", 4)) == Counter(expected)


def test_every_three_partition_comes_once():
    assert covered("3-partition", 3) == "up to 6 numbers with a triple's sum up to 17"
    expected = [
        numbers
        for m in (1, 2)
        for numbers in combinations_with_replacement(range(1, 10), 3 * m)
        if sum(numbers) % m == 0 and 2 * max(numbers) < sum(numbers) // m < min(18, 4 * min(numbers))
    ]
    assert Counter(source.numbers for source in up_to("3-partition", 3)) == Counter(expected)


@pytest.mark.parametrize("form", FORMS)
def test_the_first_cases_have_the_form_and_both_answers(form):
    sizes, sources = zip(*islice(small(form), 300))
    assert list(sizes) == sorted(sizes)
    assert all(type(source) is FORMS[form].problem and not FORMS[form].flaw(source) for source in sources)
    assert all(source.size.items > 0 and getattr(source, "k", 1) > 0 for source in sources)
    answers = Counter(map(is_yes, sources))
    assert min(answers[True], answers[False]) >= 30
    assert covered(form, 0) == "nothing"


def test_an_unknown_form_is_named():
    with pytest.raises(InputError, match="no source form 'sudoku'"):
        next(small("sudoku"))

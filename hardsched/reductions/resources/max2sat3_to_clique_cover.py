"""Max-2-SAT-3 to clique cover, in a graph without K4 and of degree at most 4.

Construction. Bring the formula into its `normal_form`, with n variables. Each gets a cycle v1 v2 v3 v4, and vertices
u1 … u4 that complete the triangles Ti = ui vi v(i+1). Each clause left is a vertex. The clauses of the variable's
positive literal are joined to u1 and u3, and the one clause of its negative literal to u2.

Theorem. The clique cover number is 4n plus the fewest unsatisfied clauses.

Proof. Cover a true variable by T2, T4, {u1}, {u3}, and a false one by T1, T3, {u2}, {u4}. A satisfied clause joins the
lone u of a true literal, and only the others need cliques of their own. Conversely, take any cover, and call a variable
true if u1 or u3 shares a clique with its clause. No two u are adjacent, so they lie in 4n cliques. An unsatisfied
clause is either a clique of its own, or shares one with the u2 of a true variable. Then v2 or v3 has lost both of its
neighbours u to clauses, and that gadget pays for a fifth clique.

Where the normal form is empty and k is above the number of clauses, the answer is no, but any number of cliques covers
an empty graph. The graph then gets one spare vertex.
"""

from collections.abc import Iterator

from hardsched.problems import Assignment, CliqueCover, Colors, MaxSat, Size
from hardsched.problems.formulas import is_true
from hardsched.problems.graphs import Vertex, make_graph
from hardsched.reductions.claim import Claim
from hardsched.reductions.elements import Origins
from hardsched.reductions.resources.normal_form import NormalForm, normal_form

NAME = "max2sat3-to-clique-cover"
CITATION = "Dósa, Kellerer and Tuza, Theorem 13"
VERSION = 1
CONSEQUENCE = "APX-hard"
FORMS = {"max-2-sat-3": "k4-free-clique-cover"}

_CORNERS = (1, 2, 3, 4)


def size(source: Size) -> Size:
    """Exact for a formula in normal form; the steps towards it only make the graph smaller."""
    variables = min(source.items, source.groups)
    edges = 12 * variables + source.entries
    return Size(8 * variables + source.groups, edges, 2 * edges)


def instance(source: MaxSat) -> CliqueCover:
    form = normal_form(source)
    vertices, edges = [], []
    for literal in form.literals:
        for i in _CORNERS:
            u, v, next_v = _triangle(literal, i)
            vertices += [u, v]
            edges += [(u, v), (u, next_v), (v, next_v)]
    vertices += [*map(_clause, form.clauses), *_spare(source, form)]
    edges += [(u, clause) for _, u, clause in _occurrences(form)]
    return CliqueCover(make_graph(vertices, edges), max(0, _cliques_plus_satisfied(source, form) - source.k))


def claim(source: MaxSat) -> Claim:
    """The constants are the paper's. Some assignment satisfies half of the m ≥ n clauses, so 4n + m ≤ 10·OPT."""
    form = normal_form(source)
    total, spare = _cliques_plus_satisfied(source, form), " + 1" * len(_spare(source, form))
    return Claim(
        optimum=lambda satisfied: max(0, total - satisfied),
        consequence=CONSEQUENCE,
        alpha=10,
        beta=1,
        at_most={"degree": 4},
        optimum_formula=f"4·n + m − OPT{spare}",
        symbols={"n": len(form.literals), "m": len(source.clauses)},
    )


def forward(source: MaxSat, assignment: Assignment) -> Colors:
    form = normal_form(source)
    leader = {vertex: vertex for vertex in [*map(_clause, form.clauses), *_spare(source, form)]}
    for literal in form.literals:
        taken = (2, 4) if is_true(literal, assignment) else (1, 3)
        for i in _CORNERS:
            triangle = _triangle(literal, i)
            leader.update(dict.fromkeys(triangle if i in taken else triangle[:1], triangle[0]))
    leader.update((clause, u) for literal, u, clause in _occurrences(form) if is_true(literal, assignment))
    number: dict[Vertex, int] = {}
    return {vertex: number.setdefault(first, len(number)) for vertex, first in leader.items()}


def backward(source: MaxSat, cover: Colors) -> Assignment:
    form = normal_form(source)
    serving = {literal for literal, u, clause in _occurrences(form) if cover[u] == cover[clause]}
    chosen = {abs(literal): (literal in serving) == (literal > 0) for literal in form.literals}
    return dict.fromkeys(range(1, source.variables + 1), False) | form.settled | chosen


def origins(source: MaxSat) -> Origins:
    form = normal_form(source)
    for literal in form.literals:
        yield from ((("vertex", name), ("variable", abs(literal))) for i in _CORNERS for name in _triangle(literal, i))
    yield from ((("vertex", _clause(position)), ("clause", position + 1)) for position in form.clauses)


def _triangle(literal: int, i: int) -> tuple[str, str, str]:
    variable = abs(literal)
    return f"x{variable}u{i}", f"x{variable}v{i}", f"x{variable}v{i % 4 + 1}"


def _clause(position: int) -> str:
    return f"c{position + 1}"


def _occurrences(form: NormalForm) -> Iterator[tuple[int, str, str]]:
    """Each occurrence's literal, its vertex u, and the vertex of its clause."""
    for positive in form.literals:
        for literal, corners in ((positive, (1, 3)), (-positive, (2,))):
            for i, position in zip(corners, form.uses[literal]):
                yield literal, _triangle(literal, i)[0], _clause(position)


def _spare(source: MaxSat, form: NormalForm) -> list[str]:
    return ["spare"] if not form.clauses and source.k > len(source.clauses) else []


def _cliques_plus_satisfied(source: MaxSat, form: NormalForm) -> int:
    """The sum of the two optima."""
    return 4 * len(form.literals) + len(_spare(source, form)) + len(source.clauses)

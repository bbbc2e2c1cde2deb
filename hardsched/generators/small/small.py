"""Every small source of a form, up to symmetry.

A form has a few measures, such as variables and clauses, and a list of limits on them. Size s, from 1, holds the
sources that are within the s-th limits and within no earlier ones. For most graph forms it is the number of vertices.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, partial
from itertools import combinations_with_replacement, product
from operator import le
from typing import Any, NamedTuple

from hardsched.generators.small.choices import for_form
from hardsched.generators.small.orderly import Tagged, formulas, literals
from hardsched.problems import (
    BinPacking,
    Cnf,
    ColorableSubgraph,
    MaxSat,
    OneInThree,
    Source,
    ThreePartition,
    ThreeSatStar,
    WeightedMaxSat,
)
from hardsched.problems.forms import FORMS
from hardsched.problems.graphs import make_graph
from hardsched.problems.source import counted

_HARD = 0


class _Grading(NamedTuple):
    exactly: Callable[..., Iterable[Source[Any]]]
    """The sources with exactly these measures."""
    limits: Sequence[tuple[int, ...]]
    within: Callable[..., str]
    words: str


def small(form: str) -> Iterator[tuple[int, Source[Any]]]:
    """Each source with its size, in rising size. It ends where enumeration stops being practical."""
    grading = for_form(_GRADINGS, form)
    done: set[tuple[int, ...]] = set()
    for size, limits in enumerate(grading.limits, 1):
        for measures in product(*(range(1, limit + 1) for limit in limits)):
            if measures not in done:
                done.add(measures)
                yield from ((size, source) for source in grading.exactly(*measures))


def covered(form: str, size: int) -> str:
    """What has been exhausted once all sizes up to this one are done."""
    grading = for_form(_GRADINGS, form)
    if size < 1:
        return "nothing"
    done = grading.limits[:size]
    widest = [limits for limits in done if not any(limits != other and all(map(le, limits, other)) for other in done)]
    return grading.words.format(", or ".join(grading.within(*limits) for limits in sorted(widest)))


def _plain(formula: Sequence[Tagged], tag: int | None = None) -> list[tuple[int, ...]]:
    """The clauses with that tag, or all."""
    return [clause for clause, own in formula if tag in (None, own)]


def _readable(variables: int, found: Iterable[list[Tagged]]) -> Iterator[list[Tagged]]:
    """Rename the variables so that a formula starts with 1 rather than with its least literal, −n."""
    name = {literal: literal + (variables + 1) * (1 if literal < 0 else -1) for literal in literals(variables)}
    for formula in found:
        yield [(tuple(sorted(map(name.__getitem__, clause), key=abs)), tag) for clause, tag in formula]


def _of_width(
    variables: int, clauses: int, width: int, least: int, tags: Iterable[int] = (0,)
) -> Iterator[list[Tagged]]:
    """The widest clause has exactly this width. Formulas of empty clauses alone count as of width 1."""
    for formula in _readable(variables, formulas(variables, clauses, range(least, width + 1), tags)):
        if max(1, *(len(clause) for clause, _ in formula)) == width:
            yield formula


def _cnfs(variables: int, clauses: int, width: int) -> Iterator[Cnf]:
    return (Cnf(variables, _plain(formula)) for formula in _of_width(variables, clauses, width, least=0))


def _of_three_literals(problem: type[Cnf | OneInThree], variables: int, clauses: int) -> Iterator[Cnf | OneInThree]:
    return (problem(variables, _plain(formula)) for formula in _of_width(variables, clauses, 3, least=3))


def _every_k(variables: int, found: Iterable[list[Tagged]]) -> Iterator[MaxSat]:
    return (MaxSat(variables, _plain(formula), k) for formula in found for k in range(1, len(formula) + 2))


def _max_sats(variables: int, clauses: int, width: int) -> Iterator[MaxSat]:
    return _every_k(variables, _of_width(variables, clauses, width, least=0))


def _weighted_max_sats(variables: int, clauses: int, width: int, heaviest: int) -> Iterator[WeightedMaxSat]:
    for formula in _of_width(variables, clauses, width, least=1, tags=range(heaviest + 1)):
        soft = [(clause, weight) for clause, weight in formula if weight != _HARD]
        weights = [weight for _, weight in soft]
        if heaviest in weights:
            for k in range(1, sum(weights) + 2):
                yield WeightedMaxSat(variables, _plain(soft), weights, _plain(formula, _HARD), k)


def _max_2sat_3s(variables: int, clauses: int) -> Iterator[MaxSat]:
    def viable(prefix: Sequence[Tagged]) -> bool:
        return max(Counter(variable for clause, _ in prefix for variable in set(map(abs, clause))).values()) <= 3

    return _every_k(variables, _readable(variables, formulas(variables, clauses, (1, 2), viable=viable)))


def _regular(variables: int, times: int, tags: Sequence[int]) -> Iterator[list[Tagged]]:
    """Clauses of three literals that use each literal so many times, and each tag equally often."""
    clauses, every = 2 * variables * times // 3, literals(variables)

    def viable(prefix: Sequence[Tagged]) -> bool:
        # The clauses are sorted, so a literal below the last one's first cannot come again.
        last, tag = prefix[-1]
        used = [literal for clause, _ in prefix for literal in clause]
        return (
            all(used.count(literal) <= times for literal in last)
            and all(used.count(literal) == times for literal in every if literal < last[0])
            and len(_plain(prefix, tag)) * len(tags) <= clauses
        )

    return _readable(variables, formulas(variables, clauses, (3,), tags, viable))


def _max_3sat_6s(variables: int) -> Iterator[MaxSat]:
    return _every_k(variables, _regular(variables, 3, tags=(0,)))


def _stars(thirds: int) -> Iterator[ThreeSatStar]:
    for formula in _regular(3 * thirds, 2, tags=(1, 2)):
        yield ThreeSatStar(3 * thirds, _plain(formula, 1), _plain(formula, 2))


@cache
def _atlas() -> list[tuple[int, list[tuple[int, int]]]]:
    import networkx as nx

    return [(len(graph), sorted(graph.edges())) for graph in nx.graph_atlas_g()]


def _graphs(form: str, vertices: int, *parameters: int) -> Iterator[Source[Any]]:
    problem: Callable[..., Source[Any]] = FORMS[form].problem
    for edges in (edges for order, edges in _atlas() if order == vertices):
        for k in range(1, vertices + 2):
            source = problem(make_graph(range(vertices), edges), k, *parameters)
            if not FORMS[form].flaw(source):
                yield source


def _colorable_subgraphs(vertices: int, colors: int) -> Iterable[Source[Any]]:
    return _graphs(ColorableSubgraph.kind, vertices, colors)


def _bin_packings(items: int, capacity: int, bins: int) -> Iterator[BinPacking]:
    return (BinPacking(capacity, sizes, bins) for sizes in combinations_with_replacement(range(1, capacity + 2), items))


def _three_partitions(triples: int, target: int) -> Iterator[ThreePartition]:
    for numbers in combinations_with_replacement(range(target // 4 + 1, (target + 1) // 2), 3 * triples):
        if sum(numbers) == triples * target:
            yield ThreePartition(numbers)


def _formula_words(variables: int, clauses: int = 0, width: int = 0, weight: int = 0) -> str:
    words = f"up to {counted(variables, 'variable')}"
    words += f" and {counted(clauses, 'clause')}" if clauses else ""
    words += f" of up to {counted(width, 'literal')}" if width else ""
    return words + (f" and weight up to {weight}" if weight else "")


def _vertex_words(vertices: int, colors: int = 0) -> str:
    return f"up to {counted(vertices, 'vertex', 'vertices')}" + (f" and {counted(colors, 'colour')}" if colors else "")


def _graph_grading(form: str, graphs: str = "graphs") -> _Grading:
    return _Grading(partial(_graphs, form), [(n,) for n in range(1, 8)], _vertex_words, graphs + " of {}, with every k")


def _limits(text: str) -> list[tuple[int, ...]]:
    return [tuple(map(int, limits.split(","))) for limits in text.split()]


_CNF_LIMITS = _limits("1,2,1 1,3,2 2,2,2 3,3,1 2,3,2 3,2,3 2,4,2 3,3,2 4,2,4 2,3,3 3,4,2 3,3,3 3,5,2 3,4,3")
_THREE_LITERAL_LIMITS = _limits("1,2 2,2 1,5 3,2 2,3 4,2 2,4 3,3 2,5 4,3 3,4 3,5")

_GRADINGS = {
    "cnf": _Grading(_cnfs, _CNF_LIMITS, _formula_words, "formulas of {}"),
    "3-sat": _Grading(partial(_of_three_literals, Cnf), _THREE_LITERAL_LIMITS, _formula_words, "formulas of {}"),
    "1-in-3-sat": _Grading(
        partial(_of_three_literals, OneInThree), _THREE_LITERAL_LIMITS, _formula_words, "formulas of {}"
    ),
    "max-sat": _Grading(_max_sats, _CNF_LIMITS, _formula_words, "formulas of {}, with every k"),
    "weighted-max-sat": _Grading(
        _weighted_max_sats,
        _limits("1,2,1,2 2,2,2,1 1,3,1,2 2,2,2,2 2,3,1,3 2,3,2,2 3,2,3,3 3,3,2,2 2,4,2,3"),
        _formula_words,
        "formulas of {}, with every choice of hard clauses and every k",
    ),
    "max-3sat-6": _Grading(_max_3sat_6s, _limits("1 2 3 4"), _formula_words, "formulas of {}, with every k"),
    "max-2-sat-3": _Grading(
        _max_2sat_3s, _limits("1,2 1,3 2,2 2,3 3,3 2,6 3,4 4,4 3,9 4,6"), _formula_words, "formulas of {}, with every k"
    ),
    "3sat-star": _Grading(_stars, [(1,)], lambda thirds: _formula_words(3 * thirds), "formulas of {}"),
    "coloring": _graph_grading("coloring"),
    "alpha-3-coloring": _graph_grading("alpha-3-coloring", "graphs with α ≤ 3"),
    "clique-cover": _graph_grading("clique-cover"),
    "k4-free-clique-cover": _graph_grading("k4-free-clique-cover", "K4-free graphs"),
    "independent-set": _graph_grading("independent-set"),
    "colorable-subgraph": _Grading(
        _colorable_subgraphs,
        _limits("1,2 2,3 3,2 4,2 4,3 5,2 4,5 5,3 6,2 5,6 6,3 7,2 6,7 7,3 7,8"),
        _vertex_words,
        "graphs of {}, with every k",
    ),
    "bin-packing": _Grading(
        _bin_packings,
        _limits("2,2,2 3,2,2 3,3,2 4,3,3 4,4,2 4,4,5 5,5,3 5,6,3 6,6,4 6,8,4 7,8,4 8,10,4"),
        lambda items, capacity, bins: f"up to {items} items, capacity up to {capacity} and up to {bins} bins",
        "{}, with whole sizes up to one past the capacity",
    ),
    "3-partition": _Grading(
        _three_partitions,
        _limits("1,7 2,13 2,17 2,21 3,17 2,25 3,21 2,29 4,21 3,29 2,41 4,29 3,41"),
        lambda triples, target: f"up to {3 * triples} numbers with a triple's sum up to {target}",
        "{}",
    ),
}

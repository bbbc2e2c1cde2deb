"""Independent sets in a graph given as one bit mask of neighbours per vertex."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from random import Random

from hardsched.kernel.rules.shared.equal_jobs import as_bits, members

Graph = Sequence[int]


def complement(graph: Graph) -> list[int]:
    everything = (1 << len(graph)) - 1
    return [everything & ~mask & ~(1 << vertex) for vertex, mask in enumerate(graph)]


def local_search(graph: Graph, enough: int, steps: int, start: int = 0, seed: int = 0) -> int:
    """The largest set seen in a tabu search that adds a vertex where it can, and else swaps one in."""
    if not graph:
        return 0
    random, count = Random(seed).random, len(graph)
    everything = (1 << count) - 1
    # Each vertex's number of chosen neighbours, in binary: one mask per digit.
    digits = [0] * (max(mask.bit_count() for mask in graph).bit_length() + 1)
    chosen = best = tabu = 0
    release = [0] * 16
    pending = list(members(start))
    for step in range(steps + len(pending)):
        tabu &= ~release[step & 15]
        release[step & 15] = many = 0
        for digit in digits[1:]:
            many |= digit
        near = everything ^ (chosen | many)
        options = 1 << pending.pop() if pending else near & ~digits[0] & ~tabu
        if not options:
            if chosen.bit_count() > best.bit_count():
                best = chosen
                if best.bit_count() >= enough:
                    break
            options = (near & ~tabu if random() > 0.01 else 0) or everything ^ chosen
            if not options:
                break
        offset = int(random() * options.bit_length())
        options >>= offset
        vertex = offset + (options & -options).bit_length() - 1
        lost = carry = graph[vertex]
        lost &= chosen
        chosen ^= lost | 1 << vertex
        tabu |= lost
        release[(step + 2 + int(random() * 10)) & 15] |= lost
        place = 0
        while carry:
            digits[place], carry = digits[place] ^ carry, digits[place] & carry
            place += 1
        while lost:
            borrow = graph[top := lost.bit_length() - 1]
            lost ^= 1 << top
            place = 0
            while borrow:
                digits[place] ^= borrow
                borrow &= digits[place]
                place += 1
    return max(best, chosen, key=int.bit_count)


def clique_partition(graph: Graph, places: int = 1, rounds: int = 60) -> list[list[int]]:
    """Cliques with a small sum of min(size, places), by Culberson's iterated greedy."""
    random = Random(0)
    order = degeneracy_order(graph)
    best = [[vertex] for vertex in order]
    for _ in range(1 + min(rounds, 2_000_000 // (1 + len(graph)) ** 2)):
        cliques: list[list[int]] = []
        rooms: list[int] = []
        for vertex in order:
            bit = 1 << vertex
            for index, room in enumerate(rooms):
                if room & bit:
                    cliques[index].append(vertex)
                    rooms[index] &= graph[vertex]
                    break
            else:
                cliques.append([vertex])
                rooms.append(graph[vertex])
        best = min(best, list(cliques), key=lambda found: sum(min(len(clique), places) for clique in found))
        random.shuffle(cliques)
        order = [vertex for clique in cliques for vertex in clique]
    return _neighbours_together(graph, best)


def _neighbours_together(graph: Graph, cliques: list[list[int]]) -> list[list[int]]:
    """Next comes the clique most tied to those before it, so that a running count learns about dense parts."""
    ordered: list[list[int]] = []
    ties = dict.fromkeys(range(len(cliques)), 0.0)
    index_of = {vertex: index for index, clique in enumerate(cliques) for vertex in clique}
    while ties:
        del ties[index := max(ties, key=ties.__getitem__)]
        ordered.append(cliques[index])
        for other in (index_of[other] for vertex in cliques[index] for other in members(graph[vertex])):
            if other in ties:
                ties[other] += 1 / len(cliques[other])
    return ordered


def degeneracy_order(graph: Graph) -> list[int]:
    """Each vertex has the most neighbours among those up to it."""
    degree = {vertex: mask.bit_count() for vertex, mask in enumerate(graph)}
    order = []
    while degree:
        del degree[vertex := max(degree, key=degree.__getitem__)]
        order.append(vertex)
        for other in members(graph[vertex]):
            if other in degree:
                degree[other] -= 1
    return order[::-1]


def exact_search(graph: Graph, size: int) -> int | None:
    """An independent set of this size, if there is one."""
    order = degeneracy_order(graph)[::-1]
    position = {vertex: index for index, vertex in enumerate(order)}
    sorted_graph = [as_bits(position[other] for other in members(graph[vertex])) for vertex in order]
    # Entry i + 1 is for vertex i, so that `bit_length` finds the entry of a mask's highest vertex.
    adjacent = [0, *sorted_graph]
    apart = [0, *complement(sorted_graph)]
    bits = [0, *(1 << vertex for vertex in range(len(graph)))]
    stack = [iter([(0, (1 << len(graph)) - 1)])]
    while stack:
        if (node := next(stack[-1], None)) is None:
            stack.pop()
        elif len(stack) > size:
            return as_bits(order[index] for index in members(node[0]))
        else:
            stack.append(_branches(adjacent, apart, bits, *node, size - len(stack)))
    return None


def _branches(
    adjacent: Graph, apart: Graph, bits: Graph, chosen: int, candidates: int, too_few: int
) -> Iterator[tuple[int, int]]:
    """Set aside candidates of which at most `too_few` are independent, and branch on the others.

    That many cliques are set aside. So is a vertex that, once chosen, empties one of some cliques by unit
    propagation: with it they hold no more than their number (Li and Quan). Each clique serves so only once.
    """
    rest, cliques = candidates, []
    for _ in range(too_few):
        room = before = rest
        if not room:
            return
        while room:
            top = room.bit_length()
            rest ^= bits[top]
            room &= adjacent[top]
        cliques.append(before ^ rest)
    cliques.reverse()
    branching = []
    while rest:
        top = rest.bit_length()
        rest ^= bits[top]
        if (spent := _refutation(apart, cliques, apart[top])) is None:
            branching.append(top)
            candidates ^= bits[top]
        else:
            cliques = [clique for clique in cliques if clique not in spent]
    for top in branching:
        yield chosen | bits[top], candidates & apart[top]
        candidates |= bits[top]


def _refutation(apart: Graph, cliques: list[int], allowed: int) -> list[int] | None:
    """Cliques that cannot all have an allowed vertex in an independent set."""
    forced: list[tuple[int, int]] = []
    while True:
        open_cliques = []
        for clique in cliques:
            left = clique & allowed
            if left & (left - 1):
                open_cliques.append(clique)
            elif left:
                kept = allowed & apart[left.bit_length()]
                forced.append((clique, allowed ^ kept ^ left))
                allowed = kept
            else:
                spent, involved = [clique], clique
                for cause, removed in reversed(forced):
                    if removed & involved:
                        spent.append(cause)
                        involved |= cause
                return spent
        if len(open_cliques) == len(cliques):
            return None
        cliques = open_cliques

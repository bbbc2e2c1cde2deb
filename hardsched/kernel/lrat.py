"""Replays an LRAT refutation, line by line. Only hinted unit propagation is accepted; RAT steps are not."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain

from hardsched.kernel.errors import Violation

_SPARE_BYTES = 2**20
_WORD_BYTES = 24
_LINES_PER_TICK = 1024


class _Literals(dict[bytes, int]):
    """The formula's literals by their text. Sets compare one shared object quicker than two equal ones."""

    def __missing__(self, word: bytes) -> int:
        return int(word)


def check_refutation(
    clauses: Iterable[Sequence[int]],
    proof: Iterable[bytes],
    name: str = "the proof",
    tick: Callable[[], None] = lambda: None,
) -> None:
    """Return only if the proof derives the empty clause. Memory follows the clauses that are not yet deleted."""
    given = list(clauses)
    shared = {literal: literal for each in set(chain.from_iterable(given)) for literal in (each, -each)}
    negation = {literal: shared[-literal] for literal in shared}
    literals = _Literals({b"%d" % literal: literal for literal in shared})
    live = {b"%d" % id_: frozenset(map(shared.__getitem__, clause)) for id_, clause in enumerate(given, 1)}
    last_id = len(live)

    def longest_line() -> int:
        """A step needs each literal at most once and a hint for each; a deletion, each live clause once."""
        return _SPARE_BYTES + _WORD_BYTES * (2 * len(shared) + len(live))

    for number, line in enumerate(_lines(proof, longest_line), 1):
        if number % _LINES_PER_TICK == 1:
            tick()
        try:
            if len(line) > _SPARE_BYTES and len(line) > longest_line():
                raise Violation("the line is longer than any step for this formula needs")
            words = line.split()
            if not words or words[0] == b"c":
                continue
            if words.pop() != b"0" or len(words) < 2:
                raise Violation("the line is cut off")
            if words[1] == b"d":
                for word in words[2:]:
                    del live[word]
                continue
            id_, end = int(words[0]), words.index(b"0", 1)
            clause = frozenset(map(literals.__getitem__, words[1:end]))
            if id_ <= last_id:
                raise Violation(f"clause id {id_} is not above the ids used before")
            _propagate(clause, words[end + 1 :], live, negation)
        except KeyError as error:
            cause = f"clause {error.args[0][:40].decode('latin-1')} is deleted, unknown or a RAT hint"
            raise Violation(f"{name}, line {number}: {cause}") from None
        except ValueError:
            raise Violation(f"{name}, line {number}: not an LRAT step") from None
        except Violation as error:
            raise Violation(f"{name}, line {number}: {error}") from None
        if not clause:
            return
        live[b"%d" % id_], last_id = clause, id_
    raise Violation(f"{name} ends without deriving the empty clause")


def _lines(proof: Iterable[bytes], longest: Callable[[], int]) -> Iterator[bytes]:
    """Of a file, no more is read than it takes to see that a line is too long."""
    readline = getattr(proof, "readline", None)
    return iter(lambda: readline(longest() + 1), b"") if readline else iter(proof)


def _propagate(
    clause: frozenset[int], hints: list[bytes], live: dict[bytes, frozenset[int]], negation: dict[int, int]
) -> None:
    """With the clause's literals false, each hint leaves one literal, which is then true, until a hint leaves none."""
    false = set(clause)
    for hint in hints:
        left = live[hint] - false
        if len(left) != 1:
            if left:
                raise Violation(f"the hinted clause {sorted(live[hint])} is not unit")
            return
        (unit,) = left
        false.add(negation.get(unit) or -unit)
    raise Violation("the hints lead to no conflict")

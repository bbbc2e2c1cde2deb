"""Turns CaDiCaL's log into a proof that is quick to check: only the steps used, each deleted after its last use."""

from __future__ import annotations

import mmap
from array import array
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import IO

from hardsched.formats.output import writing
from hardsched.kernel.bulk import collector_paused


@collector_paused()
def write_trimmed(log: IO[bytes], originals: int, proof: Path) -> None:
    """CaDiCaL numbers given and derived clauses in one sequence, as they come. LRAT has the given ones first."""
    ids, offsets = _derivations(log)
    with mmap.mmap(log.fileno(), 0, access=mmap.ACCESS_READ) as text, writing(proof) as out:
        # Keeping the first step, used or not, makes a proof that is copied start right after the given clauses.
        in_order = ids[0] == originals + 1
        needed = {b"%d" % ids[-1], b"%d" % ids[0 if in_order else -1]}
        kept = []
        for id_, offset in zip(reversed(ids), reversed(offsets)):
            if b"%d" % id_ in needed:
                end = text.find(b"\n", offset) + 1
                fresh = set(text[text.find(b" 0 ", offset) + 3 : end - 2].split()) - needed
                needed |= fresh
                kept.append((offset, end, b" ".join(sorted(fresh))))
        kept[0] = (*kept[0][:2], b"")
        steps = ((text[offset:end], last_uses) for offset, end, last_uses in reversed(kept))
        for line, last_uses in steps if in_order else _renumbered(steps, needed, ids, originals):
            out.write(b"%b%b d %b 0\n" % (line, line[: line.index(b" ")], last_uses) if last_uses else line)


def _derivations(log: IO[bytes]) -> tuple[array[int], array[int]]:
    """The id and the place of each derived clause, up to the empty one."""
    log.seek(0)
    ids, offsets = array("q"), array("q")
    offset = 0
    for line in log:
        if b"d" not in line:
            first, _, rest = line.partition(b" ")
            ids.append(int(first))
            offsets.append(offset)
            if rest.startswith(b"0 "):
                return ids, offsets
        offset += len(line)
    raise RuntimeError("CaDiCaL's log has no empty clause: has PySAT's proof tracing changed?")


def _renumbered(
    steps: Iterable[tuple[bytes, bytes]], needed: set[bytes], derived: array[int], originals: int
) -> Iterator[tuple[bytes, bytes]]:
    # Every id is first taken for an original's; a derived clause gets its own before any step refers to it.
    renamed = {id_: b"%d" % (int(id_) - bisect_left(derived, int(id_))) for id_ in needed}
    renamed[b"0"] = b"0\n"
    for number, (line, last_uses) in enumerate(steps, originals + 1):
        id_end, hints_start = line.index(b" "), line.index(b" 0 ") + 3
        renamed[line[:id_end]] = name = b"%d" % number
        hints = b" ".join(map(renamed.__getitem__, line[hints_start:].split()))
        yield name + line[id_end:hints_start] + hints, b" ".join(map(renamed.pop, last_uses.split()))

"""CaDiCaL, through PySAT. Only its internals can switch LRAT on, and this module alone touches them.

A call without a conflict budget cannot be interrupted: make it inside `deadline.race`.
"""

from __future__ import annotations

import ctypes
from collections.abc import Mapping, Sequence
from contextlib import nullcontext
from pathlib import Path
from typing import Literal

from hardsched.formats.output import lost_writes, put, scratch_file
from hardsched.sat.trim import write_trimmed

Model = set[int]
"""The true literals. A variable that is in no clause may be missing."""
Outcome = Model | Literal["unsatisfiable", "unknown"]


def solve(
    clauses: Sequence[Sequence[int]],
    proof: Path | None = None,
    conflicts: int | None = None,
    options: Mapping[str, int] | None = None,
) -> Outcome:
    """Find a model, or else write an LRAT refutation to `proof`. Unknown only once `conflicts` are spent."""
    import pysolvers

    # CaDiCaL logs no step when the empty clause is among the given ones.
    if empty := next((id_ for id_, clause in enumerate(clauses, 1) if not clause), None):
        if proof:
            put(proof, b"%d 0 %d 0\n" % (len(clauses) + 1, empty))
        return "unsatisfiable"
    solver = pysolvers.cadical300_new()
    # Factoring adds variables by RAT steps, which the checker does not take.
    for option, value in {"factor": 0, "lrat": int(proof is not None), "binary": 0, **(options or {})}.items():
        pysolvers.cadical300_set(solver, option, value)
    with scratch_file() if proof else nullcontext() as log:
        stream = proof and pysolvers.cadical300_tracepr(solver, log)
        try:
            for clause in clauses:
                pysolvers.cadical300_add_cl(solver, clause)
            pysolvers.cadical300_cbudget(solver, -1 if conflicts is None else conflicts)
            status = pysolvers.cadical300_solve_lim(solver, [], 0)
            if status > 0:
                return set(pysolvers.cadical300_model(solver) or ())
            if status == 0:
                return "unknown"
            if proof and log:
                pysolvers.flushpr(stream)
                if _has_failed(stream):
                    raise lost_writes(log)
                write_trimmed(log, len(clauses), proof)
            return "unsatisfiable"
        finally:
            pysolvers.cadical300_del(solver, log)


def _has_failed(stream: object) -> bool:
    """CaDiCaL goes on when a write to its log fails, but the C stream in this capsule remembers."""
    unwrap = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)
    file = unwrap(("PyCapsule_GetPointer", ctypes.pythonapi))(stream, None)
    return bool(ctypes.CDLL(None).ferror(ctypes.c_void_p(file)))

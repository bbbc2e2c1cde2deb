"""Finds a rule by its name, and applies it only to instances within its scope.

A *rule* is a theorem that gives a lower bound. The rule `total-work/1` is the file `rules/total_work.py`, and a second
version would be `rules/total_work_2.py`. The file defines its name as `RULE`, a `SCOPE`, and one of two functions:

- `bound(instance, ids, hint)` computes a lower bound from the certificate's evidence. It only ever sees instances that
  have jobs, each of which has a machine.
- `encode(instance, limit, hint)` gives `clauses` that are satisfiable if some schedule has a value below the limit.
  Such a rule is an *encoding*, and a refutation of its clauses proves that the optimum is at least the limit.

Both must be sound whatever the evidence says, and raise `Violation` for evidence that does not fit.
"""

from __future__ import annotations

import importlib
import re
from collections.abc import Sequence
from importlib.util import find_spec
from types import ModuleType
from typing import Any

from hardsched.kernel.durations import rounded_up
from hardsched.kernel.errors import Violation
from hardsched.kernel.model import Scheduling
from hardsched.kernel.numbers import INFINITY, Bound

Evidence = Sequence[Sequence[str]]
"""Groups of ids of jobs or machines, which a search has found and a rule verifies."""
Hint = Sequence[Sequence[int]]
"""Numbers that a search has found. A good hint makes a rule stronger or cheaper, and no hint makes it unsound."""


def named(name: str) -> ModuleType:
    if match := re.fullmatch(r"([a-z][a-z-]{0,60})/([1-9][0-9]?)", name):
        path = f"{__package__}.rules.{match[1].replace('-', '_')}" + ("" if match[2] == "1" else f"_{match[2]}")
        if find_spec(path) and getattr(rule := importlib.import_module(path), "RULE", None) == name:
            return rule
    raise Violation(f"the rule {name!r} is unknown")


def is_encoding(name: str) -> bool:
    return hasattr(named(name), "encode")


def proved_bound(instance: Scheduling, name: str, ids: Evidence = (), hint: Hint = ()) -> Bound:
    """The bound of a rule that is no encoding, rounded up to the instance's grid."""
    rule = _applicable(instance, name)
    floor = instance.goal.floor(instance)
    if not instance.jobs or name == "no-bound/1":
        return floor
    if not instance.machines or ("eligible" in instance.features and () in [job.eligible for job in instance.jobs]):
        return INFINITY
    return rounded_up(instance, max(floor, rule.bound(instance, ids, hint)))


def encoded(instance: Scheduling, name: str, limit: Bound, hint: Hint = ()) -> Any:
    """What an encoding gives: its `clauses`, and what their variables mean."""
    return _applicable(instance, name).encode(instance, limit, hint)


def _applicable(instance: Scheduling, name: str) -> ModuleType:
    rule = named(name)
    if refusal := rule.SCOPE.refusal(instance):
        raise Violation(f"the rule {name} does not apply: {refusal}")
    return rule

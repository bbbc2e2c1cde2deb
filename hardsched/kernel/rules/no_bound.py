"""No value is negative."""

from __future__ import annotations

from hardsched.kernel.model import Scheduling
from hardsched.kernel.numbers import Bound
from hardsched.kernel.rulebook import Evidence, Hint
from hardsched.kernel.scope import BASIC_FEATURES, BASIC_OBJECTIVES, Scope

RULE = "no-bound/1"
SCOPE = Scope(BASIC_OBJECTIVES, BASIC_FEATURES)


def bound(instance: Scheduling, ids: Evidence, hint: Hint) -> Bound:
    return 0

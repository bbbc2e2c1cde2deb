"""The bound 0, for a certificate that proves nothing more.

Statement. No schedule has a negative value. The rule takes no evidence.

Proof. No job starts before time 0, and no duration or weight is negative. So neither the latest completion time nor a
weighted sum of completion times is negative. This holds for any placement of the jobs, whatever constraints it meets.
"""

from __future__ import annotations

from hardsched.kernel.model import Scheduling
from hardsched.kernel.numbers import Bound
from hardsched.kernel.rulebook import Evidence, Hint
from hardsched.kernel.scope import BASIC_OBJECTIVES, Scope

RULE = "no-bound/1"
SCOPE = Scope(BASIC_OBJECTIVES, "speed times weight count blocking", ignores="eligible clique part resources conflicts")


def bound(instance: Scheduling, ids: Evidence, hint: Hint) -> Bound:
    return 0

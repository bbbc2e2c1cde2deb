"""What a reduction promises about the instance that it builds."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from hardsched.kernel import limits
from hardsched.kernel.errors import InputError
from hardsched.kernel.numbers import exact
from hardsched.problems import Bound, Number


@dataclass(frozen=True, kw_only=True)
class Claim:
    """The source is a yes-instance exactly when the target's optimum is at most `threshold`.

    A target that is itself a source problem carries its own question, and then the claim has no threshold: it says
    that both answers are the same.
    """

    threshold: Number | None = None
    gap: Number | None = None
    """The optimum of a no-instance is at least this."""
    tight: bool = False
    """No schedule is ever better than the threshold, so a yes-instance meets it exactly."""
    optimum: Callable[[int], Bound] | None = None
    """Maps the source's optimum to the target's. It is monotone: a worse value never maps to a better one."""
    beta: Number | None = None
    """Of an L-reduction: any solution that is e off the target's optimum maps back to one at most beta·e off."""

    def __post_init__(self) -> None:
        if self.optimum is not None and not callable(self.optimum):
            raise InputError(f"the claim's optimum must be a function of the source's optimum, not {self.optimum!r}")
        for field in ("threshold", "gap", "beta"):
            if (value := getattr(self, field)) is not None:
                object.__setattr__(self, field, exact(value, f"the claim's {field}", limits.DERIVED_DIGITS))

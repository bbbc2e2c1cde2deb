"""What a reduction promises about the instance that it builds."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from hardsched.kernel import limits
from hardsched.kernel.errors import InputError
from hardsched.kernel.numbers import common_denominator, exact
from hardsched.problems import Bound, Number, Source


@dataclass(frozen=True, kw_only=True)
class Claim:
    """The source is a yes-instance exactly when the target's optimum is at most `threshold`.

    A target that is itself a source problem carries its own question, and then the claim has no threshold: it says
    that both answers are the same.

    The other fields say what the theorem concludes, and what that rests on. `validate` checks each one that is given.
    The constants (`alpha`, `beta`, `ratio`, `share`, `unary`, `at_most`) may depend on the parameters alone.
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
    alpha: Number | None = None
    """Of an L-reduction: the target's optimum is at most this many times the source's, unless that is 0."""
    consequence: str | None = None
    """It begins with "NP-hard", "strongly NP-hard", "APX-hard", "no ratio" or "W[1]-hard"."""
    ratio: Number | None = None
    """The gap is at least this many times the threshold, so any better ratio would decide the source."""
    share: Number | None = None
    """A schedule within a ratio r of the optimum maps back to a solution within the ratio r/share."""
    share_of: Source[Any] | None = None
    """The problem that this solution is of, if it is not the source. The reduction's `extract` maps to it."""
    share_if: Callable[[int], bool] | None = None
    """Says from that problem's optimum whether `share` is claimed of this instance."""
    unary: tuple[Number, int] | None = None
    """(c, d): written in unary, the target has a size of at most c·N^d, where N is the source's size in unary."""
    at_most: Mapping[str, int] = field(default_factory=dict)
    """Bounds on measures of the target, such as {"degree": 4}."""
    parameter: str | None = None
    """The one measure in `at_most` whose bound may grow, though only with the source's k or its number of bins."""
    known_as: str | None = None
    """The literature's class that the target is in, where that says more than the reduction's CLASS."""
    formula: str | None = None
    """The threshold in terms of `symbols`, such as "8·n·(2·p1 + p2)"."""
    optimum_formula: str | None = None
    """The target's optimum in terms of `symbols` and of OPT, which is the source's."""
    symbols: Mapping[str, Number] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for name, (kind, wanted) in _KINDS.items():
            if (value := getattr(self, name)) is not None and not isinstance(value, kind):
                raise InputError(f"the claim's {name} must be {wanted}, not {value!r}")
        for name in ("threshold", "gap", "beta", "alpha", "ratio", "share"):
            if (value := getattr(self, name)) is not None:
                object.__setattr__(self, name, exact(value, f"the claim's {name}", limits.DERIVED_DIGITS))
        for name in ("at_most", "symbols"):
            given = getattr(self, name)
            if not isinstance(given, Mapping) or not all(isinstance(each, int | Fraction) for each in given.values()):
                raise InputError(f"the claim's {name} must map names to integers or fractions, not {given!r}")
        match self.unary:
            case None:
                pass
            case (int() | Fraction() as factor, int(degree)) if factor > 0 and 0 <= degree <= _HIGHEST_DEGREE:
                object.__setattr__(self, "unary", (factor, degree))
            case _:
                wanted = f"a positive factor and a degree of at most {_HIGHEST_DEGREE}, such as (3, 2)"
                raise InputError(f"the claim's unary must be {wanted}, not {self.unary!r}")
        if self.parameter is not None and self.parameter not in self.at_most:
            raise InputError(f"the claim's parameter is {self.parameter!r}, so at_most must bound that")

    @property
    def constants(self) -> dict[str, Number]:
        """Those of the gap and of approximation that are claimed."""
        named = {"alpha": self.alpha, "beta": self.beta, "ratio": self.ratio, "share": self.share}
        return {name: value for name, value in named.items() if value is not None}


_HIGHEST_DEGREE = 20
_KINDS: dict[str, tuple[Any, str]] = {
    **dict.fromkeys(("optimum", "share_if"), (Callable, "a function of the source's optimum")),
    **dict.fromkeys(("consequence", "parameter", "known_as", "formula", "optimum_formula"), (str, "text")),
    "share_of": (Source, "a source problem"),
}


def largest_whole(*times: Number) -> int:
    """The largest of these times, once they are all scaled to integers."""
    return int(max(times) * common_denominator(times))

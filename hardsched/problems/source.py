"""What every source problem offers."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import ClassVar, Generic, TypeVar

from hardsched.kernel.errors import Violation
from hardsched.kernel.size import Size

W = TypeVar("W")


class Source(ABC, Generic[W]):
    """A question: is there a solution whose value meets `bound`? Such a solution is a witness.

    In a pure decision problem the value counts the broken constraints, and the bound is 0.
    """

    kind: ClassVar[str]
    """Its name in JSON."""
    quantity: ClassVar[str | None] = None
    """What the best value is called, if this is an optimisation problem."""
    maximises: ClassVar[bool] = False

    @abstractmethod
    def value(self, solution: W) -> int:
        """Raises `Violation` for what is no solution at all, such as an improper colouring."""

    @property
    @abstractmethod
    def size(self) -> Size: ...

    @property
    @abstractmethod
    def summary(self) -> str:
        """Such as "a graph with 11 vertices and 20 edges"."""

    @property
    @abstractmethod
    def question(self) -> str:
        """Such as "is it 3-colourable?"."""

    @property
    def bound(self) -> int:
        return 0

    def meets(self, value: int, bound: int) -> bool:
        return value >= bound if self.maximises else value <= bound

    def better(self, value: int, steps: int = 1) -> int:
        return value + steps if self.maximises else value - steps

    def is_witness(self, solution: W) -> bool:
        try:
            return self.meets(self.value(solution), self.bound)
        except Violation:
            return False

    def _set(self, field: str, value: object) -> None:
        """Store a field's checked form while a frozen dataclass is being built."""
        object.__setattr__(self, field, value)


def counted(count: int, noun: str, plural: str | None = None) -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"

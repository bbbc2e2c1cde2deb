"""Lets hypothesis supply the `Choices` of a generator, in place of a seeded stream."""

from __future__ import annotations

from functools import lru_cache
from typing import TYPE_CHECKING

from hardsched.reductions.rng import Choices

if TYPE_CHECKING:
    from hypothesis.strategies import DrawFn, SearchStrategy


def choices_from(draw: DrawFn) -> Choices:
    """For use inside a composite strategy. Hypothesis then shrinks the choices like any other draws."""
    return Choices(lambda least, most: least if least == most else draw(_integers(least, most)))


@lru_cache(maxsize=4096)
def _integers(least: int, most: int) -> SearchStrategy[int]:
    from hypothesis import strategies as st

    return st.integers(least, most)

"""How the checker tells its caller where it is."""

from __future__ import annotations

from collections.abc import Callable

Progress = Callable[[str, float | None], None]
"""Takes what is being checked, and the share of it that is done, or None where that is not known."""


def unwatched(step: str, share: float | None) -> None:
    pass

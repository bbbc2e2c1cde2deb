"""`forms.sample`, for callers that hold a `random.Random`."""

from __future__ import annotations

from random import Random

from hardsched.generators import forms


def sample(form: str, size: int, rng: Random) -> object:
    return forms.sample(form, size, rng.getrandbits(32))

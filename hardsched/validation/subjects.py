"""Finds what a user asks to have validated."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from hardsched.kernel.errors import InputError, unknown
from hardsched.reductions import catalogue, printed
from hardsched.reductions.loading import resolve
from hardsched.schedulers.choice import ENGINES
from hardsched.validation.algorithm_subject import AlgorithmSubject
from hardsched.validation.findings import Subject
from hardsched.validation.reduction_subject import ReductionSubject


def subject_for(given: object, as_printed: bool, parameters: Mapping[str, Any], seed: int) -> Subject:
    if isinstance(given, str) and given in ENGINES:
        return AlgorithmSubject(ENGINES[given], as_printed, parameters)
    if isinstance(given, str) and not given.endswith(".py") and given not in catalogue.FILES:
        raise InputError(unknown("reduction or algorithm", given, [*catalogue.FILES, *ENGINES]))
    reduction = resolve(given)
    subject = ReductionSubject(printed.as_printed(reduction.name) if as_printed else reduction, parameters, seed)
    if cause := subject.refusal():
        raise InputError(cause)
    return subject

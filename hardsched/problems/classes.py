"""Whether an instance belongs to a three-field class that somebody names."""

from __future__ import annotations

import re

from hardsched.kernel.classes import three_field
from hardsched.kernel.errors import InputError, unknown
from hardsched.kernel.model import Scheduling
from hardsched.kernel.objectives import OBJECTIVES

_FEATURES = ("cliques", "multipartite", "M(j)", "res", "conflicts", "blocking", "pj=1")


def is_within(instance: Scheduling, claimed: str) -> bool:
    """Whether the instance's own class is a special case of the claimed one."""
    own_machines, own_listed, own_objective = three_field(instance).split("|")
    fields = re.sub(r"(?i)sum|∑", "Σ", re.sub(r"[\s_]", "", claimed)).split("|")
    if (
        len(fields) != 3
        or fields[0] not in ("P", "Q", "R")
        or all(fields[2] != each.symbol for each in OBJECTIVES.values())
    ):
        raise InputError(f"{claimed!r} is no class such as 'P|cliques|ΣCj', 'Q||Cmax' or 'R|M(j)|sum wjCj'")
    for feature in set(fields[1].split(",")) - {"", *_FEATURES}:
        raise InputError(f"{claimed}: {unknown('feature', feature, _FEATURES)}")
    own, allowed = (
        set(own_listed.split(",")) - {""},
        set(fields[1].split(",")) | ({"M(j)"} if fields[0] == "R" else set()),
    )
    is_unit = "pj=1" in own or not instance.jobs
    return (
        own_machines <= fields[0]
        and own - {"pj=1"} <= allowed
        and (is_unit or "pj=1" not in allowed)
        and own_objective == fields[2]
    )


def known_as(instance: Scheduling) -> str:
    return three_field(instance)

"""The claims that a reduction makes, in words, by the names of the checks that test them."""

from __future__ import annotations

import inspect

from hardsched.reductions.claim import Claim
from hardsched.reductions.reduction import Step
from hardsched.validation.findings import Finding

RESTS_ON: dict[str, list[tuple[str, ...]]] = {
    "NP-hard": [()],
    "strongly NP-hard": [("unary",)],
    "APX-hard": [("alpha", "beta")],
    "no ratio": [("ratio",), ("share",), ("alpha", "beta")],
    "W[1]-hard": [("parameter",)],
}
"""For the first words of each consequence, the sets of fields that can carry it."""

_OF_ALGORITHMS = {
    "feasibility": "every schedule is feasible",
    "guarantee": "every value is within the guarantee of the optimum",
}


def support(claim: Claim) -> tuple[str, ...] | None:
    """The fields that carry the claim's consequence, or None if some are missing."""
    options = next((each for words, each in RESTS_ON.items() if (claim.consequence or "").startswith(words)), [])
    return next((fields for fields in options if all(getattr(claim, name) is not None for name in fields)), None)


def statements(step: Step) -> dict[str, str]:
    claim, reduction = step.claim, step.reduction
    settings = ", ".join(f"{name} = {value}" for name, value in step.parameters.items())
    at = f" (at {settings})" if settings else ""
    within = "is a yes-instance" if claim.threshold is None else "has an optimum within the threshold"
    formulas = zip(("the threshold", "the optimum"), (claim.formula, claim.optimum_formula))
    classes = [getattr(reduction.module, "CLASS", None)] if reduction.ends_in_scheduling else reduction.forms.values()
    named = " or ".join(filter(None, classes))
    restriction = reduction.has("in_class") and (inspect.getdoc(reduction.module.in_class) or "in_class holds")
    factor, degree = claim.unary or (0, 0)
    fixed = {name: bound for name, bound in claim.at_most.items() if name != claim.parameter}
    by = " and ".join(support(claim) or ())
    made: dict[str, object] = {
        "consequence": claim.consequence and claim.consequence + (f", by {by}" if by else ""),
        "completeness": f"the target of a yes-instance {within}",
        "soundness": f"only the target of a yes-instance {within}",
        "gap": claim.gap is not None and "a no-instance costs at least the gap",
        "tight": claim.tight and "nothing costs less than the threshold",
        "optimum": claim.optimum and "the target's optimum follows from the source's",
        "formula": "; ".join(f"{what} is {formula}" for what, formula in formulas if formula),
        "forward": reduction.has("forward") and "a witness of the source maps to one of the target",
        "backward": reduction.has("backward") and "a witness of the target maps to one of the source",
        "alpha": claim.alpha is not None and f"the target's optimum is at most {claim.alpha} times the source's{at}",
        "beta": claim.beta is not None and f"a solution e off the optimum maps back to at most {claim.beta}·e off{at}",
        "ratio": claim.ratio is not None and f"the gap is at least {claim.ratio} times the threshold{at}",
        "share": claim.share is not None and f"a ratio r maps back to a ratio of at most r/({claim.share}){at}",
        "unary": claim.unary and f"numbers stay polynomial: a unary size N becomes at most {factor}·N^{degree}{at}",
        **{f"at most {name}": f"no more than {bound}" for name, bound in fixed.items()},
        f"at most {claim.parameter}": claim.parameter and "no more than the bound that the claim gives",
        "parameter": claim.parameter and f"the bound on {claim.parameter} depends on the source's parameter alone",
        "constants": bool(claim.constants or claim.unary or fixed) and "no constant depends on the source",
        "class": "; ".join(filter(None, [named and f"the target is in {named}", restriction or ""])),
        "known as": claim.known_as and f"the target is in {claim.known_as}",
        "size": reduction.has("size") and "the target is no larger than predicted",
    }
    return {name: str(statement) for name, statement in made.items() if statement}


def listed(total: Finding) -> list[str]:
    """The claims that a hunt checked at least once. A consequence is among them only if all that carries it is."""
    checked = [name for name, count in total.checked.items() if count and name != "exception"]
    known = total.statements or _OF_ALGORITHMS
    carriers = known.get("consequence", "").rpartition(", by ")
    if carriers[1] and not set(carriers[2].split(" and ")) <= set(checked) and "consequence" in checked:
        checked.remove("consequence")
    return [f"{name}: {known[name]}" for name in known if name in checked] + [n for n in checked if n not in known]

"""A claim's formulas, written as a paper would: with + − · / ² ⌈⌉ ⌊⌋, whole numbers and named symbols."""

from __future__ import annotations

import ast
import math
import operator
import re
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any

from hardsched.kernel.errors import InputError
from hardsched.problems import Number

_AS_PYTHON = str.maketrans({"·": "*", "−": "-", "²": "**2", "⌈": "ceil(", "⌉": ")", "⌊": "floor(", "⌋": ")"})
_OPERATORS: dict[type, Callable[[Any, Any], Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
}
_ROUNDINGS: dict[str, Callable[[Fraction], int]] = {"ceil": math.ceil, "floor": math.floor}
_SYMBOL = re.compile(r"[^\W\d²][^\W²]*")
_HIGHEST_POWER = 9


def filled(formula: str, symbols: Mapping[str, Number]) -> str:
    """With each symbol's number in its place."""

    def written(match: re.Match[str]) -> str:
        value = symbols.get(match[0])
        return match[0] if value is None else str(value) if value >= 0 and value.denominator == 1 else f"({value})"

    return _SYMBOL.sub(written, formula)


def evaluate(formula: str, symbols: Mapping[str, Number]) -> Fraction | None:
    """The exact value, or None where the formula divides by zero."""

    def value(node: ast.expr) -> Fraction:
        match node:
            case ast.Constant(int(number)):
                return Fraction(number)
            case ast.Name(name) if name in symbols:
                return Fraction(symbols[name])
            case ast.Name(name):
                raise InputError(f"the formula {formula!r} uses {name}, which is not among the claim's symbols")
            case ast.UnaryOp(ast.USub(), operand):
                return -value(operand)
            case ast.BinOp(base, ast.Pow(), ast.Constant(int(power))) if power <= _HIGHEST_POWER:
                return value(base) ** power
            case ast.BinOp(left, sign, right) if type(sign) in _OPERATORS:
                return Fraction(_OPERATORS[type(sign)](value(left), value(right)))
            case ast.Call(ast.Name(name), [argument], []) if name in _ROUNDINGS:
                return Fraction(_ROUNDINGS[name](value(argument)))
        raise SyntaxError

    try:
        return value(ast.parse(formula.translate(_AS_PYTHON).strip(), mode="eval").body)
    except ZeroDivisionError:
        return None
    except SyntaxError:
        raise InputError(f"the formula {formula!r} may hold only whole numbers, symbols and + − · / ² ⌈⌉ ⌊⌋") from None

"""Expressions on parameters, such as `theta > 0.9 and not swap`. They are interpreted, never executed.

They serve as conditions and as the ends of ranges. After the prefix `R:`, an expression follows R's syntax and rules.
"""

import ast
import operator
from collections.abc import Callable, Collection
from typing import Any

from schedlab.spec.r_language.evaluation import checked_names, evaluate
from schedlab.spec.r_language.syntax import parse_expression
from schedlab_instances.model.errors import InputError, located, suggest
from schedlab_instances.model.parameters import Params

R_PREFIX = "R:"
_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
    ast.In: lambda item, items: item in items,
    ast.NotIn: lambda item, items: item not in items,
    ast.Add: lambda left, right: float(left) + float(right),
    ast.Sub: lambda left, right: float(left) - float(right),
    ast.Mult: lambda left, right: float(left) * float(right),
    ast.Div: lambda left, right: float(left) / float(right),
    ast.USub: operator.neg,
    ast.Not: operator.not_,
}
_SYNTAX = (ast.BoolOp, ast.And, ast.Or, ast.Compare, ast.BinOp, ast.UnaryOp, ast.Name, ast.Load, ast.Constant, ast.List)
_WORDS = {"true": True, "false": False}


class Condition:
    """In a spec's own syntax. An inactive parameter has its default here."""

    def __init__(self, text: str, parameters: Collection[str]) -> None:
        self.text = text
        try:
            self._tree = ast.parse(text.strip(), mode="eval").body
        except (SyntaxError, ValueError, RecursionError, MemoryError):
            raise InputError(f"'{text}' is not a condition such as \"theta > 0.9 and not swap\"") from None
        nodes = list(ast.walk(self._tree))
        if not all(isinstance(node, (*_SYNTAX, *_OPERATORS)) for node in nodes):
            raise InputError(f"'{text}' may use only comparisons, arithmetic, and, or, not and in")
        self.names = {node.id for node in nodes if isinstance(node, ast.Name)} - _WORDS.keys()
        for name in sorted(self.names - set(parameters)):
            raise InputError(f"'{text}': unknown parameter '{name}'; {suggest(name, parameters)}")

    def value(self, params: Params, inactive: Collection[str]) -> Any:
        try:
            return _value(self._tree, {**_WORDS, **{name: _comparable(params[name]) for name in self.names}})
        except (TypeError, ValueError, ArithmeticError, RecursionError) as error:
            raise InputError(f"'{self.text}' cannot be worked out: {error}") from None

    def holds(self, params: Params, inactive: Collection[str] = ()) -> bool:
        return bool(self.value(params, inactive))

    def activates(self, params: Params, inactive: Collection[str]) -> bool:
        """As a `when`: what depends on an inactive parameter is inactive too."""
        return self.names.isdisjoint(inactive) and self.holds(params)


class RCondition:
    """In R's syntax, as irace reads it. An inactive parameter is NA, and a condition that is NA does not hold."""

    def __init__(self, text: str, parameters: Collection[str]) -> None:
        self.text = text.removeprefix(R_PREFIX).strip()
        with located(f"'{self.text}'"):
            self._tree = parse_expression(self.text)
            self.names = checked_names(self._tree, parameters)

    def value(self, params: Params, inactive: Collection[str]) -> Any:
        variables = {name: None if name in inactive else params[name] for name in self.names}
        with located(f"'{self.text}'"):
            value = evaluate(self._tree, variables)
            if isinstance(value, tuple) and len(value) != 1:
                raise InputError(f"gives {len(value)} values, not one; to test against a list, use %in%")
        return value[0] if isinstance(value, tuple) else value

    def holds(self, params: Params, inactive: Collection[str] = ()) -> bool:
        value = self.value(params, inactive)
        if isinstance(value, str):
            raise InputError(f"'{self.text}' gives the text '{value}', not TRUE or FALSE; compare it with ==")
        return bool(value)

    activates = holds


Expression = Condition | RCondition


def expression(text: str, parameters: Collection[str]) -> Expression:
    return (RCondition if text.startswith(R_PREFIX) else Condition)(text, parameters)


def _comparable(value: Any) -> Any:
    """A size such as "4n" compares as its factor."""
    is_size = isinstance(value, str) and value.endswith("n") and value[:-1].replace(".", "", 1).isdigit()
    return float(value[:-1]) if is_size else value


def _value(node: ast.expr, values: Params) -> Any:
    match node:
        case ast.Name():
            return values[node.id]
        case ast.List():
            return [_value(item, values) for item in node.elts]
        case ast.BoolOp():
            return (all if isinstance(node.op, ast.And) else any)(_value(item, values) for item in node.values)
        case ast.UnaryOp():
            return _OPERATORS[type(node.op)](_value(node.operand, values))
        case ast.BinOp():
            return _OPERATORS[type(node.op)](_value(node.left, values), _value(node.right, values))
        case ast.Compare():
            sides = [_value(side, values) for side in (node.left, *node.comparators)]
            return all(_OPERATORS[type(op)](*sides[index : index + 2]) for index, op in enumerate(node.ops))
    return _comparable(ast.literal_eval(node))

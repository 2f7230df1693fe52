"""Expressions and assignments as trees, by precedence climbing. The precedences are those of R's `?Syntax`."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from schedlab.spec.r_language.tokens import Token, tokens, unquote
from schedlab_instances.model.errors import InputError

Scalar = bool | float | str | None  # None is NA, and also NULL

_CONSTANTS: dict[str, Scalar] = {"TRUE": True, "FALSE": False, "NA": None, "NULL": None, "Inf": math.inf}
_BINARY = {
    **dict.fromkeys(("|", "||"), 1),
    **dict.fromkeys(("&", "&&"), 2),
    **dict.fromkeys(("==", "!=", "<", "<=", ">", ">="), 4),
    **dict.fromkeys(("+", "-"), 5),
    **dict.fromkeys(("*", "/"), 6),
    **dict.fromkeys(("%in%", "%%", "%/%"), 7),
    ":": 8,
    "^": 10,
}
_UNARY = {"!": 3, "-": 9, "+": 9}
_HINTS = {
    "=": "; to compare, write ==",
    "<-": "; to compare with a negative number, write < -",
    '"': "; it is never closed",
}


@dataclass(frozen=True)
class Name:
    name: str


@dataclass(frozen=True)
class Call:
    """A function or an operator, with its arguments."""

    function: str
    arguments: tuple["Tree", ...]


Tree = Scalar | Name | Call


def parse_expression(text: str) -> Tree:
    parser = Parser(text.replace("\n", " "))
    tree = parser.expression()
    parser.end_statement()
    if not parser.is_done():
        raise parser.unexpected()
    return tree


def parts(tree: Tree) -> Iterator[Tree]:
    waiting = [tree]
    while waiting:
        yield (part := waiting.pop())
        if isinstance(part, Call):
            waiting += part.arguments


class Parser:
    def __init__(self, text: str) -> None:
        self._tokens = tokens(text)
        self._open_brackets = 0
        self._next = next(self._tokens)

    @property
    def line(self) -> int:
        return self._next.line

    def is_done(self) -> bool:
        """Skips to the next statement, if there is one."""
        while self._next.text in ("\n", ";"):
            self._take()
        return self._next.kind == "end"

    def assigned_name(self) -> str:
        """Reads the `name =` or `name <-` that opens an assignment."""
        name = self._take()
        if name.kind != "name" or self._next.text not in ("=", "<-"):
            raise InputError(
                f"'{name.text}' begins R code, which schedlab never runs; write only lines of name = value"
            )
        self._take()
        return name.text.strip("`")

    def expression(self) -> Tree:
        try:
            return self._binding_tighter_than(0)
        except RecursionError:
            raise InputError("is nested too deeply") from None

    def end_statement(self) -> None:
        if self._next.text not in ("\n", ";", ""):
            raise self.unexpected()

    def unexpected(self) -> InputError:
        text = self._next.text
        return InputError(f"did not expect {text!r}{_HINTS.get(text, '')}" if text.strip() else "ends too early")

    def _binding_tighter_than(self, precedence: int) -> Tree:
        tree = self._operand()
        while _BINARY.get(self._next.text, 0) > precedence:
            operator = self._take().text
            groups_rightwards = operator == "^"
            tree = Call(operator, (tree, self._binding_tighter_than(_BINARY[operator] - groups_rightwards)))
        return tree

    def _operand(self) -> Tree:
        while self._next.kind == "newline":  # a statement that is not complete goes on in the next line
            self._take()
        if self._next.text in _UNARY:
            operator = self._take().text
            return Call(f"unary {operator}", (self._binding_tighter_than(_UNARY[operator]),))
        if self._next.text == "(":
            inside = self._bracketed()
            if len(inside) != 1:
                raise InputError("brackets must hold one expression; for a list, write c(...)")
            return inside[0]
        if self._next.kind == "number":
            return float(self._take().text.removesuffix("L"))
        if self._next.kind == "string":
            return unquote(self._take().text)
        if self._next.kind != "name":
            raise self.unexpected()
        name = self._take().text
        if name == "function":
            raise InputError("is an R function, which schedlab never runs")
        if self._next.text == "(":
            return Call(name, self._bracketed())
        return _CONSTANTS[name] if name in _CONSTANTS else Name(name.strip("`"))

    def _bracketed(self) -> tuple[Tree, ...]:
        self._open_brackets += 1
        self._take()
        items: list[Tree] = []
        while self._next.text != ")":
            if items:
                if self._next.text != ",":
                    raise self.unexpected()
                self._take()
            items.append(self._binding_tighter_than(0))
        self._open_brackets -= 1
        self._take()
        return tuple(items)

    def _take(self) -> Token:
        taken, self._next = self._next, next(self._tokens, self._next)
        while self._open_brackets and self._next.kind == "newline":
            self._next = next(self._tokens)
        return taken

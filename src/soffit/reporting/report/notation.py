"""Writes out a formula's Python source in symbols or in numbers, both as plain text and as Typst mathematics."""

import ast
import inspect
import re
import textwrap
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np

from ...model import units as u

_GREEK = {
    "alpha": "α",
    "beta": "β",
    "gamma": "γ",
    "delta": "δ",
    "Delta": "Δ",
    "eps": "ε",
    "zeta": "ζ",
    "eta": "η",
    "kappa": "κ",
    "lam": "λ",
    "lambda": "λ",
    "xi": "ξ",
    "rho": "ρ",
    "sigma": "σ",
    "phi": "φ",
    "psi": "ψ",
}
_FUNCTIONS = {"minimum": "min", "maximum": "max", "rint": "round", "log": "ln"}
# Operator precedence, from the loosest to the tightest.
SUM, PRODUCT, POWER, ATOM = range(4)


@dataclass(frozen=True)
class Written:
    """An expression as plain text and as Typst mathematics, with the precedence of its outermost operator."""

    text: str
    math: str
    precedence: int = ATOM
    is_fraction: bool = False

    def bracketed_for(self, precedence: int) -> "Written":
        """The expression, in brackets if it needs them as the operand of an operator of that precedence."""
        return self if self.precedence >= precedence else Written(f"({self.text})", f"({self.math})")


@cache
def symbol(name: str) -> Written:
    """Write a parameter's name as a symbol. For example, "rho_c" becomes ρ with the subscript c."""
    base, _, subscript = name.partition("_")
    prime = "'" if base.endswith("'") else ""
    base = base.rstrip("'")
    base = _GREEK.get(base, base)
    subscript = ",".join(_GREEK.get(word, word) for word in re.split("[_,]", subscript))
    text = f"{base}{prime}({subscript})" if "+" in subscript else f"{base}{prime}{subscript}"
    math = base if len(base) == 1 else f'italic("{base}")'
    return Written(text, f'{math}{prime}_"{subscript}"' if subscript else math + prime)


def numeral(value: float, digits: int) -> Written:
    """Write a number to `digits` significant figures, with a power of ten if it is very large or very small."""
    text, power = u.split_figure(value, digits)
    precedence = SUM if value < 0 else PRODUCT if power else ATOM
    return Written(
        u.figure(value, digits), f'{text} class("normal", times) 10^({power})' if power else text, precedence
    )


@cache
def expression(function: Callable[..., Any]) -> ast.expr:
    """The syntax tree of the expression that a formula's function returns."""
    body = ast.parse(textwrap.dedent(inspect.getsource(function))).body[0]
    assert isinstance(body, ast.FunctionDef)
    returned = body.body[-1]
    assert isinstance(returned, ast.Return)
    assert returned.value
    return returned.value


@cache
def _compiled(node: ast.expr) -> Any:
    return compile(ast.Expression(node), "<formula>", "eval")


@dataclass(frozen=True)
class Writer:
    """Writes an expression. Names in `symbols` are written as symbols, and all other names as their `values`.

    `digits` is the number of significant figures. Inside a sum, `term` is the index of the term being written.
    """

    values: Mapping[str, Any]
    symbols: Mapping[str, str]
    digits: int
    term: int | None = None
    # Within a fraction, an exponent, a minimum or a maximum, a fraction is written with a slash.
    nested: bool = False

    def __call__(self, node: ast.expr) -> Written:
        """Write one node of a formula's syntax tree."""
        match node:
            case ast.Name(id=name) if name in self.symbols:
                return symbol(self.symbols[name])
            case ast.Name(id=name):
                value = self.values[name]
                return numeral(float(value[self.term] if np.ndim(value) else value), self.digits)
            case ast.Constant(value=int(value) | float(value)):
                return numeral(value, 10)
            case ast.UnaryOp(op=op, operand=operand):
                inner = self(operand).bracketed_for(PRODUCT)
                return inner if isinstance(op, ast.UAdd) else Written(f"-{inner.text}", f"-{inner.math}", SUM)
            case ast.BinOp(left=left, op=op, right=right):
                return self._operation(left, op, right)
            case ast.Call(func=ast.Name(id="total"), args=[terms]):
                return self._total(terms)
            case ast.Call(func=ast.Name(id=name), args=arguments):
                return self._call(name, arguments)
        raise NotImplementedError(ast.dump(node))

    def _terms(self, node: ast.expr) -> list[int]:
        """The indices of a sum's terms that are not zero. The expression is the engine's, never a user's."""
        return np.flatnonzero(eval(_compiled(node), {}, dict(self.values))).tolist()

    def _is_empty_sum(self, node: ast.expr) -> bool:
        match node:
            case ast.Call(func=ast.Name(id="total"), args=[terms]):
                return not self._terms(terms)
        return False

    def _total(self, node: ast.expr) -> Written:
        if self.symbols:
            inner = self(node).bracketed_for(PRODUCT)
            return Written(f"Σ {inner.text}", f"Σ thin {inner.math}", PRODUCT)
        terms = [replace(self, term=term)(node) for term in self._terms(node)]
        if len(terms) < 2:
            return terms[0] if terms else Written("0", "0")
        terms = [terms[0], *[term.bracketed_for(PRODUCT) if term.text[0] == "-" else term for term in terms[1:]]]
        return Written(" + ".join(term.text for term in terms), " + ".join(term.math for term in terms), SUM)

    def _call(self, name: str, nodes: list[ast.expr]) -> Written:
        flat: list[ast.expr] = []
        for node in nodes:
            nested = isinstance(node, ast.Call) and name in ("minimum", "maximum") and ast.unparse(node.func) == name
            flat += node.args if nested else [node]  # type: ignore[attr-defined]
        inner = replace(self, nested=True) if len(flat) > 1 else self
        arguments = [inner(node) for node in flat]
        first = arguments[0]
        if name == "sqrt":
            return Written(f"√({first.text})", f"sqrt({first.math})")
        if name == "cbrt":
            return Written(f"∛({first.text})", f"root(3, {first.math})")
        name = _FUNCTIONS.get(name, name)
        texts = ", ".join(argument.text for argument in arguments)
        maths = r"\, med ".join(argument.math for argument in arguments)
        return Written(f"{name}({texts})", f'op("{name}")({maths})')

    def _operation(self, first: ast.expr, op: ast.operator, second: ast.expr) -> Written:
        if isinstance(op, ast.Add) and self._is_empty_sum(second):
            return self(first)
        inner = replace(self, nested=True)
        left = (inner if isinstance(op, ast.Div) else self)(first)
        right = (inner if isinstance(op, ast.Div | ast.Pow) else self)(second)
        if isinstance(op, ast.Add | ast.Sub):
            sign = "+" if isinstance(op, ast.Add) else "-"
            right = right.bracketed_for(PRODUCT) if sign == "-" or right.text[0] == "-" else right
            return Written(f"{left.text} {sign} {right.text}", f"{left.math} {sign} {right.math}", SUM)
        if isinstance(op, ast.Div):
            text = f"{left.bracketed_for(PRODUCT).text} / {right.bracketed_for(POWER).text}"
            if self.nested:
                return Written(
                    text,
                    rf"{left.bracketed_for(PRODUCT).math} \/ {right.bracketed_for(POWER).math}",
                    PRODUCT,
                    is_fraction=True,
                )
            return Written(text, f"frac({left.math}, {right.math})", PRODUCT, is_fraction=True)
        if isinstance(op, ast.Pow):
            left = left.bracketed_for(ATOM)
            power = u.superscript(int(right.text)) if right.text.isdigit() else f"^{right.bracketed_for(ATOM).text}"
            return Written(left.text + power, f"{left.math}^({right.math})", POWER)
        if left.text == "1" and isinstance(first, ast.Name) and self.symbols:
            return right
        left = left.bracketed_for(PRODUCT)
        right = right.bracketed_for(PRODUCT)
        # Symbols are multiplied by writing them side by side. Numbers need a multiplication sign.
        needs_sign = not self.symbols or right.text[0].isdigit()
        text_sign = " × " if needs_sign or left.is_fraction else " "
        return Written(
            left.text + text_sign + right.text,
            f"{left.math} {'times' if needs_sign or (left.is_fraction and self.nested) else 'thin'} {right.math}",
            PRODUCT,
        )

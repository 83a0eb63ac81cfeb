"""A formula while it is being written."""

from typing import Any

import sympy

from gridrel.language import compose, tr
from gridrel.results.formula import Equation, Label, Section, symbol_name
from gridrel.results.sketch import Sketch

PER_YEAR = "1/yr"


class Derivation:
    """Hands out symbols, each a valid and distinct Python name whatever the id that it is made from."""

    def __init__(self) -> None:
        self.parameters: dict[sympy.Symbol, float] = {}
        self.labels: dict[sympy.Symbol, Label] = {}
        self.sections: list[Section] = []
        self.results: dict[str, sympy.Symbol] = {}
        self._equations: list[Equation] = []
        self._about_elements = self.begin(tr("Elements"))

    def begin(self, title: str, sketch: Sketch | None = None, **facts: Any) -> list[Equation]:
        """Start a section, and return the list that takes its equations."""
        self._equations = []
        self.sections.append(Section(title, self._equations, facts, sketch))
        return self._equations

    def _symbol(self, label: Label, name: str | None = None) -> sympy.Symbol:
        stem = name or symbol_name(f"{label.letter}_{label.subscript}")
        symbol, copy = sympy.Symbol(stem), 1
        while symbol in self.labels:
            copy += 1
            symbol = sympy.Symbol(f"{stem}_{copy}")
        self.labels[symbol] = label._replace(subscript=compose("{} ({})", label.subscript, copy)) if copy > 1 else label
        return symbol

    def parameter(self, label: Label, value: float, name: str | None = None) -> sympy.Symbol:
        """A free symbol, with its value in the network."""
        symbol = self._symbol(label, name)
        self.parameters[symbol] = value
        return symbol

    def define(self, label: Label, expression: Any, *, of_element: bool = False) -> sympy.Symbol:
        """Name an intermediate result. Those of single elements are gathered at the top."""
        symbol = self._symbol(label)
        (self._about_elements if of_element else self._equations).append(
            Equation(symbol, sympy.sympify(expression, strict=True))
        )
        return symbol

    def result(self, key: str, name: str, label: Label, expression: Any) -> sympy.Symbol:
        """Name a final result. `key` is its name in JSON."""
        symbol = self.results[key] = self._symbol(label, name)
        self._equations.append(Equation(symbol, sympy.sympify(expression, strict=True)))
        return symbol

"""A Pyomo model that grows one variable, rule and cost at a time."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, TypeAlias

from pyomo.core import (
    Binary,
    ConcreteModel,
    ConstraintList,
    Integers,
    Objective,
    VarList,
    quicksum,
)

Term: TypeAlias = Any
"""A number or a linear Pyomo expression. A binary that is already settled is the number 0 or 1."""


def is_settled(term: Term) -> bool:
    return isinstance(term, int | float)


def is_never(term: Term) -> bool:
    return is_settled(term) and term == 0


class Program:
    def __init__(self) -> None:
        self.pyomo = ConcreteModel()
        self.pyomo.variables = VarList()
        self.pyomo.rules = ConstraintList()
        self.binaries: list[Term] = []
        self.contradictory = False
        """A rule that has no variable in it does not hold."""
        self._costs: list[Term] = []

    def number(self, low: float, high: float, whole: bool = False) -> Term:
        variable = self.pyomo.variables.add()
        variable.bounds = (low, max(low, high))
        if whole:
            variable.domain = Integers
            self.contradictory |= high < low
        return variable

    def binary(self) -> Term:
        variable = self.number(0, 1)
        variable.domain = Binary
        self.binaries.append(variable)
        return variable

    def one_of(self, count: int) -> list[Term]:
        """So many binaries, of which exactly one is 1."""
        if count == 1:
            return [1]
        if count == 2:
            return [first := self.binary(), 1 - first]
        picks = [self.binary() for _ in range(count)]
        self.require(sum(picks) == 1)
        return picks

    def product(self, term: Term, limits: tuple[float, float], when: Term) -> Term:
        """A term that lies within limits from 0 up, if `when` is 1; and else 0."""
        if is_settled(when) or is_settled(term):
            return term * when
        low, high = limits
        if high <= low:
            return low * when
        part = self.number(0, high)
        self.require(part >= low * when)
        self.require(part <= high * when)
        self.require(term - part >= low * (1 - when))
        self.require(term - part <= high * (1 - when))
        return part

    def require(self, rule: Term) -> None:
        if isinstance(rule, bool):
            self.contradictory |= not rule
        else:
            self.pyomo.rules.add(rule)

    def pay(self, cost: Term) -> None:
        self._costs.append(cost)

    def minimise(self) -> None:
        """Make the sum of all that was paid the objective."""
        self.pyomo.cost = Objective(expr=quicksum(self._costs))

    @contextmanager
    def with_current_binaries(self) -> Iterator[None]:
        """For a while, hold every binary at the value that it has."""
        for binary in self.binaries:
            binary.bounds = (round(binary.value),) * 2
        try:
            yield
        finally:
            for binary in self.binaries:
                binary.bounds = (0, 1)

    def forbid_current_binaries(self) -> None:
        """Cut off the values that the binaries have, and no others."""
        self.require(sum(1 - x if x.value > 0.5 else x for x in self.binaries) >= 1)

"""A Pyomo model that grows one variable, rule and cost at a time."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, TypeAlias

from pyomo.core import Binary, ConcreteModel, ConstraintList, Objective, VarList, quicksum

Term: TypeAlias = Any
"""A number or a linear Pyomo expression. A choice that is already settled is the number 0 or 1."""


def is_settled(term: Term) -> bool:
    return isinstance(term, int | float)


def is_never(term: Term) -> bool:
    return is_settled(term) and term == 0


class Program:
    def __init__(self) -> None:
        self.pyomo = ConcreteModel()
        self.pyomo.variables = VarList()
        self.pyomo.rules = ConstraintList()
        self.choices: list[Term] = []
        self.contradictory = False
        """A rule that has no variable in it does not hold."""
        self._costs: list[Term] = []

    def number(self, low: float, high: float) -> Term:
        variable = self.pyomo.variables.add()
        variable.bounds = (low, max(low, high))
        return variable

    def choice(self) -> Term:
        variable = self.number(0, 1)
        variable.domain = Binary
        self.choices.append(variable)
        return variable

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
    def with_current_choices(self) -> Iterator[None]:
        """For a while, hold every choice as the variables have it: a linear program is left."""
        choices, self.choices = self.choices, []
        for choice in choices:
            choice.bounds = (round(choice.value),) * 2
        try:
            yield
        finally:
            self.choices = choices
            for choice in choices:
                choice.bounds = (0, 1)

    def forbid_current_choices(self) -> None:
        """Cut off the solution that the variables hold, and no other set of choices."""
        self.require(sum(1 - x if x.value > 0.5 else x for x in self.choices) >= 1)

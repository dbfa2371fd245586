"""Disjunctions: sets of alternatives, one of which holds in every schedule."""

from __future__ import annotations

import math
from enum import IntEnum

from linesched_cli.solver.bounds.program import Ranges, Vector

Disjunction = tuple[Ranges, ...]
_MET = 1e-5


class Urgency(IntEnum):
    """A broad disjunction moves whole stages, and is settled before a fine one, about one task."""

    BROAD = 0
    SIDES = 1
    FINE = 2


def at_most(value: float) -> tuple[float, float]:
    return -math.inf, value


def at_least(value: float) -> tuple[float, float]:
    return value, math.inf


def narrowed(ranges: Ranges, more: Ranges) -> Ranges:
    both = dict(ranges)
    for column, (low, high) in more.items():
        least, most = both.get(column, (low, high))
        both[column] = max(low, least), min(high, most)
    return both


class Disjunctions:
    def __init__(self) -> None:
        self._lists: dict[Urgency, list[Disjunction]] = {urgency: [] for urgency in Urgency}

    def __len__(self) -> int:
        return sum(map(len, self._lists.values()))

    def add(self, urgency: Urgency, *alternatives: Ranges) -> None:
        self._lists[urgency].append(alternatives)

    def most_broken(self, values: Vector) -> tuple[Urgency, Disjunction] | None:
        """Among the most urgent disjunctions that the values do not meet, the furthest from it."""
        point = values.tolist()
        for urgency, disjunctions in self._lists.items():
            misses = [
                min(_miss(ranges, point) for ranges in disjunction) for disjunction in disjunctions
            ]
            if (worst := max(misses, default=0.0)) > _MET:
                return urgency, disjunctions[misses.index(worst)]
        return None


def _miss(ranges: Ranges, point: list[float]) -> float:
    return max(max(low - point[i], point[i] - high) for i, (low, high) in ranges.items())

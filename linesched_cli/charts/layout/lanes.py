"""Packing things that last some time into lanes in which they do not overlap."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TypeVar

T = TypeVar("T")


def packed(
    items: Iterable[T], span: Callable[[T], tuple[float, float]], kin: Callable[[T], object] = id
) -> list[list[T]]:
    """As few lanes as will do. An item stays in the lane of its kin where that is free."""
    lanes: list[list[T]] = []
    for item in sorted(items, key=span):
        free = [lane for lane in lanes if span(lane[-1])[1] <= span(item)[0] + 1e-6]
        if free:
            free[min(range(len(free)), key=lambda k: kin(free[k][-1]) != kin(item))].append(item)
        else:
            lanes.append([item])
    return lanes

"""The geometry of the site: neighbours, gaps and moves. Blocks are given by index."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property

from linesched_cli.project.model import Block, Move

_TOUCH = 1e-9


class Site:
    def __init__(self, blocks: Sequence[Block]) -> None:
        self.blocks = blocks
        self.planar = any(block.across for block in blocks)
        self.neighbours: list[set[int]] = [set() for _ in blocks]
        pairs = self._sharing_edges() if self.planar else enumerate(range(1, len(blocks)))
        for a, b in pairs:
            self.neighbours[a].add(b)
            self.neighbours[b].add(a)

    @cached_property
    def span(self) -> float:
        """A length that no gap exceeds."""
        if not self.blocks:
            return 0.0
        sides = [side for block in self.blocks for side in block.across or (0.0,)]
        along = max(block.end for block in self.blocks) - min(block.start for block in self.blocks)
        return along + max(sides) - min(sides)

    def gap(self, a: int, b: int) -> float:
        """The distance between the nearest edges, along plus across."""
        along, across = self._separation(a, b)
        return max(along, 0.0) + max(across, 0.0)

    def is_move(self, a: int, b: int) -> bool:
        return a != b and b not in self.neighbours[a]

    def journey(self, move: Move, a: int, b: int) -> tuple[float, float]:
        """The days and the cost for a crew whose next task after block `a` is in block `b`."""
        if not self.is_move(a, b):
            return 0.0, 0.0
        gap = self.gap(a, b)
        return move.days + move.days_per_length * gap, move.cost + move.cost_per_length * gap

    def within(self, block: int, steps: int) -> list[int]:
        """The other blocks that are at most `steps` steps from neighbour to neighbour away."""
        seen = edge = {block}
        while edge and steps > 0:
            edge = {near for here in edge for near in self.neighbours[here]} - seen
            seen, steps = seen | edge, steps - 1
        return sorted(seen - {block})

    def in_line(self, block: int, distance: float) -> list[int]:
        """The blocks of the same lane with a point less than `distance` from this one."""
        if self.planar:
            apart = (self._separation(block, other) for other in range(len(self.blocks)))
            return [i for i, gaps in enumerate(apart) if gaps[0] < distance and gaps[1] < -_TOUCH]
        found = [block]
        for step in (-1, 1):
            other = block + step
            while 0 <= other < len(self.blocks) and self.gap(block, other) < distance - _TOUCH:
                found.append(other)
                other += step
        return sorted(found)

    def concerned(self, stretch: tuple[float, float] | None) -> list[int]:
        """The blocks that share some length with a stretch, or that hold or touch a point."""
        low, high = stretch or (-math.inf, math.inf)
        least = _TOUCH if high > low else -_TOUCH
        shared = (min(high, block.end) - max(low, block.start) for block in self.blocks)
        return [index for index, length in enumerate(shared) if length > least]

    def _separation(self, a: int, b: int) -> tuple[float, float]:
        """Along and across; negative where the two overlap in that direction."""
        one, two = self.blocks[a], self.blocks[b]
        along = max(one.start, two.start) - min(one.end, two.end)
        if one.across is None or two.across is None:
            return along, 0.0
        return along, max(one.across[0], two.across[0]) - min(one.across[1], two.across[1])

    def _sharing_edges(self) -> list[tuple[int, int]]:
        found: list[tuple[int, int]] = []
        reaching: list[int] = []
        for b in sorted(range(len(self.blocks)), key=lambda index: self.blocks[index].start):
            reaching = [a for a in reaching if self.blocks[a].end >= self.blocks[b].start - _TOUCH]
            for a in reaching:
                apart = self._separation(a, b)
                if max(apart) <= _TOUCH and min(apart) < -_TOUCH:
                    found.append((a, b))
            reaching.append(b)
        return found

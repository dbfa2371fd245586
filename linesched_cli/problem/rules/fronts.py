"""From points on the ground to shares of a task's work."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

from linesched_cli.problem.model import Shares
from linesched_cli.problem.rules.network import Network

Share = Callable[[float], float]
"""A share of a task's work that is straight or level over the chainages in question."""


class Front(NamedTuple):
    """One of the ways in which a task may cross its block."""

    start: float
    end: float
    direction: str
    if_backward: bool | None
    """The condition for a lag that holds only for this way."""

    def share(self, point: float, whole: float) -> float:
        """At the point of the block that is nearest to `point`; `whole` with no direction."""
        if self.direction == "none":
            return whole
        edge = self.start if self.direction == "forward" else self.end
        point = min(max(point, self.start), self.end)
        share = abs(point - edge) / (self.end - self.start)
        return float(round(share)) if abs(share - round(share)) < 1e-9 else share

    def leaves(self, low: float, high: float) -> float:
        """The share at which it has left a whole stretch."""
        return max(self.share(low, 1.0), self.share(high, 1.0))

    def reaches(self, low: float, high: float) -> float:
        """The share at which it first reaches a stretch."""
        return min(self.share(low, 0.0), self.share(high, 0.0))


def fronts(network: Network, task: int) -> Iterator[Front]:
    job = network.jobs[task]
    block = network.project.blocks[job.block]
    if job.direction == "free":
        yield Front(block.start, block.end, "forward", False)
        yield Front(block.start, block.end, "backward", True)
    else:
        yield Front(block.start, block.end, job.direction, None)


def worst(done: Share, reach: Share, points: list[float]) -> tuple[Shares, Shares]:
    """The pairs of shares that imply all others, along a line with corners at `points`.

    A pair is the harder, the more one task must have done and the less the other may have.
    """
    pairs = {(done(point), reach(point)) for point in points}
    hardest = sorted(
        (a, b)
        for a, b in pairs
        if not any(c >= a and d <= b and (c, d) != (a, b) for c, d in pairs)
    )
    (low, first), (high, last) = hardest[0], hardest[-1]
    return (low, high), (first, last)

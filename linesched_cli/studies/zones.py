"""Cutting a site into zones of about equal work, each with its own crews."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from linesched_cli.errors import Fault, InputError
from linesched_cli.project.model import Project


def equal_zones(project: Project, count: int) -> list[dict[str, Any]]:
    """The `zones` of a project file: runs of blocks, each with as many crews as the project has.

    Work is counted in crew-days at the middle of each task's speed range.
    """
    work = [0.0] * len(project.blocks)
    for kind in project.work_types:
        for index, quantity in enumerate(kind.quantity):
            if quantity > 0:
                work[index] += 2 * quantity / (kind.speed_min[index] + kind.speed_max[index])
    most = sum(days > 0 for days in work)
    if count > most:
        message = f"{count} zones are too many for {most} blocks with work"
        raise InputError(Fault(message, key="--zones"))
    return [
        {
            "id": f"Z{number}",
            "blocks": [block.id for block in project.blocks[first:end]],
            "crews": {
                kind.crew_owner: kind.crews
                for kind in project.work_types
                if any(kind.quantity[first:end])
            },
        }
        for number, (first, end) in enumerate(pairwise(balanced_cuts(work, count)), 1)
    ]


def balanced_cuts(work: Sequence[float], count: int) -> list[int]:
    """The edges, from 0 to `len(work)`, of `count` runs whose sums have the least variance."""
    done = np.concatenate([[0.0], np.cumsum(work)])
    # The least sum of squares of the runs so far, by the edge at which the last one ends.
    least = np.full(len(done), np.inf)
    least[0] = 0.0
    begins = np.zeros((count, len(done)), dtype=int)
    for run in range(count):
        before, least = least, np.full(len(done), np.inf)
        for end in range(1, len(done)):
            squares = before[:end] + (done[end] - done[:end]) ** 2
            begins[run, end] = squares.argmin()
            least[end] = squares.min()
    edges = [len(work)]
    for run in reversed(range(count)):
        edges.append(int(begins[run, edges[-1]]))
    return edges[::-1]

"""Zones for a sweep: cutting a site into equal ones, and moving the boundary between two."""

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
    if not most:
        raise InputError(Fault("this project has no tasks, so it has no zones", key="--zones"))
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


def blocks_between(project: Project, pair: Sequence[str]) -> list[str]:
    """The blocks of two zones in site order. Raises ValueError unless one lies before the other."""
    first, second = sorted(
        sorted(project.block_index[block] for block in zone.blocks)
        for zone in project.zones
        if zone.id in pair
    )
    if first[-1] > second[0]:
        raise ValueError(
            f"the blocks of {pair[0]} and {pair[1]} are mixed, so no one line parts them"
        )
    return [project.blocks[index].id for index in first + second]


def moved_boundary(project: Project, pair: Sequence[str], last: str) -> list[dict[str, Any]]:
    """The `zones` of the project file, where the nearer of the two ends with the block `last`."""
    blocks = blocks_between(project, pair)
    cut = blocks.index(last) + 1
    return [
        {**written, "blocks": blocks[:cut] if blocks[0] in zone.blocks else blocks[cut:]}
        if zone.id in pair
        else written
        for zone, written in zip(project.zones, project.document["zones"], strict=True)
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

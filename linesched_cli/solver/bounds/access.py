"""Access dates: the tasks that cannot start before some day must all fit in after it.

A space buffer passes a block's date on to its neighbours, so a few dates can hold most of a
late stage.
"""

from __future__ import annotations

from itertools import pairwise

import numpy as np

from linesched_cli.solver.bounds.curves import Curve
from linesched_cli.solver.bounds.outline import IN
from linesched_cli.solver.bounds.program import Indices, Vector
from linesched_cli.solver.bounds.workload import Workload

_PACES = 9


def split_at_access_dates(workload: Workload) -> None:
    """Cut each stage into bands by earliest start."""
    program, outline = workload.program, workload.outline
    heads = np.array(outline.leads[IN])
    for stage, (team, whole) in enumerate(zip(workload.teams, workload.stage_curves, strict=True)):
        tasks = whole.tasks[np.argsort(heads[whole.tasks], kind="stable")]
        steps = _binding_steps(workload, tasks, heads[tasks], outline.stages[stage].crews)
        if not steps:
            continue
        edges = pairwise([0, *steps, len(tasks)])
        bands = [Curve(program, outline, tasks[a:b].tolist(), paid=False) for a, b in edges]
        workload.divide(stage, bands)
        for band, step in enumerate(steps, 1):
            day = float(heads[tasks[step]])
            room = [(curve.days, -1.0) for curve in bands[band:]]
            layers = team.layers[: len(tasks) - step]
            for layer in layers:
                room.append((layer.end, float(layer.crews)))
                room += [(lost, -layer.crews) for closes, _, lost in layer.closed if closes >= day]
            program.at_least(room, day * sum(layer.crews for layer in layers))


def _binding_steps(workload: Workload, tasks: Indices, heads: Vector, crews: int) -> list[int]:
    """The places in the order of `heads` at which the stage would be held up, at some pace."""
    shortest, longest = workload.outline.shortest[tasks], workload.outline.longest[tasks]
    steps = set()
    for pace in np.linspace(0, 1, _PACES):
        days = shortest * (longest / np.maximum(shortest, 1e-9)) ** pace
        steps.add(int((heads + np.cumsum(days[::-1])[::-1] / crews).argmax()))
    return sorted(steps - {0})

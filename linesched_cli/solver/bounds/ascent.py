"""Branch and bound on the relaxation by turns, always going on from the weakest case."""

from __future__ import annotations

import heapq
import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count

import numpy as np

from linesched_cli.solver.bounds.branches import Branch
from linesched_cli.solver.bounds.outline import GRACE, Outline
from linesched_cli.solver.bounds.relaxation import State
from linesched_cli.solver.bounds.splits import best_split
from linesched_cli.solver.bounds.turns import Case, Turns

_WORK_A_STATE = 1e-4
_MOST_STATES = 250_000
_MOST_SEARCHES, _HOPE = 3, 0.6
"""One search tries to raise the bound by at most this share of what time and speed cost."""
_LEAST_TRIALS, _TRIALS_A_TURN = 50, 1.6
_GROWTH, _MOST_GROWTH = 0.3, 5
"""A case's later rounds are longer, since each begins with no memory of the last one's steps."""
_LONGEST_ROUND = 0.6
"""In units of work, so that a stop is heard."""
_FIRST_HEAT, _LATER_HEAT, _LOW_HEAT, _LAST_HEAT = 0.06, 0.006, 0.0015, 0.0004
"""In the usual cost of one job."""
_COOLING, _LOW_COOLING = 0.8, 0.9
_LEAST_ROUNDS = 3
_SLOW = 0.025
"""A case is split once a round gains less than this share of what the split is guessed to."""
_FAR_BEHIND = 0.03
"""The search ends if a first split is guessed to leave it this share below the known bound."""
_PACE_OF_GAIN = 0.5
"""The weight of the last round in a case's running gain."""
_PATIENCE, _STALLED = 25, 1e-5


@dataclass(order=True)
class Node:
    bound: float
    serial: int
    case: Case = field(compare=False)
    state: State = field(compare=False)
    heat: float = field(compare=False)
    rounds: int = field(compare=False, default=0)
    own: float = field(compare=False, default=-math.inf)
    """The best bound that its own multipliers have given."""
    gain: float = field(compare=False, default=0.0)


def is_affordable(outline: Outline, work: float) -> bool:
    """Whether so much work would bring the multipliers of the first case near their best."""
    states = sum(len(stage.tasks) ** 2 * min(stage.crews, 2) for stage in outline.stages)
    limited = outline.problem.indirect > 0 or outline.problem.deadline is not None
    return limited and 0 < states <= min(work / _WORK_A_STATE, _MOST_STATES)


def raise_by_turns(outline: Outline, branch: Branch) -> Iterator[None]:
    """Needs a finite bound to go on from."""
    problem, prices = outline.problem, outline.prices
    least = problem.constant + prices.constant - sum(t.bonus * t.due for t in problem.targets)
    least += outline.money * float(prices.least_costs(np.arange(len(problem.jobs)), 0.0).sum())
    for search in range(_MOST_SEARCHES):
        ceiling = min(branch.cost, branch.bound + _HOPE * max(branch.bound - least, outline.money))
        if branch.incumbent.hoped > branch.bound and search == 0:
            ceiling = min(ceiling, branch.incumbent.hoped)
        horizon = (ceiling - least) / problem.indirect if problem.indirect else math.inf
        horizon = min(horizon, math.inf if problem.deadline is None else problem.deadline)
        turns = Turns(outline, max(horizon, 0.0) + 10 * GRACE)
        branch.effort.add(2e-6 * len(turns.model.terms) + 5e-3 * len(turns.lines))
        yield from ascend(turns, branch, ceiling, may_give_up=search == 0)
        if branch.bound < ceiling or branch.closed:
            return


def ascend(turns: Turns, branch: Branch, ceiling: float, may_give_up: bool) -> Iterator[None]:
    """Raises the branch's bound a step at a time. All that costs below `ceiling` is in `turns`."""
    model, serials, money = turns.model, count(0, -1), turns.outline.money
    unit = max((branch.bound - turns.cost(0.0)) / money, 1.0) / len(turns.problem.jobs)
    nodes = [Node(branch.bound, next(serials), turns.root, model.state, _FIRST_HEAT)]
    trials = max(_LEAST_TRIALS, int(_TRIALS_A_TURN * max(line.size for line in turns.lines)))
    hopeless = branch.bound - _FAR_BEHIND * abs(branch.bound - turns.problem.unchangeable)
    current, possible = None, True
    while nodes:
        node = heapq.heappop(nodes)
        if node is not current:
            current, possible = node, turns.narrow(node.case)
            model.resume(node.state)
            branch.effort.add(2e-4 * len(turns.lines) + 3e-5 * len(turns.crossings.all))
        parts: list[Case] = []
        if possible:
            enough = (min(ceiling, branch.cost) - turns.cost(0.0)) / money
            longer = min(max(_GROWTH * node.rounds, 1), _MOST_GROWTH)
            most = min(_LONGEST_ROUND, branch.effort.left / 4)
            bound, work = model.improve(unit * node.heat, int(trials * longer), most, enough)
            branch.effort.add(work)
            _note(node, turns.cost(bound), model.state)
            if node.rounds >= _LEAST_ROUNDS and node.heat <= _LATER_HEAT:
                worth, split = best_split(turns, node.case)
                if node.gain <= _SLOW * worth * money:
                    if may_give_up and node.serial == 0 and node.own + worth * money < hopeless:
                        return
                    parts = split()
        if possible and node.bound < min(ceiling, branch.cost):
            later = (Node(node.bound, next(serials), x, node.state, _LATER_HEAT) for x in parts)
            for each in later if parts else [node]:
                heapq.heappush(nodes, each)
        branch.raise_bound(min(nodes[0].bound if nodes else math.inf, ceiling, branch.cost))
        if (
            possible
            and not parts
            and node.rounds > _PATIENCE
            and node.gain < _STALLED * unit * money
        ):
            return
        yield


def _note(node: Node, bound: float, state: State) -> None:
    gain = max(bound - node.own, 0.0) if math.isfinite(node.own) else 0.0
    node.gain += _PACE_OF_GAIN * (gain - node.gain)
    node.bound, node.own = max(node.bound, bound), max(node.own, bound)
    node.state, node.rounds = state, node.rounds + 1
    node.heat = max(node.heat * (_COOLING if node.heat > _LOW_HEAT else _LOW_COOLING), _LAST_HEAT)

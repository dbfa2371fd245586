"""The solver's answer to one state of the decisions: a plan at once, and then better ones."""

from __future__ import annotations

import math
import threading
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from linesched_cli import api
from linesched_cli.editor import mends
from linesched_cli.editor.background import Background
from linesched_cli.editor.decisions import Decisions, Edited, edit_what_fits, without
from linesched_cli.editor.mends import Dragged, Mend
from linesched_cli.machine import cores
from linesched_cli.project.model import Project
from linesched_cli.schedule.result import Conflict, Result

Phase = Literal["solving", "improving", "optimal", "resting", "searching", "stuck", "failed"]

_ROUNDS = (1.5, 4.0, 10.0, 20.0, 30.0, 60.0, 60.0, 60.0)
"""Seconds of each search after the first plan. Then it rests, to spare a laptop's battery."""
_SEARCHES = (2.0, 6.0, 15.0, 40.0)
"""The same while there is no plan, to find one or to say why there is none."""
_MOST_KNOWN = 40


@dataclass(frozen=True)
class Answer:
    phase: Phase = "solving"
    plan: Result | None = None
    others: dict[str, Result] = field(default_factory=dict)
    """The best plan found without each decision, by key."""
    is_impossible: bool = False
    conflict: Conflict | None = None
    mends: tuple[Mend, ...] = ()
    failure: str = ""


class KnownPlans:
    """The best plan of each recent state, so that undo brings back the very same plan."""

    def __init__(self) -> None:
        self._plans: dict[str, Result] = {}
        self._lock = threading.Lock()

    def of(self, decisions: Decisions) -> Result | None:
        return self._plans.get(self._key(decisions))

    def offer(self, decisions: Decisions, plan: Result) -> Result:
        """Returns the better of this plan and the one known."""
        key = self._key(decisions)
        with self._lock:
            known = self._plans.pop(key, None)
            self._plans[key] = plan if known is None or _is_better(plan, known) else known
            if len(self._plans) > _MOST_KNOWN:
                del self._plans[next(iter(self._plans))]
            return self._plans[key]

    @staticmethod
    def _key(decisions: Decisions) -> str:
        return "".join(decision.model_dump_json(exclude={"label"}) for decision in decisions)


class Answerer(threading.Thread):
    """Works on one state until `stop` is set, and tells each answer to `publish`."""

    def __init__(
        self,
        edited: Edited,
        known: KnownPlans,
        background: Background,
        earlier: Result | None,
        dragged: Dragged | None,
        publish: Callable[[Answerer, Answer], None],
    ) -> None:
        super().__init__(daemon=True)
        self.edited, self.stop = edited, threading.Event()
        self._known, self._earlier, self._dragged, self._publish = known, earlier, dragged, publish
        self._background, self._answer = background, Answer()

    def run(self) -> None:
        try:
            if self._first_plan():
                self._improve()
        except Exception as error:
            self._tell(phase="failed", failure=f"{type(error).__name__}: {error}")

    def _tell(self, **news: object) -> None:
        self._answer = replace(self._answer, **news)  # type: ignore[arg-type]
        self._publish(self, self._answer)

    def _take(self, result: Result) -> bool:
        """Show the best plan known, if there is one now."""
        if not _has_plan(result):
            self._tell(
                phase="searching",
                is_impossible=self._answer.is_impossible or result.status == "infeasible",
                conflict=result.conflict or self._answer.conflict,
            )
            return False
        best = self._known.offer(self.edited.decisions, result)
        if best is not self._answer.plan:
            self._tell(phase="improving", plan=best, conflict=None, mends=())
        return True

    def _first_plan(self) -> bool:
        project = self.edited.project
        first = self._known.of(self.edited.decisions) or api.solve(
            project, stop=self.stop, **_quickly(project, self._earlier)
        )
        if self._take(first):
            return True
        own: tuple[Mend, ...] = ()
        for turn, seconds in enumerate(_SEARCHES):
            if self.stop.is_set():
                return False
            began = time.monotonic()
            if self._take(self._solve(seconds, turn)):
                return True
            # With time to spare, the solver has narrowed the clash down as far as it can.
            is_explained = self._answer.is_impossible and time.monotonic() - began < 0.9 * seconds
            if not turn:
                self._find_mends()
                own = self._answer.mends
            self._tell(mends=(*own, *self._remedies(own)))
            if is_explained:
                break
        self._tell(phase="stuck")
        return False

    def _improve(self) -> None:
        for turn, seconds in enumerate(_ROUNDS):
            plan = self._answer.plan
            if self.stop.is_set() or plan is None:
                return
            if plan.status != "optimal":
                self._take_if_any(self._solve(seconds, turn))
            self._price_decisions()
            if self._answer.plan and self._answer.plan.status == "optimal":
                self._tell(phase="optimal")
                return
        self._tell(phase="resting")

    def _take_if_any(self, result: Result) -> None:
        if _has_plan(result):
            self._take(result)

    def _price_decisions(self) -> None:
        """Plan without each decision in turn, the latest first."""
        for decision in self.edited.decisions[::-1]:
            if decision.key in self.edited.set_aside:
                continue
            rest = without(self.edited.decisions, decision.key)
            if other := self._plan_for(rest, self._answer.plan):
                self._tell(others=self._answer.others | {decision.key: other})

    def _find_mends(self) -> None:
        def holds(decisions: Decisions) -> bool:
            return bool(self._known.of(decisions) or self._plan_for(decisions, self._earlier))

        if self._dragged and (nearest := mends.nearest(self._dragged, holds)):
            self._tell(mends=(nearest,))
        for mend in mends.removals(self.edited, holds):
            self._tell(mends=(*self._answer.mends, mend))

    def _remedies(self, known: tuple[Mend, ...]) -> Iterator[Mend]:
        """The solver's, but for those that come to the same as a known one."""
        conflict = self._answer.conflict
        for remedy in conflict.mends if conflict else ():
            mend = mends.from_settings(self.edited, remedy.text, remedy.changes)
            if all(mend.decisions != other.decisions for other in known):
                yield mend

    def _plan_for(self, decisions: Decisions, start: Result | None) -> Result | None:
        """The best plan known for another state, after a quick look for one."""
        if self.stop.is_set():
            return None
        project = edit_what_fits(self.edited.base, decisions).project
        result = self._background.solve(project, self.stop, **_quickly(project, start))
        return (
            self._known.offer(decisions, result) if _has_plan(result) else self._known.of(decisions)
        )

    def _solve(self, seconds: float, seed: int) -> Result:
        return self._background.solve(
            self.edited.project,
            self.stop,
            warm_start=self._answer.plan or self._earlier,
            time_limit=seconds,
            seed=seed,
            # One core is left to the browser.
            threads=min(max(cores() - 1, 1), 8),
        )


def _quickly(project: Project, start: Result | None) -> dict[str, Any]:
    """The options for a first plan: 0.3 s at 160 tasks."""
    seconds = 0.3 * max(math.sqrt((len(project.tasks) + len(project.activities)) / 160), 0.7)
    return {"warm_start": start, "time_limit": seconds, "quick": True}


def _has_plan(result: Result) -> bool:
    return result.status in ("optimal", "feasible")


def _is_better(new: Result, old: Result) -> bool:
    """Cheaper, or as cheap and with more proven. Tidy plans are judged by their breaks first."""
    costs = new.cost.total or 0.0, old.cost.total or 0.0
    hair = 1e-7 * abs(costs[1])
    if new.project.tidy and new.breaks and old.breaks:
        cheapest = [
            plan.comparisons.untidy.cost if plan.comparisons.untidy else cost
            for plan, cost in zip((new, old), costs, strict=True)
        ]
        breaks = [b.jumps + b.speed_changes for b in (new.breaks, old.breaks)]
        if abs(cheapest[0] - cheapest[1]) > hair and costs[0] < costs[1]:
            return True
        if breaks[0] != breaks[1]:
            return breaks[0] < breaks[1] and cheapest[0] <= cheapest[1] + hair
    gaps = [math.inf if plan.gap is None else plan.gap for plan in (new, old)]
    return costs[0] < costs[1] - hair or (costs[0] <= costs[1] + hair and gaps[0] < gaps[1])

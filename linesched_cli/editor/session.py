"""One project being edited: its decisions, the plan on the page, and the files behind them."""

from __future__ import annotations

import json
import threading
from pathlib import Path
from typing import NamedTuple

from linesched_cli.editor import saving, view
from linesched_cli.editor.answer import Answer, Answerer, KnownPlans
from linesched_cli.editor.background import Background
from linesched_cli.editor.decisions import Decisions, Edited, edit, edit_what_fits
from linesched_cli.editor.gestures import Drag, Gesture, decide
from linesched_cli.editor.journal import Journal
from linesched_cli.editor.mends import Dragged
from linesched_cli.errors import InputError
from linesched_cli.project.load import load_project
from linesched_cli.project.model import Project
from linesched_cli.report.page_data import compact
from linesched_cli.report.page_site import Data, horizon_of, site_data
from linesched_cli.report.watch import Sources
from linesched_cli.schedule.result import Result
from linesched_cli.wording import plain

_ROOM = 1.15
"""The charts run this much past the plan, so that there is somewhere to drag to."""


class Shown(NamedTuple):
    """The last plan that held. It stays on the page while a change has none."""

    plan: Result
    drawing: Data
    number: int


class Session:
    """Safe to call from any thread. A request that is refused raises `InputError`."""

    def __init__(self, project_file: Path, project: Project) -> None:
        self._file, self._journal = project_file, Journal(project_file)
        self._changed = threading.Condition()
        self._closed = threading.Event()
        self._version = self._revision = 0
        self._known, self._background = KnownPlans(), Background()
        self._shown: Shown | None = None
        self._ghost: Shown | None = None
        self._saved: tuple[int, Result, list[str]] | None = None
        self._save_as = saving.free_name(project_file, self._journal)
        self._faults: list[str] = []
        self._horizon = 0.0
        self._edited = edit_what_fits(project, self._journal.decisions)
        self._answer = Answer()
        self._answerers: list[Answerer] = []
        self._sources = Sources()
        self._sources.add(project.sources)

    @property
    def decisions(self) -> Decisions:
        return self._edited.decisions

    def start(self) -> None:
        with self._changed:
            self._begin(self._edited, earlier=self._journal.last_plan())
        threading.Thread(target=self._watch, daemon=True).start()

    def close(self) -> None:
        """Wake all who wait, and stop solving. A signal handler may call this."""
        self._closed.set()
        for answerer in self._answerers:
            answerer.stop.set()

    def finish(self) -> None:
        """After `close`: wait for the solver, and keep the plan to start from next time."""
        for answerer in self._answerers:
            if answerer.is_alive():
                answerer.join(5)
        self._background.close()
        if self._shown:
            self._journal.keep_plan(self._shown.plan)

    def change(self, gesture: Gesture) -> None:
        with self._changed:
            plan = self._shown.plan if self._shown else None
            decisions = decide(gesture, self._edited, plan)
            if isinstance(gesture, Drag) and plan:
                self._push(decisions, Dragged(gesture, self._edited, plan))
            else:
                self._push(decisions)

    def mend(self, text: str) -> None:
        with self._changed:
            mend = next((mend for mend in self._answer.mends if plain(mend.text) == text), None)
            if mend is None:
                raise InputError("that mend is out of date, since the plan has changed")
            self._push(mend.decisions)

    def step(self, way: int) -> None:
        """Undo with -1, and redo with 1."""
        with self._changed:
            self._journal.step(way)
            self._begin(edit_what_fits(self._edited.base, self._journal.decisions))

    def save(self, name: str) -> None:
        with self._changed:
            plan = self._answer.plan
            if plan is None:
                raise InputError("there is no plan for these decisions yet, so nothing was saved")
            names = saving.save(self._file, name, self._edited, plan, self._journal)
            self._saved, self._save_as = (self._revision, plan, names), Path(names[0]).stem
            self._announce()

    def state(self, after: int = -1, drawn: int = -1, seconds: float = 0.0) -> str:
        """The state as JSON, once its version is past `after` or the seconds are up.

        The drawing is left out if the page has it already, as number `drawn`.
        """
        with self._changed:
            for _ in range(round(seconds / 0.25)):
                if self._version <= after and not self._closed.is_set():
                    self._changed.wait(0.25)
            state = self._state(drawn) if self._version > after else None
        return json.dumps(state, separators=(",", ":"))

    def _state(self, drawn: int) -> Data:
        edited, answer, shown, ghost = self._edited, self._answer, self._shown, self._ghost
        if shown and not _has_same_parts(shown.plan.project, edited.project):
            shown = ghost = None
        is_new = shown is not None and answer.plan is not None
        saved = self._saved if self._saved and self._saved[0] == self._revision else None
        state: Data = compact(
            {
                "version": self._version,
                "revision": self._revision,
                "name": edited.project.name,
                "phase": answer.phase,
                "faults": self._faults + ([answer.failure] if answer.failure else []),
                "site": site_data(edited.project, self._horizon_for(shown)),
                "drawn": shown.number if shown else 0,
                "hasPlan": is_new,
                "figures": shown
                and view.figures(shown.plan, ghost.plan if ghost and is_new else None),
                "rules": list(view.rules(edited, answer)),
                "controls": view.controls(edited.project),
                "clash": view.clash(answer),
                "canUndo": self._journal.can_step(-1),
                "canRedo": self._journal.can_step(1),
                "saved": saved and {"files": saved[2], "isLatest": saved[1] is answer.plan},
                "saveAs": self._save_as,
            }
        )
        if state["drawn"] != drawn:
            state["work"] = shown.drawing if shown else view.NO_WORK
            state["ghost"] = view.ghost_of(ghost.drawing) if ghost else []
        return state

    def _horizon_for(self, shown: Shown | None) -> float:
        """It keeps still from plan to plan, unless the plan outgrows it or shrinks a lot."""
        project = self._edited.project
        duration = shown.drawing["duration"] if shown else project.deadline or 20.0
        needed = horizon_of(project, duration)
        if not 0.7 * self._horizon < needed < 0.97 * self._horizon:
            self._horizon = _ROOM * needed
        return self._horizon

    def _push(self, decisions: Decisions, dragged: Dragged | None = None) -> None:
        if decisions == self._edited.decisions:
            return
        base, set_aside = self._edited.base, self._edited.set_aside
        old = self._edited.decisions
        fitting = tuple(d for d in decisions if d.key not in set_aside or d not in old)
        edited = edit(base, fitting)
        self._journal.push(decisions)
        self._begin(edited if fitting == decisions else edit_what_fits(base, decisions), dragged)

    def _begin(
        self, edited: Edited, dragged: Dragged | None = None, earlier: Result | None = None
    ) -> None:
        for answerer in self._answerers:
            answerer.stop.set()
        self._edited, self._answer = edited, Answer()
        self._revision += 1
        earlier = self._shown.plan if self._shown else earlier
        latest = Answerer(edited, self._known, self._background, earlier, dragged, self._publish)
        self._answerers = [*(old for old in self._answerers if old.is_alive()), latest]
        if not self._closed.is_set():
            latest.start()
        self._announce()

    def _publish(self, answerer: Answerer, answer: Answer) -> None:
        plan, before = answer.plan, self._answer
        is_new = plan is not None and plan is not before.plan and not answerer.stop.is_set()
        drawing = view.drawing_of(plan) if plan and is_new else None
        with self._changed:
            if answerer.stop.is_set():
                return
            if plan and drawing:
                if before.plan is None:
                    self._ghost = self._shown
                self._shown = Shown(plan, drawing, self._version + 1)
            self._answer = answer
            self._announce()
        if plan and drawing and before.plan is not None:
            self._journal.keep_plan(plan)

    def _announce(self) -> None:
        self._version += 1
        self._changed.notify_all()

    def _watch(self) -> None:
        """Pick up each change to the project on disk. A broken one leaves the last good one."""
        while self._sources.wait_for_save(self._closed):
            try:
                base = load_project(self._file)
            except InputError as error:
                self._sources.add(Path(fault.file) for fault in error.faults if fault.file)
                with self._changed:
                    self._faults = [str(fault) for fault in error.faults[:10]]
                    self._announce()
                continue
            self._sources.keep_only(base.sources)
            with self._changed:
                self._faults = []
                if base.document != self._edited.base.document:
                    self._known = KnownPlans()
                    self._begin(edit_what_fits(base, self._edited.decisions))
                self._announce()


def _has_same_parts(one: Project, other: Project) -> bool:
    """Whether the plan of one can be drawn on the site of the other."""
    parts = [
        (list(p.block_index), list(p.type_index), list(p.activity_index)) for p in (one, other)
    ]
    return parts[0] == parts[1]

"""For a re-plan: what has changed for each crew and activity since the earlier plan, and why."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from linesched_cli import wording
from linesched_cli.report.document import Cell, Column, Figure, Part, Table, Text
from linesched_cli.report.replan import CHOSEN, MOVED, Replan
from linesched_cli.report.words import Words, later
from linesched_cli.schedule.pace import Work


def parts(words: Words) -> Iterator[Part]:
    progress = words.project.progress
    if not (progress and progress.baseline and progress.baseline.work):
        return
    replan = Replan(words, progress.baseline.work)
    rows: list[list[Cell]] = []
    same = []
    for crew, route in words.routes.items():
        if tasks := [task for task in route if task.state != "finished"]:
            changes = list(replan.changes(crew, tasks))
            if changes or any(map(replan.has_moved, tasks)):
                rows.append(_row(replan, crew, tasks, changes))
            else:
                same.append(crew)
    busy = {task.crew for task in words.result.tasks if task.state != "finished"}
    for crew in dict.fromkeys(was.crew for was in replan.earlier.values()):
        if crew and crew not in busy and (given := replan.handed_on(crew)):
            what = f"has no more work: hands on {words.route(given, 4)}"
            rows.append([crew, "", "", what, CHOSEN])
    for activity in (each for each in words.result.activities if each.state != "finished"):
        was = replan.earlier.get(activity.id)
        changes = ["new"] if was is None else []
        if was and was.option != activity.option:
            changes.append(f'now "{words.option(activity.id, activity.option)}"')
        if changes or replan.has_moved(activity):
            rows.append(_row(replan, words.task(activity), [activity], changes))
    left = [work for work in words.works.values() if work.state != "finished"]
    if not rows:
        yield Text(f"Nothing that is still to do has moved by more than {wording.days(MOVED)}.")
        return
    yield Text(
        f"Of the work still to do, {sum(map(replan.has_moved, left)):,} of {len(left):,} items "
        f"have moved by more than {wording.days(MOVED)}."
        + (f" Nothing changes for {wording.listing(same)}." if same else "")
    )
    columns = [
        Column("Who"),
        Column("Moved", True),
        Column("Ends"),
        Column("What else"),
        Column("Why"),
    ]
    yield Table(columns, rows, short=12).without_empty_columns()


def _row(replan: Replan, name: str, works: Sequence[Work], changes: list[str]) -> list[Cell]:
    moved = [work for work in works if replan.has_moved(work)]
    earlier = replan.earlier.values()
    ends = [was.finish for was in earlier if name == was.crew or was.id == works[-1].id]
    shift = max(work.finish for work in works) - max(ends) if ends else None
    # The first and the last to move may have done so for different reasons.
    causes = map(replan.cause, [*moved[:1], *moved[-1:]] or works[:1])
    return [
        name,
        Figure(f"{len(moved)} of {len(works)}", len(moved)),
        "" if shift is None else Figure(later(shift), shift),
        "; ".join(changes),
        "; ".join(dict.fromkeys(causes)),
    ]

"""The files that `progress` names: a table of started tasks, and the earlier result."""

from __future__ import annotations

from typing import Any

from linesched_cli.project import limits
from linesched_cli.project.merge import placed
from linesched_cli.project.sources import Sources
from linesched_cli.project.tree import Items, Map, entries, place_of


def with_progress_files(data: Map, sources: Sources) -> Map:
    """The data with the content of those files written into it."""
    progress = Map(data["progress"])
    tasks = progress.get("tasks") or Items()
    if not isinstance(tasks, list):
        return data
    if progress.get("table") is not None:
        from linesched_cli.project.tables.actuals import read_actuals

        tasks = Items([*entries(tasks), *entries(read_actuals(data, sources))])
        progress.put("tasks", tasks, place_of(progress, "tasks") or place_of(progress, "table"))
        del progress["table"]
    if isinstance(progress.get("baseline"), str):
        _take_baseline(progress, sources)
    merged = Map(data)
    merged["progress"] = progress
    return merged


def _take_baseline(progress: Map, sources: Sources) -> None:
    from linesched_cli.schedule.file import read_baseline

    place = place_of(progress, "baseline")
    path = sources.find(progress["baseline"], place, "progress.baseline")
    earlier = read_baseline(sources.read(path, place, limits.RESULT_BYTES), str(path))
    progress["baseline"] = placed({"cost": earlier.cost.total, "duration": earlier.duration}, place)
    planned = {
        str(task.id): {"crew": task.crew, "option": task.option, "direction": task.direction}
        for task in earlier.tasks
    } | {activity.id: {"option": activity.option} for activity in earlier.activities}

    def as_planned(actual: Any) -> Any:
        if not isinstance(actual, dict):
            return actual
        actual = Map(actual)
        name = "@".join(part.strip() for part in str(actual.get("task")).split("@"))
        defaults = dict(planned.get(name, {}))
        if actual.get("crew") is not None and str(actual["crew"]) != defaults.get("crew"):
            # The option goes with the crew, which may be given by its number.
            crew = str(actual["crew"])
            crew = (
                f"{str(defaults.get('crew')).rpartition('-')[0]}-{crew}"
                if crew.isdecimal()
                else crew
            )
            defaults["option"] = next((t.option for t in earlier.tasks if t.crew == crew), None)
        for key, value in defaults.items():
            if actual.get(key) is None and value is not None:
                actual.put(key, value, None)
        return actual

    if progress.get("tasks"):
        progress["tasks"] = Items((as_planned(task), at) for task, at in entries(progress["tasks"]))

"""The files that `progress` names: a table of started work, and the earlier result."""

from __future__ import annotations

from typing import Any

from linesched_cli.project import limits
from linesched_cli.project.faults import refusal
from linesched_cli.project.merge import placed
from linesched_cli.project.result_json import result_data
from linesched_cli.project.schema.planning import Planned
from linesched_cli.project.sources import Sources
from linesched_cli.project.text.decode import decode
from linesched_cli.project.tree import Items, Map, Place, entries, place_of, value_at


def with_progress_files(data: Map, sources: Sources) -> Map:
    """The data with the content of those files written into it."""
    progress = Map(data["progress"])
    if progress.get("table") is not None:
        _take_table(progress, data, sources)
    if isinstance(progress.get("baseline"), str):
        progress["baseline"] = _baseline(progress, sources)
    merged = Map(data)
    merged["progress"] = progress
    return merged


def _take_table(progress: Map, data: Map, sources: Sources) -> None:
    from linesched_cli.project.tables.actuals import read_actuals

    tasks, reached = progress.get("tasks") or Items(), progress.get("reached") or Map()
    if not isinstance(tasks, list) or not isinstance(reached, dict):
        return
    more, fronts = read_actuals(data, sources)
    place = place_of(progress, "table")
    tasks = Items([*entries(tasks), *entries(more)])
    progress.put("tasks", tasks, place_of(progress, "tasks") or place)
    if fronts:
        for work_type in reached:
            fronts.put(work_type, reached[work_type], place_of(reached, work_type))
        progress.put("reached", fronts, place)
    del progress["table"]


def _baseline(progress: Map, sources: Sources) -> Map:
    """The figures and the plan of a result file, as `progress.baseline` would spell them out."""
    place = place_of(progress, "baseline")
    path = sources.find(progress["baseline"], place, "progress.baseline")
    text = decode(sources.read(path, place, limits.RESULT_BYTES), str(path), None, "solve again")[0]
    earlier, faults = result_data(text, str(path))
    faults.raise_any()
    figures = {"cost": value_at(earlier, ("cost", "total")), "duration": earlier.get("duration")}
    parts = [part for key in ("tasks", "activities") if isinstance(part := earlier.get(key), list)]
    work = [_planned(item) for part in parts for item in part]
    if not work or None in figures.values():
        raise refusal(Place(str(path)), "this result has no schedule, so it cannot be a baseline")
    return placed({**figures, "work": work}, Place(str(path)))


def _planned(item: Any) -> Any:
    if not isinstance(item, dict):
        return item
    name = f"{item.get('work_type')}@{item['block']}" if "block" in item else item.get("id")
    kept = {key: item[key] for key in Planned.model_fields if item.get(key) is not None}
    return {**kept, "task": name}

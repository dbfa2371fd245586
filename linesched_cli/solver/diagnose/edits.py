"""Copies of a project with one thing changed. Their `document` is not kept up to date."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace
from typing import Any

from linesched_cli.project.model import Project, TaskId


def swap(project: Project, key: str, old: object, new: object = None) -> Project:
    """Replace one entry of a list, or leave it out."""
    entries = (new if entry is old else entry for entry in getattr(project, key))
    changes: dict[str, Any] = {key: tuple(entry for entry in entries if entry is not None)}
    return replace(project, **changes)


def with_work(project: Project, work_id: str, **values: Any) -> Project:
    work = project.work_type(work_id)
    return swap(project, "work_types", work, replace(work, **values))


def with_crews(project: Project, owner: str, **values: Any) -> Project:
    """Change a work type's crews, for all the work that they do."""
    works = (replace(w, **values) if w.crew_owner == owner else w for w in project.work_types)
    return replace(project, work_types=tuple(works))


def with_blocks(project: Project, ids: Collection[str], **values: Any) -> Project:
    blocks = (replace(block, **values) if block.id in ids else block for block in project.blocks)
    return replace(project, blocks=tuple(blocks))


def with_zone(project: Project, zone_id: str, **values: Any) -> Project:
    zones = (replace(zone, **values) if zone.id == zone_id else zone for zone in project.zones)
    return replace(project, zones=tuple(zones))


def unpin(project: Project, task: TaskId, key: str) -> Project:
    freed: dict[str, Any] = {key: None}
    pins = (replace(pin, **freed) if pin.task == task else pin for pin in project.pins)
    return replace(project, pins=tuple(pins))


def crew_source(project: Project, task: TaskId) -> tuple[str, str | None]:
    """The work type, and the zone if any, whose count of crews holds for a task."""
    owner = project.work_type(task.work_type).crew_owner
    for zone in project.zones:
        for work_id in (task.work_type, owner) if task.block in zone.blocks else ():
            if work_id in zone.crews:
                return work_id, zone.id
    return owner, None


def with_crew_count(project: Project, owner: str, zone_id: str | None, crews: int) -> Project:
    if zone_id is None:
        return with_crews(project, owner, crews=crews)
    zone = next(zone for zone in project.zones if zone.id == zone_id)
    return with_zone(project, zone_id, crews={**zone.crews, owner: crews})

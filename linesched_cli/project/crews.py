"""Which crews a project has, and their names."""

from __future__ import annotations

from dataclasses import dataclass

from linesched_cli.project.model import Project, TaskId


@dataclass(frozen=True)
class CrewGroup:
    """Identical crews, and the tasks that only they can do."""

    label: str
    count: int
    tasks: tuple[TaskId, ...]

    def name(self, index: int) -> str:
        """The name of a crew, counted from 0: `paving-1`, or `paving-east-1` in a zone."""
        return f"{self.label}-{index + 1}"

    def index(self, name: str) -> int | None:
        """The reverse of `name`; None for a crew of another group."""
        label, _, digits = name.rpartition("-")
        known = label == self.label and digits.isdecimal() and 1 <= int(digits) <= self.count
        return int(digits) - 1 if known else None


def crew_groups(project: Project) -> tuple[CrewGroup, ...]:
    """Every group that has work. A zone's crews also do the work that shares their type."""
    zone_of = {block: zone for zone in project.zones for block in zone.blocks}
    members: dict[tuple[tuple[str, ...], int], list[TaskId]] = {}
    for task in project.tasks:
        work, zone = project.work_type(task.work_type), zone_of.get(task.block)
        key: tuple[tuple[str, ...], int] = ((work.crew_owner,), work.crews)
        for owner in (work.crew_owner, work.id):
            if zone and owner in zone.crews:
                key = ((owner, zone.id), zone.crews[owner])
        members.setdefault(key, []).append(task)
    groups: dict[str, CrewGroup] = {}
    for (parts, count), tasks in members.items():
        label = "-".join(parts)
        while label in groups:  # Type `a` in zone `b` beside a type called `a-b`.
            label += "'"
        groups[label] = CrewGroup(label, count, tuple(tasks))
    return tuple(groups.values())

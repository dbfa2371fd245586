"""The whole project, with all its faults at once."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from linesched_cli.project import limits
from linesched_cli.project.calendar import SavedDates
from linesched_cli.project.faults import Faults
from linesched_cli.project.model import Project
from linesched_cli.project.resolve import rules, site
from linesched_cli.project.resolve.activities import build_activities
from linesched_cli.project.resolve.calendars import build_calendar, build_crew_calendars
from linesched_cli.project.resolve.cycles import refuse_task_cycle
from linesched_cli.project.resolve.delays import build_delays
from linesched_cli.project.resolve.mend import mend
from linesched_cli.project.resolve.planning import Planning
from linesched_cli.project.resolve.plant import build_resources, build_risk
from linesched_cli.project.resolve.progress import with_progress
from linesched_cli.project.resolve.scope import Scope
from linesched_cli.project.resolve.trailing import with_trailing
from linesched_cli.project.resolve.work import build_work_types
from linesched_cli.project.schema.root import ProjectCost, ProjectFile, Units
from linesched_cli.project.schema.validate import plain_data, validated


def build_project(
    data: dict[str, Any], faults: Faults, notes: list[str], saved: SavedDates
) -> Project:
    """The project of data that needs no other file. Raises `InputError` with every fault.

    Keys that are valid but do nothing are told of in `notes`.
    """
    file = _fit_schema(data, faults)
    _check_size(file, faults)
    scope, found_before = Scope(faults, notes=notes, saved_dates=saved), len(faults.found)
    project = _build(scope, file)
    if not faults.mended and len(faults.found) == found_before:
        refuse_task_cycle(scope, project)
        _check_moves(scope, project)
    faults.raise_any()
    return project


def _fit_schema(data: dict[str, Any], faults: Faults) -> ProjectFile:
    """The validated file. Faulty values give way to stand-ins, so that the rest is checked too."""
    file, faulty = validated(ProjectFile, data, faults)
    for _ in range(3):
        if file is None and (mended := mend(data, faulty, faults.mended)) is not None:
            data = mended
            file, faulty = validated(ProjectFile, data, Faults())
    if file is None:
        faults.raise_any()
    assert file is not None
    return file


def _check_size(file: ProjectFile, faults: Faults) -> None:
    """Stop before anything is spelled out for a project that is empty or too large."""
    blocks = len(file.blocks) if isinstance(file.blocks, list) else file.blocks.count
    types = len(file.work_types)
    faults_before = len(faults.found)
    for key, count, most in (
        ("blocks", blocks, limits.BLOCKS),
        ("work_types", types, limits.WORK_TYPES),
    ):
        if not count and (types or not file.activities):
            faults.add((key,), "the list is empty; a project needs at least one")
        elif count > most:
            faults.add((key,), f"{count:,} are beyond the limit of {most:,}")
    for key in ("work_types", "closures", "seasons", "milestones", "delays"):
        if (count := len(getattr(file, key))) * blocks > limits.TASKS:
            size = f"{count:,} {key.replace('_', ' ')} times {blocks:,} blocks"
            faults.add((key,), f"{size} are beyond the limit of {limits.TASKS:,}")
    gangs = sum(len(work.options or ()) for work in file.work_types)
    if gangs * blocks > limits.TASKS:
        size = f"{gangs:,} options times {blocks:,} blocks"
        faults.add(("work_types",), f"{size} are beyond the limit of {limits.TASKS:,}")
    if len(file.activities) > limits.BLOCKS:
        size = f"{len(file.activities):,}"
        faults.add(("activities",), f"{size} are beyond the limit of {limits.BLOCKS:,}")
    if len(faults.found) > faults_before or blocks > limits.BLOCKS or (types and not blocks):
        faults.raise_any()


def _build(scope: Scope, file: ProjectFile) -> Project:
    units, cost = file.units or Units(), file.cost or ProjectCost()
    scope.calendar = build_calendar(scope, file)
    calendars = build_crew_calendars(scope, file)
    scope.risk = build_risk(scope, ("risk",), file.risk)
    resources = build_resources(scope, file.resources)
    notation = site.build_notation(scope, file)
    blocks = site.build_blocks(scope, file, notation)
    scope.block_ids = [block.id for block in blocks]
    scope.blocks = {block.id: index for index, block in enumerate(blocks)}
    work_types = build_work_types(scope, file.work_types)
    if not file.activities and not any(any(work.quantity) for work in work_types):
        scope.fault(("work_types",), "there is no task: every quantity is 0")
    activities = build_activities(scope, file.activities, notation)
    zones = rules.build_zones(scope, file.zones)
    project = Project(
        name=file.name or "Project",
        blocks=blocks,
        work_types=with_trailing(scope, file.work_types, work_types, zones),
        length_unit=units.length or "",
        currency=units.currency or "",
        notation=notation,
        indirect_per_day=cost.indirect_per_day,
        fixed_cost=cost.fixed,
        deadline=None if file.deadline is None else scope.day(("deadline",), file.deadline, True),
        same_order=file.same_order,
        links=rules.build_links(scope, file.links),
        zones=zones,
        closures=rules.build_closures(scope, file.closures),
        milestones=rules.build_milestones(scope, file.milestones),
        calendar=scope.calendar,
        document=plain_data(file),
        activities=activities,
        resources=resources,
        calendars=calendars,
        seasons=rules.build_seasons(scope, file.seasons),
        whole_days=file.whole_days,
        tidy=file.tidy,
        delays=build_delays(scope, file.delays),
    )
    planning = Planning(scope, project)
    project = replace(
        project, pins=planning.pins(file.pins), pinned_orders=planning.orders(file.pins)
    )
    return with_progress(planning, project, file.progress) if file.progress else project


def _check_moves(scope: Scope, project: Project) -> None:
    if not project.blocks:
        return
    length = max(block.end for block in project.blocks) - min(b.start for b in project.blocks)
    for index, work in enumerate(project.work_types):
        days = work.move.days + work.move.days_per_length * length
        if days > scope.most_days and work.crew_owner == work.id:
            scope.fault(
                ("work_types", index, "move"),
                f"a move along the site takes {days:.3g} days, beyond the limit of"
                f" {scope.most_days:,}; check the units",
            )

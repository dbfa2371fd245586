"""Random rules for work that goes block by block."""

from __future__ import annotations

import random
from collections.abc import Callable

from tests.generator.common import (
    TASK_DAYS,
    owners,
    selection,
    some,
    task_name,
    tasks_of,
    top_speed,
    usual_duration,
    zones_of,
)

ADDERS: dict[str, Callable[[dict, random.Random], None]] = {}


def _rule(add_rule):
    """Rules are added in the order of this file: a later one builds on the earlier ones."""
    ADDERS[add_rule.__name__.removeprefix("_")] = add_rule
    return add_rule


@_rule
def _missing_tasks(project, draw):
    for work in some(draw, project["work_types"]):
        if len(work["quantity"]) > 1:
            work["quantity"][draw.randrange(len(work["quantity"]))] = 0


@_rule
def _planar(project, draw):
    for index, block in enumerate(project["blocks"]):
        column, row = divmod(index, 2)
        block.update({"from": 100 * column, "to": 100 * column + 100})
        block["across"] = [40 * row, 40 * row + 40]


@_rule
def _branches(project, draw):
    works = project["work_types"]
    for index, work in enumerate(works[1:], 1):
        work["after"] = [other["id"] for other in works[:index] if draw.random() < 0.5]


@_rule
def _fixed_speed(project, draw):
    work = draw.choice(project["work_types"])
    work["speed"] = work["speed"]["min"] * 2


@_rule
def _unit_prices(project, draw):
    project["cost"]["fixed"] = 1000
    for work in some(draw, project["work_types"]):
        price = draw.randint(1, 5)
        work["cost"].update(per_unit=price, per_day=draw.choice([0, 20, 60]), fixed=50)
        if isinstance(work["speed"], dict):
            work["cost"]["per_unit_at_max"] = price + draw.randint(0, 4)
        if draw.random() < 0.4:
            del work["cost"]["per_speed"]


@_rule
def _uniform_speed(project, draw):
    for work in some(draw, project["work_types"]):
        work["uniform_speed"] = True


@_rule
def _wait_after(project, draw):
    for work in some(draw, project["work_types"]):
        work["wait_after"] = [draw.choice([0, 1, 2.5, 6]) for _ in project["blocks"]]


@_rule
def _calendar(project, draw):
    project["calendar"] = {"start": f"2027-03-{draw.randint(1, 7):02}"}
    if draw.random() < 0.5:
        project["calendar"]["holidays"] = [{"from": "2027-03-15", "to": "2027-03-17"}]


@_rule
def _elapsed_wait(project, draw):
    _calendar(project, draw)
    draw.choice(project["work_types"])["wait_after_elapsed"] = draw.choice([1, 2, 3, 4.5, 7])


@_rule
def _clear_blocks(project, draw):
    for work in some(draw, project["work_types"]):
        work["clear_blocks"] = draw.choice([1, 1, 1, 2])


@_rule
def _shared_crews(project, draw):
    if len(project["work_types"]) > 1:
        owner, sharer = draw.sample(project["work_types"], 2)
        sharer["shares_crews_with"] = owner["id"]


@_rule
def _crews(project, draw):
    work = draw.choice(owners(project))
    work["crews"] = draw.choice([2, 2, 2, 3])
    work["cost"]["per_crew"] = draw.choice([0, 100, 400])


@_rule
def _move(project, draw):
    for work in some(draw, owners(project)):
        terms = {"days": 1.5, "days_per_length": 0.01, "cost": 80, "cost_per_length": 0.5}
        work["move"] = dict(some(draw, list(terms.items())))


@_rule
def _continuous(project, draw):
    draw.choice(owners(project))["continuous"] = True


@_rule
def _idle_cost(project, draw):
    for work in some(draw, owners(project)):
        work["cost"]["idle_per_day"] = draw.choice([10, 40, 150])


@_rule
def _route(project, draw):
    work = draw.choice(project["work_types"])
    own = [f"B{b + 1}" for b, quantity in enumerate(work["quantity"]) if quantity]
    work["route"] = draw.choice(["forward", "backward", draw.sample(own, len(own))])


@_rule
def _same_order(project, draw):
    project["same_order"] = True


@_rule
def _zone_crews(project, draw):
    work = draw.choice(project["work_types"])
    draw.choice(zones_of(project, draw))["crews"] = {work["id"]: draw.choice([1, 1, 2])}


@_rule
def _zone_order(project, draw):
    zones = list(zones_of(project, draw))
    routes = [work["route"] for work in project["work_types"] if "route" in work]
    if not routes:
        draw.shuffle(zones)
    elif routes == ["backward"]:
        zones.reverse()
    elif routes != ["forward"]:
        return
    for index, zone in enumerate(zones[1:]):
        zone["after"] = [zones[index]["id"]]


def _free_of_order(project: dict) -> bool:
    """Whether tasks of one work type may be put in any order without making a cycle."""
    return not (
        any("route" in work for work in project["work_types"])
        or any("after" in zone for zone in project.get("zones", []))
    )


@_rule
def _links(project, draw):
    tasks = tasks_of(project)
    if len(tasks) < 2:
        return
    first, second = (tasks[index] for index in sorted(draw.sample(range(len(tasks)), 2)))
    if first[0] is not second[0] or _free_of_order(project):
        link = {"from": task_name(first), "to": task_name(second), "wait": draw.choice([0, 2, 5])}
        if "calendar" in project and draw.random() < 0.5:
            link["wait_elapsed"] = draw.choice([2, 4])
        project["links"] = [link]


@_rule
def _available(project, draw):
    for block in some(draw, project["blocks"]):
        block["available"] = draw.randint(1, usual_duration(project) * 2 // 3)


@_rule
def _closures(project, draw):
    starts = [draw.randint(1, usual_duration(project)) for _ in range(draw.choice([1, 1, 2]))]
    project["closures"] = [
        {"from": start, "to": start + draw.randint(1, 6), **selection(project, draw)}
        for start in starts
    ]


@_rule
def _milestone(project, draw):
    penalty = draw.choice([30, 100, 300])
    milestone = {"id": "priced", "due": draw.randint(4, usual_duration(project))}
    milestone.update(penalty_per_day=penalty, bonus_per_day=draw.choice([0, 0.5, 1]) * penalty)
    project.setdefault("milestones", []).append(milestone | selection(project, draw))


@_rule
def _hard_milestone(project, draw):
    due = round(usual_duration(project) * draw.uniform(0.7, 1.5))
    milestone = {"id": "hard", "due": due, **selection(project, draw)}
    if draw.random() < 0.3:
        milestone["bonus_per_day"] = 40
    project.setdefault("milestones", []).append(milestone)


@_rule
def _deadline(project, draw):
    project["deadline"] = round(usual_duration(project) * draw.uniform(0.85, 1.8))


@_rule
def _pins(project, draw):
    tasks, pins = tasks_of(project), []
    for kind in some(draw, ["start", "speed", "crew", "order"]):
        work, block = task = draw.choice(tasks)
        if kind == "start":
            earliest = project["blocks"][block].get("available", 0)
            start = (
                earliest + 2 * TASK_DAYS * project["work_types"].index(work) + draw.randint(0, 6)
            )
            pins.append({"task": task_name(task), "start": start})
        elif kind == "speed":
            share = draw.choice([0.5, 1]) if isinstance(work["speed"], dict) else 1
            pins.append({"task": task_name(task), "speed": share * top_speed(work)})
        elif kind == "crew":
            zoned = any("crews" in zone for zone in project.get("zones", []))
            crew = 1 if zoned else draw.randint(1, work.get("crews", 1))
            pins.append({"task": task_name(task), "crew": crew})
        elif _free_of_order(project) and "links" not in project:
            own = [task_name(other) for other in tasks if other[0] is work]
            if len(own) > 1:
                pins.append({"order": draw.sample(own, draw.randint(2, len(own)))})
    if pins:
        project["pins"] = pins


@_rule
def _progress(project, draw):
    """Reports that pay no heed to the rules, as on a real site."""
    status_day, tasks, reports = draw.randint(3, 8), tasks_of(project), []
    early = tasks[: len(project["blocks"])] if draw.random() < 0.5 else tasks
    for work, block in draw.sample(early, min(draw.randint(1, 3), len(early))):
        report = {"task": task_name((work, block)), "start": draw.randint(0, status_day - 1)}
        if draw.random() < 0.5:
            report["finish"] = draw.randint(report["start"] + 1, status_day)
        else:
            report["remaining"] = work["quantity"][block] * draw.choice([0.25, 0.5, 1])
        if not any("crews" in zone for zone in project.get("zones", [])):
            report["crew"] = draw.randint(1, work.get("crews", 1))
        reports.append(report)
    project["progress"] = {"date": status_day, "tasks": reports}

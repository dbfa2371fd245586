"""Random rules for sites as they are. They are added after those of `block_rules`."""

from __future__ import annotations

import random
from collections.abc import Callable

from tests.generator.common import (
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
WEEK = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]


def _rule(add_rule):
    """Rules are added in the order of this file: a later one builds on the earlier ones."""
    ADDERS[add_rule.__name__.removeprefix("_")] = add_rule
    return add_rule


def _leaders(project: dict, work: dict) -> list[dict]:
    works = project["work_types"]
    before = works[: works.index(work)]
    return [w for w in before if w["id"] in work["after"]] if "after" in work else before[-1:]


def _followers(project: dict) -> list[dict]:
    return [work for work in project["work_types"] if _leaders(project, work)]


def _has_an_order(project: dict) -> bool:
    """Whether a further route or link could make a cycle."""
    return (
        "links" in project
        or any("route" in work for work in project["work_types"])
        or any("after" in zone or "route" in zone for zone in project.get("zones", []))
        or any("order" in pin for pin in project.get("pins", []))
    )


@_rule
def _follow(project, draw):
    for work in some(draw, _followers(project)) if _followers(project) else ():
        work["follow"] = {"distance": draw.choice([0, 40, 120, 260]), "days": draw.choice([0, 1])}


@_rule
def _keep_up_days(project, draw):
    if followers := _followers(project):
        work = draw.choice(followers)
        rule = {"with": _leaders(project, work)[0]["id"], "days": draw.choice([5, 8, 12])}
        work.setdefault("keep_up", []).append(rule)
        work.setdefault("follow", {"days": 0.5})


@_rule
def _keep_up_distance(project, draw):
    if (followers := _followers(project)) and not _has_an_order(project):
        work = draw.choice(followers)
        leader = _leaders(project, work)[0]
        work["route"] = leader["route"] = draw.choice(["forward", "backward"])
        rule = {"with": leader["id"], "distance": draw.choice([280, 350, 450])}
        work.setdefault("keep_up", []).append(rule)


@_rule
def _zone_route(project, draw):
    if not _has_an_order(project) or draw.random() < 0.3:
        kept = any("distance" in r for w in project["work_types"] for r in w.get("keep_up", []))
        for zone in () if kept else some(draw, zones_of(project, draw)):
            zone["route"] = draw.choice(["forward", "backward"])


@_rule
def _direction(project, draw):
    for work in some(draw, project["work_types"]):
        ways = ["forward", "backward", "none", "free"]
        each = [draw.choice(ways) for _ in project["blocks"]]
        work["direction"] = draw.choice([each, draw.choice(ways[:3])])


@_rule
def _beside(project, draw):
    *others, last = project["work_types"]
    if others and "keep_up" not in last:
        last.pop("follow", None)
        last.update(after=[], beside=[work["id"] for work in some(draw, others)])


@_rule
def _link_types(project, draw):
    tasks = tasks_of(project)
    pairs = [(a, b) for at, a in enumerate(tasks) for b in tasks[at:] if a[0] is not b[0]]
    for first, second in draw.sample(pairs, min(len(pairs), draw.randint(1, 2))):
        link = {"from": task_name(first), "to": task_name(second)}
        link.update(type=draw.choice(["FS", "SS", "FF", "SF"]), wait=draw.choice([-2, 0, 3, 6]))
        if draw.random() < 0.4:
            link["max_wait"] = link["wait"] + draw.choice([4, 9])
        project.setdefault("links", []).append(link)


def _activity(project: dict, draw: random.Random) -> dict:
    activities = project.setdefault("activities", [])
    activity = {"id": f"X{len(activities) + 1}", "days": draw.randint(2, 7)}
    if draw.random() < 0.5:
        activity["days"] = {"min": activity["days"], "max": activity["days"] + 4}
        activity["cost"] = {"per_day_saved": draw.choice([30, 150]), "per_day": 10}
    if draw.random() < 0.8:
        low = draw.randrange(0, project["blocks"][-1]["to"], 50)
        high = min(low + draw.choice([0, 50, 200]), project["blocks"][-1]["to"])
        activity.update({"from": low, "to": high})
    if draw.random() < 0.4:
        activity["available"] = draw.randint(1, 10)
    activities.append(activity)
    return activity


@_rule
def _activities(project, draw):
    names = [work["id"] for work in project["work_types"]]
    first = _activity(project, draw)
    cut = draw.randint(0, len(names))
    first.update(after=names[:cut][-1:], before=names[cut:][:1], wait_after=draw.choice([0, 2]))
    if draw.random() < 0.4:
        _activity(project, draw)["after"] = [first["id"]]
    for rule in (*project.get("closures", []), *project.get("milestones", [])):
        if draw.random() < 0.3:
            rule["activities"] = [first["id"]]


@_rule
def _keeps_out(project, draw):
    _activity(project, draw)["keeps_out"] = [w["id"] for w in some(draw, project["work_types"])]


@_rule
def _activity_options(project, draw):
    activity = _activity(project, draw)
    del activity["days"]
    activity.pop("cost", None)
    activity["before"] = [project["work_types"][-1]["id"]]
    activity["options"] = [
        {"id": "slow", "days": draw.randint(8, 14), "cost": {"fixed": 100}},
        {"id": "quick", "days": draw.randint(2, 6), "cost": {"fixed": draw.choice([300, 900])}},
    ]


@_rule
def _options(project, draw):
    shared = {work.get("shares_crews_with") for work in project["work_types"]}
    if not (alone := [work for work in owners(project) if work["id"] not in shared]):
        return
    work = draw.choice(alone)
    big = {"id": "big", "speed": top_speed(work) * draw.choice([1, 1.5])}
    big["cost"] = {"per_speed": 0, "per_day": draw.choice([40, 120]), "per_crew": 150}
    limits = {"count": 1, "available": draw.randint(1, 8), "until": usual_duration(project)}
    big.update(draw.sample(list(limits.items()), draw.randint(0, 2)))
    work["options"] = [{"id": "usual", "speed": work.pop("speed")}, big]
    if "per_unit_at_max" in work["cost"]:
        work["options"][0]["cost"] = {"per_unit_at_max": work["cost"].pop("per_unit_at_max")}
    for report in project.get("progress", {}).get("tasks", []):
        if report["task"].startswith(f"{work['id']}@"):
            report["option"] = "usual"


@_rule
def _stand_down(project, draw):
    for work in some(draw, owners(project)):
        work["cost"].update(idle_per_day=draw.choice([40, 150]), stand_down=draw.choice([60, 250]))


def _resource(project: dict, name: str, **terms) -> None:
    project.setdefault("resources", []).append({"id": name, **terms})
    for user in (*project["work_types"][:2], *project.get("activities", [])[:1]):
        user.setdefault("uses", {})[name] = 1


@_rule
def _plant_limit(project, draw):
    _resource(project, "crane", limit=draw.choice([1, 1, 2]))


@_rule
def _peak_cost(project, draw):
    _resource(project, "hands", cost_per_peak=draw.choice([100, 400, 1000]))


@_rule
def _supply_limit(project, draw):
    project.setdefault("resources", []).append({"id": "mix", "limit": draw.choice([1.0, 1.4])})
    for work in project["work_types"][-2:]:
        work.setdefault("uses", {})["mix"] = {"per_unit": 1 / top_speed(work)}


@_rule
def _crew_calendars(project, draw):
    project.setdefault("calendar", {"start": f"2027-03-{draw.randint(1, 7):02}"})
    project["calendar"]["workdays"] = WEEK[: draw.choice([6, 7])]
    project["calendars"] = [{"id": "short", "workdays": WEEK[:5]}]
    for work in some(draw, project["work_types"] + project.get("activities", [])):
        work["calendar"] = "short"


def _season(project: dict, draw: random.Random, pace: float) -> None:
    start = draw.randint(2, usual_duration(project))
    season = {"from": start, "to": start + draw.randint(2, 8), "pace": pace}
    project.setdefault("seasons", []).append(season | selection(project, draw))


@_rule
def _slow_season(project, draw):
    _season(project, draw, draw.choice([0.4, 0.7, 0.7, 1.25]))


@_rule
def _shutdown(project, draw):
    _season(project, draw, 0)


@_rule
def _whole_days(project, draw):
    project["whole_days"] = True

"""Plans with trailing crews, activities, plant and seasons, written out without a solver."""

from linesched_cli.project.load import project_from_data
from linesched_cli.schedule.result import Cost, Result, ScheduledActivity, ScheduledTask, TaskLink

ALL_WEEK = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
CRANE = {"crane": 1}


def link(before, after, wait=0, shares=(1, 0), rule="link", driving=True):
    kind = "managerial" if rule in ("crew", "resource") else "technical"
    ends = {"before": before, "after": after, "from_share": shares[0], "to_share": shares[1]}
    return TaskLink(**ends, wait=wait, rule=rule, kind=kind, driving=driving)


def written(data, times, links=(), **more):
    """`times` has, for each task or activity, its start, its finish and any further fields."""
    project, tasks, activities = project_from_data(data), [], []
    for name, (start, finish, *rest) in times.items():
        fields = {"start": start, "finish": finish, "critical": True, "float": 0.0}
        kind, _, block = name.partition("@")
        if not block:
            activities.append(ScheduledActivity(id=name, **fields | dict(*rest)))
            continue
        speed = project.work_type(kind).speed_initial[project.block_index[block]]
        fields |= {"crew": f"{kind}-1", "speed": speed, "direction": "forward"}
        tasks.append(ScheduledTask(work_type=kind, block=block, **fields | dict(*rest)))
    duration = max(finish for _, finish, *_ in times.values())
    plan = {"tasks": tasks, "activities": activities, "links": list(links), "duration": duration}
    return Result(**{"status": "feasible"} | plan | more).of(project)


def spread(**changes):
    """Day 0 is Monday 5 April 2027, and the site is open every day.

    Digging takes two days a block: 0-2, 2-4 and 4-6. Paving follows 50 m behind, takes three days
    a block and rests at weekends: 1-4, 4-9 and 9-12. The bridge at 150 m starts as the diggers pass
    it, on day 3. The test ends a day before the paving does. The permit has no place and no days.
    """
    pave = {"id": "pave", "quantity": 3, "speed": 1, "route": "forward", "calendar": "week"}
    pave |= {"follow": {"distance": 50}, "uses": {"asphalt": {"per_unit": 40}}}
    data = {
        "name": "Spread",
        "blocks": {"from": 0, "to": 300, "count": 3},
        "calendar": {"start": "2027-04-05", "workdays": ALL_WEEK},
        "calendars": [{"id": "week", "workdays": ALL_WEEK[:5]}],
        "resources": [{"id": "crane", "limit": 2}, {"id": "asphalt", "unit": "t/day"}],
        "work_types": [{"id": "dig", "quantity": 2, "speed": 1, "route": "forward"}, pave],
        "activities": [
            {"id": "bridge", "from": 150, "to": 150, "days": 4, "after": ["dig"], "uses": CRANE},
            {"id": "test", "name": "Load test", "from": 100, "to": 300, "days": 2},
            {"id": "permit", "days": 0, "available": 2},
            {"id": "design", "name": "Design approval", "days": 3, "uses": CRANE},
        ],
    }
    times = {f"dig@B{k + 1}": (2 * k, 2 * k + 2, {"cost": 100 * (k + 1)}) for k in range(3)}
    times |= {"pave@B1": (1, 4), "pave@B2": (4, 9), "pave@B3": (9, 12)}
    times |= {"bridge": (3, 7, {"cost": 5000}), "test": (9, 11), "permit": (2, 2), "design": (0, 3)}
    links = [
        link(f"{w}@B{k}", f"{w}@B{k + 1}", rule="crew") for w in ("dig", "pave") for k in (1, 2)
    ]
    links += [
        link("dig@B1", "pave@B1", 0, (0.5, 0), "follow distance"),
        link("dig@B2", "pave@B2", 0, (0.5, 0), "follow distance", driving=False),
        link("pave@B1", "dig@B3", rule="keep up"),
        link("dig@B2", "bridge", 0, (0.5, 0), "activity"),
        link("pave@B3", "test", -1, (1, 1)),
        link("design", "test", 4, (0, 1), driving=False),
        link("permit", "bridge", driving=False),
    ]
    return written(data | changes, times, links)


def jobs():
    """Activities alone: two that share the only crane, and one that follows both."""
    activities = [{"id": name, "days": 2, "uses": CRANE} for name in ("east", "west")]
    activities.append({"id": "deck", "days": 3, "after": ["east", "west"]})
    data = {"name": "Jobs", "resources": [{"id": "crane", "limit": 1}], "activities": activities}
    links = [link("east", "west", rule="resource"), link("west", "deck", rule="activity")]
    links.append(link("east", "deck", rule="activity", driving=False))
    times = {"east": (0, 2), "west": (2, 4), "deck": (4, 7)}
    return written(data, times, links, cost=Cost(total=0, direct=0, indirect=0, fixed=0))

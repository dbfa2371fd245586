"""Plans with trailing crews, activities, plant and seasons, written out without a solver."""

from linesched_cli.project.load import project_from_data
from linesched_cli.schedule.result import Result, ScheduledActivity, ScheduledTask, TaskLink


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

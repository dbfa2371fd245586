"""The plain project that rules are added to, and the ways to draw from it."""

from __future__ import annotations

import random

TASK_DAYS = 4
"""About how long a random task takes; dates are drawn on this scale, so that they matter."""


def tasks_of(project: dict) -> list[tuple[dict, int]]:
    """The tasks of a random project: each a work type and the index of a block."""
    return [(w, b) for w in project["work_types"] for b, q in enumerate(w["quantity"]) if q]


def task_name(task: tuple[dict, int]) -> str:
    return f"{task[0]['id']}@B{task[1] + 1}"


def plain_project(draw: random.Random, name: str, types: int, blocks: int) -> dict:
    edges = [0]
    for _ in range(blocks):
        edges.append(edges[-1] + draw.choice([100, 150, 200, 300]))
    work_types = []
    for index in range(types):
        usual = draw.choice([10, 20, 50])
        work_types.append(
            {
                "id": f"W{index + 1}",
                "quantity": [usual * draw.randint(2, 14) // 2 for _ in range(blocks)],
                "speed": {"min": usual * 0.5, "max": usual * 1.5},
                "cost": {"per_speed": draw.randint(50, 400) / usual},
            }
        )
    return {
        "name": name,
        "cost": {"indirect_per_day": draw.choice([50, 100, 200])},
        "blocks": [
            {"id": f"B{b + 1}", "from": edges[b], "to": edges[b + 1]} for b in range(blocks)
        ],
        "work_types": work_types,
    }


def some(draw: random.Random, items: list) -> list:
    """One or more of the items, in their order; about half of them."""
    sure = draw.choice(items)
    return [item for item in items if item is sure or draw.random() < 0.3]


def owners(project: dict) -> list[dict]:
    return [work for work in project["work_types"] if "shares_crews_with" not in work]


def usual_duration(project: dict) -> int:
    return TASK_DAYS * (len(project["blocks"]) + len(project["work_types"]) - 1)


def selection(project: dict, draw: random.Random) -> dict:
    """Blocks and work types for a closure or a milestone, which match at least one task."""
    work, block = draw.choice(tasks_of(project))
    chosen = {}
    for key, sure in (("blocks", project["blocks"][block]), ("work_types", work)):
        if draw.random() < 0.6:
            chosen[key] = [x["id"] for x in project[key] if x is sure or draw.random() < 0.3]
    return chosen


def top_speed(work: dict) -> float:
    speed = work["options"][0]["speed"] if "options" in work else work["speed"]
    return speed["max"] if isinstance(speed, dict) else speed


def zones_of(project: dict, draw: random.Random) -> list[dict]:
    if "zones" not in project:
        ids = [block["id"] for block in project["blocks"]]
        count = min(len(ids), draw.choice([2, 2, 3]))
        cuts = [0, *sorted(draw.sample(range(1, len(ids)), count - 1)), len(ids)]
        project["zones"] = [
            {"id": f"Z{z + 1}", "blocks": ids[cuts[z] : cuts[z + 1]]} for z in range(count)
        ]
    return project["zones"]

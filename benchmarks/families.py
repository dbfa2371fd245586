"""Invented road projects of any size, generated from a seed.

docs/benchmarks.md says what each family has.
"""

from __future__ import annotations

import random
from typing import Any

FAMILIES = ("open", "buffered", "site")
"""Those in which a block holds one task at a time, and every day is like the next."""
ALL_FAMILIES = (*FAMILIES, "spread", "gangs", "seasons", "job")

_TRADES = (
    "clearing earthworks drainage subgrade subbase kerbs base binder surfacing barriers "
    "lighting signs marking planting handover"
)
_INDIRECT = 4000
_SPREAD = 0.45
"""The standard deviation of the logarithm of a quantity, from block to block."""
_USUAL_DAYS = (4.0, 8.0)
_BLOCKS_TO_A_BRIDGE = 8
_WEEK = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")


def generate(family: str, types: int, blocks: int, seed: int) -> dict[str, Any]:
    """A project as plain data, as its YAML file would give it. Every task has a quantity."""
    if family not in ALL_FAMILIES:
        raise ValueError(f"The family is one of {', '.join(ALL_FAMILIES)}, not {family!r}.")
    rng = random.Random(f"{family}-{types}x{blocks}-{seed}")
    project: dict[str, Any] = {
        "name": f"{family}-{types}x{blocks}",
        "cost": {"indirect_per_day": _INDIRECT},
        "blocks": _blocks(rng, blocks),
        "work_types": [_work_type(rng, family, index, types, blocks) for index in range(types)],
    }
    if family == "site":
        _add_access_and_closure(rng, project)
    if family not in ("open", "buffered"):
        _add_moves_and_idle_pay(project["work_types"])
    if family in ("spread", "gangs", "job"):
        _add_trailing(rng, project["work_types"])
    if family in ("spread", "job"):
        _add_spread(project["work_types"], open_length=900 if family == "spread" else 1500)
    if family in ("gangs", "job"):
        _add_options(rng, project["work_types"])
        _add_bridges(rng, project)
    if family in ("seasons", "job"):
        _add_seasons(project)
    if family == "job":
        _add_crew_calendars(project)
    return project


def _blocks(rng: random.Random, count: int) -> list[dict[str, Any]]:
    blocks, chainage = [], 0
    for number in range(1, count + 1):
        length = rng.choice((150, 200, 250, 300))
        blocks.append({"id": f"B{number}", "from": chainage, "to": chainage + length})
        chainage += length
    return blocks


def _work_type(
    rng: random.Random, family: str, index: int, types: int, blocks: int
) -> dict[str, Any]:
    trades = _TRADES.split()
    buffered = family in ("buffered", "site")
    crews = 2 if buffered and rng.random() < 0.22 else 1
    rate = rng.choice((40, 80, 120, 250, 400))
    days = rng.uniform(*_USUAL_DAYS)
    # Priced so that the best speed lies inside the range when the trades share the daily cost.
    per_speed = _INDIRECT / types * days / rate * rng.uniform(0.6, 1.7)
    work: dict[str, Any] = {
        "id": trades[index] if index < len(trades) else f"trade{index + 1}",
        "quantity": [
            max(int(round(rate * days * crews * rng.lognormvariate(0, _SPREAD), -1)), 10)
            for _ in range(blocks)
        ],
        "speed": {"min": rate * 3 // 5, "max": rate * 3 // 2},
        "cost": {"per_speed": round(per_speed, 2)},
    }
    if crews > 1:
        work["crews"] = crews
    if family != "open" and index < types - 1 and rng.random() < 0.33:
        work["wait_after"] = rng.choice((2, 3, 7))
    if buffered and crews == 1 and rng.random() < 0.22:
        work["clear_blocks"] = 1
    return work


def _add_access_and_closure(rng: random.Random, project: dict[str, Any]) -> None:
    blocks, work_types = project["blocks"], project["work_types"]
    horizon = sum(_USUAL_DAYS) / 2 * (len(blocks) + len(work_types))
    for block in rng.sample(blocks, max(round(len(blocks) / 10), 1)):
        block["available"] = round(horizon * rng.uniform(0.1, 0.4))
    start = round(0.4 * horizon)
    closed = work_types[len(work_types) // 2]["id"]
    project["closures"] = [
        {"name": "winter", "from": start, "to": start + 20, "work_types": [closed]}
    ]


def _add_moves_and_idle_pay(work_types: list[dict[str, Any]]) -> None:
    for work in work_types:
        work["cost"]["idle_per_day"] = 300
        work["move"] = {"days": 0.5, "days_per_length": 0.0002, "cost": 600}


def _add_trailing(rng: random.Random, work_types: list[dict[str, Any]]) -> None:
    for work in work_types[1:]:
        if rng.random() < 0.85:
            work["follow"] = {"distance": rng.choice((50, 100, 300)), "days": rng.choice((0, 1))}


def _add_spread(work_types: list[dict[str, Any]], open_length: int) -> None:
    """The second to the fourth trade go down the line together, as on a pipeline."""
    spread = work_types[1:4]
    for work in spread:
        work.update(follow={"distance": 100}, route="forward")
    if len(spread) > 1:
        spread[-1]["keep_up"] = [{"with": spread[0]["id"], "distance": open_length}]


def _add_options(rng: random.Random, work_types: list[dict[str, Any]]) -> None:
    """Half of the trades with a free route choose among three gangs, which span their speeds."""
    free = [work for work in work_types if "route" not in work]
    for work in rng.sample(free, (len(free) + 1) // 2):
        slow, fast = work.pop("speed").values()
        del work["cost"]["per_speed"]
        gangs = (
            ("small", slow, 900),
            ("medium", (slow + fast) // 2, rng.randrange(1950, 2800, 10)),
            ("large", fast, rng.randrange(3250, 5450, 10)),
        )
        work["options"] = [
            {"id": name, "speed": speed, "cost": {"per_day": pay}} for name, speed, pay in gangs
        ]


def _add_bridges(rng: random.Random, project: dict[str, Any]) -> None:
    """They share one crane, and stand between the first trade and the last but one."""
    blocks, trades = project["blocks"], [work["id"] for work in project["work_types"]]
    count = min(max(len(blocks) // _BLOCKS_TO_A_BRIDGE, 2), len(blocks))
    project["resources"] = [{"id": "crane", "limit": 1}]
    project["activities"] = [
        {
            "id": f"bridge-{number}",
            "from": start + 40,
            "to": start + 100,
            "days": {"min": 15, "max": 30},
            "after": trades[:1],
            "before": trades[1:-1][-1:],
            "uses": {"crane": 1},
            "cost": {"per_day": 200, "per_day_saved": 1800},
        }
        for number, start in enumerate(sorted(b["from"] for b in rng.sample(blocks, count)), 1)
    ]


def _add_seasons(project: dict[str, Any]) -> None:
    """Each year, rain slows the second trade and frost stops the last but one."""
    trades = [work["id"] for work in project["work_types"]]
    for work in project["work_types"]:
        work["cost"]["per_day"] = 400
    project["calendar"] = {"start": "2027-10-11", "workdays": list(_WEEK[:5])}
    wet = {"name": "wet", "from": "2027-11-15", "to": "2028-02-15", "pace": 0.6}
    frost = {"name": "frost", "from": "2027-12-10", "to": "2028-01-20", "pace": 0}
    project["seasons"] = [
        {**wet, "yearly": True, "work_types": trades[:2][-1:]},
        {**frost, "yearly": True, "work_types": trades[-2:][:1]},
    ]


def _add_crew_calendars(project: dict[str, Any]) -> None:
    """The site is open every day. The first and third trades work six days, the others five."""
    project["calendar"].update(workdays=list(_WEEK), crews="five-day")
    project["calendars"] = [
        {"id": "five-day", "workdays": list(_WEEK[:5])},
        {"id": "six-day", "workdays": list(_WEEK[:6])},
    ]
    for work in project["work_types"][:3:2]:
        work["calendar"] = "six-day"

"""Invented road projects of any size, generated from a seed.

*open* has free order and no buffers. *buffered* adds waits, space buffers and second crews.
*site* adds moves, idle cost, access dates and a closure.
"""

from __future__ import annotations

import random
from typing import Any

FAMILIES = ("open", "buffered", "site")

_TRADES = (
    "clearing earthworks drainage subgrade subbase kerbs base binder surfacing barriers "
    "lighting signs marking planting handover"
)
_INDIRECT = 4000
_SPREAD = 0.45
"""The standard deviation of the logarithm of a quantity, from block to block."""
_USUAL_DAYS = (4.0, 8.0)


def generate(family: str, types: int, blocks: int, seed: int) -> dict[str, Any]:
    """A project as plain data, as its YAML file would give it. Every task has a quantity."""
    if family not in FAMILIES:
        raise ValueError(f"The family is one of {', '.join(FAMILIES)}, not {family!r}.")
    rng = random.Random(f"{family}-{types}x{blocks}-{seed}")
    project: dict[str, Any] = {
        "name": f"{family}-{types}x{blocks}",
        "cost": {"indirect_per_day": _INDIRECT},
        "blocks": _blocks(rng, blocks),
        "work_types": [_work_type(rng, family, index, types, blocks) for index in range(types)],
    }
    if family == "site":
        _add_site_rules(rng, project)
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
    buffered = family != "open"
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
    if buffered and index < types - 1 and rng.random() < 0.33:
        work["wait_after"] = rng.choice((2, 3, 7))
    if buffered and crews == 1 and rng.random() < 0.22:
        work["clear_blocks"] = 1
    return work


def _add_site_rules(rng: random.Random, project: dict[str, Any]) -> None:
    blocks, work_types = project["blocks"], project["work_types"]
    horizon = sum(_USUAL_DAYS) / 2 * (len(blocks) + len(work_types))
    for block in rng.sample(blocks, max(round(len(blocks) / 10), 1)):
        block["available"] = round(horizon * rng.uniform(0.1, 0.4))
    for work in work_types:
        work["cost"]["idle_per_day"] = 300
        work["move"] = {"days": 0.5, "days_per_length": 0.0002, "cost": 600}
    start = round(0.4 * horizon)
    closed = work_types[len(work_types) // 2]["id"]
    project["closures"] = [
        {"name": "winter", "from": start, "to": start + 20, "work_types": [closed]}
    ]

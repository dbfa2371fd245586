"""The verifier compares fronts at their corners. Here they are compared at 4,000 points."""

import math
import random

import pytest

from linesched_cli.schedule.fronts import fronts
from linesched_cli.schedule.verify.lines import closest
from tests.rules.tiny import EVERY_DAY, job, schedule, work


@pytest.mark.parametrize("seed", range(60))
def test_corners_find_the_closest_point(seed):
    draw = random.Random(seed)
    same = draw.choice(["forward", "backward"])
    ways = [draw.choice([same] * 4 + ["forward", "backward", "none"]) for _ in "AB"]
    reach = draw.choice([0, 30, 70, 130])
    behind, ahead = draw.choice([(-reach, reach), (-math.inf, -reach / 2), (reach / 2, math.inf)])
    blocks = ["B1", "B1"] if reach == 0 or behind != -ahead else draw.choices(["B1", "B2"], k=2)
    project = job(
        *(work(name, 1, 1, calendar=draw.choice(["weekdays", "short"])) for name in "AB"),
        seasons=[{"from": 8.5, "to": 16, "pace": 0.4, "work_types": [draw.choice("AB")]}],
        calendar=EVERY_DAY["calendar"],
        calendars=[*EVERY_DAY["calendars"], {"id": "short", "workdays": ["mon", "tue", "fri"]}],
    )
    plan = ", ".join(
        f"{name}@{block} {draw.uniform(0, 2)} {draw.choice([14, 21]) + draw.uniform(0, 2)} {way}"
        for name, block, way in zip("AB", blocks, ways, strict=True)
    )
    first, second = fronts(project, schedule(project, plan).tasks).values()
    leads = []
    for step in range(4001):
        at = second.low + step / 40
        low, high = max(at + behind, first.low), min(at + ahead, first.high)
        if low <= high:
            leads.append(second.reaches(at) - max(first.leaves(low), first.leaves(high)))
    assert closest(first, second, behind, ahead).lead == pytest.approx(min(leads), abs=0.02)

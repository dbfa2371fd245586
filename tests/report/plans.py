"""Small solved projects for the report's tests."""

from __future__ import annotations

from functools import cache

from linesched_cli import api
from linesched_cli.project.load import project_from_data
from linesched_cli.report.build import build
from linesched_cli.report.document import Table, text_of
from linesched_cli.schedule.result import Result
from tests.helpers import PROJECTS, random_project, random_site

ODD_NAME = "</script><b>*x* | [red]$1 `y` &amp; <!--"


def solved(data: dict) -> Result:
    return api.solve(project_from_data(data), work_limit=2, threads=1)


def quickly(data: dict) -> Result:
    return api.solve(project_from_data(data), work_limit=0.05, threads=1, quick=True)


def section(result, key):
    return next(found for found in build(result).sections if found.key == key).parts


def rows(result, key, index=0):
    table = [part for part in section(result, key) if isinstance(part, Table)][index]
    return [[text_of(cell) for cell in row] for row in table.rows]


def steady(blocks: list, *works: dict, **changes) -> dict:
    """At a speed of 1 a quantity is a number of days, and each day costs 100."""
    types = [{"speed": 1} | work for work in works]
    job = {"name": "Steady", "cost": {"indirect_per_day": 100}}
    return job | {"blocks": blocks, "work_types": types} | changes


def two_trades(**changes) -> dict:
    """Cut 100 m3, wait 3 days, then fill 200 m3, at 100 a day.

    Cutting costs 1600 / d, so it takes 4 days. Filling costs 3600 / d and would take 6, but its
    top speed of 25 makes it 8. That is 15 days, for 400 + 450 + 1500 = 2350.
    """
    return {
        "name": "Two trades",
        "units": {"length": "m", "currency": "EUR"},
        "cost": {"indirect_per_day": 100},
        "blocks": [{"id": "B1", "from": 0, "to": 400}],
        "work_types": [
            {
                "id": "cut",
                "unit": "m3",
                "quantity": 100,
                "speed": {"min": 10, "max": 90},
                "wait_after": 3,
                "cost": {"per_speed": 16},
            },
            {
                "id": "fill",
                "unit": "m3",
                "quantity": 200,
                "speed": {"min": 15, "max": 25},
                "cost": {"per_speed": 18},
            },
        ],
    } | changes


@cache
def simple() -> Result:
    return solved(two_trades())


@cache
def three_blocks() -> Result:
    return api.solve(api.load(PROJECTS / "three-blocks.yaml"), work_limit=2, threads=1)


@cache
def dated() -> Result:
    """Fixed speeds, dates, stations and a name that would be markup anywhere.

    The cutting crew does B1 (days 0 to 4), moves for a day and does B3 (5 to 7). Paving follows
    after 2 days in B1 (6 to 8), does B2 (8 to 10), stands until the fair is over and does B3
    (12 to 14). A week's holiday comes before day 10.
    """
    return solved(
        {
            "name": ODD_NAME,
            "units": {"length": "m", "currency": "EUR"},
            "cost": {"indirect_per_day": 100, "fixed": 1000},
            "chainage": {"station": 1000},
            "calendar": {
                "start": "2027-04-26",
                "holidays": [{"from": "2027-05-10", "to": "2027-05-14"}],
            },
            "blocks": {"from": 1000, "to": 2200, "count": 3},
            "work_types": [
                {
                    "id": "cut",
                    "name": ODD_NAME,
                    "unit": "m3",
                    "quantity": [400, 0, 200],
                    "speed": 100,
                    "route": "forward",
                    "wait_after": 2,
                    "move": {"days": 1, "cost": 70},
                    "cost": {"per_unit": 2, "per_crew": 300},
                },
                {
                    "id": "pave",
                    "name": "Paving",
                    "unit": "t",
                    "quantity": 60,
                    "speed": 30,
                    "route": "forward",
                    "cost": {"per_unit": 10},
                },
            ],
            "closures": [{"name": "fair", "from": 9, "to": 12, "blocks": ["B3"]}],
            "milestones": [{"id": "opening", "due": 13, "penalty_per_day": 50}],
            "deadline": 16,
        }
    )


@cache
def random_plan(seed: int, draw=random_project) -> Result | None:
    """A valid plan of a random project, with no proof."""
    result = quickly(draw(seed))
    return result if result.duration is not None else None


def random_plans(count: int) -> list[Result]:
    """The plans of `count` random projects, less the few that have none. Every other one has
    trailing crews, activities, options or seasons among its rules."""
    plans = (random_plan(n // 2, (random_project, random_site)[n % 2]) for n in range(count))
    return [plan for plan in plans if plan]

"""Small projects whose schedules can be worked out by hand."""

from functools import cache

from linesched_cli import api
from linesched_cli.project.load import project_from_data


def solved(data):
    return api.solve(project_from_data(data), work_limit=0.05, threads=1)


def two_trades(**changes):
    """Dig takes days 0-2.5 and 2.5-4. Pave waits a day for each, and takes 3.5-5.5 and 5.5-6.5.

    Day 0 is Monday 26 April 2027. Thursday the 29th and 3-5 May are public holidays in Japan.
    """
    data = {
        "name": "Lane",
        "units": {"length": "m", "currency": "JPY"},
        "calendar": {"start": "2027-04-24", "country": "JP"},
        "cost": {"indirect_per_day": 100},
        "blocks": [{"id": "A", "from": 0, "to": 100}, {"id": "B", "from": 100, "to": 250}],
        "work_types": [
            {
                "id": "dig",
                "name": "Excavation",
                "unit": "m3",
                "quantity": [250, 150],
                "speed": 100,
                "wait_after": 1,
                "route": "forward",
                "cost": {"per_unit": 2},
            },
            {"id": "pave", "quantity": [20, 10], "speed": 10, "route": "forward"},
        ],
    }
    return {key: value for key, value in (data | changes).items() if value is not None}


@cache
def lane():
    return solved(two_trades())


@cache
def replanned():
    """On day 4, dig@A ended half a day ago, pave@A began too soon, and dig@B has not begun."""
    reports = [
        {"task": "dig@A", "start": 0.25, "finish": 3.5},
        {"task": "pave@A", "start": 3, "remaining": 15},
    ]
    milestones = [
        {"id": "first cut", "due": 3, "blocks": ["A"], "work_types": ["dig"]},
        {"id": "A open", "due": 5, "blocks": ["A"], "penalty_per_day": 10},
    ]
    progress = {"date": 4, "tasks": reports}
    return solved(two_trades(progress=progress, milestones=milestones, deadline=20))


def named(*names, **changes):
    """A work type of one day in one block for each name."""
    works = [
        {"id": f"W{n}", "name": name, "quantity": 1, "speed": 1} for n, name in enumerate(names)
    ]
    return two_trades(**{"blocks": ["A"], "work_types": works} | changes)

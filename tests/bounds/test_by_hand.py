"""Projects whose bound can be worked out on paper. A day costs 1 unless a test says otherwise."""

import math
import random
import threading
from itertools import combinations

import pytest

from linesched_cli.problem.translate import translate
from linesched_cli.project.load import project_from_data
from linesched_cli.solver.bounds import quick_bound, raise_bound
from linesched_cli.solver.bounds.leads import one_crew_time
from linesched_cli.solver.budget import Budget
from linesched_cli.solver.incumbent import Incumbent
from linesched_cli.solver.search import first_plan
from linesched_cli.solver.speeds import best_speeds


def problem_of(*work_types, **more):
    count = len(work_types[0]["quantity"])
    data = {
        "cost": {"indirect_per_day": 1},
        "blocks": [f"B{number + 1}" for number in range(count)],
        "work_types": [{"id": f"W{i + 1}", "speed": 1, **w} for i, w in enumerate(work_types)],
    }
    return translate(project_from_data(data | more))


def bound_of(problem, work=1.0):
    best = Incumbent(problem)
    raise_bound(best, Budget.of(None, work))
    return best.bound


def road(money=1, blocks=8, pins=(), **more):
    """Four trades on uneven blocks, with moves and idle pay. The last trails the third."""
    draw = random.Random(0)
    works = [
        {
            "quantity": [draw.randint(2, 9) for _ in range(blocks)],
            "speed": {"min": 0.6, "max": 1.5},
            "cost": {"per_speed": money, "idle_per_day": money / 10},
            "move": {"days": 0.5, "cost": money / 5},
            **more,
        }
        for _ in range(4)
    ]
    works[3]["follow"] = {"distance": 0.5}
    return problem_of(*works, cost={"indirect_per_day": money}, pins=list(pins))


def near(value):
    return pytest.approx(value, rel=2e-4)


def test_a_crew_works_between_its_lead_in_and_its_run_out():
    """W2 has 15 days. Its quickest lead-in and run-out are both in B1, so one is 2: 18."""
    days = [1, 2, 3], [5, 5, 5], [1, 2, 3]
    assert quick_bound(problem_of(*({"quantity": each} for each in days))) == near(18)


def test_whole_days_round_up():
    """Two crews share 9 days of whole tasks: 4.5, so 5."""
    assert quick_bound(problem_of({"quantity": [1, 2, 2, 4], "crews": 2})) == near(5)


def test_a_second_crew_waits_for_a_second_block():
    """The crews start on days 2 and 4, and share 40 days: (2 + 4 + 40) / 2."""
    problem = problem_of({"quantity": [2] * 4}, {"quantity": [10] * 4, "crews": 2})
    assert bound_of(problem) >= 23 - 1e-3


def test_speed_in_the_lead_in_is_paid_for():
    """Three W2 tasks take 30 days. W1's first costs 4 / d + d, so 4; the others 4 / 8 each."""
    first = {"quantity": [1] * 3, "speed": {"min": 0.125, "max": 4}, "cost": {"per_speed": 4}}
    problem = problem_of(first, {"quantity": [10] * 3})
    assert quick_bound(problem) < 32.1
    assert bound_of(problem) == near(35)


def test_a_quick_first_block_does_not_keep_a_crew_busy():
    """W1's second task ends on day 7 at best, and W2 then has 27 of its 28 days left: 34."""
    problem = problem_of({"quantity": [1, 6, 6, 6]}, {"quantity": [1, 9, 9, 9]})
    assert quick_bound(problem) == near(33)
    assert bound_of(problem) == near(34)


def test_a_space_buffer_drags_a_neighbour_into_the_lead_in():
    """W2 starts at an end of the line, after two W1 tasks: 2 + 15."""
    problem = problem_of({"quantity": [1] * 3}, {"quantity": [5] * 3, "clear_blocks": 1})
    assert bound_of(problem) == near(17)


def test_a_closure_takes_its_days_and_those_that_no_task_fits():
    """One task fits before day 5, and the other two follow day 10: 18."""
    problem = problem_of({"quantity": [4] * 3}, closures=[{"from": 5, "to": 10}])
    assert bound_of(problem) == near(18)


@pytest.mark.parametrize(("idle", "move", "least"), [(0.25, 0, 17), (0.25, 2, 16), (1, 0, 18)])
def test_crews_that_work_on_both_sides_of_a_closure_are_paid_to_wait(idle, move, least):
    """Two crews end on day 14 if each waits or moves for 6 days, and on 18 if both start late."""
    work = {"quantity": [4] * 4, "crews": 2, "move": {"days": move}, "cost": {"idle_per_day": idle}}
    assert bound_of(problem_of(work, closures=[{"from": 4, "to": 10}])) == near(least)


def test_work_behind_an_access_date_pays_for_its_speed():
    """From day 20, two tasks cost 4 / d + d each, so 4. The open one takes 8 days, at 0.5."""
    work = {"quantity": [1] * 3, "speed": {"min": 0.125, "max": 4}, "cost": {"per_speed": 4}}
    blocks = [{"id": f"B{i}", "from": i, "to": i + 1, "available": 20 * (i > 0)} for i in range(3)]
    assert bound_of(problem_of(work, blocks=blocks)) == near(28.5)


def test_a_crew_is_paid_for_or_not_there():
    """One crew: 12 + 5. Two: 6 + 10. Three: 4 + 15."""
    problem = problem_of({"quantity": [2] * 6, "crews": 3, "cost": {"per_crew": 5}})
    assert bound_of(problem) == near(16)


def test_a_gap_in_the_work_forces_a_move():
    """Six days of work, a day's move and its cost of 10."""
    problem = problem_of({"quantity": [2, 2, 0, 2], "move": {"days": 1, "cost": 10}})
    assert bound_of(problem) == near(17)


def test_a_milestone_waits_for_all_its_blocks():
    """Its two tasks take 8 days, 3 more than it has, at 10 a day; the job takes 12."""
    milestone = {"id": "M", "due": 5, "blocks": ["B1", "B3"], "penalty_per_day": 10}
    assert bound_of(problem_of({"quantity": [4] * 3}, milestones=[milestone])) == near(42)


@pytest.mark.parametrize(("deadline", "expected"), [(18, near(18)), (17.9, math.inf)])
def test_a_deadline_is_refuted_only_if_it_cannot_be_met(deadline, expected):
    closures = [{"from": 5, "to": 10}]
    problem = problem_of({"quantity": [4] * 3}, closures=closures, deadline=deadline)
    assert bound_of(problem) == expected


@pytest.mark.parametrize("money", [1e-4, 1, 1e9])
def test_the_bound_closes_when_routes_leave_no_choice(money):
    best = Incumbent(problem := road(money, route="forward"))
    best.offer(best_speeds(problem, first_plan(problem, Budget()), Budget()))
    raise_bound(best, Budget.of(None, 5))
    assert best.closed
    assert best.bound <= best.cost * (1 + 1e-7)


def test_the_bound_closes_when_pins_leave_two_crews_no_choice():
    pins = [
        {"task": f"W{kind}@B{block}", "crew": f"W{kind}-{1 + block % 2}"}
        for kind in range(1, 5)
        for block in range(1, 9)
    ]
    best = Incumbent(problem := road(pins=pins, route="forward", crews=2))
    best.offer(best_speeds(problem, first_plan(problem, Budget()), Budget()))
    raise_bound(best, Budget.of(None, 5))
    assert best.closed
    assert best.bound <= best.cost * (1 + 1e-7)


def test_one_routed_crew_holds_the_others_to_its_order():
    """W1 hands over its long block on day 8 and its short ones on days 9 and 10. W2, in any
    order, does 1 + 8 + 8 days from day 8, and W3 then has at least 1 left: 26."""
    days = [8, 1, 1], [1, 8, 8], [1, 1, 1]
    works = [{"quantity": each} for each in days]
    works[0]["route"] = "forward"
    assert bound_of(problem_of(*works)) == near(26)


def test_a_trailing_crew_waits_for_its_distance_only():
    """W2 starts when W1 is half a block on, after 2 days, and has 12 days of work."""
    follower = {"quantity": [4] * 3, "follow": {"distance": 0.5}}
    assert bound_of(problem_of({"quantity": [4] * 3}, follower)) == near(14)


def test_a_crew_is_of_one_option():
    """Slow: 12 days, which the deadline forbids. Fast: 6 days at 1 + 3. A blend would cost 20."""
    options = [{"id": "slow", "speed": 1}, {"id": "fast", "speed": 2, "cost": {"per_day": 3}}]
    work = {"id": "W", "quantity": [4] * 3, "options": options}
    data = {"cost": {"indirect_per_day": 1}, "blocks": ["A", "B", "C"], "deadline": 8}
    assert bound_of(translate(project_from_data(data | {"work_types": [work]}))) == near(24)


def test_a_slow_season_takes_its_share_of_the_days():
    """Of 12 days of work, 2 are done by day 2, 3 more by day 8, and the other 7 by day 15."""
    seasons = [{"from": 2, "to": 8, "pace": 0.5}]
    assert bound_of(problem_of({"quantity": [4] * 3}, seasons=seasons)) == near(15)


def test_two_crews_are_paid_for_the_days_that_a_slow_season_adds():
    """At half pace, each crew's 8 days of work take 16, at 1 a day: 16 + 2 * 16."""
    work = {"quantity": [4] * 4, "crews": 2, "cost": {"per_day": 1}}
    assert bound_of(problem_of(work, seasons=[{"from": 0, "to": 90, "pace": 0.5}])) == near(48)


def test_activities_that_share_a_crane_take_turns():
    """Each waits for the first 2 days' work, and takes 10: 22."""
    bridge = {"from": 0, "to": 0.5, "days": 10, "after": ["W1"], "uses": {"crane": 1}}
    more = {"activities": [{"id": name, **bridge} for name in "ab"]}
    work = {"quantity": [4, 4], "route": "forward"}
    assert bound_of(problem_of(work, resources=[{"id": "crane", "limit": 1}], **more)) == near(22)


def test_the_same_work_gives_the_same_bound():
    problem = road()
    assert bound_of(problem, 0.2) == bound_of(problem, 0.2) > quick_bound(problem)


def test_a_stopped_budget_does_nothing():
    best, stop = Incumbent(problem_of({"quantity": [1, 2]})), threading.Event()
    stop.set()
    raise_bound(best, Budget(stop=stop))
    assert best.bound == -math.inf


def test_one_crew_time_is_the_worst_subset():
    draw = random.Random(0)
    for _ in range(100):
        jobs = [tuple(draw.randint(0, 9) for _ in range(3)) for _ in range(5)]
        subsets = (zip(*s, strict=True) for n in range(1, 6) for s in combinations(jobs, n))
        assert one_crew_time(jobs) == max(min(a) + sum(b) + min(c) for a, b, c in subsets)

"""Activities, options and plant: a project, a schedule just within a rule, one beyond it, and what
the verifier must say. Blocks are 100 long.
"""

from tests.rules.tiny import MONDAY, job, reported, work

ALONG = work("A", 4, 4, route="forward")
"""From day 0 it is at chainage 25 t."""
GANGS = [{"id": "small", "speed": 1}, {"id": "big", "speed": 2, "count": 1}]
CRANE = [{"id": "crane", "limit": 1}]


def with_x(work_type=ALONG, others=(), top=None, **keys):
    """A project with an activity X of two days."""
    return job(work_type, activities=[{"id": "X", "days": 2, **keys}, *others], **top or {})


def hiring(options, *quantity, **keys):
    return {"id": "A", "quantity": list(quantity), "options": options, **keys}


def stretch(low, high):
    return {"from": low, "to": high}


def plan(x, a=0):
    return f"A@B1 {a} {a + 4}, A@B2 {a + 4} {a + 8}, X {x} {x + 2}"


ONE = work("A", 1)
CHOICES = {
    "too few days": (
        with_x(ONE, days={"min": 2, "max": 4}),
        "A@B1 0 1, X 0 2",
        "A@B1 0 1, X 0 1",
        "X has 1 day of work, but needs 2 days",
    ),
    "too many days": (with_x(ONE), "A@B1 0 1, X 0 2", "A@B1 0 1, X 0 3", "2 days at most"),
    "days that do not fit the times": (
        with_x(ONE),
        "A@B1 0 1, X 0 2 days=2",
        "A@B1 0 1, X 0 3 days=2",
        "X takes 2 days, but is given 1 day more",
    ),
    "an activity is available": (with_x(available=3), plan(3), plan(2), "available from day 3"),
    "after a type has left 150, on day 6": (
        with_x(ALONG | {"wait_after": 1}, after=["A"], **stretch(50, 150)),
        plan(7),
        plan(6),
        "it comes after A@B2, which leaves its stretch on day 6, with a wait of 1 day",
    ),
    "after a type has left the whole site": (with_x(after=["A"]), plan(8), plan(7), "on day 8"),
    "a stretch does not concern the block that it only touches": (
        with_x(after=["A"], **stretch(0, 100)),
        "A@B1 0 4, A@B2 9 13, X 4 6",
        "A@B1 0 4, A@B2 9 13, X 3 5",
        "it comes after A@B1",
    ),
    "a point concerns both blocks that touch it": (
        with_x(after=["A"], **stretch(100, 100)),
        "A@B1 0 4, A@B2 9 13, X 9 11",
        "A@B1 0 4, A@B2 9 13, X 4 6",
        "it comes after A@B2",
    ),
    "before a type reaches 125, on day 5": (
        with_x(before=["A"], wait_after=1, **stretch(125, 150)),
        plan(2),
        plan(3),
        "A@B2 reaches the stretch of X on day 5, 1 day too early",
    ),
    "curing before a type comes: from Thursday night to Monday morning is 3 days": (
        with_x(before=["A"], wait_after_elapsed=3, top={"calendar": MONDAY}, **stretch(125, 150)),
        plan(2),
        plan(3),
        "1 calendar day too early",
    ),
    "after another activity": (
        with_x(ONE, [{"id": "Y", "days": 1, "wait_after": 2}], after=["Y"]),
        "A@B1 0 1, Y 0 1, X 3 5",
        "A@B1 0 1, Y 0 1, X 2 4",
        "it comes after Y",
    ),
    "before another activity": (
        with_x(ONE, [{"id": "Y", "days": 1}], before=["Y"]),
        "A@B1 0 1, X 0 2, Y 2 3",
        "A@B1 0 1, X 0 2, Y 1 2",
        "it comes after X",
    ),
    "kept out, and going first": (
        with_x(keeps_out=["A"], **stretch(50, 75)),
        plan(3),
        plan(2.5),
        "A@B1 is in the stretch of X from day 2 to day 3",
    ),
    "kept out, and going second": (
        with_x(keeps_out=["A"], **stretch(50, 75)),
        plan(0),
        plan(0.5),
        "is kept out from day 0.5 to day 2.5",
    ),
    "a link to an activity": (
        with_x(top={"links": [{"from": "A@B1", "to": "X", "type": "FF"}]}),
        plan(2),
        plan(1),
        "X ends on day 3, 1 day too early",
    ),
    "a closure of an activity alone": (
        with_x(top={"closures": [{"from": 2, "to": 5, "activities": ["X"]}]}),
        plan(0),
        plan(1),
        "X runs from day 1 to day 3, into the closure",
    ),
    "a milestone of an activity": (
        with_x(top={"milestones": [{"id": "m", "due": 3, "activities": ["X"]}]}),
        plan(1),
        plan(2),
        "milestone m is due on day 3",
    ),
    "the deadline holds activities": (with_x(top={"deadline": 9}), plan(7), plan(8), "X ends on"),
    "pinned days": (
        with_x(ONE, days={"min": 1, "max": 3}, top={"pins": [{"task": "X", "days": 2}]}),
        "A@B1 0 1, X 0 2",
        "A@B1 0 1, X 0 3",
        "is pinned to 2 days",
    ),
    "an activity under way": (
        with_x(ONE, top={"progress": reported(5, ("X", 1, "remaining", 1.5))}),
        "A@B1 5 6, X 1 6.5",
        "A@B1 5 6, X 1 6",
        "what is left of X takes 1.5 days",
    ),
    "an option's speed": (
        job(hiring(GANGS, 2)),
        "A@B1 0 1 option=big",
        "A@B1 0 1 option=small",
        "above its top speed of 1",
    ),
    "one option for a crew": (
        job(hiring(GANGS, 2, 2, crews=2)),
        "A@B1 0 1 option=big, A@B2 1 3 A-2 option=small",
        "A@B1 0 1 option=big, A@B2 1 3 option=small",
        "crew A-1 is the option big in A@B1, but small in A@B2",
    ),
    "an option's count, over all zones": (
        job(hiring(GANGS, 2, 2), zones=[{"id": "east", "blocks": ["B2"], "crews": {"A": 1}}]),
        "A@B1 0 1 option=big, A@B2 0 2 A-east-1 option=small",
        "A@B1 0 1 option=big, A@B2 0 1 A-east-1 option=big",
        "A has 2 crews of the option big",
    ),
    "an option comes": (
        job(hiring([GANGS[0], GANGS[1] | {"available": 2}], 2)),
        "A@B1 2 3 option=big",
        "A@B1 1 2 option=big",
        "the option big is available from day 2",
    ),
    "an option goes": (
        job(hiring([GANGS[0], GANGS[1] | {"until": 2}], 2)),
        "A@B1 1 2 option=big",
        "A@B1 2 3 option=big",
        "the option big is available until day 2",
    ),
    "a uniform speed within each option": (
        job(
            hiring(
                [{"id": "small", "speed": {"min": 0.5, "max": 1}}, GANGS[1]],
                *(2, 2, 2),
                crews=2,
                uniform_speed=True,
            )
        ),
        "A@B1 0 1 A-2 option=big, A@B2 0 2 option=small, A@B3 2 4 option=small",
        "A@B1 0 1 A-2 option=big, A@B2 0 2 option=small, A@B3 2 5 option=small",
        "A has a uniform speed",
    ),
    "a pinned option": (
        job(hiring(GANGS, 2), pins=[{"task": "A@B1", "option": "small"}]),
        "A@B1 0 2 option=small",
        "A@B1 0 1 option=big",
        "is pinned to small",
    ),
    "one crane": (
        with_x(work("A", 2, uses={"crane": 1}), uses={"crane": 1}, top={"resources": CRANE}),
        "A@B1 0 2, X 1.9999995 3.9999995",
        "A@B1 0 2, X 1 3",
        "the use of crane is 2 from day 1 to day 2 (A@B1 and X), but its limit is 1",
    ),
    "a plant's output: 3 for each unit, at a speed of 2 at most": (
        job(
            work("A", 8, speed={"min": 1, "max": 4}, uses={"mix": {"per_unit": 3}}),
            resources=[{"id": "mix", "limit": 6}],
        ),
        "A@B1 0 4",
        "A@B1 0 2",
        "the use of mix is 12",
    ),
    "work under way may pass a limit, and nothing may join it": (
        job(
            work("A", 3, 0, 0, uses={"crane": 1}),
            work("B", 0, 3, 0, uses={"crane": 1}),
            work("C", 0, 0, 1, uses={"crane": 1}),
            resources=CRANE,
            progress=reported(1, ("A@B1", 0, "remaining", 2), ("B@B2", 0, "remaining", 1)),
        ),
        "A@B1 0 3, B@B2 0 2, C@B3 3 4",
        "A@B1 0 3, B@B2 0 2, C@B3 2 3",
        "the use of crane is 2 from day 2",
    ),
}

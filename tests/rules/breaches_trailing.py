"""Crews that trail each other: a project, a schedule just within a rule, one beyond it, and what
the verifier must say. Blocks are 100 long, so a task of 4 days goes 25 a day.
"""

from tests.rules.tiny import MONDAY, grid, job, reported, work

ON = {"route": "forward"}
BACK = {"route": "backward"}
CLOSE = {"follow": {"days": 0}}


def linked(**link):
    """A takes 4 days in B1 and B takes 2 in B2; only the link ties them."""
    return job(work("A", 4, 0), work("B", 0, 2), links=[{"from": "A@B1", "to": "B@B2", **link}])


TRAILING = {
    "a fixed direction": (
        job(work("A", 2, **BACK)),
        "A@B1 0 2 backward",
        "A@B1 0 2 forward",
        "A@B1 has the direction forward, but must go backward",
    ),
    "a free direction is one of the two": (
        job(work("A", 2)),
        "A@B1 0 2 backward",
        "A@B1 0 2 none",
        "must go forward or backward",
    ),
    "a slower follower is held at the near edge": (
        job(work("A", 2), work("B", 4, follow={"days": 1})),
        "A@B1 0 2, B@B1 1 5",
        "A@B1 0 2, B@B1 0.5 4.5",
        "B@B1 reaches chainage 0 on day 0.5, 0.5 days too early",
    ),
    "a faster follower is held at the far edge, by the larger wait": (
        job(work("A", 4, wait_after=2), work("B", 2, follow={"days": 1})),
        "A@B1 0 4, B@B1 4 6",
        "A@B1 0 4, B@B1 3 5",
        "B@B1 reaches chainage 100 on day 5, 1 day too early",
    ),
    "a follower that comes the other way": (
        job(work("A", 4), work("B", 4, **CLOSE)),
        "A@B1 0 4 forward, B@B1 4 8 backward",
        "A@B1 0 4 forward, B@B1 3 7 backward",
        "reaches chainage 100 on day 3",
    ),
    "a leader that takes the whole block": (
        job(work("A", 4, direction="none"), work("B", 4, **CLOSE)),
        "A@B1 0 4, B@B1 4 8",
        "A@B1 0 4, B@B1 3 7",
        "which leaves there on day 4",
    ),
    "a follower that takes the whole block": (
        job(work("A", 4), work("B", 4, direction="none", **CLOSE)),
        "A@B1 0 4, B@B1 4 8",
        "A@B1 0 4, B@B1 3 7",
        "1 day too early",
    ),
    "following through a type with no task there": (
        job(work("A", 4, 0, wait_after=3), work("B", 0, 1), work("C", 4, 0, **CLOSE)),
        "A@B1 0 4, B@B2 0 1, C@B1 3 7",
        "A@B1 0 4, B@B2 0 1, C@B1 2 6",
        "it follows A@B1",
    ),
    "only a type with follow may trail": (
        job(work("A", 1), work("B", 4, wait_after=1, **CLOSE), work("C", 4)),
        "A@B1 0 1, B@B1 0 4, C@B1 5 9",
        "A@B1 0 1, B@B1 0 4, C@B1 4 8",
        "it follows B@B1, which ends on day 4",
    ),
    "two followers of one leader keep apart": (
        job(work("A", 4), work("B", 4, **CLOSE), work("C", 4, after=["A"], **CLOSE)),
        "A@B1 0 4, B@B1 0 4, C@B1 4 8",
        "A@B1 0 4, B@B1 0 4, C@B1 1 5",
        "block B1 holds one task at a time",
    ),
    "a distance of 50 is two days of the leader": (
        job(work("A", 4), work("B", 8, follow={"distance": 50})),
        "A@B1 0 4, B@B1 2 10",
        "A@B1 0 4, B@B1 1 9",
        "A@B1 is less than 50 away until day 2",
    ),
    "a fast follower is 50 short of the end when the leader finishes": (
        job(work("A", 8), work("B", 2, follow={"distance": 50})),
        "A@B1 0 8, B@B1 7 9",
        "A@B1 0 8, B@B1 6 8",
        "B@B1 reaches chainage 50 on day 7, 1 day too early",
    ),
    "a distance into the next block": (
        job(work("A", 0, 8), work("B", 4, 0, follow={"distance": 50})),
        "A@B2 0 8 forward, B@B1 0 4 forward",
        "A@B2 1 9 forward, B@B1 0 4 forward",
        "B@B1 reaches chainage 100 on day 4, 1 day too early",
    ),
    "a distance behind, with both going back": (
        job(work("A", 8, 0, **BACK), work("B", 0, 4, follow={"distance": 50}, **BACK)),
        "A@B1 0 8, B@B2 0 4",
        "A@B1 1 9, B@B2 0 4",
        "B@B2 reaches chainage 100 on day 4, 1 day too early",
    ),
    "a block exactly that far away does not count": (
        job(work("A", 0, 1, 9), work("B", 2, 0, 0, follow={"distance": 100})),
        "A@B2 0 1 forward, A@B3 1 10, B@B1 0 2 forward",
        "A@B2 1 2 forward, A@B3 2 11, B@B1 0 2 forward",
        "A@B2 is less than 100 away",
    ),
    "a distance counts only in the same strip": (
        job(
            work("A", 0, 9, 1, 0), work("B", 2, 0, 0, 0, follow={"distance": 50}), blocks=grid(2, 2)
        ),
        "A@B3 0 1 forward, A@B2 1 10, B@B1 0 2 forward",
        "A@B3 9 10 forward, A@B2 0 9, B@B1 0 2 forward",
        "A@B3 is less than 50 away",
    ),
    "a leader under way is halfway on day 6, and then goes 25 a day": (
        job(
            work("A", 4),
            work("B", 1, **CLOSE),
            progress=reported(6, ("A@B1", 0, "remaining", 2)),
        ),
        "A@B1 0 8, B@B1 7 8",
        "A@B1 0 8, B@B1 6.5 7.5",
        "reaches chainage 100 on day 7.5",
    ),
    "curing for 3 calendar days: what is laid on Monday is reached on Thursday": (
        job(work("A", 5, wait_after_elapsed=3), work("B", 5, **CLOSE), calendar=MONDAY),
        "A@B1 0 5, B@B1 3 8",
        "A@B1 0 5, B@B1 2 7",
        "1 calendar day too early",
    ),
    "keeping up in days": (
        job(work("A", 2), work("B", 4, keep_up=[{"with": "A", "days": 3}], **CLOSE)),
        "A@B1 0 2, B@B1 1 5",
        "A@B1 0 2, B@B1 2 6",
        "B@B1 leaves chainage 100 on day 6, 1 day too late",
    ),
    "keeping up from the other end": (
        job(work("A", 2), work("B", 1, keep_up=[{"with": "A", "days": 3}])),
        "A@B1 0 2 forward, B@B1 2 3 backward",
        "A@B1 0 2 forward, B@B1 3 4 backward",
        "B@B1 leaves chainage 0 on day 4, 1 day too late",
    ),
    "keeping up with a type that takes the whole block": (
        job(work("A", 2, direction="none"), work("B", 1, keep_up=[{"with": "A", "days": 3}])),
        "A@B1 0 2, B@B1 4 5",
        "A@B1 0 2, B@B1 5 6",
        "1 day too late",
    ),
    **{
        f"at most 150 open, {way}: two days behind at 50 a day, and one more": (
            job(
                work("A", 2, 2, 2, route=way),
                work("B", 2, 2, 2, route=way, keep_up=[{"with": "A", "distance": 150}]),
            ),
            f"A@{a} 0 2, A@B2 2 4, A@{c} 4 6, B@{a} 3 5, B@B2 5 7, B@{c} 7 9",
            f"A@{a} 0 2, A@B2 2 4, A@{c} 4 6, B@{a} 3 5, B@B2 6 8, B@{c} 8 10",
            "is more than 150 behind until day",
        )
        for way, a, c in (("forward", "B1", "B3"), ("backward", "B3", "B1"))
    },
    "beside": (
        job(
            work("A", 2), work("B", 2, after=[], beside=["A"]), work("C", 2, after=[], beside=["A"])
        ),
        "A@B1 1 3, B@B1 0 2, C@B1 2 4",
        "A@B1 1 3, B@B1 0 2, C@B1 1 3",
        "B@B1 and C@B1 overlap",
    ),
    "beside, and a space buffer in the other blocks": (
        job(work("A", 2, 0, clear_blocks=1), work("B", 2, 2, after=[], beside=["A"])),
        "A@B1 0 2, B@B1 0 2, B@B2 2 4",
        "A@B1 0 2, B@B2 0 2, B@B1 2 4",
        "inside the space buffer of A@B1",
    ),
    "a zone's route": (
        job(work("A", 1, 1, 1, **ON), zones=[{"id": "east", "blocks": ["B2", "B3"], **BACK}]),
        "A@B1 0 1, A@B3 1 2, A@B2 2 3",
        "A@B1 0 1, A@B2 1 2, A@B3 2 3",
        "against the route of zone east",
    ),
    "a work type's route from zone to zone": (
        job(work("A", 1, 1, 1, **ON), zones=[{"id": "east", "blocks": ["B2", "B3"], **BACK}]),
        "A@B1 0 1, A@B3 1 2, A@B2 2 3",
        "A@B3 0 1, A@B2 1 2, A@B1 2 3",
        "against the route of A",
    ),
    "start to start": (
        linked(type="SS", wait=1),
        "A@B1 0 4, B@B2 1 3",
        "A@B1 0 4, B@B2 0 2",
        "after A@B1, which starts on day 0, with a wait of 1 day",
    ),
    "finish to finish": (
        linked(type="FF"),
        "A@B1 0 4, B@B2 2 4",
        "A@B1 0 4, B@B2 1 3",
        "B@B2 ends on day 3, 1 day too early",
    ),
    "start to finish": (
        linked(type="SF", wait=3),
        "A@B1 0 4, B@B2 1 3",
        "A@B1 1 5, B@B2 1 3",
        "B@B2 ends on day 3, 1 day too early",
    ),
    "a negative wait": (linked(wait=-1), "A@B1 0 4, B@B2 3 5", "A@B1 0 4, B@B2 2 4", "too early"),
    "a greatest wait": (
        linked(max_wait=1),
        "A@B1 0 4, B@B2 5 7",
        "A@B1 0 4, B@B2 6 8",
        "1 day too late: a link puts it at most 1 day after A@B1",
    ),
    "upper limits lapse once either task has started": (
        job(
            work("A", 2),
            work("B", 1, keep_up=[{"with": "A", "days": 1}]),
            links=[{"from": "A@B1", "to": "B@B1", "wait": 4, "max_wait": 4}],
            progress=reported(3, ("A@B1", 0, "finish", 2)),
        ),
        "A@B1 0 2, B@B1 9 10",
        "A@B1 0 2, B@B1 5 6",
        "too early",
    ),
    "a pinned direction": (
        job(work("A", 2), pins=[{"task": "A@B1", "direction": "backward"}]),
        "A@B1 0 2 backward",
        "A@B1 0 2 forward",
        "is pinned to backward",
    ),
    "a reported direction": (
        job(work("A", 2, **BACK), progress=reported(3, ("A@B1", 0, "finish", 2))),
        "A@B1 0 2 backward",
        "A@B1 0 2 forward",
        "was reported with backward",
    ),
}

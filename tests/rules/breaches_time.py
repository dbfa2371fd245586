"""Calendars, seasons and whole days: a project, a schedule just within a rule, one beyond it, and
what the verifier must say. Day 0 is a Monday, so days 5 and 6 are a weekend.
"""

from tests.rules.tiny import EVERY_DAY, job, reported, work

WEEKDAYS = {"calendar": "weekdays"}
CLOSE = {"follow": {"days": 0}}


def season(start, end, pace=0, **keys):
    return {"from": start, "to": end, "pace": pace, **keys}


TIME = {
    "paces multiply: 1 + 0.5 + 0.25 + 0.5 in four days": (
        job(work("A", 2.25), seasons=[season(1, 3, 0.5), season(2, 4, 0.5)]),
        "A@B1 0 4",
        "A@B1 0 3 speed=1",
        "A@B1 takes 2.25 days at a speed of 1, but is given 0.5 days less",
    ),
    "a weekend is no work": (
        job(work("A", 7, **WEEKDAYS), **EVERY_DAY),
        "A@B1 0 9",
        "A@B1 0 8 speed=1",
        "is given 1 day less",
    ),
    "no start inside a stop": (
        job(work("A", 1, **WEEKDAYS), **EVERY_DAY),
        "A@B1 5 8",
        "A@B1 6 8",
        "A@B1 starts on day 6, while its pace is 0",
    ),
    "no finish inside a stop": (
        job(work("A", 2), seasons=[season(2, 5)]),
        "A@B1 0 2",
        "A@B1 0 3",
        "A@B1 ends on day 3, while its pace is 0",
    ),
    "a yearly stop: 3 and 4 March are days 2 and 3": (
        job(work("A", 3), seasons=[season("2020-03-03", "2020-03-04", yearly=True)], **EVERY_DAY),
        "A@B1 0 5",
        "A@B1 0 2 speed=1",
        "is given 1 day less",
    ),
    "a weekend is no time to move": (
        job(work("A", 4, 0, 1, move={"days": 2}, **WEEKDAYS), **EVERY_DAY),
        "A@B1 0 4, A@B3 8 9",
        "A@B1 0 4, A@B3 7 8",
        "needs 2 days to move",
    ),
    "a weekend is not idle": (
        job(work("A", 5, 1, continuous=True, **WEEKDAYS), **EVERY_DAY),
        "A@B1 0 5, A@B2 7 8",
        "A@B1 0 5, A@B2 8 9",
        "stands idle for 1 day",
    ),
    "a pause holds the crane": (
        job(
            work("A", 6, 0, uses={"crane": 1}, **WEEKDAYS),
            work("B", 0, 2, uses={"crane": 1}),
            resources=[{"id": "crane", "limit": 1}],
            **EVERY_DAY,
        ),
        "A@B1 0 8, B@B2 8 10",
        "A@B1 0 8, B@B2 5 7",
        "the use of crane is 2",
    ),
    "the leader stands at 50 until day 7, where the follower comes after 6 days": (
        job(work("A", 10, **WEEKDAYS), work("B", 12, **CLOSE), **EVERY_DAY),
        "A@B1 0 12, B@B1 1 13",
        "A@B1 0 12, B@B1 0.5 12.5",
        "reaches chainage 50 on day 6.5, 0.5 days too early",
    ),
    "the follower stands at 50 until day 7, and the leader passed there on day 4": (
        job(
            work("A", 8),
            work("B", 4, keep_up=[{"with": "A", "days": 3.5}], **CLOSE, **WEEKDAYS),
            **EVERY_DAY,
        ),
        "A@B1 0 8, B@B1 3 9",
        "A@B1 0 8, B@B1 3.6 9.6",
        "B@B1 leaves chainage 35 on day 7, 0.7 days too late",
    ),
    "both stand at one point over a weekend": (
        job(work("A", 8, **WEEKDAYS), work("B", 8, **CLOSE, **WEEKDAYS), **EVERY_DAY),
        "A@B1 1.0000003 11.0000003, B@B1 1 11",
        "A@B1 1.01 11.01, B@B1 1 11",
        "too early: it follows A@B1",
    ),
    "work under way pauses for a closure": (
        job(
            work("A", 8),
            closures=[{"from": 5, "to": 9}],
            progress=reported(2, ("A@B1", 0, "remaining", 4)),
        ),
        "A@B1 0 10",
        "A@B1 0 9 speed=1",
        "what is left of A@B1 takes 4 days",
    ),
    "a whole day to start on": (
        job(work("A", 1.5), whole_days=True),
        "A@B1 0 2 speed=1",
        "A@B1 0.5 2 speed=1",
        "A@B1 starts on day 0.5, but days are whole",
    ),
    "a whole day to end on": (
        job(work("A", 1.5), whole_days=True),
        "A@B1 0 2 speed=1",
        "A@B1 0 1.5",
        "A@B1 ends on day 1.5, but days are whole",
    ),
    "the next whole day, and no later": (
        job(work("A", 2), whole_days=True),
        "A@B1 0 2",
        "A@B1 0 3 speed=1",
        "so it must end before day 3",
    ),
    "a front takes the whole days to cross: at 60 on day 2.4, not 1.92": (
        job(
            work("A", 3.2),
            activities=[{"id": "X", "days": 1.5, "from": 0, "to": 60, "after": ["A"]}],
            whole_days=True,
        ),
        "A@B1 0 4 speed=1, X 3 5",
        "A@B1 0 4 speed=1, X 2 4",
        "which leaves its stretch on day 2.4",
    ),
}

"""Every recipe in the docs does what its heading says, and the job without it does not."""

import re
from contextlib import suppress
from datetime import date
from itertools import combinations, pairwise, product

import pytest

from linesched_cli import api
from linesched_cli.project.load import load_project
from linesched_cli.schedule.fronts import fronts
from linesched_cli.schedule.pace import paces
from tests.helpers import ROOT

INTRODUCTION, *SECTIONS = (ROOT / "docs" / "recipes.md").read_text("utf-8").split("\n### … ")
RECIPES = dict(section.split("\n", 1) for section in SECTIONS)
BLOCKS = ("B1", "B2", "B3")
TRADES = ("earthworks", "drainage", "paving")
POINTS = range(5, 600, 10)
SLACK = 1e-5


class Plan:
    """A result, by the names that the recipes use."""

    def __init__(self, folder, changes="", settings=()):
        [job] = re.findall(r"```yaml\n(.*?)```", INTRODUCTION, re.DOTALL)
        (folder / "job.yaml").write_text(job, "utf-8")
        (folder / "recipe.yaml").write_text(f"extends: job.yaml\n{changes}", "utf-8")
        self.project = load_project(folder / "recipe.yaml", settings)
        self.result = api.solve(self.project, work_limit=0.04, threads=1, quick=True)
        self.work = {str(work.id): work for work in (*self.result.tasks, *self.result.activities)}
        self.terms = self.result.cost.terms
        self._fronts = fronts(self.project, self.result.tasks)

    def __getitem__(self, name):
        return self.work[name]

    def of(self, trade):
        return sorted((self[f"{trade}@{block}"] for block in BLOCKS), key=lambda task: task.start)

    def order(self, trade):
        return [task.block for task in self.of(trade)]

    def days(self, name):
        return round(self[name].finish - self[name].start, 4)

    def gap(self, first, second):
        """Days from the end of one to the start of the other."""
        return round(self[second].start - self[first].finish, 4)

    def reaches(self, trade, point):
        return self._fronts[trade, BLOCKS[int(point // 200)]].reaches(point)

    def leaves(self, trade, point):
        return self._fronts[trade, BLOCKS[int(point // 200)]].leaves(point)

    def trails(self, trade, leader):
        return any(self.gap(f"{leader}@{block}", f"{trade}@{block}") < 0 for block in BLOCKS)

    def most_at_once(self, *of_each_trade):
        tasks, amounts = self.result.tasks, dict(zip(TRADES, of_each_trade, strict=True))
        return max(
            sum(amounts[t.work_type] for t in tasks if t.start <= now.start + SLACK < t.finish)
            for now in tasks
        )


def apart(one, other):
    return one.finish <= other.start + SLACK or other.finish <= one.start + SLACK


def march(day):
    return date(2027, 3, day)


def april(day):
    return date(2027, 4, day)


def pause(plan, task):
    return paces(plan.project).pauses(task)


# fmt: off
EFFECTS = {
    "some work is needed": lambda p: (
        [name for name in p.work if "wall" in name] == ["retaining-wall@B2"]
        and p.gap("retaining-wall@B2", "paving@B2") >= 0
    ),
    "a task takes a known": lambda p: [p.days(f"inspection@{b}") for b in BLOCKS] == [1, 2, 1],
    "one block is slower": lambda p: p["earthworks@B2"].speed <= 350 + SLACK,
    "a gang keeps one speed": lambda p: len({round(t.speed, 3) for t in p.of("paving")}) == 1,
    "overtime": lambda p: p.terms["per_unit_at_max"] > 0 and p.terms["per_unit"] == 900 * 75,
    "a crew costs money": lambda p: p.terms["per_crew"] == 8000 and p.terms["idle"] < 100,
    "I want the shortest": lambda p: p.result.duration == pytest.approx(14.25, abs=0.05),
    "two work types may go": lambda p: all(
        apart(p[f"fencing@{b}"], p[f"drainage@{b}"]) and p.gap(f"fencing@{b}", f"paving@{b}") >= 0
        for b in BLOCKS
    ),
    "two work types may be": lambda p: not all(
        apart(p[f"fencing@{b}"], p[f"drainage@{b}"]) for b in BLOCKS
    ),
    "the fill must settle": lambda p: p.gap("earthworks@B2", "drainage@B2") >= 15,
    "concrete cures": lambda p: all(
        (p[f"paving@{b}"].start_date - p[f"drainage@{b}"].finish_date).days >= 7 for b in BLOCKS
    ),
    "the paver needs": lambda p: all(
        p.gap(f"drainage@{near}", f"paving@{own}") >= 0
        for pair in pairwise(BLOCKS) for near, own in (pair, pair[::-1])
    ),
    "the fill comes from": lambda p: p.gap("earthworks@B2", "earthworks@B3") >= 0,
    "a cut and its fill": lambda p: (
        p["earthworks@B1"].start == pytest.approx(p["earthworks@B2"].start + 1)
        and -SLACK <= p["earthworks@B1"].finish - p["earthworks@B2"].finish <= 1 + SLACK
    ),
    "drains are laid": lambda p: p.order("drainage") == ["B3", "B2", "B1"],
    "all the crews move": lambda p: len({tuple(p.order(trade)) for trade in TRADES}) == 1,
    "each trade does the": lambda p: all(p.order(trade)[-1] == "B3" for trade in TRADES),
    "each crew follows": lambda p: p.trails("drainage", "earthworks") and all(
        p.reaches("drainage", x) >= p.leaves("earthworks", y) - SLACK
        for x, y in product(POINTS, POINTS) if abs(x - y) < 50
    ),
    "the formation must": lambda p: all(
        p.leaves("paving", x) - p.leaves("earthworks", x) <= 5 + SLACK for x in POINTS
    ),
    "at most 120 m": lambda p: all(
        p.reaches("earthworks", x + 121) >= p.leaves("drainage", x) for x in POINTS[:47]
    ),
    "a fill rises": lambda p: (
        p.trails("drainage", "earthworks") and p.gap("earthworks@B2", "drainage@B2") >= 0
    ),
    "we work from both": lambda p: (
        [p[f"earthworks@{b}"].direction for b in BLOCKS] == ["forward", "backward", "backward"]
        and p.gap("earthworks@B3", "earthworks@B2") >= 0
        and not all(apart(*pair) for pair in combinations(p.of("earthworks"), 2))
    ),
    "a bridge must": lambda p: (
        p["earthworks@B2"].start < p["bridge"].start < p["earthworks@B2"].finish
        and min(p.reaches("paving", 280), p.reaches("paving", 320)) >= p["bridge"].finish - SLACK
    ),
    "the bridge could": lambda p: (p["bridge"].option, p.days("bridge")) == ("precast", 12),
    "a test of the whole": lambda p: p.days("drain-test") == 2 and all(
        p.gap(f"drainage@{b}", "drain-test") >= 0 <= p.gap("drain-test", f"paving@{b}")
        for b in BLOCKS
    ),
    "nobody may pass": lambda p: all(
        p.leaves(trade, x) <= p["gas-main"].start + SLACK
        or p.reaches(trade, x) >= p["gas-main"].finish - SLACK
        for trade in TRADES for x in range(250, 351, 10)
    ),
    "the pipes must": lambda p: p["drainage@B1"].start >= 5 + 5 + 15 - SLACK,
    "I could hire": lambda p: len({task.crew for task in p.of("earthworks")}) == 2,
    "a gang comes in two": lambda p: (
        {(t.option, round(t.speed)) for t in p.of("drainage")} == {("seven-hands", 80)}
    ),
    "we have one gang": lambda p: {t.option for t in p.of("drainage")} == {"own", "hired"} and all(
        march(10) <= t.start_date and t.finish_date <= march(19)
        for t in p.of("drainage") if t.option == "hired"
    ),
    "a gang can be sent": lambda p: p.terms["stand_down"] == 4000,
    "one gang does two": lambda p: len({task.crew for task in p.result.tasks}) == 2,
    "the far side": lambda p: p["earthworks@B3"].crew != p["earthworks@B2"].crew,
    "moving the plant": lambda p: p.order("paving")[1] == "B2",
    "the subcontractor": lambda p: all(
        b.start - a.finish <= SLACK for a, b in pairwise(p.of("paving"))
    ),
    "two trades share": lambda p: p.most_at_once(1, 1, 0) == 1,
    "the asphalt plant": lambda p: max(t.speed for t in p.of("paving")) == pytest.approx(200),
    "I want the workforce": lambda p: p.most_at_once(6, 8, 10) < 24,
    "chainage is written": lambda p: p.project.blocks[0].start == 12345,
    "the site is an area": lambda p: p.project.blocks[0].start == p.project.blocks[1].start,
    "we get a plot": lambda p: p["earthworks@B3"].start_date >= march(22),
    "we work Saturdays": lambda p: (
        [p.project.calendar.date_of(day) for day in (5, 22, 23)] == [march(6), march(27), april(5)]
    ),
    "the earthworks go on": lambda p: (
        not any(pause(p, t) for t in p.of("earthworks"))
        and any(pause(p, t) for t in p.of("drainage"))
        and all(t.start_date.weekday() < 5 > t.finish_date.weekday() for t in p.of("paving"))
    ),
    "earthworks are slower": lambda p: (
        p.days("earthworks@B3") * p["earthworks@B3"].speed * 0.6 == pytest.approx(1600, rel=1e-3)
    ),
    "work stops for": lambda p: any(
        t.start_date < march(8) and t.finish_date > march(19) for t in p.result.tasks
    ),
    "every task starts": lambda p: all(
        round(day, 5).is_integer() for t in p.result.tasks for day in (t.start, t.finish)
    ),
    "a run of paving": lambda p: all(
        t.finish_date < march(15) or t.start_date > march(31) for t in p.of("paving")
    ),
    "we have a block only": lambda p: (
        march(22) <= p["drainage@B2"].start_date and p["drainage@B2"].finish_date <= april(2)
    ),
    "a crew or its material": lambda p: p.of("drainage")[0].start_date > march(17),
    "the job must end": lambda p: p.result.finish_date <= march(23),
    "one section must": lambda p: p["paving@B1"].finish_date <= march(12),
    "the contract has": lambda p: (
        p.terms["bonus"] == pytest.approx(2000 * (p.result.duration - 25))
    ),
    "this much is": lambda p: (
        (p["paving@B1"].start_date, round(p["earthworks@B2"].speed)) == (april(5), 500)
        and p.gap("drainage@B1", "drainage@B3") >= 0
    ),
    "the site reports": lambda p: (
        p["earthworks@B1"].finish <= 10 < p["earthworks@B2"].finish
        and p["earthworks@B2"].finish == pytest.approx(10 + 2000 / p["earthworks@B2"].speed)
    ),
    "the chainage jumps": lambda p: p.project.blocks[2].end - p.project.blocks[0].start == 600
    and p.project.notation.format(p.project.blocks[2].end, end=True) == "0+650",
    "we will work one": lambda p: p.project.calendar.date_of(5) == march(6),
    "I would pay a little": lambda p: (
        p.result.breaks.jumps == 0 and p.result.breaks.speed_changes < 6
    ),
    "the work may take": lambda p: (
        [work.risk and work.risk.high for work in p.project.work_types] == [2, 1.3, 1.3]
    ),
    "we are two weeks": lambda p: (
        p["earthworks@B1"].finish_date == march(10)
        and p["earthworks@B2"].finish == pytest.approx(10 + 3300 / p["earthworks@B2"].speed)
    ),
}
# fmt: on
TEMPTATIONS = {
    "all the crews move": ["work_types.earthworks.wait_after={B3: 12}"],
    "the subcontractor": ["work_types.earthworks.wait_after={B2: 30}"],
}
"""Where the job's best plan keeps a rule anyway: a change that makes breaking it pay."""


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    return Plan(tmp_path_factory.mktemp("job"))


@pytest.mark.parametrize("title", RECIPES)
def test_recipe(title, plain, tmp_path):
    [holds] = [effect for start, effect in EFFECTS.items() if title.startswith(start)]
    [changes] = re.findall(r"```yaml\n(.*?)```", RECIPES[title], re.DOTALL)
    settings = next((more for start, more in TEMPTATIONS.items() if title.startswith(start)), ())
    assert holds(Plan(tmp_path, changes, settings))
    without = Plan(tmp_path, "", settings) if settings else plain
    with suppress(KeyError):  # The plain job lacks the work or the cost that the recipe adds.
        assert not holds(without), "the job does that without the recipe"

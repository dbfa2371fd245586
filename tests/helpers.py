"""Tiny random projects that draw on all the rules in combination."""

from __future__ import annotations

import random
from collections.abc import Collection
from pathlib import Path

from tests.generator import block_rules, site_rules
from tests.generator.common import plain_project

ROOT = Path(__file__).parent.parent
CASES = ROOT / "tests" / "cases"
PROJECTS = ROOT / "projects"

RULES = tuple(block_rules.ADDERS)
"""The rules for work that goes block by block, which the oracle knows."""
SITE_RULES = tuple(site_rules.ADDERS)
"""Trailing crews, activities, options, plant, calendars and seasons."""
ALL_RULES = RULES + SITE_RULES


def random_project(
    seed: int,
    types: int | None = None,
    blocks: int | None = None,
    rules: Collection[str] | None = None,
) -> dict:
    """A project as plain data, the same for the same arguments. A few have no schedule.

    By default it has up to nine tasks, and two to six of `RULES`. Pass `rules` to choose them:
    `()` for none, `ALL_RULES` for all. A rule that has no room in the project drawn is left out.
    """
    draw = random.Random(seed)
    types = types or draw.choice([2, 2, 3])
    blocks = blocks or draw.choice([3, 3, 4] if types == 2 else [2, 3, 3])
    if rules is None:
        rules = draw.sample(RULES, draw.randint(2, 6))
    if unknown := set(rules) - set(ALL_RULES):
        raise ValueError(f"no such rules: {sorted(unknown)}")
    project = plain_project(draw, f"Random {seed}", types, blocks)
    for name, add_rule in (block_rules.ADDERS | site_rules.ADDERS).items():
        if name in rules:
            add_rule(project, draw)
    return project


def random_site(seed: int, types: int | None = None, blocks: int | None = None) -> dict:
    """A random project with two to five of `SITE_RULES`, and up to four of the others."""
    draw = random.Random(f"site {seed}")
    rules = draw.sample(SITE_RULES, draw.randint(2, 5)) + draw.sample(RULES, draw.randint(0, 4))
    if draw.random() < 0.4:
        rules.append("follow")
    return random_project(seed, types, blocks, rules)

"""The projects to run, and what is known of their answers."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from pathlib import Path

from benchmarks.families import generate
from linesched_cli.errors import InputError
from linesched_cli.problem.model import Problem
from linesched_cli.problem.translate import translate
from linesched_cli.project.load import load_project
from linesched_cli.project.model import Project


@dataclass(frozen=True)
class Case:
    name: str
    path: Path
    status: str | None = None
    """`optimal` and `infeasible` are proven; `best known` is not."""
    cost: float | None = None
    group: str = ""
    """The family and size of a generated project."""

    @cached_property
    def project(self) -> Project:
        return load_project(self.path)

    @cached_property
    def problem(self) -> Problem:
        return translate(self.project)


def generated_cases(
    families: Sequence[str], sizes: Sequence[tuple[int, int]], seeds: Sequence[int], folder: Path
) -> list[Case]:
    """Seed by seed, so that a run that is cut short has some of everything."""
    cases = []
    for seed, (types, blocks), family in product(seeds, sizes, families):
        group = f"{family}-{types}x{blocks}"
        cases.append(Case(f"{group}-{seed}", folder / f"{group}-{seed}.yaml", group=group))
        cases[-1].path.write_text(json.dumps(generate(family, types, blocks, seed)))
    return cases


def known_cases(folder: Path) -> list[Case]:
    """From `answers.json`, which maps each name to its `status` and `cost`."""
    path = folder / "answers.json"
    try:
        return [
            Case(name, folder / f"{name}.yaml", answer["status"], answer.get("cost"))
            for name, answer in json.loads(path.read_text(encoding="utf-8-sig")).items()
        ]
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from error
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        example = '{"name": {"status": "optimal", "cost": 91.5}}'
        raise InputError(f"{path} must be JSON like {example}") from error

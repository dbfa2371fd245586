"""The arguments and options that several commands share."""

from __future__ import annotations

import math
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click

Command = TypeVar("Command", bound=Callable[..., Any])

PATH = click.Path(path_type=Path)


class Finite(click.FloatRange):
    """A range of numbers that refuses `nan` and `inf`."""

    name = "number"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        number = super().convert(value, param, ctx)
        if not math.isfinite(number):
            self.fail(f"{value!r} is not a number.", param, ctx)
        return number


class Share(click.types.FloatParamType):
    """A share of 1, written as `0.02` or `2%`."""

    name = "share"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        text = str(value)
        try:
            share = float(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
        except ValueError:
            share = math.nan
        if not 0 <= share < 1:
            self.fail(f"{text!r} is no share below 100%, such as 2% or 0.02.", param, ctx)
        return share


json_file = click.option(
    "--json",
    "json_file",
    type=PATH,
    metavar="FILE",
    help="Write the result here. With -, write it and nothing else to standard output.",
)
settings = click.option(
    "--set",
    "settings",
    multiple=True,
    metavar="KEY=VALUE",
    help="Change one value of the project, such as work_types.paving.crews=2. Repeatable.",
)
time_limit = click.option(
    "--time-limit",
    type=Finite(min=0, min_open=True),
    metavar="S",
    help="Stop solving after this many seconds. Default: 60 at most, or none with a work limit.",
)
work_limit = click.option(
    "--work-limit",
    type=Finite(min=0, min_open=True),
    metavar="W",
    help="Stop after this much work (1 is about a second), with the same plan on every run.",
)
seed = click.option(
    "--seed", type=click.IntRange(min=0), default=0, metavar="N", help="Seed of the search."
)
tidy = click.option(
    "--tidy",
    type=Share(),
    metavar="SHARE",
    help="Pay up to this share more, such as 2%, for straight runs at steady speeds.",
)
allow_late = click.option(
    "--allow-late",
    is_flag=True,
    help="If the hard dates cannot be kept, give the plan that misses them least, marked as late.",
)


def with_tidy(settings: tuple[str, ...], share: float | None) -> tuple[str, ...]:
    """`--tidy` sets the project's key, so that the result carries it."""
    return settings if share is None else (*settings, f"tidy={share:.12f}")


def solving(command: Command) -> Command:
    """`--set`, `--time-limit`, `--work-limit` and `--seed`, for a command that may solve."""
    return settings(time_limit(work_limit(seed(command))))

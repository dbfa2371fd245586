"""Printing and exit statuses."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from enum import IntEnum
from typing import TYPE_CHECKING

import click

from linesched_cli.wording import plain

if TYPE_CHECKING:
    from rich.console import Console

DEBUG = "linesched.debug"
"""The key in click's `Context.meta` that `--debug` sets."""
SOLVED = "linesched.solved"
"""The key there for the plans that this command has solved."""


class Exit(IntEnum):
    DONE = 0
    FAILED = 1
    BAD_INPUT = 2
    INFEASIBLE = 3
    NO_SCHEDULE = 4
    INTERRUPTED = 130


def console(stderr: bool = False) -> Console:
    """A console that reads no markup into text. Pass users' text through `plain` as well."""
    from rich.console import Console

    return Console(stderr=stderr, markup=False, emoji=False, highlight=False)


def complain(message: str, label: str = "error") -> None:
    """One unbroken line on standard error, which editors and CI logs can follow."""
    click.echo(f"{label}: {plain(message)}", err=True)


def tell(message: str) -> None:
    """A remark on standard error, which leaves standard output to the answer."""
    click.echo(plain(message), err=True)


@contextmanager
def warnings_as_lines() -> Iterator[None]:
    """What drawing a chart warns of, such as a missing font, without Python's trimmings."""
    with warnings.catch_warnings(record=True) as caught:
        yield
    for message in dict.fromkeys(str(warning.message) for warning in caught):
        complain(message, "warning")

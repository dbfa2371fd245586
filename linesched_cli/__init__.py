"""linesched: the cheapest crew speeds and block order for a linear job.

The public names are those in `__all__`; every submodule is private.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from linesched_cli.api import InputError, Project, Result, chart, iterate, load, risk, solve

__version__ = "0.2.0"
__all__ = ["InputError", "Project", "Result", "chart", "iterate", "load", "risk", "solve"]


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that `linesched --help` does not wait for pydantic.
    if name in __all__:
        from linesched_cli import api

        return getattr(api, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

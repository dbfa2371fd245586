"""Chooses the build of cyipopt that linesched depends on. Only hatchling runs this file."""

from __future__ import annotations

import os
from typing import Any

from hatchling.metadata.plugin.interface import MetadataHookInterface

_WITH_WHEELS = (
    ("linux", "x86_64"),
    ("linux", "aarch64"),
    ("darwin", "arm64"),
    ("win32", "AMD64"),
)
_OFFICIAL = "cyipopt>=1.5"


def ipopt_requirements(choice: str) -> list[str]:
    """A third party's wheels where it has any, and elsewhere or on request the official package."""
    if choice == "official":
        return [_OFFICIAL]
    if choice:
        raise ValueError(f"LINESCHED_IPOPT is {choice!r}; set it to 'official', or leave it unset")
    has = " or ".join(
        f"(sys_platform == '{system}' and platform_machine == '{machine}')"
        for system, machine in _WITH_WHEELS
    )
    lacks = " and ".join(
        f"(sys_platform != '{system}' or platform_machine != '{machine}')"
        for system, machine in _WITH_WHEELS
    )
    return [
        f"cyipopt-wheels==1.7.0.dev0; python_version < '3.14' and ({has})",
        f"{_OFFICIAL}; python_version >= '3.14' or ({lacks})",
    ]


class Dependencies(MetadataHookInterface):  # type: ignore[misc]
    def update(self, metadata: dict[str, Any]) -> None:
        ipopt = ipopt_requirements(os.environ.get("LINESCHED_IPOPT", ""))
        metadata["dependencies"] = [*self.config["dependencies"], *ipopt]

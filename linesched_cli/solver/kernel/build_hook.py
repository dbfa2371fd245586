"""Puts the compiled search into the wheel. Hatchling runs this file; the package never does."""

from __future__ import annotations

import os
import platform
import runpy
import sysconfig
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

_COMPILER = runpy.run_path(str(Path(__file__).with_name("compiler.py")))


def platform_tag() -> str:
    """On macOS it also sets the oldest release that the compiler builds for, to match the tag.

    Python's own platform there may name two processors, or a minor release, which no tag has.
    """
    tag = sysconfig.get_platform().replace("-", "_").replace(".", "_")
    if not tag.startswith("macosx"):
        return tag
    major = max(int((os.environ.get("MACOSX_DEPLOYMENT_TARGET") or "11").partition(".")[0]), 11)
    os.environ["MACOSX_DEPLOYMENT_TARGET"] = f"{major}.0"
    return f"macosx_{major}_0_{platform.machine()}"


class CompileSearch(BuildHookInterface):  # type: ignore[misc]
    def dependencies(self) -> list[str]:
        """On a machine without a C compiler, pip fetches one for the length of the build."""
        return [] if _COMPILER["system_compiler"]() else ["ziglang"]

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        build_data["tag"] = f"py3-none-{platform_tag()}"
        folder: Path = _COMPILER["SOURCES"]
        for stale in folder.glob("search-*"):
            stale.unlink()
        library = _COMPILER["build_library"](folder)
        build_data["artifacts"].append(library.relative_to(self.root).as_posix())
        build_data["pure_python"] = False

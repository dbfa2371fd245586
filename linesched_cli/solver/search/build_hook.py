"""Puts the compiled search into the wheel. Hatchling runs this file; the package never does."""

from __future__ import annotations

import runpy
import sysconfig
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

_COMPILER = runpy.run_path(str(Path(__file__).with_name("compiler.py")))


class CompileSearch(BuildHookInterface):  # type: ignore[misc]
    def dependencies(self) -> list[str]:
        """On a machine without a C compiler, pip fetches one for the length of the build."""
        return [] if _COMPILER["system_compiler"]() else ["ziglang"]

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        folder: Path = _COMPILER["SOURCES"]
        for stale in folder.glob("search-*"):
            stale.unlink()
        library = _COMPILER["build_library"](folder)
        platform = sysconfig.get_platform().replace("-", "_").replace(".", "_")
        build_data["artifacts"].append(library.relative_to(self.root).as_posix())
        build_data["pure_python"] = False
        build_data["tag"] = f"py3-none-{platform}"

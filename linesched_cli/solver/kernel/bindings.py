"""The kernel's structs and functions for ctypes, generated from its C sources.

ctypes lets other threads run while the kernel does.
"""

from __future__ import annotations

import ctypes
import os
import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from linesched_cli.errors import SolverError
from linesched_cli.solver.kernel.compiler import SOURCES, build_library, library_name

HEADERS = ("problem.h", "relaxation.h", "shop.h")
NONE = -1
NEVER = 1e30
_SCALARS: dict[str, Any] = {
    "void": None,
    "double": ctypes.c_double,
    "int32_t": ctypes.c_int32,
    "uint64_t": ctypes.c_uint64,
}


def _code(path: Path) -> str:
    return re.sub(r"/\*.*?\*/|\b(const|volatile)\b", "", path.read_text("utf-8"), flags=re.S)


def _declared(declaration: str) -> Iterator[tuple[str, Any]]:
    """The names and types in `double a, *b, c[2]`. Every pointer is passed as an address."""
    base, names = re.split(r"\b(?<=\w)", declaration.strip(), maxsplit=1)
    for pointer, name, length in re.findall(r"(\*?)\s*(\w+)(?:\[(\d+)\])?", names):
        kind = ctypes.c_void_p if pointer else _SCALARS[base]
        yield name, kind * int(length) if length else kind


@cache
def structs() -> dict[str, Any]:
    """Those that Python fills, by name. Setting a field that C does not have is an error."""
    code = "".join(_code(SOURCES / name) for name in HEADERS)
    found = re.findall(r"typedef struct \{(.*?)\} (\w+);", code, re.S)
    fields = {
        name: [f for line in body.split(";")[:-1] for f in _declared(line)] for body, name in found
    }
    return {
        name: type(name, (ctypes.Structure,), {"_fields_": own, "__slots__": ()})
        for name, own in fields.items()
    }


def table(struct: str, count: int, /, **columns: Any) -> NDArray[Any]:
    """An array of structs. The fields that are not given are 0."""
    rows = np.zeros(count, np.dtype(structs()[struct]))
    for name, values in columns.items() if count else ():
        rows[name] = values
    return rows


@cache
def library() -> ctypes.CDLL:
    """The library that installing built; in a bare checkout, one built into the user's cache."""
    name = library_name()
    path = SOURCES / name
    try:
        if not path.exists():
            cache_home = os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache"
            path = Path(cache_home, "linesched", name)
        loaded = ctypes.CDLL(str(path if path.exists() else build_library(path.parent)))
    except OSError as error:
        raise SolverError(f"the search could not be compiled or loaded: {error}") from error
    for source in SOURCES.glob("*.c"):
        for head, parameters in re.findall(r"^EXPORT ([^(]+)\(([^)]*)\)", _code(source), re.M):
            function_name, returns = next(_declared(head))
            function = getattr(loaded, function_name)
            function.restype = returns
            function.argtypes = [next(_declared(each))[1] for each in parameters.split(",")]
    return loaded

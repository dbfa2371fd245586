"""Python objects as columns of the kernel's tables: None becomes NONE, and infinity NEVER."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import Any

import numpy as np
from numpy.typing import NDArray

from linesched_cli.solver.kernel.bindings import NEVER, NONE, table


def or_none(value: float | None) -> float:
    return NONE if value is None else min(value, NEVER)


def fields_of(things: Sequence[Any], names: str) -> dict[str, Any]:
    columns = {name: [getattr(thing, name) for thing in things] for name in names.split()}
    for name, values in columns.items():
        if values and not isinstance(values[0], tuple):
            columns[name] = np.nan_to_num(np.array(values, float), nan=NONE, posinf=NEVER)
    return columns


def table_of(struct: str, things: Sequence[Any], names: str) -> NDArray[Any]:
    return table(struct, len(things), **fields_of(things, names))


def integers(values: Iterable[int]) -> NDArray[Any]:
    return np.fromiter(values, np.int32)


def ranges(name: str, lists: Sequence[Any]) -> dict[str, list[int]]:
    ends = [0, *accumulate(map(len, lists))]
    return {f"first_{name}": ends[:-1], f"last_{name}": ends[1:]}

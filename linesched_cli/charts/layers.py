"""What a chart may draw besides the work itself, and how that thins out as the job grows."""

from __future__ import annotations

import math
from collections.abc import Collection

_ALWAYS = math.inf
_RULES = {"closures": _ALWAYS, "seasons": _ALWAYS, "dates": _ALWAYS, "resources": _ALWAYS}
_MOST_WORK: dict[str, dict[str, float]] = {
    "coordinate": {
        "speeds": 60,
        "links": 60,
        "float": 60,
        "boxes": 200,
        "moves": 1000,
        "buffers": 400,
        **_RULES,
    },
    "coordinate with risk": dict.fromkeys(("speeds", "links", "float", "boxes", "buffers"), 0)
    | {"moves": 1000, **_RULES},
    "bar": {"links": _ALWAYS, "float": _ALWAYS, "buffers": _ALWAYS, **_RULES},
    "bar summary": {"links": 0, "float": 200, "buffers": 200, **_RULES},
    "network": {"cuts": 12, "lags": 60, "slack-links": 200},
}
"""The most tasks and activities in view at which each chart draws each layer unasked."""

LAYERS = tuple(dict.fromkeys(layer for layers in _MOST_WORK.values() for layer in layers))
ALL = "all"


def charts_with(layer: str) -> list[str]:
    return [kind for kind in ("coordinate", "bar", "network") if layer in (ALL, *_MOST_WORK[kind])]


class Layers:
    """The layers of one chart. A layer that is named overrules `all`."""

    def __init__(self, chart: str, work: int, show: Collection[str], hide: Collection[str]) -> None:
        self._switched = dict.fromkeys(LAYERS, ALL in show) if ALL in (*show, *hide) else {}
        self._switched |= dict.fromkeys(show, True) | dict.fromkeys(hide, False)
        self._usual = {layer: work <= most for layer, most in _MOST_WORK[chart].items()}
        self._offered = {layer for layer, most in _MOST_WORK[chart].items() if most}
        self.left_out: dict[str, None] = {}
        """Those that had something to show, and gave way to the size of the job."""

    def __contains__(self, layer: str) -> bool:
        return layer in self._usual and self._switched.get(layer, self._usual[layer])

    def asked_for(self, layer: str) -> bool:
        return self._switched.get(layer, False)

    def shows(self, layer: str, has_any: object) -> bool:
        """Whether a layer needs a place in the legend. If it was thinned out, that is noted."""
        if has_any and layer in self._offered and layer not in self and layer not in self._switched:
            self.left_out[layer] = None
        return bool(has_any) and layer in self

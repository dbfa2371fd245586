"""How long a solver may go on."""

from __future__ import annotations

import math
import threading
import time
from dataclasses import dataclass, field, replace


class _Either(threading.Event):
    def __init__(self, *events: threading.Event) -> None:
        super().__init__()
        self._events = events

    def is_set(self) -> bool:
        return any(event.is_set() for event in self._events)


@dataclass(frozen=True)
class Budget:
    """A time to stop by, an amount of work to stop after, and a switch to stop at once.

    A solver that is given `work` must decide nothing by the clock, except to stop at `until`:
    then the same seed gives the same answer. A unit of work is about a second of one core.
    """

    until: float = math.inf
    """On the clock of `time.monotonic`."""
    work: float | None = None
    stop: threading.Event = field(default_factory=threading.Event)

    @classmethod
    def of(cls, seconds: float | None, work: float | None = None) -> Budget:
        return cls(math.inf if seconds is None else time.monotonic() + seconds, work)

    @property
    def seconds(self) -> float:
        """The time that is left."""
        return 0.0 if self.stop.is_set() else max(self.until - time.monotonic(), 0.0)

    @property
    def spent(self) -> bool:
        return self.seconds <= 0

    def part(self, share: float, most: float = math.inf) -> Budget:
        """A share of what is left, and at most `most` seconds or units of work."""
        if self.work is not None:
            return replace(self, work=min(self.work * share, most))
        return replace(self, until=time.monotonic() + min(self.seconds * share, most))

    def less(self, seconds: float) -> Budget:
        """Ending so much sooner, but with no less than half of the time."""
        return (
            self
            if self.until == math.inf
            else replace(self, until=self.until - min(seconds, self.seconds / 2))
        )

    def with_grace(self, seconds: float = 1.0) -> Budget:
        """A little longer, to finish in: also after a stop, so that Ctrl-C loses nothing."""
        if self.stop.is_set():
            return Budget.of(seconds, self.work)
        return replace(self, until=self.until + seconds)

    def or_until(self, event: threading.Event) -> Budget:
        """Stopped by this event too."""
        return replace(self, stop=_Either(self.stop, event))
